//! `exaq fit`.

use super::output::{self, figure, row, with_margin};
use super::progress::Bar;
use super::{Result, input, names};
use exaq::ErrorKind;
use exaq::format::quantity;
use exaq::study::fit::{Background, Check, Column, Fit, FitSettings, Load, Recording, Role};
use serde_json::json;
use std::cell::Cell;
use std::io::{self, Read};
use std::path::PathBuf;

#[derive(clap::Args)]
#[allow(clippy::struct_excessive_bools, reason = "they are flags")]
pub struct Arguments {
    /// The files of load tools and monitors, gzipped or not, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A station's cores or servers, by its name or its column's heading; without a station, those of all
    #[arg(long, value_name = "STATION=N", value_delimiter = ',')]
    servers: Vec<String>,
    /// Corrects the guess of a column, by its heading or its number from 1: ignored; per-second, per-minute,
    /// per-hour, per-day, per-millisecond, count, counter or throughput; percent, core-percent, share, busy-cores,
    /// millicores, busy-seconds, idle-percent, idle-share or idle-seconds; response-seconds, response-milliseconds
    /// or response-microseconds; users or cores
    #[arg(long, value_name = "COLUMN=ROLE")]
    column: Vec<String>,
    /// Use only these hosts or containers
    #[arg(long, value_name = "STATION", value_delimiter = ',')]
    hosts: Vec<String>,
    /// Makes these classes one, or these stations replicas of one, with that name; * is all classes
    #[arg(long, value_name = "A,B=NAME")]
    merge: Vec<String>,
    /// Adds a time, such as -2h, to a file's clock
    #[arg(long, value_name = "FILE=TIME")]
    shift: Vec<String>,
    /// Leave out this much at the start, as a warm-up
    #[arg(long, value_name = "TIME")]
    skip: Option<String>,
    /// Leave out what comes later than this after the start
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
    /// The length of the intervals that are fitted; by default it is chosen from the data
    #[arg(long, value_name = "TIME")]
    window: Option<String>,
    /// Make a closed model of the users that were counted, with the think time that they imply
    #[arg(long)]
    closed: bool,
    /// The model's load: mean or peak
    #[arg(long, default_value = "mean", value_parser = names::variant::<Load>)]
    load: Load,
    /// Add the background load to the model, as one more class
    #[arg(long)]
    background: bool,
    /// Take the background load as 0
    #[arg(long, conflicts_with = "background")]
    no_background: bool,
    /// Print only the model, as a model file
    #[arg(long, conflicts_with = "json")]
    model: bool,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result {
    let settings = settings(arguments)?;
    let recording = read(&arguments.files)?;
    let fit = match recording.fit(&settings) {
        Err(error) if error.kind != ErrorKind::Internal => {
            return Err(explained(&error, &recording, &settings).into());
        }
        fit => fit?,
    };
    if arguments.model {
        let notes = output::sentences([fit.agreement.summary].into_iter().chain(fit.notes));
        eprint!("{}{notes}", readings(&fit.columns));
        return output::text(&fit.model.to_json());
    }
    if !arguments.json {
        return output::text(&as_text(&fit));
    }
    output::json(&json!({
        "model": serde_json::from_str::<serde_json::Value>(&fit.model.to_json())?,
        "demands": fit.demands,
        "margins": fit.margins,
        "background": fit.background,
        "r_squared": fit.r_squared,
        "intervals": fit.intervals,
        "window": fit.window,
        "columns": fit.columns,
        "checks": fit.agreement.checks,
        "agrees": fit.agreement.agrees,
        "summary": fit.agreement.summary,
        "notes": fit.notes,
        "warnings": fit.warnings,
    }))
}

/// With the flags that would mend it, and how the files were read, which often shows what is wrong.
fn explained(error: &exaq::Error, recording: &Recording, settings: &FitSettings) -> String {
    let advice = recording.mending_shift(settings).map_or(String::new(), |(files, seconds)| {
        let flags: Vec<String> =
            files.iter().map(|file| format!("--shift {file}={}min", seconds / 60.0)).collect();
        format!("; if so, add {}", flags.join(" "))
    });
    let columns = recording.columns(settings).unwrap_or_default();
    format!("{error}{advice}\n{}", readings(&columns)).trim_end().into()
}

fn settings(arguments: &Arguments) -> Result<FitSettings> {
    let seconds = |text: &String| quantity::time(text, Some("s")).map(|time| time.to_f64());
    let assigned = |flag: &str, form: &str, text| match names::assignment(text) {
        (Some(name), value) => Ok((name, value)),
        (None, _) => Err(format!("--{flag} takes {form}, not {text:?}")),
    };
    let mut settings = FitSettings::default();
    for correction in &arguments.column {
        let (column, role) = assigned("column", "COLUMN=ROLE", correction)?;
        settings.roles.insert(column.into(), names::variant::<Role>(role)?);
    }
    for setting in &arguments.servers {
        let (station, count) = names::assignment(setting);
        let count = count
            .parse()
            .map_err(|_| format!("--servers takes STATION=N with a whole N, not {setting:?}"))?;
        settings.servers.insert(station.unwrap_or("*").into(), count);
    }
    for merge in &arguments.merge {
        let (members, name) = assigned("merge", "A,B=NAME", merge)?;
        settings.names.extend(members.split(',').map(|member| (member.trim().into(), name.into())));
    }
    for shift in &arguments.shift {
        let (file, time) = assigned("shift", "FILE=TIME", shift)?;
        settings.shifts.insert(file.into(), seconds(&time.into())?);
    }
    settings.hosts.clone_from(&arguments.hosts);
    settings.skip = arguments.skip.as_ref().map_or(Ok(0.0), seconds)?;
    settings.until = arguments.until.as_ref().map(seconds).transpose()?;
    settings.window = arguments.window.as_ref().map(seconds).transpose()?;
    settings.closed = arguments.closed;
    settings.load = arguments.load;
    settings.background = match (arguments.background, arguments.no_background) {
        (true, _) => Background::Class,
        (_, true) => Background::Zero,
        _ => Background::Apart,
    };
    Ok(settings)
}

/// Each goes by its own name, unless two have the same.
fn read(paths: &[PathBuf]) -> Result<Recording> {
    let length = paths.iter().map(|path| path.metadata().map_or(0, |file| file.len())).sum();
    let meter = Meter { read: Cell::new(0), length, bar: Bar::new() };
    let mut sources = Vec::new();
    for path in paths {
        let is_unique = paths.iter().filter(|other| other.file_name() == path.file_name()).count() == 1;
        let name = path.file_name().filter(|_| is_unique).unwrap_or(path.as_os_str()).to_string_lossy();
        let name = if name == "-" && paths.len() == 1 { "".into() } else { name };
        sources.push((name, Metered { source: input::open(path)?, meter: &meter }));
    }
    Ok(Recording::read(sources)?)
}

/// How each column that is used was read, with its number.
fn readings(columns: &[Column]) -> String {
    let has_files = columns.iter().any(|column| column.file != columns[0].file);
    let used = columns.iter().zip(1..).filter(|(column, _)| column.role != Role::Ignored);
    output::sentences(used.map(|(column, number)| {
        let file = if has_files { format!(" of {}", column.file) } else { String::new() };
        let Column { name, servers, .. } = column;
        let plural = if *servers == 1 { "" } else { "s" };
        let owner = match column.role {
            role if role.is_throughput() => format!(", for the class \"{name}\""),
            role if role.is_utilization() => {
                format!(", for the station \"{name}\" with {servers} core{plural}")
            }
            _ => String::new(),
        };
        format!("Column {number}, \"{}\"{file}: {}{owner}", column.heading, column.role.in_words())
    }))
}

fn as_text(fit: &Fit) -> String {
    let model = &fit.model;
    let classes = model.classes.iter().take(fit.demands[0].len()).map(|class| class.name.clone());
    let mut rows = vec![
        ["station".into()].into_iter().chain(classes).chain(["background".into(), "R²".into()]).collect(),
    ];
    for (k, station) in model.stations.iter().enumerate() {
        let mut row = vec![station.name.clone()];
        row.extend(
            fit.demands[k].iter().zip(&fit.margins[k]).map(|(&demand, &margin)| with_margin(demand, margin)),
        );
        row.push(format!("{:.1}%", 100.0 * fit.background[k]));
        row.push(fit.r_squared[k].map_or(figure(None), |share| format!("{share:.3}")));
        rows.push(row);
    }
    let unit = model.time_unit.as_ref().map(|unit| format!(" in {unit}")).unwrap_or_default();
    let plural = if fit.intervals == 1 { "" } else { "s" };
    let window =
        fit.window.map_or(String::new(), |seconds| format!(", in windows of {} s", short(Some(seconds))));
    let legend =
        format!("Work per request{unit}, with 95% margins, from {} interval{plural}{window}.", fit.intervals);
    let sentences = [legend, fit.agreement.summary.clone()].into_iter().chain(fit.notes.clone());
    [readings(&fit.columns), output::table(&rows), checks(fit) + &output::sentences(sentences)].join("\n")
}

/// Empty if nothing could be checked.
fn checks(fit: &Fit) -> String {
    let mut rows = vec![row(["users", "throughput", "model", "response time", "model"])];
    for Check { users, measured, predicted, .. } in &fit.agreement.checks {
        let throughputs = [measured.throughput, predicted.throughput];
        let times = [measured.response_time, predicted.response_time];
        rows.push([*users].into_iter().chain(throughputs).chain(times).map(short).collect());
    }
    fit.agreement.agrees.map_or(String::new(), |_| output::table(&rows) + "\n")
}

/// Four digits, without zeros at the end.
fn short(value: Option<f64>) -> String {
    value
        .and_then(|value| format!("{value:.3e}").parse::<f64>().ok())
        .map_or(figure(None), |value| value.to_string())
}

/// Shows how much of all files has been read.
struct Meter {
    read: Cell<u64>,
    /// 0 if it is not known.
    length: u64,
    bar: Bar,
}

struct Metered<'a> {
    source: Box<dyn Read>,
    meter: &'a Meter,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        let Meter { read, length, bar } = self.meter;
        read.set(read.get() + count as u64);
        if *length > 0 {
            bar.show(read.get() as f64 / *length as f64);
        }
        Ok(count)
    }
}
