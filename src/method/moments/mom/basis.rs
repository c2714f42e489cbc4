//! The basis of the Method of Moments, and its equations.
//!
//! G(Δ, N) is the constant of the network with the queues of the multiset Δ added. While class r gains
//! jobs, the basis holds G(Δ, N) and G(Δ, N − `1_s`) for the classes s before r, for all |Δ| ≤ R. With
//! `m_k` the copies of queue k, two relations hold:
//!
//! - convolution: G(Δ+k, N) = G(Δ, N) + `Σ_s D_ks` G(Δ+k, N − `1_s`);
//! - population: `N_s` G(Δ, N) = `Z_s` G(Δ, N − `1_s`) + `Σ_k` (`m_k` + `Δ_k`) `D_ks` G(Δ+k, N − `1_s`).
//!
//! Class r's population constraints give all entries with |Δ| < R. The others are needed only where they
//! reach |Δ| = R; below, they relate entries that are already known.

use crate::method::moments::multisets::{Multisets, count, kinds};
use crate::method::moments::scaled::ScaledNetwork;
use crate::method::moments::system::{Equation, Source, System};
use crate::number::binomial;
use num_bigint::BigInt;

/// The size of the last class's basis.
pub(crate) fn order(classes: usize, queues: usize) -> f64 {
    binomial((queues + classes) as u64, classes as u64) * classes as f64
}

pub(crate) fn system(network: &ScaledNetwork, classes: &[usize]) -> System {
    let top = network.classes();
    let basis = Basis { network, classes, added: Multisets::new(&vec![u64::MAX; network.queues.len()], top) };
    let sets = basis.added.sets();
    let mut equations = Vec::new();
    for set in (0..sets.len()).filter(|&set| sets[set].len() < top) {
        equations.extend((0..classes.len()).map(|block| basis.current_population(set, block)));
    }
    for set in basis.added.groups().into_iter().flatten() {
        if sets[set].len() == top {
            equations.extend(kinds(&sets[set]).into_iter().map(|queue| basis.convolution(set, queue)));
        } else if sets[set].len() + 1 == top {
            equations.extend((1..classes.len()).map(|block| basis.earlier_population(set, block)));
        }
    }
    System { unknowns: sets.len() * classes.len(), equations, carried: basis.carried() }
}

struct Basis<'a> {
    network: &'a ScaledNetwork,
    /// The current class is the last.
    classes: &'a [usize],
    added: Multisets,
}

impl Basis<'_> {
    /// Block 0 is at N, and block s at one job less of `classes[s − 1]`.
    fn column(&self, set: usize, block: usize) -> usize {
        set * self.classes.len() + block
    }

    fn current(&self) -> usize {
        self.classes[self.classes.len() - 1]
    }

    /// The columns and factors on the right of a class's population constraint.
    fn visits(
        &self,
        set: usize,
        block: usize,
        class: usize,
    ) -> impl Iterator<Item = (Option<usize>, BigInt)> {
        let at_queues = self.network.queues.iter().enumerate().map(move |(k, queue)| {
            let copies = queue.copies + count(&self.added.sets()[set], k);
            (self.added.with(set, k).map(|larger| self.column(larger, block)), &queue.demands[class] * copies)
        });
        at_queues.chain([(Some(self.column(set, block)), self.network.think_times[class].clone())])
    }

    fn current_population(&self, set: usize, block: usize) -> Equation {
        let mut equation = Equation::jobs_times(self.column(set, block));
        self.visits(set, block, self.current())
            .for_each(|(column, factor)| equation.add_right(column, factor));
        equation
    }

    fn earlier_population(&self, set: usize, block: usize) -> Equation {
        let class = self.classes[block - 1];
        let mut equation = Equation::default();
        equation.add_left(self.column(set, 0), self.network.populations[class].into());
        self.visits(set, block, class).for_each(|(column, factor)| equation.add_left(column, -factor));
        equation
    }

    /// `set` holds `queue`.
    fn convolution(&self, set: usize, queue: usize) -> Equation {
        let demands = &self.network.queues[queue].demands;
        let mut equation = Equation::default();
        let mut smaller = self.added.sets()[set].clone();
        smaller.remove(smaller.partition_point(|&other| other < queue));
        equation.add_left(self.column(set, 0), 1.into());
        equation.add_left(self.added.index(&smaller).map(|smaller| self.column(smaller, 0)), (-1).into());
        for block in 1..self.classes.len() {
            equation.add_left(self.column(set, block), -&demands[self.classes[block - 1]]);
        }
        equation.add_right(self.column(set, 0), demands[self.current()].clone());
        equation
    }

    /// The new block, with one job less of the current class, is block 0 of the step before.
    fn carried(&self) -> Vec<Source> {
        let blocks = self.classes.len();
        let source = |set, block| Source { age: block / blocks, column: self.column(set, block % blocks) };
        if blocks < self.network.classes() {
            (0..self.added.sets().len())
                .flat_map(|set| (0..=blocks).map(move |block| source(set, block)))
                .collect()
        } else {
            let queues = self.network.queues.len();
            (0..=blocks).flat_map(|block| (0..=queues).map(move |set| source(set, block))).collect()
        }
    }
}
