//! Degenerate vertices, where more than R planes meet.
//!
//! There the second and third rules of a step refer to each other. Let x be the new entries of the bases that hold
//! the plane h, and y the *dependent* ones: those whose vertex is on h, but which do not hold it. Then
//!
//! ```text
//! y = L·x   (third rule)      n·x = b − F·y   (second rule)      so   (n + Ω)·x = b  with  Ω = F·L.
//! ```
//!
//! F is the *feedback*. The iteration x ← (b − (Ω − e)·x) / (n + e) multiplies the residual by (e − Ω) / (n + e).
//! So one *round* for each root e of Ω's minimal polynomial solves the system exactly.

use super::spectrum::{Eigenvalue, Operator};
use super::step_weights::{EIGENVALUE_OVER, NEW_POWER_OVER, Power, negated};
use crate::Result;
use crate::context::Context;
use crate::modular::{Program, Rows, Term};
use std::collections::BTreeMap;

/// All the local systems of one step that have the same eigenvalues.
pub(super) struct LocalSystems {
    /// All but one root 0. The round for that, from x = 0, gives x = b / n, which the second pass has found already.
    pub eigenvalues: Vec<Eigenvalue>,
    /// The slots of x.
    pub unknowns: Vec<u32>,
    /// The first of as many slots that keep b / n.
    pub kept: usize,
    /// y = L·x.
    pub dependents: Program,
    /// One round, given y.
    pub round: Program,
}

impl LocalSystems {
    pub fn size(&self) -> usize {
        (self.kept + self.unknowns.len()).max(self.dependents.size()).max(self.round.size())
    }

    pub fn work(&self) -> usize {
        self.dependents.len() + self.eigenvalues.len() * (20 + self.dependents.len() + self.round.len())
    }
}

/// One local system.
#[derive(Default)]
struct Block {
    /// The rows of L: each dependent slot, with its terms.
    dependents: Vec<(u32, Vec<Term>)>,
    /// The rows of F: each unknown's slot, with its dependent terms and their planes.
    feedback: BTreeMap<u32, Vec<(Term, usize)>>,
}

/// Collects the rows of L and F at all degenerate vertices of a step, and finds which form one system.
pub(super) struct DegenerateRows {
    all: Block,
    is_dependent: Vec<bool>,
    /// A union-find forest over the slots.
    parents: Vec<u32>,
}

impl DegenerateRows {
    pub fn new(slots: u32) -> Self {
        Self {
            all: Block::default(),
            is_dependent: vec![false; slots as usize],
            parents: (0..slots).collect(),
        }
    }

    pub fn add_dependent(&mut self, slot: u32, terms: Vec<Term>) {
        self.is_dependent[slot as usize] = true;
        for term in &terms {
            let first = self.root(slot);
            let second = self.root(term.slot);
            self.parents[first as usize] = second;
            self.all.feedback.entry(term.slot).or_default();
        }
        self.all.dependents.push((slot, terms));
    }

    pub fn is_dependent(&self, slot: u32) -> bool {
        self.is_dependent[slot as usize]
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
    pub fn into_systems(
        mut self,
        powers: &[Power],
        weight: &dyn Fn(usize) -> u32,
        context: Context<'_>,
    ) -> Result<Vec<LocalSystems>> {
        let all = std::mem::take(&mut self.all);
        let mut blocks = BTreeMap::<u32, Block>::new();
        for (slot, terms) in all.dependents {
            blocks.entry(self.root(slot)).or_default().dependents.push((slot, terms));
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
        Ok(alike
            .into_iter()
            .map(|(eigenvalues, blocks)| compile(eigenvalues, &blocks, kept, weight))
            .collect())
    }
}

impl Block {
    /// Ω, with the slots renumbered from 0 by way of `local`.
    fn operator(&self, local: &mut [u32]) -> Operator {
        self.feedback.keys().zip(0..).for_each(|(&slot, index)| local[slot as usize] = index);
        self.dependents.iter().zip(0..).for_each(|((slot, _), index)| local[*slot as usize] = index);
        let renumbered = |term: Term, weight: u32| Term { weight, slot: local[term.slot as usize], ..term };
        Operator {
            dependents: self
                .dependents
                .iter()
                .map(|(_, terms)| terms.iter().map(|&term| renumbered(term, 0)).collect())
                .collect(),
            feedback: (self.feedback.values())
                .map(|terms| terms.iter().map(|&(term, plane)| renumbered(term, plane as u32)).collect())
                .collect(),
        }
    }
}

fn compile(
    eigenvalues: Vec<Eigenvalue>,
    blocks: &[Block],
    kept: u32,
    weight: &dyn Fn(usize) -> u32,
) -> LocalSystems {
    let unknowns: Vec<u32> = blocks.iter().flat_map(|block| block.feedback.keys().copied()).collect();
    let scratch = kept + unknowns.len() as u32;
    let mut dependents = Rows::new(scratch);
    let mut round = Rows::new(scratch);
    let mut terms = Vec::new();
    for (slot, row) in blocks.iter().flat_map(|block| &block.dependents) {
        terms.extend(row);
        dependents.weighted(*slot, &mut terms);
    }
    for ((&slot, feedback), kept) in blocks.iter().flat_map(|block| &block.feedback).zip(kept..) {
        terms.extend(feedback.iter().map(|&(term, plane)| Term { weight: weight(plane), ..negated(term) }));
        terms.push(Term { weight: NEW_POWER_OVER, negative: false, slot: kept });
        terms.push(Term { weight: EIGENVALUE_OVER, negative: false, slot });
        round.weighted(slot, &mut terms);
    }
    LocalSystems {
        eigenvalues,
        unknowns,
        kept: kept as usize,
        dependents: dependents.finish(),
        round: round.finish(),
    }
}
