//! From intervals to a model, with what the user should know of it.

use super::check::{Agreement, check};
use super::intervals::{Intervals, StationSeries};
use super::levels::{self, Level};
use super::notes::{Notes, load_note};
use super::rows::Row;
use super::scaling;
use super::settings::{Background, FitSettings, Load};
use super::station::{self, StationFit};
use super::workload::{self, Workload};
use crate::number::dot;
use crate::series::Column;
use crate::{Class, Error, LoadLevel, Measured, Model, Number, Result, Servers, Station};
use serde::Serialize;

const MOST_SAMPLES: usize = 400;

/// Demands fitted to measurements. Tables are `[station][class]`, and times are in the throughputs' unit.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Fit {
    /// It has these demands, and carries the measurements.
    pub model: Model,
    /// To six digits.
    pub demands: Vec<Vec<f64>>,
    /// The half-widths of their 95% confidence intervals; none where the rows are too few to tell.
    pub margins: Vec<Vec<Option<f64>>>,
    /// By station, the utilization that no class explains, from 0 to 1.
    pub background: Vec<f64>,
    /// By station, the share of the utilization's variance that the fit explains; none if it never varies.
    pub r_squared: Vec<Option<f64>>,
    /// The rows of a table that were used, or the intervals on which several files were joined.
    pub intervals: u64,
    /// By station, up to 400 of the fitted intervals, evenly spread.
    pub samples: Vec<Vec<FitSample>>,
    /// Sentences on what makes the demands doubtful, and on what was left out.
    pub notes: Vec<String>,
    /// Those of the notes that one should read before planning with the model.
    pub warnings: Vec<String>,
    /// How each column was read.
    pub columns: Vec<Column>,
    /// The seconds in each interval that was fitted, if the rows have times.
    pub window: Option<f64>,
    /// How well the model agrees with the measurements.
    pub agreement: Agreement,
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
    pub(super) fn new(mut intervals: Intervals, settings: &FitSettings, source: String) -> Result<Self> {
        let is_closed = settle_classes(&mut intervals, settings)?;
        let (stations, window) = station::fit_all(&intervals, settings, is_closed)?;
        let window = intervals.clock.has_seconds().then_some(window as f64 * intervals.step);
        let mut fit = Self { intervals: intervals.count(), window, ..Self::default() };
        fit.model.time_unit = intervals.time_unit.map(|unit| unit.symbol.into());
        for (series, station) in intervals.stations.iter().zip(&stations) {
            fit.add_fitted(series, station)?;
        }
        // An outlying throughput is no peak.
        stations.iter().flat_map(|own| &own.outliers).for_each(|&at| intervals.leave_out(at));
        let complete = intervals.complete();
        let mean_rates = rates(&intervals, &complete);
        let background = settings.background;
        (fit.warnings, fit.notes) =
            Notes { fit: &fit, intervals: &intervals, stations: &stations, rates: &mean_rates, background }
                .all();

        let busiest = fit.busiest(&intervals);
        let mut measured = Measured {
            source,
            classes: intervals.classes.iter().map(|class| class.name.clone()).collect(),
            mean: Level::new(&intervals, &complete).load,
            peak: Level::new(&intervals, &busiest).load,
            levels: Vec::new(),
        };
        let rates =
            if settings.load == Load::Peak { rates(&intervals, &busiest) } else { mean_rates.clone() };
        for (name, rate) in measured.classes.iter().zip(rates) {
            fit.model.classes.push(Class::open(name, Number::rounded(rate)?));
        }
        // The model is of the system as it is now.
        let last_change = stations.iter().filter_map(|own| own.change.as_ref()).map(|change| change.at).max();
        (0..last_change.unwrap_or(0)).for_each(|at| intervals.leave_out(at));
        let levels = levels::levels(&intervals);
        if let Some(heaviest) = levels.last().filter(|_| is_closed) {
            measured.peak = heaviest.load.clone();
        }
        let load = if settings.load == Load::Peak { &measured.peak } else { &measured.mean };
        fit.add_workload(&levels, is_closed.then_some(load), settings.closed)?;
        if settings.background == Background::Class {
            fit.add_background_class(&stations, mean_rates.iter().sum())?;
        }
        fit.notes.push(load_note(&measured, settings.load, is_closed, fit.model.time_unit.as_deref()));
        fit.notes.append(&mut intervals.notes);
        measured.levels = levels.into_iter().map(|level| level.load).collect();
        fit.model.measured = Some(measured);
        fit.agreement = check(&fit.model, &())?;
        Ok(fit)
    }

    fn add_fitted(&mut self, series: &StationSeries, fitted: &StationFit) -> Result<()> {
        let StationFit { windows, regression, .. } = fitted;
        let (coefficients, background) = regression.coefficients.split_at(regression.coefficients.len() - 1);
        // What lies far below the rounding of the largest demand is the arithmetic's own noise.
        let noise = 1e-9 * coefficients.iter().copied().fold(0.0, f64::max);
        let demands = coefficients.iter().map(|&own| Number::rounded(if own > noise { own } else { 0.0 }));
        let mut station = Station::new(&series.name, demands.collect::<Result<_>>()?);
        station.servers = (series.servers > 1).then_some(Servers::Count(series.servers));
        station.replicas = (series.replicas > 1).then_some(series.replicas);
        let k = self.add_station(station);
        let widened = |(margin, demand): (&Option<f64>, &f64)| Some(margin.as_ref()? + 5e-6 * demand + noise);
        self.margins[k] = regression.margins.iter().zip(coefficients).map(widened).collect();
        self.background[k] = (background[0] / (series.servers * series.replicas) as f64 * 1e6).round() / 1e6;
        self.r_squared[k] = regression.r_squared;
        let sample = |row: &Row| FitSample {
            measured: row.busy / row.present,
            fitted: dot(&row.terms, &regression.coefficients) / row.present,
        };
        self.samples[k] = windows.iter().step_by(windows.len().div_ceil(MOST_SAMPLES)).map(sample).collect();
        Ok(())
    }

    /// As one that was not fitted to a utilization. Returns its index.
    fn add_station(&mut self, station: Station) -> usize {
        let demands = workload::demands(&station);
        self.margins.push(vec![None; demands.len()]);
        self.demands.push(demands);
        self.background.push(0.0);
        self.r_squared.push(None);
        self.samples.push(Vec::new());
        self.model.stations.push(station);
        self.model.stations.len() - 1
    }

    /// The stretch whose throughputs load the bottleneck most.
    fn busiest(&self, intervals: &Intervals) -> Vec<usize> {
        let load = |members: &Vec<usize>| {
            let rates = rates(intervals, members);
            let utilization = |(demands, station): (&Vec<f64>, &StationSeries)| {
                dot(demands, &rates) / (station.servers * station.replicas) as f64
            };
            let highest = self.demands.iter().zip(&intervals.stations).map(utilization).fold(0.0, f64::max);
            (highest, rates.iter().sum::<f64>())
        };
        let loads = levels::stretches(intervals).into_iter().map(|members| (load(&members), members));
        let busiest = loads.reduce(|best, next| if next.0 > best.0 { next } else { best });
        busiest.map_or(Vec::new(), |(_, members)| members)
    }

    /// Adds the delay, and with the `users` of a load makes the model closed.
    fn add_workload(&mut self, levels: &[Level], users: Option<&LoadLevel>, insists: bool) -> Result<()> {
        let mut think_time = workload::think_time(levels).filter(|_| users.is_some());
        let delay = if self.model.stations.is_empty() {
            let scaling = scaling::fit(levels, think_time, insists)?;
            let k = self.add_station(scaling.station);
            self.notes.extend(scaling.notes);
            self.warnings.extend(scaling.warning);
            think_time = Some(scaling.think_time);
            (scaling.delay > 0.01 * self.demands[k][0]).then(|| vec![scaling.delay])
        } else {
            let workload = Workload { model: &mut self.model, levels };
            if users.is_some() && think_time.is_none() {
                think_time = Some(workload.think_time_by_throughput()?);
            }
            workload.delay(think_time)?
        };
        if let Some(delay) = delay {
            let k = self.add_station(workload::delay_station(&self.model, &delay)?);
            self.notes.push(format!(
                "What the other stations do not explain of the response times at light load is the station \"{}\", \
                 where nothing queues.",
                self.model.stations[k].name
            ));
        }
        if let Some((load, think_time)) = users.zip(think_time) {
            Workload { model: &mut self.model, levels }.close(load, think_time)?;
            self.notes.push(workload::think_note(levels, think_time, self.model.time_unit.as_deref()));
        }
        Ok(())
    }

    /// It arrives as often as all the others together, so that its jobs are small and its load smooth.
    fn add_background_class(&mut self, fits: &[StationFit], rate: f64) -> Result<()> {
        let rate = Number::rounded(rate)?;
        for (k, station) in self.model.stations.iter_mut().enumerate() {
            let load = fits.get(k).and_then(|fit| fit.regression.coefficients.last()).unwrap_or(&0.0);
            let load = (load * 1e6).round() / 1e6;
            station.demands.get_or_insert_default().push(Number::rounded(load / rate.to_f64())?);
        }
        self.model.classes.push(Class::open("background", rate));
        Ok(())
    }
}

/// Merges the classes where they cannot be fitted apart, or should not be. Returns whether the model is closed.
fn settle_classes(intervals: &mut Intervals, settings: &FitSettings) -> Result<bool> {
    let mean = Level::new(intervals, &intervals.complete()).load;
    if mean.users.is_none() && (settings.closed || intervals.stations.is_empty()) {
        return Err(Error::invalid("a closed model needs the number of users, and no column counts them"));
    }
    let is_closed = mean.users.is_some()
        && (settings.closed || settings.closed_if_counted || intervals.stations.is_empty());
    let has_few_users = mean.users.is_some_and(|users| users < 4.0 * intervals.classes.len() as f64);
    let reason = match () {
        () if intervals.classes.len() == 1 => return Ok(is_closed),
        () if intervals.stations.is_empty() => {
            "Without a utilization the kinds of request cannot be told apart"
        }
        () if intervals.len() == 1 && !intervals.is_table() => {
            "From means alone the kinds of request cannot be told apart"
        }
        () if is_closed && has_few_users => "The users are too few to part by their kind of request",
        () if is_closed && workload::has_one_mix(&levels::levels(intervals), &mean) => {
            "The users keep one mix of requests at every load"
        }
        () => return Ok(is_closed),
    };
    intervals.merge_classes(if is_closed { "users" } else { "requests" });
    intervals.notes.push(format!("{reason}, so the model has one class, with the work of the mean request."));
    Ok(is_closed)
}

/// By class, the mean throughput in these intervals.
fn rates(intervals: &Intervals, members: &[usize]) -> Vec<f64> {
    let mean =
        |values: &[f64]| members.iter().map(|&at| values[at]).sum::<f64>() / members.len().max(1) as f64;
    intervals.classes.iter().map(|class| mean(&class.throughput)).collect()
}
