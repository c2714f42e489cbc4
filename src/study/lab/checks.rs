//! What every experiment asks of its model and its settings.

use crate::method::moments::mom_modular::MODULUS_BITS_RANGE;
use crate::solve::Task;
use crate::{Error, Method, Model, Options, Result};

/// The planned solve of a model by a named method. The experiments need closed jobs to work on.
pub(super) fn task(model: &Model, method: Method) -> Result<Task<'_>> {
    let task = Task::new(model, &Options { method, ..Options::default() })?;
    if task.choice.reduction.problem.populations.is_empty() {
        return Err(Error::refused(
            "the model has no closed class with jobs, so no method has anything to do",
        ));
    }
    Ok(task)
}

pub(super) fn check_modulus_bits(bits: u32) -> Result<()> {
    if MODULUS_BITS_RANGE.contains(&bits) {
        return Ok(());
    }
    let (least, most) = MODULUS_BITS_RANGE.into_inner();
    Err(Error::invalid(format!("the longest modulus must have from {least} to {most} bits")))
}
