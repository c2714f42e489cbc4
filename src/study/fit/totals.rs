//! From the joined series to classes and stations: those of one name are added up, in one unit.

use super::intervals::{ClassSeries, Intervals, StationSeries};
use super::readings::Reading;
use crate::Result;
use crate::format::quantity::TimeUnit;
use crate::model::within_limit;
use crate::series::{Holds, Joined, LeftOut, Role};

const MOST_CLASSES: usize = 40;
const MOST_STATIONS: usize = 100;

impl Intervals {
    pub fn new(readings: &[&Reading<'_>], joined: Joined) -> Result<Self> {
        let all: Vec<(&Reading<'_>, Vec<f64>)> = readings.iter().copied().zip(joined.values).collect();
        let of = |holds: Holds| all.iter().filter(move |(reading, _)| reading.holds() == holds);
        let first_of = |holds: Holds| of(holds).next().map_or(Vec::new(), |(_, values)| values.clone());
        let time_unit = of(Holds::Throughput).filter_map(|(own, _)| own.column.role.time_unit()).min();
        // Each machine of a load test counts its own.
        let users = by_name(of(Holds::Users), |own| &own.file.name);
        let mut intervals = Self {
            clock: joined.clock,
            step: joined.step,
            ends: joined.ends,
            rows: joined.rows,
            time_unit: time_unit.or(of(Holds::ResponseTime).next().map(|_| TimeUnit::SECOND)),
            classes: Vec::new(),
            stations: Vec::new(),
            in_progress: Vec::new(),
            users: sum_of_known(users.iter().map(|(_, of_file)| of_file[0].1.clone())),
            cores: first_of(Holds::Cores),
            are_counted: of(Holds::Throughput)
                .all(|(own, _)| own.series.is_counted || own.column.role == Role::Counter),
            notes: joined.notes,
        };
        let classes = by_name(of(Holds::Throughput), |own| &own.column.name);
        let stations = by_name(of(Holds::Utilization), |own| &own.column.name);
        within_limit(classes.len(), MOST_CLASSES).map_err(|e| e.within("columns of throughput"))?;
        within_limit(stations.len(), MOST_STATIONS).map_err(|e| e.within("columns of utilization"))?;
        let times: Vec<_> = of(Holds::ResponseTime).collect();
        let has_load = |at: usize| of(Holds::Throughput).any(|(_, values)| values[at].is_finite());
        intervals.classes =
            classes.iter().map(|(name, parts)| intervals.class(name, parts, &times, &has_load)).collect();
        intervals.stations = stations.iter().map(|(name, parts)| intervals.station(name, parts)).collect();
        let is_overall = |own: &Reading<'_>| {
            !own.series.is_counted && of(Holds::Throughput).all(|(class, _)| !are_partners(class, own))
        };
        if intervals.classes.iter().all(|class| !class.in_progress.is_empty()) {
            intervals.in_progress = sum(intervals.classes.iter().map(|class| class.in_progress.clone()));
        } else if let Some(time) = times.iter().find(|(own, _)| is_overall(own)) {
            intervals.in_progress = intervals.times(&intervals.throughputs(), time);
        }
        intervals.note_gaps();
        Ok(intervals)
    }

    fn class(
        &self,
        name: &str,
        parts: &[&Values<'_>],
        times: &[&Values<'_>],
        has_load: &dyn Fn(usize) -> bool,
    ) -> ClassSeries {
        let seconds = self.time_unit.map_or(1.0, TimeUnit::seconds);
        let throughput = |(reading, values): &Values<'_>| -> Vec<f64> {
            let role = reading.column.role;
            let factor = if role.time_unit().is_some() { role.size() * seconds } else { 1.0 };
            let is_absent = |at: usize| values[at].is_nan() && !reading.file.is_wide && has_load(at);
            (0..values.len()).map(|at| if is_absent(at) { 0.0 } else { values[at] * factor }).collect()
        };
        let in_progress = |part: &&Values<'_>| {
            Some(self.times(&throughput(part), times.iter().find(|(own, _)| are_partners(part.0, own))?))
        };
        let in_progress: Option<Vec<Vec<f64>>> = parts.iter().map(in_progress).collect();
        // Files of one name may follow each other, as logs do that were rotated.
        let is_one_file = parts.iter().all(|(own, _)| std::ptr::eq(own.file, parts[0].0.file));
        let throughputs = parts.iter().map(|part| throughput(part));
        ClassSeries {
            name: name.into(),
            throughput: if is_one_file { sum(throughputs) } else { sum_of_known(throughputs) },
            in_progress: sum(in_progress.into_iter().flatten()),
            has_unit: parts.iter().all(|(own, _)| own.column.role.time_unit().is_some()),
        }
    }

    /// Throughput times response time.
    fn times(&self, throughput: &[f64], (reading, times): &Values<'_>) -> Vec<f64> {
        let factor = reading.column.role.size() / self.time_unit.map_or(1.0, TimeUnit::seconds);
        let product = |(&rate, time): (&f64, &f64)| if rate == 0.0 { 0.0 } else { rate * time * factor };
        throughput.iter().zip(times).map(product).collect()
    }

    /// Replicas come and go, so one without a value is taken to be absent.
    fn station(&self, name: &str, parts: &[&Values<'_>]) -> StationSeries {
        let (mut busy, mut present, mut replicas) = (Vec::new(), Vec::new(), Vec::new());
        for (reading, values) in parts {
            let role = reading.column.role;
            let servers = |at: usize| match self.cores.get(at) {
                Some(&cores) if !reading.are_servers_given => cores.max(1.0),
                _ => reading.column.servers as f64,
            };
            let busy_at = |at: usize| {
                let cores = values[at] * role.size() * if role.is_of_all_cores() { servers(at) } else { 1.0 };
                if role.is_idle() { (servers(at) - cores).clamp(0.0, f64::MAX) } else { cores }
            };
            let each = |figure: &dyn Fn(usize) -> f64| {
                (0..values.len()).map(|at| if values[at].is_nan() { f64::NAN } else { figure(at) }).collect()
            };
            busy.push(each(&busy_at));
            present.push(each(&servers));
            replicas.push(each(&|_| 1.0));
        }
        let [busy, present, replicas] = [busy, present, replicas].map(sum_of_known);
        let most = |values: &[f64]| values.iter().copied().fold(1.0, f64::max).min(1e9) as u64;
        let are_equal = parts.iter().all(|(own, _)| own.column.servers == parts[0].0.column.servers);
        let replicas = if are_equal { most(&replicas) } else { 1 };
        let servers = (most(&present) / replicas).max(1);
        StationSeries { name: name.into(), busy, present, replicas, servers }
    }

    fn note_gaps(&mut self) {
        let incomplete: Vec<usize> = (0..self.len()).filter(|&at| !self.is_complete(at)).collect();
        let (missing, all) = (incomplete.len(), self.len());
        if let Some(rows) = &self.rows {
            let mut gaps = LeftOut::default();
            for at in incomplete {
                gaps.add(rows[at].0);
            }
            self.notes.extend(gaps.note("for a gap"));
        } else if 20 * missing > all {
            self.notes.push(format!("{missing} of {all} intervals are left out, each for a gap."));
        }
    }
}

type Values<'a> = (&'a Reading<'a>, Vec<f64>);

/// Whether the second is the response time of the first.
fn are_partners(class: &Reading<'_>, time: &Reading<'_>) -> bool {
    std::ptr::eq(class.file, time.file) && class.series.column.name == time.series.column.name
}

/// In the order of their first appearance.
fn by_name<'a>(
    all: impl Iterator<Item = &'a Values<'a>>,
    name: impl Fn(&'a Reading<'a>) -> &'a str,
) -> Vec<(&'a str, Vec<&'a Values<'a>>)> {
    let mut groups: Vec<(&str, Vec<&Values<'_>>)> = Vec::new();
    for values in all {
        match groups.iter_mut().find(|(own, _)| *own == name(values.0)) {
            Some((_, group)) => group.push(values),
            None => groups.push((name(values.0), vec![values])),
        }
    }
    groups
}

/// By interval. A gap in any series is a gap.
fn sum(series: impl Iterator<Item = Vec<f64>>) -> Vec<f64> {
    series.reduce(|a, b| a.iter().zip(b).map(|(a, b)| a + b).collect()).unwrap_or_default()
}

/// By interval. Only a gap in all series is a gap.
fn sum_of_known(series: impl IntoIterator<Item = Vec<f64>>) -> Vec<f64> {
    let add = |(a, b): (f64, f64)| if a.is_nan() || b.is_nan() { a.max(b) } else { a + b };
    series.into_iter().reduce(|a, b| a.into_iter().zip(b).map(add).collect()).unwrap_or_default()
}
