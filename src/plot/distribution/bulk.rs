//! The part of a distribution that is worth drawing.

/// The counts that leave out less than `tail` of the probability at each end.
pub(super) fn bulk(marginal: &[f64], tail: f64) -> [usize; 2] {
    let passes = |sum: &mut f64, probability: &f64| {
        *sum += probability;
        *sum > tail
    };
    let mut below = 0.0;
    let mut above = 0.0;
    let first = marginal.iter().position(|probability| passes(&mut below, probability)).unwrap_or(0);
    let last = marginal.iter().rposition(|probability| passes(&mut above, probability)).unwrap_or(0);
    // An axis that nearly starts at 0 may as well.
    [if first < last / 3 { 0 } else { first }, last]
}

/// What a linear scale leaves out at each end, since it would not show.
pub(super) const INVISIBLE: f64 = 2e-4;
