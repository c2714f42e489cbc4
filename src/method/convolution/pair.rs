//! The joint distribution of just two stations, which is within reach long after that of all is not.
//!
//! With F the table of the network without them, i jobs at the first and j at the second have the weight
//! `a_i b_j [z^N] uⁱ vʲ F`. That takes a pass for each i. It runs in floating point, on positive terms.

use crate::Result;
use crate::context::Context;
use crate::method::common::{Pace, lattice, series};
use crate::method::rates::convolution as rates;
use crate::model::{Node, Service};
use crate::number::Extended;
use crate::problem::{Cost, Problem};

/// Many copies are quicker as one station, which takes a pass for each job.
fn passes_for_each_copy(node: &Node, jobs: u64) -> Option<u64> {
    let passes = node.service.settles_at()? + 1;
    (passes.saturating_mul(node.copies) <= jobs).then_some(passes)
}

fn work(problem: &Problem) -> f64 {
    let jobs = problem.jobs();
    let passes =
        |node: &Node| passes_for_each_copy(node, jobs).map_or(jobs, |passes| passes * node.copies) as f64;
    let queues = problem.nodes.iter().filter(|node| node.service != Service::Infinite);
    let passes = queues.map(passes).sum::<f64>() + jobs as f64 + 4.0;
    let weights = problem.nodes.iter().map(|node| series::work(&node.service, node.copies, jobs));
    lattice::points(&problem.populations) * passes * (problem.populations.len() + 2) as f64
        + weights.sum::<f64>()
}

pub(crate) fn cost(problem: &Problem) -> Cost {
    let points = lattice::points(&problem.populations);
    let cells = (problem.jobs() as f64 + 1.0).powi(2) / 2.0;
    Cost::serial(rates::FLOATING_PRODUCT * (work(problem) + 4.0 * cells), 80.0 * points + 24.0 * cells)
}

/// The probabilities of i and j jobs at two different nodes, over all their copies, as `[i][j]` for
/// i + j ≤ N.
pub(crate) fn run(problem: &Problem, pair: [usize; 2], context: Context<'_>) -> Result<Vec<Vec<f64>>> {
    let jobs = problem.jobs();
    let meter = context.meter(work(problem));
    let mut lattice = Lattice::new(&problem.populations, Pace::new(&meter, work(problem)));
    let demands = |node: &Node| node.demands.iter().map(Extended::from).collect::<Vec<_>>();
    let others = problem.nodes.iter().enumerate().filter(|(k, _)| !pair.contains(k)).map(|(_, node)| node);
    let (delays, queues): (Vec<&Node>, Vec<&Node>) =
        others.partition(|node| node.service == Service::Infinite);
    let think_times = problem.think_times.iter().enumerate().map(|(r, think_time)| {
        let at_delay = |node: &&Node| Extended::from(&node.demands[r]) * Extended::count(node.copies);
        Extended::from(think_time) + delays.iter().map(at_delay).sum()
    });
    let mut table = lattice.exponential(&think_times.collect::<Vec<_>>())?;
    for node in queues {
        table = lattice.with_queue(table, node, &demands(node), jobs)?;
    }
    let [first, second] = pair.map(|k| &problem.nodes[k]);
    let at_first = series::weights(&first.service, first.copies, jobs, &mut lattice.pace)?;
    let mut at_second = series::weights(&second.service, second.copies, jobs, &mut lattice.pace)?;
    let mut factorial = Extended::ONE;
    for (weight, j) in at_second.iter_mut().zip(1..) {
        *weight = *weight * factorial;
        factorial = factorial * Extended::count(j);
    }
    // Read backwards, a table is by the jobs that are left for the second node.
    let powers = lattice.exponential(&demands(second))?;
    let demands = demands(first);
    let mut weights: Vec<Vec<Extended>> = Vec::new();
    for (i, &weight) in at_first.iter().enumerate() {
        let mut sums = vec![Extended::ZERO; at_first.len() - i];
        for ((&constant, &power), point) in table.iter().rev().zip(&powers).zip(&lattice.points) {
            if let Some(sum) = sums.get_mut(point.jobs as usize) {
                *sum = *sum + constant * power;
            }
        }
        weights.push(sums.iter().zip(&at_second).map(|(&sum, &other)| sum * other * weight).collect());
        lattice.horner_step(&mut table, &demands, Extended::ONE, None)?;
    }
    lattice.pace.finish()?;
    let total: Extended = weights.iter().flatten().copied().sum();
    Ok(weights.into_iter().map(|row| row.iter().map(|&weight| (weight / total).to_f64()).collect()).collect())
}

#[derive(Clone, Copy)]
struct Point {
    jobs: u32,
    /// The classes that have jobs, as bits. No lattice with more classes fits in memory.
    present: u64,
}

struct Lattice<'a> {
    populations: &'a [u64],
    strides: Vec<usize>,
    points: Vec<Point>,
    pace: Pace<'a>,
}

impl<'a> Lattice<'a> {
    fn new(populations: &'a [u64], pace: Pace<'a>) -> Self {
        let mut strides = Vec::new();
        let mut points = Vec::with_capacity(lattice::points(populations) as usize);
        points.push(Point { jobs: 0, present: 0 });
        for (r, &population) in populations.iter().enumerate() {
            strides.push(points.len());
            for before in 0..strides[r] * population as usize {
                points
                    .push(Point { jobs: points[before].jobs + 1, present: points[before].present | 1 << r });
            }
        }
        Self { populations, strides, points, pace }
    }

    /// The table of exp(rates·z).
    fn exponential(&mut self, rates: &[Extended]) -> Result<Vec<Extended>> {
        let mut table = Vec::with_capacity(self.points.len());
        table.push(Extended::ONE);
        for ((&rate, &population), &stride) in rates.iter().zip(self.populations).zip(&self.strides) {
            for before in 0..stride * population as usize {
                table.push(table[before] * rate / Extended::count((before / stride + 1) as u64));
                self.pace.tick(4)?;
            }
        }
        Ok(table)
    }

    /// The entry at `point` of u times the table.
    #[inline]
    fn carried(&self, table: &[Extended], demands: &[Extended], point: usize) -> Extended {
        let present = (0..demands.len()).filter(|r| self.points[point].present >> r & 1 == 1);
        present.map(|r| demands[r] * table[point - self.strides[r]]).sum()
    }

    /// product ← slowness·u·product + table.
    fn horner_step(
        &mut self,
        product: &mut [Extended],
        demands: &[Extended],
        slowness: Extended,
        table: Option<&[Extended]>,
    ) -> Result<()> {
        for point in (0..product.len()).rev() {
            let carried = slowness * self.carried(product, demands, point);
            product[point] = table.map_or(carried, |table| table[point] + carried);
            self.pace.tick(demands.len() + 2)?;
        }
        Ok(())
    }

    fn with_queue(
        &mut self,
        mut table: Vec<Extended>,
        node: &Node,
        demands: &[Extended],
        jobs: u64,
    ) -> Result<Vec<Extended>> {
        let Some(passes) = passes_for_each_copy(node, jobs) else {
            let weights = series::weights(&node.service, node.copies, jobs, &mut self.pace)?;
            let mut product = table.clone();
            for pair in weights.windows(2).rev() {
                self.horner_step(&mut product, demands, pair[1] / pair[0], Some(&table))?;
            }
            return Ok(product);
        };
        let slowness = |jobs: u64| Extended::ONE / series::speed(&node.service, jobs);
        for _ in 0..node.copies {
            // Horner's scheme starts from the geometric tail, where the speed has settled.
            let mut product = table.clone();
            let settled = slowness(passes);
            for point in 0..product.len() {
                product[point] = product[point] + settled * self.carried(&product, demands, point);
                self.pace.tick(demands.len() + 2)?;
            }
            for jobs in (1..passes - 1).rev() {
                self.horner_step(&mut product, demands, slowness(jobs), Some(&table))?;
            }
            table = product;
        }
        Ok(table)
    }
}
