//! Degenerate vertices, where more than R planes meet.
//!
//! There the second pass is a small system (n + Ω)x = b: the bases without h are *lifted* from x, and
//! *feed back* into it. The iteration x ← (b − (Ω − e)x) / (n + e) multiplies the residual by
//! (e − Ω) / (n + e). So one round for each root e of Ω's minimal polynomial solves it exactly.

use super::spectrum::{Eigenvalue, Operator};
use super::weights::{EIGENVALUE_OVER, NEW_POWER_OVER, Power, negated};
use crate::Result;
use crate::context::Context;
use crate::modular::{Program, Rows, Term};
use std::collections::BTreeMap;

/// All the local systems of one step that have the same eigenvalues.
pub(super) struct Knot {
    /// Without one 0, whose round the second pass has done: it leaves x = b / n.
    pub eigenvalues: Vec<Eigenvalue>,
    /// The slots of x.
    pub unknowns: Vec<u32>,
    /// The first of as many slots that keep b / n.
    pub kept: usize,
    pub lift: Program,
    pub round: Program,
}

impl Knot {
    pub fn size(&self) -> usize {
        (self.kept + self.unknowns.len()).max(self.lift.size()).max(self.round.size())
    }

    pub fn work(&self) -> usize {
        self.lift.len() + self.eigenvalues.len() * (20 + self.lift.len() + self.round.len())
    }
}

/// One local system.
#[derive(Default)]
struct Block {
    /// Each lifted slot, with its terms.
    lifts: Vec<(u32, Vec<Term>)>,
    /// Each unknown's slot, with its lifted terms and their planes; ascending.
    feedback: BTreeMap<u32, Vec<(Term, usize)>>,
}

/// The knots of a step before they are told apart: it collects their rows, and finds which belong together.
pub(super) struct Tangle {
    all: Block,
    lifted: Vec<bool>,
    /// A union-find forest over the slots.
    parents: Vec<u32>,
}

impl Tangle {
    pub fn new(slots: u32) -> Self {
        Self { all: Block::default(), lifted: vec![false; slots as usize], parents: (0..slots).collect() }
    }

    pub fn add_lift(&mut self, slot: u32, terms: Vec<Term>) {
        self.lifted[slot as usize] = true;
        for term in &terms {
            let first = self.root(slot);
            let second = self.root(term.slot);
            self.parents[first as usize] = second;
            self.all.feedback.entry(term.slot).or_default();
        }
        self.all.lifts.push((slot, terms));
    }

    pub fn is_lifted(&self, slot: u32) -> bool {
        self.lifted[slot as usize]
    }

    pub fn add_feedback(&mut self, slot: u32, term: Term, plane: usize) {
        self.all.feedback.entry(slot).or_default().push((term, plane));
    }

    fn root(&mut self, mut slot: u32) -> u32 {
        while let parent = self.parents[slot as usize]
            && parent != slot
        {
            self.parents[slot as usize] = self.parents[parent as usize];
            slot = parent;
        }
        slot
    }

    /// `weight` gives the index of a plane's power among the step's weights.
    pub fn into_knots(
        mut self,
        powers: &[Power],
        weight: &dyn Fn(usize) -> u32,
        context: Context<'_>,
    ) -> Result<Vec<Knot>> {
        let all = std::mem::take(&mut self.all);
        let mut blocks = BTreeMap::<u32, Block>::new();
        for (slot, terms) in all.lifts {
            blocks.entry(self.root(slot)).or_default().lifts.push((slot, terms));
        }
        for (slot, terms) in all.feedback {
            blocks.entry(self.root(slot)).or_default().feedback.insert(slot, terms);
        }
        let mut alike = BTreeMap::<Vec<Eigenvalue>, Vec<Block>>::new();
        let mut local = vec![0; self.parents.len()];
        for block in blocks.into_values() {
            let mut eigenvalues = block.operator(&mut local).eigenvalues(powers, context)?;
            if let Some(zero) = eigenvalues.iter().position(|e| *e == Eigenvalue::default()) {
                eigenvalues.remove(zero);
            }
            alike.entry(eigenvalues).or_default().push(block);
        }
        let kept = self.parents.len() as u32;
        Ok(alike.into_iter().map(|(eigenvalues, blocks)| knot(eigenvalues, &blocks, kept, weight)).collect())
    }
}

impl Block {
    /// Ω, with the slots renumbered from 0 by way of `local`.
    fn operator(&self, local: &mut [u32]) -> Operator {
        self.feedback.keys().zip(0..).for_each(|(&slot, index)| local[slot as usize] = index);
        self.lifts.iter().zip(0..).for_each(|((slot, _), index)| local[*slot as usize] = index);
        let renumbered = |term: Term, weight: u32| Term { weight, slot: local[term.slot as usize], ..term };
        Operator {
            lifts: self
                .lifts
                .iter()
                .map(|(_, terms)| terms.iter().map(|&term| renumbered(term, 0)).collect())
                .collect(),
            feedback: (self.feedback.values())
                .map(|terms| terms.iter().map(|&(term, plane)| renumbered(term, plane as u32)).collect())
                .collect(),
        }
    }
}

fn knot(eigenvalues: Vec<Eigenvalue>, blocks: &[Block], kept: u32, weight: &dyn Fn(usize) -> u32) -> Knot {
    let unknowns: Vec<u32> = blocks.iter().flat_map(|block| block.feedback.keys().copied()).collect();
    let scratch = kept + unknowns.len() as u32;
    let mut lift = Rows::new(scratch);
    let mut round = Rows::new(scratch);
    let mut terms = Vec::new();
    for (slot, lifted) in blocks.iter().flat_map(|block| &block.lifts) {
        terms.extend(lifted);
        lift.weighted(*slot, &mut terms);
    }
    for ((&slot, feedback), kept) in blocks.iter().flat_map(|block| &block.feedback).zip(kept..) {
        terms.extend(feedback.iter().map(|&(term, plane)| Term { weight: weight(plane), ..negated(term) }));
        terms.push(Term { weight: NEW_POWER_OVER, negative: false, slot: kept });
        terms.push(Term { weight: EIGENVALUE_OVER, negative: false, slot });
        round.weighted(slot, &mut terms);
    }
    Knot { eigenvalues, unknowns, kept: kept as usize, lift: lift.finish(), round: round.finish() }
}
