//! A solution as a table for spreadsheets.

use super::sheet::{csv_text, text_cell};
use crate::{Model, Percentiles, PoolUsage, Solution};

/// The means in `model`'s `solution` as CSV, with a row for each class at each station. Simulated figures
/// add columns, such as `p95`, `wait_p95` and `p95_margin`, and so does each pool.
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
/// If `solution` is not that of `model`.
#[must_use]
pub fn results_csv(model: &Model, solution: &Solution) -> String {
    let row_of = |r, k| cells(model, solution, r, k);
    let mut rows = vec![row_of(0, 0).into_iter().map(|(heading, _)| heading).collect()];
    for r in 0..model.classes.len() {
        // A model without stations still has its throughputs.
        for k in 0..model.stations.len().max(1) {
            rows.push(row_of(r, k).into_iter().map(|(_, cell)| cell).collect());
        }
    }
    csv_text(&rows)
}

/// The row of class `r` at station `k`, with the heading of each cell.
fn cells(model: &Model, solution: &Solution, r: usize, k: usize) -> Vec<(String, String)> {
    let mut row = Row { r, k, suffix: "", cells: Vec::new() };
    row.text("class", text_cell(&model.classes[r].name));
    row.text("station", text_cell(model.stations.get(k).map_or("", |station| &station.name)));
    row.of_class("throughput", Some(&solution.throughput));
    row.of_class("response_time", Some(&solution.response_time));
    row.of_station("queue_length", Some(&solution.queue_length));
    row.of_station("residence_time", Some(&solution.residence_time));
    row.of_station("utilization", Some(&solution.utilization));
    row.text("accuracy", solution.accuracy.to_string());
    row.text("method", solution.method.to_string());
    row.of_station("waiting_time", Some(&solution.waiting_time));
    row.of_class("loss", solution.loss.as_deref());
    row.percentiles("", solution.response_percentiles.as_ref());
    if let Some(margins) = &solution.margins {
        row.suffix = "_margin";
        row.of_class("throughput", margins.throughput.as_deref());
        row.of_class("response_time", margins.response_time.as_deref());
        row.of_station("queue_length", margins.queue_length.as_deref());
        row.of_station("residence_time", margins.residence_time.as_deref());
        row.of_station("utilization", margins.utilization.as_deref());
        row.of_station("waiting_time", margins.waiting_time.as_deref());
        row.of_class("loss", margins.loss.as_deref());
        row.percentiles("", Some(&margins.response_percentiles));
    }
    row.suffix = "";
    row.waits(model, solution.wait_percentiles.as_ref(), &solution.pools);
    if let Some(margins) = &solution.margins {
        row.suffix = "_margin";
        row.waits(model, margins.wait_percentiles.as_ref(), margins.pools.as_deref().unwrap_or_default());
    }
    row.cells
}

/// A key that the solution lacks gets no column.
struct Row {
    r: usize,
    k: usize,
    /// Of the headings.
    suffix: &'static str,
    cells: Vec<(String, String)>,
}

impl Row {
    fn text(&mut self, key: &str, cell: String) {
        self.cells.push((format!("{key}{}", self.suffix), cell));
    }

    fn figure(&mut self, key: &str, figure: Option<f64>) {
        self.text(key, figure.map(|x| format!("{x:?}")).unwrap_or_default());
    }

    fn of_class<T: Copy + Into<Option<f64>>>(&mut self, key: &str, list: Option<&[T]>) {
        if let Some(list) = list {
            self.figure(key, list[self.r].into());
        }
    }

    fn of_station<T: Copy + Into<Option<f64>>>(&mut self, key: &str, table: Option<&[Vec<T>]>) {
        if let Some(table) = table {
            self.figure(key, table.get(self.k).and_then(|row| row[self.r].into()));
        }
    }

    fn waits(&mut self, model: &Model, percentiles: Option<&Percentiles>, pools: &[PoolUsage]) {
        self.percentiles("wait_", percentiles);
        for (pool, usage) in model.pools.iter().zip(pools) {
            self.figure(&format!("pool_{}_utilization", pool.name), Some(usage.utilization));
            self.of_class(&format!("pool_{}_waiting_time", pool.name), Some(&usage.waiting_time));
        }
    }

    fn percentiles(&mut self, prefix: &str, percentiles: Option<&Percentiles>) {
        for (percent, list) in percentiles.into_iter().flat_map(Percentiles::all) {
            self.of_class(&format!("{prefix}p{percent}"), Some(list));
        }
    }
}
