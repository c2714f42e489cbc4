//! A processor's modes (`user`, `system`, `idle`) and its cores, as one series.

use super::labels::Labels;
use super::store::merge;
use super::words::{Words, is_among};
use super::{Point, Role, Series};
use crate::error::quoted;
use crate::number::median;
use crate::units::short_list;
use std::collections::{BTreeSet, HashMap};

const BUSY: &str = "user usr us system sys sy nice irq soft softirq interrupt guest gnice";
const IDLE: &str = "idle id";
/// In these modes the processor does no work for this system.
const WAITING: &str = "iowait wait wa steal st";
/// The row of all cores together, in `sar` and in `sadf`.
const ALL_CORES: &str = "all -1 cpu-total";

/// By metric and labels, the index and the mode of each series.
type Hosts = HashMap<(String, Labels), Vec<(usize, String)>>;

/// A series' mode, and what it shares with the other modes and cores of its host.
fn mode_of(series: &Series) -> Option<(String, (String, Labels))> {
    let words = Words::new(&series.metric);
    let is_mode = |word: &&str| [BUSY, IDLE, WAITING].iter().any(|modes| is_among(word, modes));
    let in_label = series.labels.get("mode").or_else(|| series.labels.get("state")).filter(is_mode);
    let mode = in_label.or_else(|| words.iter().find(is_mode))?;
    let rest: Vec<&str> = words.iter().filter(|word| *word != mode && !is_among(word, "busy")).collect();
    let could_be = !series.is_settled && !series.is_empty() && !series.unit.is_some_and(Role::is_throughput);
    let host = series.labels.without(&["mode", "state", "cpu", "core", "field"]);
    could_be.then(|| (mode.to_lowercase(), (rest.join(" "), host)))
}

fn core_of(series: &Series) -> Option<&str> {
    series.labels.get("cpu").or_else(|| series.labels.get("core"))
}

/// Puts one series in the place of each host's modes. `cores` is what a title says of all cores together.
/// Returns a note for the user, if there is one.
pub(super) fn combine(all: &mut Vec<Series>, cores: Option<u64>) -> Option<String> {
    combine_cores(all);
    let mut hosts = Hosts::new();
    for (index, series) in all.iter().enumerate() {
        if let Some((mode, host)) = mode_of(series) {
            hosts.entry(host).or_default().push((index, mode));
        }
    }
    let note = note_on_incomplete(&hosts, all);
    let mut slots: Vec<Option<Series>> = all.drain(..).map(Some).collect();
    for ((metric, labels), parts) in hosts {
        let series = |index: usize| slots[index].as_ref().expect("a series has one host");
        let modes: Vec<(&Series, &str)> =
            parts.iter().map(|(index, mode)| (series(*index), &**mode)).collect();
        if let Some(whole) = whole(&modes, &metric, labels, cores) {
            for (index, _) in &parts {
                slots[*index] = None;
            }
            slots[parts[0].0] = Some(whole);
        }
    }
    all.extend(slots.into_iter().flatten());
    note
}

/// A label that differs on one series makes that a host of its own, and the other host then lacks a mode.
fn note_on_incomplete(hosts: &Hosts, all: &[Series]) -> Option<String> {
    let labelled = || hosts.iter().filter(|(_, parts)| all[parts[0].0].labels.get("mode").is_some());
    let modes: BTreeSet<&String> = labelled().flat_map(|(_, parts)| parts).map(|(_, mode)| mode).collect();
    let mut incomplete = BTreeSet::new();
    for ((_, labels), parts) in labelled() {
        let last_core =
            parts.iter().filter_map(|&(index, _)| core_of(&all[index])?.parse::<u16>().ok()).max();
        if parts.len() < (usize::from(last_core.unwrap_or(0)) + 1) * modes.len() {
            incomplete.insert(quoted(&labels.in_words(|key| key != "name_")));
        }
    }
    (!incomplete.is_empty() && labelled().count() > 1).then(|| {
        format!(
            "Some modes or cores are missing for {}. Series whose labels differ are taken to be of different \
             hosts; if these are of one, give them the same labels.",
            short_list(incomplete)
        )
    })
}

/// Columns headed `cpu0`, `cpu1` and so on are the cores of one host. A count from 1 may be one of hosts.
fn combine_cores(all: &mut Vec<Series>) {
    let core = |series: &Series| {
        let name = Words::new(&series.metric).name()?.to_lowercase();
        let is_plain = series.unit == Some(Role::Percent)
            && series.labels == Labels::default()
            && !series.metric.to_lowercase().contains("idle");
        name.strip_prefix("cpu")?.trim().parse::<u16>().ok().filter(|_| is_plain)
    };
    let cores: Vec<&Series> = all.iter().filter(|own| core(own).is_some()).collect();
    if cores.len() > 1 && core(cores[0]) == Some(0) {
        let mut whole = Series { knows_servers: true, metric: "cpu".into(), ..sum(&cores) };
        whole.column.heading =
            format!("{} to {}", whole.column.heading, cores[cores.len() - 1].column.heading);
        whole.column.servers = cores.len() as u64;
        whole.settle(Role::CorePercent, "");
        all.retain(|own| core(own).is_none());
        all.push(whole);
    }
}

/// None if these are no modes after all, like a lone `user` or `id`.
fn whole(
    modes: &[(&Series, &str)],
    metric: &str,
    labels: Labels,
    titled_cores: Option<u64>,
) -> Option<Series> {
    let is_sum = |series: &Series| core_of(series).is_none_or(|core| is_among(core, ALL_CORES));
    let has_sum = modes.iter().any(|(series, _)| is_sum(series));
    let cores: BTreeSet<&str> =
        modes.iter().filter(|(own, _)| !is_sum(own)).filter_map(|(own, _)| core_of(own)).collect();
    let of_modes = |list: &str| -> Vec<&Series> {
        let listed = modes.iter().filter(|(own, mode)| is_sum(own) == has_sum && is_among(mode, list));
        listed.map(|(own, _)| *own).collect()
    };
    let (busy, idle) = (of_modes(BUSY), of_modes(IDLE));
    let words = Words::new(metric);
    let has_both = !of_modes("user usr us").is_empty() && !of_modes("system sys sy").is_empty();
    let is_labelled = modes[0].0.labels.get("mode").is_some();
    let is_processor =
        is_labelled || !idle.is_empty() || words.has("cpu") || modes[0].0.unit == Some(Role::Percent);
    let parts = match () {
        () if has_both && is_processor => &busy,
        () if !idle.is_empty() && (is_labelled || !cores.is_empty()) => &idle,
        () => return None,
    };
    let mut whole = Series { labels, ..sum(parts) };
    let is_cumulative = whole.is_cumulative() && (words.has("total seconds") || whole.points.len() > 12);
    let summed_cores = if has_sum { 1.0 } else { cores.len() as f64 };
    // All modes add up to 100, to 1, or to the number of cores.
    let everything = sum(&[&busy[..], &idle, &of_modes(WAITING)].concat());
    let total = usual_rate(&everything.points, is_cumulative);
    let is_complete = has_both && !idle.is_empty();
    let could_be_cores = is_labelled && is_complete && (total / summed_cores - 100.0).abs() > 3.0;
    let is_percent = whole.unit == Some(Role::Percent) || (total > 1.5 * summed_cores && !could_be_cores);
    let role = match (has_both, is_cumulative, is_percent) {
        (true, true, _) => Role::BusySeconds,
        (false, true, _) => Role::IdleSeconds,
        (true, _, true) => Role::Percent,
        (false, _, true) => Role::IdlePercent,
        (true, ..) if total > 1.5 * summed_cores => Role::BusyCores,
        (true, ..) => Role::Share,
        (false, ..) => Role::IdleShare,
    };
    if role.is_of_all_cores() {
        whole.points.iter_mut().for_each(|point| point.sum /= summed_cores);
    }
    let from_total = (is_complete && !role.is_of_all_cores()).then(|| total.round().max(1.0) as u64);
    let listed = (!cores.is_empty()).then_some(cores.len() as u64);
    let servers = if has_sum { titled_cores.or(listed).or(from_total) } else { listed };
    whole.column.servers = servers.unwrap_or(1);
    whole.knows_servers = servers.is_some();
    let names: BTreeSet<&str> =
        modes.iter().map(|(_, mode)| *mode).filter(|mode| is_among(mode, BUSY)).collect();
    let names =
        if has_both { names.into_iter().rev().collect::<Vec<_>>().join(" + ") } else { "idle".into() };
    whole.column.heading =
        format!("{} {names}", words.name().filter(|_| !is_labelled).unwrap_or("CPU".into()));
    whole.metric = if is_labelled || words.name().is_none() { "cpu".into() } else { metric.into() };
    whole.settle(role, "");
    Some(whole)
}

/// At the times that all parts have. It has the heading of the first.
fn sum(parts: &[&Series]) -> Series {
    let single = |point: &Point| Point { sum: point.value(), count: 1.0, ..*point };
    let mut points: Vec<Point> = parts.iter().flat_map(|part| part.points.iter().map(single)).collect();
    merge(&mut points, 0.0);
    points.retain(|point| point.count as usize == parts.len());
    let points = points.iter().map(|point| Point { count: 1.0, ..*point }).collect();
    Series { points, fault: parts.iter().find_map(|part| part.fault.clone()), ..parts[0].clone() }
}

fn usual_rate(points: &[Point], is_cumulative: bool) -> f64 {
    let rates = points.windows(2).map(|pair| (pair[1].sum - pair[0].sum) / (pair[1].time - pair[0].time));
    if is_cumulative { median(rates) } else { median(points.iter().map(Point::value)) }.unwrap_or(0.0)
}
