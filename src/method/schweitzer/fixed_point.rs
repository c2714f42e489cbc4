//! The fixed point that both approximations solve.

use super::stretch::{Curve, Family};
use crate::context::Context;
use crate::method::common::{Pace, Times, series};
use crate::model::{Node, Service};
use crate::problem::{Answer, Cost, Problem, Weights};
use crate::{Error, Result};

/// The largest relative change of a queue in one step that counts as none.
const TOLERANCE: f64 = 1e-11;

pub(in crate::method) struct Equations<'a> {
    problem: &'a Problem,
    pub populations: Vec<f64>,
    times: Times,
    /// By node, the index of its curve, unless it is a single server or a delay.
    curve_of: Vec<Option<usize>>,
    curves: Vec<Curve>,
}

#[derive(Clone)]
pub(in crate::method) struct Guess {
    /// At one copy, by node and then by class.
    pub queues: Vec<f64>,
    throughputs: Vec<f64>,
    pub converged: bool,
}

/// In about nanoseconds.
fn work_per_step(problem: &Problem) -> usize {
    let per_class = |node: &Node| if series::is_load_dependent(&node.service) { 20 } else { 4 };
    50 + problem.nodes.iter().map(|node| 10 + problem.populations.len() * per_class(node)).sum::<usize>()
}

fn most_steps(problem: &Problem) -> usize {
    (2_000_000_000 / work_per_step(problem)).clamp(600, 60_000)
}

impl<'a> Equations<'a> {
    /// Of all but the fixed points.
    pub fn cost(problem: &Problem) -> Result<Cost> {
        if problem.wanted.in_full {
            return Err(Error::refused("it finds no distributions"));
        }
        let queues = (problem.nodes.len() * problem.populations.len()) as f64;
        let mut services: Vec<&Service> = problem.nodes.iter().map(|node| &node.service).collect();
        services.retain(|service| series::is_load_dependent(service));
        let heads: f64 =
            problem.wanted.marginals.iter().map(|&k| Family::terms(&problem.nodes[k].service)).sum();
        services.dedup();
        let terms = 150.0 * services.iter().map(|service| Family::terms(service)).sum::<f64>() + 70.0 * heads;
        let bytes = 130.0 * queues + 4e3 * services.len() as f64 + 100.0 * heads;
        Ok(Cost::serial(1e-5 + 2.0 * Times::SECONDS_PER_DEMAND * queues + 1e-8 * terms, bytes))
    }

    /// What one fixed point typically takes, in about nanoseconds.
    pub fn work(problem: &Problem) -> f64 {
        let steps = 20.0 + 25.0 * (problem.jobs() as f64).ln();
        steps * work_per_step(problem) as f64
    }

    pub fn new(problem: &'a Problem, context: Context<'_>) -> Result<Self> {
        let mut curves = Vec::new();
        let mut curve_of = Vec::new();
        let mut latest = None;
        for node in &problem.nodes {
            let shape = series::is_load_dependent(&node.service)
                .then(|| (&node.service, problem.visitors(&node.demands)));
            // A run of like stations shares one curve.
            if let Some((service, visitors)) = shape.filter(|_| shape != latest) {
                curves.push(Family::new(service, visitors.saturating_sub(1)).curve(context)?);
                latest = shape;
            }
            curve_of.push(shape.map(|_| curves.len() - 1));
        }
        let populations = problem.populations.iter().map(|&jobs| jobs as f64).collect();
        Ok(Self { problem, populations, times: Times::new(problem), curve_of, curves })
    }

    /// One step of mean value analysis from `queues`. `shifts` are added to the queues that jobs find.
    fn step(&self, populations: &[f64], shifts: Option<&[f64]>, queues: &[f64], next: &mut Guess) {
        let classes = populations.len();
        let cycles = &mut next.throughputs;
        cycles.copy_from_slice(&self.times.thinking);
        let own_shares: Vec<f64> = populations.iter().map(|jobs| 1.0 / jobs.max(1.0)).collect();
        for (k, (queues, row)) in queues.chunks(classes).zip(next.queues.chunks_mut(classes)).enumerate() {
            let node = &self.problem.nodes[k];
            let total = queues.iter().sum::<f64>();
            for ((found, queue), share) in row.iter_mut().zip(queues).zip(&own_shares) {
                *found = total - queue * share;
            }
            if let Some(shifts) = shifts {
                for (found, shift) in row.iter_mut().zip(&shifts[k * classes..]) {
                    *found = (*found + shift).max(0.0);
                }
            }
            match self.curve_of[k] {
                Some(curve) => row.iter_mut().for_each(|found| *found = self.curves[curve].at(*found)),
                None if node.service == Service::Infinite => row.fill(1.0),
                None => row.iter_mut().for_each(|found| *found += 1.0),
            }
            for ((stretch, demand), cycle) in row.iter_mut().zip(&self.times.demands[k]).zip(&mut *cycles) {
                *stretch *= demand;
                *cycle += node.copies as f64 * *stretch;
            }
        }
        cycles.iter_mut().zip(populations).for_each(|(cycle, jobs)| *cycle = jobs / *cycle);
        for row in next.queues.chunks_mut(classes) {
            row.iter_mut()
                .zip(&next.throughputs)
                .for_each(|(residence, throughput)| *residence *= throughput);
        }
        next.converged =
            queues.iter().zip(&next.queues).all(|(old, new)| (new - old).abs() <= TOLERANCE * new);
    }

    /// Iterates from `start`, or from empty queues. Plain steps crawl when two bottlenecks nearly tie, so
    /// each two are extrapolated, as in Varadhan and Roland's SQUAREM.
    pub fn solve(
        &self,
        populations: &[f64],
        shifts: Option<&[f64]>,
        start: Option<&[f64]>,
        mut pace: Pace<'_>,
    ) -> Result<Guess> {
        let mut queues =
            start.map_or_else(|| vec![0.0; self.curve_of.len() * populations.len()], <[f64]>::to_vec);
        let blank = Guess { queues: queues.clone(), throughputs: populations.to_vec(), converged: false };
        let [mut base, mut first, mut second] = [blank.clone(), blank.clone(), blank];
        let work = work_per_step(self.problem);
        let rounds = most_steps(self.problem) / 3;
        let mut step = |queues: &[f64], next: &mut Guess| {
            self.step(populations, shifts, queues, next);
            pace.tick(work)
        };
        let mut longest: f64 = 1.0;
        for round in 0..rounds {
            step(&queues, &mut base)?;
            step(&base.queues, &mut first)?;
            step(&first.queues, &mut second)?;
            if second.converged {
                break;
            }
            let runs = || base.queues.iter().zip(&first.queues).zip(&second.queues);
            let differences = || runs().map(|((a, b), c)| (b - a, (c - b) - (b - a)));
            let (speed, bend) =
                differences().fold((0.0, 0.0), |(speed, bend), (r, v)| (speed + r * r, bend + v * v));
            // A leap of 1 lands on the second step, and one of ½ damps an oscillation. Long leaps must be
            // earned again every so often, which breaks the cycles that they can fall into.
            longest = if round % 50 == 49 || round > rounds * 3 / 4 { 1.0 } else { longest };
            let leap = (speed / bend).sqrt().min(longest).max(0.5);
            longest *= if leap >= longest { 3.0 } else { 1.0 };
            for ((queue, ((a, _), c)), (r, v)) in queues.iter_mut().zip(runs()).zip(differences()) {
                *queue = (a + leap * (2.0 * r + leap * v)).max(0.25 * c).min(4.0 * c);
            }
        }
        pace.finish()?;
        Ok(second)
    }

    /// Schweitzer's fixed point overloads no station, but a step short of it can, and so can shifts. Jobs
    /// then wait there for longer.
    fn relieve_overloads(&self, estimate: &mut Guess) {
        let Guess { queues, throughputs, .. } = estimate;
        let classes = throughputs.len();
        let mut worst = vec![(1.0, 0); classes];
        for (k, demands) in self.times.demands.iter().enumerate() {
            // The margin covers the rounding of the utilizations that the result lists.
            let load = demands.iter().zip(&*throughputs).map(|(d, x)| d * x).sum::<f64>() * (1.0 + 1e-13);
            if self.problem.nodes[k].service == Service::Infinite {
                continue;
            }
            for ((worst_load, worst_station), &demand) in worst.iter_mut().zip(demands) {
                if demand > 0.0 && load > *worst_load {
                    *worst_load = load;
                    *worst_station = k;
                }
            }
        }
        for (r, &(load, k)) in worst.iter().enumerate().filter(|(_, (load, _))| *load > 1.0) {
            throughputs[r] /= load;
            queues[r..].iter_mut().step_by(classes).for_each(|queue| *queue /= load);
            queues[k * classes + r] +=
                self.populations[r] * (1.0 - 1.0 / load) / self.problem.nodes[k].copies as f64;
        }
    }

    pub fn answer(&self, mut estimate: Guess, context: Context<'_>) -> Result<Answer> {
        self.relieve_overloads(&mut estimate);
        let queue_length: Vec<Vec<f64>> =
            estimate.queues.chunks(self.populations.len()).map(Vec::from).collect();
        let head = |&k: &usize| {
            let node = &self.problem.nodes[k];
            Family::new(&node.service, self.problem.visitors(&node.demands))
                .head(queue_length[k].iter().sum(), context)
        };
        let marginals = self.problem.wanted.marginals.iter().map(head).collect::<Result<_>>()?;
        let throughput = self.times.unscaled(&estimate.throughputs);
        let mut answer =
            Answer::floating(Weights { total: 1.0, throughput, queue_length, marginals, pairs: Vec::new() });
        if !estimate.converged {
            let note = "The iteration did not converge; these figures are its last step, and may be far off.";
            answer.notes.push(note.into());
        }
        Ok(answer)
    }
}
