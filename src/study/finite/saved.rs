//! An application's JSON, from a file or from a link.

use crate::format::fields::Json;
use crate::format::{link, text};
use crate::{Error, Result};

/// The text of a file, or of what a link holds under `key` in the slice of the `view`; and remarks
/// on the reading.
pub(crate) fn saved_text(bytes: &[u8], view: &str, key: &str) -> Result<(String, Vec<String>)> {
    let (text, note) = text::decode(bytes)?;
    if text.trim().is_empty() {
        return Err(Error::invalid("the file is empty"));
    } else if text.trim_start().starts_with('{') || !link::is_link(&text) {
        return Ok((text, Vec::from_iter(note)));
    }
    let state = link::decode(&text)?;
    let found = Json::parse(&state)?.object()?.optional(view, |slice| slice.object()?.required(key, Ok))?;
    let found = found.ok_or_else(|| Error::invalid(format!("the link holds no {key} of the {view} view")))?;
    Ok((found.raw().into(), Vec::new()))
}
