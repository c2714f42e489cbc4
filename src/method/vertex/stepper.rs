//! Takes compiled steps in one field.

use super::arrangement::Arrangement;
use super::basis::ORIGIN;
use super::step::CompiledStep;
use super::step_weights::Power;
use crate::Result;
use crate::context::Meter;
use crate::modular::{Field, Lanes, Program, vectorized};
use std::collections::BTreeMap;

/// The work between two reports, in terms: some tenths of a millisecond.
const REPORT_EVERY: usize = 100_000;

#[derive(Default)]
pub(super) struct State {
    /// ψ by slot, and scratch space after it.
    pub values: Vec<Lanes>,
    /// By plane.
    pub powers: Vec<u64>,
}

/// A step with its factors in this field.
pub(super) struct Prepared<'a> {
    step: &'a CompiledStep,
    /// `1 / ℓ_h(P_S)`.
    inverse_heights: Vec<Lanes>,
    /// `ζ_S`.
    think_factors: Vec<Lanes>,
}

pub(super) struct Stepper<'a> {
    pub field: &'a Field,
    meter: &'a Meter<'a>,
    unreported: usize,
    determinants: Vec<Lanes>,
    /// 1, and then the think times.
    think_times: Vec<Lanes>,
    /// The slots of a state.
    size: usize,
    reciprocals: Reciprocals,
    // Kept between steps, because WebAssembly's allocator has one lock for all workers.
    weights: Vec<Lanes>,
    numerators: Vec<Lanes>,
    spare: Vec<State>,
}

impl<'a> Stepper<'a> {
    pub fn new(arrangement: &Arrangement, size: usize, field: &'a Field, meter: &'a Meter<'a>) -> Self {
        let think_times = arrangement.think_times.iter().map(|time| field.integer(time));
        Self {
            field,
            meter,
            unreported: 0,
            determinants: arrangement.determinants(field),
            think_times: [field.one()].into_iter().chain(think_times).collect(),
            size,
            reciprocals: Reciprocals::default(),
            weights: Vec::new(),
            numerators: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// The state of a network without jobs.
    pub fn start(&self, powers: Vec<u64>) -> State {
        let mut values = vec![Lanes::ZERO; self.size];
        values[ORIGIN] = self.field.one();
        State { values, powers }
    }

    /// Hand the copy to `discard` when it is done with.
    pub fn copy(&mut self, state: &State) -> State {
        let mut copy = self.spare.pop().unwrap_or_default();
        copy.values.clone_from(&state.values);
        copy.powers.clone_from(&state.powers);
        copy
    }

    pub fn discard(&mut self, state: State) {
        self.spare.push(state);
    }

    pub fn prepare<'s>(&mut self, step: &'s CompiledStep) -> Prepared<'s> {
        let mut scratch = self.spare.pop().unwrap_or_default();
        let field = self.field;
        let determinants = &self.determinants;
        let values = &mut scratch.values;
        let mut evaluate = |program: &Program, pass: &Program| -> (Vec<Lanes>, Vec<Lanes>) {
            values.clear();
            values.reserve_exact(self.size);
            values.extend_from_slice(&determinants[..program.size().min(determinants.len())]);
            values.resize(program.size(), Lanes::ZERO);
            program.run(field, values, &self.think_times, &[]);
            pass.scaled_targets().map(|slot| (values[slot], determinants[slot])).unzip()
        };
        let (heights, minors) = evaluate(&step.heights, &step.first_pass);
        let inverse_heights = quotients(field, &minors, &heights);
        drop((heights, minors));
        let (think_factors, minors) = evaluate(&step.think_factors, &step.second_pass);
        let prepared =
            Prepared { step, inverse_heights, think_factors: quotients(field, &think_factors, &minors) };
        self.discard(scratch);
        prepared
    }

    pub fn raise(&mut self, prepared: &Prepared<'_>, state: &mut State, times: u64) -> Result<()> {
        if times == 0 {
            return Ok(());
        }
        let field = self.field;
        let step = prepared.step;
        let State { values, powers } = state;
        self.numerators.clear();
        self.numerators.extend(step.powers.iter().map(|&power| match power {
            Power::Fixed(power) => field.count(power),
            Power::Of(plane) => field.count(powers[plane]),
        }));
        for _ in 0..times {
            powers[step.plane] += 1;
            self.weigh(powers[step.plane], 0);
            step.first_pass.run(field, values, &self.weights, &prepared.inverse_heights);
            step.second_pass.run(field, values, &self.weights, &prepared.think_factors);
            for systems in &step.local_systems {
                for (kept, &slot) in (systems.kept..).zip(&systems.unknowns) {
                    values[kept] = values[slot as usize];
                }
                systems.dependents.run(field, values, &self.weights, &[]);
                for eigenvalue in &systems.eigenvalues {
                    self.weigh(powers[step.plane], eigenvalue.at(powers));
                    systems.round.run(field, values, &self.weights, &[]);
                    systems.dependents.run(field, values, &self.weights, &[]);
                }
            }
            self.report(step.work)?;
        }
        Ok(())
    }

    /// Sets the weights that `step_weights.rs` lists.
    fn weigh(&mut self, new_power: u64, eigenvalue: u64) {
        let field = self.field;
        let weights = &mut self.weights;
        let over = self.reciprocals.get(field, new_power + eigenvalue);
        let share = if eigenvalue == 0 { Lanes::ZERO } else { field.times(field.count(eigenvalue), over) };
        weights.clear();
        weights.extend([field.one(), over, share, field.sub(field.one(), share)]);
        weights.extend(self.numerators.iter().map(|&numerator| field.times(numerator, over)));
    }

    /// Counts `work` as done, in terms.
    pub fn report(&mut self, work: usize) -> Result<()> {
        self.unreported += work;
        if self.unreported < REPORT_EVERY { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> Result<()> {
        self.meter.advance(std::mem::take(&mut self.unreported) as f64)
    }
}

fn quotients(field: &Field, numerators: &[Lanes], denominators: &[Lanes]) -> Vec<Lanes> {
    if denominators.is_empty() {
        return Vec::new();
    }
    let mut quotients = field.invert_all(denominators);
    vectorized(
        #[inline(always)]
        || {
            for (quotient, &numerator) in quotients.iter_mut().zip(numerators) {
                *quotient = field.mul(*quotient, numerator);
            }
        },
    );
    quotients
}

/// 1/n, worked out a block at a time: a whole table would be too large with many jobs or copies.
#[derive(Default)]
struct Reciprocals(BTreeMap<u64, Vec<Lanes>>);

impl Reciprocals {
    const BLOCK: u64 = 64;
    const MOST_BLOCKS: usize = 256;

    fn get(&mut self, field: &Field, n: u64) -> Lanes {
        if self.0.len() > Self::MOST_BLOCKS {
            self.0.clear();
        }
        let offset = (n - 1) % Self::BLOCK;
        let block = self.0.entry(n - offset).or_insert_with_key(|&first| {
            field.invert_all(&(first..first + Self::BLOCK).map(|n| field.count(n)).collect::<Vec<_>>())
        });
        block[offset as usize]
    }
}
