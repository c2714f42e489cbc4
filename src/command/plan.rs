//! `exaq size`, `exaq headroom` and `exaq upgrades`.

use super::output;
use super::plan_tables::{sizing_text, upgrades_text};
use super::progress::Bar;
use super::settings::Settings;
use super::{Result, input, names};
use exaq::study::plan::{self, SizeOutcome, Targets};
use exaq::study::whatif::{self, Measure, Quantity};
use exaq::{Model, Parameter, Sweep};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
struct Common {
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
    /// The longest response time, such as 200ms. One without a class holds for all that have none of their own
    #[arg(long, value_name = "[CLASS=]LIMIT", num_args = 1.., required_unless_present_any = ["utilization", "wait", "loss"])]
    response_time: Vec<String>,
    /// The longest wait, likewise
    #[arg(long, value_name = "[CLASS=]LIMIT", num_args = 1..)]
    wait: Vec<String>,
    /// Let the limits on times hold for this percentile, such as 95 [default: they hold for the mean]
    #[arg(long, value_name = "P")]
    percentile: Option<String>,
    /// The highest share of any class's requests that is lost, such as 0.1%
    #[arg(long, value_name = "LIMIT")]
    loss: Option<String>,
    /// The highest utilization of any station, such as 70%. It does not hold for pools
    #[arg(long, value_name = "LIMIT")]
    utilization: Option<String>,
    /// Settle for the best answer so far after this long
    #[arg(long, value_name = "SECONDS", default_value_t = Targets::default().patience as u32)]
    patience: u32,
}

#[derive(clap::Args)]
pub struct SizeArguments {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    limits: Limits,
    /// Size for all users and arrivals times this
    #[arg(long, value_name = "FACTOR", default_value = "1")]
    load: String,
    /// Print only the model with the servers found, as a model file
    #[arg(long, conflicts_with = "json")]
    model: bool,
}

#[derive(clap::Args)]
pub struct HeadroomArguments {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    limits: Limits,
    /// The class that grows, by name or by number from 1 [default: all closed classes, or else all open ones]
    #[arg(long)]
    class: Option<String>,
    /// Let all open classes grow, by a factor
    #[arg(long, conflicts_with = "class")]
    arrivals: bool,
    /// Let all users and all arrivals grow together, by a factor
    #[arg(long, conflicts_with_all = ["class", "arrivals"])]
    all: bool,
}

#[derive(clap::Args)]
pub struct UpgradesArguments {
    #[command(flatten)]
    common: Common,
    /// Rank by response-time, wait or loss
    #[arg(long, value_name = "MEASURE", default_value = "response-time", value_parser = names::variant::<Quantity>)]
    rank_by: Quantity,
    /// Rank by this percentile of the time, such as 95 [default: by the mean]
    #[arg(long, value_name = "P")]
    percentile: Option<String>,
    /// Leave out the upgrades that are not solved after this long [default: solve all]
    #[arg(long, value_name = "SECONDS")]
    patience: Option<u32>,
}

impl Limits {
    fn targets(&self, model: &Model) -> Result<Targets> {
        let mut targets =
            Targets::read(model, &by_class(model, &self.response_time)?, self.utilization.as_deref())?
                .with_waits(model, &by_class(model, &self.wait)?)?;
        if let Some(percentile) = &self.percentile {
            targets = targets.with_percentile(percentile)?;
        }
        if let Some(loss) = &self.loss {
            targets = targets.with_loss(loss)?;
        }
        targets.patience = self.patience.into();
        Ok(targets)
    }
}

fn by_class<'a>(model: &Model, limits: &'a [String]) -> Result<Vec<(Option<usize>, &'a str)>> {
    let assignments = limits.iter().map(|limit| names::assignment(limit));
    assignments.map(|(class, time)| Ok((names::class(model, class)?, time))).collect()
}

fn limits_in_words(model: &Model, targets: &Targets) -> Result<String> {
    Ok(format!("The limits keep {}.", targets.in_words(model)?))
}

pub fn size(arguments: &SizeArguments) -> Result {
    let Common { file, settings, json } = &arguments.common;
    let model = input::model(file)?;
    let targets = arguments.limits.targets(&model)?.with_load(&model, &arguments.load)?;
    match plan::size(&model, &targets, &settings.options()?, &Bar::new())? {
        SizeOutcome::Found(sizing) if *json => output::json(&sizing),
        SizeOutcome::Found(sizing) if arguments.model => {
            eprint!("{}", output::sentences(sizing.notes));
            output::text(&sizing.model.to_json())
        }
        SizeOutcome::Found(sizing) => {
            output::text(&sizing_text(&model, &targets, &sizing, limits_in_words(&model, &targets)?))
        }
        SizeOutcome::Impossible { shortfalls, summary, load, notes, .. } => {
            let notes: Vec<String> = [summary].into_iter().chain(notes).collect();
            if *json {
                output::json(&json!({
                    "servers": null,
                    "replicas": null,
                    "pool_sizes": null,
                    "cost": null,
                    "optimal": false,
                    "result": null,
                    "shortfalls": shortfalls,
                    "load": load,
                    "notes": notes,
                }))?;
            }
            Err(output::sentences(notes.into_iter().chain([load])).trim_end().into())
        }
        _ => unreachable!("the command is built with the library, and knows its outcomes"),
    }
}

pub fn headroom(arguments: &HeadroomArguments) -> Result {
    let Common { file, settings, json } = &arguments.common;
    let model = input::model(file)?;
    let mut vary = plan::growing_load(&model, names::class(&model, arguments.class.as_deref())?);
    if arguments.arrivals {
        vary.parameter = Parameter::ArrivalRate;
    } else if arguments.all {
        vary = Sweep::new(Parameter::Load, []);
    }
    let targets = arguments.limits.targets(&model)?;
    let found = plan::headroom(&model, &vary, &targets, &settings.options()?, &Bar::new())?;
    if *json {
        return output::json(&found);
    }
    let answer = [found.summary, found.reason].into_iter().filter(|sentence| !sentence.is_empty());
    let basis = [format!("{} {}", found.load, limits_in_words(&model, &targets)?)];
    let accuracy = output::trust_in_solves(found.accuracy, found.digits, found.simulated);
    output::text(&output::sentences(answer.chain(found.notes).chain(basis).chain(accuracy)))
}

pub fn upgrades(arguments: &UpgradesArguments) -> Result {
    let Common { file, settings, json } = &arguments.common;
    let model = input::model(file)?;
    let mut measure = Measure::new(arguments.rank_by);
    measure.percentile = arguments.percentile.as_deref().map(whatif::read_percentile).transpose()?;
    let patience = arguments.patience.map_or(f64::INFINITY, f64::from);
    let found = plan::upgrades_by(&model, measure, patience, &settings.options()?, &Bar::new())?;
    if *json { output::json(&found) } else { output::text(&upgrades_text(&model, &found)) }
}
