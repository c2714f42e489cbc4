//! A node as the moments of its *stretch* t, the factor by which it lengthens every service.
//!
//! The node's factor is f(ρ + u)^copies = Σ β(n) uⁿ / n!, and the β(n) are read as the moments of t. All copies have
//! the same demands, so only the sum of their stretches matters, and that is the t here. Loads and times are in units
//! of the top speed, where one copy has f(u) = P(u) / (1 − u).

use crate::model::{Node, Service};
use crate::number::{Extended, Ratio, to_f64};
use crate::{Error, Result};
use num_traits::{One, Zero};

/// A rule of n nodes looks 2n jobs beyond those that there are.
const SPARE_JOBS: u64 = 64;
/// Of products, for one node's table of ratios.
const MOST_WORK: f64 = 1e9;

pub(super) struct Station {
    /// The first ratios β(n + 1) / β(n).
    head: Vec<f64>,
    /// The ratio that follows them, and what each later one adds: 1 / (1 − ρ), or 0 for a delay.
    first_of_tail: f64,
    pub step: f64,
    /// ln β(0).
    ln_mass: f64,
    /// Whether t has the density e^(−t / step), apart from a correction at 0. That holds for one copy of a queue.
    pub is_exponential: bool,
    /// Of a surrogate. With hardly more jobs than servers, it would not see the waits that the network's jobs can have.
    pub least_jobs: f64,
}

impl Station {
    /// The products that [`new`](Self::new) takes. It refuses a node that the method cannot treat.
    pub fn work(node: &Node, open_load: &Ratio, jobs: u64) -> Result<f64> {
        let terms = node.service.settles_at().unwrap_or(1) as f64;
        let mut work = terms;
        if let Service::Speeds(speeds) = &node.service {
            if speeds.windows(2).any(|pair| pair[1] < pair[0]) {
                return Err(Error::refused("it takes no speeds that fall"));
            }
            work += if open_load.is_zero() { 0.0 } else { terms * terms / 2.0 };
        }
        if node.copies > 1 && terms > 1.0 {
            let (copies, length) = (node.copies as f64, (jobs + SPARE_JOBS) as f64);
            work += copies * (length + terms * (copies * terms / 2.0).min(length));
        }
        if work > MOST_WORK {
            return Err(Error::refused(
                "a station has too many copies of several servers for this many jobs",
            ));
        }
        Ok(work)
    }

    /// The entries of its table.
    pub fn length(node: &Node, jobs: u64) -> u64 {
        match node.service.settles_at().unwrap_or(1) {
            terms if terms == 1 || node.copies == 1 => terms - 1,
            _ => jobs + SPARE_JOBS,
        }
    }

    pub fn new(node: &Node, open_load: &Ratio, jobs: u64) -> Self {
        let copies = node.copies as f64;
        let least_jobs = (2 * node.service.settles_at().unwrap_or(1) - 1).min(jobs) as f64;
        let Some(top_speed) = node.service.final_speed() else {
            return Self {
                head: Vec::new(),
                first_of_tail: copies,
                step: 0.0,
                ln_mass: 0.0,
                least_jobs,
                is_exponential: false,
            };
        };
        let load = open_load / &top_speed;
        let step = 1.0 / to_f64(&(Ratio::one() - &load));
        let is_exponential = node.copies == 1;
        let length = Self::length(node, jobs) as usize;
        if length == 0 {
            return Self {
                head: Vec::new(),
                first_of_tail: copies * step,
                step,
                ln_mass: 0.0,
                is_exponential,
                least_jobs,
            };
        }
        let mut series = power(&numerator(&node.service, to_f64(&load)), node.copies, length + 2);
        let over_spare = Extended::from(step);
        // Each pass divides the series by 1 − ρ − u.
        for _ in 0..node.copies {
            let mut before = Extended::ZERO;
            for coefficient in &mut series {
                before = (before + *coefficient) * over_spare;
                *coefficient = before;
            }
        }
        let ratio = |n: usize| (n + 1) as f64 * (series[n + 1] / series[n]).to_f64();
        let head = (0..length).map(ratio).collect();
        Self { head, first_of_tail: ratio(length), step, ln_mass: series[0].ln(), is_exponential, least_jobs }
    }

    /// From so many jobs on, t is gamma distributed given their number.
    pub fn head(&self) -> u64 {
        self.head.len() as u64
    }

    /// β(n + 1) / β(n): the mean stretch when there are n jobs.
    #[inline]
    pub fn ratio(&self, n: u64) -> f64 {
        match n.checked_sub(self.head()) {
            None => self.head[n as usize],
            Some(beyond) => self.first_of_tail + beyond as f64 * self.step,
        }
    }

    /// ln β(n). It holds only without an open load, but then a model has no G either.
    pub fn ln_moment(&self, n: u64) -> f64 {
        let of_head: Extended =
            self.head.iter().take(n as usize).fold(Extended::ONE, |all, &ratio| all * ratio.into());
        let beyond = n.saturating_sub(self.head());
        let of_tail = if self.step > 0.0 {
            ln_rising(self.first_of_tail / self.step, beyond) + beyond as f64 * self.step.ln()
        } else {
            beyond as f64 * self.first_of_tail.ln()
        };
        self.ln_mass + of_head.ln() + of_tail
    }
}

/// ln of x (x + 1) ⋯ (x + count − 1). By Stirling's series, in a form that keeps its digits when x is far larger.
pub(super) fn ln_rising(x: f64, count: u64) -> f64 {
    const STIRLING_FROM: u64 = 32;
    let first = count.min(STIRLING_FROM);
    let of_first: f64 = (0..first).map(|i| (x + i as f64).ln()).sum();
    let (x, rest) = (x + first as f64, (count - first) as f64);
    let series = |x: f64| (1.0 / 12.0 - (1.0 / 360.0 - 1.0 / (1260.0 * x * x)) / (x * x)) / x;
    of_first + rest * ((x + rest).ln() - 1.0) + (x - 0.5) * (rest / x).ln_1p() + series(x + rest) - series(x)
}

/// The coefficients of P(`load` + u).
fn numerator(service: &Service, load: f64) -> Vec<Extended> {
    let count = service.settles_at().unwrap_or(1);
    if let Service::Speeds(speeds) = service {
        let top_speed = &speeds[speeds.len() - 1];
        let mut weight = Extended::ONE;
        let mut coefficients = vec![weight];
        for speed in &speeds[..speeds.len() - 1] {
            let share = speed / top_speed;
            weight = weight / Extended::from(&share);
            coefficients.push(weight * Extended::from(&(Ratio::one() - share)));
        }
        // Taylor's shift, by repeated synthetic division.
        for done in (0..coefficients.len()).filter(|_| load > 0.0) {
            for n in (done + 1..coefficients.len()).rev() {
                coefficients[n - 1] = coefficients[n - 1] + coefficients[n] * load.into();
            }
        }
        return coefficients;
    }
    // For c servers, P(u) = Σ (1 − n/c) (cu)ⁿ / n!, and its nth derivative is cⁿ⁻¹ Σⱼ (c − n − j) (cρ)ʲ / j!. That sum
    // is the second partial sum of the (cρ)ʲ / j!, up to j = c − n − 1.
    let servers = count as f64;
    let [mut term, mut once, mut twice] = [Extended::ONE, Extended::ZERO, Extended::ZERO];
    let mut coefficients = Vec::new();
    for j in 1..=count {
        once = once + term;
        twice = twice + once;
        coefficients.push(twice);
        term = term * (servers * load / j as f64).into();
    }
    coefficients.reverse();
    let mut scale = Extended::from(1.0 / servers);
    for (coefficient, n) in coefficients.iter_mut().zip(1..) {
        *coefficient = *coefficient * scale;
        scale = scale * (servers / f64::from(n)).into();
    }
    coefficients
}

/// The first coefficients of a polynomial's power, so many in `length`.
fn power(polynomial: &[Extended], exponent: u64, length: usize) -> Vec<Extended> {
    let mut product = vec![Extended::ONE];
    for _ in 0..exponent {
        let mut next = vec![Extended::ZERO; (product.len() + polynomial.len() - 1).min(length)];
        for (shift, &factor) in product.iter().enumerate() {
            for (sum, &coefficient) in next[shift..].iter_mut().zip(polynomial) {
                *sum = *sum + factor * coefficient;
            }
        }
        product = next;
    }
    product.resize(length, Extended::ZERO);
    product
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::ln_factorial;

    #[test]
    fn a_rising_product_agrees_with_factorials() {
        for (x, count) in [(1, 0), (1, 5), (3, 40), (70, 1000)] {
            let right = ln_factorial(x + count - 1) - ln_factorial(x - 1);
            assert!((ln_rising(x as f64, count) - right).abs() <= 1e-14 * right, "{x}, {count}");
        }
    }

    #[test]
    fn two_servers_under_a_load_stretch_as_erlang_says() {
        // At half of the top speed, M/M/2 holds 4/3 jobs, which is the load times the first ratio.
        let node = Node { demands: Vec::new(), copies: 3, service: Service::Servers(2) };
        let station = Station::new(&node, &Ratio::one(), 10);
        assert!((0.5 * station.ratio(0) - 3.0 * 4.0 / 3.0).abs() < 1e-14);
    }
}
