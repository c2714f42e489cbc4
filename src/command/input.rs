//! Files, standard input and links.

use super::Result;
use exaq::format;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// A file, or standard input for `-`.
pub fn open(file: &Path) -> Result<Box<dyn Read>> {
    if file == "-" {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(file).map_err(|error| unreadable(file, &error))?))
}

pub fn bytes(file: &Path) -> Result<Vec<u8>> {
    // One byte past the limit is enough for the library to refuse, so an endless file is not read on.
    at_most(file, format::LARGEST_FILE as u64 + 1)
}

pub fn at_most(file: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(file)?.take(limit).read_to_end(&mut bytes).map_err(|error| unreadable(file, &error))?;
    Ok(bytes)
}

/// The model in a file, on standard input or in a link. Remarks on the reading go to standard error.
pub fn model(file: &Path) -> Result<exaq::Model> {
    Ok(document(file)?.model)
}

/// As [`model`], with all else that the reader found.
pub fn document(file: &Path) -> Result<format::Document> {
    let link = file.to_str().filter(|text| format::link::is_link(text) && !file.exists());
    let document = exaq::read(&link.map_or_else(|| bytes(file), |link| Ok(link.into()))?)?;
    for note in &document.notes {
        eprintln!("exaq: {note}");
    }
    Ok(document)
}

fn unreadable(file: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {error}", file.display())
}
