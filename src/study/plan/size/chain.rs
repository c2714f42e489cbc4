//! One station alone, as a chain of births and deaths.
//!
//! With n jobs present, work arrives at the rate λ(n) and c servers do it at the rate min(n, c), so
//!
//! ```text
//! p(n + 1) = p(n) · λ(n) / min(n + 1, c).
//! ```
//!
//! An arrival that finds n jobs waits for max(0, n + 1 − c) / c times its own demand. The mean of that is the
//! *wait*. For example, one server under a constant load of 1/2 holds one job on average, so the wait is 1.

/// Terms this much smaller than their sum are dropped.
const NEGLIGIBLE: f64 = 1e-18;
/// Beyond this many waiting jobs, the load is taken to stay the same.
const LONGEST_QUEUE: u64 = 3000;

#[derive(Clone, Copy)]
pub(super) struct Chain {
    /// An arrival's mean waiting time over its demand.
    pub wait: f64,
    /// The mean share of the servers that is busy.
    pub utilization: f64,
}

/// Whether the result is to be a lower or an upper bound. The far end of the chain is summed as a geometric series:
/// with the least load for a lower bound, and with the load reached so far for an upper one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Below,
    Above,
}

impl Chain {
    /// Erlang's formula, for a constant load.
    pub fn erlang(servers: u64, load: f64) -> Self {
        Self::new(servers, 0, |_| load, load, Side::Below)
    }

    /// There are never fewer than `fewest` jobs. `load` falls with the jobs, toward `least_load`.
    pub fn new(servers: u64, fewest: u64, load: impl Fn(u64) -> f64, least_load: f64, side: Side) -> Self {
        let capacity = servers as f64;
        let start = servers.max(fewest);
        // The weights are p(n) / p(start). First come the states below `start`, in which no arrival waits.
        let mut total = 0.0;
        let mut idle = 0.0;
        let mut weight = 1.0;
        for jobs in (fewest..start).rev() {
            weight *= (jobs + 1) as f64 / load(jobs);
            total += weight;
            idle += weight * (capacity - jobs as f64);
            if total > 1.0 / NEGLIGIBLE {
                // No job waits, to rounding. The load is at least that of a full station.
                return Self { wait: 0.0, utilization: load(start) / capacity };
            }
            if weight < NEGLIGIBLE {
                break;
            }
        }
        let mut waiting = 0.0;
        let mut weight = 1.0;
        for jobs in start.. {
            let ahead = (jobs + 1 - servers) as f64;
            let now = load(jobs);
            if now <= least_load || weight < NEGLIGIBLE * total || jobs - start == LONGEST_QUEUE {
                let ratio = if side == Side::Above { now } else { least_load } / capacity;
                if ratio >= 1.0 {
                    return Self { wait: f64::INFINITY, utilization: 1.0 };
                }
                // Σ ratioⁱ = 1 / (1 − ratio), and the mean of i under those weights is ratio / (1 − ratio).
                total += weight / (1.0 - ratio);
                waiting += weight / (1.0 - ratio) * (ahead + ratio / (1.0 - ratio));
                break;
            }
            total += weight;
            waiting += weight * ahead;
            weight *= now / capacity;
            if total > 1e100 {
                for sum in [&mut total, &mut idle, &mut waiting, &mut weight] {
                    *sum *= 1e-100;
                }
            }
        }
        Self { wait: waiting / total / capacity, utilization: 1.0 - idle / total / capacity }
    }
}

#[cfg(test)]
mod tests {
    use super::Chain;

    #[test]
    fn a_constant_load_gives_erlangs_formula() {
        let chain = Chain::erlang(2, 1.0);
        assert!((chain.wait - 1.0 / 3.0).abs() < 1e-15 && (chain.utilization - 0.5).abs() < 1e-15);
    }
}
