//! The variance of the average as the arrival rate, the capacities or the service rates change.

use super::geometric::Truncated;
use super::system::{LARGEST_CAPACITY, System};
use super::variance_of_average;
use serde::Serialize;

const POINTS: u32 = 80;
/// The most queues whose peak gets a point of its own.
const MOST_PEAKS: usize = 16;

/// Three curves that each pass through the system as it is.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Finite"))]
#[non_exhaustive]
pub struct Sweeps {
    /// Against the arrival rate, until past the saturation of the busiest queue.
    pub arrival_rate: Curve,
    /// Against the total capacity, with all capacities scaled alike and rounded.
    pub capacity: Curve,
    /// Against the total service rate, with all rates scaled alike.
    pub service_rate: Curve,
}

/// Pairs of a parameter's value and the variance of the average.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Finite"))]
#[non_exhaustive]
pub struct Curve {
    /// In rising order of the parameter.
    pub points: Vec<(f64, f64)>,
    /// The system as it is.
    pub current: (f64, f64),
}

impl System {
    /// Varies the arrival rate, the capacities and the service rates in turn.
    #[must_use]
    pub fn sweeps(&self) -> Sweeps {
        Sweeps {
            arrival_rate: self.by_arrival_rate(),
            capacity: self.by_capacity(),
            service_rate: self.by_service_rate(),
        }
    }

    fn by_arrival_rate(&self) -> Curve {
        let busiest = self.queues.iter().map(|queue| queue.ln_unit_load).fold(f64::NEG_INFINITY, f64::max);
        let saturating = Some((-busiest).exp()).filter(|rate| *rate < 1e300).unwrap_or(1.0);
        let last = 2.0 * self.arrival_rate.max(saturating);
        let peaks = self.queues.iter().map(|queue| -queue.ln_unit_load);
        let points = logarithms(last, peaks).map(|ln_rate| {
            let queues = self.queues.iter();
            let queues =
                queues.map(|queue| Truncated { ln_load: queue.ln_unit_load + ln_rate, ..queue.jobs });
            (ln_rate.exp(), variance_of_average(queues))
        });
        self.curve(self.arrival_rate, points.chain([(0.0, 0.0)]))
    }

    fn by_service_rate(&self) -> Curve {
        let total: f64 = self.queues.iter().map(|queue| queue.service_rate).sum();
        let busiest = self.queues.iter().map(|queue| queue.load).fold(1.0, f64::max);
        let peaks = self.queues.iter().map(|queue| queue.jobs.ln_load);
        let points = logarithms(2.0 * busiest, peaks).map(|ln_factor| {
            let queues = self.queues.iter().map(|queue| queue.jobs);
            let queues = queues.map(|jobs| Truncated { ln_load: jobs.ln_load - ln_factor, ..jobs });
            (total * ln_factor.exp(), variance_of_average(queues))
        });
        self.curve(total, points)
    }

    fn by_capacity(&self) -> Curve {
        let point = |factor: f64| {
            let queues = self.queues.iter().map(|queue| {
                let capacity = (queue.jobs.capacity as f64 * factor).round() as u64;
                Truncated { capacity: capacity.clamp(1, LARGEST_CAPACITY), ..queue.jobs }
            });
            (queues.clone().map(|jobs| jobs.capacity as f64).sum(), variance_of_average(queues))
        };
        let (capacity_now, _) = point(1.0);
        self.curve(capacity_now, evenly_up_to(2.0).map(point))
    }

    fn curve(&self, now: f64, points: impl Iterator<Item = (f64, f64)>) -> Curve {
        let current = (now, variance_of_average(self.queues.iter().map(|queue| queue.jobs)));
        let others = points.filter(|(x, _)| x.is_finite() && (x - now).abs() > 1e-9 * now);
        let mut points = vec![current];
        for (x, variance) in others {
            points.insert(points.partition_point(|&(earlier, _)| earlier < x), (x, variance));
        }
        points.dedup_by(|(x, _), (earlier, _)| *x - *earlier <= 1e-12 * *x);
        Curve { points, current }
    }
}

fn evenly_up_to(last: f64) -> impl Iterator<Item = f64> {
    (1..=POINTS).map(move |i| last * f64::from(i) / f64::from(POINTS))
}

/// The logarithms of even steps up to `last`, and of the `peaks` among them: a long queue's variance has
/// a narrow peak at load 1, which even steps would miss.
fn logarithms(last: f64, peaks: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    let peaks = peaks.filter(move |peak| peak.is_finite() && peak.exp() < last);
    peaks.take(MOST_PEAKS).chain(evenly_up_to(last).map(f64::ln))
}
