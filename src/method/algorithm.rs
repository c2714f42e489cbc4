//! What every method offers: its traits, its cost for a problem, and a way to run.

use super::name::Accuracy;
use super::residue::{Planner, Residues};
use crate::Result;
use crate::context::Context;
use crate::modular::{PRIME_CEILING, Primes};
use crate::problem::{Answer, Cost, Problem};

/// Each module exports one of these as `ALGORITHM`. It is all that the rest of the crate knows of a method.
pub(crate) struct Algorithm {
    pub precision: Precision,
    /// Quick, and without large allocations. It refuses a problem that the method cannot treat, with a
    /// cause such as "it treats only single servers"; the caller adds the names of methods.
    pub cost: fn(&Problem) -> Result<Cost>,
    pub engine: Engine,
    /// Whether it takes open classes as loads on the nodes. Otherwise they come to it in the speeds.
    pub keeps_open_loads: bool,
    pub omits: Omits,
}

/// The error that a method expects to state.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Precision {
    Exact,
    /// Only the rounding of a recursion in doubles.
    Rounded,
    /// It works until it has the digits wanted, though never below this error. Its cost can only be guessed, so it
    /// charges its work to the context's budget.
    Adaptive {
        least_error: f64,
    },
    /// It states none. The error of its throughputs is typically about this.
    Unbounded {
        typical_error: f64,
    },
}

/// What a method leaves out of its result when distributions are asked for, if it does not refuse.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Omits {
    Nothing,
    Covariances,
    /// It finds only their variances and covariances.
    Distributions,
}

#[derive(Clone, Copy)]
pub(crate) enum Engine {
    /// A kernel of the modular driver.
    Modular(Planner),
    Direct(fn(&Problem, Context<'_>) -> Result<Answer>),
}

impl Algorithm {
    /// With the other traits as most methods have them.
    pub const fn new(precision: Precision, cost: fn(&Problem) -> Result<Cost>, engine: Engine) -> Self {
        Self { precision, cost, engine, keeps_open_loads: false, omits: Omits::Nothing }
    }

    pub fn is_exact(&self) -> bool {
        self.precision == Precision::Exact
    }

    pub fn takes_digits(&self) -> bool {
        matches!(self.precision, Precision::Adaptive { .. })
    }

    pub fn states_an_error(&self) -> bool {
        !matches!(self.precision, Precision::Unbounded { .. })
    }

    /// The relative error that its result is expected to state.
    pub fn expected_error(&self, problem: &Problem) -> Option<f64> {
        match self.precision {
            Precision::Exact => Some(0.0),
            Precision::Adaptive { least_error } if !problem.populations.is_empty() => {
                Some(problem.wanted.tolerance().max(least_error))
            }
            Precision::Rounded | Precision::Adaptive { .. } => Some(problem.rounding_error()),
            Precision::Unbounded { .. } => None,
        }
    }

    /// Of a result that states this error.
    pub fn accuracy(&self, relative_error: Option<f64>) -> Accuracy {
        match self.precision {
            Precision::Exact => Accuracy::Exact,
            Precision::Adaptive { .. } if relative_error > Some(1e-8) => Accuracy::Approximate,
            Precision::Rounded | Precision::Adaptive { .. } => Accuracy::Floating,
            Precision::Unbounded { .. } => Accuracy::Approximate,
        }
    }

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
