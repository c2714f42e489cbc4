//! Compiles the step that raises the power of one plane h, once for all primes.
//!
//! With n the new power, and S[s→t] the basis with t in the place of s:
//!
//! 1. where the vertex of S is off h, `ψ'_S = (ψ_S − Σ_s ±ψ_S[s→h]) / ℓ_h(P_S)`;
//! 2. where S holds h, `n ψ'_S = ζ_S ψ_S − Σ_t ±a_t ψ'_S[h→t]`;
//! 3. where the vertex is on h but S does not hold it, `ψ'_S = Σ_s ±ψ'_S[s→h]`.
//!
//! The third rule makes the second a system of equations, which `degenerate` solves.

use super::arrangement::{Arrangement, ExactZeros, poll};
use super::basis::Basis;
use super::degenerate::{DegenerateRows, LocalSystems};
use super::step_weights::{ONE_OVER, POWERS_OVER, Power, negated};
use crate::Result;
use crate::context::Context;
use crate::modular::{ONE, Program, Rows, Term};
use num_traits::Zero;

pub(super) struct CompiledStep {
    pub plane: usize,
    /// The different powers of the other planes.
    pub powers: Vec<Power>,
    /// Takes the determinants to `ℓ_h(P_S) det S`, for the rows of the first pass.
    pub heights: Program,
    /// Takes the determinants to `ζ_S det S`, with the think times as its weights.
    pub think_factors: Program,
    /// By slot, a power a that its `ζ_S` is divided by, or 1. The term `(ζ_S / a)·ψ_S` then has the weight a / n, like
    /// another term of its row, and the two are added before they are multiplied.
    pub think_divisors: Vec<u32>,
    pub first_pass: Program,
    /// Multiplies by `ζ_S`, and then does the second pass, without the terms from the third rule.
    pub second_pass: Program,
    pub local_systems: Vec<LocalSystems>,
    /// Of one step, in terms and targets.
    pub work: usize,
}

impl CompiledStep {
    /// The slots that a state needs.
    pub fn size(&self) -> usize {
        let programs = [&self.heights, &self.think_factors, &self.first_pass, &self.second_pass];
        programs
            .into_iter()
            .map(Program::size)
            .chain(self.local_systems.iter().map(LocalSystems::size))
            .max()
            .unwrap_or(0)
    }
}

pub(super) struct Compiler<'a> {
    pub arrangement: &'a Arrangement,
    pub zeros: &'a ExactZeros,
    pub plane: usize,
    /// By plane.
    pub powers: Vec<Power>,
    /// The classes from here on have no jobs yet, so the bases that lack one of them are still 0.
    pub started: usize,
}

impl Compiler<'_> {
    pub fn compile(&self, context: Context<'_>) -> Result<CompiledStep> {
        let mut powers = self.powers.clone();
        powers.remove(self.plane);
        powers.retain(|power| !matches!(power, Power::Fixed(0 | 1)));
        powers.sort_unstable();
        powers.dedup();
        let mut degenerate = DegenerateRows::new(self.arrangement.ranking.slots());
        let (heights, first_pass) = self.first_pass(&mut degenerate, context)?;
        let mut think_divisors = vec![1; self.arrangement.ranking.slots() as usize];
        let (think_factors, second_pass) =
            self.second_pass(&powers, &mut degenerate, &mut think_divisors, context)?;
        let local_systems =
            degenerate.into_systems(&self.powers, &|plane| self.weight(&powers, plane), context)?;
        let work = 20
            + first_pass.len()
            + second_pass.len()
            + local_systems.iter().map(LocalSystems::work).sum::<usize>();
        Ok(CompiledStep {
            plane: self.plane,
            powers,
            heights,
            think_factors,
            think_divisors,
            first_pass,
            second_pass,
            local_systems,
            work,
        })
    }

    fn weight(&self, powers: &[Power], plane: usize) -> u32 {
        powers.binary_search(&self.powers[plane]).map_or(ONE_OVER, |index| POWERS_OVER + index as u32)
    }

    fn bases(&self, holding: bool) -> impl Iterator<Item = Basis> {
        let ranking = &self.arrangement.ranking;
        let sets = ranking.sets(self.started).filter(|basis| self.zeros.is_basis(basis.slot));
        sets.filter(move |basis| ranking.contains(basis, self.plane) == holding)
    }

    fn neighbour(&self, basis: &Basis, out: usize, into: usize) -> Option<Term> {
        Some(self.arrangement.ranking.exchange(basis, out, into))
            .filter(|term| self.zeros.is_basis(term.slot))
    }

    fn rows(&self) -> Rows {
        Rows::new(self.arrangement.ranking.slots())
    }

    fn first_pass(
        &self,
        degenerate: &mut DegenerateRows,
        context: Context<'_>,
    ) -> Result<(Program, Program)> {
        let ranking = &self.arrangement.ranking;
        let mut heights = self.rows();
        let mut pass = self.rows();
        let mut height = Vec::new();
        let mut terms = Vec::new();
        for basis in self.bases(false) {
            poll(&basis, context)?;
            let subtracted = |out| self.neighbour(&basis, out, self.plane).map(negated);
            terms.extend(ranking.station_planes(&basis).filter_map(subtracted));
            // ℓ_h = ℓ_h(P_S) + Σ ℓ_s·det S[s→h] / det S. At z = 0, a station's form is 1 and a class's is 0, so
            // ℓ_h(P_S)·det S = ℓ_h(0)·det S − Σ det S[s→h] over the stations s.
            height.clone_from(&terms);
            height.extend((self.plane >= ranking.classes).then(|| basis.term(ONE)));
            terms.extend((0..self.started).filter(|&r| ranking.contains(&basis, r)).filter_map(subtracted));
            if self.zeros.cancel(&height) {
                degenerate.add_dependent(basis.slot, terms.drain(..).map(negated).collect());
            } else {
                terms.push(basis.term(ONE));
                heights.weighted(basis.slot, &mut height);
                pass.scaled(basis.slot, &mut terms);
            }
        }
        Ok((heights.finish(), pass.finish()))
    }

    fn second_pass(
        &self,
        powers: &[Power],
        degenerate: &mut DegenerateRows,
        think_divisors: &mut [u32],
        context: Context<'_>,
    ) -> Result<(Program, Program)> {
        let Arrangement { ranking, think_times, .. } = self.arrangement;
        let mut think_factors = self.rows();
        let mut pass = self.rows();
        let mut terms = Vec::new();
        let mut has_think_factor = vec![false; ranking.slots() as usize];
        let thinks = |&r: &usize| think_times.get(r).is_some_and(|time| !time.is_zero());
        let any_thinks = (0..self.started).any(|r| thinks(&r));
        for basis in self.bases(true).take_while(|_| any_thinks) {
            poll(&basis, context)?;
            for r in basis.lacking().chain([self.plane]).filter(thinks) {
                let minor = if r == self.plane {
                    Some(basis.term(ONE))
                } else {
                    self.neighbour(&basis, self.plane, r)
                };
                terms.extend(minor.map(|minor| Term { weight: 1 + r as u32, ..minor }));
            }
            if !terms.is_empty() {
                has_think_factor[basis.slot as usize] = true;
                think_factors.weighted(basis.slot, &mut terms);
                terms.push(basis.term(ONE));
                pass.scaled(basis.slot, &mut terms);
            }
        }
        pass.barrier();
        for basis in self.bases(true) {
            poll(&basis, context)?;
            let stations = (ranking.classes..self.powers.len()).filter(|&t| !ranking.contains(&basis, t));
            for t in basis.lacking().chain(stations).filter(|&t| self.powers[t] != Power::Fixed(0)) {
                match self.neighbour(&basis, self.plane, t) {
                    Some(term) if degenerate.is_dependent(term.slot) => {
                        degenerate.add_feedback(basis.slot, term, t);
                    }
                    Some(term) => terms.push(Term { weight: self.weight(powers, t), ..negated(term) }),
                    None => {}
                }
            }
            if has_think_factor[basis.slot as usize] {
                // The least weight is 1 / n if the row has that, and else that of a fixed power if it has one.
                let least = terms.iter().map(|term| term.weight).min().unwrap_or(ONE_OVER);
                match least.checked_sub(POWERS_OVER).map(|index| powers[index as usize]) {
                    Some(Power::Fixed(power @ ..=0xFFFF_FFFF)) => {
                        think_divisors[basis.slot as usize] = power as u32;
                        terms.push(basis.term(least));
                    }
                    _ => terms.push(basis.term(ONE_OVER)),
                }
            }
            pass.weighted(basis.slot, &mut terms);
        }
        Ok((think_factors.finish(), pass.finish()))
    }
}
