//! The set of grids in a sparse sum. With each grid, it has all coarser ones.

use super::grid::{Level, MOST_AXES};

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
    /// The grids that have this one as a parent, each with the axis on which it is finer.
    successors: Vec<(u16, usize)>,
    state: State,
}

/// Grids are numbered in the order in which they came.
pub(super) struct Index {
    entries: Vec<Entry>,
}

impl Index {
    /// With the origin alone.
    pub fn new() -> Self {
        let mut index = Self { entries: Vec::new() };
        index.insert(Vec::new(), Vec::new());
        index
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn levels(&self, id: usize) -> &[Level] {
        &self.entries[id].levels
    }

    /// Of a grid with one axis.
    pub fn only_parent(&self, id: usize) -> Option<usize> {
        if let [parent] = self.entries[id].parents[..] { Some(parent) } else { None }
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
        for axis in 0..axes as u16 {
            let Entry { levels, parents, .. } = &self.entries[id];
            let place = levels.partition_point(|each| each.axis < axis);
            let present = levels.get(place).filter(|each| each.axis == axis);
            let next = Level { axis, level: present.map_or(1, |each| each.level + 1) };
            let Some(has_rule) = has_rule(next) else { continue };
            if !has_rule || (present.is_none() && levels.len() == MOST_AXES) {
                self.entries[id].state = State::Exhausted;
                continue;
            }
            // The successor's parents are this grid's, each one level finer on the axis.
            let finer = |&parent: &usize| {
                let found = self.entries[parent].successors.iter().find(|(own, _)| *own == axis);
                found.map(|&(_, grid)| grid).filter(|&grid| self.state(grid) != State::Front)
            };
            if parents.iter().all(|parent| finer(parent).is_some()) {
                let mut parents: Vec<usize> = parents.iter().filter_map(finer).collect();
                let mut levels = levels.clone();
                if present.is_some() {
                    levels[place] = next;
                } else {
                    levels.insert(place, next);
                    parents.insert(place, id);
                }
                self.insert(levels, parents);
            }
        }
    }

    fn insert(&mut self, levels: Vec<Level>, parents: Vec<usize>) {
        let id = self.entries.len();
        for (each, &parent) in levels.iter().zip(&parents) {
            self.entries[parent].successors.push((each.axis, id));
        }
        self.entries.push(Entry { levels, parents, successors: Vec::new(), state: State::Front });
    }
}
