//! Sweeps, bounds and goal seeking.
