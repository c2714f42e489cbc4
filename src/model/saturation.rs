//! Whether the open classes bring a station or a pool more than it can take.
//!
//! Only the load that is sure to come counts. Whether the rest fits, only a simulation can tell.

use super::{Model, Network, Node, Service};
use crate::error::quoted;
use crate::number::{Ratio, to_f64, whole};
use crate::units::short_list;
use crate::{Error, Resource, Result, Saturation};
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
            if let Some(rate) = workload.arrival_rate() {
                arrivals.push(Arrivals { class, rate, first_loss: self.first_loss(model, class) });
            }
        }
        let stations = (0..model.stations.len())
            .filter_map(|k| Some((Resource::Station(k), self.load_on_station(k, &arrivals)?)));
        let pools = model
            .pools
            .iter()
            .enumerate()
            .map(|(p, pool)| (Resource::Pool(p), self.places_needed(p, &arrivals) / whole(pool.size)));
        let full = stations.chain(pools).filter(|(_, load)| *load >= Ratio::one());
        let full: Vec<(Resource, f64)> = full.map(|(resource, load)| (resource, to_f64(&load))).collect();
        full.split_first().map_or(Ok(()), |(&first, others)| Err(saturated(model, first, others)))
    }

    /// The first station that requests of class `r` may not be served at, since they are lost there or before.
    fn first_loss(&self, model: &Model, r: usize) -> usize {
        let can_lose = |&k: &usize| model.stations[k].sheds_load() && !self.nodes[k].demands[r].is_zero();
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

/// Each resource comes with its utilization.
fn saturated(model: &Model, (first, utilization): (Resource, f64), others: &[(Resource, f64)]) -> Error {
    let percent = |utilization: f64| (utilization * 1e4).round() / 1e2;
    let (name, what) = match first {
        Resource::Station(k) => (&model.stations[k].name, "what it can serve, so its queue"),
        Resource::Pool(p) => (&model.pools[p].name, "its places, so its line"),
    };
    let mut predicate =
        format!("is saturated: the arrivals need {}% of {what} grows without end", percent(utilization));
    if !others.is_empty() {
        let named = others.iter().map(|&(resource, utilization)| match resource {
            Resource::Station(k) => {
                format!("station {} ({}%)", quoted(&model.stations[k].name), percent(utilization))
            }
            Resource::Pool(p) => format!("pool {} ({}%)", quoted(&model.pools[p].name), percent(utilization)),
        });
        predicate = format!("{predicate}; the same goes for {}", short_list(named));
    }
    let saturation =
        |&(resource, utilization)| Saturation { resource, utilization: Some(utilization), deadlock: false };
    Error {
        also_saturated: others.iter().map(saturation).collect(),
        ..Error::saturated(first, name, Some(utilization), predicate)
    }
}
