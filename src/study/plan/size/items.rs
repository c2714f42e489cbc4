//! What sizing can buy: servers or replicas of a station, and places in a pool.

use crate::model::{Network, Node, Workload};
use crate::number::{Ratio, to_f64, whole};
use crate::study::whatif::words::{name, servers};
use crate::units::counted;
use crate::{Model, Number, Resource, Servers};
use num_traits::{One, Zero};

/// In place of a count: so many that no job ever waits for one.
pub(super) const UNLIMITED: u64 = u64::MAX;
/// `speeds` cannot be made infinite, so this many replicas stand in for that.
const AMPLE_REPLICAS: u64 = 1000;

/// A station that can queue, or a pool with a cost. A *choice* gives each item a count.
pub(super) struct Item {
    pub resource: Resource,
    pub layout: Layout,
    /// Of one more.
    pub price: Ratio,
    pub present: u64,
    /// The work that one of them does at full speed in a unit of time.
    pub capacity: Ratio,
    /// The work that the open classes bring it in a unit of time.
    pub open_load: Ratio,
    /// The same for all classes, if no job ever waited.
    pub offered_load: f64,
    /// Whether fewer can do better, by keeping jobs away from a station whose speed falls.
    pub may_throttle: bool,
}

/// What the count of an item counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    /// At each copy.
    Server,
    Replica,
    Place,
    /// A station with `speeds` and no replicas stays as it is. Its count is 1.
    Fixed,
}

/// Equal, separate queues, each with its servers. The count of the item replaces one of the two.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub unit: Unit,
    pub queues: u64,
    pub servers: u64,
}

impl Layout {
    pub fn queues_at(self, count: u64) -> f64 {
        (if self.unit == Unit::Replica { count } else { self.queues }) as f64
    }

    pub fn servers_at(self, count: u64) -> u64 {
        if matches!(self.unit, Unit::Server | Unit::Place) { count } else { self.servers }
    }
}

/// The stations in their order, and then the pools. `network` is that of the model without its arrivals.
pub(super) fn items(model: &Model, network: &Network) -> Vec<Item> {
    let mut items: Vec<Item> = model.queues().map(|k| Item::of_station(model, network, k)).collect();
    for (p, pool) in model.pools.iter().enumerate() {
        let Some(cost) = &pool.cost else { continue };
        let inside = &network.pools.stations[p];
        items.push(Item {
            resource: Resource::Pool(p),
            layout: Layout { unit: Unit::Place, queues: 1, servers: pool.size },
            price: cost.ratio().clone(),
            present: pool.size,
            capacity: Ratio::one(),
            // Forks and speeds can make it less than the sum over the stations.
            open_load: Ratio::zero(),
            offered_load: inside.iter().map(|&k| offered_load(model, network, &network.nodes[k])).sum(),
            may_throttle: model.has_falling_speeds(),
        });
    }
    items
}

/// The model with this choice.
pub(super) fn apply(model: &Model, items: &[Item], counts: &[u64]) -> Model {
    let mut model = model.clone();
    for (item, &count) in items.iter().zip(counts).filter(|(item, count)| item.present != **count) {
        item.set(&mut model, count);
    }
    model
}

pub(super) fn cost(items: &[Item], counts: &[u64]) -> f64 {
    to_f64(&items.iter().zip(counts).map(|(item, &count)| &item.price * whole(count)).sum())
}

impl Item {
    fn of_station(model: &Model, network: &Network, k: usize) -> Self {
        let (station, node) = (&model.stations[k], &network.nodes[k]);
        let servers = station.server_count();
        let (unit, present, servers_bought, capacity) = match (station.replicas, &station.speeds) {
            (Some(replicas), _) => (Unit::Replica, replicas, servers, node.service.capacity()),
            (None, None) => (Unit::Server, servers, node.copies, whole(node.copies)),
            (None, Some(_)) => (Unit::Fixed, 1, 0, node.service.capacity() * whole(node.copies)),
        };
        let rates = model.classes.iter().map(|class| class.arrival_rate.as_ref().map(Number::ratio));
        Self {
            resource: Resource::Station(k),
            layout: Layout { unit, queues: node.copies, servers },
            price: station.cost.as_ref().map_or_else(Ratio::one, |cost| cost.ratio().clone())
                * whole(servers_bought),
            present,
            capacity,
            open_load: rates.enumerate().filter_map(|(r, rate)| Some(rate? * node.total_demand(r))).sum(),
            offered_load: offered_load(model, network, node),
            may_throttle: unit == Unit::Server && model.has_falling_speeds(),
        }
    }

    /// The count that the offered load would keep busy.
    pub fn busy(&self) -> f64 {
        self.offered_load / to_f64(&self.capacity)
    }

    /// A count at which next to no job waits.
    pub fn ample(&self) -> u64 {
        (4.0 * self.busy() + 16.0) as u64
    }

    fn set(&self, model: &mut Model, count: u64) {
        let station = match self.resource {
            Resource::Pool(p) => return model.pools[p].size = count.min(crate::model::LARGEST_COUNT),
            Resource::Station(k) => &mut model.stations[k],
        };
        match (self.layout.unit, count) {
            (Unit::Fixed, _) => {}
            (_, UNLIMITED) if station.speeds.is_some() => {
                station.replicas = Some(AMPLE_REPLICAS.max(self.present));
            }
            (unit, UNLIMITED) => {
                station.servers = Some(Servers::Infinite);
                (station.timeout, station.timeout_variability) = (None, None);
                if unit == Unit::Replica {
                    (station.replicas, station.capacity) = (Some(1), None);
                }
            }
            (Unit::Replica, _) => station.replicas = Some(count),
            _ => station.servers = Some(Servers::Count(count)),
        }
    }

    /// "9 replicas of app".
    pub fn in_words(&self, model: &Model, count: u64) -> String {
        let name = name(model, self.resource);
        match self.layout.unit {
            Unit::Replica => format!("{} of {name}", counted(count, "replica")),
            Unit::Place => format!("{} in {name}", counted(count, "place")),
            Unit::Server | Unit::Fixed => servers(count, &name),
        }
    }
}

/// Σ X·D over the classes. Without waits, N users who think for Z have the throughput X = N / (Z + Σ D).
fn offered_load(model: &Model, network: &Network, node: &Node) -> f64 {
    let load = |(r, workload): (usize, &Workload)| {
        let throughput = match workload {
            Workload::Closed { population: 0, .. } => 0.0,
            Workload::Closed { population, think_time } => {
                let demand: Ratio = network.nodes.iter().map(|node| node.total_demand(r)).sum();
                *population as f64 / to_f64(&(think_time + demand))
            }
            Workload::Open { .. } => model.classes[r].arrival_rate.as_ref().map_or(0.0, Number::to_f64),
        };
        throughput * to_f64(&node.total_demand(r))
    };
    network.classes.iter().enumerate().map(load).sum()
}
