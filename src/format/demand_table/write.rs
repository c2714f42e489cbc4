//! From a model to a demand table.

use super::keyword::Keyword;
use crate::format::export::{Export, Part};
use crate::format::sheet::{Heading, csv_text, text_cell};
use crate::{Class, Number, Servers, Station, Variability};

type Cell<T> = fn(&T) -> Option<String>;

const CLASS_ROWS: [(Keyword, Cell<Class>); 5] = [
    (Keyword::Population, |class| class.population.map(|jobs| jobs.to_string())),
    (Keyword::ThinkTime, |class| class.think_time.as_ref().map(number)),
    (Keyword::ArrivalRate, |class| class.arrival_rate.as_ref().map(number)),
    (Keyword::Priority, |class| class.priority.map(|priority| priority.to_string())),
    (Keyword::ArrivalVariability, |class| class.variability.as_ref().map(number)),
];

const STATION_COLUMNS: [(Keyword, Cell<Station>); 8] = [
    (Keyword::Servers, |station| match station.servers? {
        Servers::Count(count) => Some(count.to_string()),
        Servers::Infinite => Some("infinite".into()),
    }),
    (Keyword::Copies, |station| station.replicas.or(station.copies).map(|copies| copies.to_string())),
    (Keyword::Speeds, |station| station.speeds.as_deref().map(list)),
    (Keyword::Power, |station| station.power.as_deref().map(list)),
    (Keyword::Scheduling, |station| station.scheduling.map(|scheduling| scheduling.to_string())),
    (Keyword::Variability, |station| match station.variability.as_ref()? {
        Variability::All(all) => Some(number(all)),
        Variability::ByClass(each) => Some(list(each)),
    }),
    (Keyword::Capacity, |station| station.capacity.map(|capacity| capacity.to_string())),
    (Keyword::Cost, |station| station.cost.as_ref().map(number)),
];

pub fn write(export: &mut Export<'_>) -> String {
    export.leaves_out_all_but(&[
        Part::Names,
        Part::Scheduling,
        Part::Priorities,
        Part::Variability,
        Part::Capacities,
        Part::Costs,
        Part::Power,
    ]);
    export.divides_among_replicas();
    export.multiplies_visits();
    if export.model.stations.iter().any(|station| station.demands.is_none() || station.replicas > Some(1))
        && export.network.check_product_form(export.model).is_err()
    {
        export.note("Without product form, one visit for each demand gives other results.");
    }
    let classes = &export.model.classes;
    let stations = &export.model.stations;
    let columns = || STATION_COLUMNS.iter().filter(|(_, cell)| stations.iter().any(|at| cell(at).is_some()));
    let mut header = vec!["station".to_owned()];
    header.extend(classes.iter().map(|class| name(&class.name, Keyword::describes_a_station)));
    header.extend(columns().map(|(keyword, _)| keyword.key().to_owned()));
    let width = header.len();
    let mut rows = vec![header];
    for (keyword, cell) in
        CLASS_ROWS.iter().filter(|(_, cell)| classes.iter().any(|class| cell(class).is_some()))
    {
        let mut row = vec![keyword.key().to_owned()];
        row.extend(classes.iter().map(|class| cell(class).unwrap_or_default()));
        row.resize(width, String::new());
        rows.push(row);
    }
    for (station, node) in stations.iter().zip(&export.network.nodes) {
        let products = || node.demands.iter().cloned().map(Number::from_ratio).collect();
        let mut row = vec![name(&station.name, Keyword::describes_a_class)];
        let typed = station.demands.clone().filter(|_| station.replicas.is_none());
        row.extend(typed.unwrap_or_else(products).iter().map(number));
        row.extend(columns().map(|(_, cell)| cell(station).unwrap_or_default()));
        rows.push(row);
    }
    csv_text(&rows)
}

/// The apostrophe that keeps a formula as text also keeps a name from being read as a keyword, or as
/// having a unit. An everyday word is a keyword only among the names that it `stands_beside`.
fn name(name: &str, stands_beside: fn(Keyword) -> bool) -> String {
    let is_keyword = Keyword::of(name).is_some() || Keyword::everyday(name).is_some_and(stands_beside);
    if name.is_empty() || name.starts_with('#') || is_keyword || Heading::new(name).name != name {
        format!("'{}", name.replace('\0', "\u{fffd}"))
    } else {
        text_cell(name)
    }
}

/// Without a sign, which a spreadsheet would take for the start of a formula, and without spaces.
fn number(number: &Number) -> String {
    number.to_string().trim_start_matches(['+', '-', '−']).split_whitespace().collect()
}

fn list(numbers: &[Number]) -> String {
    numbers.iter().map(number).collect::<Vec<_>>().join(" ")
}
