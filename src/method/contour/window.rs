//! A pole, cut down to the part that the closed network uses.
//!
//! With the slack s = 1 − u, the poles of m copies are 1/sᵐ = ∫ tᵐ⁻¹ e^(−st) dt / (m − 1)! over t > 0, where t is
//! about the number of jobs that wait there. A *window* keeps only a range of t. What is left has no pole, and falls
//! off around the contour as fast as a think time's factor does.
//!
//! With t = from + length · τ and ω = length · s, the integral is a sum of the Jⱼ = ∫ τʲ e^(−ωτ) dτ over 0 < τ < 1.
//! They obey ω Jⱼ = j Jⱼ₋₁ − e^(−ω), which is stable upward while j < |ω|, and downward beyond.
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

use crate::number::{Complexes, Doubles, binomial, ln_factorial};

/// More copies are so near a Gaussian that they need no window.
pub(super) const MOST_COPIES: u64 = 32;
/// Two derivatives take two more of the J.
const MOST_INTEGRALS: usize = MOST_COPIES as usize + 2;

#[derive(Clone)]
pub(super) struct Window {
    pub from: f64,
    pub length: f64,
    /// (t / its largest value)ᵐ⁻¹ as a polynomial in τ.
    weights: Vec<f64>,
}

/// Room for the J of four points.
pub(super) type Scratch<D> = [Complexes<D>; MOST_INTEGRALS];

impl Window {
    pub fn new(from: f64, to: f64, copies: u64) -> Self {
        let length = to - from;
        let weight = |j: u64| {
            binomial(copies - 1, j) * (from / to).powi((copies - 1 - j) as i32) * (length / to).powi(j as i32)
        };
        Self { from, length, weights: (0..copies).map(weight).collect() }
    }

    /// Where the downward recurrence starts, for a rough first value to be forgotten by the last J needed.
    fn top(&self) -> usize {
        2 * self.weights.len() + 28
    }

    /// The integrals of the weight times 1, τ and τ², over the larger of 1 and e^(−ω).
    fn real_moments(&self, omega: f64) -> [f64; 3] {
        let count = self.weights.len() + 2;
        let near = omega.min(0.0).exp();
        let far = (-omega).min(0.0).exp();
        let upward = (omega.abs() as usize).min(count);
        let mut integrals = [0.0; MOST_INTEGRALS];
        let mut boundary = near;
        for (j, integral) in integrals[..upward].iter_mut().enumerate() {
            *integral = (boundary - far) / omega;
            boundary = (j + 1) as f64 * *integral;
        }
        if upward < count {
            let mut integral = 0.0;
            for j in (upward..self.top()).rev() {
                integral = (omega * integral + far) / (j + 1) as f64;
                integrals[j.min(count - 1)] = integral;
            }
        }
        [0, 1, 2].map(|power| self.weights.iter().zip(&integrals[power..]).map(|(w, j)| w * j).sum())
    }

    /// The logarithm of the windowed poles, and its first two derivatives in u.
    pub fn logs(&self, slack: f64) -> [f64; 3] {
        let omega = slack * self.length;
        let [mass, first, second] = self.real_moments(omega);
        let mean = first / mass;
        let power = self.weights.len() as u64 - 1;
        let ln_scale = power as f64 * (self.from + self.length).ln() + self.length.ln() - ln_factorial(power);
        [
            ln_scale - slack * self.from + (-omega).max(0.0) + mass.ln(),
            self.from + self.length * mean,
            self.length.powi(2) * (second / mass - mean * mean).max(0.0),
        ]
    }

    /// The first of [`moments`](Self::moments), at a real slack.
    pub fn mass(&self, slack: f64) -> f64 {
        let omega = slack * self.length;
        self.real_moments(omega)[0] * (-omega).max(0.0).exp()
    }

    /// The integrals of the weight times e^(−ωτ) and 1, τ and τ².
    #[inline(always)]
    pub fn moments<D: Doubles>(&self, slack: Complexes<D>, integrals: &mut Scratch<D>) -> [Complexes<D>; 3] {
        let count = self.weights.len() + 2;
        let omega = slack * self.length;
        let far = (omega * -1.0).exp();
        let inverse = omega.inverse();
        let mut boundary = Complexes::real(1.0);
        for (j, integral) in integrals[..count].iter_mut().enumerate() {
            *integral = (boundary - far) * inverse;
            boundary = *integral * (j + 1) as f64;
        }
        let size = omega.norm_sqr();
        if size.if_below(D::all((count * count) as f64), D::all(1.0), D::all(0.0)).sum() > 0.0 {
            let mut integral = Complexes::real(0.0);
            for j in (0..self.top()).rev() {
                integral = (omega * integral + far) * (1.0 / (j + 1) as f64);
                if j < count {
                    let limit = D::all(((j + 1) * (j + 1)) as f64);
                    integrals[j].re = size.if_below(limit, integral.re, integrals[j].re);
                    integrals[j].im = size.if_below(limit, integral.im, integrals[j].im);
                }
            }
        }
        let [mut mass, mut first, mut second] = [Complexes::real(0.0); 3];
        for (j, &weight) in self.weights.iter().enumerate() {
            mass = mass + integrals[j] * weight;
            first = first + integrals[j + 1] * weight;
            second = second + integrals[j + 2] * weight;
        }
        [mass, first, second]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Plain;
    use num_complex::Complex64;

    #[test]
    fn agrees_with_simpsons_rule() {
        const STEPS: u32 = 20_000;
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..60 {
            let copies = [1, 2, 5, MOST_COPIES][rng.usize(..4)];
            let from = [0.0, 3.0][rng.usize(..2)];
            let window = Window::new(from, from + 1.0, copies);
            let slack = Complex64::new(rng.f64() - 0.4, rng.f64() - 0.5) * 10f64.powf(rng.f64() * 4.0 - 2.0);
            let simpson = |slack: Complex64| {
                let term = |step: u32| {
                    let tau = f64::from(step) / f64::from(STEPS);
                    let weight = if step.is_multiple_of(STEPS) { 1.0 } else { f64::from(2 + 2 * (step % 2)) };
                    (-slack * tau).exp() * ((from + tau) / (from + 1.0)).powi(copies as i32 - 1) * weight
                };
                (0..=STEPS).map(term).sum::<Complex64>() / f64::from(3 * STEPS)
            };
            let real = simpson(slack.re.into()).re;
            assert!((window.mass(slack.re) / real - 1.0).abs() < 1e-10);
            let [mass, ..] =
                window.moments(Complexes::<Plain>::all(slack), &mut [Complexes::real(0.0); MOST_INTEGRALS]);
            assert!((mass.sum() / 4.0 - simpson(slack)).norm() < 1e-10 * real, "{copies} copies at {slack}");
        }
    }
}
