//! `exaq pair`.

use super::progress::Bar;
use super::settings::Resources;
use super::{Result, input, names};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A model file, - for standard input, or a shared link
    file: PathBuf,
    /// A station, by name or by number from 1
    first: String,
    /// Another
    second: String,
    #[command(flatten)]
    resources: Resources,
}

pub fn run(arguments: &Arguments) -> Result {
    let model = input::model(&arguments.file)?;
    let stations =
        [names::station_index(&model, &arguments.first)?, names::station_index(&model, &arguments.second)?];
    let pair = exaq::solve_pair(&model, stations, &arguments.resources.options()?, &Bar::new())?;
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "first,second,probability")?;
    for ([first, second], probability) in pair.states() {
        writeln!(out, "{first},{second},{probability:e}")?;
    }
    Ok(out.flush()?)
}
