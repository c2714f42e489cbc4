//! What every method offers: can it treat this problem, at what cost, run.

use super::name::Accuracy;
use super::residue::{Planner, Residues};
use crate::Result;
use crate::context::Context;
use crate::modular::{PRIME_CEILING, Primes};
use crate::problem::{Answer, Cost, Problem};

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
