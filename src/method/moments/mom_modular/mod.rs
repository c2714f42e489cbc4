//! The Method of Moments with a parallel multi-modular solver.
//!
//! The basis and the equations are those of [`mom`]. Each step's system is solved modulo a few large
//! primes, one to a worker, and the Chinese remainder theorem joins the solutions. The method runs as
//! published; the Algorithms view also tries the [`Switches`] that go beyond it.
//!
//! Source: M. Makaronidis and G. Casale, "Efficient Parallelization of the Method of Moments for Queueing
//! Networks Using Multi-Modular Algebra", VALUETOOLS 2011, section 3.

mod at_end;
mod cost;
mod limbs;
mod listed_primes;
mod modulus;
mod primes;
mod program;
mod residual;
mod solver;
mod threshold;
mod tuning;

pub(crate) use cost::cost_with;
pub(crate) use threshold::{MODULUS_BITS, MODULUS_BITS_RANGE, Moduli, Threshold};
pub(crate) use tuning::{Switches, Tuning};

use super::mom;
use super::plan::Stage;
use super::recursion::{Phases, Serial, timed};
use super::scaled::ScaledNetwork;
use crate::Result;
use crate::context::Context;
use crate::method::{Algorithm, Engine, Method, Precision};
use crate::problem::{Answer, Problem};
use solver::Parallel;

pub(crate) const ALGORITHM: Algorithm = Algorithm::new(
    Precision::Exact,
    cost::published,
    Engine::Direct(|problem, context| run(problem, Tuning::PUBLISHED, &mut Phases::default(), context)),
);

pub(crate) fn run(
    problem: &Problem,
    tuning: Tuning,
    phases: &mut Phases,
    context: Context<'_>,
) -> Result<Answer> {
    if tuning.switches.recombine_at_end {
        return at_end::run(problem, tuning, phases, context);
    }
    let network = ScaledNetwork::new(problem)?;
    let plan = timed(&mut phases.setup, || mom::plan(Method::MomModular, &network, context))?;
    let meter = context.meter(plan.total(Stage::work));
    if network.classes() == 1 {
        let constants = plan.run(&mut Serial(context), phases, &meter, context)?;
        let mut answer = network.answer(problem, &plan.order, &constants, Vec::new())?;
        answer.notes.push("A single class takes no elimination, so there were no residual systems.".into());
        return Ok(answer);
    }
    let threshold = tuning.threshold(problem, &network)?;
    let mut solver = timed(&mut phases.moduli, || Parallel::new(threshold, tuning, context))?;
    let constants = context.on_worker(|| plan.run(&mut solver, phases, &meter, context))?;
    let answer = network.answer(problem, &plan.order, &constants, Vec::new())?;
    Ok(Answer { primes: Some(solver.moduli() as u64), bits: Some(threshold.ceil() as u64), ..answer })
}
