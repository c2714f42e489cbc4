//! The demand table: a row for each station and a column for each class, or the other way round.
//! A file and a paste are read alike: `layout` finds what each row and column stands for, and `values`
//! reads the cells where they cross.

pub(super) mod keyword;
pub(super) mod layout;
mod lines;
pub(super) mod values;
mod write;

pub(super) use write::write;

use super::sheet::{self, Sheet};
use crate::{Error, Model, Result};
use layout::{Hints, Layout};
use values::Values;

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Model> {
    let sheet = Sheet::read(text, sheet::delimiter(text), keyword::is_known)?;
    if sheet.header.as_ref().is_none_or(|header| header.cells.len() < 2) {
        return Err(Error::invalid(
            "this is no JSON, .qn, .jmva or .jsimg model, nor a demand table: that needs a header such as \
             \"station,browse,buy\", and below it a row for each station",
        ));
    }
    let layout = Layout::new(&sheet, &Hints::default(), notes)?;
    if !layout.has_loads() {
        notes.push("The table has no populations or arrival rates; each class needs one.".into());
    }
    Values::new(&layout, None, notes).model()
}
