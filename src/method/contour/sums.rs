//! What the points of a rule add up to.

use super::rule::Rule;

/// Sums of the integrand, alone and times the extra factors of the measures. Here z is over its value at the saddle,
/// and a *slope* is the derivative of a factor's logarithm.
#[derive(Clone, Default)]
pub(super) struct Sums {
    pub constant: f64,
    /// By class: times z.
    pub throughputs: Vec<f64>,
    /// By factor and then class: times z and the slope.
    pub queues: Vec<f64>,
    /// By factor: times the slope. Only open classes need it.
    pub slopes: Vec<f64>,
    /// Each distribution's entries, and then the products of two nodes' jobs.
    pub distributions: Vec<f64>,
    /// The second moment of the populations about the model's, in the lattice's metric. Only aliases add to it, and
    /// each at least its weight.
    pub aliases: f64,
    /// What the points that were left out are estimated to weigh.
    pub omitted: f64,
    /// Of the absolute values, for the rounding error.
    pub size: f64,
    pub points: f64,
}

impl Sums {
    pub fn new(rule: &Rule) -> Self {
        Self {
            throughputs: vec![0.0; rule.classes()],
            queues: vec![0.0; rule.classes() * rule.factors.len()],
            slopes: vec![0.0; rule.factors.len()],
            distributions: vec![0.0; rule.distributions.entries()],
            ..Self::default()
        }
    }

    pub fn add(&mut self, other: &Self, weight: f64) {
        let add_all = |sums: &mut [f64], terms: &[f64]| {
            for (sum, term) in sums.iter_mut().zip(terms) {
                *sum += weight * term;
            }
        };
        add_all(&mut self.throughputs, &other.throughputs);
        add_all(&mut self.queues, &other.queues);
        add_all(&mut self.slopes, &other.slopes);
        add_all(&mut self.distributions, &other.distributions);
        self.constant += weight * other.constant;
        self.aliases += weight * other.aliases;
        self.omitted += weight * other.omitted;
        self.size += weight * other.size;
        self.points += other.points;
    }
}

/// What the terms after `last` add up to, if they go on falling as they did from the one before.
pub(super) fn remainder(before: f64, last: f64) -> f64 {
    const SLOWEST_FALL: f64 = 0.99;
    let ratio = if last < SLOWEST_FALL * before { last / before } else { SLOWEST_FALL };
    last * ratio / (1.0 - ratio)
}
