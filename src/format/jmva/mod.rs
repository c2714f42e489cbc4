//! The `.jmva` files of Java Modelling Tools, and the dialect that the LQNS tools write.

mod marks;
mod outline;
mod read;
mod reference;
mod verdict;
mod what_if;
mod write;

pub(super) use read::read;
pub use reference::Reference;
pub(super) use write::write;
