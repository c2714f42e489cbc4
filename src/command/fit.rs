//! `exaq fit`.

use super::output::{self, figure, with_margin};
use super::progress::Bar;
use super::{Result, input, names};
use exaq::study::fit::{Column, Fit, Measurements, Role};
use serde_json::json;
use std::io::{self, Read};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A table with one row for each interval, or - for standard input
    file: PathBuf,
    /// A station's cores or servers, by its name or its column's heading; without a station, those of all
    #[arg(long, value_name = "STATION=N", value_delimiter = ',')]
    servers: Vec<String>,
    /// Corrects the guess of a column, by its heading or its number from 1: ignored, per-second, per-minute,
    /// per-hour, per-day, per-millisecond, throughput, percent, share, idle-percent, core-percent or busy-cores
    #[arg(long, value_name = "COLUMN=ROLE")]
    column: Vec<String>,
    /// Add the background load to the model, as one more class
    #[arg(long)]
    background: bool,
    /// Print only the model, as a model file
    #[arg(long, conflicts_with = "json")]
    model: bool,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result {
    let length = arguments.file.metadata().map_or(0, |file| file.len());
    let source = Metered { source: input::open(&arguments.file)?, read: 0, length, bar: Bar::new() };
    let mut measurements = Measurements::open(source)?;
    for correction in &arguments.column {
        correct_role(&mut measurements.columns, correction)?;
    }
    for servers in &arguments.servers {
        set_servers(&mut measurements.columns, servers)?;
    }
    measurements.with_background = arguments.background;
    let columns = measurements.columns.clone();
    let fit = measurements.fit()?;
    if arguments.model {
        eprint!("{}", output::sentences(fit.notes));
        return output::text(&fit.model.to_json());
    }
    if !arguments.json {
        return output::text(&as_text(&fit));
    }
    output::json(&json!({
        "model": serde_json::from_str::<serde_json::Value>(&fit.model.to_json())?,
        "demands": fit.demands,
        "margins": fit.margins,
        "background": fit.background,
        "r_squared": fit.r_squared,
        "intervals": fit.intervals,
        "columns": columns,
        "notes": fit.notes,
    }))
}

fn correct_role(columns: &mut [Column], correction: &str) -> Result {
    let (Some(wanted), role) = names::assignment(correction) else {
        return Err(format!("--column takes COLUMN=ROLE, not {correction:?}").into());
    };
    let by_name = columns.iter().position(|column| column.name == wanted);
    let by_heading = names::find(wanted, columns.iter().map(|column| &column.heading));
    let index = by_heading.or(by_name).ok_or_else(|| format!("the table has no column {wanted:?}"))?;
    columns[index].role = names::variant::<Role>(role)?;
    Ok(())
}

fn set_servers(columns: &mut [Column], setting: &str) -> Result {
    let (wanted, count) = names::assignment(setting);
    let count =
        count.parse().map_err(|_| format!("--servers takes STATION=N with a whole N, not {setting:?}"))?;
    let mut stations: Vec<&mut Column> = columns.iter_mut().filter(|own| own.role.is_utilization()).collect();
    if let Some(wanted) = wanted {
        let index = find_station(&stations, wanted)?;
        stations = vec![stations.swap_remove(index)];
    }
    for station in stations {
        station.servers = count;
    }
    Ok(())
}

/// By its name, its number or its heading, or else by a word that only its name has.
fn find_station(stations: &[&mut Column], wanted: &str) -> Result<usize> {
    let has_word = |&k: &usize| stations[k].name.split(' ').any(|word| word.eq_ignore_ascii_case(wanted));
    let with_word: Vec<usize> = (0..stations.len()).filter(has_word).collect();
    let all_names = || stations.iter().map(|station| &station.name);
    let found = names::find(wanted, all_names())
        .or_else(|| stations.iter().position(|station| station.heading == wanted))
        .or_else(|| with_word.first().copied().filter(|_| with_word.len() == 1));
    let missing =
        || format!("the table has no station {wanted:?}; it has {:?}", all_names().collect::<Vec<_>>());
    Ok(found.ok_or_else(missing)?)
}

fn as_text(fit: &Fit) -> String {
    let model = &fit.model;
    let classes = model.classes.iter().take(fit.demands[0].len()).map(|class| class.name.clone());
    let mut rows = vec![
        ["station".into()].into_iter().chain(classes).chain(["background".into(), "R²".into()]).collect(),
    ];
    for (k, station) in model.stations.iter().enumerate() {
        let mut row = vec![station.name.clone()];
        row.extend(
            fit.demands[k].iter().zip(&fit.margins[k]).map(|(&demand, &margin)| with_margin(demand, margin)),
        );
        row.push(format!("{:.1}%", 100.0 * fit.background[k]));
        row.push(fit.r_squared[k].map_or(figure(None), |share| format!("{share:.3}")));
        rows.push(row);
    }
    let unit = model.time_unit.as_ref().map(|unit| format!(" in {unit}")).unwrap_or_default();
    let plural = if fit.intervals == 1 { "" } else { "s" };
    let legend = format!("Demands{unit}, with 95% margins, from {} interval{plural}.", fit.intervals);
    format!("{}\n{}", output::table(&rows), output::sentences([legend].into_iter().chain(fit.notes.clone())))
}

/// Shows how much of a file has been read.
struct Metered {
    source: Box<dyn Read>,
    read: u64,
    /// 0 if it is not known.
    length: u64,
    bar: Bar,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.read += count as u64;
        if self.length > 0 {
            self.bar.show(self.read as f64 / self.length as f64);
        }
        Ok(count)
    }
}
