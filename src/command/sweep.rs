//! `exaq sweep`.

use super::output::figure;
use super::progress::Bar;
use super::settings::Settings;
use super::{Result, input, output};
use exaq::study::whatif::{self, Goal, Measure, Point, Quantity, Range};
use exaq::{Model, Options, Parameter, Sweep};
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A model file, - for standard input, or a shared link
    file: PathBuf,
    /// population, total-population, class-mix, think-time, arrival-rate, demand or servers
    /// [default: the what-ifs in the file]
    #[arg(long, value_name = "PARAMETER", value_parser = by_name::<Parameter>)]
    vary: Option<Parameter>,
    /// The parameter's class, by name or by number from 1
    #[arg(long, requires = "vary")]
    class: Option<String>,
    /// The parameter's station, by name or by number from 1
    #[arg(long, requires = "vary")]
    station: Option<String>,
    /// The first value [default: one that suits the model]
    #[arg(long, value_name = "VALUE", requires = "vary")]
    from: Option<String>,
    /// The last value [default: one that suits the model]
    #[arg(long, value_name = "VALUE", requires = "vary")]
    to: Option<String>,
    /// The number of evenly spaced values [default: with --to, each whole number of a count; else 21 to 41]
    #[arg(long, value_name = "N", requires = "vary")]
    points: Option<usize>,
    /// The values themselves, such as 1,2,4,8
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "vary", conflicts_with_all = ["from", "to", "points"])]
    values: Vec<String>,
    #[command(flatten)]
    settings: Settings,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    goal: GoalArguments,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Goal seek")]
struct GoalArguments {
    /// Find the most users or fewest servers that keep response-time, p50, p90, p95, p99, utilization,
    /// queue-length or loss low
    #[arg(long, value_name = "MEASURE", value_parser = by_name::<Quantity>, requires_all = ["vary", "under"])]
    #[arg(conflicts_with_all = ["from", "to", "points", "values"])]
    keep: Option<Quantity>,
    /// The measure's class [default: all together; for a percentile or loss, the worst]
    #[arg(long, value_name = "CLASS", requires = "keep")]
    of: Option<String>,
    /// The measure's station [default: all together, or the busiest]
    #[arg(long, value_name = "STATION", requires = "keep")]
    at: Option<String>,
    /// The largest acceptable value of the measure, such as 70% or 200ms
    #[arg(long, value_name = "TARGET", requires = "keep")]
    under: Option<String>,
    /// Stop after about this much solving [default: 60]
    #[arg(long, value_name = "SECONDS", requires = "keep")]
    patience: Option<u32>,
}

pub fn run(arguments: &Arguments) -> Result {
    let model = input::model(&arguments.file)?;
    let options = arguments.settings.options()?;
    let sweeps = match arguments.vary {
        Some(parameter) => vec![asked(arguments, parameter, &model)?],
        None if model.what_if.is_empty() => return Err("the file has no what-if; say what to --vary".into()),
        None => model.what_if.clone(),
    };
    if let (Some(quantity), Some(target)) = (arguments.goal.keep, &arguments.goal.under) {
        let mut measure = Measure::new(quantity);
        (measure.class, measure.station) =
            places(&model, arguments.goal.of.as_deref(), arguments.goal.at.as_deref())?;
        let target = whatif::read_target(&model, &measure, target)?;
        let mut goal = Goal::new(sweeps[0].clone(), measure, target.to_f64());
        goal.patience = arguments.goal.patience.map_or(goal.patience, f64::from);
        return seek(&model, &goal, &options, arguments.json);
    }
    let mut reports = Vec::new();
    for (index, sweep) in sweeps.iter().enumerate() {
        let mut points = Vec::new();
        whatif::sweep(&model, sweep, &options, &Bar::new(), &mut |point| points.push(point))?;
        if let Some(Err(error)) = points.first().map(|point| &point.solution)
            && points.iter().all(|point| point.solution.is_err())
        {
            return Err(error.clone().into());
        }
        if arguments.json {
            reports.push(as_json(&model, sweep, &points)?);
        } else {
            output::text(&format!(
                "{}{}",
                if index > 0 { "\n" } else { "" },
                as_text(&model, sweep, &points)?
            ))?;
        }
    }
    if arguments.json { output::json(&json!({ "version": 1, "sweeps": reports })) } else { Ok(()) }
}

/// A name as in a model file, where hyphens may stand for the underscores.
fn by_name<T: DeserializeOwned>(name: &str) -> std::result::Result<T, value::Error> {
    T::deserialize(name.replace('-', "_").into_deserializer())
}

fn places(
    model: &Model,
    class: Option<&str>,
    station: Option<&str>,
) -> Result<(Option<usize>, Option<usize>)> {
    let find = |kind: &str, wanted: &str, names: Vec<&String>| {
        let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
        let found = names.iter().position(|name| *name == wanted).or_else(numbered);
        found.ok_or_else(|| format!("the model has no {kind} {wanted:?}"))
    };
    let class = class.map(|wanted| find("class", wanted, model.classes.iter().map(|c| &c.name).collect()));
    let station =
        station.map(|wanted| find("station", wanted, model.stations.iter().map(|s| &s.name).collect()));
    Ok((class.transpose()?, station.transpose()?))
}

fn asked(arguments: &Arguments, parameter: Parameter, model: &Model) -> Result<Sweep> {
    let mut sweep = Sweep::new(parameter, []);
    (sweep.class, sweep.station) = places(model, arguments.class.as_deref(), arguments.station.as_deref())?;
    if model.classes.len() == 1 && !matches!(parameter, Parameter::TotalPopulation | Parameter::Servers) {
        sweep.class = Some(0);
    }
    let read = |text: &String| whatif::read_value(model, &sweep, text);
    let from = arguments.from.as_ref().map(read).transpose()?;
    let to = arguments.to.as_ref().map(read).transpose()?;
    sweep.values = arguments.values.iter().map(read).collect::<exaq::Result<_>>()?;
    if sweep.values.is_empty() {
        let mut range = Range::suggested(model, &sweep)?;
        if arguments.to.is_some() && parameter.counts() {
            range.points = usize::MAX;
        }
        range.from = from.unwrap_or(range.from);
        range.to = to.unwrap_or(range.to);
        range.points = arguments.points.unwrap_or(range.points);
        sweep.values = range.values(parameter)?;
    }
    Ok(sweep)
}

fn seek(model: &Model, goal: &Goal, options: &Options, as_json: bool) -> Result {
    let finding = whatif::seek(model, goal, options, &Bar::new())?;
    if as_json {
        return output::json(&finding);
    }
    let accuracy = finding.accuracy.map(|accuracy| format!("The solves were {accuracy}."));
    output::text(&sentences([finding.summary].into_iter().chain(accuracy).chain(finding.notes)))
}

fn as_json(model: &Model, sweep: &Sweep, points: &[Point]) -> Result<serde_json::Value> {
    let point = |Point { value, solution, .. }: &Point| match solution {
        Ok(solution) => json!({ "value": value, "result": solution }),
        Err(error) => json!({ "value": value, "error": error.message }),
    };
    Ok(json!({
        "parameter": sweep.parameter,
        "class": sweep.class,
        "station": sweep.station,
        "points": points.iter().map(point).collect::<Vec<_>>(),
        "guides": whatif::guides(model, sweep)?,
    }))
}

/// One column for each class.
struct Columns {
    letter: &'static str,
    quantity: Quantity,
    meaning: &'static str,
}

fn columns_by_class(points: &[Point]) -> Vec<Columns> {
    let solutions = || points.iter().filter_map(|point| point.solution.as_ref().ok());
    let mut columns = vec![
        Columns { letter: "X", quantity: Quantity::Throughput, meaning: "is the throughput" },
        Columns { letter: "R", quantity: Quantity::ResponseTime, meaning: "the response time" },
    ];
    if solutions().any(|solution| solution.response_percentiles.is_some()) {
        columns.push(Columns { letter: "P95", quantity: Quantity::P95, meaning: "its 95th percentile" });
    }
    if solutions().flat_map(|solution| solution.loss.iter().flatten()).any(|&share| share > 0.0) {
        columns.push(Columns { letter: "L", quantity: Quantity::Loss, meaning: "the share that is lost" });
    }
    columns
}

fn as_text(model: &Model, sweep: &Sweep, points: &[Point]) -> Result<String> {
    let mut headings = vec![whatif::label(model, sweep)?, "accuracy".into()];
    let mut measures = Vec::new();
    let mut legend = Vec::new();
    for Columns { letter, quantity, meaning } in columns_by_class(points) {
        legend.push(format!("{letter} {meaning}"));
        for (r, class) in model.classes.iter().enumerate() {
            let mut measure = Measure::new(quantity);
            measure.class = Some(r);
            measures.push(measure);
            headings.push(format!("{letter} {}", class.name));
        }
    }
    for (k, station) in model.stations.iter().enumerate() {
        let mut measure = Measure::new(Quantity::Utilization);
        measure.station = Some(k);
        measures.push(measure);
        headings.push(format!("U {}", station.name));
    }
    let mut rows = vec![headings];
    let mut notes = vec![format!("{} and U the utilization.", legend.join(", "))];
    for Point { value, solution, .. } in points {
        let accuracy = solution.as_ref().map_or("none".into(), |solution| solution.accuracy.to_string());
        let mut row = vec![value.to_string(), accuracy];
        match solution {
            Ok(solution) => {
                for measure in &measures {
                    row.push(output::measured(
                        solution,
                        measure.of(model, solution),
                        measure.margin(model, solution),
                    ));
                }
                if solution.stats.settled == Some(false) {
                    notes.push(format!(
                        "At {value}, the simulation had not settled, so its margins may be too small."
                    ));
                }
            }
            Err(error) => notes.push(format!("At {value}, {error}.")),
        }
        rows.push(row);
    }
    notes.extend(
        whatif::guides(model, sweep)?.knee.map(|knee| format!("The knee is at {} jobs.", figure(knee))),
    );
    Ok(format!("{}\n{}", output::table(&rows), sentences(notes)))
}

/// Names in them must not be able to steer the terminal.
fn sentences(sentences: impl IntoIterator<Item = String>) -> String {
    sentences.into_iter().map(|sentence| sentence.replace(char::is_control, " ") + "\n").collect()
}
