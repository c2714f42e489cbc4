//! What a simulation would take, found without solving anything. It is rough: the length of a run depends
//! on the noise that it meets.

use super::plan::Plan;
use super::schedule::{bytes_per_replication, steps_per_time};
use super::settings::Settings;
use super::start::Guess;
use crate::problem::Cost;

/// On one core of the reference machine.
const SECONDS_PER_VISIT: f64 = 6e-8;
/// Of an exponential time, for a mean within 100% and a 95th percentile within 200%, with the warm-up.
const SAMPLES: f64 = 5.0;
const REPLICATIONS: f64 = 32.0;

pub(crate) fn forecast(plan: &Plan, settings: &Settings) -> Cost {
    let unhindered = Guess::empty(plan);
    let rates = &unhindered.throughput;
    // The time between two independent samples: of the rarest class, or of the slowest queue.
    let mut spacing = plan.active_classes().map(|r| rates[r].recip()).fold(0.0, f64::max);
    let most_jobs: f64 = plan.classes.iter().map(|class| class.most_jobs() as f64).sum();
    for station in plan.stations.iter().filter(|station| !station.is_delay()) {
        let speed = station.full_speed * station.queues.len() as f64;
        let load =
            station.work.iter().zip(rates).map(|(work, rate)| rate * work.demand()).sum::<f64>() / speed;
        let room = most_jobs.min(station.capacity as f64);
        // The services after which a queue has forgotten its length.
        let memory = (2.0 * load / (1.0 - load).powi(2)).min(room);
        let influence = waiting_share(load, station.full_speed.max(1.0)).powi(2);
        spacing = spacing.max(influence * memory * station.longest_rest() / speed);
    }
    let visits = SAMPLES / settings.precision.powi(2) * spacing * steps_per_time(plan, &unhindered);
    Cost {
        parallel_seconds: SECONDS_PER_VISIT * visits.max(2e5).min(settings.max_visits as f64),
        tasks: REPLICATIONS,
        shared_bytes: (REPLICATIONS * bytes_per_replication(plan, &unhindered))
            .min(settings.max_memory as f64),
        ..Cost::default()
    }
}

/// The part of a visit that is spent waiting, by Sakasegawa's approximation. Only that part varies with the queue.
fn waiting_share(load: f64, servers: f64) -> f64 {
    let waiting = load.powf((2.0 * (servers + 1.0)).sqrt() - 1.0);
    if load < 1.0 { waiting / (waiting + servers * (1.0 - load)) } else { 1.0 }
}
