//! `exaq corun`.

use super::output::{self, figure, row};
use super::progress::Bar;
use super::{Result, input};
use clap::value_parser;
use exaq::study::corun::{
    Criterion, FittedWorkload, LatencyUnit, Prediction, Quality, Scenario, Trace, TraceReader, TraceSettings,
    Workload, synthetic_trace,
};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

const PIECE: u64 = 1 << 20;

#[derive(clap::Args)]
pub struct Arguments {
    /// Scenario files, links or CSV traces, which all run together; - is standard input
    #[arg(value_name = "FILE", required_unless_present = "synthetic")]
    files: Vec<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Also save the scenario, with the phases of its traces
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Only print a synthetic raw trace of this many requests
    #[arg(long, value_name = "REQUESTS", exclusive = true)]
    synthetic: Option<u64>,
    #[command(flatten, next_help_heading = "Each trace")]
    trace: TraceArguments,
    #[command(flatten, next_help_heading = "The model, in place of a scenario's settings")]
    model: ModelArguments,
}

#[derive(clap::Args, Default, PartialEq)]
struct TraceArguments {
    /// How many copies run [default: 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1024))]
    copies: Option<u32>,
    /// How long after each copy the next one starts [default: 0]
    #[arg(long, value_name = "NS", value_parser = amount)]
    stagger: Option<f64>,
    /// The most phases [default: 8]
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..=64))]
    phases: Option<u32>,
    /// The length of a step [default: 1000, or a binned trace's own]
    #[arg(long, value_name = "NS", value_parser = positive)]
    step: Option<f64>,
    /// The DRAM's fixed part of each raw latency [default: 45]
    #[arg(long, value_name = "NS", value_parser = amount)]
    fixed_latency: Option<f64>,
    /// The unit of raw latencies [default: ns]
    #[arg(long, value_name = "ns|ps")]
    latency_unit: Option<LatencyUnit>,
    /// Fit each core of a raw trace by itself
    #[arg(long)]
    cores_apart: bool,
}

#[derive(clap::Args)]
struct ModelArguments {
    /// What the number of requests is fitted to [default: count]
    #[arg(long, value_name = "latency|count")]
    fit: Option<Criterion>,
    /// Find the bursts inside each phase, and predict a range
    #[arg(long)]
    bursts: bool,
    /// The controller's service time [default: 9.01]
    #[arg(long, value_name = "NS", value_parser = positive)]
    controller_ns: Option<f64>,
    /// How many requests the controller serves at once [default: 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    controller_servers: Option<u32>,
    /// C in a core's rate min(C, k)·μ [default: 1]
    #[arg(long, value_name = "C", value_parser = value_parser!(u32).range(1..))]
    core_servers: Option<u32>,
    /// Use the rate (k/N)^α·μ instead
    #[arg(long, value_name = "ALPHA", value_parser = amount, conflicts_with = "core_servers")]
    core_exponent: Option<f64>,
}

fn amount(text: &str) -> std::result::Result<f64, String> {
    let value = text.parse::<exaq::Number>().map_err(|error| error.message)?.to_f64();
    if value < 0.0 { Err("it must not be negative".into()) } else { Ok(value) }
}

fn positive(text: &str) -> std::result::Result<f64, String> {
    amount(text).and_then(|value| if value > 0.0 { Ok(value) } else { Err("it must be above 0".into()) })
}

enum Source {
    Scenario(Scenario),
    /// Not yet read: that takes the controller, which a later file may give.
    Trace(Box<dyn Read>),
}

pub fn run(arguments: &Arguments) -> Result {
    if let Some(requests) = arguments.synthetic {
        let mut out = BufWriter::new(io::stdout().lock());
        synthetic_trace(requests).try_for_each(|line| out.write_all(line.as_bytes()))?;
        return Ok(out.flush()?);
    }
    let scenario = gather(arguments)?;
    let prediction = scenario.predict(&Bar::new())?;
    if let Some(file) = &arguments.save {
        std::fs::write(file, scenario.to_json())
            .map_err(|e| format!("cannot write {}: {e}", file.display()))?;
    }
    if arguments.json { output::json(&prediction) } else { output::text(&report(&prediction)) }
}

/// The workloads of all files, in one scenario.
fn gather(arguments: &Arguments) -> Result<Scenario> {
    let files = &arguments.files;
    if files.iter().filter(|file| file.as_os_str() == "-").count() > 1 {
        return Err("standard input can be read only once".into());
    }
    let sources: Vec<Source> = files.iter().map(|file| open(file)).collect::<Result<_>>()?;
    let mut settings = sources.iter().filter_map(|source| match source {
        Source::Scenario(scenario) => Some(arguments.model.applied_to(scenario.clone())),
        Source::Trace(_) => None,
    });
    let mut scenario = settings.next().unwrap_or_else(|| arguments.model.applied_to(Scenario::default()));
    if settings.any(|other| other != scenario) {
        return Err("the scenarios differ in their settings, so they cannot run together".into());
    }
    let has_trace = sources.iter().any(|source| matches!(source, Source::Trace(_)));
    if !has_trace && arguments.trace != TraceArguments::default() {
        eprintln!("exaq: --copies and the other options for traces do not change a scenario");
    }
    for (file, source) in files.iter().zip(sources) {
        match source {
            Source::Scenario(own) => scenario.workloads.extend(own.workloads),
            Source::Trace(stream) => {
                let workload = arguments.trace.read(file, stream, &scenario);
                scenario.workloads.push(workload.map_err(|error| format!("{}: {error}", file.display()))?);
            }
        }
    }
    Ok(scenario)
}

fn open(file: &Path) -> Result<Source> {
    let (scenario, notes) = if let Some(link) = input::link(file) {
        Scenario::read(link.as_bytes())?
    } else {
        let mut stream = input::open(file)?;
        let mut bytes = Vec::new();
        let unreadable = |error| input::unreadable(file, &error);
        stream.by_ref().take(4096).read_to_end(&mut bytes).map_err(unreadable)?;
        if !Scenario::recognizes(&bytes) {
            return Ok(Source::Trace(Box::new(io::Cursor::new(bytes).chain(stream))));
        }
        stream.take(Scenario::LARGEST_FILE as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        Scenario::read(&bytes).map_err(|error| format!("{}: {error}", file.display()))?
    };
    output::remarks(&notes);
    Ok(Source::Scenario(scenario))
}

impl ModelArguments {
    /// The settings alone, without the workloads.
    fn applied_to(&self, mut scenario: Scenario) -> Scenario {
        scenario.workloads.clear();
        scenario.fit = self.fit.unwrap_or(scenario.fit);
        scenario.bursts |= self.bursts;
        scenario.controller_ns = self.controller_ns.unwrap_or(scenario.controller_ns);
        scenario.controller_servers = self.controller_servers.unwrap_or(scenario.controller_servers);
        if self.core_servers.is_some() || self.core_exponent.is_some() {
            scenario.core_servers = self.core_servers;
            scenario.core_exponent = self.core_exponent;
        }
        scenario
    }
}

impl TraceArguments {
    fn read(&self, file: &Path, mut stream: Box<dyn Read>, scenario: &Scenario) -> Result<Workload> {
        let mut settings = TraceSettings::default();
        settings.step_ns = self.step;
        settings.cores_apart = self.cores_apart;
        settings.fixed_latency_ns = self.fixed_latency.unwrap_or(settings.fixed_latency_ns);
        settings.latency_unit = self.latency_unit.unwrap_or(settings.latency_unit);
        let mut reader = TraceReader::new(scenario, settings)?;

        let size = file.metadata().ok().map(|metadata| metadata.len()).filter(|&size| size > 0);
        let bar = Bar::new();
        let mut piece = Vec::new();
        let mut done = 0;
        while stream.by_ref().take(PIECE).read_to_end(&mut piece)? > 0 {
            reader.push(&piece)?;
            done += piece.len();
            piece.clear();
            size.inspect(|&size| bar.show(done as f64 / size as f64));
        }
        let name = file
            .file_stem()
            .filter(|_| file.as_os_str() != "-")
            .map_or("trace".into(), |stem| stem.to_string_lossy());
        let phases = self.phases.unwrap_or(Trace::USUAL_PHASES);
        let mut workload = reader.finish()?.workload(&name, phases, scenario.fit, &bar)?;
        workload.copies = self.copies.unwrap_or(1);
        workload.stagger_ns = self.stagger.unwrap_or(0.0);
        Ok(workload)
    }
}

fn report(prediction: &Prediction) -> String {
    let header = ["Workload", "Copy", "Start (ns)", "Alone (ns)", "Together (ns)", "Slowdown (%)"];
    let mut rows = vec![row(header)];
    if prediction.runs.iter().any(|run| run.slowdown_range_percent.is_some()) {
        rows[0].extend(row(["Independent (%)", "In step (%)"]));
    }
    for run in &prediction.runs {
        let figures = [run.start_ns, run.alone_ns, run.together_ns, run.slowdown_percent].map(figure);
        let range: Vec<String> = run.slowdown_range_percent.into_iter().flatten().map(figure).collect();
        rows.push([&[run.name.clone(), run.copy.to_string()][..], &figures, &range].concat());
    }
    let mut parts = vec![format!("Predicted slowdown ({})\n", prediction.accuracy), output::table(&rows)];
    parts.extend(prediction.workloads.iter().filter_map(fits));
    parts.push(output::warnings_and_notes(&prediction.warnings, &prediction.notes));
    parts.join("\n")
}

/// The table of a workload's phases, if any were fitted.
fn fits(workload: &FittedWorkload) -> Option<String> {
    let name = &workload.name;
    let header =
        [name, "Time (%)", "Throughput", "Requests", "Gap (ns)", "Fitted to", "Measured", "Fitted", "Fit"];
    let mut rows = vec![row(header)];
    for (phase, number) in workload.phases.iter().zip(1..) {
        for (fit, core) in phase.cores.iter().zip(1..) {
            let (measure, values) = match fit.criterion {
                Some(Criterion::Latency) => ("latency", fit.latency_ns),
                Some(_) => ("count", fit.requests_in_dram),
                None => ("throughput", fit.throughput_per_ns),
            };
            let of_core = if phase.cores.len() > 1 { format!(", core {core}") } else { String::new() };
            rows.push(vec![
                format!("phase {number}{of_core}"),
                format!("{:.1}", 100.0 * phase.share),
                figure(fit.throughput_per_ns.fitted),
                fit.requests.to_string(),
                figure(fit.gap_ns),
                measure.into(),
                figure(values.measured),
                figure(values.fitted),
                format!("{}{}", if fit.quality.is_misfit() { "! " } else { "" }, fit.quality),
            ]);
        }
    }
    if workload.phases.iter().any(|phase| phase.active_share.is_some()) {
        let shares = workload
            .phases
            .iter()
            .flat_map(|phase| vec![phase.active_share.unwrap_or(1.0); phase.cores.len()]);
        let column = std::iter::once("Active (%)".into()).chain(shares.map(|share| figure(100.0 * share)));
        rows.iter_mut().zip(column).for_each(|(row, cell)| row.insert(2, cell));
    }
    let mut fits = workload.phases.iter().flat_map(|phase| &phase.cores);
    fits.any(|fit| fit.quality != Quality::Given).then(|| output::table(&rows))
}
