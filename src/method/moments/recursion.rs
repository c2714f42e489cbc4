//! The recursion that adds one job at a time, whatever the basis and the solver.

use super::elimination::substitute;
use super::plan::{Plan, Stage, Trail};
use crate::Result;
use crate::context::{Context, Meter};
use num_bigint::BigInt;
use serde::Serialize;
use web_time::Instant;

/// Where the time of a moment method went, in seconds.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Phases {
    /// Building the systems, and the elimination in integers that finds their independent rows.
    pub setup: f64,
    /// The products B·v.
    pub multiplier: f64,
    /// Solving the systems; for `mom-modular`, the residual ones.
    pub systems: f64,
    /// Joining the residual solutions.
    pub recombination: f64,
    /// The search for primes.
    pub moduli: f64,
}

/// Adds the time of `work` to `seconds`.
pub(crate) fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let outcome = work();
    *seconds += started.elapsed().as_secs_f64();
    outcome
}

pub(crate) trait Solver {
    /// Prepares for the steps of a stage.
    fn begin(&mut self, _stage: &Stage, _phases: &mut Phases) {}

    /// The basis with `jobs` of the stage's class, from the right sides of its rows.
    fn solve(
        &mut self,
        stage: &Stage,
        jobs: u64,
        right: Vec<BigInt>,
        phases: &mut Phases,
    ) -> Result<Vec<BigInt>>;
}

/// Solves in integers, on one thread.
pub(crate) struct Serial<'a>(pub Context<'a>);

impl Solver for Serial<'_> {
    fn solve(
        &mut self,
        stage: &Stage,
        jobs: u64,
        right: Vec<BigInt>,
        phases: &mut Phases,
    ) -> Result<Vec<BigInt>> {
        timed(&mut phases.systems, || substitute(&stage.rows, jobs, right, self.0))
    }
}

impl Plan {
    /// The sum of `work(stage, jobs in the network)` over all steps.
    pub fn total(&self, work: impl Fn(&Stage, u64) -> f64) -> f64 {
        let steps = self.stages.iter().flat_map(|stage| (0..stage.jobs).map(move |_| stage));
        steps.zip(1..).map(|(stage, in_network)| work(stage, in_network)).sum()
    }

    /// From the empty network, whose constants are all 1, to the constants of the whole. The first class
    /// needs no elimination, so it is always solved in integers.
    pub fn run(
        &self,
        solver: &mut dyn Solver,
        phases: &mut Phases,
        meter: &Meter<'_>,
        context: Context<'_>,
    ) -> Result<Vec<BigInt>> {
        let mut basis = vec![BigInt::from(1); self.stages[0].rows.len()];
        let mut in_network = 0;
        for (index, stage) in self.stages.iter().enumerate() {
            let solver: &mut dyn Solver = if index == 0 { &mut Serial(context) } else { solver };
            solver.begin(stage, phases);
            let mut trail = Trail::new(basis);
            for jobs in 1..=stage.jobs {
                let right =
                    timed(&mut phases.multiplier, || stage.right_sides(trail.newest(), stage.growth(jobs)));
                trail.push(solver.solve(stage, jobs, right, phases)?, stage, jobs);
                in_network += 1;
                meter.advance(stage.work(in_network))?;
            }
            basis = trail.carry(stage);
        }
        Ok(basis)
    }
}
