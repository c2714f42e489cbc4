//! Demands from monitoring data.
//!
//! By the utilization law, a station with c servers is busy for the share U = Σ Xᵣ·Dᵣ / c + B of an interval,
//! where Xᵣ is the throughput of class r, Dᵣ its demand, and B a background that no class explains. Each row of
//! a table gives one such equation, and least squares gives the D and B, none negative, that fit them best.
//!
//! ```
//! use exaq::study::fit::Measurements;
//!
//! let table = "orders (req/s),cpu (%)\n10,25\n20,45\n30,65\n";
//! let mut measurements = Measurements::open(table.as_bytes())?;
//! measurements.columns[1].servers = 4;
//! let fit = measurements.fit()?;
//! assert_eq!(fit.demands, [[0.08]]);
//! assert_eq!(fit.background, [0.05]);
//! # Ok::<(), exaq::Error>(())
//! ```

mod column;
mod guess;
mod intervals;
mod least_squares;
mod measurements;
mod outcome;
mod regression;
mod table;

pub use column::{Column, Role};
pub use measurements::{Measurements, recognizes};
pub use outcome::{Fit, FitSample};
