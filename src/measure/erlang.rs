//! The exact distribution of the waits, where a model's only queue is an M/M/c queue.
//!
//! A request that comes to it waits with the chance C of Erlang's C formula, and then for an exponential time
//! whose rate is the spare capacity cμ − λ.

use super::{Percentiles, Solution};
use crate::model::{Network, Service, reachable};
use crate::number::{Ratio, to_f64, whole};
use crate::simulation::SHARES;
use crate::{Model, ResponseDistribution, Scheduling};
use num_traits::{One, Zero};

/// Erlang's recurrence takes a step for each.
const MOST_SERVERS: u64 = 10_000_000;

/// By class.
pub(crate) struct ExactWaits(Vec<ResponseDistribution>);

impl ExactWaits {
    /// For a model with product form. There are none unless at most one station can queue, it serves open classes
    /// in their order of arrival, and no request comes to it twice.
    pub fn new(model: &Model, network: &Network) -> Option<Self> {
        let mut chances = vec![0.0; model.classes.len()];
        let mut decay = 1.0;
        let mut queues = (0..model.stations.len()).filter(|&k| network.can_queue(model, k));
        if let Some(k) = queues.next() {
            let (station, node) = (&model.stations[k], &network.nodes[k]);
            let Service::Servers(servers @ ..=MOST_SERVERS) = node.service else { return None };
            if queues.next().is_some() || station.scheduling.unwrap_or_default() == Scheduling::Ps {
                return None;
            }
            let load = network.open_load(node);
            let chance = erlang_c(servers, &load);
            for r in network.visitors(model, &[k]) {
                let time = station.service_time(r).ratio();
                let visits = node.total_demand(r) / time;
                if model.classes[r].population.is_some()
                    || visits > Ratio::one()
                    || can_return(model, network, r, k)
                {
                    return None;
                }
                chances[r] = to_f64(&visits) * chance;
                decay = to_f64(&((whole(servers) - &load) / time));
            }
        }
        let distribution = |(class, chance): (&crate::Class, f64)| {
            if class.is_active() {
                ResponseDistribution::exponential(chance, decay)
            } else {
                ResponseDistribution::default()
            }
        };
        decay.is_normal().then(|| Self(model.classes.iter().zip(chances).map(distribution).collect()))
    }

    pub fn add_to(&self, solution: &mut Solution) {
        let by_class = |share| self.0.iter().map(|waits| Some(waits.percentile(share)?.value)).collect();
        let [p50, p90, p95, p99] = SHARES.map(by_class);
        solution.wait_percentiles = Some(Percentiles { p50, p90, p95, p99 });
        solution.wait_distribution = Some(self.0.clone());
        solution.mark_floating(&["wait_percentiles", "wait_distribution"]);
        solution.notes.push("The waits are not simulated: they follow Erlang's C formula.".into());
    }
}

/// Whether a request of class `r`, which makes at most one visit to station `k` on average, may make two.
fn can_return(model: &Model, network: &Network, r: usize, k: usize) -> bool {
    let Some(routing) = model.routing_of(r) else { return model.stations[k].copies > Some(1) };
    // The search starts at place 0, which here has the station's ways on.
    let is_linked =
        |from: usize, to: usize| !routing[if from == 0 { k + 1 } else { from }][to].ratio().is_zero();
    network.forks.around[k].is_some() || reachable(routing.len(), is_linked)[k + 1]
}

/// The chance that all `servers` are busy, when `load` of them are on average.
fn erlang_c(servers: u64, load: &Ratio) -> f64 {
    let idle = to_f64(&((whole(servers) - load) / whole(servers)));
    let load = to_f64(load);
    let erlang_b = (1..=servers).fold(1.0, |blocked, n| load * blocked / (n as f64 + load * blocked));
    erlang_b / (idle + (1.0 - idle) * erlang_b)
}
