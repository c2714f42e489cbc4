//! Discrete-event simulation, for what product form cannot say: other scheduling, finite queues, and the
//! distribution of response times. `docs/simulation.md` gives the rules and the statistics.
//!
//! | Part | Modules |
//! | --- | --- |
//! | The network | `plan`, `station`, `route`, `random`, `start` |
//! | One replication | `replication`, `flow`, `pool`, `fork`, `queue`, `arrivals`, `job`, `calendar`, `tally`, `histogram` |
//! | The statistics | `history`, `warm_up`, `estimator`, `figures`, `spread`, `unseen`, `percentiles`, `distribution`, `outcome` |
//! | The whole run | `run`, `schedule`, `trouble`, `notes`, `forecast`; `playback` shows one replication as it goes |
#![allow(
    clippy::inline_always,
    reason = "the steps of one visit are small, and their calls took a tenth of the time"
)]

mod arrivals;
mod calendar;
mod distribution;
mod estimator;
mod figures;
mod flow;
mod forecast;
mod fork;
mod histogram;
mod history;
mod job;
mod notes;
mod outcome;
mod percentiles;
mod plan;
mod playback;
mod pool;
mod queue;
mod random;
mod replication;
mod route;
mod run;
mod schedule;
mod settings;
mod spread;
mod start;
mod station;
mod tally;
mod trouble;
mod unseen;
mod warm_up;

pub use distribution::{ResponseDistribution, Sampled};
pub(crate) use figures::Figures;
pub(crate) use forecast::forecast;
pub(crate) use outcome::{Outcome, Times};
pub(crate) use percentiles::SHARES;
pub(crate) use plan::Plan;
pub(crate) use playback::playback;
pub use playback::{Move, Playback};
pub(crate) use run::simulate;
pub(crate) use settings::{FEWEST_VISITS, Settings};
pub(crate) use start::Guess;
