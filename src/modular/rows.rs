//! Builds a [`Program`] row by row.

use super::vector::program::{Group, OWN};
use super::{HEADROOM, Program};
use std::collections::BTreeMap;

/// The index of the weight that is 1. Every table of weights starts with it.
pub(crate) const ONE: u32 = 0;

/// Rows are sorted by shape within windows of this many: enough for long runs, and few enough that
/// the slots they read stay in the cache.
const WINDOW: usize = 2048;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Term {
    /// An index into the weights.
    pub weight: u32,
    pub negative: bool,
    pub slot: u32,
}

/// Between two calls of `barrier`, no row may read another's target.
pub(crate) struct Rows {
    program: Program,
    /// The slots of the rows not yet in the program, by shape.
    pending: BTreeMap<Vec<Group>, Vec<u32>>,
    waiting: usize,
    shape: Vec<Group>,
    /// The first slot that is free for partial sums, and the next one to use.
    first_scratch: u32,
    next_scratch: u32,
}

impl Rows {
    /// The program may use any slot from `scratch` on.
    pub fn new(scratch: u32) -> Self {
        let program = Program::default();
        let pending = BTreeMap::new();
        Self {
            program,
            pending,
            waiting: 0,
            shape: Vec::new(),
            first_scratch: scratch,
            next_scratch: scratch,
        }
    }

    /// target = Σ ± weight·slot. It empties `terms`.
    pub fn weighted(&mut self, target: u32, terms: &mut Vec<Term>) {
        self.shorten(terms);
        self.add(target, terms);
    }

    /// target = factor·Σ ± slot, with a factor of the row's own. It empties `terms`, whose weights are [`ONE`].
    pub fn scaled(&mut self, target: u32, terms: &mut Vec<Term>) {
        self.shorten(terms);
        for term in &mut *terms {
            term.weight = OWN;
        }
        self.add(target, terms);
    }

    /// Later rows see the results of the earlier ones.
    pub fn barrier(&mut self) {
        for (shape, slots) in std::mem::take(&mut self.pending) {
            self.program.push_run(&shape, &slots);
        }
        self.waiting = 0;
        self.next_scratch = self.first_scratch;
    }

    pub fn finish(mut self) -> Program {
        self.barrier();
        self.program
    }

    /// Replaces terms by partial sums until the rest fit the headroom. Those go into the program at once,
    /// and so come before the pending rows.
    fn shorten(&mut self, terms: &mut Vec<Term>) {
        terms.sort_unstable();
        while terms.len() > HEADROOM {
            let mut sums = Vec::new();
            for chunk in terms.chunks(HEADROOM) {
                let slots: Vec<u32> =
                    [self.next_scratch].into_iter().chain(chunk.iter().map(|term| term.slot)).collect();
                describe(chunk, &mut self.shape);
                self.program.push_run(&self.shape, &slots);
                sums.push(Term { weight: ONE, negative: false, slot: self.next_scratch });
                self.next_scratch += 1;
            }
            *terms = sums;
        }
    }

    fn add(&mut self, target: u32, terms: &mut Vec<Term>) {
        describe(terms, &mut self.shape);
        if !self.pending.contains_key(&self.shape) {
            self.pending.insert(self.shape.clone(), Vec::new());
        }
        let slots = self.pending.get_mut(&self.shape).expect("just inserted");
        slots.push(target);
        slots.extend(terms.drain(..).map(|term| term.slot));
        self.waiting += 1;
        if self.waiting == WINDOW || (self.next_scratch - self.first_scratch) as usize >= WINDOW {
            self.barrier();
        }
    }
}

fn describe(sorted: &[Term], shape: &mut Vec<Group>) {
    shape.clear();
    shape.extend(sorted.chunk_by(|a, b| a.weight == b.weight).map(|terms| {
        let minus = terms.iter().filter(|term| term.negative).count();
        Group { factor: terms[0].weight, plus: (terms.len() - minus) as u8, minus: minus as u8 }
    }));
}
