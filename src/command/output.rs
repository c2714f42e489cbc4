//! JSON and tables on standard output.

use super::Result;
use exaq::study::whatif::{Measure, Quantity};
use exaq::{Accuracy, Model, Solution};
use std::io::{self, BufWriter, Write};

/// Streams, since a joint distribution can be far longer as text than in memory.
pub fn json(value: &impl serde::Serialize) -> Result {
    let mut out = BufWriter::new(io::stdout().lock());
    serde_json::to_writer(&mut out, value).map_err(io::Error::from)?;
    writeln!(out)?;
    Ok(out.flush()?)
}

/// Unlike `print!`, this does not panic on a closed pipe.
pub fn text(text: &str) -> Result {
    Ok(io::stdout().write_all(text.as_bytes())?)
}

/// What a reader or a writer has to say goes to standard error.
pub fn remarks(notes: &[String]) {
    for note in notes {
        eprintln!("exaq: {note}");
    }
}

pub fn warnings_and_notes(warnings: &[String], notes: &[String]) -> String {
    sentences(warnings.iter().map(|warning| format!("Warning: {warning}")).chain(notes.iter().cloned()))
}

/// One on each line. Names in them must not be able to steer the terminal.
pub fn sentences(sentences: impl IntoIterator<Item = String>) -> String {
    sentences.into_iter().map(|sentence| sentence.replace(char::is_control, " ") + "\n").collect()
}

pub fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).into()
}

/// Aligns the first column to the left and the others to the right. The first row is the header.
pub fn table(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            // A name must not be able to steer the terminal.
            let cell = cell.replace(char::is_control, " ");
            if column == 0 { format!("{cell:width$}") } else { format!("  {cell:>width$}") }
        });
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A figure, with its margin if it was simulated. The margin is rounded up to two digits, and the figure
/// has as many places.
pub fn with_margin(value: impl Into<Option<f64>>, margin: Option<f64>) -> String {
    let value = value.into();
    let (Some(value), Some(margin)) = (value, margin) else { return figure(value) };
    // It would not reach the last digit.
    if margin <= 1e-7 * value {
        return figure(value);
    }
    let places = 1 - margin.log10().floor() as i32;
    let margin = (margin * 10f64.powi(places)).ceil() / 10f64.powi(places);
    match places {
        ..=9 if value < 1e9 => format!("{value:.0$} ± {margin:.0$}", places.max(0) as usize),
        _ => format!("{} ± {margin:.1e}", figure(value)),
    }
}

/// Six significant digits, or a dash for none.
pub fn figure(value: impl Into<Option<f64>>) -> String {
    with_digits(value.into(), 6)
}

/// A figure of `solution`: with its margin if it was simulated, and else with no digit that is in doubt.
pub fn measured(solution: &Solution, value: impl Into<Option<f64>>, margin: Option<f64>) -> String {
    let trusted = solution.digits().map_or(6, |digits| digits.saturating_sub(1).clamp(1, 6) as usize);
    if margin.is_some() { with_margin(value, margin) } else { with_digits(value.into(), trusted) }
}

/// A measure of class `r`, likewise.
pub fn of_class(model: &Model, solution: &Solution, mut measure: Measure, r: usize) -> String {
    measure.class = Some(r);
    measured(solution, measure.of(model, solution), measure.margin(model, solution))
}

/// That of station `k`, by all classes.
pub fn utilization(model: &Model, solution: &Solution, k: usize) -> String {
    let mut measure = Measure::new(Quantity::Utilization);
    measure.station = Some(k);
    measured(solution, measure.of(model, solution), measure.margin(model, solution))
}

fn with_digits(value: Option<f64>, digits: usize) -> String {
    let decimals = digits - 1;
    let Some(x) = value else { return "-".into() };
    let places = decimals as f64 - x.abs().log10().floor();
    // A figure of few digits must not show a longer whole part.
    let is_plain = (1e-4..1e9).contains(&x.abs()) && (places >= 0.0 || digits >= 6);
    match x {
        0.0 => "0".into(),
        _ if is_plain => format!("{x:.*}", places as usize),
        _ => format!("{x:.decimals$e}"),
    }
}

/// How far the solves of a search can be trusted, in a sentence.
pub fn trust_in_solves(accuracy: Option<Accuracy>, digits: Option<u32>, simulated: bool) -> Option<String> {
    Some(match (accuracy?, digits) {
        _ if simulated => "The figures were simulated.".into(),
        (Accuracy::Exact, _) => "The solves were exact.".into(),
        (_, Some(digits)) => format!("The solves were good to an estimated {digits} digits."),
        (_, None) => "The solves were approximate, and state no error.".into(),
    })
}
