//! What a search for the cheapest choice starts from: the prices, the range of each item, and the bounds.

use super::bounds::Bounds;
use super::items::{Item, Unit, apply};
use super::region::{Pruner, Region};
use super::search::Search;
use super::trials::{Monotonicity, Trials};
use crate::model::{LARGEST_COUNT, Network};
use crate::number::{Ratio, to_f64};
use crate::study::plan::Targets;
use crate::study::whatif::search::{Judge, first_that, has_product_form};
use crate::study::whatif::words::name;
use crate::{Error, Model, Result, Station};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// Once jobs wait for less than this part of their demand, more servers change nothing.
const NO_WAIT: f64 = 1e-13;
/// The search prices a free item at this part of the least difference between two costs. So among the cheapest
/// choices, that with the fewest free items wins.
const FREE: f64 = 1e-6;
/// Half of the simulator's limit on the queues of all stations together.
const MOST_SIMULATED_REPLICAS: u64 = 5000;

impl<'a> Search<'a> {
    /// `network` is that of the model without its arrivals.
    pub fn new(
        model: &'a Model,
        network: &Network,
        items: &'a [Item],
        targets: &Targets,
        judge: &'a Judge<'a>,
    ) -> Result<Self> {
        // If the smallest choice has product form, so have all.
        let smallest = apply(model, items, &vec![1; items.len()]);
        let has_bounds =
            has_product_form(&smallest) && items.iter().all(|item| item.layout.unit != Unit::Place);
        let bounds = has_bounds.then(|| Bounds::new(model, network, items, targets));
        let is_one_closed_class = model.classes.iter().filter(|class| class.is_active()).count() == 1
            && model.classes.iter().any(|class| class.population > Some(0));
        let is_simulated = !has_bounds || judge.simulates(&smallest);
        let monotonicity = if is_simulated {
            Monotonicity::Assumed
        } else if is_one_closed_class && model.stations.iter().all(|station| station.speeds.is_none()) {
            Monotonicity::Proved
        } else {
            Monotonicity::Unknown
        };
        let utilization = targets.utilization.unwrap_or(1.0);
        let mut whole = Region { least: Vec::new(), most: Vec::new() };
        for (q, item) in items.iter().enumerate() {
            // Nothing is gained by shrinking a pool that costs nothing.
            let is_free_pool = item.layout.unit == Unit::Place && item.price.is_zero() && !item.may_throttle;
            let least = if is_free_pool { item.present } else { fewest_stable(model, item) };
            let at_utilization = least.max((item.busy() / utilization) as u64);
            if at_utilization >= LARGEST_COUNT {
                let name = name(model, item.resource);
                return Err(Error::refused(format!(
                    "the load on {name} needs more than the limit of 1,000,000,000"
                )));
            }
            whole.least.push(least);
            whole.most.push(match (item.layout.unit, &bounds) {
                (Unit::Fixed, _) => 1,
                _ if item.may_throttle && is_simulated => item.ample().max(least),
                (Unit::Replica, _) if is_simulated => MOST_SIMULATED_REPLICAS.max(least),
                (_, Some(bounds)) if !is_simulated => {
                    let is_ample = |count| bounds.queues[q].most_wait(count) < NO_WAIT;
                    first_that(at_utilization + 1, LARGEST_COUNT, is_ample).unwrap_or(LARGEST_COUNT)
                }
                _ => LARGEST_COUNT,
            });
        }
        let (prices, price_step) = prices(items);
        Ok(Self {
            pruner: Pruner { prices, bounds },
            trials: Trials::new(model, items, judge, monotonicity),
            whole,
            price_step,
            utilization,
            best: None,
        })
    }
}

/// The least count that can take the open load. Where requests can be lost, any count may.
fn fewest_stable(model: &Model, item: &Item) -> u64 {
    if item.layout.unit == Unit::Fixed || model.stations.iter().any(Station::sheds_load) {
        return 1;
    }
    (&item.open_load / &item.capacity).to_integer().to_u64().unwrap_or(u64::MAX).saturating_add(1)
}

/// By item, and the least difference between two costs.
fn prices(items: &[Item]) -> (Vec<f64>, f64) {
    let divisor = items.iter().fold(Ratio::zero(), |divisor, Item { price, .. }| {
        Ratio::new(divisor.numer().gcd(price.numer()), divisor.denom().lcm(price.denom()))
    });
    let step = if divisor.is_zero() { 1.0 } else { to_f64(&divisor) };
    let is_free = |item: &Item| item.price.is_zero() && item.layout.unit != Unit::Fixed;
    let prices = items.iter().map(|item| to_f64(&item.price).max(FREE * step)).collect();
    (prices, if items.iter().any(is_free) { FREE * step } else { step })
}
