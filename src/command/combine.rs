//! `exaq combine`.

use super::progress::Bar;
use super::response_times::Limits;
use super::settings::Resources;
use super::{Result, output, report};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The files that `exaq solve --shard` wrote
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    resources: Resources,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result {
    let options = arguments.resources.options()?;
    let mut contents = Vec::new();
    for file in &arguments.files {
        contents.push((file.to_string_lossy(), super::input::at_most(file, options.max_memory / 4)?));
    }
    let files: Vec<(&str, &[u8])> = contents.iter().map(|(name, bytes)| (&**name, &**bytes)).collect();
    let (model, solution) = exaq::shard::combine(&files, &options, &Bar::new())?;
    if arguments.json {
        output::json(&solution)
    } else {
        output::text(&report::report(&model, &solution, Limits::default()))
    }
}
