//! Student's t distribution.

/// The 97.5% point, to three digits: the standard errors in the margin of a 95% confidence interval.
pub(crate) fn student_t(degrees_of_freedom: u64) -> f64 {
    match degrees_of_freedom {
        0 | 1 => 12.71,
        2 => 4.303,
        3 => 3.183,
        _ => {
            // The Cornish-Fisher expansion around the normal distribution.
            let x = 1.0 / degrees_of_freedom as f64;
            1.96 + x * (2.3723 + x * (2.8225 + x * (2.556 + x * 1.6)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_matches_the_tables() {
        for (freedom, point) in [(4, 2.7764), (7, 2.3646), (15, 2.1314), (31, 2.0395), (1000, 1.9623)] {
            assert!((student_t(freedom) - point).abs() < 1e-3, "{freedom}");
        }
    }
}
