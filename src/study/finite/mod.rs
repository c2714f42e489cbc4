//! The variance of the load across processors with bounded queues.
//!
//! Jobs arrive from outside at the rate λ. After each service a job leaves with the probability δ₀, or
//! joins queue i with the probability δᵢ. Queue i is then an M/M/1/K queue of load λ δᵢ / (δ₀ μᵢ).
//!
//! ```
//! let system = exaq::study::finite::System::from_json(
//!     r#"{ "arrival_rate": 1, "exit_probability": "1/2",
//!          "queues": [{ "probability": "1/2", "service_rate": 1, "capacity": 4 }] }"#,
//! )?;
//! let analysis = system.analyse();
//! assert_eq!(analysis.queues[0].mean, 2.0);
//! assert!((analysis.variance_of_average - 2.0).abs() < 1e-12);
//! # Ok::<(), exaq::Error>(())
//! ```

mod geometric;
mod saved;
mod sweep;
mod system;

pub(crate) use saved::saved_text;
pub use sweep::{Curve, Sweeps};
pub use system::System;

use crate::error::quoted;
use crate::number::mean;
use serde::Serialize;

/// From this share of lost jobs on, the flows that the loads assume are noticeably too high.
const DOUBTFUL_BLOCKING: f64 = 0.01;
/// The most entries in a queue's `distribution`.
const MOST_POINTS: u64 = 201;

/// The steady state of a [`System`].
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Finite"))]
#[non_exhaustive]
pub struct Analysis {
    /// The version of this format: 1.
    pub version: u32,
    /// `floating`: the model's formulas, in doubles.
    pub accuracy: &'static str,
    /// The mean of the number of jobs averaged over the queues.
    pub mean_of_average: f64,
    /// The variance of that average, if the queues are independent.
    pub variance_of_average: f64,
    /// In the system's order.
    pub queues: Vec<QueueState>,
    /// What the result assumes.
    pub notes: Vec<String>,
    /// Why those assumptions are doubtful for this system.
    pub warnings: Vec<String>,
}

/// The steady state of one queue.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Finite"))]
#[non_exhaustive]
pub struct QueueState {
    /// Its name.
    pub name: String,
    /// The rate of jobs offered to it, divided by its service rate.
    pub load: f64,
    /// The mean number of jobs, waiting and in service.
    pub mean: f64,
    /// The variance of that number.
    pub variance: f64,
    /// The probability that it is full.
    pub blocking: f64,
    /// Pairs of a number of jobs and its probability. Up to a capacity of 200 all are listed. Beyond
    /// that they are evenly spaced over the numbers that are likely at all.
    pub distribution: Vec<(u64, f64)>,
}

impl System {
    /// Each queue's distribution and moments, and the variance of their average.
    #[must_use]
    pub fn analyse(&self) -> Analysis {
        let states = self.queues.iter().map(|queue| QueueState {
            name: queue.name.clone(),
            load: queue.load,
            mean: queue.jobs.mean(),
            variance: queue.jobs.variance(),
            blocking: queue.jobs.probability(queue.jobs.capacity),
            distribution: queue.jobs.outline(MOST_POINTS),
        });
        let queues: Vec<QueueState> = states.collect();
        Analysis {
            version: 1,
            accuracy: "floating",
            mean_of_average: mean(queues.iter().map(|queue| queue.mean)),
            variance_of_average: variance_of_average(self.queues.iter().map(|queue| queue.jobs)),
            notes: vec![
                "The model takes the queues as independent, and its flows ignore the jobs lost at a full \
                 queue. Both hold well only while queues are rarely full."
                    .into(),
            ],
            warnings: blocking_warning(&queues).into_iter().collect(),
            queues,
        }
    }
}

fn variance_of_average(queues: impl ExactSizeIterator<Item = geometric::Truncated>) -> f64 {
    let count = queues.len() as f64;
    queues.map(geometric::Truncated::variance).sum::<f64>() / (count * count)
}

fn blocking_warning(queues: &[QueueState]) -> Option<String> {
    let doubtful = || queues.iter().filter(|queue| queue.blocking >= DOUBTFUL_BLOCKING);
    let worst = doubtful().max_by(|a, b| a.blocking.total_cmp(&b.blocking))?;
    let others = match doubtful().count() - 1 {
        0 => String::new(),
        1 => ", and 1 more queue at least 1%".into(),
        more => format!(", and {more} more queues at least 1%"),
    };
    Some(format!(
        "Queue {} is full {:.1}% of the time{others}. With this much blocking the independence assumption \
         is doubtful, and lost jobs make the real loads lower than these.",
        quoted(&worst.name),
        100.0 * worst.blocking
    ))
}
