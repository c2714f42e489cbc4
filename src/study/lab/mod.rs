//! The experiments of the Algorithms view: timed trials of the methods, the sizes behind their moduli,
//! and a constant's residues.

mod checks;
mod grid;
mod residues;
mod sizes;
mod trial;

pub(crate) use grid::{GridShape, grid};
pub(crate) use residues::{Recombination, recombination};
pub(crate) use sizes::{ThresholdGrowth, ThresholdSizes, threshold_growth, threshold_sizes};
pub(crate) use trial::{Trial, TrialSetup, forecast, run_trial};
