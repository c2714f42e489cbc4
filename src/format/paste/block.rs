//! From the clipboard's text to a table.

use crate::format::demand_table::keyword::is_known;
use crate::format::sheet::{Sheet, pasted_delimiter};
use crate::format::text::{check_size, decode, unfenced};
use crate::{Error, Result};

pub(super) fn read_sheet(text: &str) -> Result<Sheet> {
    check_size(text.len())?;
    let (text, _) = decode(text.as_bytes())?;
    let text = unfenced(&text);
    let sheet = Sheet::read(text, pasted_delimiter(text), is_known)?;
    if sheet.body.is_empty() { Err(Error::invalid("it has no cells")) } else { Ok(sheet) }
}
