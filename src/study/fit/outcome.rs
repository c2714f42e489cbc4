//! The fitted demands as a model, with what the user should know of them.

use super::intervals::{Intervals, LeftOut, Source};
use super::least_squares::dot;
use super::regression::{Record, Regression};
use crate::error::quoted;
use crate::{Class, Error, Model, Number, Result, Servers, Station};
use serde::Serialize;

/// Of each number in the model.
const DIGITS: usize = 6;
/// With a lower R², the classes explain little of a station's utilization.
const POOR_FIT: f64 = 0.7;
/// A lower background is not worth a note.
const SLIGHT_BACKGROUND: f64 = 0.005;
/// A margin is too wide if it leaves this part of a station's load in doubt.
const LOOSE: f64 = 0.5;

/// Demands fitted to measurements. Tables are `[station][class]`, and times are in the throughputs' unit.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Fit {
    /// Open classes at their mean throughputs, and stations with these demands.
    pub model: Model,
    /// To six digits.
    pub demands: Vec<Vec<f64>>,
    /// The half-widths of their 95% confidence intervals; none where the rows are too few to tell.
    pub margins: Vec<Vec<Option<f64>>>,
    /// By station, the utilization that no class explains, from 0 to 1.
    pub background: Vec<f64>,
    /// By station, the share of the utilization's variance that the fit explains; none if it never varies.
    pub r_squared: Vec<Option<f64>>,
    /// The rows that were used.
    pub intervals: u64,
    /// By station, up to 400 of them, evenly spread.
    pub samples: Vec<Vec<FitSample>>,
    /// Sentences on what makes the demands doubtful, and on what was left out.
    pub notes: Vec<String>,
}

/// A station's utilization in one interval.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct FitSample {
    /// In the table.
    pub measured: f64,
    /// From the throughputs, the demands and the background.
    pub fitted: f64,
}

impl Fit {
    pub(super) fn new(intervals: &Intervals, with_background: bool) -> Result<Self> {
        check_enough(intervals)?;
        let class = |(source, sum): (&Source, &f64)| {
            Ok(Class::open(&source.column.name, rounded(sum / intervals.count as f64)?))
        };
        let classes = intervals.classes.iter().zip(&intervals.throughput_sums).map(class);
        let mut fit = Self {
            model: Model::new(classes.collect::<Result<_>>()?, Vec::new()),
            demands: Vec::new(),
            margins: Vec::new(),
            background: Vec::new(),
            r_squared: Vec::new(),
            intervals: intervals.count,
            samples: Vec::new(),
            notes: Vec::new(),
        };
        fit.model.time_unit = intervals.time_unit.map(|unit| unit.symbol.into());
        let regressions: Vec<Regression> = intervals.records.iter().map(Record::regression).collect();
        for (k, regression) in regressions.iter().enumerate() {
            fit.add_station(intervals, k, regression)?;
        }
        fit.notes = Notes { fit: &fit, intervals, regressions: &regressions }.all(with_background);
        if with_background {
            fit.add_background_class(intervals)?;
        }
        Ok(fit)
    }

    fn add_station(&mut self, intervals: &Intervals, k: usize, regression: &Regression) -> Result<()> {
        let column = &intervals.stations[k].column;
        let servers = column.servers as f64;
        let (shares, background) = regression.coefficients.split_at(intervals.classes.len());
        // What lies far below the rounding of the largest demand is the arithmetic's own noise.
        let noise = 1e-9 * shares.iter().copied().fold(0.0, f64::max);
        let demands = shares.iter().map(|&share| rounded(if share > noise { share * servers } else { 0.0 }));
        let demands: Vec<Number> = demands.collect::<Result<_>>()?;
        let widened =
            |(margin, share): (&Option<f64>, &f64)| Some((margin.as_ref()? + 5e-6 * share + noise) * servers);
        let samples = intervals.samples.iter().filter_map(|interval| {
            Some(FitSample {
                measured: interval.busy[k]?,
                fitted: dot(&interval.terms, &regression.coefficients),
            })
        });
        self.demands.push(demands.iter().map(Number::to_f64).collect());
        self.margins.push(regression.margins.iter().zip(shares).map(widened).collect());
        self.background.push((background[0] * 1e6).round() / 1e6);
        self.r_squared.push(regression.r_squared);
        self.samples.push(samples.collect());
        let mut station = Station::new(&column.name, demands);
        station.servers = (column.servers > 1).then_some(Servers::Count(column.servers));
        self.model.stations.push(station);
        Ok(())
    }

    /// It arrives as often as all the others together, so that its jobs are small and its load smooth.
    fn add_background_class(&mut self, intervals: &Intervals) -> Result<()> {
        let rate = rounded(intervals.throughput_sums.iter().sum::<f64>() / intervals.count as f64)?;
        for (k, station) in self.model.stations.iter_mut().enumerate() {
            let load = self.background[k] * intervals.stations[k].column.servers as f64;
            station.demands.get_or_insert_default().push(rounded(load / rate.to_f64())?);
        }
        self.model.classes.push(Class::open("background", rate));
        Ok(())
    }
}

fn check_enough(intervals: &Intervals) -> Result<()> {
    if intervals.count == 0 {
        return Err(Error::invalid("no row has a number in every column of throughput, and a utilization"));
    }
    let classes = intervals.throughput_sums.iter().filter(|&&sum| sum > 0.0).count();
    if classes == 0 {
        return Err(Error::invalid("every throughput is 0, so the table shows no demand"));
    }
    for (k, (record, station)) in intervals.records.iter().zip(&intervals.stations).enumerate() {
        let rows = record.rows();
        if rows < classes as u64 {
            let cause =
                format!("too few rows: it takes one for each class, which is {classes}, and has {rows}");
            return Err(Error::invalid(cause).in_station(k, &station.column.name));
        }
    }
    Ok(())
}

fn rounded(value: f64) -> Result<Number> {
    let number: Number = format!("{value:.*e}", DIGITS - 1).parse()?;
    Ok(Number::from_ratio(number.ratio().clone()))
}

/// Names for a sentence, of which only the first few are spelled out.
pub(super) fn listed(names: &[&str]) -> String {
    const MOST: usize = 6;
    let mut shown: Vec<String> = names.iter().take(MOST).map(|name| quoted(name)).collect();
    if names.len() > MOST {
        shown.push(format!("{} more", names.len() - MOST));
    }
    match shown.split_last() {
        Some((last, earlier)) if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
        _ => shown.concat(),
    }
}

struct Notes<'a> {
    fit: &'a Fit,
    intervals: &'a Intervals,
    regressions: &'a [Regression],
}

impl Notes<'_> {
    fn all(&self, with_background: bool) -> Vec<String> {
        let mut notes = self.on_classes();
        notes.extend(self.on_saturation());
        notes.extend(self.on_stations(with_background));
        notes.extend(left_out(&self.intervals.incomplete, "for a gap"));
        notes.extend(left_out(&self.intervals.remarks, "as a remark or a summary"));
        notes
    }

    fn on_classes(&self) -> Vec<String> {
        let Intervals { classes, throughput_sums, time_unit, .. } = self.intervals;
        let that = |holds: &dyn Fn(usize) -> bool| names(classes, holds);
        let inseparable = that(&|r| self.regressions.iter().any(|own| own.inseparable.contains(&r)));
        let together = that(&|r| self.regressions.iter().any(|own| own.together.contains(&r)));
        let idle = that(&|r| throughput_sums[r] == 0.0);
        let unitless = that(&|r| classes[r].column.role.time_unit().is_none());
        let notes = [
            inseparable.map(|names| {
                format!(
                    "The throughputs of {names} move together exactly, so their demands cannot be told apart. \
                     Only their joint load at this mix is known; measure another mix, or make them one class."
                )
            }),
            together.map(|names| {
                format!(
                    "The throughputs of {names} move together with others, so their demands are hard to tell \
                     apart, and the margins are wider. Intervals with another mix would narrow them."
                )
            }),
            idle.map(|names| format!("There are no requests of {names}, so the demands are unknown, and set to 0.")),
            unitless.map(|names| match time_unit {
                Some(unit) => format!("With no unit given, {names} is taken to be per {}.", unit.symbol),
                None => "The throughputs have no unit of time. The demands are in whichever they count by.".into(),
            }),
        ];
        notes.into_iter().flatten().collect()
    }

    fn on_saturation(&self) -> impl Iterator<Item = String> {
        let stations = self.intervals.stations.iter().zip(&self.intervals.records).zip(self.regressions);
        stations.filter(|(_, own)| own.saturated_rows > 0).map(|((station, record), own)| {
            let outcome = if own.uses_saturated {
                "Too few others remain, so its fit uses all of them, and its demands may be too low"
            } else {
                "Its fit uses only the others"
            };
            let name = quoted(&station.column.name);
            format!(
                "{name} was saturated in {} of {} intervals. {outcome}.",
                own.saturated_rows,
                record.rows()
            )
        })
    }

    fn on_stations(&self, with_background: bool) -> Vec<String> {
        let Fit { margins, background, r_squared, .. } = self.fit;
        let that = |holds: &dyn Fn(usize) -> bool| names(&self.intervals.stations, holds);
        let without_background = that(&|k| !self.regressions[k].has_background);
        let without_margins = that(&|k| margins[k].iter().all(Option::is_none));
        let poor = that(&|k| r_squared[k].is_some_and(|share| share < POOR_FIT));
        let loose = that(&|k| self.is_loose(k));
        let loaded = that(&|k| !with_background && background[k] >= SLIGHT_BACKGROUND);
        let notes = [
            without_background.map(|names| {
                format!(
                    "The load does not vary enough to show a background at {names}, so all utilization is put \
                     down to the requests, as in the utilization law."
                )
            }),
            without_margins.map(|names| format!("The rows are too few to give margins at {names}.")),
            poor.map(|names| {
                format!(
                    "The throughputs explain little of the utilization of {names}. A class may be missing, or \
                     the load may vary too little."
                )
            }),
            loose.map(|names| format!("Some margins at {names} are too wide to plan with.")),
            loaded.map(|names| format!("The model leaves out the background load of {names}.")),
        ];
        notes.into_iter().flatten().collect()
    }

    /// Whether the doubt about one class's load is a large part of the load of all.
    fn is_loose(&self, k: usize) -> bool {
        let sums = &self.intervals.throughput_sums;
        let load = dot(&self.fit.demands[k], sums);
        self.fit.margins[k].iter().zip(sums).any(|(margin, sum)| margin.unwrap_or(0.0) * sum > LOOSE * load)
    }
}

/// Of the columns for whose position something `holds`, if there are any.
fn names(sources: &[Source], holds: &dyn Fn(usize) -> bool) -> Option<String> {
    let chosen = sources.iter().enumerate().filter(|&(index, _)| holds(index));
    let names: Vec<&str> = chosen.map(|(_, source)| &*source.column.name).collect();
    (!names.is_empty()).then(|| listed(&names))
}

fn left_out(LeftOut { rows, first_line }: &LeftOut, reason: &str) -> Option<String> {
    match rows {
        0 => None,
        1 => Some(format!("Line {first_line} is left out {reason}.")),
        _ => Some(format!("{rows} rows are left out, each {reason}; the first is line {first_line}.")),
    }
}
