//! The moment methods. Each adds one job at a time, by a linear system from one basis of normalizing
//! constants to the next.

pub(super) mod comom;
pub(crate) mod mom;
pub(crate) mod mom_modular;
