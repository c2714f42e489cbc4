//! A sizing and a ranking of upgrades, as tables.

use super::output::{self, figure, row};
use exaq::study::plan::{Sizing, Targets, Upgrade, Upgrades};
use exaq::study::whatif::{Measure, Quantity};
use exaq::{Model, Servers, Station};

/// `limits` is a sentence on the targets.
pub fn sizing_text(model: &Model, targets: &Targets, sizing: &Sizing, limits: String) -> String {
    let cost =
        format!("That costs {}, against {} now. {}", sizing.cost, sizing.present_cost, sizing.certainty);
    let answer = output::sentences([sizing.summary.clone(), cost].into_iter().chain(sizing.notes.clone()));
    let basis =
        output::sentences([sizing.load.clone(), limits].into_iter().chain(sizing.result.notes.clone()));
    let tables = [station_rows(model, sizing), pool_rows(model, sizing), class_rows(targets, sizing)];
    let tables: Vec<String> =
        tables.iter().filter(|rows| rows.len() > 1).map(|rows| output::table(rows)).collect();
    format!("{answer}\n{}\n{basis}", tables.join("\n"))
}

fn station_rows(model: &Model, sizing: &Sizing) -> Vec<Vec<String>> {
    let servers = |station: &Station| {
        let each = match station.servers {
            _ if station.speeds.is_some() => figure(None),
            Some(Servers::Count(count)) => count.to_string(),
            None => "1".into(),
            Some(_) => "infinite".into(),
        };
        station.replicas.map_or(each.clone(), |replicas| format!("{replicas} × {each}"))
    };
    let mut rows = vec![row(["station", "servers now", "servers", "utilization"])];
    for (k, (now, sized)) in model.stations.iter().zip(&sizing.model.stations).enumerate() {
        let busy = output::utilization(&sizing.model, &sizing.result, k);
        rows.push(vec![now.name.clone(), servers(now), servers(sized), busy]);
    }
    rows
}

fn pool_rows(model: &Model, sizing: &Sizing) -> Vec<Vec<String>> {
    let margins = sizing.result.margins.as_ref().and_then(|margins| margins.pools.as_ref());
    let mut rows = vec![row(["pool", "size now", "size", "utilization"])];
    for (p, (now, usage)) in model.pools.iter().zip(&sizing.result.pools).enumerate() {
        let busy = output::measured(&sizing.result, usage.utilization, margins.map(|all| all[p].utilization));
        rows.push(vec![now.name.clone(), now.size.to_string(), sizing.pool_sizes[p].to_string(), busy]);
    }
    rows
}

/// The means, and each other measure that has a limit.
fn class_rows(targets: &Targets, sizing: &Sizing) -> Vec<Vec<String>> {
    let column = |name: &str, quantity, percentile: Option<f64>| {
        let mut measure = Measure::new(quantity);
        measure.percentile = percentile;
        (percentile.map_or(name.into(), |percent| format!("p{percent} {name}")), measure)
    };
    let is_limited = |times: &[Option<f64>]| times.iter().any(Option::is_some);
    let mut columns = vec![
        column("throughput", Quantity::Throughput, None),
        column("response time", Quantity::ResponseTime, None),
    ];
    if targets.percentile.is_some() && is_limited(&targets.response_time) {
        columns.push(column("response time", Quantity::ResponseTime, targets.percentile));
    }
    if is_limited(&targets.wait) {
        columns.push(column("wait", Quantity::Wait, targets.percentile));
    }
    if targets.loss.is_some() {
        columns.push(column("loss", Quantity::Loss, None));
    }
    let mut rows =
        vec![["class".into()].into_iter().chain(columns.iter().map(|(name, _)| name.clone())).collect()];
    for (r, class) in sizing.model.classes.iter().enumerate() {
        let figure =
            |&(_, measure): &(String, Measure)| output::of_class(&sizing.model, &sizing.result, measure, r);
        rows.push([class.name.clone()].into_iter().chain(columns.iter().map(figure)).collect());
    }
    rows
}

/// One row for each station or pool, with its best upgrade.
pub fn upgrades_text(model: &Model, found: &Upgrades) -> String {
    let places = if found.error.is_some_and(|error| error < 5e-5) { 2 } else { 1 };
    let percent = |change: Option<f64>| change.map_or(figure(None), |own| signed_percent(own, places));
    let gain = |upgrade: &Upgrade| match upgrade.margin {
        Some(margin) => format!("{} ± {:.1}", percent(upgrade.gain), (1000.0 * margin).ceil() / 10.0),
        None => percent(upgrade.gain),
    };
    let class_names = model.classes.iter().map(|class| &*class.name).filter(|_| model.classes.len() > 1);
    let class_names: Vec<&str> = class_names.collect();
    let by_class = |letter: &'static str| class_names.iter().map(move |name| format!("{letter} {name}"));
    let mut headings = vec!["upgrade".into(), "change".into()];
    headings.extend(by_class("R").chain(["X all".into()]).chain(by_class("X")).chain(["or else".into()]));
    let mut rows = vec![headings];
    for best in found.upgrades.iter().filter(|upgrade| upgrade.best_here) {
        let classes = &best.classes[..class_names.len()];
        let mut row = vec![best.title.clone(), gain(best)];
        row.extend(classes.iter().map(|effect| percent(effect.response_time)));
        row.extend([&best.overall].into_iter().chain(classes).map(|effect| percent(effect.throughput)));
        let is_other =
            |other: &&Upgrade| !other.best_here && (other.station, other.pool) == (best.station, best.pool);
        row.extend(
            found.upgrades.iter().find(is_other).map(|other| format!("{}: {}", other.change, gain(other))),
        );
        rows.push(row);
    }
    let trust = match found.error {
        None if found.simulated => "Margins are 95%.".into(),
        None => "The method states no error.".into(),
        Some(0.0) => "The solves were exact.".into(),
        Some(error) => format!("Each is within an estimated {:.0e} percentage points.", 200.0 * error),
    };
    let answer = output::sentences([found.summary.clone()].into_iter().chain(found.notes.clone()));
    let times = if class_names.is_empty() { "" } else { "R is the change of a mean response time. " };
    let legend = format!("{times}X is the change of the throughput. {trust}");
    format!("{answer}\n{}\n{}", output::table(&rows), output::sentences([legend, found.load.clone()]))
}

/// A change too small to show has no sign.
fn signed_percent(change: f64, places: usize) -> String {
    let size = format!("{:.places$}", 100.0 * change.abs());
    let sign = match change {
        _ if size.trim_matches(['0', '.']).is_empty() => "",
        ..0.0 => "-",
        _ => "+",
    };
    format!("{sign}{size}%")
}
