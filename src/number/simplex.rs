//! The ways to share jobs among two or more parts, and their ranks.
//!
//! Ranks run from (n, 0, …, 0) to (0, …, 0, n), in descending lexicographic order. A state's rank does
//! not depend on its first part, so one numbering serves every n. A *row* is a run of states that
//! differ only in the last two parts; the states with one job more or fewer at some part are runs too.

use super::big::binomial;

/// A count of states that no memory holds. Estimates stop here, and so stay finite.
pub(crate) const COUNTLESS: f64 = 1e200;

#[derive(Clone, Debug)]
pub(crate) struct Simplex {
    /// By part from 1 on and by s: the ways for it and the later parts to hold fewer than s jobs.
    fewer: Vec<Vec<usize>>,
}

pub(crate) struct Row<'a> {
    simplex: &'a Simplex,
    /// By part but the last, the jobs at it and at the later parts.
    onward: Vec<usize>,
    /// The rank of its first state, in which the last part is empty.
    pub start: usize,
}

impl Simplex {
    /// The number of states, for estimates.
    pub fn count(parts: usize, jobs: u64) -> f64 {
        binomial(jobs + parts as u64 - 1, jobs).min(COUNTLESS)
    }

    /// For up to `jobs`, whose states must fit in memory.
    pub fn new(parts: usize, jobs: usize) -> Self {
        let mut fewer = vec![(0..=jobs + 1).collect::<Vec<usize>>()];
        while fewer.len() + 1 < parts {
            let mut sum = 0;
            let sums = fewer[fewer.len() - 1].iter().map(|ways| {
                sum += ways;
                sum
            });
            fewer.push(sums.collect());
        }
        fewer.reverse();
        Self { fewer }
    }

    pub fn parts(&self) -> usize {
        self.fewer.len() + 1
    }

    pub fn states(&self, jobs: usize) -> usize {
        self.fewer[0][jobs + 1]
    }

    /// The row that holds the state of this rank.
    pub fn row(&self, jobs: usize, rank: usize) -> Row<'_> {
        let mut onward = vec![jobs];
        let mut rest = rank;
        for fewer in &self.fewer[..self.fewer.len() - 1] {
            let held = fewer.partition_point(|&ways| ways <= rest) - 1;
            rest -= fewer[held];
            onward.push(held);
        }
        Row { simplex: self, onward, start: rank - rest }
    }
}

impl Row<'_> {
    /// The jobs that the last two parts share: in the row's state i, the last has i of them.
    #[inline]
    pub fn shared(&self) -> usize {
        self.onward[self.onward.len() - 1]
    }

    /// The jobs at all parts but the last two.
    #[inline]
    pub fn fixed(&self) -> impl Iterator<Item = usize> {
        self.onward.windows(2).map(|pair| pair[0] - pair[1])
    }

    /// For each part but the last, where the row with one job more there starts.
    #[inline]
    pub fn starts_with_one_more(&self, starts: &mut [usize]) {
        starts[0] = self.start;
        for (part, (fewer, &held)) in self.simplex.fewer.iter().zip(&self.onward[1..]).enumerate() {
            starts[part + 1] = starts[part] + fewer[held + 1] - fewer[held];
        }
    }

    /// Likewise with one job fewer, for the parts that have one.
    #[inline]
    pub fn starts_with_one_fewer(&self, starts: &mut [usize]) {
        starts[0] = self.start;
        for (part, (fewer, &held)) in self.simplex.fewer.iter().zip(&self.onward[1..]).enumerate() {
            starts[part + 1] = starts[part] - (fewer[held] - fewer[held.saturating_sub(1)]);
        }
    }

    /// Moves to the next row. After the last, `start` is the number of states.
    #[inline]
    pub fn advance(&mut self) {
        self.start += self.shared() + 1;
        if let Some(part) = self.onward.windows(2).rposition(|pair| pair[1] < pair[0]) {
            self.onward[part + 1] += 1;
            self.onward[part + 2..].fill(0);
        }
    }
}
