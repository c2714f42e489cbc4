//! One module for each subcommand, and what they share.

pub mod combine;
pub mod convert;
pub mod corun;
pub mod finite;
pub mod fit;
pub mod pair;
pub mod plan;
mod plan_tables;
pub mod solve;
pub mod sweep;

mod input;
mod names;
mod output;
mod progress;
mod report;
mod response_times;
mod settings;
mod sweep_table;

/// An error here ends the command with status 1, or 70 if it is the library's internal one.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
