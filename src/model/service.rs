//! The order in which a station serves its jobs, and how much their times vary.

use crate::error::quoted;
use crate::{Error, Number, Result};
use num_traits::ToPrimitive;
use serde::Serialize;
use std::{fmt, str::FromStr};

/// The order in which a station serves its jobs. It parses from and displays as its name in a model file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Scheduling {
    /// Processor sharing: all jobs present are served at once.
    #[default]
    Ps,
    /// First come, first served.
    Fcfs,
    /// A free server takes the waiting job of the highest priority.
    Priority,
    /// A job also takes the server from one of lower priority, which resumes later.
    Preemptive,
}

/// The squared coefficient of variation of a station's service times: 0 for constant ones, 1 for
/// exponential ones.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged)]
#[non_exhaustive]
pub enum Variability {
    /// The same for every class.
    All(Number),
    /// One for each class.
    ByClass(Vec<Number>),
}

/// The family that times of a given mean and variability are drawn from. It parses from its name in a model file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TimeDistribution {
    /// Above a variability of 1, very many of its times are next to nothing.
    #[default]
    Gamma,
    /// Above a variability of 1, a mix of short and long exponential times that each bring half of the mean.
    /// Up to 1, it is the gamma distribution.
    Hyperexponential,
}

impl FromStr for TimeDistribution {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.trim().to_ascii_lowercase().as_str() {
            "gamma" => Ok(Self::Gamma),
            "hyperexponential" => Ok(Self::Hyperexponential),
            _ => {
                Err(Error::invalid(format!("{} is unknown; choose gamma or hyperexponential", quoted(name))))
            }
        }
    }
}

impl Scheduling {
    const ALL: [Self; 4] = [Self::Ps, Self::Fcfs, Self::Priority, Self::Preemptive];

    pub(crate) fn heeds_priority(self) -> bool {
        matches!(self, Self::Priority | Self::Preemptive)
    }
}

impl fmt::Display for Scheduling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ps => "ps",
            Self::Fcfs => "fcfs",
            Self::Priority => "priority",
            Self::Preemptive => "preemptive",
        })
    }
}

impl FromStr for Scheduling {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let named = Self::ALL.into_iter().find(|known| known.to_string().eq_ignore_ascii_case(name.trim()));
        named.ok_or_else(|| {
            let name = quoted(name);
            Error::invalid(format!("{name} is unknown; choose one of ps, fcfs, priority, preemptive"))
        })
    }
}

impl Number {
    /// The number as a class's priority.
    pub(crate) fn priority(&self) -> Result<i64> {
        let cause = match self.ratio().to_integer().to_i64() {
            _ if !self.ratio().is_integer() => "is not a whole number",
            Some(priority) => return Ok(priority),
            None => "is past the limit of ±1,000,000,000",
        };
        Err(Error::invalid(format!("{self} {cause}")))
    }
}

impl Variability {
    /// That of class `r`, in a checked model.
    pub(crate) fn of_class(&self, r: usize) -> &Number {
        match self {
            Self::All(number) => number,
            Self::ByClass(numbers) => &numbers[r],
        }
    }
}
