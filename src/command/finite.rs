//! `exaq finite`.

use super::output::{self, figure, row};
use super::{Result, input};
use exaq::study::finite::{Analysis, System};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A finite-queues file, a link, or - for standard input
    file: PathBuf,
    /// Add each queue's distribution to the table
    #[arg(long)]
    distribution: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result {
    let (system, notes) = System::read(&input::bytes(&arguments.file)?)?;
    output::remarks(&notes);
    let analysis = system.analyse();
    if arguments.json {
        output::json(&analysis)
    } else {
        output::text(&report(&analysis, arguments.distribution))
    }
}

fn report(analysis: &Analysis, with_distributions: bool) -> String {
    let mut rows = vec![row(["Queue", "Load", "Mean", "Variance", "Blocking"])];
    for queue in &analysis.queues {
        let figures = [queue.load, queue.mean, queue.variance, queue.blocking].map(figure);
        rows.push([&[queue.name.clone()][..], &figures].concat());
    }
    let variance = figure(analysis.variance_of_average);
    let mut parts =
        vec![format!("Variance of the average: {variance} ({})\n", analysis.accuracy), output::table(&rows)];
    for queue in analysis.queues.iter().filter(|_| with_distributions) {
        let mut rows = vec![vec![format!("Jobs in {}", queue.name), "Probability".into()]];
        rows.extend(queue.distribution.iter().map(|&(jobs, share)| vec![jobs.to_string(), figure(share)]));
        parts.push(output::table(&rows));
    }
    parts.push(output::warnings_and_notes(&analysis.warnings, &analysis.notes));
    parts.join("\n")
}
