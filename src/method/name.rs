//! The methods and the accuracies, as users name them.

use crate::error::quoted;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

/// A way to solve a model. It parses from and displays as its name, such as `mom-modular`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The cheapest exact method that fits the memory and about a minute; else one that states its error; else a
    /// simulation; else an approximation.
    #[default]
    Auto,
    /// The vertex recurrence: exact, and quick with many jobs.
    Vertex,
    /// Convolution over all populations: exact, and quick with few jobs.
    Convolution,
    /// The unnormalized form of mean value analysis: exact.
    Lbanc,
    /// Recursion by chain: exact.
    Recal,
    /// Mean value analysis, in doubles.
    Mva,
    /// The serial Method of Moments: exact.
    Mom,
    /// The Method of Moments with a parallel multi-modular solver: exact.
    MomModular,
    /// The class-oriented Method of Moments: exact.
    Comom,
    /// Distribution Analysis by Chain, in doubles.
    Dac,
    /// Schweitzer's approximation.
    Schweitzer,
    /// The Linearizer approximation.
    Linearizer,
    /// Cauchy's integral in doubles, with an estimate of its error. Its time does not grow with the jobs.
    Contour,
    /// The fastest method that gives [`digits`](crate::Options::digits) digits, exact or not; else the most
    /// accurate one that takes about a minute at most.
    Quick,
    /// Discrete-event simulation: approximate, with margins. It needs no product form, and `auto` and
    /// `quick` take it for a model without.
    Simulation,
    /// An integral over the stations, in doubles, with an estimate of its error. It takes any number of classes.
    Cubature,
}

/// How far a result can be trusted, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Accuracy {
    /// Rational arithmetic, rounded once.
    Exact,
    /// An exact formula, evaluated in doubles.
    Floating,
    /// An approximation.
    Approximate,
}

const NAMES: [(Method, &str); 16] = [
    (Method::Auto, "auto"),
    (Method::Quick, "quick"),
    (Method::Vertex, "vertex"),
    (Method::Convolution, "convolution"),
    (Method::Lbanc, "lbanc"),
    (Method::Recal, "recal"),
    (Method::Mva, "mva"),
    (Method::Mom, "mom"),
    (Method::MomModular, "mom-modular"),
    (Method::Comom, "comom"),
    (Method::Dac, "dac"),
    (Method::Contour, "contour"),
    (Method::Cubature, "cubature"),
    (Method::Schweitzer, "schweitzer"),
    (Method::Linearizer, "linearizer"),
    (Method::Simulation, "simulation"),
];

impl Method {
    /// Whether it stands for a choice among the others.
    pub(crate) fn is_policy(self) -> bool {
        matches!(self, Self::Auto | Self::Quick)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (_, name) = NAMES.iter().find(|(method, _)| method == self).ok_or(fmt::Error)?;
        f.pad(name)
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let entry = NAMES.iter().find(|&&(_, name)| name == text);
        entry.map(|&(method, _)| method).ok_or_else(|| {
            let names = NAMES.map(|(_, name)| name).join(", ");
            Error::invalid(format!("unknown method {}; choose one of {names}", quoted(text)))
        })
    }
}

impl fmt::Display for Accuracy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Floating => "floating",
            Self::Approximate => "approximate",
        })
    }
}
