//! The covariances of the stations' jobs, on one grid.
//!
//! Given the stretches, each job of class r is at station k with the probability `p_kr`, independently of the others.
//! An open load ρ adds Poisson jobs. So the mean queue given the stretches, and the covariance, are
//!
//! ```text
//! q_k = ρ_k t_k + Σ N_r p_kr,    with p_kr = t_k D_kr / C_r
//! cov(n_k, n_l) = cov(q_k, q_l) − E Σ N_r p_kr p_lr,    plus E q_k if k = l
//! ```
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

use super::grid::Grid;
use crate::number::{Complexes, Doubles};

pub(super) struct Covariances<'a, D> {
    grid: &'a Grid<'a>,
    /// By wanted station, q at the origin. The sums are about that, so that they do not cancel.
    at_origin: Vec<f64>,
    /// At the present points, q less that; and by station and class, `√N_r p_kr`.
    excess: Vec<Complexes<D>>,
    shares: Vec<Complexes<D>>,
    /// The sums of the excess, and of the products in a lower triangle.
    means: Vec<D>,
    products: Vec<D>,
}

/// Where the entry of two wanted stations is, in a lower triangle.
pub(super) fn entry(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

impl<'a, D: Doubles> Covariances<'a, D> {
    #[inline(always)]
    pub fn new(grid: &'a Grid<'a>) -> Self {
        let count = grid.covariant.len();
        let zero = Complexes::real(0.0);
        Self {
            grid,
            at_origin: grid.covariant.iter().map(|&k| grid.frame.queue_at_origin(k)).collect(),
            excess: vec![zero; count],
            shares: vec![zero; count * grid.frame.cycles.len()],
            means: vec![zero.re; count],
            products: vec![zero.re; entry(count, 0)],
        }
    }

    /// Adds four points, with their `lengths` by axis and their `x` by class.
    #[inline(always)]
    pub fn add(&mut self, weight: Complexes<D>, lengths: &[Complexes<D>], x: &[Complexes<D>]) {
        let Grid { frame, levels, covariant } = self.grid;
        let network = frame.network;
        let classes = frame.cycles.len();
        for (i, &k) in covariant.iter().enumerate() {
            let mut stretch = Complexes::real(frame.stretches[k]);
            for (&length, each) in lengths.iter().zip(*levels) {
                stretch = stretch + length * frame.directions[usize::from(each.axis)].moves[k];
            }
            let mut queue = stretch * network.open_loads[k];
            for (r, share) in self.shares[i * classes..][..classes].iter_mut().enumerate() {
                let root = network.populations[r].sqrt();
                *share = stretch * x[r] * (root * network.times.demands[k][r] / frame.cycles[r]);
                queue = queue + *share * root;
            }
            self.excess[i] = queue + -self.at_origin[i];
            self.means[i] = self.means[i] + weight.real_product(self.excess[i]);
            for j in 0..=i {
                let mut product = self.excess[i] * self.excess[j];
                for (&own, &other) in
                    self.shares[i * classes..].iter().zip(&self.shares[j * classes..][..classes])
                {
                    product = product - own * other;
                }
                let product = if j == i { product + queue } else { product };
                self.products[entry(i, j)] = self.products[entry(i, j)] + weight.real_product(product);
            }
        }
    }

    #[inline(always)]
    pub fn append_to(&self, measures: &mut Vec<f64>, total: f64) {
        for (i, own) in self.means.iter().enumerate() {
            for (j, other) in self.means[..=i].iter().enumerate() {
                measures.push((self.products[entry(i, j)].sum() - own.sum() * other.sum() / total) / total);
            }
        }
    }
}
