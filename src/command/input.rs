//! Files, standard input and links.

use super::{Result, output};
use exaq::format;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// A file, or standard input for `-`.
pub fn open(file: &Path) -> Result<Box<dyn Read>> {
    if file.as_os_str() == "-" {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(file).map_err(|error| unreadable(file, &error))?))
}

/// The argument itself, if it is a link and names no file.
pub fn link(file: &Path) -> Option<&str> {
    file.to_str().filter(|text| format::link::is_link(text) && !file.exists())
}

/// Of a file, of standard input or of a link.
pub fn bytes(file: &Path) -> Result<Vec<u8>> {
    // One byte past the limit is enough for the library to refuse, so an endless file is not read on.
    link(file).map_or_else(|| at_most(file, format::LARGEST_FILE as u64 + 1), |link| Ok(link.into()))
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
    let document = exaq::read(&bytes(file)?)?;
    output::remarks(&document.notes);
    Ok(document)
}

pub fn unreadable(file: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {error}", file.display())
}
