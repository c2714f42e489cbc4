//! One step of `dac` over all states, in parallel.
//!
//! The states are cut into chunks by rank, and a worker finds its chunk's first state by unranking. The
//! cuts and the order of every sum are the same for any number of workers, so the bits are too.

use crate::Result;
use crate::context::{Context, Meter};
use crate::number::{Extended, Simplex};
use crate::problem::Joint;
use rayon::iter::ParallelIterator;
use std::ops::{Add, Mul};

/// What a table holds: doubles where their range is enough.
pub(super) trait Probability: Copy + Send + Sync + Add<Output = Self> + Mul<Output = Self> {
    const ZERO: Self;
    /// What a table sums to.
    const TOTAL: Self;
    fn from_extended(x: Extended) -> Self;
    fn share_of_total(self) -> Extended;
    /// Each scaled to the `TOTAL` of doubles.
    fn into_doubles(table: Vec<Self>) -> Vec<f64>;
}

impl Probability for f64 {
    const ZERO: Self = 0.0;
    const TOTAL: Self = Joint::TOTAL;

    fn from_extended(x: Extended) -> Self {
        x.to_f64()
    }

    fn share_of_total(self) -> Extended {
        Extended::from(self) / Extended::from(Self::TOTAL)
    }

    fn into_doubles(table: Vec<Self>) -> Vec<f64> {
        table
    }
}

impl Probability for Extended {
    const ZERO: Self = Self::ZERO;
    const TOTAL: Self = Self::ONE;

    fn from_extended(x: Extended) -> Self {
        x
    }

    fn share_of_total(self) -> Extended {
        self
    }

    fn into_doubles(table: Vec<Self>) -> Vec<f64> {
        let total = Self::from(f64::TOTAL);
        table.iter().map(|&p| (p * total).to_f64()).collect()
    }
}

/// Short enough to share out evenly, and long beside the marginal sums that each chunk keeps.
pub(super) fn chunk_length(parts: usize, jobs: usize) -> f64 {
    (200_000.0 / parts as f64).max(4.0 * parts as f64 * (jobs as f64 + 1.0))
}

pub(super) struct Tables<'a, T> {
    simplex: Simplex,
    /// The length of every table: enough for all jobs, so that any can be used again.
    length: usize,
    spare: Vec<Vec<T>>,
    context: Context<'a>,
    meter: &'a Meter<'a>,
}

impl<'a, T: Probability> Tables<'a, T> {
    pub fn new(simplex: Simplex, jobs: usize, context: Context<'a>, meter: &'a Meter<'a>) -> Self {
        Self { length: simplex.states(jobs), simplex, spare: Vec::new(), context, meter }
    }

    pub fn into_simplex(self) -> Simplex {
        self.simplex
    }

    pub fn recycle(&mut self, table: Vec<T>) {
        self.spare.extend((table.len() == self.length).then_some(table));
    }

    fn unused(&mut self) -> Vec<T> {
        // The first touch of fresh memory is slow enough to spoil the speedup, so the workers share it.
        self.spare.pop().unwrap_or_else(|| match self.context.threads {
            2.. if self.length > 1 << 16 => rayon::iter::repeat_n(T::ZERO, self.length).collect(),
            _ => vec![T::ZERO; self.length],
        })
    }

    /// The table for `jobs` from that for one fewer, and its marginals. `factors` are by part and x − 1.
    pub fn add_job(
        &mut self,
        old: &[T],
        jobs: usize,
        factors: &[Vec<T>],
    ) -> Result<(Vec<T>, Vec<Vec<Extended>>)> {
        let mut new = self.unused();
        let simplex = &self.simplex;
        let states = self.simplex.states(jobs);
        let length = chunk_length(simplex.parts(), jobs) as usize;
        let mut chunks = Vec::new();
        let mut rest = &mut new[..states];
        let mut start = 0;
        while start < states {
            let end = if start + length < states { simplex.row(jobs, start + length).start } else { states };
            let chunk;
            (chunk, rest) = rest.split_at_mut(end - start);
            chunks.push((start, chunk));
            start = end;
        }
        let meter = self.meter;
        let partial = self.context.map(chunks, |(start, chunk)| {
            let sums = fill(simplex, old, jobs, factors, start, chunk);
            meter.advance(chunk.len() as f64).map(|()| sums)
        })?;
        let mut sums = vec![T::ZERO; simplex.parts() * (jobs + 1)];
        for partial in partial {
            add(&mut sums, partial.into_iter());
        }
        let marginals =
            sums.chunks(jobs + 1).map(|sums| sums.iter().map(|sum| sum.share_of_total()).collect());
        Ok((new, marginals.collect()))
    }
}

#[inline]
fn add<T: Probability>(sums: &mut [T], terms: impl Iterator<Item = T>) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = *sum + term;
    }
}

/// Computes the whole rows from rank `start` on, and returns their marginal sums by part and jobs.
fn fill<T: Probability>(
    simplex: &Simplex,
    old: &[T],
    jobs: usize,
    factors: &[Vec<T>],
    start: usize,
    chunk: &mut [T],
) -> Vec<T> {
    let parts = simplex.parts();
    let mut row = simplex.row(jobs, start);
    let mut starts = vec![0; parts - 1];
    let mut sums = vec![T::ZERO; parts * (jobs + 1)];
    let (fixed_sums, last_two) = sums.split_at_mut((parts - 2) * (jobs + 1));
    let (giving, taking) = last_two.split_at_mut(jobs + 1);
    while row.start < start + chunk.len() {
        let shared = row.shared();
        let new = &mut chunk[row.start - start..][..=shared];
        row.starts_with_one_fewer(&mut starts);
        new[shared] = T::ZERO;
        if shared > 0 {
            let shorter = &old[starts[parts - 2]..][..shared];
            for ((new, &p), &factor) in
                new.iter_mut().zip(shorter).zip(factors[parts - 2][..shared].iter().rev())
            {
                *new = p * factor;
            }
            add(&mut new[1..], shorter.iter().zip(&factors[parts - 1]).map(|(&p, &factor)| p * factor));
        }
        for (part, held) in row.fixed().enumerate().filter(|&(_, held)| held > 0) {
            let factor = factors[part][held - 1];
            add(new, old[starts[part]..][..=shared].iter().map(|&p| p * factor));
        }
        let mut sum = T::ZERO;
        for ((&p, giving), taking) in new.iter().zip(giving[..=shared].iter_mut().rev()).zip(&mut *taking) {
            sum = sum + p;
            *giving = *giving + p;
            *taking = *taking + p;
        }
        for (part, held) in row.fixed().enumerate() {
            fixed_sums[part * (jobs + 1) + held] = fixed_sums[part * (jobs + 1) + held] + sum;
        }
        row.advance();
    }
    sums
}
