//! The joined series as classes and stations: throughputs in one unit, and busy servers.

use crate::format::quantity::TimeUnit;
use crate::number::mean;
use crate::series::Clock;
use crate::{Error, Result};

/// Each list has a value for each interval, which is NaN if none was measured.
pub(super) struct Intervals {
    pub clock: Clock,
    /// Their usual length, in seconds if the clock has them.
    pub step: f64,
    pub ends: Vec<f64>,
    /// If they are the rows of one table: each one's line, and the number of rows merged into it.
    pub rows: Option<Vec<(usize, f64)>>,
    /// The shortest among the throughputs.
    pub time_unit: Option<TimeUnit>,
    pub classes: Vec<ClassSeries>,
    pub stations: Vec<StationSeries>,
    /// The requests in progress, which by Little's law is throughput times response time. Unlike that time, it
    /// can be averaged. Empty if it was not measured, as are the next two.
    pub in_progress: Vec<f64>,
    pub users: Vec<f64>,
    pub cores: Vec<f64>,
    /// Whether the requests were counted one by one, so that the throughputs have no error of their own.
    pub are_counted: bool,
    pub notes: Vec<String>,
}

pub(super) struct ClassSeries {
    pub name: String,
    pub throughput: Vec<f64>,
    pub in_progress: Vec<f64>,
    pub has_unit: bool,
}

pub(super) struct StationSeries {
    pub name: String,
    /// The mean number of busy servers, and the number that there were.
    pub busy: Vec<f64>,
    pub present: Vec<f64>,
    /// The most at any time: of equal replicas, and of servers in each.
    pub replicas: u64,
    pub servers: u64,
}

impl Intervals {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_table(&self) -> bool {
        self.rows.is_some()
    }

    /// Of all classes.
    pub fn throughput(&self, at: usize) -> f64 {
        self.classes.iter().map(|class| class.throughput[at]).sum()
    }

    pub fn throughputs(&self) -> Vec<f64> {
        (0..self.len()).map(|at| self.throughput(at)).collect()
    }

    /// Whether it has all throughputs, and a utilization if any were measured.
    pub fn is_complete(&self, at: usize) -> bool {
        self.throughput(at).is_finite()
            && (self.stations.is_empty() || self.stations.iter().any(|own| own.busy[at].is_finite()))
    }

    pub fn complete(&self) -> Vec<usize> {
        (0..self.len()).filter(|&at| self.is_complete(at)).collect()
    }

    /// The rows of a table that are in use, or else the intervals.
    pub fn count(&self) -> u64 {
        self.complete().iter().map(|&at| self.rows.as_ref().map_or(1.0, |rows| rows[at].1)).sum::<f64>()
            as u64
    }

    /// From the start of the first interval to the end of this one.
    pub fn elapsed(&self, at: usize) -> f64 {
        self.ends[at] - self.ends[0] + self.step
    }

    /// Such as `line 12 (09:11:00)`.
    pub fn in_words(&self, at: usize) -> String {
        let time = self.clock.in_words(self.ends[at]);
        match &self.rows {
            Some(rows) if self.clock <= Clock::TimeOfDay => format!("{time} (line {})", rows[at].0),
            Some(rows) => format!("line {}", rows[at].0),
            None => time,
        }
    }

    pub fn leave_out(&mut self, at: usize) {
        self.classes.iter_mut().for_each(|class| class.throughput[at] = f64::NAN);
    }

    /// Leaves out the intervals whose middles lie outside these times after the start.
    pub fn trim(&mut self, skip: f64, until: Option<f64>) -> Result<()> {
        if (skip > 0.0 || until.is_some()) && self.clock == Clock::Rows {
            return Err(Error::invalid("the rows have no times, so none can be left out by its time"));
        }
        let kept = skip..until.unwrap_or(f64::INFINITY);
        for at in 0..self.len() {
            if !kept.contains(&(self.elapsed(at) - self.step / 2.0)) {
                self.leave_out(at);
            }
        }
        match self.count() {
            0 if skip > 0.0 || until.is_some() => {
                Err(Error::invalid("no interval lies between the start and the end that were given"))
            }
            0 => Err(Error::invalid("no row has a number in every column of throughput, and a utilization")),
            _ if self.complete().iter().all(|&at| self.throughput(at) == 0.0) => {
                Err(Error::invalid("every throughput is 0, so the table shows no work"))
            }
            _ => Ok(()),
        }
    }

    /// Makes all classes one, with this name if there are several.
    pub fn merge_classes(&mut self, name: &str) {
        if self.classes.len() > 1 {
            let (throughput, in_progress) = (self.throughputs(), self.in_progress.clone());
            let has_unit = self.classes.iter().all(|class| class.has_unit);
            self.classes = vec![ClassSeries { name: name.into(), throughput, in_progress, has_unit }];
        }
    }
}

/// Of the values that were measured, if any were.
pub(super) fn mean_of_known<'a>(values: impl IntoIterator<Item = &'a f64>) -> Option<f64> {
    Some(mean(values.into_iter().copied().filter(|value| value.is_finite()))).filter(|mean| !mean.is_nan())
}
