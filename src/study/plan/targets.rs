//! What a plan must meet.

use crate::format::quantity;
use crate::model::one_per_class;
use crate::study::whatif::search::Limit;
use crate::study::whatif::words::percent_in_words;
use crate::study::whatif::{Measure, Quantity, read_percentile, read_value};
use crate::units::list;
use crate::{Error, Model, Number, Parameter, Result, Sweep};
use serde::Serialize;

/// Limits on times, losses and utilization. Start from `Targets::default()`, or [`read`](Self::read).
///
/// ```
/// use exaq::study::plan::Targets;
///
/// let model = exaq::read(b"station,calls\narrival_rate,2\ndesk,1\n")?.model;
/// let targets = Targets::default().with_waits(&model, &[(None, "0.5")])?.with_percentile("80")?;
/// assert_eq!(targets.in_words(&model)?, "the 80th percentile of the wait at or under 0.5");
/// # Ok::<(), exaq::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Targets {
    /// By class, the longest response time. Empty if no class has a limit.
    pub response_time: Vec<Option<f64>>,
    /// By class, the longest wait. Empty if no class has a limit.
    pub wait: Vec<Option<f64>>,
    /// The percentile, such as 95, for which those two hold. Without one, they hold for the means.
    pub percentile: Option<f64>,
    /// The highest share of any class's requests that is lost, from 0 to 1.
    pub loss: Option<f64>,
    /// The highest utilization of any station that can queue, from 0 to 1. It does not hold for pools.
    pub utilization: Option<f64>,
    /// [`size`](super::size) plans for all users and arrivals times this. By default 1.
    pub load: Number,
    /// The seconds after which a search settles for what it has. By default 20.
    pub patience: f64,
}

impl Default for Targets {
    fn default() -> Self {
        Self {
            response_time: Vec::new(),
            wait: Vec::new(),
            percentile: None,
            loss: None,
            utilization: None,
            load: 1.into(),
            patience: 20.0,
        }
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
        let share = utilization.map(quantity::share).transpose().map_err(|e| e.in_key("utilization"))?;
        Ok(Self {
            response_time: read_times(model, response_times, Quantity::ResponseTime, "response_time")?,
            utilization: share.map(|share| share.to_f64()),
            ..Self::default()
        })
    }

    /// With limits on the waits, given like the response times of [`read`](Self::read).
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn with_waits(self, model: &Model, waits: &[(Option<usize>, &str)]) -> Result<Self> {
        Ok(Self { wait: read_times(model, waits, Quantity::Wait, "wait")?, ..self })
    }

    /// With the limits on times holding for a percentile, such as `95`.
    ///
    /// # Errors
    /// The text is no percentile.
    pub fn with_percentile(self, text: &str) -> Result<Self> {
        Ok(Self { percentile: Some(read_percentile(text)?), ..self })
    }

    /// With a limit on the share of requests that are lost, such as `0.1%`.
    ///
    /// # Errors
    /// The text is no share.
    pub fn with_loss(self, text: &str) -> Result<Self> {
        Ok(Self { loss: Some(quantity::share(text).map_err(|e| e.in_key("loss"))?.to_f64()), ..self })
    }

    /// For a multiple of the model's load, such as `3` or `1.5x`.
    ///
    /// # Errors
    /// The text is no number.
    pub fn with_load(self, model: &Model, text: &str) -> Result<Self> {
        let load = read_value(model, &Sweep::new(Parameter::Load, []), text).map_err(|e| e.in_key("load"))?;
        Ok(Self { load, ..self })
    }

    /// The limits as they were understood, for the middle of a sentence.
    ///
    /// # Errors
    /// A limit is invalid, or there is none.
    pub fn in_words(&self, model: &Model) -> Result<String> {
        let limits = self.limits(model)?;
        let phrase = |&Limit { measure, most, .. }: &Limit| {
            let is_alike = |other: &&Limit| {
                other.measure.quantity == measure.quantity && other.most.total_cmp(&most).is_eq()
            };
            let is_shared =
                model.classes.len() > 1 && limits.iter().filter(is_alike).count() == model.classes.len();
            let subject =
                if is_shared { format!("each class's {}", measure.name()) } else { measure.words(model) };
            format!("{subject} at or under {}", measure.figure_in_words(model, most))
        };
        let mut phrases: Vec<String> =
            limits.iter().filter(|limit| limit.measure.station.is_none()).map(phrase).collect();
        phrases.dedup();
        let stations = if model.pools.is_empty() { "each station" } else { "each station (pools aside)" };
        let busy = self.utilization.map(|most| format!("{stations} at most {} busy", percent_in_words(most)));
        Ok(list(phrases.into_iter().chain(busy)))
    }

    /// The measure that the limits are first about: the response time, unless only waits or losses are limited.
    #[must_use]
    pub fn measure(&self) -> Measure {
        let limited =
            |times: &[Option<f64>]| (0..times.len()).filter(|&r| times[r].is_some()).collect::<Vec<_>>();
        let (quantity, classes) = match (limited(&self.response_time), limited(&self.wait)) {
            (slow, waiting) if slow.is_empty() && !waiting.is_empty() => (Quantity::Wait, waiting),
            (slow, _) if slow.is_empty() && self.loss.is_some() => return Measure::new(Quantity::Loss),
            (slow, _) => (Quantity::ResponseTime, slow),
        };
        let class = classes.first().copied().filter(|_| classes.len() == 1);
        Measure { class, percentile: self.percentile, ..Measure::new(quantity) }
    }

    /// One for each time of a class, one on losses, and one for each station that can queue.
    pub(super) fn limits(&self, model: &Model) -> Result<Vec<Limit>> {
        let mut limits = Vec::new();
        for (key, quantity, times) in [
            ("response_time", Quantity::ResponseTime, &self.response_time),
            ("wait", Quantity::Wait, &self.wait),
        ] {
            if !times.is_empty() {
                one_per_class(times.len(), model.classes.len()).map_err(|e| e.in_key(key))?;
            }
            for (r, &time) in times.iter().enumerate() {
                let Some(time) = time else { continue };
                let measure =
                    Measure { class: Some(r), percentile: self.percentile, ..Measure::new(quantity) };
                measure.check(model)?;
                limits.push(Limit::new(measure, time).map_err(|e| e.in_key(key))?);
            }
        }
        if self.percentile.is_some() && limits.is_empty() {
            return Err(Error::invalid("needs a limit on a response time or on a wait").in_key("percentile"));
        }
        if let Some(most) = checked_share(self.loss, "loss")? {
            limits.push(Limit::new(Measure::new(Quantity::Loss), most)?);
        }
        if let Some(most) = checked_share(self.utilization, "utilization")? {
            let measure = |k| Measure { station: Some(k), ..Measure::new(Quantity::Utilization) };
            limits.extend(model.queues().map(|k| Limit {
                measure: measure(k),
                most,
                only_if_queueing: true,
            }));
        } else if limits.is_empty() {
            return Err(Error::invalid("give a limit on a response time, a wait, losses or utilization"));
        }
        Ok(limits)
    }
}

fn checked_share(share: Option<f64>, key: &str) -> Result<Option<f64>> {
    if share.is_some_and(|share| !(share > 0.0 && share <= 1.0)) {
        return Err(Error::invalid("must be above 0, and at most 100%").in_key(key));
    }
    Ok(share)
}

/// By class. Of two limits on one class, the tighter holds.
fn read_times(
    model: &Model,
    typed: &[(Option<usize>, &str)],
    quantity: Quantity,
    key: &str,
) -> Result<Vec<Option<f64>>> {
    let read = |text: &str| {
        let time = quantity::time_limit(text, model.time_unit.as_deref())?;
        // A percentile of the wait can be 0.
        if quantity == Quantity::Wait { Ok(time) } else { Ok(Limit::new(Measure::new(quantity), time)?.most) }
    };
    let mut shared = None;
    let mut own = vec![None; model.classes.len()];
    for &(class, text) in typed {
        let time = read(text).map_err(|e: Error| e.in_key(key));
        let (limit, time) = match class {
            None => (&mut shared, time?),
            Some(r) if r < own.len() => {
                (&mut own[r], time.map_err(|e| e.in_class(r, &model.classes[r].name))?)
            }
            Some(r) => return Err(Error::invalid(format!("the model has no class with index {r}"))),
        };
        *limit = Some(time.min(limit.unwrap_or(time)));
    }
    Ok(own.into_iter().map(|limit| limit.or(shared)).collect())
}
