//! The `.qn` files of the `mp_pfqn` solvers: bare rows of numbers.

mod read;
mod words;
mod write;

pub(super) use read::{read, set_speeds};
pub(super) use words::recognizes;
pub(super) use write::write;
