//! How programs slow each other down through a shared DRAM controller.
//!
//! A [`TraceReader`] bins a program's requests into a [`Trace`], whose steps cluster into the phases of a
//! [`Workload`]. A [`Scenario`] fits each phase as a closed network, and runs its workloads together.
//!
//! ```
//! use exaq::study::corun::{Scenario, Workload};
//!
//! let mut encoder = Workload::steady("encoder", 2e9, 0.3);
//! encoder.copies = 3;
//! let mut scenario = Scenario::default();
//! scenario.workloads.push(encoder);
//! let prediction = scenario.predict(&())?;
//! assert_eq!(prediction.runs.len(), 3);
//! assert!(prediction.runs[0].together_ns > 2e9);
//! # Ok::<(), exaq::Error>(())
//! ```

mod budget;
mod bursts;
mod compare;
mod file;
mod fit;
mod fitted;
mod gaps;
mod limits;
mod mix;
mod network;
mod overlap;
mod parsec;
mod predict;
mod scenario;
mod sequence;
mod timeline;
mod trace;

pub(crate) use compare::Comparisons;
pub(crate) use file::trace_settings;
pub use fit::{Comparison, Fit, Quality};
pub(crate) use fitted::Fitted;
pub use fitted::{FittedPhase, FittedWorkload};
pub(crate) use parsec::Validation;
pub use predict::{Prediction, Run};
pub use scenario::{Criterion, Scenario, Workload};
pub(crate) use sequence::steps_by_phase;
pub use trace::{LatencyUnit, Trace, TraceReader, TraceSettings, synthetic_trace};
pub(crate) use trace::{Sample, Sensitivity};
