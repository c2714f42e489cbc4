//! What the classical methods share: the spaces that they walk, and their numbers.

mod extended;
pub(super) mod lattice;
mod pace;
pub(super) mod series;
mod simplex;
mod times;

pub(super) use extended::Extended;
pub(super) use pace::Pace;
pub(super) use simplex::Simplex;
pub(super) use times::Times;

use super::Problem;
use crate::{Error, Result};

/// A count of states that no memory holds. Estimates stop here, and so stay finite.
const COUNTLESS: f64 = 1e200;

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
