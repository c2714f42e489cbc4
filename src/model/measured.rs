//! The measurements that a fitted model carries, and the name of its load among them.

use super::{Class, Model};
use crate::units::rounded_in_words;
use crate::{Error, Number, Result};
use serde::Serialize;

/// The most levels, and the most classes that they name.
const LONGEST_LIST: usize = 100;

/// What was measured of the system that a model stands for, in the model's unit of time.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Measured {
    /// The files, in words.
    pub source: String,
    /// The names of the classes, for each level's `mix`.
    pub classes: Vec<String>,
    /// The mean load.
    pub mean: LoadLevel,
    /// The highest load.
    pub peak: LoadLevel,
    /// From light to heavy.
    pub levels: Vec<LoadLevel>,
}

/// The means over the time that was spent at one load.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct LoadLevel {
    /// If they were counted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub users: Option<f64>,
    /// Of all classes together.
    pub throughput: f64,
    /// The mean of all requests, if it was measured.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub response_time: Option<f64>,
    /// By class, its share of the throughput. Empty for a single class.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mix: Vec<f64>,
    /// The servers of each station, if they differed between the levels.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub servers: Option<u64>,
}

impl Measured {
    pub(super) fn validate(&self) -> Result<()> {
        super::within_limit(self.levels.len(), LONGEST_LIST).map_err(|e| e.in_key("levels"))?;
        super::within_limit(self.classes.len(), LONGEST_LIST).map_err(|e| e.in_key("classes"))?;
        for level in self.levels.iter().chain([&self.mean, &self.peak]) {
            let others = [level.users, Some(level.throughput), level.response_time];
            if !level.mix.iter().chain(others.iter().flatten()).all(|figure| (0.0..=1e30).contains(figure)) {
                return Err(Error::invalid("its figures must be from 0 to 1e30"));
            }
            if !level.mix.is_empty() {
                super::one_per_class(level.mix.len(), self.classes.len()).map_err(|e| e.in_key("mix"))?;
            }
        }
        Ok(())
    }
}

impl Class {
    /// Whether a fit added it for the load that no request explains.
    pub(crate) fn is_background(&self, measured_classes: &[String]) -> bool {
        self.name == "background" && self.population.is_none() && !measured_classes.contains(&self.name)
    }
}

impl Model {
    /// The model's present load among the `measured` ones, to follow "at" or "for" in a sentence: `the measured
    /// peak of 80 users`, or `3 times the measured peak of 120 requests per s`. None if nothing was measured.
    #[must_use]
    pub fn load_in_words(&self) -> Option<String> {
        let Measured { mean, peak, classes, .. } = self.measured.as_ref()?;
        let own = || self.classes.iter().filter(|class| !class.is_background(classes));
        let users = own().filter_map(|class| class.population).map(|users| users as f64).sum::<f64>();
        let arrivals: f64 = own().filter_map(|class| class.arrival_rate.as_ref()).map(Number::to_f64).sum();
        let (present, mean, peak, unit) = if users > 0.0 {
            (users, mean.users?, peak.users?, "users".into())
        } else {
            let unit = format!("requests per {}", self.time_unit.as_deref().unwrap_or("unit of time"));
            (arrivals, mean.throughput, peak.throughput, unit)
        };
        let is_at = |load: f64| (present / load - 1.0).abs() < 1e-3;
        let named =
            |name: &str, load: f64| format!("the measured {name} of {} {unit}", rounded_in_words(load));
        if is_at(peak) {
            Some(named("peak", peak))
        } else if is_at(mean) {
            Some(format!("{} (the peak was {})", named("mean", mean), rounded_in_words(peak)))
        } else {
            (peak > 0.0)
                .then(|| format!("{} times {}", rounded_in_words(present / peak), named("peak", peak)))
        }
    }
}
