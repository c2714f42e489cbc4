//! `exaq convert`.

use super::{Result, input, output};
use exaq::format::{Format, write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A model file, - for standard input, or a shared link
    file: PathBuf,
    /// json, qn, jmva, csv or link
    #[arg(long, value_name = "FORMAT")]
    to: Format,
}

pub fn run(arguments: &Arguments) -> Result {
    let written = write(&input::model(&arguments.file)?, arguments.to)?;
    for note in &written.notes {
        eprintln!("exaq: {note}");
    }
    output::text(&written.text)
}
