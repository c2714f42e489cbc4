//! Runs a plan in one field: the sweeps, and then the walk that reads the constants off their last state.

use super::basis::{Basis, ORIGIN};
use super::plan::Plan;
use super::polynomial::Coefficients;
use super::stepper::{Prepared, State, Stepper};
use crate::Result;
use crate::context::Meter;
use crate::modular::{Field, Lanes, Term, vectorized};
use crate::problem::Weights;
use num_traits::Zero;

/// The constants at one population, by the route's stations and classes.
#[derive(Clone)]
pub(super) struct Reading {
    pub total: Lanes,
    /// G(N − `1_r`).
    pub fewer: Vec<Lanes>,
    /// `D_kr` G(+k, N − `1_r`), row after row.
    pub added: Vec<Lanes>,
    /// What a load-dependent copy's polynomial adds to that, before the factor `D_kr`.
    pub changed: Vec<Lanes>,
}

impl Reading {
    pub fn zero(plan: &Plan<'_>) -> Self {
        let (classes, stations) = (plan.route.classes.len(), plan.route.stations.len());
        let table = vec![Lanes::ZERO; stations * classes];
        Self { total: Lanes::ZERO, fewer: vec![Lanes::ZERO; classes], added: table.clone(), changed: table }
    }

    pub fn add(&mut self, other: &Self, factor: Lanes, field: &Field) {
        add_multiple(std::slice::from_mut(&mut self.total), &[other.total], factor, field);
        add_multiple(&mut self.fewer, &other.fewer, factor, field);
        add_multiple(&mut self.added, &other.added, factor, field);
        add_multiple(&mut self.changed, &other.changed, factor, field);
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
    /// By class, its station in the cover, and one over its demand there or else over its think time.
    sources: Vec<(Option<usize>, Lanes)>,
    /// The constants at the offset being read.
    point: Reading,
    /// The offsets not yet read: the walk meets them from the last to the first.
    unread: usize,
    /// The population being read, by class.
    populations: Vec<u64>,
}

impl<'a> Reader<'a> {
    pub fn new(plan: &'a Plan<'a>, field: &'a Field, meter: &'a Meter<'a>) -> Result<Self> {
        let (route, arrangement) = (&plan.route, &plan.arrangement);
        let classes = route.classes.len();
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
            plan.offsets.coefficients(route, plan.integers, &demands, field, &mut || stepper.flush())?;
        let entry = |index| {
            arrangement.ranking.exchange(&Basis::default(), index % classes, classes + index / classes)
        };
        let (stations, divisors): (Vec<_>, Vec<_>) = (0..classes)
            .map(|r| match route.cover.iter().find(|&&k| !arrangement.demands[k][r].is_zero()) {
                Some(&k) => (Some(k), demands[k][r]),
                None => (None, field.integer(&arrangement.think_times[r])),
            })
            .unzip();
        Ok(Self {
            entries: (0..demands.len() * classes).map(entry).collect(),
            sources: stations.into_iter().zip(field.invert_all(&divisors)).collect(),
            point: Reading::zero(plan),
            unread: 0,
            populations: route.populations.clone(),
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
            for &population in if last { stops } else { &plan.route.populations[r..=r] } {
                let times = population.saturating_sub(plan.route.radius) - state.powers[r];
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
        let (mut reading, mut state) = (Reading::zero(self.plan), self.stepper.copy(corner));
        self.unread = self.plan.offsets.len();
        self.walk(0, self.plan.route.radius, &mut state, &mut reading)?;
        self.stepper.discard(state);
        Ok(reading)
    }

    /// Visits the offsets of up to `budget` jobs in the classes from `first` on. Steps only go up, so each
    /// of those classes starts as far down as it might be needed.
    fn walk(&mut self, first: usize, budget: u64, state: &mut State, reading: &mut Reading) -> Result<()> {
        let classes = self.populations.len();
        for r in (first..classes).take_while(|_| budget > 0) {
            let deepest = budget.min(self.populations[r]);
            // At an early stop, the offsets beyond the last class's jobs have no weight.
            self.unread -= (budget.min(self.plan.route.populations[r]) - deepest) as usize;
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
        let (field, Coefficients { product, derivatives }) = (self.stepper.field, &self.coefficients);
        for (k, derivative) in derivatives {
            for (r, lower) in self.plan.offsets.lower(self.unread) {
                add_multiple(
                    &mut reading.changed[k * classes + r..],
                    &[self.point.total],
                    derivative[lower],
                    field,
                );
            }
        }
        reading.add(&self.point, product[self.unread], field);
        Ok(())
    }

    /// Puts the cover's copies back, reading G(N − `1_r`) wherever just one is missing.
    fn read_point(&mut self, state: &mut State) -> Result<()> {
        let (field, classes, cover) = (self.stepper.field, self.populations.len(), &self.plan.route.cover);
        // The determinant of an entry's basis is −D_kr, up to the sign of the exchange.
        let value = |state: &State, entry: Term| {
            let value = state.values[entry.slot as usize];
            if entry.negative { value } else { -value }
        };
        for (index, &k) in cover.iter().enumerate() {
            let mut others_back = (index + 1 < cover.len()).then(|| self.stepper.copy(state));
            for &other in &cover[index + 1..] {
                self.raise(classes + other, others_back.as_mut().unwrap_or(state), 1)?;
            }
            for (r, &(_, over)) in self.sources.iter().enumerate().filter(|(_, source)| source.0 == Some(k)) {
                let entry = value(others_back.as_ref().unwrap_or(state), self.entries[k * classes + r]);
                self.point.fewer[r] = field.times(entry, over);
            }
            if let Some(copy) = others_back {
                self.stepper.discard(copy);
            }
            self.raise(classes + k, state, 1)?;
        }
        self.point.total = state.values[ORIGIN];
        for (added, &entry) in self.point.added.iter_mut().zip(&self.entries) {
            *added = value(state, entry);
        }
        // A class that only thinks has the throughput N_r / Z_r.
        for (r, &(_, over)) in self.sources.iter().enumerate().filter(|(_, source)| source.0.is_none()) {
            self.point.fewer[r] =
                field.times(field.times(field.count(state.powers[r]), over), self.point.total);
        }
        Ok(())
    }

    /// A reading by the problem's own nodes and classes. At the probed station, it is of another copy.
    pub fn weights(&self, reading: &Reading) -> Weights<Lanes> {
        let (field, route) = (self.stepper.field, &self.plan.route);
        let mut throughput = reading.fewer.clone();
        route.classes.iter().zip(&reading.fewer).for_each(|(&r, &fewer)| throughput[r] = fewer);
        // Little's law serves the infinite-server nodes; the others are overwritten.
        let delay = |demands: &Vec<_>| {
            demands.iter().zip(&throughput).map(|(d, &x)| field.times(field.integer(d), x)).collect()
        };
        let mut queue_length: Vec<Vec<Lanes>> =
            (self.plan.problem.nodes.iter().zip(&self.plan.integers.demands))
                .map(
                    |(node, demands)| {
                        if node.service.settles_at().is_none() { delay(demands) } else { throughput.clone() }
                    },
                )
                .collect();
        for (k, station) in route.stations.iter().enumerate() {
            if self.plan.problem.nodes[station.node].service.settles_at().is_some() {
                for (index, &r) in route.classes.iter().enumerate() {
                    let cell = k * route.classes.len() + index;
                    let changed = field.times(reading.changed[cell], self.demands[k][index]);
                    queue_length[station.node][r] = field.add(reading.added[cell], changed);
                }
            }
        }
        Weights { total: reading.total, throughput, queue_length, ..Weights::default() }
    }
}
