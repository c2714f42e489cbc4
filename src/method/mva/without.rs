//! The constants of the networks that each lack one copy of one station, beside the walk of `mva`.
//!
//! Taking a station out of G would subtract, so these networks are built up instead: from a base of
//! delays and single servers, one station at a time. Halving the stations lets S networks share
//! S log S such stages.

use crate::Result;
use crate::method::common::lattice::Present;
use crate::method::common::{Pace, series};
use crate::model::{Node, Service};
use crate::number::Extended;
use crate::problem::Problem;

/// Sums, over the classes `present`, their load times the number at `place` in the point without one of
/// their jobs. Each tells where that point starts in the `ring`.
#[inline]
pub(super) fn carried(present: &[Present], loads: &[Extended], ring: &[Extended], place: usize) -> Extended {
    present.iter().map(|p| loads[p.class] * ring[p.before + place]).sum()
}

/// The weights of 0, 1, … jobs at a station until its speed settles, and then that of any more.
pub(super) struct Queue {
    /// Their place in a point.
    pub start: usize,
    /// 1/μ with 1, 2, … jobs; the last entry repeats.
    pub slowness: Vec<Extended>,
}

impl Queue {
    /// `width` is the length of a point so far.
    fn new(slowness: Vec<Extended>, width: &mut usize) -> Self {
        let start = *width;
        *width += slowness.len() + 1;
        Self { start, slowness }
    }

    pub fn of_one_copy(service: &Service, width: &mut usize) -> Self {
        let jobs = 1..=service.settles_at().unwrap_or(1);
        Self::new(jobs.map(|jobs| Extended::ONE / series::speed(service, jobs)).collect(), width)
    }

    pub fn tail(&self) -> usize {
        self.start + self.slowness.len()
    }

    pub fn advance(&self, empty: Extended, carried: impl Fn(usize) -> Extended, point: &mut [Extended]) {
        point[self.start] = empty;
        for (place, &slowness) in (self.start..).zip(&self.slowness) {
            point[place + 1] = carried(place) * slowness;
        }
        point[self.tail()] =
            point[self.tail()] + carried(self.tail()) * self.slowness[self.slowness.len() - 1];
    }
}

/// Delays and single servers. At `start` a point has their G, and then G with one more of each server.
struct Base {
    start: usize,
    think_times: Vec<Extended>,
    /// Nodes, with their copies.
    servers: Vec<(usize, Extended)>,
}

/// Adds a node to the network whose G is at `input`. The new G follows the queue.
struct Stage {
    input: usize,
    node: usize,
    queue: Queue,
}

#[derive(Default)]
pub(super) struct Without {
    bases: Vec<Base>,
    stages: Vec<Stage>,
    /// By node.
    places: Vec<usize>,
}

/// The nodes that need such a constant: those with a queue, and the delays.
fn taken_out(problem: &Problem) -> (Vec<usize>, Vec<usize>) {
    let service = |k: usize| &problem.nodes[k].service;
    let needs = |k: &usize| {
        series::is_load_dependent(service(*k)) || problem.wanted.marginals.binary_search(k).is_ok()
    };
    (0..problem.nodes.len()).filter(needs).partition(|&k| *service(k) != Service::Infinite)
}

fn stage_width(node: &Node) -> u64 {
    node.service.settles_at().unwrap_or(0) + 2
}

impl Without {
    /// About how many numbers it adds to a point.
    pub fn width(problem: &Problem) -> f64 {
        let (queues, delays) = taken_out(problem);
        let nodes = &problem.nodes;
        let stages: f64 = queues.iter().map(|&k| stage_width(&nodes[k]) as f64).sum();
        let others = |node: &Node| match node.service {
            Service::SINGLE | Service::Infinite => 1.0,
            _ => (node.copies - 1).saturating_mul(stage_width(node)).min(problem.jobs() + 2) as f64,
        };
        let base = 1.0 + nodes.iter().map(others).sum::<f64>();
        base + stages * (queues.len().max(1) as f64).log2().ceil() + delays.len() as f64 * (base + stages)
    }

    pub fn new(
        problem: &Problem,
        demands: &[Vec<Extended>],
        width: &mut usize,
        pace: &mut Pace<'_>,
    ) -> Result<Self> {
        let (queues, delays) = taken_out(problem);
        let mut without = Self { places: vec![0; problem.nodes.len()], ..Self::default() };
        if !queues.is_empty() {
            let base = without.add_base(problem, demands, None, width, pace)?;
            without.split(problem, base, &queues, width);
        }
        for k in delays {
            let base = without.add_base(problem, demands, Some(k), width, pace)?;
            without.places[k] = without.add_each(problem, base, &queues, width);
        }
        Ok(without)
    }

    /// Where a point has G without one copy of `node`.
    pub fn place(&self, node: usize) -> usize {
        self.places[node]
    }

    /// The network less one copy of every queue that is taken out, and of `delay`.
    fn add_base(
        &mut self,
        problem: &Problem,
        demands: &[Vec<Extended>],
        delay: Option<usize>,
        width: &mut usize,
        pace: &mut Pace<'_>,
    ) -> Result<usize> {
        let think_times = problem.think_times.iter().map(Extended::from).collect();
        let mut base = Base { start: *width, think_times, servers: Vec::new() };
        let mut load_dependent = Vec::new();
        for (k, node) in problem.nodes.iter().enumerate() {
            match node.service {
                Service::Infinite => {
                    let copies = Extended::count(node.copies - u64::from(delay == Some(k)));
                    base.think_times.iter_mut().zip(&demands[k]).for_each(|(z, &d)| *z = *z + copies * d);
                }
                Service::SINGLE => {
                    let copies = node.copies - u64::from(problem.wanted.marginals.binary_search(&k).is_ok());
                    base.servers.extend((copies > 0).then(|| (k, Extended::count(copies))));
                }
                _ => load_dependent.push((k, node)),
            }
        }
        let mut output = base.start;
        *width += 1 + base.servers.len();
        self.bases.push(base);
        for (k, node) in load_dependent {
            let copies = node.copies - 1;
            if copies.saturating_mul(stage_width(node)) <= problem.jobs() + 2 {
                output = self.add_each(problem, output, &vec![k; copies as usize], width);
            } else {
                // Many copies are shorter as one station, whose speed never settles.
                let weights = series::weights(&node.service, copies, problem.jobs(), pace)?;
                let slowness = weights.windows(2).map(|pair| pair[1] / pair[0]).collect();
                output = self
                    .add_stage(Stage { input: output, node: k, queue: Queue::new(slowness, width) }, width);
            }
        }
        Ok(output)
    }

    fn add_stage(&mut self, stage: Stage, width: &mut usize) -> usize {
        self.stages.push(stage);
        *width += 1;
        *width - 1
    }

    fn add_each(&mut self, problem: &Problem, input: usize, nodes: &[usize], width: &mut usize) -> usize {
        nodes.iter().fold(input, |input, &node| {
            let queue = Queue::of_one_copy(&problem.nodes[node].service, width);
            self.add_stage(Stage { input, node, queue }, width)
        })
    }

    /// The network at `input` lacks just these `nodes`.
    fn split(&mut self, problem: &Problem, input: usize, nodes: &[usize], width: &mut usize) {
        if let [node] = nodes {
            self.places[*node] = input;
            return;
        }
        let (first, second) = nodes.split_at(nodes.len() / 2);
        for (lacking, added) in [(first, second), (second, first)] {
            let output = self.add_each(problem, input, added, width);
            self.split(problem, output, lacking, width);
        }
    }

    pub fn advance(
        &self,
        present: &[Present],
        demands: &[Vec<Extended>],
        ring: &[Extended],
        point: &mut [Extended],
    ) {
        for Base { start, think_times, servers } in &self.bases {
            point[*start] = present.first().map_or(Extended::ONE, |p| {
                let before = &ring[p.before + start..];
                let queues = servers
                    .iter()
                    .zip(&before[1..])
                    .map(|(&(k, copies), &g)| copies * demands[k][p.class] * g);
                (think_times[p.class] * before[0] + queues.sum()) / Extended::count(p.jobs)
            });
            for (place, &(k, _)) in (start + 1..).zip(servers) {
                point[place] = point[*start] + carried(present, &demands[k], ring, place);
            }
        }
        for Stage { input, node, queue } in &self.stages {
            queue.advance(point[*input], |place| carried(present, &demands[*node], ring, place), point);
            point[queue.tail() + 1] = point[queue.start..=queue.tail()].iter().copied().sum();
        }
    }
}
