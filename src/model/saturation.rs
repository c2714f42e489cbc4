//! Whether the open classes bring a station or a pool more than it can take.
//!
//! Only the load that is sure to come counts. Whether the rest fits, only a simulation can tell.

use super::{Model, Network, Node, Service, Workload};
use crate::number::{Ratio, to_f64};
use crate::{Error, Resource, Result};
use num_traits::{One, Zero};

/// An open class, and how far all of its requests get.
struct Arrivals<'a> {
    class: usize,
    rate: &'a Ratio,
    /// They are served at the stations before this one.
    first_loss: usize,
}

impl Network {
    pub(super) fn check_saturation(&self, model: &Model) -> Result<()> {
        let mut arrivals = Vec::new();
        for (class, workload) in self.classes.iter().enumerate() {
            if let Workload::Open { arrival_rate } = workload {
                arrivals.push(Arrivals {
                    class,
                    rate: arrival_rate,
                    first_loss: self.first_loss(model, class),
                });
            }
        }
        for (k, station) in model.stations.iter().enumerate() {
            if let Some(load) = self.load_on_station(k, &arrivals) {
                check(Resource::Station(k), &station.name, &load, "what it can serve, so its queue")?;
            }
        }
        for (p, pool) in model.pools.iter().enumerate() {
            let load = self.places_needed(p, &arrivals) / Ratio::from_integer(pool.size.into());
            check(Resource::Pool(p), &pool.name, &load, "its places, so its line")?;
        }
        Ok(())
    }

    /// The first station that requests of class `r` may not be served at, since they are lost there or before.
    fn first_loss(&self, model: &Model, r: usize) -> usize {
        let can_lose = |&k: &usize| {
            let station = &model.stations[k];
            (station.capacity.is_some() || station.timeout.is_some()) && !self.nodes[k].demands[r].is_zero()
        };
        let is_in_order = || model.forks.is_empty() && model.stations.iter().all(|at| at.demands.is_some());
        match (0..self.nodes.len()).find(can_lose) {
            None => self.nodes.len(),
            Some(k) if is_in_order() => k,
            Some(_) => 0,
        }
    }

    /// None for a delay.
    fn load_on_station(&self, k: usize, arrivals: &[Arrivals<'_>]) -> Option<Ratio> {
        let Node { demands, service, .. } = &self.nodes[k];
        let final_speed = service.final_speed()?;
        // A pool can keep the queue at the length at which the station is fastest.
        let speed = if self.pools.around[k].is_empty() { final_speed } else { service.capacity() };
        let served = arrivals.iter().filter(|open| k < open.first_loss);
        Some(served.map(|open| open.rate * &demands[open.class]).sum::<Ratio>() / speed)
    }

    /// The mean places of pool `p` that would be held if no request ever waited, by Little's law.
    fn places_needed(&self, p: usize, arrivals: &[Arrivals<'_>]) -> Ratio {
        let mut is_inside = vec![false; self.nodes.len()];
        self.pools.stations[p].iter().for_each(|&k| is_inside[k] = true);
        let needed = |open: &Arrivals<'_>| {
            let time_at = |k: usize| {
                let is_sure = is_inside[k] && k < open.first_loss;
                if is_sure { least_time(&self.nodes[k], open.class) } else { Ratio::zero() }
            };
            open.rate * self.forks.longest_path(time_at)
        };
        arrivals.iter().map(needed).sum()
    }
}

fn least_time(node: &Node, r: usize) -> Ratio {
    let work = node.total_demand(r);
    if matches!(node.service, Service::Speeds(_)) { work / node.service.capacity() } else { work }
}

fn check(resource: Resource, name: &str, load: &Ratio, what: &str) -> Result<()> {
    if *load < Ratio::one() {
        return Ok(());
    }
    let utilization = to_f64(load);
    let percent = (utilization * 1e4).round() / 1e2;
    let predicate = format!("is saturated: the arrivals need {percent}% of {what} grows without end");
    Err(Error::saturated(resource, name, Some(utilization), predicate))
}
