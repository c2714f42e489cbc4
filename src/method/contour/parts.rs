//! G as a sum of integrals, each on its own contour.
//!
//! Most models have one *part*. A station whose speeds fall may be cut into pieces, and then each way to give its
//! copies a piece makes a part. Those ways are many and few of them matter, so a part is only cut further while
//! Chernoff's bound on it is near the largest.

use super::cost::seconds_for_saddle;
use super::integrand::{Factor, Integrand, Tail, Tilt};
use super::polynomial::Polynomial;
use super::saddle::{Saddle, Stopping};
use super::scaled::Scaled;
use super::speeds::{SHALLOW, Speeds};
use super::ties::untied;
use super::window::Window;
use crate::context::Context;
use crate::number::ln_factorial;
use crate::problem::Wanted;
use crate::{Error, Result};

/// Past this, the other factors stay whole. The stated error then shows what that has cost.
pub(super) const MOST_PARTS: usize = 4000;
/// A pole with this many jobs is worth a window, which only a polynomial without negative coefficients can have.
const LONG_QUEUE: f64 = 50.0;
/// A part whose bound is e^−this of another's matters at no depth.
const NEGLIGIBLE: f64 = 60.0;

pub(super) struct Part {
    pub integrand: Integrand,
    pub saddle: Saddle,
    /// Chernoff's bound on its logarithm.
    pub bound: f64,
    /// The factors that are still to be cut: each one's index, and how many of its node's pieces it spans.
    uncut: Vec<(usize, usize)>,
    /// How deep the valleys of the factors are, together.
    pub valleys: f64,
}

type Piece = (Polynomial, Tail);

/// The part with the largest bound comes first.
pub(super) fn parts(scaled: &Scaled, wanted: &Wanted, context: Context<'_>) -> Result<Vec<Part>> {
    let n = &scaled.populations;
    let mut whole = Part::new(scaled.whole.clone(), n, f64::MIN)?;
    let mut pieces: Vec<Vec<Piece>> = Vec::new();
    for (k, (factor, speeds)) in scaled.whole.factors.iter().zip(&scaled.speeds).enumerate() {
        let valley = speeds.as_ref().map_or(0.0, Speeds::valley);
        let is_cut = valley > SHALLOW || needs_window(factor, &whole.saddle.tilt);
        pieces.push(speeds.as_ref().filter(|_| is_cut).map(Speeds::pieces).unwrap_or_default());
        whole.uncut.extend((pieces[k].len() > 1).then_some((k, pieces[k].len())));
        whole.valleys += if pieces[k].len() > 1 { valley.min(SHALLOW) } else { valley };
    }
    let mut parts = vec![whole];
    loop {
        let best_cut = parts.iter().find(|part| part.uncut.is_empty() && part.saddle.settled);
        let floor = best_cut.map_or(f64::MIN, |part| part.bound - NEGLIGIBLE);
        let Some(at) = parts.iter().position(|part| !part.uncut.is_empty() && part.bound > floor) else {
            break;
        };
        if parts.len() + parts[at].next_factor().copies as usize > MOST_PARTS {
            break;
        }
        context
            .spend((parts[at].next_factor().copies + 1) as f64 * seconds_for_saddle(&parts[at].integrand))?;
        for part in parts.remove(at).cut(&pieces, scaled, floor)? {
            parts.insert(parts.partition_point(|other| other.bound >= part.bound), part);
        }
    }
    for part in &mut parts {
        let speeds =
            part.uncut.iter().filter_map(|&(k, _)| scaled.speeds[part.integrand.factors[k].node].as_ref());
        part.valleys += speeds.map(Speeds::valley).sum::<f64>();
    }
    // A distribution's sums take a window for the whole range of its station's jobs.
    if parts.len() == 1 && wanted.marginals.is_empty() {
        parts = untied(parts.remove(0), n)?;
        parts.sort_by(|a, b| b.bound.total_cmp(&a.bound));
    }
    Ok(parts)
}

pub(super) fn no_contour() -> Error {
    Error::refused("it finds no contour for this model within the range of doubles")
}

fn needs_window(factor: &Factor, tilt: &Tilt) -> bool {
    !factor.polynomial.is_positive() && factor.slack(&tilt.x) * LONG_QUEUE < factor.spare
}

impl Part {
    /// The search for its saddle may end once the bound is below the `floor`.
    fn new(integrand: Integrand, n: &[f64], floor: f64) -> Result<Self> {
        let start = integrand.cautious_tilt(n).ok_or_else(no_contour)?;
        let saddle = integrand.saddle(n, start, Stopping { floor, ..Stopping::CLOSE });
        Ok(Self { bound: saddle.tilt.bound(n), integrand, saddle, uncut: Vec::new(), valleys: 0.0 })
    }

    /// With only this `window` of a factor's pole.
    pub fn with_window(&self, factor: usize, window: Window, n: &[f64]) -> Result<Self> {
        let mut integrand = self.integrand.clone();
        integrand.factors[factor].tail = Tail::Window(window);
        Ok(Self { valleys: self.valleys, ..Self::new(integrand, n, f64::MIN)? })
    }

    fn next_factor(&self) -> &Factor {
        &self.integrand.factors[self.uncut[self.uncut.len() - 1].0]
    }

    /// The terms of (the earlier pieces + the last one) to the power of the copies, by the binomial theorem.
    fn cut(mut self, pieces: &[Vec<Piece>], scaled: &Scaled, floor: f64) -> Result<Vec<Self>> {
        let Some((k, count)) = self.uncut.pop() else { return Ok(vec![self]) };
        let factor = &self.integrand.factors[k];
        let (earlier, last) = pieces[factor.node][..count].split_at(count - 1);
        let head = (Polynomial::joined(earlier.iter().map(|(polynomial, _)| polynomial)), Tail::None);
        let with = |(polynomial, tail): &Piece, copies: u64| Factor {
            copies,
            polynomial: polynomial.clone(),
            tail: tail.clone(),
            ..factor.clone()
        };
        let term = |in_last: u64| {
            let in_head = factor.copies - in_last;
            let mut integrand = self.integrand.clone();
            integrand.ln_constant +=
                ln_factorial(factor.copies) - ln_factorial(in_last) - ln_factorial(in_head);
            // Only the later factors move, and those are all cut.
            let both = [with(&head, in_head), with(&last[0], in_last)];
            integrand.factors.splice(k..=k, both.into_iter().filter(|factor| factor.copies > 0));
            let mut uncut = self.uncut.clone();
            uncut.extend((in_head > 0 && earlier.len() > 1).then_some((k, earlier.len())));
            Ok(Self { uncut, valleys: self.valleys, ..Self::new(integrand, &scaled.populations, floor)? })
        };
        (0..=factor.copies).map(term).collect()
    }
}
