//! A stand-in for the network as one station sees it: one class of m jobs that think for a.
//!
//! It weighs the stretch t by (a + t)^m, which can match the slope and the curvature of the true integrand's logarithm.
//! Its moments are found exactly, so a rule that is built on them only has to integrate what the match has missed.

use super::network::add_multiple;
use super::station::{Station, ln_rising};
use crate::number::{DOUBLES, Doubles, Plain, ln_factorial};
use std::f64::consts::TAU;

/// Two for each node of the largest rule.
pub(super) const MOMENTS: usize = 34;
/// More jobs would weigh t all but the same, and make the distribution of a long queue too wide to list.
const MOST_JOBS: f64 = 1e10;

#[derive(Clone, Copy)]
pub(super) struct Surrogate {
    pub jobs: f64,
    pub think_time: f64,
}

/// The number of jobs at the station, under a surrogate.
enum Occupancy {
    /// It is never near idle, so a + t is gamma distributed.
    Saturated,
    /// The probabilities that matter, of `fewest` jobs and on.
    Listed { fewest: u64, probabilities: Vec<f64> },
}

/// A station under its surrogate.
pub(super) struct Weighted<'a> {
    station: &'a Station,
    surrogate: Surrogate,
    queue: Occupancy,
}

impl Surrogate {
    /// The one whose logarithm has this `slope` at `t`, and as nearly as it can, the second derivative −`curvature`.
    pub fn matching(station: &Station, slope: f64, curvature: f64, t: f64) -> Self {
        let jobs = (slope * slope / curvature).min(MOST_JOBS).max(slope * t).max(station.least_jobs).ceil();
        Self { jobs, think_time: (jobs / slope - t).max(1e-9 * t) }
    }

    /// Another, for a second opinion. Its slope at `t` is changed by about `shift` times the root of its curvature.
    ///
    /// With few jobs beside the servers, the rules can settle on a wrong value that hardly depends on the slope. So
    /// there the curvature changes too.
    pub fn shifted(self, station: &Station, t: f64, shift: f64) -> Self {
        const FEW: f64 = 4.5;
        const FLATTER: f64 = 2.5;
        let slope = self.jobs / (self.think_time + t) * (shift / self.jobs.sqrt()).exp();
        let has_few_jobs = station.least_jobs > 1.0 && self.jobs < FEW * station.least_jobs;
        let jobs = if has_few_jobs { FLATTER * self.jobs } else { self.jobs };
        Self::matching(station, slope, slope * slope / jobs, t)
    }

    /// It leaves out the numbers of jobs that are `negligible` beside the likeliest.
    pub fn on(self, station: &Station, negligible: f64) -> Weighted<'_> {
        // While all servers are busy, the jobs that think are Poisson.
        let thinking = self.think_time / station.step;
        let is_saturated = station.is_exponential
            && self.jobs - station.head() as f64 > thinking + 12.0 * thinking.sqrt() + 100.0;
        let queue = if is_saturated { Occupancy::Saturated } else { self.listed(station, negligible) };
        Weighted { station, surrogate: self, queue }
    }

    /// n jobs have the weight C(m, n) a^(m − n) β(n). While the speeds do not fall, that has one peak.
    fn listed(self, station: &Station, negligible: f64) -> Occupancy {
        let jobs = self.jobs as u64;
        let next_over = |n: u64| (jobs - n) as f64 * station.ratio(n) / ((n + 1) as f64 * self.think_time);
        let (mut peak, mut high) = (0, jobs);
        while peak < high {
            let middle = peak.midpoint(high);
            if next_over(middle) > 1.0 {
                peak = middle + 1;
            } else {
                high = middle;
            }
        }
        let mut probabilities = vec![1.0];
        let (mut fewest, mut weight) = (peak, 1.0);
        while fewest > 0 && weight > negligible {
            fewest -= 1;
            weight /= next_over(fewest);
            probabilities.push(weight);
        }
        probabilities.reverse();
        let (mut most, mut weight) = (peak, 1.0);
        while most < jobs && weight > negligible {
            weight *= next_over(most);
            most += 1;
            probabilities.push(weight);
        }
        let scale = 1.0 / probabilities.iter().sum::<f64>();
        for probability in &mut probabilities {
            *probability *= scale;
        }
        Occupancy::Listed { fewest, probabilities }
    }
}

impl Weighted<'_> {
    /// The numbers of jobs that it sums over.
    pub fn terms(&self) -> usize {
        match &self.queue {
            Occupancy::Saturated => 1,
            Occupancy::Listed { probabilities, .. } => probabilities.len(),
        }
    }

    /// Of t. With several servers, t is no true random variable, and its variance can be negative.
    pub fn mean_and_variance(&self) -> (f64, f64) {
        let Self { station, surrogate: Surrogate { jobs, think_time }, queue } = self;
        let Occupancy::Listed { fewest, probabilities } = queue else {
            return ((jobs + 1.0) * station.step - think_time, (jobs + 1.0) * station.step.powi(2));
        };
        let terms = || probabilities.iter().zip(*fewest..);
        let mean: f64 = terms().map(|(probability, n)| probability * station.ratio(n)).sum();
        let square_at = |n: u64| {
            let ratio = station.ratio(n);
            (ratio - mean).powi(2) + ratio * (station.ratio(n + 1) - ratio)
        };
        (mean, terms().map(|(probability, n)| probability * square_at(n)).sum())
    }

    /// Whether t is the same for all numbers of jobs that occur, up to rounding. Its moments are then noise.
    pub fn is_delay(&self) -> bool {
        let Occupancy::Listed { fewest, probabilities } = &self.queue else { return false };
        let rise = |n: u64| (self.station.ratio(n + 1) / self.station.ratio(n) - 1.0).abs();
        probabilities.iter().zip(*fewest..).map(|(probability, n)| probability * rise(n)).sum::<f64>() < 1e-14
    }

    /// The means of the powers of (t − `centre`) / `unit`.
    pub fn moments(&self, centre: f64, unit: f64) -> [f64; MOMENTS] {
        let Self { station, surrogate, queue } = self;
        let scale = station.step / unit;
        let Occupancy::Listed { fewest, probabilities } = queue else {
            let mean = (surrogate.jobs + 1.0) * scale;
            return gamma_moments(&[(1.0, mean)], scale, (surrogate.think_time + centre) / unit);
        };
        let in_head = (station.head().saturating_sub(*fewest) as usize).min(probabilities.len());
        let of_tail = probabilities.iter().zip(*fewest..).skip(in_head);
        let of_tail: Vec<_> =
            of_tail.map(|(&probability, n)| (probability, station.ratio(n) / unit)).collect();
        let mut total = gamma_moments(&of_tail, scale, centre / unit);

        // A moment of order j, given n jobs, depends on no ratio beyond n + j.
        let end = station.head().min(fewest + (in_head + MOMENTS) as u64);
        let mut given = gamma_moments(&[(1.0, station.ratio(end) / unit)], scale, centre / unit);
        for n in (*fewest..end).rev() {
            // E[t·φ(t) | n] = ratio(n) · E[φ(t) | n + 1].
            let above = given;
            for j in 1..MOMENTS {
                given[j] = (station.ratio(n) * above[j - 1] - centre * given[j - 1]) * (1.0 / unit);
            }
            let probability = probabilities.get((n - fewest) as usize).unwrap_or(&0.0);
            add_multiple(&mut total, *probability, &given);
        }
        total
    }

    /// ln E[((a + t) / (a + `centre`))^m], by the station's own moments β.
    pub fn ln_mass(&self, centre: f64) -> f64 {
        let Surrogate { jobs, think_time } = self.surrogate;
        // Any one number of jobs tells it: its weight over its probability.
        let (n, ln_probability) = match &self.queue {
            Occupancy::Saturated => {
                let mean = think_time / self.station.step;
                let thinking = mean.floor();
                ((jobs - thinking) as u64, ln_poisson(thinking, mean))
            }
            Occupancy::Listed { fewest, probabilities } => {
                let likeliest = probabilities.iter().zip(*fewest..).max_by(|a, b| a.0.total_cmp(b.0));
                likeliest.map_or((0, 0.0), |(probability, n)| (n, probability.ln()))
            }
        };
        let ln_binomial = ln_rising(jobs - n as f64 + 1.0, n) - ln_factorial(n);
        let ln_powers =
            -(jobs - n as f64) * (centre / think_time).ln_1p() - n as f64 * (think_time + centre).ln();
        ln_binomial + ln_powers + self.station.ln_moment(n) - ln_probability
    }
}

/// The probability of a `count` near the `mean`, without the cancelling of count · ln(mean) and ln(count!).
fn ln_poisson(count: f64, mean: f64) -> f64 {
    if count < 1e4 {
        return count * mean.ln() - mean - ln_factorial(count as u64);
    }
    count * ((mean - count) / count).ln_1p()
        - (mean - count)
        - (TAU * count).ln() / 2.0
        - 1.0 / (12.0 * count)
}

/// The means of the powers of t − c, for a `mixture` of gamma distributions of one `scale` θ. It lists each one's
/// probability and mean. By parts, E[(t − c)^(j+1)] = (mean − c + jθ) E[(t − c)^j] + jθc E[(t − c)^(j−1)].
fn gamma_moments(mixture: &[(f64, f64)], scale: f64, c: f64) -> [f64; MOMENTS] {
    let zero = Plain::all(0.0);
    let factors: [_; MOMENTS] =
        std::array::from_fn(|j| [j as f64 * scale, j as f64 * scale * c].map(Plain::all));
    let mut sums = [zero; MOMENTS];
    for four in mixture.chunks(DOUBLES) {
        let (mut probabilities, mut offsets) = ([0.0; DOUBLES], [0.0; DOUBLES]);
        for (lane, &(probability, mean)) in four.iter().enumerate() {
            (probabilities[lane], offsets[lane]) = (probability, mean - c);
        }
        let (mut before, mut moment) = (zero, Plain::new(probabilities));
        for (sum, &[spread, of_before]) in sums.iter_mut().zip(&factors) {
            *sum = *sum + moment;
            (before, moment) = (moment, (Plain::new(offsets) + spread) * moment + of_before * before);
        }
    }
    sums.map(Plain::sum)
}
