//! The role of a series whose quantity is known: its unit, from its words, its labels and its values.

use super::role::{Holds, MOST_BUSY};
use super::words::{COUNTS, UTILIZATION, Words};
use super::{Clock, Point, Role, Series};

/// Without a word on the cores, a `CPU usage` up to this is taken for cores, and a higher one for percent.
const MOST_LIKELY_CORES: f64 = 8.0;

/// The likeliest role, and another that is possible.
pub(super) fn role(
    series: &Series,
    words: &Words,
    holds: Holds,
    clock: Clock,
    tool: Option<&str>,
) -> (Role, Option<Role>) {
    let unit = series.unit.filter(|unit| unit.holds() == holds);
    let is_prometheus = tool == Some("Prometheus");
    let is_cumulative = clock.has_seconds()
        && series.is_cumulative()
        && (words.has("total cumulative counter seconds") || (is_prometheus && series.points.len() > 12));
    // The counter of an idle container stands still.
    let is_cumulative = is_cumulative || (is_prometheus && series.metric.ends_with("_total"));
    let is_count = |point: &Point| point.value() >= 1.0 && point.value().fract() == 0.0;
    match holds {
        Holds::Nothing => (Role::Ignored, None),
        Holds::Users => (Role::Users, None),
        Holds::Cores if series.points.iter().all(is_count) => (Role::Cores, None),
        Holds::Cores => (Role::BusyCores, None),
        Holds::ResponseTime => match unit {
            Some(unit) => (unit, None),
            None if series.highest(Role::Ignored).0 > 20.0 => {
                (Role::ResponseMilliseconds, Some(Role::ResponseSeconds))
            }
            None => (Role::ResponseSeconds, Some(Role::ResponseMilliseconds)),
        },
        Holds::Throughput => match unit {
            Some(unit) => (unit, None),
            None if is_cumulative => (Role::Counter, None),
            None if is_prometheus || series.labels.metric().is_some_and(|own| own.contains("rate(")) => {
                (Role::PerSecond, None)
            }
            None if clock.has_seconds() && words.has(COUNTS) && !words.has("rate throughput") => {
                (Role::Count, Some(Role::PerSecond))
            }
            // With a row each second, a count is a rate.
            None if clock.has_seconds() && (series.step - 1.0).abs() < 0.01 => (Role::PerSecond, None),
            None => (Role::Throughput, None),
        },
        Holds::Utilization if is_cumulative && unit.is_none() => {
            (if words.has("idle") { Role::IdleSeconds } else { Role::BusySeconds }, None)
        }
        Holds::Utilization => utilization(series, words, unit),
    }
}

fn utilization(series: &Series, words: &Words, unit: Option<Role>) -> (Role, Option<Role>) {
    let (highest, _) = series.highest(Role::Ignored);
    let (is_share, adds_up_cores) = (highest <= MOST_BUSY, highest > 100.0 * MOST_BUSY);
    // Docker heads its column `CPUPerc`.
    let is_container = series.labels.are_of_a_container() || words.has("perc");
    // A utilization is of all cores, but the "CPU" or its "usage" may be of one.
    let is_vague =
        !words.has(UTILIZATION) && words.servers().is_none() && (words.has("cpu usage") || is_container);
    let or = |other: Role| is_vague.then_some(other);
    match unit {
        _ if words.has("idle") => {
            (if unit.is_none() && is_share { Role::IdleShare } else { Role::IdlePercent }, None)
        }
        Some(Role::Percent) if adds_up_cores => (Role::CorePercent, None),
        Some(Role::Percent) if is_vague && is_container => (Role::CorePercent, Some(Role::Percent)),
        Some(Role::Percent) => (Role::Percent, or(Role::CorePercent)),
        Some(unit) => (unit, None),
        None if words.has("cores seconds") && words.servers().is_none() => (Role::BusyCores, None),
        None if is_share && is_container && !words.has(UTILIZATION) => (Role::BusyCores, Some(Role::Share)),
        None if is_share => (Role::Share, or(Role::BusyCores)),
        None if adds_up_cores && is_container => (Role::Millicores, Some(Role::CorePercent)),
        None if adds_up_cores => (Role::CorePercent, or(Role::Millicores)),
        None if is_vague && (is_container || words.has("usage")) => {
            let (cores, percent) = (Role::BusyCores, Role::Percent);
            if highest <= MOST_LIKELY_CORES { (cores, Some(percent)) } else { (percent, Some(cores)) }
        }
        None => (Role::Percent, or(Role::CorePercent)),
    }
}
