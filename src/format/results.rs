//! A solution as a table for spreadsheets.

use super::sheet::{csv_text, text_cell};
use crate::{Model, Solution};

/// The means in `model`'s `solution` as CSV, with a row for each class at each station.
/// Names stay text in a spreadsheet, even if they look like formulas.
///
/// ```
/// let model = exaq::read(b"station,users\npopulation,1\n=disk,0.5\n")?.model;
/// let csv = exaq::format::results_csv(&model, &exaq::solve(&model, &exaq::Options::default())?);
/// assert!(csv.starts_with("class,station,throughput,response_time,queue_length,"));
/// assert!(csv.contains("\nusers,'=disk,2.0,0.5,1.0,0.5,1.0,exact,"));
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Panics
/// If `solution` is that of a smaller model.
#[must_use]
pub fn results_csv(model: &Model, solution: &Solution) -> String {
    let header =
        "class,station,throughput,response_time,queue_length,residence_time,utilization,accuracy,method";
    let mut rows = vec![header.split(',').map(String::from).collect()];
    for r in 0..model.classes.len() {
        // A model without stations still has its throughputs.
        rows.extend((0..model.stations.len().max(1)).map(|k| row(model, solution, r, k)));
    }
    csv_text(&rows)
}

fn row(model: &Model, solution: &Solution, r: usize, k: usize) -> Vec<String> {
    let station = model.stations.get(k);
    let figures = [
        Some(solution.throughput[r]),
        solution.response_time[r],
        station.map(|_| solution.queue_length[k][r]),
        station.and_then(|_| solution.residence_time[k][r]),
        station.map(|_| solution.utilization[k][r]),
    ];
    let names = [&*model.classes[r].name, station.map_or("", |station| &station.name)].map(text_cell);
    let figures = figures.map(|figure| figure.map(|x| format!("{x:?}")).unwrap_or_default());
    let how = [solution.accuracy.to_string(), solution.method.to_string()];
    names.into_iter().chain(figures).chain(how).collect()
}
