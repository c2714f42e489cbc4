//! From rows of cells to series. A wide table has one for each column. A long one has that for each set of labels.

use crate::Result;
use crate::format::notation::Notation;
use crate::model::within_limit;
use crate::series::cell::{CellReader, Scale, is_gap};
use crate::series::labels::Labels;
use crate::series::store::Store;
use crate::series::tools::Tool;
use crate::series::words::Words;
use crate::series::{Clock, File, LeftOut, Point, Role, Series, modes};
use std::collections::HashMap;

const MOST_COLUMNS: usize = 1000;

/// What a column is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Time,
    Label,
    Value,
}

pub(super) struct Table {
    pub tool: Option<&'static Tool>,
    /// From a title: they hold for all rows.
    pub labels: Labels,
    pub cores: Option<u64>,
    pub remarks: LeftOut,
    notation: Notation,
    store: Store,
    /// By series.
    readers: Vec<CellReader>,
    sections: HashMap<Vec<String>, Section>,
    current: Option<Section>,
}

/// The rows below one header.
struct Section {
    headings: Vec<String>,
    purposes: Vec<Purpose>,
    /// By the labels of a row.
    groups: HashMap<String, Group>,
}

struct Group {
    /// The columns of values, each with the index of its series.
    series: Vec<(usize, usize)>,
    rows: u64,
}

impl Table {
    pub fn new(notation: Notation, most_points: usize) -> Self {
        Self {
            tool: None,
            labels: Labels::default(),
            cores: None,
            remarks: LeftOut::default(),
            notation,
            store: Store::new(most_points),
            readers: Vec::new(),
            sections: HashMap::new(),
            current: None,
        }
    }

    /// Starts a section, or goes on with an earlier one that had these headings.
    pub fn start_section(&mut self, headings: Vec<String>, purposes: Vec<Purpose>) -> Result<()> {
        within_limit(headings.len(), MOST_COLUMNS).map_err(|e| e.within("columns"))?;
        if let Some(last) = self.current.take().filter(|last| !last.groups.is_empty()) {
            self.sections.insert(last.headings.clone(), last);
        }
        self.tool = self.tool.or_else(|| Tool::of(&headings));
        self.current = Some(self.sections.remove(&headings).unwrap_or(Section {
            headings,
            purposes,
            groups: HashMap::new(),
        }));
        Ok(())
    }

    /// Without a `time`, the rows are counted.
    pub fn add(&mut self, line: usize, time: Option<f64>, cells: &[&str]) -> Result<()> {
        let Some(mut section) = self.current.take() else { return Ok(()) };
        let labelled = cells.iter().zip(&section.purposes).filter(|&(_, &purpose)| purpose == Purpose::Label);
        let key: String = labelled.flat_map(|(cell, _)| [cell, "\n"]).collect();
        if !section.groups.contains_key(&key) {
            let group = self.open_group(&section, cells)?;
            section.groups.insert(key.clone(), group);
        }
        let group = section.groups.get_mut(&key).expect("it was just opened");
        group.rows += 1;
        let time = time.unwrap_or(group.rows as f64);
        for &(column, index) in &group.series {
            let Some(cell) = cells.get(column).filter(|cell| !is_gap(cell)) else { continue };
            match self.readers[index].read(cell) {
                Ok(sum) => self.store.add(index, Point { time, sum, count: 1.0, line }),
                Err(error) => {
                    let series = &mut self.store.series[index];
                    series
                        .fault
                        .get_or_insert_with(|| error.in_column(&section.headings[column]).on_line(line));
                    series.unreadable += 1;
                }
            }
        }
        self.current = Some(section);
        Ok(())
    }

    fn open_group(&mut self, section: &Section, cells: &[&str]) -> Result<Group> {
        let Section { headings, purposes, groups } = section;
        let mut labels = self.labels.clone();
        for ((heading, cell), _) in
            headings.iter().zip(cells).zip(purposes).filter(|&(_, &own)| own == Purpose::Label)
        {
            let value = labels.take_from(cell);
            labels.add(heading, value);
        }
        let roles = self.tool.map_or_else(|| vec![None; headings.len()], |tool| tool.roles(headings));
        // Times and labels are listed once, so that the columns of a wide table keep their numbers.
        let is_first = groups.is_empty() && self.sections.is_empty();
        let mut group = Group { series: Vec::new(), rows: 0 };
        for (column, heading) in headings.iter().enumerate() {
            let is_value = purposes[column] == Purpose::Value;
            if is_value || is_first {
                let (mut series, scale) =
                    new_series(heading, if is_value { labels.clone() } else { Labels::default() });
                if heading.is_empty() {
                    series.column.heading = format!("column {}", column + 1);
                }
                if let Some(role) = roles[column].or(heading.is_empty().then_some(Role::Ignored)) {
                    series.settle(role, "");
                }
                let index = self.store.open(series)?;
                self.readers.push(CellReader::new(scale, self.notation));
                group.series.extend(is_value.then_some((column, index)));
            }
        }
        Ok(group)
    }

    pub fn finish(self, clock: Clock) -> File {
        let is_wide = self.sections.values().chain(&self.current).all(|section| section.groups.len() <= 1);
        let mut all = self.store.finish();
        for (series, reader) in all.iter_mut().zip(self.readers) {
            series.unit = reader.unit;
            series.unit_in_cells = reader.unit.filter(|_| reader.has_seen_unit);
        }
        let on_modes = modes::combine(&mut all, self.cores);
        let notes = self.remarks.note("as a remark or a summary").into_iter().chain(on_modes).collect();
        File { is_wide, notes, ..File::new(self.tool.map(|tool| tool.name), clock, all) }
    }
}

/// With the unit of its heading.
fn new_series(heading: &str, mut labels: Labels) -> (Series, Scale) {
    let own = labels.take_from(heading);
    // Windows names a counter `\\HOST\Object\Counter`.
    if let Some((host, _)) = own.strip_prefix("\\\\").and_then(|path| path.split_once('\\')) {
        labels.add("host", host);
    }
    let metric = labels.metric().map_or_else(|| own.into(), |metric| format!("{metric} {own}"));
    let mut series = Series::new(heading, &metric, labels);
    let scale = Words::new(&metric).scale().unwrap_or_else(|error| {
        series.fault = Some(error.in_column(heading));
        Scale::new(Role::PerSecond, 1.0)
    });
    (series, scale)
}
