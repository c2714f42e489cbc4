//! Allowances for what is too rare to count on having seen.
//!
//! A run that met no loss has no spread between its replications, and yet the loss is not 0. An event that was
//! never seen can well have a mean of 3 in a run. And congestion comes in *bursts*: a queue that has filled up
//! once stays nearly full for a while, so the events are bursts of losses or waits, and not single ones.

use super::figures::Figures;
use super::plan::Plan;
use super::station::StationPlan;
use super::tally::Tally;
use crate::Scheduling;

pub(super) const BURSTS: f64 = 3.0;
/// For events whose bursts are not sized.
const EVENTS: f64 = 5.0;

/// The tally with a little more waiting at each station and pool, a few more bursts of losses, and a few
/// requests of each class that has next to none. `figures` are those of the tally.
pub(super) fn added_to(tally: &Tally, plan: &Plan, figures: &Figures, is_measured: &[bool]) -> Tally {
    let mut tally = tally.clone();
    for r in plan.active_classes() {
        if plan.can_be_lost(r) {
            let shedding = (0..plan.stations.len()).filter(|&k| plan.stations[k].sheds_load());
            let burst = shedding.map(|k| burst_at(plan, figures, k, r)).fold(1.0, f64::max);
            tally.classes[r].lost += EVENTS.max(BURSTS * burst);
        }
        if !is_measured[r] {
            tally.classes[r].completed += EVENTS;
            for (k, station) in plan.stations.iter().enumerate() {
                tally.stays[plan.cell(k, r)].visits += EVENTS * station.work[r].visits;
            }
        }
    }
    let can_block = plan.stations.iter().any(StationPlan::can_fill);
    let duration = tally.duration;
    let mut add_delay = |row: usize, r: usize, delay: f64| {
        tally.stays[plan.cell(row, r)].delay += delay;
        tally.classes[r].response_time += delay;
        tally.classes[r].wait += delay;
    };
    for (k, station) in plan.stations.iter().enumerate().filter(|(_, at)| can_block || !at.is_delay()) {
        let own = EVENTS * station.longest_rest() / station.servers().sqrt();
        for r in plan.active_classes().filter(|&r| station.work[r].visits > 0.0) {
            add_delay(k, r, own + delay_behind_long_services(plan, figures, duration, k, r));
        }
    }
    for (p, pool) in plan.pools.iter().enumerate() {
        let held: f64 = pool.stations.iter().map(|&k| plan.stations[k].longest_rest()).sum();
        let users = plan.active_classes().filter(|&r| plan.uses_pool(r, p));
        users.for_each(|r| add_delay(plan.row_of_pool(p), r, EVENTS * held / (pool.size as f64).sqrt()));
    }
    tally
}

/// What the requests of class `r` would lose at station `k` to a few of each class's long services, or to as many
/// as are to be expected in this `duration`. One rare job that holds the only server for the time S makes all
/// who come meanwhile wait, for λS²/2 in all, and that can be most of their mean.
fn delay_behind_long_services(plan: &Plan, figures: &Figures, duration: f64, k: usize, r: usize) -> f64 {
    let station = &plan.stations[k];
    if station.is_delay() {
        return 0.0;
    }
    let own = &station.work[r];
    let copies = station.queues.len() as f64;
    // Σ S and Σ S²/2 over those services.
    let (mut time, mut time_squared) = (0.0, 0.0);
    for other in plan.active_classes() {
        let work = &station.work[other];
        if station.scheduling != Scheduling::Preemptive || work.level <= own.level {
            let expected = plan.classes[other].unhindered_rate() * work.visits * duration;
            let services = expected.min(BURSTS * work.time.variability.max(1.0));
            let mean = work.time.mean * station.time_per_work;
            time += services * mean;
            time_squared += services * mean * work.time.mean_rest() * station.time_per_work;
        }
    }
    let servers = station.servers();
    let load: f64 = figures.utilization[k].iter().sum();
    let jobs = figures.queue_length[k].iter().sum::<f64>() / copies;
    let arrival_rate = figures.throughput[r] * own.visits / copies;
    // The share of the arrivals that the other servers cannot take.
    let excess = 1.0 - (servers - 1.0) / (servers * load);
    if station.scheduling != Scheduling::Ps && excess > 0.0 {
        let most_waiting = plan.classes[r].most_jobs().min(station.capacity as u64) as f64;
        let most_waiting =
            station.timeout.map_or(most_waiting, |timeout| most_waiting.min(arrival_rate * timeout.mean));
        return (arrival_rate * excess * time_squared * busy_period(load, jobs)).min(most_waiting * time);
    }
    // No backlog builds up, but the job slows the others down: at worst, it doubles their time there.
    time * figures.queue_length[k][r] / copies / servers
}

/// About how many requests of class `r` wait, or wait long, when one of them does.
pub(super) fn burst_of_waits(plan: &Plan, figures: &Figures, r: usize) -> f64 {
    let at_stations = (0..plan.stations.len()).map(|k| burst_at(plan, figures, k, r));
    let in_line = |p: usize| busy_period(figures.pool_utilization[p], figures.jobs_at_pool(plan, p));
    let in_lines = (0..plan.pools.len()).filter(|&p| plan.uses_pool(r, p)).map(in_line);
    at_stations.chain(in_lines).fold(1.0, f64::max)
}

/// About how many requests of class `r` meet one spell of congestion at station `k`. For the losses of an
/// M/M/1 queue that is 1 / (1 − ρ). It grows with the requests that arrive during one long service.
fn burst_at(plan: &Plan, figures: &Figures, k: usize, r: usize) -> f64 {
    let station = &plan.stations[k];
    let work = &station.work[r];
    if work.visits == 0.0 || (station.is_delay() && !station.can_fill()) {
        return 1.0;
    }
    let servers = if station.is_delay() { station.capacity as f64 } else { station.servers() };
    let share_busy = if station.is_delay() { servers.recip() } else { 1.0 };
    let load = share_busy * figures.utilization[k].iter().sum::<f64>();
    let jobs = figures.queue_length[k].iter().sum::<f64>() / station.queues.len() as f64;
    let arrival_rate = figures.utilization[k][r] * station.full_speed / work.time.mean;
    let bunching = plan.classes[r].gap().map_or(0.0, |gap| (gap.variability - 1.0).max(0.0) / 2.0);
    1.0 + busy_period(load, jobs) * (arrival_rate * station.longest_rest() / servers + bunching)
}

/// In services. Near a load of 1, a queue is bounded by its mean `jobs` instead.
fn busy_period(load: f64, jobs: f64) -> f64 {
    (1.0 - load).max(0.0).recip().min(1.0 + jobs)
}
