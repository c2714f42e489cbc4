//! What a simulation is asked for.

use crate::{Error, Options, Result};

const ROUGHEST_PRECISION: f64 = 0.5;
pub(crate) const FEWEST_VISITS: u64 = 100_000;

pub(crate) struct Settings {
    pub seed: u64,
    pub precision: f64,
    pub max_visits: u64,
    pub max_memory: u64,
}

impl Settings {
    pub fn new(options: &Options) -> Result<Self> {
        let Options { seed, precision, max_visits, max_memory, .. } = *options;
        if !(1e-6..=ROUGHEST_PRECISION).contains(&precision) {
            let cause = format!("is {precision}; it must be from 0.000001 to 0.5, such as 0.01 for 1%");
            return Err(Error::invalid(cause).in_key("precision"));
        }
        if !(FEWEST_VISITS..=10_000_000_000).contains(&max_visits) {
            let cause = format!("is {max_visits}; it must be from 100,000 to 10,000,000,000");
            return Err(Error::invalid(cause).in_key("max_visits"));
        }
        Ok(Self { seed, precision, max_visits, max_memory })
    }
}
