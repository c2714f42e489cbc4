//! `exaq convert`.

use super::{Result, input, output};
use exaq::WorkEntry;
use exaq::format::{Format, write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A model file, - for standard input, or a shared link
    file: PathBuf,
    /// json, qn, jmva, csv or link
    #[arg(long, value_name = "FORMAT")]
    to: Format,
    /// Restate the work at the stations as demands, visits or routing
    #[arg(long, value_name = "ENTRY")]
    work: Option<WorkEntry>,
}

pub fn run(arguments: &Arguments) -> Result {
    let mut model = input::model(&arguments.file)?;
    if let Some(entry) = arguments.work {
        model = model.restated(entry)?;
    }
    let written = write(&model, arguments.to)?;
    output::remarks(&written.notes);
    output::text(&written.text)
}
