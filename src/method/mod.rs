//! The algorithms, behind one interface: can it treat this problem, at what cost, run.

mod common;
pub(crate) mod residue;

pub(crate) mod contour;
mod convolution;
mod dac;
mod lbanc;
mod linearizer;
pub(crate) mod moments;
mod mva;
mod recal;
mod schweitzer;
pub(crate) mod vertex;

pub(crate) use convolution::pair;

use crate::context::Context;
use crate::error::quoted;
use crate::modular::{PRIME_CEILING, Primes};
use crate::problem::{Answer, Cost, Problem};
use crate::{Error, Result};
use moments::{comom, mom, mom_modular};
use residue::{Planner, Residues};
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};
use tsify::Tsify;

/// A way to solve a model. It parses from and displays as its name, such as `mom-modular`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The cheapest exact method that fits the memory and about a minute; else a floating one; else an
    /// approximation.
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
    /// Cauchy's integral in doubles, with a stated error. Its time does not grow with the jobs.
    Contour,
    /// The fastest method that gives [`digits`](crate::Options::digits) digits, exact or not; else the most
    /// accurate one that takes about a minute at most.
    Quick,
    /// Discrete-event simulation: approximate, with margins. It needs no product form, and `auto` and
    /// `quick` take it for a model without.
    Simulation,
}

/// How far a result can be trusted, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Tsify)]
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

/// Each module exports one of these as `ALGORITHM`.
pub(crate) struct Algorithm {
    pub accuracy: Accuracy,
    /// Quick, and without large allocations. It refuses a problem that the method cannot treat, with a
    /// cause such as "it treats only single servers"; the caller adds the names of methods.
    pub cost: fn(&Problem) -> Result<Cost>,
    pub engine: Engine,
}

#[derive(Clone, Copy)]
pub(crate) enum Engine {
    /// A kernel of the modular driver.
    Modular(Planner),
    Direct(fn(&Problem, Context<'_>) -> Result<Answer>),
}

const METHODS: [(Method, &str, &Algorithm); 12] = [
    (Method::Vertex, "vertex", &vertex::ALGORITHM),
    (Method::Convolution, "convolution", &convolution::ALGORITHM),
    (Method::Lbanc, "lbanc", &lbanc::ALGORITHM),
    (Method::Recal, "recal", &recal::ALGORITHM),
    (Method::Mva, "mva", &mva::ALGORITHM),
    (Method::Mom, "mom", &mom::ALGORITHM),
    (Method::MomModular, "mom-modular", &mom_modular::ALGORITHM),
    (Method::Comom, "comom", &comom::ALGORITHM),
    (Method::Dac, "dac", &dac::ALGORITHM),
    (Method::Contour, "contour", &contour::ALGORITHM),
    (Method::Schweitzer, "schweitzer", &schweitzer::ALGORITHM),
    (Method::Linearizer, "linearizer", &linearizer::ALGORITHM),
];

impl Method {
    /// Every analytic algorithm, which [`Auto`](Self::Auto) and [`Quick`](Self::Quick) choose among.
    pub fn all() -> impl Iterator<Item = Self> {
        METHODS.iter().map(|entry| entry.0)
    }

    /// Whether it stands for a choice among the others.
    pub(crate) fn is_policy(self) -> bool {
        matches!(self, Self::Auto | Self::Quick)
    }

    fn entry(self) -> Option<&'static (Self, &'static str, &'static Algorithm)> {
        METHODS.iter().find(|entry| entry.0 == self)
    }

    pub(crate) fn algorithm(self) -> Option<&'static Algorithm> {
        self.entry().map(|entry| entry.2)
    }
}

impl Algorithm {
    pub fn run(&self, problem: &Problem, context: Context<'_>) -> Result<Answer> {
        match self.engine {
            Engine::Direct(run) => run(problem, context),
            Engine::Modular(plan) => {
                let residues = Residues::new(problem, plan, context)?;
                let batches = residues.run(Primes::below(PRIME_CEILING), context)?;
                residues.answer(&batches, context)
            }
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Quick => "quick",
            Self::Simulation => "simulation",
            _ => self.entry().map_or("auto", |entry| entry.1),
        })
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let methods = || [Self::Auto, Self::Quick].into_iter().chain(Self::all()).chain([Self::Simulation]);
        methods().find(|method| method.to_string() == name).ok_or_else(|| {
            let names: Vec<String> = methods().map(|method| method.to_string()).collect();
            Error::invalid(format!("unknown method {}; choose one of {}", quoted(name), names.join(", ")))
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
