//! `exaq finite`.

use super::corun::{noted, remarks};
use super::output::{self, figure};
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
    let file = &arguments.file;
    let link = file.to_str().filter(|text| exaq::format::link::is_link(text) && !file.exists());
    let read = System::read(&link.map_or_else(|| input::bytes(file), |link| Ok(link.into()))?)?;
    let analysis = noted(read).analyse();
    if arguments.json {
        output::json(&analysis)
    } else {
        output::text(&report(&analysis, arguments.distribution))
    }
}

fn report(analysis: &Analysis, with_distributions: bool) -> String {
    let mut rows = vec![["Queue", "Load", "Mean", "Variance", "Blocking"].map(String::from).to_vec()];
    for queue in &analysis.queues {
        let figures = [queue.load, queue.mean, queue.variance, queue.blocking].map(figure);
        rows.push([&[queue.name.clone()][..], &figures].concat());
    }
    let mut parts = vec![
        format!(
            "Variance of the average: {} ({})\n",
            figure(analysis.variance_of_average),
            analysis.accuracy
        ),
        output::table(&rows),
    ];
    for queue in analysis.queues.iter().filter(|_| with_distributions) {
        let mut rows = vec![vec![format!("Jobs in {}", queue.name), "Probability".into()]];
        rows.extend(queue.distribution.iter().map(|&(jobs, share)| vec![jobs.to_string(), figure(share)]));
        parts.push(output::table(&rows));
    }
    parts.push(remarks(&analysis.warnings, &analysis.notes));
    parts.join("\n")
}
