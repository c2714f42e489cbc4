//! Load-dependent stations as polynomials.
//!
//! With `u = D_k·z`, a station whose speed settles at c jobs has the factor f(u) = P(u) / (1 − u), where P
//! has a degree under c. So G is a weighted sum of the constants G(N − d) of single servers, and the
//! weights are the coefficients of the product of all P.

use super::scheme::Scheme;
use crate::Result;
use crate::modular::{Field, Lanes, vectorized};
use crate::number::Ratio;
use crate::problem::Integers;
use std::collections::HashMap;

const NONE: u32 = u32::MAX;

/// The offsets d ≤ N with at most `degree` jobs in all, in lexicographic order.
pub(super) struct Offsets {
    classes: usize,
    /// By offset and class, the index of d − `1_r`.
    lower: Vec<u32>,
}

/// The coefficients at each offset.
pub(super) struct Coefficients {
    pub product: Vec<Lanes>,
    /// For each load-dependent station, the product with P′ in the place of one copy's P.
    pub derivatives: Vec<(usize, Vec<Lanes>)>,
}

impl Offsets {
    pub fn new(scheme: &Scheme) -> Self {
        let classes = scheme.classes.len();
        let mut indices = HashMap::<Vec<u32>, u32>::new();
        let mut lower = Vec::new();
        let mut offset = vec![0u32; classes];
        let mut jobs = 0;
        'offsets: loop {
            for r in 0..classes {
                offset[r] = offset[r].wrapping_sub(1);
                lower.push(if offset[r] == u32::MAX { NONE } else { indices[&offset] });
                offset[r] = offset[r].wrapping_add(1);
            }
            indices.insert(offset.clone(), indices.len() as u32);
            for r in (0..classes).rev() {
                if jobs < scheme.degree && u64::from(offset[r]) < scheme.populations[r] {
                    offset[r] += 1;
                    jobs += 1;
                    continue 'offsets;
                }
                jobs -= u64::from(std::mem::take(&mut offset[r]));
            }
            return Self { classes, lower };
        }
    }

    pub fn len(&self) -> usize {
        self.lower.len() / self.classes
    }

    /// The classes r in which the offset at `index` has jobs, each with the index of d − `1_r`.
    pub fn lower(&self, index: usize) -> impl Iterator<Item = (usize, usize)> {
        let row = self.lower[index * self.classes..][..self.classes].iter().enumerate();
        row.filter(|(_, lower)| **lower != NONE).map(|(r, &lower)| (r, lower as usize))
    }

    /// `demands` are by station and class. `poll` is called between passes.
    pub fn coefficients(
        &self,
        scheme: &Scheme,
        integers: &Integers,
        demands: &[Vec<Lanes>],
        field: &Field,
        poll: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Coefficients> {
        let length = scheme.degree as usize + 1;
        let mut product = vec![Lanes::ZERO; self.len()];
        product[0] = field.one();
        let mut numerators = Vec::new();
        for (k, station) in
            scheme.stations.iter().enumerate().filter(|(_, station)| station.load_dependent > 0)
        {
            let speeds = &integers.speeds[station.node];
            let numerator = times_one_minus_u(&factor_series(speeds, speeds.len() + 1, field), field);
            let all_copies = power(&numerator, station.load_dependent, length, field);
            product = self.multiply(&product, &all_copies, &demands[k], field, poll)?;
            numerators.push((k, numerator));
        }
        let derivatives = numerators.into_iter().map(|(k, numerator)| {
            let change = logarithmic_derivative(&numerator, length - 1, field);
            Ok((k, self.multiply(&product, &change, &demands[k], field, poll)?))
        });
        Ok(Coefficients { derivatives: derivatives.collect::<Result<_>>()?, product })
    }

    /// `base` times a series in u, by Horner's scheme.
    fn multiply(
        &self,
        base: &[Lanes],
        series: &[Lanes],
        demands: &[Lanes],
        field: &Field,
        poll: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Vec<Lanes>> {
        let mut out = vec![Lanes::ZERO; base.len()];
        for &coefficient in series.iter().rev() {
            poll()?;
            vectorized(
                #[inline(always)]
                || {
                    for index in (0..out.len()).rev() {
                        let shifted = self.lower(index).map(|(r, lower)| (demands[r], out[lower]));
                        out[index] = field.dot(shifted.chain([(coefficient, base[index])]));
                    }
                },
            );
        }
        Ok(out)
    }
}

/// The first coefficients of f(u) = Σ uⁿ / (ν₁⋯νₙ), where ν is 1 beyond `speeds`.
pub(super) fn factor_series(speeds: &[Ratio], length: usize, field: &Field) -> Vec<Lanes> {
    let tops: Vec<Lanes> = speeds.iter().map(|speed| field.integer(speed.numer())).collect();
    let mut slowness = field
        .invert_all(&tops)
        .into_iter()
        .zip(speeds)
        .map(|(over, speed)| field.times(over, field.integer(speed.denom())));
    let next =
        |&weight: &Lanes| Some(slowness.next().map_or(weight, |slowness| field.times(weight, slowness)));
    std::iter::successors(Some(field.one()), next).take(length).collect()
}

/// Cut to the same length.
pub(super) fn times_one_minus_u(series: &[Lanes], field: &Field) -> Vec<Lanes> {
    series
        .iter()
        .zip([Lanes::ZERO].iter().chain(series))
        .map(|(&this, &before)| field.sub(this, before))
        .collect()
}

fn power(series: &[Lanes], exponent: u64, length: usize, field: &Field) -> Vec<Lanes> {
    let product = |a: &[Lanes], b: &[Lanes]| -> Vec<Lanes> {
        let coefficient =
            |n: usize| field.dot(a.iter().zip((0..=n).rev()).filter_map(|(&a, i)| Some((a, *b.get(i)?))));
        (0..length.min(a.len() + b.len() - 1)).map(coefficient).collect()
    };
    (0..=exponent.ilog2()).rev().fold(vec![field.one()], |power, bit| {
        let square = product(&power, &power);
        if exponent >> bit & 1 == 1 { product(&square, series) } else { square }
    })
}

/// P′ / P, for a P that starts with 1.
fn logarithmic_derivative(polynomial: &[Lanes], length: usize, field: &Field) -> Vec<Lanes> {
    let mut out: Vec<Lanes> = Vec::new();
    for n in 1..=length {
        let derivative = polynomial.get(n).map(|&coefficient| (coefficient, field.count(n as u64)));
        let known = polynomial[1..].iter().zip(out.iter().rev()).map(|(&p, &quotient)| (-p, quotient));
        out.push(field.dot(known.chain(derivative)));
    }
    out
}
