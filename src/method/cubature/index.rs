//! The set of grids in a sparse sum. With each grid, it has all coarser ones.

use super::grid::{Level, MOST_AXES};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Front,
    Refined,
    /// It has no successor on one of its axes, so it stays in the front for good.
    Exhausted,
}

struct Entry {
    /// In ascending order of the axes.
    levels: Vec<Level>,
    /// For each of them, the grid that is one level coarser there.
    parents: Vec<usize>,
    state: State,
}

/// Grids are numbered in the order in which they came.
pub(super) struct Index {
    entries: Vec<Entry>,
    numbers: BTreeMap<Vec<Level>, usize>,
}

impl Index {
    /// With the origin alone.
    pub fn new() -> Self {
        let mut index = Self { entries: Vec::new(), numbers: BTreeMap::new() };
        index.insert(Vec::new(), Vec::new());
        index
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn levels(&self, id: usize) -> &[Level] {
        &self.entries[id].levels
    }

    pub fn state(&self, id: usize) -> State {
        self.entries[id].state
    }

    /// The corners of the unit box below a grid, with their signs in its difference.
    pub fn corners(&self, id: usize) -> Vec<(usize, f64)> {
        let mut corners = Vec::with_capacity(1 << self.levels(id).len());
        corners.push((id, 1.0));
        // From the last axis down, so that an axis which drops out moves none of those still to come.
        for place in (0..self.levels(id).len()).rev() {
            for known in 0..corners.len() {
                let (corner, sign) = corners[known];
                corners.push((self.entries[corner].parents[place], -sign));
            }
        }
        corners
    }

    /// Adds those of a grid's successors whose other parents are refined too. `has_rule` tells whether an axis has a
    /// level, and gives nothing if it needs none.
    pub fn refine(&mut self, id: usize, axes: usize, has_rule: &mut dyn FnMut(Level) -> Option<bool>) {
        self.entries[id].state = State::Refined;
        let mut successor = Vec::new();
        let mut scratch = Vec::new();
        for axis in 0..axes as u16 {
            successor.clone_from(&self.entries[id].levels);
            let place = successor.partition_point(|each| each.axis < axis);
            match successor.get_mut(place).filter(|each| each.axis == axis) {
                Some(each) => each.level += 1,
                None => successor.insert(place, Level { axis, level: 1 }),
            }
            let Some(has_rule) = has_rule(successor[place]) else { continue };
            if !has_rule || successor.len() > MOST_AXES {
                self.entries[id].state = State::Exhausted;
                continue;
            }
            let refined_parent = |other: usize| {
                if other == place {
                    return Some(id);
                }
                coarser(&successor, other, &mut scratch);
                self.numbers.get(&scratch).copied().filter(|&parent| self.state(parent) != State::Front)
            };
            if let Some(parents) = (0..successor.len()).map(refined_parent).collect() {
                self.insert(successor.clone(), parents);
            }
        }
    }

    fn insert(&mut self, levels: Vec<Level>, parents: Vec<usize>) {
        self.numbers.insert(levels.clone(), self.entries.len());
        self.entries.push(Entry { levels, parents, state: State::Front });
    }
}

/// Writes the grid that is one level coarser on the axis at this `place`.
fn coarser(levels: &[Level], place: usize, parent: &mut Vec<Level>) {
    parent.clear();
    parent.extend_from_slice(levels);
    parent[place].level -= 1;
    if parent[place].level == 0 {
        parent.remove(place);
    }
}
