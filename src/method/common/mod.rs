//! What the classical methods share: the spaces that they walk, and their numbers.

pub(super) mod lattice;
mod pace;
pub(super) mod series;
mod times;

pub(super) use pace::Pace;
pub(super) use times::Times;

use crate::problem::Problem;
use crate::{Error, Result};

/// Refuses all but the means of single servers.
pub(super) fn only_means_of_single_servers(problem: &Problem) -> Result<()> {
    if problem.wanted.in_full {
        Err(Error::refused("it finds no distributions"))
    } else if problem.has_only_single_servers() && problem.wanted.marginals.is_empty() {
        Ok(())
    } else {
        Err(Error::refused("it treats only single servers and delays, not several servers or speeds"))
    }
}
