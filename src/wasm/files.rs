//! Files, links and the clipboard.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{from_js, to_js};
use crate::format::paste::{self, Destination, Pasted, PastedRouting};
use crate::format::{self, Document, Format, Reference, Written, link, quantity, sheet};
use crate::{Model, Result};

/// Rows of cells.
#[derive(Serialize, Deserialize, Tsify)]
pub struct TextTable {
    rows: Vec<Vec<String>>,
}

/// The limit on a model file, in bytes.
#[wasm_bindgen]
pub fn largest_file() -> usize {
    format::LARGEST_FILE
}

/// Reads a model file in any format. The model may still be invalid.
#[wasm_bindgen]
pub fn read_model(bytes: &[u8]) -> Result<Ts<Document>> {
    let mut document = crate::read(bytes)?;
    document.notes.extend(document.model.add_routing_starts().map(String::from));
    // Only a count too large for JavaScript fails to convert, and validation names it.
    to_js(&document).map_err(|error| document.model.validate().err().unwrap_or(error))
}

/// A sentence with JMVA's figures for a class of a `.jmva` file.
#[wasm_bindgen]
pub fn figures_in_jmva(
    reference: Ts<Reference>,
    throughput: f64,
    response_time: Option<f64>,
) -> Result<String> {
    Ok(from_js(&reference)?.figures_in_jmva(throughput, response_time))
}

#[wasm_bindgen]
pub fn write_model(model: &str, format: Ts<Format>) -> Result<Ts<Written>> {
    to_js(&format::write(&Model::from_json(model)?, from_js(&format)?)?)
}

/// The fragment, without its `#`, for the page's state as JSON.
#[wasm_bindgen]
pub fn encode_link(state: &str) -> Result<String> {
    link::encode(state)
}

#[wasm_bindgen]
pub fn decode_link(link: &str) -> Result<String> {
    link::decode(link)
}

/// The cells of a block copied from a spreadsheet.
#[wasm_bindgen]
pub fn pasted_block(text: &str) -> Result<Ts<TextTable>> {
    to_js(&TextTable { rows: format::pasted_block(text)? })
}

/// A table as CSV, in which no cell is a formula.
#[wasm_bindgen]
pub fn table_csv(table: Ts<TextTable>) -> Result<String> {
    let mut rows = from_js(&table)?.rows;
    for cell in rows.iter_mut().flatten().filter(|cell| !cell.parse().is_ok_and(f64::is_finite)) {
        *cell = sheet::text_cell(cell);
    }
    Ok(sheet::csv_text(&rows))
}

/// What a table pasted into the editor's classes or stations means.
#[wasm_bindgen]
pub fn paste_table(text: &str, destination: Ts<Destination>) -> Result<Ts<Pasted>> {
    to_js(&paste::table(text, &from_js(&destination)?)?)
}

/// What a block means that is pasted into a routing matrix, at the cell `from`, `to`.
#[wasm_bindgen]
pub fn paste_routing(text: &str, stations: Vec<String>, from: usize, to: usize) -> Result<Ts<PastedRouting>> {
    to_js(&paste::routing(text, &stations, from, to)?)
}

/// What a field holds.
#[derive(Clone, Copy, Deserialize, Tsify)]
#[serde(rename_all = "snake_case")]
pub enum FieldKind {
    Share,
    Time,
    Rate,
}

/// The plain number that a field's text stands for, in a model with this unit of time.
#[wasm_bindgen]
pub fn read_field(text: &str, kind: Ts<FieldKind>, time_unit: Option<String>) -> Result<String> {
    let number = match from_js(&kind)? {
        FieldKind::Share => quantity::share(text),
        FieldKind::Time => quantity::time(text, time_unit.as_deref()),
        FieldKind::Rate => quantity::rate(text, time_unit.as_deref()),
    };
    Ok(number?.to_string())
}

/// A link's QR code, as SVG.
#[wasm_bindgen]
pub fn qr_code(link: &str) -> Result<String> {
    format::qr::svg(link)
}
