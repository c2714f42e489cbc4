//! Which range of t a busy station's window must keep.
//!
//! Hold the station's t fixed, and take the saddle of what is left. Chernoff's bound there, as a function of t, is
//! the *profile*. It is concave, and close to the logarithm of the closed network's density of t. The window ends
//! where the profile has fallen by the depth.

use super::integrand::{Integrand, Tail, Tilt};
use super::saddle::Stopping;
use super::window::{MOST_COPIES, Window};

/// Gives a window to each pole that widens the tilt, and returns the saddle of the result.
pub(super) fn place_windows(integrand: &mut Integrand, n: &[f64], mut tilt: Tilt, depth: f64) -> Tilt {
    for k in widest_poles(integrand, &tilt) {
        let Some(mut profile) = Profile::new(integrand, k, n, &tilt) else { continue };
        let Some(window) = profile.window(integrand.factors[k].slack(&tilt.x), depth) else { continue };
        integrand.factors[k].tail = Tail::Window(window);
        let start = integrand.tilt(profile.at_centre.ln_x, 0.0);
        match start.map(|start| integrand.saddle(n, start, Stopping::CLOSE)).filter(|saddle| saddle.settled) {
            Some(saddle) => tilt = saddle.tilt,
            None => integrand.factors[k].tail = Tail::Pole,
        }
    }
    tilt
}

/// The poles that make a noticeable share of the variance in their own direction, the largest share first.
fn widest_poles(integrand: &Integrand, tilt: &Tilt) -> Vec<usize> {
    const NOTICEABLE: f64 = 0.02;
    let root = tilt.covariance.cholesky(0.0);
    let mut shares = vec![0.0; integrand.factors.len()];
    let mut poles: Vec<usize> = Vec::new();
    for (k, factor) in integrand.factors.iter().enumerate() {
        if matches!(factor.tail, Tail::Pole)
            && factor.copies <= MOST_COPIES
            && factor.polynomial.is_positive()
        {
            let variance = factor.copies as f64 / factor.slack(&tilt.x).powi(2);
            shares[k] = variance * root.inverse_form(&factor.loads(&tilt.x));
            if shares[k] > NOTICEABLE {
                poles.insert(poles.partition_point(|&other| shares[other] >= shares[k]), k);
            }
        }
    }
    poles
}

struct Profile<'a> {
    /// With the station's t fixed.
    fixed: Integrand,
    station: usize,
    n: &'a [f64],
    /// A t near the top of the profile, and its saddle.
    centre: f64,
    at_centre: Tilt,
}

/// The profile at one t.
struct Sample {
    tilt: Tilt,
    /// With Laplace's correction.
    height: f64,
    slope: f64,
    /// Less the second derivative.
    curvature: f64,
}

impl<'a> Profile<'a> {
    /// Climbs from the mean of t under the tilt.
    fn new(integrand: &Integrand, station: usize, n: &'a [f64], tilt: &Tilt) -> Option<Self> {
        let factor = &integrand.factors[station];
        let centre = factor.copies as f64 / factor.slack(&tilt.x);
        let mut profile = Self { fixed: integrand.clone(), station, n, centre, at_centre: tilt.clone() };
        let mut t = centre;
        for _ in 0..12 {
            let sample = profile.sample(t)?;
            let step = (sample.slope / sample.curvature).clamp(-0.7 * t, 2.0 * t);
            profile.centre = t;
            profile.at_centre = sample.tilt;
            if sample.slope * step < 1.0 {
                break;
            }
            t += step;
        }
        Some(profile)
    }

    /// There is none if the pole's own tail, at this `slack`, is about as short.
    fn window(&mut self, slack: f64, depth: f64) -> Option<Window> {
        let copies = self.fixed.factors[self.station].copies;
        let m = copies as f64;
        let natural_end = (depth + (2.0 * depth * (m - 1.0)).sqrt() + m) / slack;
        let top = self.sample(self.centre)?;
        let reach = (2.0 * depth / top.curvature).sqrt();
        let floor = top.height - depth;
        let to = self.edge(self.centre + reach.min(natural_end), floor)?;
        let from = self.edge(self.centre - reach, floor).unwrap_or(0.0);
        (from > 0.0 || to < 0.8 * natural_end).then(|| Window::new(from, to, copies))
    }

    /// A t on the side of `guess` at which the profile is just under `floor`, by Newton's method.
    fn edge(&mut self, guess: f64, floor: f64) -> Option<f64> {
        let side = (guess - self.centre).signum();
        // A window that starts lower than this might as well start at 0.
        let least = 0.02 * self.centre;
        let mut t = guess.max(least);
        let mut outside = None;
        for _ in 0..10 {
            let Some(Sample { tilt, height, slope, .. }) = self.sample(t) else { break };
            let height = height + tilt.leverage(&self.at_centre).ln();
            if height <= floor {
                outside = Some(t);
            }
            if (floor - 1.0..=floor).contains(&height) || (t <= least && height > floor) {
                break;
            }
            let distance = (t - self.centre).abs();
            let step = if slope * side < 0.0 { (height - floor + 0.4) / slope.abs() } else { distance };
            t = (t + side * step.clamp(-0.7 * distance, 2.0 * distance)).max(least);
        }
        outside
    }

    fn sample(&mut self, t: f64) -> Option<Sample> {
        self.fixed.factors[self.station].tail = Tail::Exponential(t);
        let start = self.fixed.tilt(self.at_centre.ln_x.clone(), 0.0)?;
        let tilt = self.fixed.saddle(self.n, start, Stopping::CLOSE).tilt;
        let factor = &self.fixed.factors[self.station];
        let power = factor.copies as f64 - 1.0;
        let of_the_rest = tilt.covariance.cholesky(0.0).inverse_form(&factor.loads(&tilt.x));
        Some(Sample {
            height: tilt.estimate(self.n) - t + power * t.ln(),
            slope: power / t - factor.slack(&tilt.x),
            curvature: of_the_rest + power / (t * t),
            tilt,
        })
    }
}
