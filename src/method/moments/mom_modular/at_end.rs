//! `mom-modular` without the recombination at every step.
//!
//! The right side B·v needs only the residues of the basis v. So a worker can take a batch of 16 primes through
//! the whole recursion without a word to the others, and only the last constants are recombined.

use super::program::{Cell, Instruction, JOBS, ONE, Program};
use super::tuning::Tuning;
use crate::Result;
use crate::context::{Context, Meter};
use crate::method::Method;
use crate::method::moments::mom;
use crate::method::moments::plan::{Plan, Stage};
use crate::method::moments::recursion::{Phases, timed};
use crate::method::moments::scaled::ScaledNetwork;
use crate::method::moments::system::Source;
use crate::modular::{
    self, Field, HEADROOM, Kernel, Lanes, PRIME_CEILING, Primes, Wide, reconstruct, vectorized,
};
use crate::problem::{Answer, Problem};
use num_bigint::BigInt;

pub(super) fn run(
    problem: &Problem,
    tuning: Tuning,
    phases: &mut Phases,
    context: Context<'_>,
) -> Result<Answer> {
    let network = ScaledNetwork::new(problem)?;
    let plan = timed(&mut phases.setup, || mom::plan(Method::MomModular, &network, context))?;
    let programs = timed(&mut phases.setup, || {
        plan.stages.iter().map(|stage| Program::new(&stage.rows, tuning.switches)).collect()
    });
    let kernel = Recursion { plan: &plan, programs, reuses_elimination: tuning.switches.reuse_elimination };
    let bits = tuning.threshold(problem, &network)?;
    let batches =
        timed(&mut phases.systems, || modular::run(&kernel, bits, Primes::below(PRIME_CEILING), context))?;
    let (constants, primes) = timed(&mut phases.recombination, || reconstruct(&batches, bits, context))?;
    let constants: Vec<BigInt> = constants.into_iter().map(BigInt::from).collect();
    let answer = network.answer(problem, &plan.order, &constants, Vec::new())?;
    Ok(Answer { primes: Some(primes as u64), bits: Some(bits.ceil() as u64), ..answer })
}

struct Recursion<'a> {
    plan: &'a Plan,
    /// By stage.
    programs: Vec<Program>,
    reuses_elimination: bool,
}

impl Kernel for Recursion<'_> {
    fn work(&self) -> f64 {
        self.plan.total(|stage, _| stage.rows.len() as f64)
    }

    fn residues(&self, field: &Field, meter: &Meter<'_>) -> Result<Vec<Lanes>> {
        let mut basis = vec![field.one(); self.plan.stages[0].rows.len()];
        for (stage, program) in self.plan.stages.iter().zip(&self.programs) {
            basis = self.add_class(stage, program, basis, field, meter)?;
        }
        Ok(basis)
    }
}

impl Recursion<'_> {
    /// From a stage's first basis to the next stage's.
    fn add_class(
        &self,
        stage: &Stage,
        program: &Program,
        mut basis: Vec<Lanes>,
        field: &Field,
        meter: &Meter<'_>,
    ) -> Result<Vec<Lanes>> {
        let entries_of_a: Vec<Lanes> =
            program.entries.iter().map(|entry| field.integer(&entry.value)).collect();
        let terms_of_b = stage.rows.iter().flat_map(|row| &row.equation.right);
        let entries_of_b: Vec<Lanes> = terms_of_b.map(|term| field.integer(&term.factor)).collect();
        let mut cells = Cells { field, values: vec![Lanes::ZERO; program.cells as usize] };
        cells.set(ONE, field.one());
        let mut before = basis.clone();
        let mut growth = field.one();
        for jobs in 1..=stage.jobs {
            cells.set(JOBS, field.count(jobs));
            if jobs == 1 || !self.reuses_elimination {
                for (entry, &value) in program.entries.iter().zip(&entries_of_a) {
                    cells.set(entry.cell, value);
                }
                cells.execute(&program.elimination);
            }
            growth = field.count(stage.growth(jobs));
            cells.set_right_sides(stage, program, &entries_of_b, &basis, growth);
            cells.execute(&program.substitution);
            std::mem::swap(&mut before, &mut basis);
            for (constant, &cell) in basis.iter_mut().zip(&program.unknowns) {
                *constant = cells.values[cell as usize];
            }
            meter.advance(stage.rows.len() as f64)?;
        }
        // The basis of `mom` carries nothing older than the step before.
        let carried = |&Source { age, column }: &Source| {
            if age == 0 { basis[column] } else { field.times(before[column], growth) }
        };
        Ok(stage.carried.iter().map(carried).collect())
    }
}

/// The cells of a [`Program`], modulo the primes of one batch.
struct Cells<'a> {
    field: &'a Field,
    values: Vec<Lanes>,
}

#[allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]
impl Cells<'_> {
    fn set(&mut self, cell: Cell, value: Lanes) {
        self.values[cell as usize] = value;
    }

    /// B·`basis`, times `growth`. The entries of B come row by row.
    fn set_right_sides(
        &mut self,
        stage: &Stage,
        program: &Program,
        entries: &[Lanes],
        basis: &[Lanes],
        growth: Lanes,
    ) {
        let mut entries = entries.iter().copied();
        vectorized(
            #[inline(always)]
            || {
                for (row, &cell) in stage.rows.iter().zip(&program.right_sides) {
                    let constants = row.equation.right.iter().map(|term| basis[term.column]);
                    let sum = self.field.dot(constants.zip(&mut entries));
                    self.values[cell as usize] = self.field.mul(sum, growth);
                }
            },
        );
    }

    /// A prime that divides a pivot is marked in the field, and the driver replaces it.
    fn execute(&mut self, instructions: &[Instruction]) {
        let Self { field, values } = self;
        vectorized(
            #[inline(always)]
            || {
                let mut sum = Wide::ZERO;
                let mut terms = 0;
                for instruction in instructions {
                    match *instruction {
                        Instruction::Add(a, b) => sum.add_product(values[a as usize], values[b as usize]),
                        Instruction::Subtract(a, b) => {
                            sum.add_product(-values[a as usize], values[b as usize]);
                        }
                        Instruction::Store(cell) => {
                            values[cell as usize] = field.reduce(std::mem::replace(&mut sum, Wide::ZERO));
                            terms = 0;
                            continue;
                        }
                        Instruction::Invert(cell) => {
                            values[cell as usize] = field.invert(values[cell as usize]);
                            continue;
                        }
                    }
                    terms += 1;
                    if terms == HEADROOM {
                        let so_far = field.reduce(std::mem::replace(&mut sum, Wide::ZERO));
                        sum.add_product(so_far, field.one());
                        terms = 1;
                    }
                }
            },
        );
    }
}
