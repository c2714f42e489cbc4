//! What a scheme takes, counted before anything large is allocated.

use super::arrangement::batches_for_minors;
use super::density::relative_work;
use super::scheme::Scheme;
use crate::method::rates::vertex::{COMPILED_TERM, PRODUCT, ROW_PRODUCT, STEP, TERM};
use crate::model::Service;
use crate::modular::{Lanes, MOST_SLOTS};
use crate::number::binomial;
use crate::problem::{Cost, Integers, Problem};
use crate::{Error, Result};
use num_traits::Zero;

/// Half of the slots are left for scratch space.
const LARGEST_ORDER: f64 = (MOST_SLOTS / 2 - 100_000) as f64;

#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    /// For one batch of primes.
    pub seconds: f64,
    pub lanes: f64,
    /// Once.
    pub planning_seconds: f64,
    pub plan_bytes: f64,
    pub order: f64,
}

impl Effort {
    /// Of two schemes, one after the other.
    pub fn and(self, other: Self) -> Self {
        Self {
            seconds: self.seconds + other.seconds,
            lanes: self.lanes.max(other.lanes),
            planning_seconds: self.planning_seconds + other.planning_seconds,
            plan_bytes: self.plan_bytes + other.plan_bytes,
            order: self.order.max(other.order),
        }
    }

    /// Adds the planning to the cost of the batches.
    pub fn planned(&self, mut cost: Cost) -> Cost {
        cost.serial_seconds += self.planning_seconds;
        cost.shared_bytes += self.plan_bytes;
        cost.order = Some(self.order);
        cost
    }
}

pub(super) fn order(classes: usize, stations: usize) -> f64 {
    binomial((classes + stations) as u64, classes as u64)
}

pub(super) fn check_order(problem: &Problem) -> Result<()> {
    let planes = problem.nodes.iter().filter(|node| node.service != Service::Infinite).count();
    let probed = usize::from(planes < problem.nodes.len() && !problem.wanted.marginals.is_empty());
    if order(problem.populations.len(), planes + probed) <= LARGEST_ORDER {
        return Ok(());
    }
    let classes = problem.populations.len();
    Err(Error::refused(format!(
        "with {classes} classes on {planes} different stations, its state is past any memory"
    )))
}

pub(super) struct WalkSize {
    /// On the planes of the classes.
    pub steps: f64,
    /// The populations below the model's that it reads.
    pub offsets: f64,
}

pub(super) fn walk(scheme: &Scheme) -> WalkSize {
    let classes = scheme.classes.len() as u64;
    let degree = scheme.degree;
    let level = |r| (classes - r - 1) as f64 * binomial(degree + r + 1, r + 2) + binomial(degree + r, r + 1);
    let simplex = binomial(degree + classes, classes);
    // There are C(degree + R, R) offsets of up to `degree` jobs, but none has more jobs than a class.
    let offsets = simplex.min(scheme.populations.iter().map(|&jobs| (jobs.min(degree) + 1) as f64).product());
    let steps: f64 = if degree == 0 { 0.0 } else { (0..classes).map(level).sum() };
    let steps = if simplex.is_finite() { steps * (offsets / simplex) } else { offsets * classes as f64 };
    WalkSize { steps, offsets }
}

/// The steps that reading one offset takes on a cover of c stations: c + (c − 1) + … + 1.
pub(super) fn cover_steps(scheme: &Scheme) -> f64 {
    binomial(scheme.cover.len() as u64 + 1, 2)
}

/// The state is read at `stops` populations.
pub(super) fn effort(scheme: &Scheme, integers: &Integers, stops: usize) -> Effort {
    let classes = scheme.classes.len();
    let stations = scheme.stations.len();
    let thinks = f64::from(u8::from(integers.think_times.iter().any(|time| !time.is_zero())));
    let demands: Vec<_> = scheme.stations.iter().map(|station| &integers.demands[station.node]).collect();
    let density = if order(classes, stations) > 200.0 { relative_work(&demands, classes) } else { 1.0 };
    // Of a step with `started` classes: M for each basis that holds the plane, in both passes, and one for each basis.
    let terms =
        |started: usize| 2.0 * stations as f64 * order(started - 1, stations) + order(started, stations);
    let step = |started: usize| {
        STEP + density * (TERM * terms(started) + ROW_PRODUCT * (1.5 + thinks) * order(started, stations))
    };
    let preparation =
        |started: usize| TERM * terms(started) + 7.0 * PRODUCT * (1.0 + thinks) * order(started, stations);
    let full = order(classes, stations);

    let sweeps = scheme.populations.iter().zip(1..);
    let sweeps: f64 =
        sweeps.map(|(jobs, r)| jobs.saturating_sub(scheme.degree) as f64 * step(r) + preparation(r)).sum();
    let later = (scheme.cover.len()
        + scheme.probed.iter().len()
        + if scheme.degree > 0 { classes } else { 0 }) as f64;
    let WalkSize { steps: walk_steps, offsets } = walk(scheme);
    let probes = scheme.probes(integers) as f64;
    let point = cover_steps(scheme) * step(classes) + PRODUCT * (4 * classes * (stations + 1)) as f64;
    let readings = (stops as f64 + probes) * ((walk_steps + 1.0) * step(classes) + offsets * point);
    let polynomials = scheme.stations.iter().filter(|station| station.load_dependent > 0).count() as f64;
    let products = (polynomials + 1.0) * scheme.degree as f64 * offsets * (classes + 2) as f64;

    let compiled =
        density * ((1..=classes).map(terms).sum::<f64>() + later * terms(classes)) + terms(classes) / 2.0;
    let minors = batches_for_minors(demands.into_iter(), classes);
    let states = 5.0 + later + (classes as f64).min(scheme.degree as f64);
    Effort {
        seconds: sweeps
            + (later + 1.0) * preparation(classes)
            + readings
            + PRODUCT * products / 2.0
            + 0.7 * PRODUCT * probes * probes,
        lanes: states * full + (polynomials + 2.0) * offsets + 6.0 * probes + 2000.0,
        planning_seconds: COMPILED_TERM * (compiled + 2.0 * offsets * classes as f64),
        plan_bytes: 6.5 * compiled
            + full * (20.0 + minors * size_of::<Lanes>() as f64)
            + offsets * (80 + 8 * classes) as f64,
        order: full,
    }
}
