//! The measurements by level of load: the steps of a load test, or ranges of throughput.

use super::intervals::{ClassSeries, Intervals, mean_of_known};
use crate::LoadLevel;
use crate::number::{dot, significant};
use crate::series::Clock;

/// With more steps than this, or with a ramp, the load is cut into this many equal ranges.
const MOST_STEPS: usize = 24;
const RANGES: f64 = 8.0;
/// In seconds: a step is at least this long, and so is a stretch whose throughput counts as a load.
const SHORTEST: f64 = 10.0;
/// The part at the start of a step in which the system is still settling.
const SETTLING: f64 = 0.2;

pub(super) struct Level {
    pub load: LoadLevel,
    /// By class, where they were measured.
    pub response_times: Vec<Option<f64>>,
}

impl Level {
    pub fn new(intervals: &Intervals, members: &[usize]) -> Self {
        let mean = |values: &[f64]| mean_of_known(members.iter().filter_map(|&at| values.get(at)));
        let response_time = |in_progress: &[f64], throughput: &dyn Fn(usize) -> f64| {
            let timed = members.iter().filter(|&&at| in_progress.get(at).is_some_and(|own| own.is_finite()));
            let (time, requests) = timed.fold((0.0, 0.0), |(time, requests), &at| {
                (time + in_progress[at], requests + throughput(at))
            });
            (requests > 0.0).then(|| significant(time / requests, 4))
        };
        let rates: Vec<f64> =
            intervals.classes.iter().map(|class| mean(&class.throughput).unwrap_or(0.0)).collect();
        let throughput: f64 = rates.iter().sum();
        let has_mix = rates.len() > 1 && throughput > 0.0;
        let load = LoadLevel {
            users: mean(&intervals.users).map(|users| users.round().max(1.0)),
            throughput: significant(throughput, 6),
            response_time: response_time(&intervals.in_progress, &|at| intervals.throughput(at)),
            mix: rates.iter().filter(|_| has_mix).map(|rate| significant(rate / throughput, 3)).collect(),
            servers: mean(&intervals.cores).map(|cores| cores.round().clamp(1.0, 1e9) as u64),
        };
        let of_class = |class: &ClassSeries| response_time(&class.in_progress, &|at| class.throughput[at]);
        Self { load, response_times: intervals.classes.iter().map(of_class).collect() }
    }
}

/// The mean of a figure by class, over the requests of a level.
pub(super) fn mean_by_mix(level: &LoadLevel, by_class: &[f64]) -> f64 {
    if level.mix.is_empty() { by_class[0] } else { dot(&level.mix, by_class) }
}

/// The complete intervals, in stretches that are long enough for their throughputs to be more than chance.
pub(super) fn stretches(intervals: &Intervals) -> Vec<Vec<usize>> {
    let complete = intervals.complete();
    let duration = complete.len() as f64 * intervals.step;
    let seconds = if intervals.clock.has_seconds() { (duration / 30.0).clamp(SHORTEST, 60.0) } else { 0.0 };
    let length = ((seconds / intervals.step).round() as usize).clamp(1, complete.len().max(1));
    complete.chunks_exact(length).map(<[usize]>::to_vec).collect()
}

/// From light to heavy: by their users if those were counted, and else by their throughputs.
pub(super) fn levels(intervals: &Intervals) -> Vec<Level> {
    let mut groups = steps(intervals);
    if groups.is_empty() {
        let load = |members: &[usize]| {
            let load = Level::new(intervals, members).load;
            load.users.unwrap_or(load.throughput)
        };
        groups = stretches(intervals).into_iter().map(|members| (load(&members), members)).collect();
    }
    groups.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_equal = |a: f64, b: f64| a.total_cmp(&b).is_eq();
    let most_levels = if intervals.users.is_empty() { RANGES as usize } else { MOST_STEPS };
    if groups.chunk_by(|a, b| is_equal(a.0, b.0)).count() > most_levels {
        let (lightest, heaviest) = (groups[0].0, groups[groups.len() - 1].0);
        for (load, _) in &mut groups {
            *load = ((*load - lightest) / (heaviest - lightest) * RANGES).floor().min(RANGES - 1.0);
        }
    }
    let cores = |members: &[usize]| intervals.cores.get(members[0]).map_or(0, |&cores| cores as u64);
    groups.sort_by(|a, b| a.0.total_cmp(&b.0).then(cores(&a.1).cmp(&cores(&b.1))));
    let alike = groups.chunk_by(|a, b| is_equal(a.0, b.0) && cores(&a.1) == cores(&b.1));
    let levels = alike.map(|alike| {
        Level::new(intervals, &alike.iter().flat_map(|(_, members)| members.clone()).collect::<Vec<_>>())
    });
    levels.filter(|level| level.load.throughput > 0.0).take(100).collect()
}

/// The runs of a steady number of users, if they make up most of the time.
fn steps(intervals: &Intervals) -> Vec<(f64, Vec<usize>)> {
    let has_users =
        |&at: &usize| intervals.is_complete(at) && intervals.users.get(at).is_some_and(|&users| users >= 0.5);
    let counted: Vec<usize> = (0..intervals.len()).filter(has_users).collect();
    let users = |at: usize| intervals.users[at].round();
    let runs = counted.chunk_by(|&a, &b| intervals.clock != Clock::Rows && (users(a) - users(b)).abs() < 0.5);
    let is_step = |run: &&[usize]| {
        // A lone interval of a join may lie across two steps.
        let lasts =
            run.len() as f64 * intervals.step >= SHORTEST / 2.0 && (run.len() > 1 || intervals.is_table());
        !intervals.clock.has_seconds() || lasts
    };
    let steps: Vec<&[usize]> = runs.filter(is_step).collect();
    if 2 * steps.iter().map(|run| run.len()).sum::<usize>() < counted.len() {
        return Vec::new();
    }
    steps.iter().map(|run| (users(run[0]), run[(SETTLING * run.len() as f64) as usize..].to_vec())).collect()
}
