//! `exaq solve`.

use super::progress::Bar;
use super::response_times::Limits;
use super::settings::Settings;
use super::{Result, input, output, report, response_times};
use exaq::format::{Document, quantity};
use exaq::{Method, Model, Options};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A model file, - for standard input, or a shared link
    file: PathBuf,
    #[command(flatten)]
    settings: Settings,
    /// Also find each station's queue-length distribution, variance and power
    #[arg(long)]
    marginals: bool,
    /// Also find the joint distribution of all stations
    #[arg(long)]
    joint: bool,
    /// Also simulate the share of requests that take at most this long, such as 0.2 or 200ms
    #[arg(long, value_name = "TIME", help_heading = "Simulation")]
    within: Option<String>,
    /// Also find the share of requests that wait at most this long; with 0, the chance of not queueing
    #[arg(long, value_name = "TIME", help_heading = "Simulation")]
    wait_within: Option<String>,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
    /// Solve only shard I of N, counted from 1, and print its file for `exaq combine`
    #[arg(long, value_name = "I/N", value_parser = position, conflicts_with_all = ["joint", "json", "percentiles", "within", "wait_within"])]
    shard: Option<(u32, u32)>,
}

pub fn run(arguments: &Arguments) -> Result {
    let Document { model, references, .. } = input::document(&arguments.file)?;
    let mut options = arguments.settings.options()?;
    options.marginals = arguments.marginals;
    options.joint = arguments.joint;
    let limit = |text: &Option<String>| {
        text.as_ref().map(|text| quantity::time_limit(text, model.time_unit.as_deref())).transpose()
    };
    let limits = Limits { response_time: limit(&arguments.within)?, wait: limit(&arguments.wait_within)? };
    options.percentiles |= limits.response_time.is_some();
    options.waits = limits.wait.is_some();
    if let Some((index, count)) = arguments.shard {
        return output::text(&exaq::shard::solve(&model, &options, index, count, &Bar::new())?);
    }
    suggest_quick(&model, &options);
    let mut solution = exaq::solve_with(&model, &options, &Bar::new())?;
    for reference in &references {
        let r = reference.class;
        solution.notes.push(reference.figures_in_jmva(solution.throughput[r], solution.response_time[r]));
    }
    if arguments.json {
        output::json(&response_times::with_shares(&solution, limits))
    } else {
        output::text(&report::report(&model, &solution, limits))
    }
}

/// Says at once if `auto` will keep the user waiting, and `quick` would not.
fn suggest_quick(model: &Model, options: &Options) {
    const LONG_SECONDS: f64 = 2.0;
    if options.method != Method::Auto {
        return;
    }
    let Some(auto) = exaq::estimate(model, options).ok().filter(|auto| auto.seconds > LONG_SECONDS) else {
        return;
    };
    let mut quickly = options.clone();
    quickly.method = Method::Quick;
    if exaq::estimate(model, &quickly).is_ok_and(|quick| quick.seconds <= LONG_SECONDS) {
        eprintln!(
            "exaq: the {} answer takes about {:.0} seconds; --method quick gives {} digits in under two",
            auto.accuracy, auto.seconds, options.digits
        );
    }
}

fn position(text: &str) -> std::result::Result<(u32, u32), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    numbers.filter(|&(index, count)| (1..=count).contains(&index)).ok_or("write it like 3/8, counting from 1")
}
