//! Model files and links.

pub(crate) mod fields;
mod json;

use crate::{Error, Model, Result};

/// A model that was read, with remarks on the reading.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The model.
    pub model: Model,
    /// Sentences for the user, such as what the file held beside the model.
    pub notes: Vec<String>,
}

/// Reads a model file.
///
/// # Errors
/// Names the line or key at fault.
pub fn read(bytes: &[u8]) -> Result<Document> {
    let text = str::from_utf8(bytes).map_err(|_| Error::invalid("the file is not text"))?;
    Ok(Document { model: Model::from_json(text)?, notes: Vec::new() })
}
