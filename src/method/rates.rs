//! The seconds that one operation of each method takes, on one core of the reference machine.
//!
//! `cargo xtask calibrate` times each method against its estimates, and with `--write` scales its rates here to fit.
//! They are never measured at run time, so that `auto` chooses alike on every machine.

pub(super) mod vertex {
    /// These four are for one batch of primes.
    pub const TERM: f64 = 9e-10;
    /// In the inner loop, and outside it.
    pub const ROW_PRODUCT: f64 = 5e-9;
    pub const PRODUCT: f64 = 1.2e-8;
    pub const STEP: f64 = 2e-7;
    /// To compile a term, once for all primes.
    pub const COMPILED_TERM: f64 = 7e-8;
}

pub(super) mod convolution {
    /// For one batch of primes.
    pub const PRODUCT: f64 = 5.5e-9;
    /// For the joint distribution of two stations.
    pub const FLOATING_PRODUCT: f64 = 3.5e-9;
}

pub(super) mod lbanc {
    pub const PRODUCT: f64 = 4.5e-9;
}

pub(super) mod recal {
    pub const PRODUCT: f64 = 4.5e-9;
}

pub(super) mod mva {
    pub const PRODUCT: f64 = 1e-9;
    /// With a wide exponent, for several servers or speeds.
    pub const WIDE_PRODUCT: f64 = 4.5e-9;
}

pub(super) mod dac {
    /// These two are for each part of the state.
    pub const STATE: f64 = 4e-10;
    pub const ROW: f64 = 4e-9;
    pub const STEP: f64 = 2e-6;
    pub const MARGINAL_ENTRY: f64 = 1.2e-8;
    pub const SERIES_PRODUCT: f64 = 3e-9;
}

pub(super) mod contour {
    /// On four lanes.
    pub const OPERATION: f64 = 3e-10;
    /// One step of Newton's method, for each station.
    pub const PLANNING_STEP: f64 = 3.5e-7;
    pub const LISTED_PROBABILITY: f64 = 2e-8;
}

pub(super) mod cubature {
    /// One class at one point, in both frames.
    pub const TERM: f64 = 1.7e-8;
    /// To find a grid, and to keep it.
    pub const GRID: f64 = 8.5e-6;
    pub const PRODUCT: f64 = 2.1e-9;
    pub const WIDE_PRODUCT: f64 = 4.5e-9;
    /// All moments, for one number of jobs.
    pub const MOMENTS: f64 = 1e-7;
    /// To find its surrogates and rules.
    pub const STATION: f64 = 1e-4;
}

pub(super) mod schweitzer {
    pub const PRODUCT: f64 = 1e-9;
}

pub(super) mod linearizer {
    pub const PRODUCT: f64 = 1e-9;
}

/// The moment methods' costs are formulas in the lengths of their numbers. These scale them as a whole.
pub(super) mod mom {
    pub const FACTOR: f64 = 1.0;
}

pub(super) mod mom_modular {
    pub const FACTOR: f64 = 1.0;
}

pub(super) mod comom {
    pub const FACTOR: f64 = 1.0;
}
