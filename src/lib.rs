//! Exact solutions of multiclass queueing networks.
//!
//! Build a [`Model`], or [`read`] one from a file, and [`solve`] it. Numbers are read exactly, and every
//! [`Solution`] says whether it is exact, floating or approximate.
//!
//! ```
//! use exaq::{Accuracy, Class, Model, Options, Servers, Station};
//!
//! let users = Class::closed("users", 90, "1".parse()?);
//! let mut cpu = Station::new("cpu", vec!["0.1".parse()?]);
//! cpu.servers = Some(Servers::Count(8));
//!
//! let solution = exaq::solve(&Model::new(vec![users], vec![cpu]), &Options::default())?;
//! assert_eq!(solution.accuracy, Accuracy::Exact);
//! assert!(solution.throughput[0] < 80.0);
//! # Ok::<(), exaq::Error>(())
//! ```

#![cfg_attr(
    not(target_arch = "wasm32"),
    allow(
        dead_code,
        unused_imports,
        reason = "some of it serves only the page, whose build is linted for these"
    )
)]

mod context;
mod error;
pub mod format;
mod measure;
mod method;
mod model;
mod modular;
mod number;
mod options;
#[cfg(any(target_arch = "wasm32", test))]
mod plot;
mod problem;
mod series;
mod simulation;
mod solve;
pub mod study;
mod units;
#[cfg(target_arch = "wasm32")]
mod wasm;

pub use context::{Monitor, Progress};
pub use error::{Error, ErrorKind, Place, Resource, Result, Saturation};
pub use format::read;
pub use measure::{Margins, Percentiles, PoolUsage, Solution, Stats};
pub use method::{Accuracy, Method};
pub use model::{
    Class, Fork, LoadLevel, Measured, Model, Parameter, Pool, Scheduling, Servers, Station, Sweep,
    TimeDistribution, Variability, WorkEntry,
};
pub use number::Number;
pub use options::Options;
pub use problem::Joint;
pub use simulation::{Move, Playback, ResponseDistribution, Sampled};
pub use solve::{Estimate, Pair, estimate, playback, shard, solve, solve_gradually, solve_pair, solve_with};
pub use units::bytes_in_words;

// The names of the first release.
pub use {Playback as Reel, playback as reel};
