//! Streams of random numbers, and the times drawn from them.

use crate::TimeDistribution;
use rand_distr::{Distribution, Exp1, Gamma, StandardUniform};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::SeedableRng;

/// A stream is one word, so every request can carry its own.
#[derive(Clone)]
pub(super) struct Stream(SplitMix64);

impl Stream {
    pub fn new(seed: u64) -> Self {
        Self(SplitMix64::seed_from_u64(seed))
    }

    /// Another, independent stream.
    pub fn split(&mut self) -> Self {
        Self::new(StandardUniform.sample(&mut self.0))
    }

    /// From 0 up to, but not including, 1.
    pub fn uniform(&mut self) -> f64 {
        StandardUniform.sample(&mut self.0)
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }

    /// With the mean 1.
    #[inline(always)]
    pub fn exponential(&mut self) -> f64 {
        Exp1.sample(&mut self.0)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// A distribution of service, think or interarrival times, or of timeouts.
#[derive(Clone, Copy)]
pub(super) struct Time {
    pub mean: f64,
    /// The variance over the square of the mean.
    pub variability: f64,
    shape: Shape,
}

#[derive(Clone, Copy)]
enum Shape {
    Constant,
    Exponential,
    /// With the mean 1.
    Gamma(Gamma<f64>),
    /// A time is of the long kind with this chance. Each kind brings half of the mean.
    Hyperexponential(f64),
}

impl Time {
    pub fn new(mean: f64, variability: f64, family: Option<TimeDistribution>) -> Self {
        let shape = match Gamma::new(variability.recip(), variability) {
            _ if variability > 1.0 && family == Some(TimeDistribution::Hyperexponential) => {
                Shape::Hyperexponential((1.0 - ((variability - 1.0) / (variability + 1.0)).sqrt()) / 2.0)
            }
            _ if variability.to_bits() == 1f64.to_bits() => Shape::Exponential,
            // Below this, the spread is less than a double can show.
            Ok(gamma) if variability > 1e-32 => Shape::Gamma(gamma),
            _ => Shape::Constant,
        };
        Self { mean, variability, shape }
    }

    pub fn is_exponential(&self) -> bool {
        matches!(self.shape, Shape::Exponential)
    }

    #[inline(always)]
    pub fn draw(&self, stream: &mut Stream) -> f64 {
        match &self.shape {
            Shape::Constant => self.mean,
            Shape::Exponential => self.mean * stream.exponential(),
            Shape::Gamma(gamma) => self.mean * gamma.sample(&mut stream.0),
            &Shape::Hyperexponential(chance) => self.of_either_kind(chance, chance, stream),
        }
    }

    /// A hyperexponential time whose long kind has this `chance`, but is now picked with another.
    fn of_either_kind(&self, chance: f64, chance_now: f64, stream: &mut Stream) -> f64 {
        let of_kind = if stream.uniform() < chance_now { chance } else { 1.0 - chance };
        self.mean / (2.0 * of_kind) * stream.exponential()
    }

    /// What is left of a time that is under way at a random moment. That moment more likely falls in a long time.
    pub fn draw_rest(&self, stream: &mut Stream) -> f64 {
        if let Shape::Hyperexponential(chance) = self.shape {
            return self.of_either_kind(chance, 0.5, stream);
        }
        // The time that it falls in is a gamma variable with a shape larger by 1, and it falls anywhere in that.
        let longer = 1.0 + self.variability;
        Self::new(self.mean * longer, self.variability / longer, None).draw(stream) * stream.uniform()
    }

    /// The mean of [`draw_rest`](Self::draw_rest).
    pub fn mean_rest(&self) -> f64 {
        self.mean * f64::midpoint(1.0, self.variability)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_have_their_moments() {
        let mut stream = Stream::new(1);
        let mut mean_of = |value: &dyn Fn(&mut Stream) -> f64| {
            (0..400_000).map(|_| value(&mut stream)).sum::<f64>() / 400_000.0
        };
        let gammas = [0.0, 1e-300, 0.25, 1.0, 4.0].map(|variability| Time::new(3.0, variability, None));
        for time in gammas.into_iter().chain([Time::new(3.0, 4.0, Some(TimeDistribution::Hyperexponential))])
        {
            let variability = time.variability;
            let ratios = [
                mean_of(&|stream| time.draw(stream)) / 3.0,
                mean_of(&|stream| time.draw(stream).powi(2)) / (9.0 * (1.0 + variability)),
                mean_of(&|stream| time.draw_rest(stream)) / time.mean_rest(),
            ];
            assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.03), "{variability}: {ratios:?}");
        }
    }
}
