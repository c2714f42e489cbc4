//! One part's contour and points, ready to be summed.

use super::envelope::Envelope;
use super::integrand::{Integrand, Tail, Tilt};
use super::lattice::{Lattice, Planner};
use super::marginal::Distributions;
use super::parts::{Part, no_contour};
use super::point::Tilted;
use super::profile::place_windows;
use super::scaled::Scaled;
use crate::problem::{Problem, Wanted};
use crate::{Error, Result};

/// Windows and polynomials are cut this much deeper than the points, which costs little.
const WINDOW_MARGIN: f64 = 1.0;
const POLYNOMIAL_MARGIN: f64 = 9.0;
/// The envelope is a generous bound, so it is followed this much less deep.
const ENVELOPE_MARGIN: f64 = 2.0;

pub(super) struct Rule {
    pub n: Vec<f64>,
    pub tilt: Tilt,
    /// At the saddle, by class.
    pub thinking: Vec<f64>,
    pub envelope: Envelope,
    pub factors: Vec<Tilted>,
    pub lattice: Lattice,
    pub distributions: Distributions,
    /// Whatever weighs less than e^−depth is left out.
    pub depth: f64,
}

/// A rule for an estimate of the cost takes less planning.
#[derive(Clone, Copy)]
pub(super) enum Planning {
    Rough,
    Full,
}

/// The depth that usually gives the digits wanted. More classes have more aliases nearby, and they and a greater depth
/// have more points at the edge.
pub(super) fn first_depth(problem: &Problem) -> f64 {
    -1.02 * problem.wanted.tolerance().ln() + 2.4 + 0.85 * problem.populations.len() as f64
}

impl Rule {
    pub fn new(
        scaled: &Scaled,
        part: &Part,
        wanted: &Wanted,
        depth: f64,
        planning: Planning,
    ) -> Result<Self> {
        let n = &scaled.populations;
        let start = part.saddle.tilt.clone();
        // A part whose pieces cannot hold all the jobs can still hold all but one, and so add to the throughputs.
        let target = if part.saddle.settled { n.clone() } else { start.mean.clone() };
        let mut integrand = part.integrand.clone();
        let valleys = part.valleys.min(30.0);
        let tilt = place_windows(&mut integrand, &target, start, depth + WINDOW_MARGIN + valleys);
        let tilt = perturbed(&integrand, &tilt).ok_or_else(no_contour)?;

        let planner = Planner { integrand: &integrand, n: &target, tilt: &tilt, depth };
        let lattice = match planning {
            Planning::Rough => planner.sketch(),
            Planning::Full => planner.plan(),
        };
        // No queue is longer than the jobs, unless the tilt is held against a pole that the network never reaches.
        if lattice.angles as f64 > 200.0 * (scaled.jobs() + 50.0) {
            return Err(Error::refused("its speeds fall too steeply, at too many stations"));
        }
        let negligible = (-depth - POLYNOMIAL_MARGIN - valleys).exp();
        let factors = integrand.factors.iter().zip(&tilt.slopes);
        let factors: Vec<Tilted> =
            factors.map(|(factor, &slope)| Tilted::new(factor, &tilt.x, slope, negligible)).collect();
        let distributions = Distributions::new(&factors, wanted, scaled.jobs(), negligible)?;
        let thinking: Vec<f64> =
            integrand.think_times.iter().zip(&tilt.x).map(|(time, x)| time * x).collect();
        let envelope =
            Envelope::new(&thinking, &factors, !distributions.units.is_empty(), depth - ENVELOPE_MARGIN);
        Ok(Self { n: n.clone(), tilt, thinking, envelope, factors, lattice, distributions, depth })
    }

    /// By class, the jobs that are taken as Poisson to find where on a line the sum starts.
    pub fn likely_poisson(&self) -> &[f64] {
        if self.distributions.units.is_empty() { &self.n } else { &self.envelope.poisson }
    }

    pub fn classes(&self) -> usize {
        self.n.len()
    }

    pub fn jobs(&self) -> f64 {
        self.n.iter().sum()
    }

    /// The rounding error of one point's value, in units of a double's precision.
    pub fn rounding(&self) -> f64 {
        let of_factor = |tilted: &Tilted| {
            let terms = &tilted.terms;
            let cancellation: f64 = terms.shares.iter().map(|share| share.abs()).sum();
            let powers = (terms.lowest + terms.shares.len() as u64) as f64;
            tilted.factor.copies as f64 * cancellation * (4.0 + 2.0 * powers)
        };
        // The phases are as large as the jobs times the angles.
        let phases = 4.0 * (self.jobs() * self.depth).sqrt();
        20.0 + phases + self.factors.iter().map(of_factor).sum::<f64>()
    }

    /// How many times a relative change of one demand can move the measures: two stations that are nearly tied
    /// trade their whole queues for it.
    pub fn condition(&self) -> f64 {
        let spread = |tilted: &Tilted| match &tilted.factor.tail {
            Tail::Window(window) => window.length * tilted.closed_load,
            Tail::Pole => tilted.closed_load / tilted.slack,
            Tail::None | Tail::Exponential(_) => 0.0,
        };
        self.factors.iter().map(spread).sum()
    }
}

/// Moves the saddle slightly, by an amount that differs between the classes. In a symmetric model, a point could otherwise
/// fall exactly on a zero of a factor, where the logarithm has no derivative.
fn perturbed(integrand: &Integrand, tilt: &Tilt) -> Option<Tilt> {
    let classes = tilt.x.len();
    let spread: f64 = (0..classes).map(|r| tilt.covariance[r][r]).sum::<f64>().max(1.0).sqrt();
    let shift = |r: usize| 0.01 * (r as f64 + 2.0).sqrt() / (spread * classes as f64);
    integrand.tilt(tilt.ln_x.iter().enumerate().map(|(r, ln_x)| ln_x - shift(r)).collect(), 0.0)
}
