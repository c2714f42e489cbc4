//! The parallel solver: at every step, one residual system for each modulus, then their recombination.

use super::limbs::{Signed, Sum};
use super::primes::LargePrimes;
use super::program::{Cell, Program};
use super::residual::{Residual, Step};
use super::threshold::WITNESS_BITS;
use super::tuning::{Switches, Tuning};
use crate::context::Context;
use crate::method::moments::elimination::divide_exactly;
use crate::method::moments::plan::Stage;
use crate::method::moments::recursion::{Phases, Solver, timed};
use crate::number::{ln, product};
use crate::{Error, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use std::f64::consts::LN_2;

pub(super) struct Parallel<'a> {
    context: Context<'a>,
    switches: Switches,
    /// The binary logarithm of `M_thres`, or of the tight bound.
    threshold: f64,
    bits: usize,
    primes: LargePrimes,
    residuals: Vec<Residual>,
    /// Of all moduli.
    product: BigInt,
    program: Program,
    /// The determinant, if there is one, and then the unknowns.
    outputs: Vec<Cell>,
    /// For each output, its single-radix sum.
    sums: Vec<Signed>,
}

impl<'a> Parallel<'a> {
    pub fn new(threshold: f64, tuning: Tuning, context: Context<'a>) -> Result<Self> {
        let moduli = tuning.moduli(threshold, context.threads);
        let bits = moduli.bits as usize;
        let mut solver = Self {
            context,
            switches: tuning.switches,
            threshold,
            bits,
            primes: if tuning.switches.precomputed_primes {
                LargePrimes::listed(bits)
            } else {
                LargePrimes::new(bits)
            },
            residuals: Vec::new(),
            product: BigInt::ZERO,
            program: Program::default(),
            outputs: Vec::new(),
            sums: Vec::new(),
        };
        solver.add_moduli(moduli.count as usize)?;
        Ok(solver)
    }

    pub fn moduli(&self) -> usize {
        self.residuals.len()
    }

    /// Adds primes until there are `count`, and their product passes the threshold.
    fn add_moduli(&mut self, count: usize) -> Result<()> {
        while self.residuals.len() < count {
            let gap = self.primes.next(self.context)?;
            self.residuals.push(Residual::new(self.bits, gap, self.threshold as usize));
        }
        self.product = product(self.residuals.iter().map(|residual| residual.modulus.to_integer()));
        if ln(&self.product, &1.into()) / LN_2 < self.threshold * (1.0 + 1e-12) {
            return self.add_moduli(count + 1);
        }
        for residual in &mut self.residuals {
            self.context.check()?;
            if !residual.join(&self.product) {
                return Err(Error::internal("two moduli share a factor"));
            }
        }
        self.make_room();
        Ok(())
    }

    fn make_room(&mut self) {
        self.residuals.iter_mut().for_each(|residual| residual.make_room(&self.program));
        self.outputs = self.program.determinant.iter().chain(&self.program.unknowns).copied().collect();
        self.sums = self.outputs.iter().map(|_| Signed::with_room(self.product.bits() as usize)).collect();
    }

    /// Single-radix conversion of the determinant d and of each d·x, or with the tight bound of each x. The
    /// workers add up the long products.
    fn recombine(&mut self) -> Result<Vec<BigInt>> {
        let share = self.sums.len().div_ceil(2 * self.context.threads);
        let parts = self.sums.chunks_mut(share).zip(self.outputs.chunks(share));
        let mut parts: Vec<_> =
            parts.map(|part| (part, Sum::with_room(self.product.bits() as usize))).collect();
        self.context.map(&mut parts, |((totals, cells), sum)| {
            for (total, &cell) in totals.iter_mut().zip(*cells) {
                self.context.check()?;
                for residual in &self.residuals {
                    sum.add(residual.cell(cell), &residual.cofactor, false);
                }
                sum.take(total);
            }
            Ok(())
        })?;
        if self.program.determinant.is_none() {
            return self.sums.iter().map(|sum| self.within_tight_bound(sum)).collect();
        }
        let half: BigInt = &self.product / 2;
        let nearest_to_zero = |sum: &Signed| (sum.to_integer() + &half).mod_floor(&self.product) - &half;
        let determinant = nearest_to_zero(&self.sums[0]);
        self.sums[1..].iter().map(|sum| divide_exactly(nearest_to_zero(sum), &determinant)).collect()
    }

    fn within_tight_bound(&self, sum: &Signed) -> Result<BigInt> {
        let constant = sum.to_integer().mod_floor(&self.product);
        if constant.bits() as f64 > (self.threshold - WITNESS_BITS).ceil() {
            return Err(Error::internal("a recombined constant is past its bound"));
        }
        Ok(constant)
    }
}

impl Solver for Parallel<'_> {
    fn begin(&mut self, stage: &Stage, phases: &mut Phases) {
        timed(&mut phases.setup, || {
            self.program = Program::new(&stage.rows, self.switches);
            self.make_room();
        });
    }

    fn solve(
        &mut self,
        _: &Stage,
        jobs: u64,
        right: Vec<BigInt>,
        phases: &mut Phases,
    ) -> Result<Vec<BigInt>> {
        let context = self.context;
        let reuses_elimination = self.switches.reuse_elimination;
        loop {
            let step = Step { program: &self.program, jobs: jobs.into(), right: &right, reuses_elimination };
            let lucky = timed(&mut phases.systems, || {
                context.map(&mut self.residuals, |residual| residual.solve(&step, context))
            })?;
            if !lucky.contains(&false) {
                return timed(&mut phases.recombination, || self.recombine());
            }
            let mut keep = lucky.iter();
            self.residuals.retain(|_| keep.next() == Some(&true));
            timed(&mut phases.moduli, || self.add_moduli(lucky.len()))?;
        }
    }
}
