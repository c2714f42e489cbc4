//! A model from the files of load tools and monitors, checked against them.
//!
//! By the utilization law, a station keeps Σ Xᵣ·Dᵣ + B servers busy in an interval, where Xᵣ is the throughput of
//! class r, Dᵣ its demand, and B a background that no class explains. Each interval gives one such equation, and
//! least squares gives the D and B, none negative, that fit them best.
//!
//! ```
//! use exaq::study::fit::{FitSettings, Recording};
//!
//! let load = "time,orders (req/s)\n09:00,10\n09:01,20\n09:02,30\n";
//! let cpu = "time,cpu (%)\n09:00,25\n09:01,45\n09:02,65\n";
//! let recording = Recording::read(vec![("load.csv", load.as_bytes()), ("cpu.csv", cpu.as_bytes())])?;
//! let mut settings = FitSettings::default();
//! settings.servers.insert("cpu".into(), 4);
//! let fit = recording.fit(&settings)?;
//! assert_eq!(fit.demands, [[0.08]]);
//! assert_eq!(fit.background, [0.05]);
//! # Ok::<(), exaq::Error>(())
//! ```

mod change;
mod check;
mod intervals;
mod least_squares;
mod levels;
mod measurements;
mod notes;
mod outcome;
mod predictor;
mod readings;
mod recording;
mod regression;
mod rows;
mod scaling;
mod settings;
mod station;
mod timeline;
mod totals;
mod workload;

pub use crate::series::{Column, Role};
pub use check::{Agreement, Check, CheckedFigures, check};
pub use measurements::{Measurements, recognizes};
pub use outcome::{Fit, FitSample};
pub use recording::Recording;
pub use settings::{Background, FitSettings, Load};
pub(crate) use timeline::FitTimeline;
