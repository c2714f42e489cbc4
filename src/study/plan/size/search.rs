//! The search for the cheapest servers: a good choice first, then branch and bound over all cheaper ones.

use super::bounds::SLACK;
use super::chain::{Chain, Side};
use super::region::{Region, Sieve};
use super::trials::Trials;
use crate::study::whatif::{Quantity, Verdict};
use crate::{Result, Solution};

pub(super) struct Search<'a> {
    pub sieve: Sieve,
    pub trials: Trials<'a>,
    /// All choices that differ in any figure.
    pub whole: Region,
    /// Any two costs differ by a multiple of this.
    pub price_step: f64,
    /// Whether no server can lengthen a response time, as with one closed class alone.
    pub is_monotone: bool,
    /// The cheapest choice that is known to meet the targets.
    pub best: Option<Vec<u64>>,
    /// The least cost of a choice whose verdict is open.
    pub cheapest_doubt: f64,
}

impl Search<'_> {
    /// Whether every cheaper choice was dealt with in time.
    pub fn run(&mut self) -> Result<bool> {
        let Some(possible) = self.sieve.narrow(self.whole.clone(), f64::INFINITY) else { return Ok(true) };
        self.whole = possible;
        self.grow()?;
        self.exchange()?;
        let is_complete = self.branch_and_bound()?;
        // Servers that cost nothing are not to be piled up either.
        if let Some(best) = self.best.clone() {
            self.best = Some(self.trim(best, None)?);
        }
        Ok(is_complete)
    }

    /// The most that a cheaper choice can cost.
    pub fn budget(&self) -> f64 {
        let below = |cost: f64| cost * (1.0 + SLACK / 100.0) - self.price_step.max(SLACK * cost);
        self.best.as_ref().map_or(f64::INFINITY, |best| below(self.sieve.cost(best)))
    }

    /// From the fewest servers that may do, adds those that help most for their price.
    fn grow(&mut self) -> Result<()> {
        let mut servers = self.whole.least.clone();
        let mut stride = 1;
        for round in 1.. {
            let solution = self.trials.solve(&servers)?;
            if self.trials.trial(&servers)?.meets {
                self.best = Some(self.trim(servers, None)?);
                break;
            }
            let has_time = self.trials.has_time()?;
            if round % (2 * servers.len().max(1)) == 0 || !has_time {
                stride = (2 * stride).min(1 << 30);
            }
            let mut wanted = self.overloaded(&servers, &solution);
            if wanted.is_empty() {
                wanted = self.by_promise(&servers, stride, &solution);
                wanted.truncate(if has_time { 1 } else { servers.len() });
            }
            if wanted.is_empty() {
                break;
            }
            for q in wanted {
                servers[q] = (servers[q] + stride).min(self.whole.most[q]);
            }
        }
        Ok(())
    }

    /// The queues that are too busy, and can grow.
    fn overloaded(&self, servers: &[u64], solution: &Solution) -> Vec<usize> {
        let is_too_busy = |&q: &usize| {
            busy(solution, self.sieve.bounds.queues[q].station) > self.sieve.bounds.utilization + SLACK
        };
        self.growable(servers).filter(is_too_busy).collect()
    }

    fn growable(&self, servers: &[u64]) -> impl Iterator<Item = usize> {
        (0..servers.len()).filter(|&q| servers[q] < self.whole.most[q])
    }

    /// The queues that can grow. First comes the one where that seems to save the slow classes most for its price.
    fn by_promise(&self, servers: &[u64], stride: u64, solution: &Solution) -> Vec<usize> {
        let times = self.trials.ceilings.iter().filter(|own| own.measure.quantity == Quantity::ResponseTime);
        let missed: Vec<_> =
            times.filter(|own| own.verdict(self.trials.model, solution) != Verdict::Meets).collect();
        let promise = |q: usize| {
            let queue = &self.sieve.bounds.queues[q];
            let mut waiting = 0.0;
            for (r, limit) in missed.iter().filter_map(|own| Some((own.measure.class?, own.target))) {
                let time = solution.residence_time[queue.station][r].unwrap_or(0.0);
                waiting += (time - queue.copies * queue.demands[r]).max(0.0) / limit;
            }
            let load = busy(solution, queue.station).min(0.999) * servers[q] as f64;
            let erlang = |servers| Chain::new(servers, 0, |_| load, load, Side::Below).wait;
            let saved = 1.0 - erlang(servers[q] + stride) / erlang(servers[q]).max(f64::MIN_POSITIVE);
            waiting * saved / self.sieve.prices[q].max(1e-300)
        };
        let mut ranked: Vec<(usize, f64)> = self.growable(servers).map(|q| (q, promise(q))).collect();
        ranked.sort_by(|(_, own), (_, other)| other.total_cmp(own));
        ranked.into_iter().map(|(q, _)| q).collect()
    }

    /// Takes away servers for as long as the targets are met, the dearest first, and none at the `kept` queue.
    fn trim(&mut self, mut servers: Vec<u64>, kept: Option<usize>) -> Result<Vec<u64>> {
        let mut order: Vec<usize> = (0..servers.len()).filter(|&q| Some(q) != kept).collect();
        order.sort_by(|&a, &b| self.sieve.prices[b].total_cmp(&self.sieve.prices[a]));
        for q in order {
            let mut stride = 1;
            while stride > 0 && servers[q] > self.whole.least[q] && self.trials.has_time()? {
                let mut fewer = servers.clone();
                fewer[q] = servers[q].saturating_sub(stride).max(self.whole.least[q]);
                let may_do = self.sieve.narrow(Region::of_one(&fewer), f64::INFINITY).is_some();
                if may_do && self.trials.trial(&fewer)?.meets {
                    servers = fewer;
                    stride *= 2;
                } else {
                    stride /= 2;
                }
            }
        }
        Ok(servers)
    }

    /// Adds a server at one queue and trims the others, for as long as that is cheaper.
    fn exchange(&mut self) -> Result<()> {
        let mut fruitless = 0;
        for q in (0..self.whole.least.len()).cycle() {
            let Some(mut more) = self.best.clone().filter(|best| fruitless < best.len()) else { break };
            fruitless += 1;
            more[q] += 1;
            if more[q] > self.whole.most[q] {
                continue;
            }
            let trimmed = self.trim(more, Some(q))?;
            // Only a choice that lost a server can be cheaper, and that one was solved.
            if self.sieve.cost(&trimmed) <= self.budget() {
                self.best = Some(trimmed);
                fruitless = 0;
            }
        }
        Ok(())
    }

    fn branch_and_bound(&mut self) -> Result<bool> {
        let mut open = vec![self.whole.clone()];
        while let Some(region) = open.pop() {
            let has_time = self.trials.has_time()?;
            let Some(region) = self.sieve.narrow(region, self.budget()) else { continue };
            if !has_time {
                return Ok(false);
            }
            if region.least == region.most {
                self.consider(region.least)?;
            } else if !(self.is_monotone && self.trials.trial(&region.most)?.is_too_slow) {
                open.extend(self.split(region));
            }
        }
        Ok(true)
    }

    fn consider(&mut self, servers: Vec<u64>) -> Result<()> {
        let trial = self.trials.trial(&servers)?;
        if trial.meets {
            self.best = Some(servers);
        } else if !trial.is_sure {
            self.cheapest_doubt = self.cheapest_doubt.min(self.sieve.cost(&servers));
        }
        Ok(())
    }

    /// Cuts where the wait can be longest, since that loosens all other bounds. The likelier part comes last.
    fn split(&self, region: Region) -> [Region; 2] {
        let outlooks = self.sieve.bounds.outlooks(&region.least);
        let wide = (0..outlooks.len()).filter(|&q| region.least[q] < region.most[q]);
        let longest = wide.max_by(|&a, &b| outlooks[a].most_wait.total_cmp(&outlooks[b].most_wait));
        let q = longest.expect("the region has several choices");
        let cut = region.least[q] + (region.most[q] - region.least[q]) / 4;
        let mut lower = region.clone();
        let mut upper = region;
        lower.most[q] = cut;
        upper.least[q] = cut + 1;
        if self.best.as_ref().is_some_and(|best| best[q] <= cut) { [upper, lower] } else { [lower, upper] }
    }
}

fn busy(solution: &Solution, station: usize) -> f64 {
    solution.utilization[station].iter().sum()
}
