//! The `.jmva` files of Java Modelling Tools, and the dialect that the LQNS tools write.

mod outline;
mod read;
mod reference;
mod verdict;
mod what_if;
mod write;

pub(super) use read::read;
pub use reference::Reference;
pub(super) use write::write;

/// JMVA has no think times, so they go in a last delay station. This comment in it brings them back.
const THINK_TIME_MARK: &str = " exaq: think times ";

/// Several servers may go in an `ldstation`. A comment of this and their number brings them back.
const SERVERS_MARK: &str = " exaq: servers ";
