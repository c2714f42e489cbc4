//! `exaq pair`.

use super::progress::Bar;
use super::settings::Resources;
use super::{Result, input};
use exaq::Model;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A model file, - for standard input, or a shared link
    file: PathBuf,
    /// The name of a station
    first: String,
    /// The name of another
    second: String,
    #[command(flatten)]
    resources: Resources,
}

pub fn run(arguments: &Arguments) -> Result {
    let model = input::model(&arguments.file)?;
    let stations = [station(&model, &arguments.first)?, station(&model, &arguments.second)?];
    let pair = exaq::solve_pair(&model, stations, &arguments.resources.options()?, &Bar::new())?;
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "first,second,probability")?;
    for ([first, second], probability) in pair.states() {
        writeln!(out, "{first},{second},{probability:e}")?;
    }
    Ok(out.flush()?)
}

fn station(model: &Model, name: &str) -> Result<usize> {
    let index = model.stations.iter().position(|station| station.name == name);
    Ok(index.ok_or_else(|| format!("the model has no station named {name:?}"))?)
}
