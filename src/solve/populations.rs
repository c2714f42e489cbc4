//! Many populations of one class from one recursion.

use crate::{Estimate, Model, Monitor, Options, Result, Solution};

/// The solutions with each of `populations` in `class`, in their order. It is `None` where one recursion
/// cannot give them, or separate solves are quicker.
pub(crate) fn solve_populations(
    _model: &Model,
    _class: usize,
    _populations: &[u64],
    _options: &Options,
    _monitor: &dyn Monitor,
) -> Result<Option<Vec<Solution>>> {
    Ok(None)
}

/// What [`solve_populations`] would take, where it applies.
pub(crate) fn estimate_populations(
    _model: &Model,
    _class: usize,
    _populations: &[u64],
    _options: &Options,
) -> Option<Estimate> {
    None
}
