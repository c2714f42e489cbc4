//! A series' role and name, from its heading, its labels, its values and the name of its file.

use super::labels::without_pod_suffix;
use super::role::Holds;
use super::unit::role;
use super::words::{UTILIZATION, Words, is_among};
use super::{Clock, File, Role, Series};
use std::collections::{HashMap, HashSet};

/// Headings that say nothing, so that the file's name has to.
const GENERIC: &str = "value values all average avg mean sum total y metric";
/// Words that show a table to be one of demands.
const OF_A_MODEL: &str = "demand demands think population service visits";

/// Guesses all that the file itself shows.
pub(super) fn guess(file: &mut File) {
    let stem = Words::new(stem(&file.name));
    let mut all: Vec<(Words, Option<Holds>)> = file.series.iter().map(evidence).collect();
    let says_enough =
        all.iter().any(|(_, holds)| matches!(holds, Some(Holds::Throughput | Holds::Utilization)));
    let stem_unit =
        stem.scale().ok().filter(|scale| (scale.factor - 1.0).abs() < 1e-9).and_then(|scale| scale.role);
    for (series, (words, holds)) in file.series.iter_mut().zip(&mut all) {
        let mut name = words.name();
        if holds.is_none() && !says_enough {
            let is_generic = series.metric.is_empty() || words.is_only(GENERIC, "");
            let of_container = series.labels.are_of_a_container().then_some(Holds::Utilization);
            let by_labels = series.labels.are_of_requests().then_some(Holds::Throughput).or(of_container);
            *holds = stem.holds(stem_unit).filter(|&own| own != Holds::Nothing).or(by_labels);
            series.unit = series.unit.or(stem_unit);
            *words = Words::new(&format!("{} {}", stem.iter().collect::<Vec<_>>().join(" "), series.metric));
            let has_label = series.labels.class().or(series.labels.station(false)).is_some();
            name = if is_generic { stem.name().filter(|_| !has_label) } else { name };
        }
        if let Some(holds) = holds.filter(|_| !series.is_settled) {
            (series.column.role, series.column.other_role) =
                role(series, words, holds, file.clock, file.tool);
            series.is_settled = true;
        }
        if let Some((_, servers)) = words.servers() {
            (series.column.servers, series.knows_servers) = (servers, true);
        }
        if !series.is_counted && series.holds() != Holds::ResponseTime {
            series.column.name = named(series, name, file.tool);
        }
    }
    leave_out_whole_pods(file);
    leave_out_redundant(file, &all);
    tell_apart(file);
    count_processors(file);
}

/// A bare name stands for what the files would otherwise lack.
pub(crate) fn complete_guesses(files: &mut [File]) {
    let has = |holds: Holds| files.iter().any(|file| file.has(holds));
    let (has_classes, has_stations, has_users) =
        (has(Holds::Throughput), has(Holds::Utilization), has(Holds::Users));
    for file in files.iter_mut().filter(|file| file.tool.is_none()) {
        for series in file.series.iter_mut().filter(|series| !series.is_settled) {
            let most = if has_classes { 100.0 } else { 1.0 };
            let is_busy = !has_stations && !has_users && series.highest(Role::Ignored).0 <= most;
            if is_busy || !has_classes {
                let holds = if is_busy { Holds::Utilization } else { Holds::Throughput };
                (series.column.role, _) = role(series, &Words::new(&series.metric), holds, file.clock, None);
            }
        }
    }
}

/// Whether a file clearly holds measurements, and not a model.
pub(super) fn are_measurements(file: &File) -> bool {
    let all =
        || file.series.iter().map(|series| (series.column.role, series.unit, Words::new(&series.metric)));
    let is_busy =
        all().any(|(role, unit, words)| role.is_utilization() && (unit.is_some() || words.has(UTILIZATION)));
    // A table of demands has a column of names, and one of runs has none.
    let is_of_runs = file.series.iter().all(|series| !series.is_empty());
    let is_clear = if is_busy {
        is_of_runs || file.has(Holds::Throughput)
    } else {
        is_of_runs && file.has(Holds::Users) && file.has(Holds::Throughput)
    };
    let is_model = all().any(|(role, unit, words)| {
        words.has(OF_A_MODEL) && !role.is_utilization() && !unit.is_some_and(Role::is_throughput)
    });
    file.tool.is_some() || file.clock <= Clock::TimeOfDay || (is_clear && !is_model)
}

/// Without its folder and its endings.
fn stem(path: &str) -> &str {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).trim_end_matches(".gz");
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

fn evidence(series: &Series) -> (Words, Option<Holds>) {
    let words = Words::new(&series.metric);
    let numbers_rows = || {
        series.points.len() > 2
            && series.points.windows(2).all(|pair| (pair[1].value() - pair[0].value() - 1.0).abs() < 1e-9)
    };
    let holds = match words.holds(series.unit) {
        _ if series.is_settled => Some(series.holds()),
        _ if series.is_empty() => Some(Holds::Nothing),
        None if numbers_rows() => Some(Holds::Nothing),
        holds => holds,
    };
    (words, holds)
}

/// By its label, and by what its heading says beyond the quantity.
fn named(series: &Series, own: Option<String>, tool: Option<&str>) -> String {
    let role = series.column.role;
    let is_container =
        series.labels.are_of_a_container() || matches!(tool, Some("docker stats" | "kubectl top"));
    let (label, plain) = match role.holds() {
        Holds::Throughput => (series.labels.class(), "requests"),
        Holds::Utilization => (series.labels.station(is_container), "server"),
        _ => (None, &*series.column.heading),
    };
    let own = own.filter(|_| tool != Some("Windows perfmon"));
    // The name of a metric, unlike that of a column, is the same for all classes or hosts.
    let says_more =
        |own: &String| series.labels.metric().is_none() && tool.is_none() && !is_among(own, "cpu http");
    match (label, own) {
        (Some(label), Some(own)) if says_more(&own) && !own.contains('_') => format!("{label} {own}"),
        (Some(label), _) => label.into(),
        (None, Some(own)) => without_pod_suffix(&own).into(),
        (None, None) => plain.into(),
    }
}

/// Windows has a column for each processor, beside that of all.
fn count_processors(file: &mut File) {
    let is_one = |own: &&Series| {
        own.metric.contains("\\Processor(")
            && own.metric.ends_with("% Processor Time")
            && !own.metric.contains("_Total")
    };
    let hosts: Vec<_> = file.series.iter().filter(is_one).map(|own| own.labels.clone()).collect();
    for series in file.series.iter_mut().filter(|own| own.column.role.is_utilization()) {
        let cores = hosts.iter().filter(|&host| *host == series.labels).count() as u64;
        if cores > 0 {
            (series.column.servers, series.knows_servers) = (cores, true);
        }
    }
}

/// cAdvisor has a series for each pod beside those of its containers, and one for its pause container, `POD`.
fn leave_out_whole_pods(file: &mut File) {
    let is_container = |series: &Series| series.labels.get("container").is_some_and(|name| name != "POD");
    let containers = file.series.iter().filter(|own| is_container(own));
    let pods: HashSet<String> =
        containers.filter_map(|own| own.labels.get("pod")).map(String::from).collect();
    for series in file.series.iter_mut().filter(|own| own.column.role.is_utilization() && !is_container(own))
    {
        if series.labels.get("pod").is_some_and(|pod| pods.contains(pod)) {
            series.column.role = Role::Ignored;
        }
    }
}

/// Leaves out a maximum beside its mean, a total beside its parts, and a second way to measure one thing.
fn leave_out_redundant(file: &mut File, all: &[(Words, Option<Holds>)]) {
    let is_secondary = |series: &Series, words: &Words| match series.holds() {
        Holds::Throughput => {
            words.is_extreme()
                || words.has("2xx 3xx httpcode")
                || (words.has("total all aggregated overall") && series.column.name == "requests")
        }
        Holds::Utilization => words.is_extreme(),
        Holds::Users => words.has("threads"),
        _ => false,
    };
    let primary = file.series.iter().zip(all).filter(|(series, (words, _))| !is_secondary(series, words));
    let primary: HashSet<Holds> = primary.map(|(series, _)| series.holds()).collect();
    let mut earlier: HashMap<(String, bool), (String, Role)> = HashMap::new();
    for (series, (words, _)) in file.series.iter_mut().zip(all) {
        let role = series.column.role;
        if !series.is_counted && is_secondary(series, words) && primary.contains(&role.holds()) {
            series.column.role = Role::Ignored;
        } else if role.is_throughput() || role.is_utilization() {
            let key = (series.column.name.clone(), role.is_throughput());
            let (metric, first) = earlier.entry(key).or_insert_with(|| (series.metric.clone(), role));
            let is_other_way = !file.is_wide || file.tool.is_some() || role.is_idle() || first.is_idle();
            if *metric != series.metric && is_other_way {
                series.column.role = Role::Ignored;
            }
        }
    }
}

/// Columns of one name are added up, which only replicas should be. Headings get the labels in which they differ.
fn tell_apart(file: &mut File) {
    let mut labels: HashMap<String, (String, bool)> = HashMap::new();
    for (key, value) in file.series.iter().flat_map(|series| series.labels.pairs()) {
        let (first, differs) = labels.entry(key.into()).or_insert_with(|| (value.into(), false));
        *differs |= first != value;
    }
    let mut taken = Vec::new();
    for (index, series) in file.series.iter_mut().enumerate() {
        let column = &mut series.column;
        column.file.clone_from(&file.name);
        let label = series.labels.in_words(|key| labels[key].1 || key == "name_");
        let is_unique_label = label.is_empty() || column.heading.contains(['{', '=']);
        let is_named = !matches!(column.role.holds(), Holds::Nothing | Holds::ResponseTime);
        if file.is_wide && is_unique_label && is_named {
            let key = (column.name.clone(), column.role.holds());
            if taken.contains(&key) && label.is_empty() && without_pod_suffix(&series.metric) == series.metric
            {
                let is_repeat = taken.contains(&(column.heading.clone(), key.1));
                column.name =
                    if is_repeat { format!("column {}", index + 1) } else { column.heading.clone() };
            }
            taken.push((column.name.clone(), key.1));
        }
        if !is_unique_label {
            let is_generic = column.heading.is_empty() || Words::new(&column.heading).is_only(GENERIC, "");
            column.heading = if is_generic { label } else { format!("{label}: {}", column.heading) };
        }
    }
}
