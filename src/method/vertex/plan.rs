//! A scheme with all its steps compiled.

use super::arrangement::Arrangement;
use super::cost::{cover_steps, walk};
use super::polynomial::Offsets;
use super::scheme::Scheme;
use super::step::{CompiledStep, Compiler};
use super::step_weights::Power;
use crate::Result;
use crate::context::Context;
use crate::model::Service;
use crate::problem::{Integers, Problem};
use num_bigint::BigInt;
use std::collections::BTreeSet;

pub(super) struct Plan<'a> {
    pub problem: &'a Problem,
    pub integers: &'a Integers,
    pub scheme: Scheme,
    pub arrangement: Arrangement,
    pub offsets: Offsets,
    /// The powers of the planes before the first sweep.
    pub start: Vec<u64>,
    /// By class.
    pub sweeps: Vec<CompiledStep>,
    /// The steps after the sweeps: those of the cover, the probe and the walk.
    pub later: Vec<CompiledStep>,
    /// The number of bases.
    pub order: usize,
}

impl<'a> Plan<'a> {
    /// With `many_stops`, the state is read at several populations of the last class.
    pub fn new(problem: &'a Problem, scheme: Scheme, many_stops: bool, context: Context<'_>) -> Result<Self> {
        let integers = problem.integers()?;
        let classes = scheme.classes.len();
        let ordered =
            |row: &[BigInt]| -> Vec<BigInt> { scheme.classes.iter().map(|&r| row[r].clone()).collect() };
        let demands =
            scheme.stations.iter().map(|station| ordered(&integers.demands[station.node])).collect();
        let arrangement =
            Arrangement::new(demands, ordered(&think_times(problem, integers, &scheme)), context)?;
        let zeros = arrangement.exact_zeros(context)?;

        let copies =
            scheme.stations.iter().zip(0..).map(|(s, k)| s.power - u64::from(scheme.cover.contains(&k)));
        let start: Vec<u64> = std::iter::repeat_n(0, classes).chain(copies).collect();
        let mut powers: Vec<Power> = start.iter().copied().map(Power::Fixed).collect();
        let compiler = |plane, powers, started| Compiler {
            arrangement: &arrangement,
            zeros: &zeros,
            plane,
            powers,
            started,
        };
        let mut compilers = Vec::new();
        for (r, &population) in scheme.populations.iter().enumerate() {
            compilers.push(compiler(r, powers.clone(), r + 1));
            powers[r] = Power::Fixed(population.saturating_sub(scheme.degree));
        }
        let walked = if scheme.degree > 0 { 0..classes } else { 0..0 };
        let later: BTreeSet<usize> =
            scheme.cover.iter().chain(&scheme.probed).map(|k| classes + k).chain(walked).collect();
        for plane in later.iter().copied().chain(many_stops.then_some(classes - 1)) {
            powers[plane] = Power::Of(plane);
        }
        compilers.extend(later.into_iter().map(|plane| compiler(plane, powers.clone(), classes)));

        // The largest first, so that the workers finish together.
        let mut sweeps = context.map(compilers.into_iter().rev(), |compiler| compiler.compile(context))?;
        sweeps.reverse();
        let later = sweeps.split_off(classes);
        let order = zeros.order();
        let offsets = Offsets::new(&scheme);
        Ok(Self { problem, integers, scheme, arrangement, offsets, start, sweeps, later, order })
    }

    /// About what one run reports to its meter, if it reads at `stops` populations.
    pub fn work(&self, stops: usize) -> f64 {
        let jobs = self.scheme.populations.iter().map(|jobs| jobs.saturating_sub(self.scheme.degree));
        let sweeps: f64 =
            self.sweeps.iter().zip(jobs).map(|(step, jobs)| step.work as f64 * jobs as f64).sum();
        let mean_work = |of_classes: bool| {
            let taken = self.later.iter().filter(|step| (step.plane < self.sweeps.len()) == of_classes);
            taken.clone().map(|step| step.work as f64).sum::<f64>() / taken.count().max(1) as f64
        };
        let on_cover = self.offsets.len() as f64 * cover_steps(&self.scheme) * mean_work(false);
        let reading = walk(&self.scheme).steps * mean_work(true) + on_cover;
        let probes = self.scheme.probes(self.integers) as f64;
        let single = self
            .scheme
            .probed
            .is_some_and(|k| self.problem.nodes[self.scheme.stations[k].node].service == Service::SINGLE);
        let transforms = if single { 1.0 } else { 2.0 } * probes * probes;
        sweeps + (stops as f64 + probes) * reading + probes * mean_work(false) + transforms
    }

    /// The slots of a state.
    pub fn size(&self) -> usize {
        self.sweeps
            .iter()
            .chain(&self.later)
            .map(CompiledStep::size)
            .fold(self.arrangement.ranking.slots() as usize, usize::max)
    }
}

/// The demands at infinite servers count as think time, except at a copy that is probed.
fn think_times(problem: &Problem, integers: &Integers, scheme: &Scheme) -> Vec<BigInt> {
    let mut times = integers.think_times.clone();
    for (index, node) in
        problem.nodes.iter().enumerate().filter(|(_, node)| node.service == Service::Infinite)
    {
        let probed = scheme.probed.is_some_and(|k| scheme.stations[k].node == index);
        for (time, demand) in times.iter_mut().zip(&integers.demands[index]) {
            *time += demand * (node.copies - u64::from(probed));
        }
    }
    times
}
