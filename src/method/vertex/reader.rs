//! Runs a plan in one field, and reads the constants off its last state.
//!
//! The sweeps stop `degree` jobs short of each class's population, at the *corner*. Without load-dependent stations
//! the degree is 0, and one reading is all. With them, G is a weighted sum of the constants at N − d for all
//! *offsets* d of up to `degree` jobs, and the *walk* steps up from the corner to each of those. With two classes and
//! a degree of 1, the corner is N − (1, 1), and the offsets are (1, 0), (0, 1) and (0, 0).
//!
//! The sweeps also leave out one copy of each station of the *cover*. While such a copy is out, its station's entries
//! hold the G(N − `1_r`) that the throughputs need. A reading takes those, and then steps the copy back in.

use super::basis::{Basis, ORIGIN};
use super::plan::Plan;
use super::polynomial::Coefficients;
use super::stepper::{Prepared, State, Stepper};
use crate::Result;
use crate::context::Meter;
use crate::model::Service;
use crate::modular::{Field, Lanes, Term, vectorized};
use crate::problem::Weights;
use num_traits::Zero;

/// The constants at one population, by the scheme's stations and classes.
#[derive(Clone)]
pub(super) struct Reading {
    /// G(N).
    pub total: Lanes,
    /// G(N − `1_r`).
    pub one_job_fewer: Vec<Lanes>,
    /// `D_kr` G(+k, N − `1_r`), row after row.
    pub one_copy_more: Vec<Lanes>,
    /// The queue of a load-dependent copy needs f′ = P / (1 − u)² + P′ / (1 − u). The first term is in
    /// `one_copy_more`, and this is the second, without the factor `D_kr`.
    pub correction: Vec<Lanes>,
}

impl Reading {
    pub fn zero(plan: &Plan<'_>) -> Self {
        let classes = plan.scheme.classes.len();
        let stations = plan.scheme.stations.len();
        let table = vec![Lanes::ZERO; stations * classes];
        Self {
            total: Lanes::ZERO,
            one_job_fewer: vec![Lanes::ZERO; classes],
            one_copy_more: table.clone(),
            correction: table,
        }
    }

    pub fn add(&mut self, other: &Self, factor: Lanes, field: &Field) {
        add_multiple(std::slice::from_mut(&mut self.total), &[other.total], factor, field);
        add_multiple(&mut self.one_job_fewer, &other.one_job_fewer, factor, field);
        add_multiple(&mut self.one_copy_more, &other.one_copy_more, factor, field);
        add_multiple(&mut self.correction, &other.correction, factor, field);
    }
}

#[inline(never)]
fn add_multiple(sums: &mut [Lanes], terms: &[Lanes], factor: Lanes, field: &Field) {
    vectorized(
        #[inline(always)]
        || {
            for (sum, &term) in sums.iter_mut().zip(terms) {
                *sum = field.add(*sum, field.mul(term, factor));
            }
        },
    );
}

/// Where a class's throughput is read.
#[derive(Clone, Copy)]
struct ThroughputSource {
    /// Its station in the cover. A class that only thinks has none.
    station: Option<usize>,
    /// One over its demand there, or else over its think time.
    inverse_time: Lanes,
}

/// The means at each of `stops`: ascending populations of the class that is swept last.
pub(super) fn means_at(
    plan: &Plan<'_>,
    stops: &[u64],
    field: &Field,
    meter: &Meter<'_>,
) -> Result<Vec<Weights<Lanes>>> {
    let mut all = Vec::new();
    Reader::new(plan, field, meter)?.sweep(stops, |reader, state| {
        let reading = reader.read(state)?;
        all.push(reader.weights(&reading));
        Ok(())
    })?;
    Ok(all)
}

pub(super) struct Reader<'a> {
    plan: &'a Plan<'a>,
    pub stepper: Stepper<'a>,
    /// The plan's later steps, by plane.
    steps: Vec<Option<Prepared<'a>>>,
    /// By station and class.
    demands: Vec<Vec<Lanes>>,
    coefficients: Coefficients,
    /// The entries that are ±`D_kr` G(+k, N − `1_r`), row after row.
    entries: Vec<Term>,
    /// By class.
    sources: Vec<ThroughputSource>,
    /// The constants at the offset being read.
    point: Reading,
    /// The offsets not yet read: the walk meets them from the last to the first.
    unread: usize,
    /// The population being read, by class.
    populations: Vec<u64>,
}

impl<'a> Reader<'a> {
    pub fn new(plan: &'a Plan<'a>, field: &'a Field, meter: &'a Meter<'a>) -> Result<Self> {
        let scheme = &plan.scheme;
        let arrangement = &plan.arrangement;
        let classes = scheme.classes.len();
        let mut stepper = Stepper::new(arrangement, plan.size(), field, meter);
        let mut steps: Vec<_> = plan.start.iter().map(|_| None).collect();
        for step in &plan.later {
            stepper.flush()?;
            steps[step.plane] = Some(stepper.prepare(step));
        }
        let demands: Vec<Vec<Lanes>> = arrangement
            .demands
            .iter()
            .map(|row| row.iter().map(|demand| field.integer(demand)).collect())
            .collect();
        let coefficients =
            plan.offsets.coefficients(scheme, plan.integers, &demands, field, &mut || stepper.flush())?;
        let entry = |index| {
            arrangement.ranking.exchange(&Basis::default(), index % classes, classes + index / classes)
        };
        Ok(Self {
            entries: (0..demands.len() * classes).map(entry).collect(),
            sources: sources(plan, &demands, field),
            point: Reading::zero(plan),
            unread: 0,
            populations: scheme.populations.clone(),
            plan,
            stepper,
            steps,
            demands,
            coefficients,
        })
    }

    /// Sweeps all classes, and calls `at_stop` where the walk starts for each of `stops`: ascending
    /// populations of the last class.
    pub fn sweep(
        &mut self,
        stops: &[u64],
        mut at_stop: impl FnMut(&mut Self, &mut State) -> Result<()>,
    ) -> Result<()> {
        let plan = self.plan;
        let mut state = self.stepper.start(plan.start.clone());
        for (r, step) in plan.sweeps.iter().enumerate() {
            let prepared = self.stepper.prepare(step);
            let last = r + 1 == plan.sweeps.len();
            for &population in if last { stops } else { &plan.scheme.populations[r..=r] } {
                let times = population.saturating_sub(plan.scheme.degree) - state.powers[r];
                self.stepper.raise(&prepared, &mut state, times)?;
                self.populations[r] = population;
                if last {
                    at_stop(self, &mut state)?;
                }
            }
        }
        self.stepper.flush()
    }

    pub fn raise(&mut self, plane: usize, state: &mut State, times: u64) -> Result<()> {
        let prepared = self.steps[plane].as_ref().expect("the plan has every later step");
        self.stepper.raise(prepared, state, times)
    }

    pub fn read(&mut self, corner: &State) -> Result<Reading> {
        let mut reading = Reading::zero(self.plan);
        let mut state = self.stepper.copy(corner);
        self.unread = self.plan.offsets.len();
        self.walk(0, self.plan.scheme.degree, &mut state, &mut reading)?;
        self.stepper.discard(state);
        Ok(reading)
    }

    /// Visits the offsets of up to `budget` jobs in the classes from `first` on. Steps only add jobs, so `state` has
    /// each of those classes `budget` jobs short. A branch in which class r stays `depth` short has that much less
    /// budget, and first raises the later classes to match.
    fn walk(&mut self, first: usize, budget: u64, state: &mut State, reading: &mut Reading) -> Result<()> {
        let classes = self.populations.len();
        let last = if budget > 0 { classes } else { first };
        for r in first..last {
            let deepest = budget.min(self.populations[r]);
            // At an early stop, the offsets beyond the last class's jobs have no weight.
            self.unread -= (budget.min(self.plan.scheme.populations[r]) - deepest) as usize;
            for depth in (1..=deepest).rev() {
                let mut branch = self.stepper.copy(state);
                for later in r + 1..classes {
                    let jobs = self.populations[later];
                    self.raise(later, &mut branch, budget.min(jobs) - (budget - depth).min(jobs))?;
                }
                self.walk(r + 1, budget - depth, &mut branch, reading)?;
                self.stepper.discard(branch);
                self.raise(r, state, 1)?;
            }
        }
        self.unread -= 1;
        self.read_point(state)?;
        self.add_point(reading);
        Ok(())
    }

    /// Adds the constants at the offset just read, times its coefficients.
    fn add_point(&self, reading: &mut Reading) {
        let field = self.stepper.field;
        let classes = self.populations.len();
        let Coefficients { product, derivatives } = &self.coefficients;
        for (k, derivative) in derivatives {
            for (r, lower) in self.plan.offsets.lower(self.unread) {
                add_multiple(
                    &mut reading.correction[k * classes + r..],
                    &[self.point.total],
                    derivative[lower],
                    field,
                );
            }
        }
        reading.add(&self.point, product[self.unread], field);
    }

    /// Puts the cover's copies back, reading G(N − `1_r`) wherever just one is missing.
    fn read_point(&mut self, state: &mut State) -> Result<()> {
        let classes = self.populations.len();
        let cover = &self.plan.scheme.cover;
        for (index, &k) in cover.iter().enumerate() {
            let still_out = &cover[index + 1..];
            if still_out.is_empty() {
                self.read_throughputs(k, state);
            } else {
                let mut lacking_one = self.stepper.copy(state);
                for &other in still_out {
                    self.raise(classes + other, &mut lacking_one, 1)?;
                }
                self.read_throughputs(k, &lacking_one);
                self.stepper.discard(lacking_one);
            }
            self.raise(classes + k, state, 1)?;
        }
        self.point.total = state.values[ORIGIN];
        for (added, &entry) in self.point.one_copy_more.iter_mut().zip(&self.entries) {
            *added = value_of(entry, state);
        }
        // A class that only thinks has the throughput N_r / Z_r.
        let field = self.stepper.field;
        for (r, source) in self.sources.iter().enumerate() {
            if source.station.is_none() {
                let throughput = field.times(field.count(state.powers[r]), source.inverse_time);
                self.point.one_job_fewer[r] = field.times(throughput, self.point.total);
            }
        }
        Ok(())
    }

    /// Of the classes whose source is station `k`, from a state that lacks only a copy of that.
    fn read_throughputs(&mut self, k: usize, state: &State) {
        let entries = &self.entries[k * self.sources.len()..];
        for (r, source) in self.sources.iter().enumerate() {
            if source.station == Some(k) {
                self.point.one_job_fewer[r] =
                    self.stepper.field.times(value_of(entries[r], state), source.inverse_time);
            }
        }
    }

    /// A reading in the order of the problem's own nodes and classes. At the probed station, the queue is that of a
    /// copy other than the probed one.
    pub fn weights(&self, reading: &Reading) -> Weights<Lanes> {
        let field = self.stepper.field;
        let Plan { scheme, problem, integers, .. } = self.plan;
        let mut throughput = reading.one_job_fewer.clone();
        for (&r, &fewer) in scheme.classes.iter().zip(&reading.one_job_fewer) {
            throughput[r] = fewer;
        }
        let mut queue_length = vec![vec![Lanes::ZERO; throughput.len()]; problem.nodes.len()];
        for (k, station) in scheme.stations.iter().enumerate() {
            for (index, &r) in scheme.classes.iter().enumerate() {
                let cell = k * scheme.classes.len() + index;
                let correction = field.times(reading.correction[cell], self.demands[k][index]);
                queue_length[station.node][r] = field.add(reading.one_copy_more[cell], correction);
            }
        }
        // By Little's law, the queue at infinite servers is X·D.
        for (k, node) in problem.nodes.iter().enumerate() {
            if node.service == Service::Infinite {
                for (r, demand) in integers.demands[k].iter().enumerate() {
                    queue_length[k][r] = field.times(field.integer(demand), throughput[r]);
                }
            }
        }
        Weights { total: reading.total, throughput, queue_length, ..Weights::default() }
    }
}

fn sources(plan: &Plan<'_>, demands: &[Vec<Lanes>], field: &Field) -> Vec<ThroughputSource> {
    let mut stations = Vec::new();
    let mut times = Vec::new();
    for (r, think_time) in plan.arrangement.think_times.iter().enumerate() {
        let station = plan.scheme.cover.iter().copied().find(|&k| !plan.arrangement.demands[k][r].is_zero());
        stations.push(station);
        times.push(station.map_or_else(|| field.integer(think_time), |k| demands[k][r]));
    }
    let inverses = field.invert_all(&times);
    stations
        .into_iter()
        .zip(inverses)
        .map(|(station, inverse_time)| ThroughputSource { station, inverse_time })
        .collect()
}

/// `D_kr` G(+k, N − `1_r`). The determinant of the entry's basis is −`D_kr`, up to the sign of the exchange.
fn value_of(entry: Term, state: &State) -> Lanes {
    let value = state.values[entry.slot as usize];
    if entry.negative { value } else { -value }
}
