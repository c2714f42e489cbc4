//! Model files and links.

mod demand_table;
mod export;
pub(crate) mod fields;
mod jmva;
mod jsim;
mod json;
pub mod link;
mod measured;
pub(crate) mod notation;
pub(crate) mod paste;
mod qn;
pub(crate) mod qr;
pub mod quantity;
mod results;
pub(crate) mod sheet;
pub(crate) mod text;
mod xml;

pub use jmva::Reference;
pub use results::results_csv;
pub use sheet::pasted_block;
pub use text::LARGEST_FILE;

use crate::error::quoted;
use crate::{Error, Model, Result};
use export::Export;
use serde::{Deserialize, Serialize};
use std::str::FromStr;
use text::{check_size, unfenced};

/// A way to write a model down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// exaq's own model file, which holds everything.
    Json,
    /// The rows of numbers that the `mp_pfqn` solvers read.
    Qn,
    /// The XML of Java Modelling Tools.
    Jmva,
    /// A table of demands, for spreadsheets.
    Csv,
    /// The fragment of a link to the page, from its `#` on. It holds everything.
    Link,
    /// The XML of JSIM, the simulator of Java Modelling Tools. It is only read.
    Jsimg,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "json" => Ok(Self::Json),
            "qn" => Ok(Self::Qn),
            "jmva" => Ok(Self::Jmva),
            "csv" => Ok(Self::Csv),
            "link" => Ok(Self::Link),
            _ => Err(Error::invalid(format!("{} is not json, qn, jmva, csv or link", quoted(name)))),
        }
    }
}

/// A model that was read, with remarks on the reading.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Document {
    /// The model.
    pub model: Model,
    /// The format that it was in.
    pub format: Format,
    /// Sentences for the user, such as what the file held beside the model.
    pub notes: Vec<String>,
    /// The classes of a `.jmva` file for which JMVA shows other figures.
    pub references: Vec<Reference>,
}

/// A model that was written, with remarks on the writing.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Written {
    /// The file's content.
    pub text: String,
    /// Sentences for the user on what the format could not hold.
    pub notes: Vec<String>,
}

/// Reads a model file or a link, in any [`Format`] and any common encoding. The content tells which.
/// Whether the model's values make sense is for [`Model::validate`].
///
/// ```
/// let document = exaq::read(b"1\n20\n1.5\n1\n1 1/30\n")?;
/// assert_eq!(document.format, exaq::format::Format::Qn);
/// assert_eq!(document.model.classes[0].population, Some(20));
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// Names the line or key at fault, or the limit passed.
pub fn read(bytes: &[u8]) -> Result<Document> {
    check_size(bytes.len())?;
    let (text, note) = text::decode(bytes)?;
    let mut notes = Vec::from_iter(note);
    let text = unfenced(&text);
    let format = detect(text)?;
    let mut references = Vec::new();
    let model = match format {
        Format::Json => Model::from_json(text),
        Format::Qn => qn::read(text, &mut notes),
        Format::Jmva => jmva::read(text, &mut notes, &mut references),
        Format::Jsimg => jsim::read(text, &mut notes),
        Format::Csv => demand_table::read(text, &mut notes),
        Format::Link => link::read(text),
    }?;
    Ok(Document { model, format, notes, references })
}

fn detect(text: &str) -> Result<Format> {
    Ok(match text.trim_start().chars().next() {
        None => return Err(Error::invalid("the file is empty")),
        Some('{' | '[') => Format::Json,
        // JSON has no comments, and its own error says so best.
        Some('/' | '#') if text.contains("\"classes\"") => Format::Json,
        Some('<') if jsim::recognizes(text) => Format::Jsimg,
        Some('<') => Format::Jmva,
        _ if link::is_link(text) => Format::Link,
        _ if qn::recognizes(text) => Format::Qn,
        _ => Format::Csv,
    })
}

/// Writes a model in `format`, and says what that cannot hold.
///
/// ```
/// use exaq::format::{Format, write};
///
/// let model = exaq::Model::from_json(
///     r#"{"classes": [{"population": 20}], "stations": [{"name": "disk", "demands": [4]}]}"#,
/// )?;
/// let written = write(&model, Format::Qn)?;
/// assert_eq!(written.text, "1\n20\n0\n1\n1 4\n");
/// assert_eq!(written.notes, ["The format has no place for the names of classes and stations."]);
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// Refuses a model that is invalid, unless it is only saturated, or that the format cannot stand for.
pub fn write(model: &Model, format: Format) -> Result<Written> {
    let mut export = Export::new(model)?;
    let text = match format {
        Format::Json => Ok(model.to_json()),
        Format::Qn => qn::write(&mut export),
        Format::Jmva => jmva::write(&mut export),
        Format::Csv => Ok(demand_table::write(&mut export)),
        Format::Link => link::write(model),
        Format::Jsimg => Err(Error::refused("exaq reads the files of JSIM, but does not write them")),
    }?;
    // Products of long numbers and long lists can pass the limits that the model kept.
    read(text.as_bytes()).map_err(|e| Error::refused(format!("the file would not open again: {e}")))?;
    Ok(Written { text, notes: export.notes })
}
