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

    pub fn make_room(&mut self, program: &Program) {
        self.cells.resize_with(program.cells as usize, || Signed::with_room(self.bits));
    }

    pub fn cell(&self, cell: Cell) -> &Signed {
        &self.cells[cell as usize]
    }

    /// False if the modulus divides a pivot, and so must be replaced.
    pub fn solve(
        &mut self,
        program: &Program,
        jobs: &BigInt,
        right: &[BigInt],
        context: Context<'_>,
    ) -> Result<bool> {
        self.cells[ONE as usize].limbs.clear();
        self.cells[ONE as usize].limbs.push(1);
        self.cells[WEIGHT as usize].load(&self.weight);
        let entries = program.entries.iter().map(|(cell, entry)| (*cell, entry));
        for (cell, integer) in
            entries.chain(program.right_sides.iter().copied().zip(right)).chain([(JOBS, jobs)])
        {
            self.unreduced.load(integer);
            self.store(cell);
        }
        for instructions in program.instructions.chunks(4096) {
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

    fn store(&mut self, cell: Cell) {
        self.modulus.reduce(&mut self.unreduced.limbs);
        self.cells[cell as usize].copy(&self.unreduced);
    }
}
