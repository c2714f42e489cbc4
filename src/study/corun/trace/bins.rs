//! Adds up a raw trace's requests, in any order, in constant time each.

use super::{MOST_STEPS, Step, Trace};
use crate::study::corun::limits::{MOST_CORES, short};
use crate::{Error, Result};
use std::collections::VecDeque;

pub(super) struct Bins {
    step_ns: f64,
    service_ns: f64,
    /// The numbers of the steps that every lane holds, counted from time 0.
    held: std::ops::Range<u64>,
    /// In the order of their cores.
    lanes: Vec<Lane>,
    pub requests: u64,
}

struct Lane {
    core: f64,
    steps: VecDeque<Step>,
    /// The change in the number of requests that stay for a whole step.
    staying: VecDeque<i32>,
}

impl Bins {
    /// The step is no shorter than the service, so a service touches two steps at most.
    pub fn new(step_ns: f64, service_ns: f64) -> Self {
        Self { step_ns, service_ns, held: 0..0, lanes: Vec::new(), requests: 0 }
    }

    /// A request that is at the controller from `arrival` on for `latency`, and is served at the end.
    pub fn add(&mut self, core: f64, arrival: f64, latency: f64) -> Result<()> {
        let step_ns = self.step_ns;
        let departure = arrival + latency;
        if departure / step_ns > 1e15 {
            return Err(
                Error::invalid("is too large to tell steps apart; count from the run's start").in_key("time")
            );
        }
        let first = (arrival / step_ns) as u64;
        // A request that leaves on an edge never enters the next step.
        let last = ((departure / step_ns).ceil() as u64).saturating_sub(1).max(first);
        let lane = self.make_room(core, first, last)?;
        let Lane { steps, staying, .. } = &mut self.lanes[lane];
        let in_last = (departure - last as f64 * step_ns).max(0.0);
        let in_first = ((first + 1) as f64 * step_ns - arrival).max(0.0);
        let first = (first - self.held.start) as usize;
        let last = (last - self.held.start) as usize;

        self.requests += 1;
        steps[first].arrivals += 1.0;
        steps[first].waited_ns += latency;
        if first == last {
            steps[first].occupied_ns += latency;
            steps[first].served += 1.0;
            return Ok(());
        }
        steps[first].occupied_ns += in_first;
        steps[last].occupied_ns += in_last;
        staying[first + 1] = staying[first + 1].wrapping_add(1);
        staying[last] = staying[last].wrapping_sub(1);
        let served_in_last = (in_last / self.service_ns.min(latency)).min(1.0);
        steps[last].served += served_in_last;
        steps[last - 1].served += 1.0 - served_in_last;
        Ok(())
    }

    /// The index of the core's lane, once all lanes hold the steps from `first` to `last`.
    fn make_room(&mut self, core: f64, first: u64, last: u64) -> Result<usize> {
        let found = self.lanes.binary_search_by(|lane| lane.core.total_cmp(&core));
        match found {
            Ok(index) if self.held.start <= first && last < self.held.end => return Ok(index),
            Err(_) if self.lanes.len() == MOST_CORES => {
                let cause =
                    format!("makes more than {MOST_CORES} cores, which is past the limit; combine the cores");
                return Err(Error::refused(cause).in_key("core_id"));
            }
            Err(index) => {
                self.lanes.insert(index, Lane { core, steps: VecDeque::new(), staying: VecDeque::new() });
            }
            Ok(_) => {}
        }
        if self.held.is_empty() {
            self.held = first..first;
        }
        let wanted = self.held.start.min(first)..self.held.end.max(last + 1);
        let length = wanted.end - wanted.start;
        let most = MOST_STEPS / self.lanes.len();
        if length > most as u64 {
            return Err(Error::refused(format!(
                "the trace now spans {length} steps of {} ns, which is past the limit of {most}; choose a longer \
                 step{}, or check this row's time and latency",
                short(self.step_ns),
                if self.lanes.len() > 1 { ", combine the cores" } else { "" }
            )));
        }
        let before = (self.held.start - wanted.start) as usize;
        for lane in &mut self.lanes {
            grow(&mut lane.steps, before, length as usize, most);
            grow(&mut lane.staying, before, length as usize, most);
        }
        self.held = wanted;
        Ok(found.unwrap_or_else(|index| index))
    }

    /// The time at which the first step starts, and the trace.
    pub fn finish(self) -> (f64, Trace) {
        let lanes = self.lanes.into_iter().map(|Lane { steps, staying, .. }| {
            let mut steps = Vec::from(steps);
            let mut present = 0i32;
            for (step, change) in steps.iter_mut().zip(staying) {
                present = present.wrapping_add(change);
                step.occupied_ns += f64::from(present) * self.step_ns;
            }
            steps
        });
        let trace = Trace { step_ns: self.step_ns, lanes: lanes.collect(), requests: Some(self.requests) };
        (self.held.start as f64 * self.step_ns, trace)
    }
}

/// Adds `before` entries in front, and the rest of `length` behind, with room for no more than `most`.
fn grow<T: Clone + Default>(entries: &mut VecDeque<T>, before: usize, length: usize, most: usize) {
    if length > entries.capacity() {
        entries.reserve_exact((length + length / 2).min(most) - entries.len());
    } else if entries.capacity() > most {
        entries.shrink_to(most);
    }
    (0..before).for_each(|_| entries.push_front(T::default()));
    entries.resize(length, T::default());
}
