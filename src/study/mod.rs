//! Questions that take many solves, and the applications.

pub mod corun;
pub mod finite;
pub(crate) mod lab;
pub mod whatif;
