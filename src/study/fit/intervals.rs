//! What the rows of a table add up to.

use super::column::{Column, is_gap};
use super::guess::is_summary;
use super::regression::Record;
use crate::error::quoted;
use crate::format::notation::Notation;
use crate::format::quantity::{Dimension, TimeUnit};
use crate::format::sheet::{self, Row};
use crate::model::within_limit;
use crate::{Error, Result};

const MOST_CLASSES: usize = 40;
const MOST_STATIONS: usize = 100;
/// When this many rows are kept for the chart, every other one goes.
const MOST_SAMPLES: usize = 400;

/// A column in use, and where it is.
pub(super) struct Source {
    pub index: usize,
    pub column: Column,
}

/// One row.
pub(super) struct Interval {
    /// The throughputs, and 1 for the background.
    pub terms: Vec<f64>,
    pub busy: Vec<Option<f64>>,
}

/// Rows of one kind that were left out.
#[derive(Default)]
pub(super) struct LeftOut {
    pub rows: u64,
    pub first_line: usize,
}

impl LeftOut {
    fn add(&mut self, row: &Row) {
        if self.rows == 0 {
            self.first_line = row.line;
        }
        self.rows += 1;
    }
}

pub(super) struct Intervals {
    pub classes: Vec<Source>,
    pub stations: Vec<Source>,
    /// The shortest among the throughputs.
    pub time_unit: Option<TimeUnit>,
    /// By class, from the unit of its column to that.
    factors: Vec<f64>,
    /// The most cells in a row.
    width: usize,
    notation: Notation,
    pub count: u64,
    pub throughput_sums: Vec<f64>,
    pub records: Vec<Record>,
    /// Evenly spread over the table.
    pub samples: Vec<Interval>,
    stride: u64,
    pub incomplete: LeftOut,
    pub remarks: LeftOut,
}

impl Intervals {
    pub fn new(columns: &[Column], width: usize, notation: Notation) -> Result<Self> {
        let all = || columns.iter().cloned().enumerate().map(|(index, column)| Source { index, column });
        let classes: Vec<Source> = all().filter(|source| source.column.role.is_throughput()).collect();
        let stations: Vec<Source> = all().filter(|source| source.column.role.is_utilization()).collect();
        if classes.is_empty() {
            return Err(Error::invalid("no column holds a throughput; head one like \"orders (req/s)\""));
        }
        if stations.is_empty() {
            return Err(Error::invalid("no column holds a utilization; head one like \"cpu (%)\""));
        }
        within_limit(classes.len(), MOST_CLASSES).map_err(|e| e.within("columns of throughput"))?;
        within_limit(stations.len(), MOST_STATIONS).map_err(|e| e.within("columns of utilization"))?;
        for (k, Source { column, .. }) in stations.iter().enumerate() {
            if !(1..=1_000_000_000).contains(&column.servers) {
                let error = Error::invalid("must be from 1 to 1,000,000,000");
                return Err(error.in_key("servers").in_station(k, &column.name));
            }
        }
        let time_unit = classes.iter().filter_map(|class| class.column.role.time_unit()).min();
        let factor = |class: &Source| match class.column.role.time_unit().zip(time_unit) {
            Some((own, common)) => Ok(Dimension::Rate.convert(1.into(), &own.into(), common)?.to_f64()),
            None => Ok(1.0),
        };
        Ok(Self {
            factors: classes.iter().map(factor).collect::<Result<_>>()?,
            throughput_sums: vec![0.0; classes.len()],
            records: stations.iter().map(|_| Record::new(classes.len())).collect(),
            classes,
            stations,
            time_unit,
            width,
            notation,
            count: 0,
            samples: Vec::new(),
            stride: 1,
            incomplete: LeftOut::default(),
            remarks: LeftOut::default(),
        })
    }

    pub fn add(&mut self, row: &Row) -> Result<()> {
        if self.is_remark(row) {
            self.remarks.add(row);
            return Ok(());
        }
        if row.cells.len() > self.width {
            let cause = "has more cells than the rows at the top; put a number with a comma in quotes";
            return Err(Error::invalid(cause));
        }
        let throughputs = self.values(row, &self.classes)?;
        let busy = self.values(row, &self.stations)?;
        if throughputs.contains(&None) || busy.iter().all(Option::is_none) {
            self.incomplete.add(row);
            return Ok(());
        }
        let converted =
            throughputs.into_iter().flatten().zip(&self.factors).map(|(own, factor)| own * factor);
        self.keep(Interval { terms: converted.chain([1.0]).collect(), busy });
        Ok(())
    }

    /// A row of words, or one that sums up the others.
    fn is_remark(&self, row: &Row) -> bool {
        let cells = || self.classes.iter().chain(&self.stations).map(|source| row.cell(source.index));
        is_summary(row) || (!cells().any(sheet::is_value) && !cells().all(is_gap))
    }

    fn values(&self, row: &Row, sources: &[Source]) -> Result<Vec<Option<f64>>> {
        let value = |Source { index, column }: &Source| {
            let cell = row.cell(*index);
            let read = (!is_gap(cell)).then(|| column.read(cell, self.notation));
            read.transpose().map_err(|e| e.within(format_args!("column {}", quoted(&column.heading))))
        };
        sources.iter().map(value).collect()
    }

    fn keep(&mut self, interval: Interval) {
        for (sum, throughput) in self.throughput_sums.iter_mut().zip(&interval.terms) {
            *sum += throughput;
        }
        for (record, busy) in self.records.iter_mut().zip(&interval.busy) {
            if let Some(busy) = *busy {
                record.add(&interval.terms, busy);
            }
        }
        if self.count.is_multiple_of(self.stride) {
            self.samples.push(interval);
        }
        if self.samples.len() == MOST_SAMPLES {
            self.samples = std::mem::take(&mut self.samples).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
        self.count += 1;
    }
}
