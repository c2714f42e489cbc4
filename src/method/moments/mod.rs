//! The moment methods. Each adds one job at a time, by a linear system from one basis of normalizing
//! constants to the next.
//!
//! A method's `basis` builds a [`system`] for each class of the [`scaled`] network. The [`plan`] finds an
//! order of the classes in which [`elimination`] shows them all regular, and the [`recursion`] takes the steps.

pub(super) mod comom;
pub(crate) mod mom;
pub(crate) mod mom_modular;

mod cost;
mod elimination;
mod multisets;
mod plan;
pub(crate) mod recursion;
pub(crate) mod scaled;
mod system;
