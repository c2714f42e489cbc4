//! The Method of Moments with the parallel multi-modular solver of Makaronidis and Casale (2011).
//!
//! The basis and the equations are those of [`mom`]. Each step's system is solved modulo a few large
//! primes, one to a worker, and the Chinese remainder theorem joins the solutions.

mod cost;
mod limbs;
mod modulus;
mod primes;
mod program;
mod residual;
mod solver;
mod threshold;

pub(crate) use cost::check_memory;
pub(crate) use threshold::{MODULUS_BITS, MODULUS_BITS_RANGE, Moduli, Threshold};

use super::mom::{self, Network, Phases, Serial, Stage, timed};
use crate::Result;
use crate::context::Context;
use crate::method::{Accuracy, Algorithm, Engine, Method};
use crate::problem::{Answer, Problem};
use solver::Parallel;

pub(crate) const ALGORITHM: Algorithm = Algorithm {
    accuracy: Accuracy::Exact,
    cost: cost::cost,
    engine: Engine::Direct(|problem, context| run(problem, MODULUS_BITS, &mut Phases::default(), context)),
};

/// No modulus is longer than `modulus_bits`.
pub(crate) fn run(
    problem: &Problem,
    modulus_bits: u32,
    phases: &mut Phases,
    context: Context<'_>,
) -> Result<Answer> {
    let network = Network::new(problem)?;
    let plan = timed(&mut phases.setup, || mom::plan(Method::MomModular, &network, context))?;
    let meter = context.meter(plan.total(Stage::work));
    if network.classes() == 1 {
        let constants = plan.run(&mut Serial(context), phases, &meter, context)?;
        let mut answer = network.answer(problem, &plan.order, &constants, Vec::new())?;
        answer.notes.push("A single class takes no elimination, so there were no residual systems.".into());
        return Ok(answer);
    }
    let threshold = Threshold::new(&network).safe;
    let moduli = Moduli::select(threshold, context.threads, modulus_bits);
    let mut solver = timed(&mut phases.moduli, || Parallel::new(threshold, moduli, context))?;
    let constants = context.on_worker(|| plan.run(&mut solver, phases, &meter, context))?;
    let answer = network.answer(problem, &plan.order, &constants, Vec::new())?;
    Ok(Answer { primes: Some(solver.moduli() as u64), bits: Some(threshold.ceil() as u64), ..answer })
}
