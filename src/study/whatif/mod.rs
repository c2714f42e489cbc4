//! What if a parameter changes: sweeps, their bounds, and goal seek.
//!
//! ```
//! use exaq::study::whatif;
//! use exaq::{Options, Parameter, Sweep};
//!
//! let model = exaq::read(b"station,users\npopulation,1\nthink_time,9\ndisk,1\n")?.model;
//! let sweep = Sweep::new(Parameter::Population, (1..=30).map(Into::into)).of_class(0);
//! let mut throughputs = Vec::new();
//! whatif::sweep(&model, &sweep, &Options::default(), &(), &mut |point| {
//!     throughputs.extend(point.solution.map(|solution| solution.throughput[0]));
//! })?;
//! assert_eq!((throughputs.len(), throughputs[0]), (30, 0.1));
//! assert_eq!(whatif::guides(&model, &sweep)?.knee, Some(10.0));
//! # Ok::<(), exaq::Error>(())
//! ```

mod bounds;
mod family;
mod figures;
mod goal;
mod knee;
mod measure;
mod points;
mod quantity;
mod range;
pub(crate) mod search;
mod typed;
pub(crate) mod words;

pub use bounds::{Bounds, Guides, Limits, guides};
pub use family::{estimate_family, family, few_values};
pub use goal::{Finding, Goal, GoalTrial, Outcome, seek};
pub use measure::Measure;
pub(crate) use points::survivable;
pub use points::{Point, SweepEstimate, estimate, sweep};
pub use quantity::Quantity;
pub(crate) use range::present_value;
pub use range::{Range, label};
pub use typed::{read_percentile, read_target, read_value};
