//! One residual system: a worker solves it without allocating.

use super::limbs::{Signed, Sum};
use super::modulus::Modulus;
use super::program::{Cell, Instruction, JOBS, ONE, Program, WEIGHT};
use crate::Result;
use crate::context::Context;
use num_bigint::BigInt;

pub(super) struct Residual {
    pub modulus: Modulus,
    /// The product of the other moduli.
    pub cofactor: Signed,
    weight: BigInt,
    bits: usize,
    cells: Vec<Signed>,
    sum: Sum,
    unreduced: Signed,
    /// Whether the cells hold the elimination of the current program.
    is_eliminated: bool,
}

/// The system of one step, which all moduli solve.
pub(super) struct Step<'a> {
    pub program: &'a Program,
    pub jobs: BigInt,
    pub right: &'a [BigInt],
    pub reuses_elimination: bool,
}

impl Residual {
    /// For the prime 2^`bits` − `gap`, and right sides of up to `longest` bits.
    pub fn new(bits: usize, gap: u32, longest: usize) -> Self {
        let longest = longest.max(2 * bits);
        Self {
            modulus: Modulus::new(bits, gap, longest),
            cofactor: Signed::default(),
            weight: BigInt::ZERO,
            bits,
            cells: Vec::new(),
            sum: Sum::with_room(2 * bits),
            unreduced: Signed::with_room(longest),
            is_eliminated: false,
        }
    }

    /// Finds its constants for single-radix conversion. False if the moduli are not coprime.
    pub fn join(&mut self, product: &BigInt) -> bool {
        let cofactor = product / self.modulus.to_integer();
        self.cofactor = Signed::from_integer(&cofactor);
        self.unreduced.load(&cofactor);
        self.modulus.reduce(&mut self.unreduced.limbs);
        let coprime = self.modulus.invert(&mut self.unreduced.limbs);
        self.weight = self.unreduced.to_integer();
        coprime
    }

    /// Prepares for another program, or another weight.
    pub fn make_room(&mut self, program: &Program) {
        self.cells.resize_with(program.cells as usize, || Signed::with_room(self.bits));
        self.is_eliminated = false;
    }

    pub fn cell(&self, cell: Cell) -> &Signed {
        &self.cells[cell as usize]
    }

    /// False if the modulus divides a pivot, and so must be replaced.
    pub fn solve(&mut self, step: &Step<'_>, context: Context<'_>) -> Result<bool> {
        let program = step.program;
        self.load(JOBS, &step.jobs);
        if !(self.is_eliminated && step.reuses_elimination) {
            self.is_eliminated = self.eliminate(program, context)?;
        }
        for (&cell, side) in program.right_sides.iter().zip(step.right) {
            self.load(cell, side);
        }
        Ok(self.is_eliminated
            && self.execute(&program.substitution, context)?
            && self.execute(&program.weighting, context)?)
    }

    fn eliminate(&mut self, program: &Program, context: Context<'_>) -> Result<bool> {
        self.cells[ONE as usize].limbs.clear();
        self.cells[ONE as usize].limbs.push(1);
        self.cells[WEIGHT as usize].load(&self.weight);
        for entry in &program.entries {
            self.load(entry.cell, &entry.value);
        }
        self.execute(&program.elimination, context)
    }

    /// False if it met a number without an inverse.
    fn execute(&mut self, instructions: &[Instruction], context: Context<'_>) -> Result<bool> {
        for instructions in instructions.chunks(4096) {
            context.check()?;
            for instruction in instructions {
                match *instruction {
                    Instruction::Add(a, b) => {
                        self.sum.add(&self.cells[a as usize], &self.cells[b as usize], false);
                    }
                    Instruction::Subtract(a, b) => {
                        self.sum.add(&self.cells[a as usize], &self.cells[b as usize], true);
                    }
                    Instruction::Store(cell) => {
                        self.sum.take(&mut self.unreduced);
                        self.store(cell);
                    }
                    Instruction::Invert(cell) => {
                        if !self.modulus.invert(&mut self.cells[cell as usize].limbs) {
                            return Ok(false);
                        }
                    }
                }
            }
        }
        Ok(true)
    }

    fn load(&mut self, cell: Cell, integer: &BigInt) {
        self.unreduced.load(integer);
        self.store(cell);
    }

    fn store(&mut self, cell: Cell) {
        self.modulus.reduce(&mut self.unreduced.limbs);
        self.cells[cell as usize].copy(&self.unreduced);
    }
}
