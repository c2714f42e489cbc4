//! The choices of servers that were solved.

use crate::study::plan::solving::{CancelOnly, countable_servers, solve};
use crate::study::whatif::{Ceiling, Quantity, Verdict, settle, verdict};
use crate::{Error, Model, Monitor, Options, Progress, Result, Servers, Solution};
use std::collections::BTreeMap;
use web_time::Instant;

/// Enough for most verdicts.
const FIRST_DIGITS: u32 = 3;

#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub meets: bool,
    /// Whether an error bound settles that.
    pub is_sure: bool,
    /// Whether a response time is surely too long.
    pub is_too_slow: bool,
}

pub(super) struct Trials<'a> {
    pub model: &'a Model,
    /// By queue, its index in the model.
    stations: Vec<usize>,
    pub ceilings: Vec<Ceiling>,
    options: Options,
    monitor: &'a dyn Monitor,
    started: Instant,
    patience: f64,
    known: BTreeMap<Vec<u64>, Trial>,
}

impl<'a> Trials<'a> {
    pub fn new(
        model: &'a Model,
        stations: Vec<usize>,
        ceilings: Vec<Ceiling>,
        options: &Options,
        monitor: &'a dyn Monitor,
        patience: f64,
    ) -> Self {
        let options = Options { digits: FIRST_DIGITS, ..options.clone() };
        Self {
            model,
            stations,
            ceilings,
            options,
            monitor,
            started: Instant::now(),
            patience,
            known: BTreeMap::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.known.len()
    }

    fn seconds_left(&self) -> f64 {
        self.patience - self.started.elapsed().as_secs_f64()
    }

    /// Also reports the share of the patience that is spent, since nothing tells how much work is left.
    pub fn has_time(&self) -> Result<bool> {
        let left = self.seconds_left();
        self.monitor.progress(Progress {
            worker: 0,
            added: 0.0,
            done: (1.0 - left / self.patience).clamp(0.0, 1.0),
        });
        if self.monitor.cancelled() { Err(Error::cancelled()) } else { Ok(left > 0.0) }
    }

    /// The model with these servers, by queue.
    pub fn model_with(&self, servers: &[u64]) -> Model {
        let mut model = self.model.clone();
        for (&k, &count) in self.stations.iter().zip(servers) {
            if countable_servers(&model.stations[k]).is_some_and(|present| present != count) {
                model.stations[k].servers = Some(Servers::Count(count));
            }
        }
        model
    }

    pub fn trial(&mut self, servers: &[u64]) -> Result<Trial> {
        if !self.known.contains_key(servers) {
            self.solve(servers)?;
        }
        Ok(self.known[servers])
    }

    /// With as many digits as the verdict needs.
    pub fn solve(&mut self, servers: &[u64]) -> Result<Solution> {
        let model = self.model_with(servers);
        let rough = solve(&model, &self.options, self.monitor)?;
        // No one tie gets much of the time.
        let mut afford = |seconds: f64| seconds < 0.3 * self.seconds_left().max(0.1);
        let solution =
            settle(&self.ceilings, &model, rough, &self.options, &CancelOnly(self.monitor), &mut afford)?;
        let verdict = verdict(&self.ceilings, &model, &solution);
        let is_bounded = solution.relative_error.is_some();
        let mut times =
            self.ceilings.iter().filter(|ceiling| ceiling.measure.quantity == Quantity::ResponseTime);
        let trial = Trial {
            meets: verdict == Verdict::Meets,
            is_sure: is_bounded && verdict != Verdict::TooClose,
            is_too_slow: is_bounded
                && times.any(|ceiling| ceiling.verdict(&model, &solution) == Verdict::Misses),
        };
        self.known.insert(servers.to_vec(), trial);
        Ok(solution)
    }
}
