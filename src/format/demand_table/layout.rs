//! Which way round a table is, and what each of its rows and columns stands for.

use super::keyword::{Corner, Keyword};
use super::lines::{Line, Lines};
use crate::error::quoted;
use crate::format::sheet::{Row, Sheet, is_blank, is_value, position_of};
use crate::model::{MOST_CLASSES, MOST_STATIONS, within_limit};
use crate::{Error, Result};

/// Short rows stand for zeros, so a small file could otherwise stand for a huge table.
const MOST_DEMANDS: usize = 4_000_000;

/// What the place of a paste tells about it. A file has no hints.
#[derive(Default)]
pub(in crate::format) struct Hints<'a> {
    pub classes: &'a [String],
    pub stations: &'a [String],
    pub may_lack_names: bool,
    pub classes_in_rows: bool,
    /// What columns without headings stand for: first this many classes, and then the `keywords`.
    pub class_columns: usize,
    pub keywords: &'a [Keyword],
}

/// The keywords about classes stand among the stations, and those about stations among the classes.
pub(in crate::format) struct Layout<'a> {
    pub sheet: &'a Sheet,
    pub classes_in_rows: bool,
    pub classes: Vec<Line<'a>>,
    pub stations: Vec<Line<'a>>,
    /// It may have a unit, as in "Demand (ms)".
    pub corner: &'a str,
}

impl<'a> Layout<'a> {
    pub fn new(sheet: &'a Sheet, hints: &Hints<'_>, notes: &mut Vec<String>) -> Result<Self> {
        within_limit(sheet.width().saturating_sub(20), MOST_STATIONS).map_err(|e| e.within("columns"))?;
        let mut lines = Lines::new(sheet, !hints.may_lack_names)?;
        place_unheaded(&mut lines.columns, hints)?;
        let classes_in_rows = has_classes_in_rows(sheet, &lines, hints)?;
        let Lines { rows, columns, corner } = lines;
        let (classes, stations) = if classes_in_rows { (rows, columns) } else { (columns, rows) };
        let mut layout = Self { sheet, classes_in_rows, classes, stations, corner };
        layout.check_size()?;
        layout.read_everyday_words(hints, notes);
        layout.leave_out_asides(notes);
        layout.check_keywords()?;
        Ok(layout)
    }

    /// The row and the text of the cell where a line on the classes' side meets one on the stations'.
    pub fn cell(&self, class: &Line<'_>, station: &Line<'_>) -> (&'a Row, &'a str) {
        let (row, column) = if self.classes_in_rows { (class, station) } else { (station, class) };
        let row = &self.sheet.body[row.at];
        (row, Some(row.cell(column.at)).filter(|text| !is_blank(text)).unwrap_or_default())
    }

    fn is_filled(&self, class: &Line<'_>, station: &Line<'_>) -> bool {
        let (_, text) = self.cell(class, station);
        !text.is_empty()
    }

    pub fn line_of(&self, keyword: Keyword) -> Option<&Line<'a>> {
        let side = if keyword.describes_a_class() { &self.stations } else { &self.classes };
        side.iter().find(|line| line.keyword == Some(keyword))
    }

    pub fn keywords(&self) -> impl Iterator<Item = Keyword> {
        self.stations.iter().chain(&self.classes).filter_map(|line| line.keyword)
    }

    pub fn has_loads(&self) -> bool {
        self.line_of(Keyword::Population).or(self.line_of(Keyword::ArrivalRate)).is_some()
    }

    fn check_size(&self) -> Result<()> {
        let classes = members(&self.classes).count();
        let stations = members(&self.stations).count();
        // A few may yet turn out to be everyday words, and the model's own check has the last word.
        let everyday = |side: &[Line<'_>]| side.iter().filter_map(everyday_meaning).take(3).count();
        within_limit(classes.saturating_sub(everyday(&self.classes)), MOST_CLASSES)
            .map_err(|e| e.in_key("classes"))?;
        within_limit(stations.saturating_sub(everyday(&self.stations)), MOST_STATIONS)
            .map_err(|e| e.in_key("stations"))?;
        within_limit(self.classes.len().saturating_mul(self.stations.len()), MOST_DEMANDS)
            .map_err(|e| e.in_key("demands"))
    }

    /// "Users" is a station's name if it has servers, and "Workers" a class's if it has a population.
    fn read_everyday_words(&mut self, hints: &Hints<'_>, notes: &mut Vec<String>) {
        let formal: Vec<Keyword> = self.keywords().filter(|&keyword| keyword != Keyword::Aside).collect();
        let meaning = |line: &Line<'_>, names: &[String]| {
            let is_a_known_name = line.name().is_some_and(|name| position_of(name, names).is_some());
            everyday_meaning(line).filter(|keyword| !formal.contains(keyword) && !is_a_known_name)
        };
        let mut readings = Vec::new();
        for index in 0..self.stations.len() {
            let line = self.stations[index];
            let keyword = meaning(&line, hints.stations).filter(|keyword| !keyword.describes_a_station());
            if keyword.is_some_and(|keyword| !self.is_a_station(&line, keyword)) {
                self.stations[index].keyword = keyword;
                readings.extend(keyword.zip(line.heading));
            }
        }
        for index in 0..self.classes.len() {
            let line = self.classes[index];
            let keyword = meaning(&line, hints.classes).filter(|keyword| !keyword.describes_a_class());
            if keyword.is_some() && !properties(&self.stations).any(|load| self.is_filled(&line, load)) {
                self.classes[index].keyword = keyword;
                readings.extend(keyword.zip(line.heading));
            }
        }
        readings.retain(|&(keyword, heading)| {
            keyword != Keyword::Aside && !heading.eq_ignore_ascii_case(keyword.key())
        });
        let said =
            |&(keyword, heading): &(Keyword, &str)| format!("{} as {}", quoted(heading), keyword.in_words());
        if !readings.is_empty() {
            notes.push(format!("Read {}.", readings.iter().take(9).map(said).collect::<Vec<_>>().join(", ")));
        }
    }

    /// Whether `line` must be a station, although its heading could mean `keyword`.
    fn is_a_station(&self, line: &Line<'_>, keyword: Keyword) -> bool {
        let other_load = match keyword {
            Keyword::Population => self.line_of(Keyword::ArrivalRate),
            Keyword::ArrivalRate => self.line_of(Keyword::Population),
            _ => None,
        };
        let is_above_zero = |class: &Line<'_>, line: &Line<'_>| {
            let (_, text) = self.cell(class, line);
            text.contains(|c| ('1'..='9').contains(&c))
        };
        let has_fraction = |class: &Line<'_>| {
            let (_, text) = self.cell(class, line);
            text.contains(['.', ',', '/'])
        };
        let has_both = |class: &Line<'_>| {
            other_load.is_some_and(|load| is_above_zero(class, load) && is_above_zero(class, line))
        };
        properties(&self.classes).any(|property| self.is_filled(property, line))
            || members(&self.classes).any(has_both)
            || (keyword == Keyword::Priority && members(&self.classes).any(has_fraction))
    }

    fn leave_out_asides(&mut self, notes: &mut Vec<String>) {
        let is_aside = |line: &Line<'_>| line.keyword == Some(Keyword::Aside);
        let asides = self.classes.iter().chain(&self.stations).filter(|line| is_aside(line));
        let headings: Vec<String> = asides.filter_map(|line| line.heading.map(quoted)).take(9).collect();
        if !headings.is_empty() {
            notes.push(format!(
                "Rows or columns of totals or remarks were left out: {}.",
                headings.join(", ")
            ));
        }
        self.classes.retain(|line| !is_aside(line));
        self.stations.retain(|line| !is_aside(line));
    }

    fn check_keywords(&self) -> Result<()> {
        let mut seen = Vec::new();
        for keyword in self.keywords() {
            if seen.contains(&keyword) {
                return Err(Error::invalid("is given twice").in_key(keyword.key()));
            }
            seen.push(keyword);
        }
        for of_stations in properties(&self.classes) {
            let Some(of_classes) = properties(&self.stations).find(|line| self.is_filled(of_stations, line))
            else {
                continue;
            };
            let (row, text) = self.cell(of_stations, of_classes);
            let [first, second] =
                [of_classes, of_stations].map(|line| quoted(line.heading.unwrap_or_default()));
            let cause = format!(
                "{} is where {first} meets {second}, which has no meaning; a comma inside a number, as in \
                 1,000, is ambiguous",
                quoted(text)
            );
            return Err(Error::invalid(cause).on_line(row.line));
        }
        Ok(())
    }
}

/// The lines of a side that stand for classes or stations.
pub(in crate::format) fn members<'s, 'a>(side: &'s [Line<'a>]) -> impl Iterator<Item = &'s Line<'a>> {
    side.iter().filter(|line| line.keyword.is_none())
}

fn properties<'s, 'a>(side: &'s [Line<'a>]) -> impl Iterator<Item = &'s Line<'a>> {
    side.iter().filter(|line| line.keyword.is_some_and(|keyword| keyword != Keyword::Aside))
}

fn everyday_meaning(line: &Line<'_>) -> Option<Keyword> {
    line.heading.filter(|_| line.keyword.is_none()).and_then(Keyword::everyday)
}

fn count_known(side: &[Line<'_>], names: &[String]) -> usize {
    let first_names = members(side).filter_map(Line::name).take(100);
    first_names.filter(|name| position_of(name, names).is_some()).count()
}

/// Columns without headings mean what the editor's own columns do, and so does a lone one whose heading
/// tells nothing.
fn place_unheaded(columns: &mut [Line<'_>], hints: &Hints<'_>) -> Result<()> {
    let known = count_known(columns, hints.classes) + count_known(columns, hints.stations);
    if let [only] = columns
        && hints.class_columns == 0
        && known == 0
        && only.keyword.or(everyday_meaning(only)).is_none()
    {
        only.keyword = hints.keywords.first().copied();
    }
    let unheaded = columns.iter_mut().filter(|column| column.heading.is_none());
    for (index, column) in unheaded.skip(hints.class_columns).enumerate() {
        let too_wide = || Error::invalid("it has more columns than fit here; give each a heading");
        column.keyword = Some(*hints.keywords.get(index).ok_or_else(too_wide)?);
    }
    Ok(())
}

/// The surer signs come first: keywords, names that the model has, the corner, everyday words.
fn has_classes_in_rows(sheet: &Sheet, lines: &Lines<'_>, hints: &Hints<'_>) -> Result<bool> {
    let Lines { rows, columns, corner } = lines;
    let signs = |classes: &[Line<'_>], stations: &[Line<'_>], meaning: fn(&Line<'_>) -> Option<Keyword>| {
        classes.iter().filter_map(meaning).filter(|keyword| keyword.describes_a_station()).count()
            + stations.iter().filter_map(meaning).filter(|keyword| keyword.describes_a_class()).count()
    };
    match [signs(rows, columns, |line| line.keyword), signs(columns, rows, |line| line.keyword)] {
        [0, 0] => {}
        [_, 0] => return Ok(true),
        [0, _] => return Ok(false),
        _ => {
            return Err(Error::invalid(
                "population, think_time and arrival_rate go in rows, and servers, copies, speeds and power \
                 in columns, or all the other way round; put an apostrophe before a name like these",
            ));
        }
    }
    if sheet.header.is_none() {
        return Ok(
            hints.classes_in_rows || count_known(rows, hints.classes) > count_known(rows, hints.stations)
        );
    }
    let known_in_rows = count_known(rows, hints.classes) + count_known(columns, hints.stations);
    let known_in_columns = count_known(columns, hints.classes) + count_known(rows, hints.stations);
    if known_in_rows != known_in_columns {
        return Ok(known_in_rows > known_in_columns);
    }
    match Corner::of(corner) {
        Some(Corner::Classes) => return Ok(true),
        Some(Corner::Stations) => return Ok(false),
        _ => {}
    }
    if signs(columns, rows, everyday_meaning) > signs(rows, columns, everyday_meaning) {
        return Ok(false);
    }
    // A column "users" that counts them has whole numbers, unlike the demands of a class of that name.
    let is_whole = |column: &Line<'_>| {
        sheet.filled(column.at).all(|cell| !is_value(cell) || cell.parse::<u64>().is_ok())
    };
    let counts_users = columns
        .iter()
        .any(|column| everyday_meaning(column) == Some(Keyword::Population) && is_whole(column));
    let stands_out = counts_users && !columns.iter().all(is_whole);
    Ok(hints.classes_in_rows || stands_out || signs(rows, columns, everyday_meaning) > 1)
}
