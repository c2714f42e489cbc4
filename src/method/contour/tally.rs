//! The parts' sums added up into measures, each with its error.
//!
//! A rule's error has four sources.
//!
//! - **Aliases.** The rule sums their second moment, which is at least their weight.
//! - **Points left out.** The envelope bounds them. Each loop also estimates what it leaves, from its last terms.
//! - **Windows and polynomials** lose less than e^−depth, by Chernoff's bound.
//! - **Rounding**, of the points' values and of the demands themselves.
//!
//! Each class's jobs must also add up to its population, and what is missing sets a floor under the error.

use super::integrand::{Integrand, Tilt};
use super::parts::Part;
use super::rule::Rule;
use super::scaled::Scaled;
use super::sums::Sums;

/// The second source is an extrapolation, and the weight of an alias in a measure is Laplace's estimate.
const SAFETY: f64 = 2.0;
/// Errors of opposite signs cancel in the count of the jobs.
const MISSING_JOBS_SAFETY: f64 = 10.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Uncertain {
    pub value: f64,
    pub error: f64,
}

impl Uncertain {
    fn add(&mut self, scale: f64, value: f64, error: f64) {
        self.value += scale * value;
        self.error += scale * error;
    }

    fn relative_error(self) -> f64 {
        if self.value > 0.0 { self.error / self.value } else { f64::INFINITY }
    }
}

/// Like a method's weights, in the scaled units and times e^−`ln_unit`.
#[derive(Clone)]
pub(super) struct Tally<'a> {
    scaled: &'a Scaled,
    pub ln_unit: f64,
    pub constant: Uncertain,
    pub throughputs: Vec<Uncertain>,
    /// By node and class, the queue at all copies over the demand.
    pub queues: Vec<Vec<Uncertain>>,
    /// By node, the same for one unit of open load.
    pub stretches: Vec<Uncertain>,
    /// By node, the weights of 0, 1, … jobs at one copy.
    pub marginals: Vec<Vec<f64>>,
    /// By two nodes that are wanted, the product of their jobs.
    pub products: Vec<Vec<f64>>,
    /// The part of the constant's error that no greater depth removes.
    pub rounding: f64,
    pub points: f64,
}

impl<'a> Tally<'a> {
    pub fn new(scaled: &'a Scaled, ln_unit: f64, wanted_nodes: usize) -> Self {
        let by_class = vec![Uncertain::default(); scaled.populations.len()];
        let nodes = scaled.whole.factors.len();
        Self {
            scaled,
            ln_unit,
            constant: Uncertain::default(),
            queues: vec![by_class.clone(); nodes],
            throughputs: by_class,
            stretches: vec![Uncertain::default(); nodes],
            marginals: vec![Vec::new(); nodes],
            products: vec![vec![0.0; wanted_nodes]; wanted_nodes],
            rounding: 0.0,
            points: 0.0,
        }
    }

    /// Counts a part as nothing, with its bound as the error.
    pub fn neglect(&mut self, part: &Part) {
        let Part { integrand: Integrand { factors, .. }, saddle, bound, .. } = part;
        let Tilt { x, slopes, .. } = &saddle.tilt;
        let bound = (bound - self.ln_unit).exp();
        self.constant.error += bound;
        for (throughput, x) in self.throughputs.iter_mut().zip(x) {
            throughput.error += bound * x;
        }
        for (factor, slope) in factors.iter().zip(slopes) {
            self.stretches[factor.node].error += bound * slope;
            for (queue, x) in self.queues[factor.node].iter_mut().zip(x) {
                queue.error += bound * x * slope;
            }
        }
    }

    /// `wanted` lists the nodes whose distributions the rule has. If the part `stands_alone`, the rounding
    /// of its scale cancels from every measure.
    pub fn add(&mut self, rule: &Rule, sums: &Sums, wanted: &[usize], stands_alone: bool) {
        let bound = rule.tilt.bound(&rule.n);
        let scale = (bound - self.ln_unit).exp() / rule.lattice.points(rule.classes() - 1);
        let mass = sums.throughputs.iter().fold(sums.constant.abs(), |mass, sum| mass.max(sum.abs()));
        let scale_rounding =
            if stands_alone { 0.0 } else { rule.tilt.ln_f.abs() + (rule.tilt.ln_f - bound).abs() };
        let of_inputs = 4.0 * (rule.condition() + scale_rounding) * mass;
        let rounding = f64::EPSILON * (of_inputs + (rule.rounding() + sums.points.sqrt()) * sums.size);
        let error = rounding + SAFETY * method_error(rule, sums, mass);

        self.rounding += scale * rounding;
        self.points += sums.points;
        self.constant.add(scale, sums.constant, error);
        for ((throughput, x), &sum) in self.throughputs.iter_mut().zip(&rule.tilt.x).zip(&sums.throughputs) {
            throughput.add(scale * x, sum, error);
        }
        for (k, (tilted, row)) in rule.factors.iter().zip(sums.queues.chunks(rule.classes())).enumerate() {
            let node = tilted.factor.node;
            // A queue's terms are G's times the slope, so its error is too. Take the larger of the two mean slopes.
            let error = error * tilted.slope.max(sums.slopes[k].abs() / mass);
            self.stretches[node].add(scale, sums.slopes[k], error);
            for ((queue, x), &sum) in self.queues[node].iter_mut().zip(&rule.tilt.x).zip(row) {
                queue.add(scale * x, sum, error);
            }
        }
        self.add_distributions(rule, sums, wanted, scale);
    }

    fn add_distributions(&mut self, rule: &Rule, sums: &Sums, wanted: &[usize], scale: f64) {
        let units = &rule.distributions.units;
        let mut rest = &sums.distributions[..];
        for unit in units {
            let tilted = &rule.factors[unit.factor];
            let node = tilted.factor.node;
            let (own, later) = rest.split_at(unit.coefficients.weights.len());
            rest = later;
            let distribution = unit.coefficients.distribution(tilted, own);
            let share_of_copies = tilted.factor.copies as f64 / self.scaled.whole.factors[node].copies as f64;
            let weight = scale * sums.constant.max(0.0) * share_of_copies;
            let marginal = &mut self.marginals[node];
            marginal.resize(marginal.len().max(distribution.len()), 0.0);
            for (sum, probability) in marginal.iter_mut().zip(distribution) {
                *sum += weight * probability;
            }
        }
        let place =
            |i: usize| wanted.partition_point(|&node| node < rule.factors[units[i].factor].factor.node);
        let triangle = (0..units.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        for ((i, j), product) in triangle.zip(rest) {
            self.products[place(i)][place(j)] += scale * product;
            if i != j {
                self.products[place(j)][place(i)] += scale * product;
            }
        }
    }

    /// The largest of any throughput or queue, by the errors of the parts.
    pub fn error_of_parts(&self) -> f64 {
        let mut largest = self.throughputs.iter().map(|x| x.relative_error()).fold(0.0, f64::max);
        for (factor, (queues, stretch)) in
            self.scaled.whole.factors.iter().zip(self.queues.iter().zip(&self.stretches))
        {
            let visiting = queues.iter().zip(&factor.demands).filter(|(_, demand)| **demand > 0.0);
            largest = visiting.map(|(queue, _)| queue.relative_error()).fold(largest, f64::max);
            if factor.open_load > 0.0 {
                largest = largest.max(stretch.relative_error());
            }
        }
        let of_constant = self.constant.relative_error();
        if of_constant < 0.5 { (largest + of_constant) / (1.0 - of_constant) } else { f64::INFINITY }
    }

    pub fn relative_error(&self) -> f64 {
        let whole = &self.scaled.whole;
        let missing = |(r, population): (usize, &f64)| {
            let queued =
                whole.factors.iter().zip(&self.queues).map(|(factor, row)| factor.demands[r] * row[r].value);
            let jobs = queued.sum::<f64>() + whole.think_times[r] * self.throughputs[r].value;
            (jobs / self.constant.value / population - 1.0).abs()
        };
        let missing: f64 = self.scaled.populations.iter().enumerate().map(missing).sum();
        let error = self.error_of_parts() + MISSING_JOBS_SAFETY * missing;
        if error.is_nan() { f64::INFINITY } else { error }
    }
}

/// In the units of the sums, of which `mass` is the largest.
fn method_error(rule: &Rule, sums: &Sums, mass: f64) -> f64 {
    let alias_weights = rule.lattice.alias_weights;
    let leverage = if alias_weights.to_constant > 0.0 {
        alias_weights.to_measures / alias_weights.to_constant
    } else {
        1.0
    };
    let aliases = (sums.aliases.abs() * leverage).max(alias_weights.to_measures * mass);
    aliases + sums.omitted + (-rule.depth).exp() * sums.size + (-rule.envelope.depth).exp() * mass
}
