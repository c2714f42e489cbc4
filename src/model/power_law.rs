//! Speeds that grow as a power of the jobs present.

use crate::{Error, Number, Result};

const MOST_JOBS: u64 = 1000;

/// n^`exponent` for n from 1 to `jobs`, to five digits, since most are irrational.
pub(crate) fn power_law_speeds(exponent: f64, jobs: u64) -> Result<Vec<Number>> {
    if exponent.abs() > 4.0 || !(1..=MOST_JOBS).contains(&jobs) {
        return Err(Error::invalid("a power law takes an exponent within ±4, and 1 to 1,000 jobs"));
    }
    (1..=jobs).map(|n| Number::with_digits((n as f64).powf(exponent), 5)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_shows_its_rounding() {
        let speeds: Vec<String> = power_law_speeds(0.5, 4).unwrap().iter().map(Number::to_string).collect();
        assert_eq!(speeds, ["1", "1.4142", "1.7321", "2"]);
        assert!(power_law_speeds(0.5, 0).is_err());
    }
}
