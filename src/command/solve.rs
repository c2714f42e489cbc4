//! `exaq solve`.

use super::progress::Bar;
use super::settings::Settings;
use super::{Result, input, output, report};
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
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result {
    let model = input::model(&arguments.file)?;
    let mut options = arguments.settings.options()?;
    (options.marginals, options.joint) = (arguments.marginals, arguments.joint);
    let solution = exaq::solve_with(&model, &options, &Bar::new())?;
    if arguments.json { output::json(&solution) } else { output::text(&report::report(&model, &solution)) }
}
