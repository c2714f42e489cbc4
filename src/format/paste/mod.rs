//! Blocks pasted into the page's editor. They are read as files are, and then find their places in the
//! model by name. The editor's model may have mistakes, so only its names come here.

mod block;
mod names;
mod routing;

pub(crate) use routing::{PastedRouting, routing};

use super::demand_table::keyword::Keyword;
use super::demand_table::layout::{Hints, Layout, members};
use super::demand_table::values::Values;
use super::quantity::TimeUnit;
use super::sheet::{Sheet, is_infinite, is_value};
use crate::error::quoted;
use crate::model::{MOST_CLASSES, MOST_STATIONS, within_limit};
use crate::units::{counted, short_list};
use crate::{Error, Model, Result};
use block::read_sheet;
use names::{Seat, Seating};
use serde::{Deserialize, Serialize};

/// The editor's model, and the cell that was pasted into.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Destination {
    pub classes: Vec<String>,
    pub stations: Vec<String>,
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub time_unit: Option<String>,
    /// The key of the numbers by class and station: demands, service times or visits.
    pub work: String,
    /// The cell's class. In the stations' table, only the columns of work have one.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub class: Option<usize>,
    /// The cell's station. The classes' table has none.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub station: Option<usize>,
    /// The cell's key in a model file.
    pub key: String,
    /// The keys of the table's other columns, in their order.
    pub columns: Vec<String>,
}

/// What to put where.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Pasted {
    /// The classes and stations of the block, with its work as their demands.
    pub model: Model,
    /// It has names, loads and demands, so it takes the place of the editor's classes and stations.
    pub is_whole: bool,
    pub classes: Vec<Seat>,
    pub stations: Vec<Seat>,
    /// The keys that it has a row or a column for.
    pub keys: Vec<String>,
    /// The station and class of each cell that a bare block leaves out. It is marked, not taken for 0.
    pub gaps: Vec<[usize; 2]>,
    /// Sentences that say what was taken.
    pub notes: Vec<String>,
}

pub(crate) fn table(text: &str, destination: &Destination) -> Result<Pasted> {
    let sheet = read_sheet(text)?;
    let keywords = destination.keywords();
    let has_values =
        sheet.body.iter().flat_map(|row| &row.cells).any(|cell| is_value(cell) || is_infinite(cell));
    if !has_values && (destination.key != "name" || sheet.width() > 1) {
        return Err(Error::invalid("it has no numbers; cells must be parted by tabs, commas or semicolons"));
    }
    let hints = Hints {
        classes: &destination.classes,
        stations: &destination.stations,
        may_lack_names: true,
        classes_in_rows: destination.station.is_none(),
        class_columns: destination.class_columns(&sheet, &keywords),
        keywords: &keywords,
    };
    let mut remarks = Vec::new();
    let layout = Layout::new(&sheet, &hints, &mut remarks)?;
    let has_work = members(&layout.classes).next().is_some() && members(&layout.stations).next().is_some();
    let is_labelled = layout.classes.iter().chain(&layout.stations).all(|line| line.heading.is_some());
    let is_whole = has_work && is_labelled && layout.has_loads();
    let unit = destination.time_unit.as_deref().and_then(TimeUnit::named).filter(|_| !is_whole);
    let model = Values::new(&layout, unit, &mut remarks).model()?;
    let mut pasted = Pasted {
        is_whole,
        classes: Vec::new(),
        stations: Vec::new(),
        keys: layout.keywords().map(|keyword| keyword.key().into()).collect(),
        gaps: if is_labelled { Vec::new() } else { gaps(&layout) },
        notes: vec![summary(&layout, &model, is_whole, &destination.work)],
        model,
    };
    if !is_whole {
        pasted.seat(&layout, destination)?;
    }
    pasted.notes.extend(remarks);
    Ok(pasted)
}

impl Destination {
    /// The keywords of the columns from this one on.
    fn keywords(&self) -> Vec<Keyword> {
        let start = self.columns.iter().position(|key| *key == self.key).unwrap_or(0);
        self.columns[start..].iter().filter_map(|key| Keyword::of(key).or(Keyword::everyday(key))).collect()
    }

    /// How many columns of a bare block hold work. One that is too wide adds classes, unless what is
    /// left over looks like the editor's next columns: counts, beside times that are not whole.
    fn class_columns(&self, sheet: &Sheet, keywords: &[Keyword]) -> usize {
        if self.station.is_none() || self.columns.contains(&self.key) {
            return 0;
        }
        let room = self.classes.len().saturating_sub(self.class.unwrap_or(0));
        let has_names = !sheet.filled(0).any(is_value);
        let spare = usize::from(has_names) + room..sheet.width();
        let is_count = |cell: &str| is_infinite(cell) || cell.parse::<u64>().is_ok_and(|count| count > 0);
        let holds_counts = |column: usize| sheet.filled(column).all(is_count);
        let is_fraction = |cell: &str| is_value(cell) && cell.parse::<u64>().is_err();
        let has_fractions = |column: usize| sheet.filled(column).any(is_fraction);
        let reaches_next = spare.len() <= keywords.len()
            && spare.clone().all(holds_counts)
            && (0..spare.start).any(has_fractions);
        if reaches_next { room } else { usize::MAX }
    }
}

impl Pasted {
    fn seat(&mut self, layout: &Layout<'_>, destination: &Destination) -> Result<()> {
        let sheet = layout.sheet;
        let seating = |is_rows: bool, side, known, first: Option<usize>| {
            let mut seating = Seating::new(known, first.unwrap_or(0));
            for (index, line) in members(side).enumerate() {
                // An empty row of a bare block keeps its place.
                let is_bare_row = is_rows && line.heading.is_none();
                seating
                    .push(line.name(), if is_bare_row { sheet.depth(&sheet.body[line.at]) } else { index });
            }
            seating
        };
        let classes =
            seating(layout.classes_in_rows, &layout.classes, &destination.classes, destination.class);
        let stations =
            seating(!layout.classes_in_rows, &layout.stations, &destination.stations, destination.station);
        if destination.station.is_none()
            && layout.classes_in_rows
            && let Some(heading) = stations.first_unknown()
        {
            let cause = "is no station, nor a heading such as jobs, think time or arrival rate";
            return Err(Error::invalid(format!("{} {cause}", quoted(heading))));
        }
        self.classes = classes.seats("class", &mut self.notes)?;
        self.stations = stations.seats("station", &mut self.notes)?;
        let extent = |seats: &[Seat]| seats.iter().map(|seat| seat.index + 1).max().unwrap_or(0);
        within_limit(extent(&self.classes), MOST_CLASSES).map_err(|e| e.in_key("classes"))?;
        within_limit(extent(&self.stations), MOST_STATIONS).map_err(|e| e.in_key("stations"))?;
        if extent(&self.classes) > destination.classes.len() && !layout.has_loads() {
            self.notes.push("A new class has no jobs yet.".into());
        }
        Ok(())
    }
}

fn gaps(layout: &Layout<'_>) -> Vec<[usize; 2]> {
    let mut gaps = Vec::new();
    for (k, station) in members(&layout.stations).enumerate() {
        for (r, class) in members(&layout.classes).enumerate() {
            if let (_, "") = layout.cell(class, station) {
                gaps.push([k, r]);
            }
        }
    }
    gaps
}

fn summary(layout: &Layout<'_>, model: &Model, is_whole: bool, work: &str) -> String {
    let classes = counted(model.classes.len(), "class");
    let stations = counted(model.stations.len(), "station");
    let mut taken: Vec<String> = layout.keywords().map(Keyword::in_words).collect();
    if is_whole {
        return format!(
            "Pasted a whole model in place of the last: {classes} and {stations}, with {}.",
            short_list(taken)
        );
    }
    let owners = match [model.classes.is_empty(), model.stations.is_empty()] {
        [false, false] => {
            taken.insert(0, format!("the {}", work.replace('_', " ")));
            format!("{classes} at {stations}")
        }
        [false, true] => classes,
        [true, _] => stations,
    };
    format!("Pasted {} of {owners}.", if taken.is_empty() { "the names".into() } else { short_list(taken) })
}

#[cfg(test)]
mod tests;
