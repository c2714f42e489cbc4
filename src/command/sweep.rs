//! `exaq sweep`.

use super::output::sentences;
use super::progress::Bar;
use super::settings::Settings;
use super::sweep_table::as_text;
use super::{Result, input, names, output};
use exaq::format::Format;
use exaq::study::whatif::{self, Goal, Measure, Point, Quantity, Range};
use exaq::{Model, Number, Options, Parameter, Sweep};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A model file, - for standard input, or a shared link
    file: PathBuf,
    /// load, population, total-population, class-mix, think-time, arrival-rate, demand, servers, replicas,
    /// pool-size, timeout or capacity [default: the what-ifs in the file]
    #[arg(long, value_name = "PARAMETER", value_parser = names::variant::<Parameter>)]
    vary: Option<Parameter>,
    /// The parameter's class, by name or by number from 1
    #[arg(long, requires = "vary")]
    class: Option<String>,
    /// The parameter's station, by name or by number from 1
    #[arg(long, requires = "vary")]
    station: Option<String>,
    /// The parameter's pool, by name or by number from 1
    #[arg(long, requires = "vary")]
    pool: Option<String>,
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
    /// Also find the waits, and their 95th percentile
    #[arg(long, conflicts_with = "keep")]
    waits: bool,
    #[command(flatten)]
    settings: Settings,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    family: FamilyArguments,
    #[command(flatten)]
    goal: GoalArguments,
}

#[derive(clap::Args)]
#[command(next_help_heading = "A second parameter")]
struct FamilyArguments {
    /// Repeat the sweep at each value of this parameter [default: the second of a JMVA file's two what-ifs]
    #[arg(long, value_name = "PARAMETER", value_parser = names::variant::<Parameter>, conflicts_with = "keep")]
    by: Option<Parameter>,
    /// Its class
    #[arg(long, value_name = "CLASS", requires = "by")]
    by_class: Option<String>,
    /// Its station
    #[arg(long, value_name = "STATION", requires = "by")]
    by_station: Option<String>,
    /// Its pool
    #[arg(long, value_name = "POOL", requires = "by")]
    by_pool: Option<String>,
    /// Its values [default: a few around the model's own]
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "by")]
    by_values: Vec<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Goal seek")]
struct GoalArguments {
    /// Find the most users, highest rate or fewest servers that keep response-time, p50, p90, p95, p99, wait,
    /// utilization, queue-length or loss low
    #[arg(long, value_name = "MEASURE", value_parser = names::variant::<Quantity>, requires_all = ["vary", "under"])]
    #[arg(conflicts_with_all = ["from", "to", "points", "values"])]
    keep: Option<Quantity>,
    /// Keep this percentile of the response time or the wait, such as 99.9, in place of the mean
    #[arg(long, value_name = "P", requires = "keep")]
    percentile: Option<String>,
    /// The measure's class [default: all together; for a percentile or loss, the worst]
    #[arg(long, value_name = "CLASS", requires = "keep")]
    of: Option<String>,
    /// The measure's station [default: all together, or the busiest]
    #[arg(long, value_name = "STATION", requires = "keep")]
    at: Option<String>,
    /// The largest acceptable value of the measure, such as 70% or 200ms
    #[arg(long, value_name = "TARGET", requires = "keep")]
    under: Option<String>,
    /// Settle for the best answer so far after this long [default: 60]
    #[arg(long, value_name = "SECONDS", requires = "keep")]
    patience: Option<u32>,
}

pub fn run(arguments: &Arguments) -> Result {
    let document = input::document(&arguments.file)?;
    let model = document.model;
    let mut options = arguments.settings.options()?;
    options.waits = arguments.waits;
    let sweeps = match arguments.vary {
        Some(parameter) => vec![asked(arguments, parameter, &model)?],
        None if model.what_if.is_empty() => return Err("the file has no what-if; say what to --vary".into()),
        None => model.what_if.clone(),
    };
    if let Some(goal) = arguments.goal.goal(&model, &sweeps[0])? {
        return seek(&model, &goal, &options, arguments.json);
    }
    // To JMVA, two what-ifs are a grid.
    let is_grid = document.format == Format::Jmva && sweeps.len() == 2 && !sweeps[0].is_like(&sweeps[1]);
    let by = arguments.family.second(&model)?.or_else(|| is_grid.then(|| sweeps[1].clone()));

    let mut reports = Vec::new();
    for (index, sweep) in sweeps.iter().enumerate() {
        let by = by.as_ref().filter(|by| arguments.vary.is_some() || !sweep.is_like(by));
        if arguments.json {
            reports.push(json_report(&model, sweep, by, &options)?);
            continue;
        }
        let text = match by {
            Some(by) => family_text(&model, sweep, by, &options)?,
            None => as_text(&model, sweep, &options, &curve(&model, sweep, &options)?)?,
        };
        output::text(&format!("{}{text}", if index > 0 { "\n" } else { "" }))?;
    }
    if arguments.json { output::json(&json!({ "version": 1, "sweeps": reports })) } else { Ok(()) }
}

impl GoalArguments {
    fn goal(&self, model: &Model, vary: &Sweep) -> Result<Option<Goal>> {
        let (Some(quantity), Some(target)) = (self.keep, &self.under) else { return Ok(None) };
        let mut measure = Measure::new(quantity);
        measure.class = names::class(model, self.of.as_deref())?;
        measure.station = names::station(model, self.at.as_deref())?;
        measure.percentile = self.percentile.as_deref().map(whatif::read_percentile).transpose()?;
        let target = whatif::read_target(model, &measure, target)?;
        let mut goal = Goal::new(vary.clone(), measure, target.to_f64());
        goal.patience = self.patience.map_or(goal.patience, f64::from);
        Ok(Some(goal))
    }
}

impl FamilyArguments {
    fn second(&self, model: &Model) -> Result<Option<Sweep>> {
        let Some(parameter) = self.by else { return Ok(None) };
        let mut by = placed(model, parameter, [&self.by_class, &self.by_station, &self.by_pool])?;
        let values = self.by_values.iter().map(|text| whatif::read_value(model, &by, text));
        let values: Vec<Number> = values.collect::<exaq::Result<_>>()?;
        by.values = if values.is_empty() { whatif::few_values(model, &by)? } else { values };
        Ok(Some(by))
    }
}

/// A sweep without values. A model's only class or pool need not be named.
fn placed(
    model: &Model,
    parameter: Parameter,
    [class, station, pool]: [&Option<String>; 3],
) -> Result<Sweep> {
    use Parameter::{ArrivalRate, ClassMix, Demand, PoolSize, Population, ThinkTime};
    let has_class = matches!(parameter, Population | ClassMix | ThinkTime | ArrivalRate | Demand);
    let mut sweep = Sweep::new(parameter, []);
    sweep.class =
        names::class(model, class.as_deref())?.or((has_class && model.classes.len() == 1).then_some(0));
    sweep.station = names::station(model, station.as_deref())?;
    sweep.pool = names::pool(model, pool.as_deref())?
        .or((parameter == PoolSize && model.pools.len() == 1).then_some(0));
    Ok(sweep)
}

fn asked(arguments: &Arguments, parameter: Parameter, model: &Model) -> Result<Sweep> {
    let mut sweep = placed(model, parameter, [&arguments.class, &arguments.station, &arguments.pool])?;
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
    let accuracy = output::trust_in_solves(finding.accuracy, finding.digits, finding.simulated);
    output::text(&sentences([finding.summary].into_iter().chain(accuracy).chain(finding.notes)))
}

fn curve(model: &Model, sweep: &Sweep, options: &Options) -> Result<Vec<Point>> {
    let mut points = Vec::new();
    whatif::sweep(model, sweep, options, &Bar::new(), &mut |point| points.push(point))?;
    check_any_solved(&points)?;
    Ok(points)
}

fn curves(model: &Model, sweep: &Sweep, by: &Sweep, options: &Options) -> Result<Vec<Vec<Point>>> {
    let mut curves = vec![Vec::new(); by.values.len()];
    whatif::family(model, sweep, by, options, &Bar::new(), &mut |curve, point| curves[curve].push(point))?;
    check_any_solved(curves.iter().flatten())?;
    Ok(curves)
}

/// If no point has a solution, the first one's error is the command's.
fn check_any_solved<'a>(points: impl IntoIterator<Item = &'a Point>) -> Result {
    let errors: Option<Vec<_>> = points.into_iter().map(|point| point.solution.as_ref().err()).collect();
    match errors.as_deref() {
        Some(&[first, ..]) => Err(first.clone().into()),
        _ => Ok(()),
    }
}

fn family_text(model: &Model, sweep: &Sweep, by: &Sweep, options: &Options) -> Result<String> {
    let label = whatif::label(model, by)?;
    let mut tables = Vec::new();
    for (value, points) in by.values.iter().zip(curves(model, sweep, by, options)?) {
        let table = as_text(&by.apply(model, value)?, sweep, options, &points)?;
        tables.push(sentences([format!("{label}: {value}")]) + &table);
    }
    Ok(tables.join("\n"))
}

fn json_report(model: &Model, sweep: &Sweep, by: Option<&Sweep>, options: &Options) -> Result<Value> {
    let mut report = json!({
        "parameter": sweep.parameter,
        "class": sweep.class,
        "station": sweep.station,
        "pool": sweep.pool,
        "guides": whatif::guides(model, sweep)?,
    });
    // A what-if of the file has its own points with or without a second parameter.
    if by.is_none() || model.what_if.contains(sweep) {
        report["points"] = points_json(&curve(model, sweep, options)?);
    }
    if let Some(by) = by {
        report["by"] =
            json!({ "parameter": by.parameter, "class": by.class, "station": by.station, "pool": by.pool });
        let curves = by.values.iter().zip(curves(model, sweep, by, options)?);
        report["curves"] =
            curves.map(|(value, points)| json!({ "value": value, "points": points_json(&points) })).collect();
    }
    Ok(report)
}

fn points_json(points: &[Point]) -> Value {
    let point = |Point { value, solution, .. }: &Point| match solution {
        Ok(solution) => json!({ "value": value, "result": solution }),
        Err(error) => json!({ "value": value, "error": error.message }),
    };
    points.iter().map(point).collect()
}
