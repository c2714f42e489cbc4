//! Clusters a trace's steps into phases.

use super::kmeans::Points;
use super::{Step, Trace};
use crate::context::Context;
use crate::number::mean;
use crate::study::corun::limits::check_count;
use crate::study::corun::scenario::{Criterion, Phase, Traffic, Workload};
use crate::study::corun::sequence::{Sequence, Stretch};
use crate::{Monitor, Result};
use fastrand::Rng;
use serde::Serialize;

const MOST_PHASES: u32 = 64;
const SEED: u64 = 1;
/// The centres are found from at most this many steps times cores, drawn at random.
const TRAINING: usize = 40_000;

/// One step, with its cores combined.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
pub(crate) struct Sample {
    /// From the trace's start.
    pub time_ns: f64,
    pub throughput_per_ns: f64,
    pub phase: u32,
}

impl Trace {
    /// The number of phases past which predictions hardly change.
    pub const USUAL_PHASES: u32 = 8;

    pub(crate) fn check_phases(phases: u32) -> Result<()> {
        check_count("phases", phases, 1..=MOST_PHASES)
    }

    /// Clusters the steps into at most `phases` phases, by their throughput and by the measure that the
    /// phases will be fitted to. The phases are in rising order of throughput.
    ///
    /// # Errors
    /// Refuses a number of phases outside 1 to 64.
    pub fn workload(
        &self,
        name: &str,
        phases: u32,
        criterion: Criterion,
        monitor: &dyn Monitor,
    ) -> Result<Workload> {
        Self::check_phases(phases)?;
        let context = Context::new(monitor, Some(1));
        let features = Features::new(self, criterion);
        let mut random = Rng::with_seed(SEED);
        let centres = features.training_points(&mut random).centres(phases as usize, &mut random, context)?;

        let mut clusters =
            vec![Cluster { steps: 0.0, totals: vec![Step::default(); self.lanes.len()] }; centres.len()];
        let mut point = Vec::new();
        let assigned = (0..self.steps()).map(|index| {
            if index % 4096 == 0 {
                context.check()?;
            }
            point.clear();
            point.extend(features.standardized(index));
            let (cluster, _) = centres.nearest(&point);
            let Cluster { steps, totals } = &mut clusters[cluster];
            *steps += 1.0;
            totals.iter_mut().zip(&self.lanes).for_each(|(total, lane)| total.add(&lane[index]));
            Ok(cluster as u32)
        });
        let mut sequence: Sequence = assigned.collect::<Result<_>>()?;

        let throughput =
            |cluster: usize| clusters[cluster].totals.iter().sum::<Step>().served / clusters[cluster].steps;
        let mut order: Vec<usize> = Vec::new();
        for cluster in (0..clusters.len()).filter(|&cluster| clusters[cluster].steps > 0.0) {
            order.insert(order.partition_point(|&other| throughput(other) <= throughput(cluster)), cluster);
        }
        for Stretch { phase, .. } in &mut sequence.stretches {
            *phase = order.iter().position(|&cluster| cluster == *phase as usize).unwrap_or(0) as u32;
        }
        let phases = order
            .iter()
            .map(|&cluster| phase(&clusters[cluster].totals, clusters[cluster].steps * self.step_ns));
        let workload = Workload::of_phases(name.into(), phases.collect());
        Ok(Workload { step_ns: Some(self.step_ns), sequence: Some(sequence), ..workload })
    }
}

#[derive(Clone)]
struct Cluster {
    steps: f64,
    /// By lane.
    totals: Vec<Step>,
}

fn phase(totals: &[Step], duration_ns: f64) -> Phase {
    let mut cores: Vec<Traffic> = Vec::new();
    for total in totals {
        cores.push(Traffic {
            throughput_per_ns: Some(total.served / duration_ns),
            latency_ns: Some(total.latency_ns()),
            requests_in_dram: Some(total.occupied_ns / duration_ns),
            ..Traffic::default()
        });
    }
    match cores[..] {
        [combined] => Phase { combined, ..Phase::default() },
        _ => Phase { cores, ..Phase::default() },
    }
}

impl Workload {
    /// At most `most` evenly spaced steps, if the workload came from a trace. Without that `trace`, each
    /// step has the mean throughput of its phase.
    pub(crate) fn samples(&self, trace: Option<&Trace>, most: u64) -> Vec<Sample> {
        let (Some(Sequence { stretches }), Some(step_ns)) = (&self.sequence, self.step_ns) else {
            return Vec::new();
        };
        let stride = stretches.iter().map(|stretch| u64::from(stretch.steps)).sum::<u64>().div_ceil(most);
        let mut samples = Vec::new();
        let mut next = 0;
        let mut end = 0;
        for &Stretch { phase, steps } in stretches {
            end += u64::from(steps);
            while next < end {
                let traffic = self.phases[phase as usize].traffic().iter();
                let throughput_per_ns = match trace {
                    Some(trace) => trace.combined(next as usize).served / step_ns,
                    None => traffic.filter_map(|traffic| traffic.throughput_per_ns).sum(),
                };
                samples.push(Sample { time_ns: next as f64 * step_ns, throughput_per_ns, phase });
                next += stride;
            }
        }
        samples
    }
}

/// Two for each lane, each scaled to a mean of 0 and a variance of 1.
struct Features<'a> {
    trace: &'a Trace,
    criterion: Criterion,
    /// Each one's mean, and the inverse of its standard deviation.
    scales: Vec<(f64, f64)>,
}

impl<'a> Features<'a> {
    fn new(trace: &'a Trace, criterion: Criterion) -> Self {
        let mut scales = Vec::new();
        for (lane, feature) in trace.lanes.iter().flat_map(|lane| [(lane, 0), (lane, 1)]) {
            let values = || lane.iter().map(|step| measures(step, criterion)[feature]);
            let centre = mean(values());
            let deviation = mean(values().map(|x| (x - centre) * (x - centre))).sqrt();
            // A feature that differs only by rounding must not be blown up into phases.
            scales.push((centre, if deviation > 1e-9 * centre { deviation.recip() } else { 0.0 }));
        }
        Self { trace, criterion, scales }
    }

    fn standardized(&self, index: usize) -> impl Iterator<Item = f64> {
        let measures = self.trace.lanes.iter().flat_map(move |lane| measures(&lane[index], self.criterion));
        measures.zip(&self.scales).map(|(x, (mean, scale))| (x - mean) * scale)
    }

    /// One step from each of some equal stretches, so all steps of a short trace.
    fn training_points(&self, random: &mut Rng) -> Points {
        let steps = self.trace.steps() as u64;
        let count = steps.min((TRAINING / self.trace.lanes.len()) as u64);
        let drawn = (0..count).map(|i| random.u64(i * steps / count..(i + 1) * steps / count) as usize);
        Points {
            dimension: self.scales.len(),
            values: drawn.flat_map(|index| self.standardized(index)).collect(),
        }
    }
}

fn measures(step: &Step, criterion: Criterion) -> [f64; 2] {
    match criterion {
        Criterion::Count => [step.served, step.occupied_ns],
        Criterion::Latency => [step.served, step.latency_ns()],
    }
}
