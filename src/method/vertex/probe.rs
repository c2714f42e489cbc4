//! One copy of a station, seen job by job.
//!
//! A single server stands in for the copy, and its power is raised N more times. With `u = D_k·z` and
//! s = 1 / (1 − u), reading j is then the coefficient of z^N in F·s^j. Up to degree N, every series in u is
//! a combination of those powers of s. So the readings give the coefficient of F times any series: uⁿ for
//! the distribution, or (1 − u) f(u) to turn the single server into a station with the factor f.
//!
//! For example, with one job u² is 0, so s = 1 + u. Two readings, of F and of F·s, differ by that of F·u, which is the
//! weight of the job being at this copy.

use super::plan::Plan;
use super::polynomial::{factor_series, times_one_minus_u};
use super::reader::{Reader, Reading};
use crate::Result;
use crate::context::Meter;
use crate::model::Service;
use crate::modular::{Field, Lanes, vectorized};
use crate::problem::Weights;

/// The means of the network, with the probed copy's own speeds.
pub(super) fn means(plan: &Plan<'_>, field: &Field, meter: &Meter<'_>) -> Result<Weights<Lanes>> {
    let mut probe = Probe::new(plan, field, meter)?;
    let with_speeds = probe.in_powers_of_s(&times_one_minus_u(&probe.factor, field))?;
    // The copy's own queue needs f′. Its entries have the stand-in's factor s twice, which (1 − u)² cancels.
    let derivative = [&probe.times_jobs()[1..], &[Lanes::ZERO]].concat();
    let with_derivative =
        probe.in_powers_of_s(&times_one_minus_u(&times_one_minus_u(&derivative, field), field))?;
    let [whole, own] = probe.run([&with_speeds, &with_derivative])?.combinations;
    let mut weights = probe.reader.weights(&whole);
    let classes = &plan.scheme.classes;
    for (&r, &queue) in classes.iter().zip(&own.one_copy_more[probe.station * classes.len()..]) {
        weights.queue_length[probe.node][r] = queue;
    }
    Ok(weights)
}

pub(super) struct Distribution {
    /// Of the probed copy.
    pub marginal: Vec<Lanes>,
    /// By node, the weight of the probed copy's jobs times those at another copy there.
    pub pairs: Vec<Lanes>,
}

pub(super) fn distribution(plan: &Plan<'_>, field: &Field, meter: &Meter<'_>) -> Result<Distribution> {
    let mut probe = Probe::new(plan, field, meter)?;
    let node = &plan.problem.nodes[probe.node];
    let by_jobs = match node.service {
        _ if !plan.problem.wanted.in_full => Vec::new(),
        // (1 − u) Σ n uⁿ = s − 1.
        Service::SINGLE => vec![-field.one(), field.one()],
        _ => probe.in_powers_of_s(&times_one_minus_u(&probe.times_jobs(), field))?,
    };
    let Readings { totals, combinations: [weighted] } = probe.run([&by_jobs])?;
    let queues = probe.reader.weights(&weighted).queue_length;
    let mut pairs: Vec<Lanes> =
        queues.iter().map(|row| field.dot(row.iter().map(|&q| (q, field.one())))).collect();
    if node.copies == 1 {
        pairs[probe.node] = Lanes::ZERO;
    }
    let mut tails = probe.at_powers_of_u(totals)?;
    tails.push(Lanes::ZERO);
    let exactly = tails.windows(2).zip(&probe.factor).map(|(tail, &f)| field.times(tail[0] - tail[1], f));
    let mut marginal: Vec<Lanes> = exactly.collect();
    marginal.resize(plan.problem.jobs() as usize + 1, Lanes::ZERO);
    Ok(Distribution { marginal, pairs })
}

struct Readings<const N: usize> {
    /// G of each reading.
    totals: Vec<Lanes>,
    combinations: [Reading; N],
}

struct Probe<'a> {
    plan: &'a Plan<'a>,
    field: &'a Field,
    reader: Reader<'a>,
    station: usize,
    node: usize,
    /// The coefficients of f, for as many jobs as can come.
    factor: Vec<Lanes>,
}

impl<'a> Probe<'a> {
    fn new(plan: &'a Plan<'a>, field: &'a Field, meter: &'a Meter<'a>) -> Result<Self> {
        let station = plan.scheme.probed.expect("the scheme has a probe");
        let node = plan.scheme.stations[station].node;
        let jobs = plan.scheme.probes(plan.integers);
        let factor = if plan.problem.nodes[node].service == Service::Infinite {
            let mut factor = field.reciprocals(jobs);
            factor[0] = field.one();
            for n in 1..factor.len() {
                factor[n] = field.times(factor[n], factor[n - 1]);
            }
            factor
        } else {
            factor_series(&plan.integers.speeds[node], jobs as usize + 1, field)
        };
        Ok(Self { plan, field, reader: Reader::new(plan, field, meter)?, station, node, factor })
    }

    /// Each coefficient times its number of jobs: u·f′(u).
    fn times_jobs(&self) -> Vec<Lanes> {
        self.factor.iter().zip(0..).map(|(&f, n)| self.field.times(f, self.field.count(n))).collect()
    }

    /// Each of `combinations` has a factor for each reading; those that it lacks are 0.
    fn run<const N: usize>(&mut self, combinations: [&[Lanes]; N]) -> Result<Readings<N>> {
        let plan = self.plan;
        let field = self.field;
        let readings = self.factor.len();
        let classes = plan.scheme.classes.len();
        let mut totals = Vec::new();
        let mut sums = std::array::from_fn(|_| Reading::zero(plan));
        self.reader.sweep(&plan.scheme.populations[classes - 1..], |reader, state| {
            for j in 0..readings {
                reader.raise(classes + self.station, state, u64::from(j > 0))?;
                let reading = reader.read(state)?;
                totals.push(reading.total);
                for (sum, combination) in sums.iter_mut().zip(combinations) {
                    if let Some(&factor) = combination.get(j) {
                        sum.add(&reading, factor, field);
                    }
                }
            }
            Ok(())
        })?;
        Ok(Readings { totals, combinations: sums })
    }

    /// From the values of a linear map at 1, s, s², … to those at 1, u, u², ….
    fn at_powers_of_u(&mut self, mut values: Vec<Lanes>) -> Result<Vec<Lanes>> {
        // With y = s − 1, repeated differences give the values at 1, y, y², …. Then u = y − u·y turns one factor y
        // into a u in each pass: uⁱ⁺¹·yʲ = uⁱ·yʲ⁺¹ − uⁱ⁺¹·yʲ⁺¹, from the highest power down.
        for done in 1..values.len() {
            self.subtract_in_turn(&mut values[done - 1..], Direction::Down, Neighbour::Before)?;
        }
        for done in 1..values.len() {
            self.subtract_in_turn(&mut values[done..], Direction::Down, Neighbour::After)?;
        }
        Ok(values)
    }

    /// A series in u as a combination of 1, s, s², …: the transpose of `at_powers_of_u`.
    fn in_powers_of_s(&mut self, series: &[Lanes]) -> Result<Vec<Lanes>> {
        let mut values = series.to_vec();
        for done in (1..values.len()).rev() {
            self.subtract_in_turn(&mut values[done..], Direction::Up, Neighbour::Before)?;
        }
        for done in (1..values.len()).rev() {
            self.subtract_in_turn(&mut values[done - 1..], Direction::Up, Neighbour::After)?;
        }
        Ok(values)
    }

    /// Subtracts from each value its neighbour, in place. So a neighbour that the loop has passed has its new value.
    fn subtract_in_turn(
        &mut self,
        values: &mut [Lanes],
        direction: Direction,
        neighbour: Neighbour,
    ) -> Result<()> {
        let field = self.field;
        let pairs = values.len() - 1;
        vectorized(
            #[inline(always)]
            || {
                for turn in 0..pairs {
                    let low = if let Direction::Up = direction { turn } else { pairs - 1 - turn };
                    match neighbour {
                        Neighbour::Before => values[low + 1] = field.sub(values[low + 1], values[low]),
                        Neighbour::After => values[low] = field.sub(values[low], values[low + 1]),
                    }
                }
            },
        );
        self.reader.stepper.report(pairs)
    }
}

#[derive(Clone, Copy)]
enum Direction {
    Up,
    Down,
}

#[derive(Clone, Copy)]
enum Neighbour {
    Before,
    After,
}
