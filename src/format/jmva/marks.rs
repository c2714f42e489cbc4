//! Comments in a file that bring back what JMVA's format has no place for.

/// JMVA has no think times, so they go in a last delay station. This comment in it brings them back.
pub(super) const THINK_TIME_MARK: &str = " exaq: think times ";

/// Several servers may go in an `ldstation`. A comment of this and their number brings them back.
pub(super) const SERVERS_MARK: &str = " exaq: servers ";
