//! Questions that take many solves, and the applications.

pub mod corun;
pub mod finite;
pub mod fit;
pub(crate) mod lab;
pub mod plan;
pub mod whatif;
