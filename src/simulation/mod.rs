//! Discrete-event simulation, for what product form cannot say: other scheduling, finite queues, and the
//! distribution of response times. `docs/simulation.md` gives the rules and the statistics.
//!
//! | Part | Modules |
//! | --- | --- |
//! | The network | `plan`, `route`, `random`, `start` |
//! | One replication | `replication`, `queue`, `arrivals`, `job`, `calendar`, `tally`, `histogram` |
//! | The statistics | `history`, `warm_up`, `figures`, `spread`, `percentiles`, `distribution`, `outcome` |
//! | The whole run | `run`, `schedule`, `trouble`, `forecast`; `playback` shows one replication as it goes |

mod arrivals;
mod calendar;
mod distribution;
mod figures;
mod forecast;
mod histogram;
mod history;
mod job;
mod outcome;
mod percentiles;
mod plan;
mod playback;
mod queue;
mod random;
mod replication;
mod route;
mod run;
mod schedule;
mod settings;
mod spread;
mod start;
mod tally;
mod trouble;
mod warm_up;

pub use distribution::{ResponseDistribution, Sampled};
pub(crate) use figures::Figures;
pub(crate) use forecast::forecast;
pub(crate) use outcome::Outcome;
pub(crate) use plan::Plan;
pub use playback::Playback;
pub(crate) use playback::playback;
pub use replication::Move;
pub(crate) use run::simulate;
pub(crate) use settings::{FEWEST_VISITS, ROUGHEST_PRECISION, Settings};
pub(crate) use start::Start;
