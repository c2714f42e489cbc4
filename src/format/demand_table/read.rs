//! From a demand table, as people save it, to a model.

use super::{Keyword, folded};
use crate::error::quoted;
use crate::format::notation::Notation;
use crate::format::sheet::{self, Row};
use crate::model::{MOST_CLASSES, MOST_STATIONS, within_limit};
use crate::{Class, Error, Model, Number, Result, Servers, Station};

/// Short rows stand for zeros, so a small file could otherwise stand for a huge table.
const MOST_DEMANDS: usize = 4_000_000;

pub fn read(text: &str, notes: &mut Vec<String>) -> Result<Model> {
    let delimiter = sheet::delimiter(text);
    let mut rows = sheet::rows(text, delimiter)?;
    rows.retain(|row| !row.cell(0).starts_with('#'));
    // A table may start in any column.
    let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    let margin = rows.iter().filter(|row| row.cells.len() > indent(row) + 1).map(indent).min().unwrap_or(0);
    for row in &mut rows {
        row.cells.drain(..margin.min(indent(row)));
    }
    let rows = &rows[header(&rows)?..];
    let cells = rows[1..].iter().flat_map(|row| row.cells.iter().skip(1));
    let notation = Notation::of(cells.flat_map(|cell| cell.split(' ')), delimiter);
    let table = Table::new(rows, notation, notes)?;
    let mut model = Model::default();
    for (r, &(at, name)) in table.classes.names.iter().enumerate() {
        model.classes.push(table.class(at, name).map_err(|e| e.in_class(r, name))?);
    }
    for (k, &(at, name)) in table.stations.names.iter().enumerate() {
        model.stations.push(table.station(at, name).map_err(|e| e.in_station(k, name))?);
    }
    Ok(model)
}

/// The header's index. Titles may stand above it.
fn header(rows: &[Row]) -> Result<usize> {
    let numeric = |cell: &str| Notation::Point.number(&cell.replace(',', ".")).is_ok();
    let has_numbers = |row: &Row| row.cells.iter().skip(1).any(|cell| numeric(cell));
    let is_corner = |row: &Row| {
        row.cells.len() > 1
            && ["", "station", "stations", "class", "classes", "name"].contains(&&*folded(row.cell(0)))
    };
    let top = &rows[..rows.len().min(50)];
    // The header is as wide as the rows below it, which tells it from a title like "Demands, 2024".
    let heads_numbers = |i: usize| {
        let (row, next) = (&top[i], &top[i + 1]);
        row.cells.len() >= next.cells.len()
            && Keyword::of(row.cell(0)).is_none()
            && !has_numbers(row)
            && has_numbers(next)
    };
    let candidates = || 0..top.len().saturating_sub(1);
    let before_numbers = candidates().find(|&i| heads_numbers(i));
    let by_corner = candidates()
        .find(|&i| is_corner(&top[i]) && (!top[i].cell(0).is_empty() || has_numbers(&top[i + 1])));
    by_corner
        .filter(|&i| !top[i].cell(0).is_empty())
        .or([before_numbers, by_corner].into_iter().flatten().min())
        .ok_or_else(|| {
            Error::invalid(
                "this is no JSON, .qn or .jmva model, nor a demand table: that needs a header such as \
             \"station,browse,buy\", and below it a row for each station",
            )
        })
}

/// The headings along one side of the table, with their positions.
#[derive(Default)]
struct Side<'a> {
    names: Vec<(usize, &'a str)>,
    keywords: Vec<(usize, Keyword)>,
}

impl<'a> Side<'a> {
    fn new(headings: impl Iterator<Item = (usize, &'a str)>, notes: &mut Vec<String>) -> Result<Self> {
        let mut side = Self::default();
        for (at, heading) in headings {
            match Keyword::of(heading) {
                None => side.names.push((at, heading.strip_prefix('\'').unwrap_or(heading))),
                Some(keyword) if keyword != Keyword::Aside && side.position(keyword).is_some() => {
                    return Err(Error::invalid("is given twice").in_key(keyword.key()));
                }
                Some(Keyword::Aside) if side.position(Keyword::Aside).is_some() => {}
                Some(keyword) => side.keywords.push((at, keyword)),
            }
        }
        if side.position(Keyword::Aside).is_some() {
            notes.push("Rows or columns of totals or remarks were left out.".into());
        }
        Ok(side)
    }

    fn position(&self, keyword: Keyword) -> Option<usize> {
        self.keywords.iter().find(|(_, own)| *own == keyword).map(|&(at, _)| at)
    }

    fn has(&self, kind: fn(Keyword) -> bool) -> bool {
        self.keywords.iter().any(|&(_, keyword)| kind(keyword))
    }
}

/// The keywords about classes stand among the stations, and those about stations among the classes.
struct Table<'a> {
    rows: &'a [Row],
    notation: Notation,
    classes_in_rows: bool,
    classes: Side<'a>,
    stations: Side<'a>,
}

impl<'a> Table<'a> {
    fn new(rows: &'a [Row], notation: Notation, notes: &mut Vec<String>) -> Result<Self> {
        let header = &rows[0];
        for row in &rows[1..] {
            check_row(row, header).map_err(|e| e.on_line(row.line))?;
        }
        let columns = (1..header.cells.len()).map(|at| (at, header.cell(at)));
        let across = Side::new(columns.filter(|(_, heading)| !heading.is_empty()), notes)?;
        let down = Side::new(rows.iter().map(|row| row.cell(0)).enumerate().skip(1), notes)?;
        let classes_in_rows =
            across.has(Keyword::describes_a_class) || down.has(Keyword::describes_a_station);
        let classes_in_columns =
            down.has(Keyword::describes_a_class) || across.has(Keyword::describes_a_station);
        if classes_in_rows && classes_in_columns {
            return Err(Error::invalid(
                "population, think_time and arrival_rate go in rows, and servers, copies, speeds and power \
                 in columns, or all the other way round; put an apostrophe before a name like these",
            ));
        }
        let classes_in_rows =
            classes_in_rows || (!classes_in_columns && folded(header.cell(0)).starts_with("class"));
        let (classes, stations) = if classes_in_rows { (down, across) } else { (across, down) };
        within_limit(classes.names.len(), MOST_CLASSES).map_err(|e| e.in_key("classes"))?;
        within_limit(stations.names.len(), MOST_STATIONS).map_err(|e| e.in_key("stations"))?;
        within_limit(classes.names.len() * stations.names.len(), MOST_DEMANDS)
            .map_err(|e| e.in_key("demands"))?;
        if !stations.has(Keyword::describes_a_class) {
            notes.push("The table has no populations or arrival rates; each class needs one.".into());
        }
        Ok(Self { rows, notation, classes_in_rows, classes, stations })
    }

    /// Reads the cell where a position on the classes' side meets one on the stations', unless it is empty.
    fn cell<T>(
        &self,
        class: Option<usize>,
        station: Option<usize>,
        read: impl Fn(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let (Some(class), Some(station)) = (class, station) else { return Ok(None) };
        let (row, column) =
            if self.classes_in_rows { (&self.rows[class], station) } else { (&self.rows[station], class) };
        let text = Some(row.cell(column)).filter(|text| !["", "-", "–", "—"].contains(text));
        text.map(read).transpose().map_err(|e| e.on_line(row.line))
    }

    fn property<T>(
        &self,
        at: usize,
        keyword: Keyword,
        read: impl Fn(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let cell = if keyword.describes_a_class() {
            self.cell(Some(at), self.stations.position(keyword), read)
        } else {
            self.cell(self.classes.position(keyword), Some(at), read)
        };
        cell.map_err(|e| e.in_key(keyword.key()))
    }

    fn class(&self, at: usize, name: &str) -> Result<Class> {
        let number = |text: &str| self.notation.number(text);
        Ok(Class {
            name: name.into(),
            population: self.property(at, Keyword::Population, |text| number(text)?.count())?,
            think_time: self.property(at, Keyword::ThinkTime, number)?,
            arrival_rate: self.property(at, Keyword::ArrivalRate, number)?,
            ..Class::default()
        })
    }

    fn station(&self, at: usize, name: &str) -> Result<Station> {
        let number = |text: &str| self.notation.number(text);
        let list = |text: &str| text.split_whitespace().map(number).collect::<Result<Vec<Number>>>();
        let servers = |text: &str| match folded(text).as_str() {
            "infinite" | "inf" | "infinity" | "∞" | "delay" => Ok(Servers::Infinite),
            _ => number(text)?.count().map(Servers::Count),
        };
        let mut demands = Vec::new();
        for (r, &(class, name)) in self.classes.names.iter().enumerate() {
            let demand = self
                .cell(Some(class), Some(at), number)
                .map_err(|e| e.in_class(r, name).in_key("demands"))?;
            demands.push(demand.unwrap_or_else(|| 0.into()));
        }
        Ok(Station {
            servers: self.property(at, Keyword::Servers, servers)?,
            copies: self.property(at, Keyword::Copies, |text| number(text)?.count())?,
            speeds: self.property(at, Keyword::Speeds, list)?,
            power: self.property(at, Keyword::Power, list)?,
            ..Station::new(name, demands)
        })
    }
}

/// Every value needs a place in the model: none may be dropped, and a remark is no station.
fn check_row(row: &Row, header: &Row) -> Result<()> {
    let heading = Keyword::of(row.cell(0));
    if row.cell(0).is_empty() {
        return Err(Error::invalid("the row has no name; the first column must hold the names"));
    }
    if row.cells.len() == 1 && heading.is_none() {
        let cause = format!("{} has no values; give it some, or start a remark with #", quoted(row.cell(0)));
        return Err(Error::invalid(cause));
    }
    for (column, cell) in row.cells.iter().enumerate().skip(1).filter(|(_, cell)| !cell.is_empty()) {
        let is_property = |keyword: Option<Keyword>| keyword.is_some_and(|keyword| keyword != Keyword::Aside);
        if header.cell(column).is_empty() {
            return Err(Error::invalid(format!(
                "{} is in a column without a heading; a comma inside a number, as in 1,000, is ambiguous",
                quoted(cell)
            )));
        }
        if is_property(heading) && is_property(Keyword::of(header.cell(column))) {
            return Err(Error::invalid(format!(
                "{} is in the row {} and the column {}, which has no meaning; a comma inside a number, as in \
                 1,000, is ambiguous",
                quoted(cell),
                quoted(row.cell(0)),
                quoted(header.cell(column))
            )));
        }
    }
    Ok(())
}
