//! `exaq size`, `exaq headroom` and `exaq upgrades`.

use super::output::{self, figure};
use super::progress::Bar;
use super::settings::Settings;
use super::{Result, input, names};
use exaq::study::plan::{self, Change, SizeOutcome, Sizing, Targets, Upgrades};
use exaq::{Model, Parameter, Servers, Sweep};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A model file, - for standard input, or a shared link
    file: PathBuf,
    #[command(flatten)]
    settings: Settings,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
struct Limits {
    /// The longest mean response time, such as 200ms. One without a class holds for all that have none of their own
    #[arg(long, value_name = "[CLASS=]LIMIT", num_args = 1.., required_unless_present = "utilization")]
    response_time: Vec<String>,
    /// The highest utilization of any station, such as 70%
    #[arg(long, value_name = "LIMIT")]
    utilization: Option<String>,
    /// Settle for the best answer so far after this long
    #[arg(long, value_name = "SECONDS", default_value_t = Targets::default().patience as u32)]
    patience: u32,
}

#[derive(clap::Args)]
pub struct SizeArguments {
    #[command(flatten)]
    common: Arguments,
    #[command(flatten)]
    limits: Limits,
    /// Print only the model with the servers found, as a model file
    #[arg(long, conflicts_with = "json")]
    model: bool,
}

#[derive(clap::Args)]
pub struct HeadroomArguments {
    #[command(flatten)]
    common: Arguments,
    #[command(flatten)]
    limits: Limits,
    /// The class that grows, by name or by number from 1 [default: all closed classes, or else all open ones]
    #[arg(long)]
    class: Option<String>,
    /// Let all open classes grow, by a factor
    #[arg(long, conflicts_with = "class")]
    arrivals: bool,
}

impl Limits {
    fn targets(&self, model: &Model) -> Result<Targets> {
        let mut times = Vec::new();
        for limit in &self.response_time {
            let (class, time) = names::assignment(limit);
            times.push((names::class(model, class)?, time));
        }
        let mut targets = Targets::read(model, &times, self.utilization.as_deref())?;
        targets.patience = self.patience.into();
        Ok(targets)
    }
}

pub fn size(arguments: &SizeArguments) -> Result {
    let Arguments { file, settings, json } = &arguments.common;
    let model = input::model(file)?;
    let outcome = plan::size(&model, &arguments.limits.targets(&model)?, &settings.options()?, &Bar::new())?;
    match outcome {
        SizeOutcome::Found(sizing) if *json => output::json(&sizing),
        SizeOutcome::Found(sizing) if arguments.model => {
            eprint!("{}", output::sentences(sizing.notes));
            output::text(&sizing.model.to_json())
        }
        SizeOutcome::Found(sizing) => output::text(&sizing_text(&model, &sizing)),
        SizeOutcome::Impossible { shortfalls, summary, .. } => {
            if *json {
                output::json(&json!({
                    "servers": null,
                    "cost": null,
                    "optimal": false,
                    "result": null,
                    "shortfalls": shortfalls,
                    "notes": [summary],
                }))?;
            }
            Err(output::sentences([summary]).trim_end().into())
        }
        _ => unreachable!("the command is built with the library, and knows its outcomes"),
    }
}

fn sizing_text(model: &Model, sizing: &Sizing) -> String {
    let result = &sizing.result;
    let count = |station: &exaq::Station| match station.servers {
        _ if station.speeds.is_some() => figure(None),
        Some(Servers::Count(count)) => count.to_string(),
        None => "1".into(),
        Some(_) => "infinite".into(),
    };
    let mut stations = vec![["station", "servers now", "servers", "utilization"].map(String::from).to_vec()];
    for (k, (now, sized)) in model.stations.iter().zip(&sizing.model.stations).enumerate() {
        let busy = output::trusted(result, result.utilization[k].iter().sum::<f64>());
        stations.push(vec![now.name.clone(), count(now), count(sized), busy]);
    }
    let mut classes = vec![["class", "throughput", "response time"].map(String::from).to_vec()];
    for (r, class) in model.classes.iter().enumerate() {
        let figures =
            [Some(result.throughput[r]), result.response_time[r]].map(|own| output::trusted(result, own));
        classes.push([class.name.clone()].into_iter().chain(figures).collect());
    }
    let proof =
        if sizing.optimal { "No cheaper choice meets the limits." } else { "A cheaper choice may exist." };
    let verdict = format!("These servers cost {}, against {} now. {proof}", sizing.cost, sizing.present_cost);
    let sentences =
        output::sentences([verdict].into_iter().chain(sizing.notes.clone()).chain(result.notes.clone()));
    format!("{}\n{}\n{sentences}", output::table(&stations), output::table(&classes))
}

pub fn headroom(arguments: &HeadroomArguments) -> Result {
    let Arguments { file, settings, json } = &arguments.common;
    let model = input::model(file)?;
    let only_class = (model.classes.len() == 1).then_some(0);
    let class = names::class(&model, arguments.class.as_deref())?.or(only_class);
    let is_closed = |r: usize| model.classes[r].population.is_some() && !arguments.arrivals;
    let parameter = match class {
        Some(r) if is_closed(r) => Parameter::Population,
        None if (0..model.classes.len()).any(is_closed) => Parameter::TotalPopulation,
        _ => Parameter::ArrivalRate,
    };
    let mut vary = Sweep::new(parameter, []);
    vary.class = class;
    let found =
        plan::headroom(&model, &vary, &arguments.limits.targets(&model)?, &settings.options()?, &Bar::new())?;
    if *json {
        return output::json(&found);
    }
    let accuracy = output::trust_in_solves(found.accuracy, found.digits);
    output::text(&output::sentences(
        [found.summary, found.reason].into_iter().chain(accuracy).chain(found.notes),
    ))
}

pub fn upgrades(arguments: &Arguments) -> Result {
    let model = input::model(&arguments.file)?;
    let found = plan::upgrades(&model, &arguments.settings.options()?, &Bar::new())?;
    if arguments.json { output::json(&found) } else { output::text(&upgrades_text(&model, &found)) }
}

fn upgrades_text(model: &Model, found: &Upgrades) -> String {
    let class_names = model.classes.iter().map(|class| &*class.name).filter(|_| model.classes.len() > 1);
    let groups: Vec<&str> = ["all"].into_iter().chain(class_names).collect();
    let headings =
        ["R", "X"].iter().flat_map(|letter| groups.iter().map(move |name| format!("{letter} {name}")));
    let mut rows = vec![["upgrade".into()].into_iter().chain(headings).collect::<Vec<String>>()];
    let places = if found.error.is_some_and(|error| error < 5e-5) { 2 } else { 1 };
    let percent = |change: Option<f64>| change.map_or(figure(None), |own| signed_percent(own, places));
    for upgrade in &found.upgrades {
        let what =
            if upgrade.change == Change::OneMoreServer { "one more server" } else { "10% less demand" };
        let effects = || [&upgrade.overall].into_iter().chain(&upgrade.classes).take(groups.len());
        let mut row = vec![format!("{}: {what}", model.stations[upgrade.station].name)];
        row.extend(effects().map(|effect| percent(effect.response_time)));
        row.extend(effects().map(|effect| percent(effect.throughput)));
        rows.push(row);
    }
    let trust = match found.error {
        None => "The method has no bound on its error.".into(),
        Some(0.0) => "The solves were exact.".into(),
        Some(error) => format!("Each is within about {:.0e} percentage points.", 200.0 * error),
    };
    format!("{}\nThe changes of the response time R and the throughput X. {trust}\n", output::table(&rows))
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
