//! Reads a raw or a binned trace as a stream, and checks it against the controller.

use super::bins::Bins;
use super::table::{Row, Table};
use super::{MOST_STEPS, Step, Trace};
use crate::study::corun::limits::{
    CAPACITY_TOLERANCE, TIMES, TIMES_OR_ZERO, check_range, over_capacity, short,
};
use crate::study::corun::network::Machine;
use crate::study::corun::scenario::Scenario;
use crate::{Error, Result};

const RAW_STEP_NS: f64 = 1000.0;
/// Printed times are rounded, so a binned trace's steps may differ by this share.
const STEP_TOLERANCE: f64 = 0.01;

/// How to read a trace.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TraceSettings {
    /// By default 1000 ns for a raw trace. A binned one keeps its own step, or takes a multiple of it.
    pub step_ns: Option<f64>,
    /// The part of each raw latency that is spent behind the controller, by default 45 ns.
    pub fixed_latency_ns: f64,
    /// The unit of raw latencies.
    pub latency_unit: LatencyUnit,
    /// Whether each core of a raw trace is a source of its own.
    pub cores_apart: bool,
}

/// The unit of a raw trace's latencies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LatencyUnit {
    /// ns, the default.
    Nanoseconds,
    /// ps.
    Picoseconds,
}

impl Default for TraceSettings {
    fn default() -> Self {
        Self {
            step_ns: None,
            fixed_latency_ns: 45.0,
            latency_unit: LatencyUnit::Nanoseconds,
            cores_apart: false,
        }
    }
}

/// Takes a trace file in pieces. Its memory grows with the steps, and not with the requests.
///
/// ```
/// use exaq::study::corun::{Scenario, TraceReader, TraceSettings};
///
/// let mut reader = TraceReader::new(&Scenario::default(), TraceSettings::default())?;
/// reader.push(b"time,core_id,access_latency\n100,0,54.01\n25")?;
/// reader.push(b"00,1,60\n")?;
/// assert_eq!(reader.finish()?.steps(), 3);
/// # Ok::<(), exaq::Error>(())
/// ```
pub struct TraceReader {
    table: Table,
    rows: Rows,
}

/// What the rows so far add up to.
struct Rows {
    machine: Machine,
    settings: TraceSettings,
    raw: Bins,
    /// In ns, with the fixed part.
    shortest_latency: f64,
    /// Per ns, until the step is known.
    binned: Vec<Step>,
    first_time: f64,
    last_time: f64,
}

impl TraceReader {
    /// A reader for a trace that was taken at the `scenario`'s controller.
    ///
    /// # Errors
    /// Names a setting that is wrong.
    pub fn new(scenario: &Scenario, settings: TraceSettings) -> Result<Self> {
        let machine = scenario.machine()?;
        let step_ns = settings.step_ns.unwrap_or(RAW_STEP_NS.max(machine.controller_ns));
        check_range("step_ns", step_ns, TIMES)?;
        check_range("fixed_latency_ns", settings.fixed_latency_ns, TIMES_OR_ZERO)?;
        if step_ns < machine.controller_ns {
            let cause = format!("must be at least the controller's {} ns", short(machine.controller_ns));
            return Err(Error::invalid(cause).in_key("step_ns"));
        }
        let raw = Bins::new(step_ns, machine.controller_ns);
        let rows = Rows {
            machine,
            settings,
            raw,
            shortest_latency: f64::INFINITY,
            binned: Vec::new(),
            first_time: 0.0,
            last_time: 0.0,
        };
        Ok(Self { table: Table::new(), rows })
    }

    /// Reads the file's next bytes.
    ///
    /// # Errors
    /// Names the line and column at fault, or the limit passed.
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        bytes
            .chunks(1 << 16)
            .try_for_each(|piece| self.table.push(Some(piece), &mut |row| self.rows.take(row)))
    }

    /// Ends the file.
    ///
    /// # Errors
    /// As [`push`](Self::push), and if the trace as a whole does not suit the settings.
    pub fn finish(mut self) -> Result<Trace> {
        self.table.push(None, &mut |row| self.rows.take(row))?;
        match (self.rows.raw.requests, self.rows.binned.len()) {
            (0, 0) => Err(Error::invalid("the trace has a header, but no rows")),
            (0, _) => self.rows.finish_binned(),
            _ => self.rows.finish_raw(),
        }
    }
}

impl Rows {
    fn take(&mut self, row: Row) -> Result<()> {
        match row {
            Row::Raw { time, core, latency } => self.take_request(time, core, latency),
            Row::Binned { time, throughput, latency, count } => {
                self.check_spacing(time).map_err(|e| e.in_key("time_ns"))?;
                if throughput > CAPACITY_TOLERANCE * self.machine.capacity() {
                    return Err(over_capacity(throughput, &self.machine).in_key("throughput_per_ns"));
                }
                // The file has no arrivals to weigh latencies by, so the departures stand in for them.
                let arrivals = if latency > 0.0 { throughput.max(1e-30) } else { 0.0 };
                let waited_ns = arrivals * latency;
                if self.binned.len() == self.binned.capacity() {
                    self.binned
                        .reserve_exact((self.binned.len() / 2 + 1).min(MOST_STEPS - self.binned.len()));
                }
                self.binned.push(Step { served: throughput, occupied_ns: count, arrivals, waited_ns });
                Ok(())
            }
        }
    }

    fn take_request(&mut self, time: f64, core: f64, typed: f64) -> Result<()> {
        let TraceSettings { fixed_latency_ns, latency_unit, cores_apart, .. } = self.settings;
        let (latency, unit) = match latency_unit {
            LatencyUnit::Nanoseconds => (typed, "ns"),
            LatencyUnit::Picoseconds => (typed / 1000.0, "ps"),
        };
        if latency < fixed_latency_ns {
            return Err(Error::invalid(format!(
                "{} {unit} is below the fixed DRAM latency of {} ns, which it must include; check that setting \
                 and the latency unit",
                short(typed),
                short(fixed_latency_ns)
            ))
            .in_key("access_latency"));
        }
        self.shortest_latency = self.shortest_latency.min(latency);
        self.raw.add(if cores_apart { core } else { 0.0 }, time, latency - fixed_latency_ns)
    }

    fn check_spacing(&mut self, time: f64) -> Result<()> {
        let rows = self.binned.len();
        let distance = time - self.last_time;
        let step_ns = if rows < 2 { distance } else { self.own_step() };
        if rows == 0 {
            self.first_time = time;
        } else if rows == MOST_STEPS {
            return Err(Error::refused(format!("the trace is past the limit of {MOST_STEPS} steps")));
        } else if distance < *TIMES.start() {
            let [time, last] = [time, self.last_time].map(short);
            return Err(Error::invalid(format!("{time} does not come after {last}; sort the rows by time")));
        } else if (distance / step_ns - 1.0).abs() > STEP_TOLERANCE {
            return Err(Error::invalid(format!(
                "is {} ns after the row before, but the step is {} ns; an idle step needs a row of zeros",
                short(distance),
                short(step_ns)
            )));
        }
        self.last_time = time;
        Ok(())
    }

    fn own_step(&self) -> f64 {
        (self.last_time - self.first_time) / (self.binned.len() - 1) as f64
    }

    fn finish_binned(mut self) -> Result<Trace> {
        let wrong_step = |cause: String| Error::invalid(cause).in_key("step_ns");
        if self.settings.cores_apart {
            let cause = "a binned trace has its cores combined; only a raw one can keep them apart";
            return Err(Error::invalid(cause).in_key("cores_apart"));
        }
        let own = if self.binned.len() > 1 { Some(self.own_step()) } else { self.settings.step_ns };
        let own = own.ok_or_else(|| wrong_step("one row does not show its step; give the step".into()))?;
        let wanted = self.settings.step_ns.unwrap_or(own) / own;
        let factor = wanted.round().max(1.0);
        if (wanted / factor - 1.0).abs() > 1e-4 || factor > MOST_STEPS as f64 {
            let cause =
                format!("must be a whole multiple of the {} ns that the trace is binned with", short(own));
            return Err(wrong_step(cause));
        }
        for step in &mut self.binned {
            *step = Step { served: step.served * own, occupied_ns: step.occupied_ns * own, ..*step };
        }
        let trace = Trace { step_ns: own, lanes: vec![self.binned], requests: None };
        Ok(if factor > 1.0 { trace.coarser(factor as usize) } else { trace })
    }

    fn finish_raw(self) -> Result<Trace> {
        // Some request of a real run finds the controller nearly empty.
        let unqueued = self.settings.fixed_latency_ns + self.machine.controller_ns;
        if self.settings.latency_unit == LatencyUnit::Nanoseconds && self.shortest_latency > 300.0 * unqueued
        {
            return Err(Error::invalid(format!(
                "even the shortest is {} ns, where about {} would be usual; if the file is in ps, set the latency \
                 unit to ps",
                short(self.shortest_latency),
                short(unqueued)
            ))
            .in_key("access_latency"));
        }
        let (start_ns, trace) = self.raw.finish();
        // Times that are rounded to a clock move a request or two across a step's edges.
        let most = CAPACITY_TOLERANCE * self.machine.capacity() * trace.step_ns + 2.0;
        if let Some(index) = (0..trace.steps()).find(|&index| trace.combined(index).served > most) {
            let error = over_capacity(trace.combined(index).served / trace.step_ns, &self.machine);
            let time = short(start_ns + index as f64 * trace.step_ns);
            return Err(error.within(format_args!("the step at time {time} ns")));
        }
        Ok(trace)
    }
}
