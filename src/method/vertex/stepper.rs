//! Takes compiled steps in one field.

use super::arrangement::Arrangement;
use super::basis::ORIGIN;
use super::degenerate::LocalSystems;
use super::step::CompiledStep;
use super::step_weights::{EIGENVALUE_OVER, NEW_POWER_OVER, ONE_OVER, POWERS_OVER, Power};
use crate::Result;
use crate::context::Meter;
use crate::modular::{Field, Lanes, ONE, Program, vectorized};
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
    /// `ζ_S`, over the row's divisor if it has one.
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
    /// One row for each of the next steps.
    weights: Vec<Lanes>,
    round_weights: Vec<Lanes>,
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
            round_weights: Vec::new(),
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
        let (think_factors, mut minors) = evaluate(&step.think_factors, &step.second_pass);
        for (minor, slot) in minors.iter_mut().zip(step.second_pass.scaled_targets()) {
            if step.think_divisors[slot] > 1 {
                *minor = field.times(*minor, field.count(step.think_divisors[slot].into()));
            }
        }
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
        let width = POWERS_OVER as usize + self.numerators.len();
        let last = powers[step.plane] + times;
        // In a small state, weights found step by step would take a fifth of the time, so a block is found at once.
        let mut weights = std::mem::take(&mut self.weights);
        while powers[step.plane] < last {
            let reciprocals = self.reciprocals.starting_at(field, powers[step.plane] + 1);
            let steps = reciprocals.len().min((last - powers[step.plane]) as usize);
            weigh(&mut weights, &reciprocals[..steps], &self.numerators, field);
            for weights in weights.chunks_exact(width).take(steps) {
                powers[step.plane] += 1;
                step.first_pass.run(field, values, weights, &prepared.inverse_heights);
                step.second_pass.run(field, values, weights, &prepared.think_factors);
                for systems in &step.local_systems {
                    self.solve(systems, powers[step.plane], values, powers);
                }
                self.report(step.work)?;
            }
        }
        self.weights = weights;
        Ok(())
    }

    /// From x = b / n, which the second pass has left in the `values`.
    fn solve(&mut self, systems: &LocalSystems, new_power: u64, values: &mut [Lanes], powers: &[u64]) {
        let field = self.field;
        for (kept, &slot) in (systems.kept..).zip(&systems.unknowns) {
            values[kept] = values[slot as usize];
        }
        systems.dependents.run(field, values, &[field.one()], &[]);
        for eigenvalue in systems.eigenvalues.iter().map(|eigenvalue| eigenvalue.at(powers)) {
            let over = self.reciprocals.starting_at(field, new_power + eigenvalue)[0];
            let weights = &mut self.round_weights;
            weigh(weights, &[over], &self.numerators, field);
            weights[EIGENVALUE_OVER as usize] = field.times(field.count(eigenvalue), over);
            weights[NEW_POWER_OVER as usize] = field.sub(field.one(), weights[EIGENVALUE_OVER as usize]);
            systems.round.run(field, values, weights, &[]);
            systems.dependents.run(field, values, weights, &[]);
        }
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

/// Fills one row of `weights` for each of the `reciprocals`, as `step_weights.rs` lists them. Only a local system
/// needs the two with an eigenvalue, so they are left to it.
fn weigh(weights: &mut Vec<Lanes>, reciprocals: &[Lanes], powers: &[Lanes], field: &Field) {
    let width = POWERS_OVER as usize + powers.len();
    weights.resize(weights.len().max(width * reciprocals.len()), Lanes::ZERO);
    vectorized(
        #[inline(always)]
        || {
            for (index, &over) in reciprocals.iter().enumerate() {
                let row = &mut weights[index * width..][..width];
                row[ONE as usize] = field.one();
                row[ONE_OVER as usize] = over;
                for (weight, &power) in row[POWERS_OVER as usize..].iter_mut().zip(powers) {
                    *weight = field.mul(power, over);
                }
            }
        },
    );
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

    /// 1/n, 1/(n + 1), … to the end of the block.
    fn starting_at(&mut self, field: &Field, n: u64) -> &[Lanes] {
        if self.0.len() > Self::MOST_BLOCKS {
            self.0.clear();
        }
        let offset = (n - 1) % Self::BLOCK;
        let block = self.0.entry(n - offset).or_insert_with_key(|&first| {
            field.invert_all(&(first..first + Self::BLOCK).map(|n| field.count(n)).collect::<Vec<_>>())
        });
        &block[offset as usize..]
    }
}
