//! Networks that have no steady state worth the name: deadlock, overload and starvation.

use super::history::{History, KEPT, SECOND_HALF};
use super::plan::{Load, Plan};
use super::replication::Replication;
use crate::error::quoted;
use crate::{Error, Resource, Result};

/// A class that gets no service at a station, since others of higher priority keep it busy.
#[derive(Clone, Copy)]
pub(super) struct Starved {
    pub class: usize,
    pub station: usize,
}

/// A queue is stuck if it is full, has no service or timeout to come, and all of its blocked jobs wait for stuck queues.
pub(super) fn check_deadlock(replication: &Replication<'_>) -> Result<()> {
    let queues = &replication.queues;
    let mut is_stuck: Vec<bool> = queues.iter().map(|queue| queue.is_full() && !queue.has_event()).collect();
    let mut moving: Vec<usize> = (0..queues.len()).filter(|&queue| !is_stuck[queue]).collect();
    while let Some(queue) = moving.pop() {
        for holder in queues[queue].kept_out.iter().filter_map(|&id| replication.jobs[id].queue) {
            if std::mem::take(&mut is_stuck[holder]) {
                moving.push(holder);
            }
        }
    }
    let plan = replication.plan;
    let mut stations: Vec<usize> =
        (0..queues.len()).filter(|&q| is_stuck[q]).map(|q| plan.station_of[q]).collect();
    stations.dedup();
    let Some(&first) = stations.first() else { return Ok(()) };
    let names: Vec<String> = stations.iter().take(8).map(|&k| quoted(&plan.stations[k].name)).collect();
    let predicate = format!(
        "runs into a deadlock: the full queues at {} hold jobs that wait for room in each other; \
         raise a capacity, or lower the population",
        names.join(" and ")
    );
    let mut error = Error::deadlocked(Resource::Station(first), &plan.stations[first].name, predicate);
    error.place.key = Some("capacity".into());
    Err(error)
}

/// For a replication that has no room for more jobs. It blames a station or a pool where open ones have piled up.
pub(super) fn overflow(replication: &Replication<'_>) -> Error {
    let plan = replication.plan;
    let mut open_jobs = vec![0usize; plan.rows()];
    let open = replication.jobs.iter().filter(|job| plan.classes[job.class].is_open());
    for row in open.filter_map(|job| job.row(plan)) {
        open_jobs[row] += 1;
    }
    let longest = (0..open_jobs.len()).max_by_key(|&row| open_jobs[row]);
    let Some(row) = longest.filter(|&row| open_jobs[row] > replication.jobs.count() / 4) else {
        return Error::refused("the jobs at the stations are past the memory limit of the simulation");
    };
    let cause = format!(
        "is overloaded, or nearly so: its queue grew to {} jobs, past the memory of the simulation",
        open_jobs[row]
    );
    let (resource, name) = plan.resource(row);
    Error::saturated(resource, name, None, cause)
}

/// Looks for an open class whose queue at a station or a pool grows in step with time, in all replications
/// alike. A stable queue near saturation grows with the root of time at most, and differs widely between them.
/// Queues of under `least` jobs are given the benefit of the doubt.
pub(super) fn check_overload(history: &History<'_>, least: f64) -> Result<()> {
    let plan = history.plan;
    for row in 0..plan.rows() {
        let Some(natural) = natural_backlog(plan, row) else { continue };
        let least = least + 4.0 * natural;
        for (r, class) in plan.classes.iter().enumerate().filter(|(_, class)| class.is_open()) {
            let mean = |batch| history.backlogs(batch, row, r).sum::<f64>() / history.replications() as f64;
            let at_end = mean(KEPT - 1);
            let is_everywhere = history.backlogs(KEPT - 1, row, r).all(|jobs| jobs > least.max(at_end / 3.0));
            // The last batch can be short, so the doubling of time is judged before it.
            if is_everywhere && at_end > mean(KEPT - 2) && mean(KEPT - 2) > 1.8 * mean(KEPT - 4) {
                let cause = format!(
                    "is overloaded: the queue of class {} grows without end, since its requests come faster \
                     than they get through",
                    quoted(&class.name)
                );
                let (resource, name) = plan.resource(row);
                return Err(Error::saturated(resource, name, None, cause));
            }
        }
    }
    Ok(())
}

/// The jobs that a stable station or pool may gather before it works at full speed for the open classes.
/// None if it cannot be overloaded.
fn natural_backlog(plan: &Plan, row: usize) -> Option<f64> {
    let filling = match plan.stations.get(row) {
        None => 0.0,
        Some(station) if station.sheds_load() || station.is_delay() => return None,
        Some(station) => station.jobs_for_final_speed() as f64 * station.queues.len() as f64,
    };
    let comes = |r: usize| plan.stations.get(row).is_none_or(|station| station.work[r].visits > 0.0);
    let closed = plan.classes.iter().enumerate().map(|(r, class)| match class.load {
        Load::Closed { population, .. } if comes(r) => population as f64,
        _ => 0.0,
    });
    Some(filling + closed.sum::<f64>())
}

/// The classes that waited at a station throughout the second half of every replication, and were never served.
pub(super) fn starved(history: &History<'_>) -> Vec<Starved> {
    let plan = history.plan;
    let late = history.sample(SECOND_HALF..KEPT).total();
    let starves = |k: usize, r: usize| {
        let work = &plan.stations[k].work;
        let is_outranked = work.iter().any(|other| other.visits > 0.0 && other.level < work[r].level);
        late.stays[plan.cell(k, r)].visits == 0.0
            && history.backlogs(SECOND_HALF - 1, k, r).all(|jobs| jobs > 0.0)
            && is_outranked
    };
    let starved_at = |class| {
        let station = (0..plan.stations.len()).find(|&k| starves(k, class))?;
        Some(Starved { class, station })
    };
    plan.active_classes().filter_map(starved_at).collect()
}

impl Starved {
    /// A note for a closed class, which leaves the others a steady state, and an error for an open one.
    pub fn verdict(self, plan: &Plan) -> Result<String> {
        let class = quoted(&plan.classes[self.class].name);
        let station = &plan.stations[self.station].name;
        let cause = "classes of higher priority leave it no service";
        if plan.classes[self.class].is_open() && !plan.stations[self.station].sheds_load() {
            let cause = format!(
                "is overloaded, and class {class} is starved: {cause}, so its queue grows without end"
            );
            return Err(Error::saturated(Resource::Station(self.station), station, None, cause));
        }
        Ok(format!("Class {class} is starved at station {}: {cause}.", quoted(station)))
    }
}
