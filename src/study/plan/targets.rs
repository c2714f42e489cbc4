//! What a plan must meet.

use crate::format::quantity;
use crate::model::one_per_class;
use crate::study::whatif::{Ceiling, Measure, Quantity};
use crate::{Error, Model, Result, Servers};
use serde::Serialize;

/// Limits on the mean response times and on utilization. Start from `Targets::default()`, or [`read`](Self::read).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Targets {
    /// By class, the longest mean response time. Empty if no class has a limit.
    pub response_time: Vec<Option<f64>>,
    /// The highest utilization of any station that can queue, from 0 to 1.
    pub utilization: Option<f64>,
    /// The seconds after which a search settles for what it has. By default 20.
    pub patience: f64,
}

impl Default for Targets {
    fn default() -> Self {
        Self { response_time: Vec::new(), utilization: None, patience: 20.0 }
    }
}

impl Targets {
    /// From limits as people type them, such as `200 ms` and `70%`. Each response time comes with its class's
    /// index. One without holds for every class that has none of its own.
    ///
    /// # Errors
    /// Names the limit that is no number, or has a unit that does not fit.
    pub fn read(
        model: &Model,
        response_times: &[(Option<usize>, &str)],
        utilization: Option<&str>,
    ) -> Result<Self> {
        let mut shared = None;
        let mut own = vec![None; model.classes.len()];
        for &(class, text) in response_times {
            let read =
                quantity::time(text, model.time_unit.as_deref()).and_then(|time| above_zero(time.to_f64()));
            let read = read.map_err(|e| e.in_key("response_time"));
            let (limit, time) = match class {
                None => (&mut shared, read?),
                Some(r) if r < own.len() => {
                    (&mut own[r], read.map_err(|e| e.in_class(r, &model.classes[r].name))?)
                }
                Some(r) => return Err(Error::invalid(format!("the model has no class with index {r}"))),
            };
            *limit = Some(time.min(limit.unwrap_or(time)));
        }
        let share = utilization.map(quantity::share).transpose().map_err(|e| e.in_key("utilization"))?;
        Ok(Self {
            response_time: own.into_iter().map(|limit| limit.or(shared)).collect(),
            utilization: share.map(|share| share.to_f64()),
            ..Self::default()
        })
    }

    pub(super) fn check(&self, model: &Model) -> Result<()> {
        if !self.response_time.is_empty() {
            let listed = one_per_class(self.response_time.len(), model.classes.len());
            listed.map_err(|e| e.in_key("response_time"))?;
        }
        for &limit in self.response_time.iter().flatten() {
            above_zero(limit).map_err(|e| e.in_key("response_time"))?;
        }
        match self.utilization {
            Some(share) if !(share > 0.0 && share <= 1.0) => {
                Err(Error::invalid("must be above 0, and at most 100%").in_key("utilization"))
            }
            None if self.response_time.iter().all(Option::is_none) => {
                Err(Error::invalid("give a limit on a response time, or on utilization"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn of_class(&self, r: usize) -> Option<f64> {
        self.response_time.get(r).copied().flatten()
    }

    /// One for each class with a limit, and one for each station that can queue.
    pub(super) fn ceilings(&self, model: &Model) -> Vec<Ceiling> {
        let times = (0..model.classes.len()).filter_map(|r| {
            let measure = Measure { class: Some(r), ..Measure::new(Quantity::ResponseTime) };
            Some(Ceiling { measure, target: self.of_class(r)? })
        });
        let queues =
            (0..model.stations.len()).filter(|&k| model.stations[k].servers != Some(Servers::Infinite));
        let loads = queues.filter_map(|k| {
            let measure = Measure { station: Some(k), ..Measure::new(Quantity::Utilization) };
            Some(Ceiling { measure, target: self.utilization? })
        });
        times.chain(loads).collect()
    }
}

fn above_zero(time: f64) -> Result<f64> {
    if time > 0.0 && time.is_finite() { Ok(time) } else { Err(Error::invalid("must be above zero")) }
}
