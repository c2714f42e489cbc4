//! A block pasted into a routing matrix. Place 0 is a request's start as a row, and its end as a column.

use super::block::read_sheet;
use crate::error::quoted;
use crate::format::quantity::probability;
use crate::format::sheet::{Row, Sheet, folded, is_blank, is_value, position_of};
use crate::units::counted;
use crate::{Error, Number, Result};
use serde::Serialize;

#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct PastedRouting {
    pub routes: Vec<Route>,
    /// Sentences that say what was taken.
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Route {
    pub from: usize,
    pub to: usize,
    pub probability: Number,
}

/// Rows and columns that have names go by them, and others by their distance from the cell `top`, `left`.
pub(crate) fn routing(text: &str, stations: &[String], top: usize, left: usize) -> Result<PastedRouting> {
    let sheet = read_sheet(text)?;
    let has_names = sheet.filled(0).next().is_some() && !sheet.filled(0).any(is_value);
    let first = usize::from(has_names);
    let place = |name: Option<&str>, position: usize| match name {
        Some(name) => named_place(name, stations),
        None if position <= stations.len() => Ok(position),
        None => Err(Error::invalid("the block reaches past the matrix; add the stations first")),
    };
    let mut destinations = Vec::new();
    for column in first..sheet.width() {
        let heading = sheet.header.as_ref().map(|header| header.cell(column));
        destinations.push(place(heading, left + column - first)?);
    }
    if sheet.body.len().max(destinations.len()) > stations.len() + 1 {
        return Err(Error::invalid("the block is larger than the matrix; add the stations first"));
    }
    let mut routes = Vec::new();
    for row in &sheet.body {
        let from = place(has_names.then(|| row.cell(0)), top + sheet.depth(row))?;
        for (column, &to) in (first..).zip(&destinations) {
            routes.push(Route { from, to, probability: cell(&sheet, row, column)? });
        }
    }
    let how = if has_names || sheet.header.is_some() { ", matched by name" } else { "" };
    let notes = vec![format!("Pasted {} of the routing{how}.", counted(sheet.body.len(), "row"))];
    Ok(PastedRouting { routes, notes })
}

fn named_place(name: &str, stations: &[String]) -> Result<usize> {
    let outside = ["start", "end", "in", "out", "exit", "source", "sink", "outside", "done", "think"];
    match position_of(name, stations) {
        Some(k) => Ok(k + 1),
        None if outside.contains(&&*folded(name)) => Ok(0),
        None => Err(Error::invalid(format!("{} is no station, nor the start or the end", quoted(name)))),
    }
}

fn cell(sheet: &Sheet, row: &Row, column: usize) -> Result<Number> {
    let text = Some(row.cell(column)).filter(|text| !is_blank(text)).unwrap_or("0");
    let digits = text.trim_end_matches('%');
    let plain = sheet.notation.plain(digits);
    plain
        .and_then(|plain| probability(&format!("{plain}{}", &text[digits.len()..])))
        .map_err(|e| e.on_line(row.line))
}
