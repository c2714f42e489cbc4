//! How long a job stays at a station with several servers or speeds, given the mean queue that it finds.
//!
//! Exactly, its residence time over its demand is the mean of (n + 1)/μ(n + 1) over the n jobs found. The
//! approximations know only the mean of n. They take the distribution with that mean which steady
//! arrivals would give, p(n) ∝ θⁿ/(μ₁⋯μₙ), cut off at the jobs that can come. That is exact for a single
//! server and for a delay, and never lets a station work faster than its top speed.

use crate::Result;
use crate::context::Context;
use crate::method::common::series;
use crate::model::Service;
use crate::number::Extended;

/// How closely the straight pieces of a curve follow it.
const TOLERANCE: f64 = 1e-4;

/// The distributions of 0 to `most` jobs at one station.
pub(super) struct Family<'a> {
    service: &'a Service,
    /// Those of a list, converted once.
    speeds: Vec<Extended>,
    top_speed: Extended,
    most: u64,
}

/// One of them. The stretch is in units of the demand at top speed.
#[derive(Clone, Copy)]
struct Point {
    ln_load: f64,
    mean: f64,
    stretch: f64,
    /// The weight of no job, over all weights.
    empty: Extended,
}

impl<'a> Family<'a> {
    pub fn new(service: &'a Service, most: u64) -> Self {
        let speeds = if let Service::Speeds(speeds) = service {
            speeds.iter().map(Extended::from).collect()
        } else {
            Vec::new()
        };
        Self { service, speeds, top_speed: Extended::from(&service.capacity()), most }
    }

    /// The terms that one distribution takes.
    pub fn terms(service: &Service) -> f64 {
        let settled = service.settles_at().unwrap_or(0) as f64;
        60.0 + if let Service::Servers(_) = service { settled.min(20.0 * settled.sqrt()) } else { settled }
    }

    fn speed(&self, jobs: u64) -> Extended {
        let listed = self.speeds.get(jobs as usize - 1).or(self.speeds.last());
        listed.copied().unwrap_or_else(|| series::speed(self.service, jobs))
    }

    /// The distributions with nearly no jobs, and with nearly all.
    fn ends(&self) -> [Point; 2] {
        let speeds = self.speeds.iter().copied().chain([self.speed(1), self.top_speed]).map(Extended::ln);
        let (least, most) = speeds.fold((f64::MAX, f64::MIN), |(a, b), x| (a.min(x), b.max(x)));
        [self.point(least - 40.0), self.point(most + 40.0)]
    }

    fn point(&self, ln_load: f64) -> Point {
        let load = Extended::exp(ln_load);
        let settled = self.service.settles_at().unwrap_or(1).min(self.most);
        // Below many servers the weights are Poisson's, and only those near the peak count.
        let (first, last) = if self.speeds.is_empty() {
            let peak = load.to_f64().min(settled as f64);
            let reach = 9.0 * peak.sqrt() + 20.0;
            ((peak - reach) as u64, settled.min((peak + reach) as u64))
        } else {
            (0, settled)
        };
        let [mut total, mut jobs, mut stretch] = [Extended::ZERO; 3];
        let mut weight = Extended::ONE;
        for n in first..last {
            let slowness = Extended::ONE / self.speed(n + 1);
            total = total + weight;
            jobs = jobs + weight * Extended::count(n);
            stretch = stretch + weight * Extended::count(n + 1) * slowness;
            weight = weight * load * slowness;
        }
        if last == settled {
            let slowness = Extended::ONE / self.speed(settled + 1);
            let (sum, moment) = geometric(load * slowness, self.most - settled + 1);
            let tail = weight * sum;
            let in_tail = weight * (moment + sum * Extended::count(settled));
            total = total + tail;
            jobs = jobs + in_tail;
            stretch = stretch + (in_tail + tail) * slowness;
        }
        let mean = (jobs / total).to_f64();
        let stretch = (stretch * self.top_speed / total).to_f64();
        Point {
            ln_load,
            mean,
            stretch,
            empty: if first == 0 { Extended::ONE / total } else { Extended::ZERO },
        }
    }

    /// The probabilities of 0, 1, … jobs until the speed settles, in the distribution with this `mean`.
    pub fn head(&self, mean: f64, context: Context<'_>) -> Result<Vec<f64>> {
        let [mut low, mut high] = self.ends();
        for _ in 0..70 {
            context.check()?;
            let middle = self.point(low.ln_load.midpoint(high.ln_load));
            *if middle.mean < mean { &mut low } else { &mut high } = middle;
        }
        let load = Extended::exp(low.ln_load);
        let mut probability = low.empty;
        let next = |jobs: u64| {
            let here = probability.to_f64();
            probability = probability * load / self.speed(jobs + 1);
            here
        };
        Ok((0..=self.service.settles_at().unwrap_or(0).min(self.most)).map(next).collect())
    }

    pub fn curve(&self, context: Context<'_>) -> Result<Curve> {
        let [first, last] = self.ends();
        let mut done = vec![first];
        let mut ahead = vec![last];
        while let (Some(&left), Some(&right)) = (done.last(), ahead.last()) {
            context.check()?;
            let span = right.mean - left.mean;
            let ln_load = left.ln_load.midpoint(right.ln_load);
            let is_short =
                span < 10.0 * TOLERANCE * (1.0 + left.mean) || right.ln_load - left.ln_load < 1e-11;
            let middle = (!is_short).then(|| self.point(ln_load)).filter(|middle| {
                let share = (middle.mean - left.mean) / span;
                let error = left.stretch + share * (right.stretch - left.stretch) - middle.stretch;
                // Near an end of the piece, a small error proves nothing.
                !(0.1..0.9).contains(&share) || error.abs() > TOLERANCE * middle.stretch
            });
            match middle {
                Some(middle) => ahead.push(middle),
                None => done.extend(ahead.pop()),
            }
        }
        Ok(Curve(done.iter().map(|point| (point.mean, point.stretch)).collect()))
    }
}

/// Σ ρⁱ and Σ i ρⁱ over i below `count`, by doubling: the closed forms cancel near ρ = 1.
fn geometric(ratio: Extended, count: u64) -> (Extended, Extended) {
    let mut sum = Extended::ZERO;
    let mut moment = Extended::ZERO;
    let mut power = Extended::ONE;
    let mut length = 0;
    for bit in (0..=count.ilog2()).rev() {
        moment = moment + power * (moment + sum * Extended::count(length));
        sum = sum + sum * power;
        power = power * power;
        length *= 2;
        if count >> bit & 1 == 1 {
            sum = sum + power;
            moment = moment + power * Extended::count(length);
            power = power * ratio;
            length += 1;
        }
    }
    (sum, moment)
}

/// The stretch by the mean queue found, in straight pieces.
pub(super) struct Curve(Vec<(f64, f64)>);

impl Curve {
    pub fn at(&self, found: f64) -> f64 {
        let after = self.0.partition_point(|point| point.0 < found).clamp(1, self.0.len() - 1);
        let (x0, y0) = self.0[after - 1];
        let (x1, y1) = self.0[after];
        let share = if x1 > x0 { ((found - x0) / (x1 - x0)).clamp(0.0, 1.0) } else { 0.0 };
        (1.0 - share) * y0 + share * y1
    }
}
