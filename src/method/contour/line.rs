//! The sum along one line, four points at a time.
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

use super::circle::{Circle, Terms};
use super::envelope::Arc;
use super::marginal::Point;
use super::point::Sample;
use super::rule::Rule;
use super::sums::Sums;
use super::window::Scratch;
use crate::Result;
use crate::method::common::Pace;
use crate::number::{Complexes, DOUBLES, Doubles, dot};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// One worker's running sums, and its room to work.
pub(super) struct LineSum<'a, D> {
    rule: &'a Rule,
    pace: Pace<'a>,
    /// The work of four points, for the pace.
    work: usize,
    sums: Sums,
    distributions: Vec<D>,
    aliases: D,
    size: D,
    slopes: Vec<D>,

    /// The line's y − 1, by class.
    chords: Vec<Complex64>,
    /// What y changes the thinking jobs by, and −N·(the angles of y).
    thinking_change: Complex64,
    phase: f64,
    factors: Vec<OnLine<D>>,
    /// The metric's weight of one job, by class.
    job_norms: Vec<f64>,
    /// The metric, four forms at a time and then by class; and the same times the line's y.
    metric: Vec<D>,
    turned_metric: Vec<Complexes<D>>,
    /// The line's sums, without and with the turn e^(iφ).
    plain: Complexes<D>,
    turned: Complexes<D>,
    /// The line's sums of a few entries of each distribution.
    probes: Vec<Complexes<D>>,

    samples: Vec<Sample<D>>,
    excess: Vec<Complexes<D>>,
    scratch: Scratch<D>,
}

/// One factor on the present line.
#[derive(Clone, Copy)]
struct OnLine<D> {
    /// What y changes its load by.
    change: Complex64,
    /// The metric's square of its loads by class.
    norm: Complex64,
    /// The line's sum times the turn and the slope.
    sum: Complexes<D>,
}

impl<'a, D: Doubles> LineSum<'a, D> {
    pub fn new(rule: &'a Rule, pace: Pace<'a>) -> Self {
        let zero = Complexes::real(0.0);
        let classes = rule.classes();
        let factors = rule.factors.len();
        let job_norm = |r: usize| (0..classes).map(|i| rule.lattice.metric[i][r].powi(2)).sum();
        let metric = metric_in_lanes(rule);
        Self {
            rule,
            pace,
            work: rule.work_of_four_points() as usize,
            sums: Sums::new(rule),
            distributions: vec![zero.re; rule.distributions.entries()],
            aliases: zero.re,
            size: zero.re,
            slopes: vec![zero.re; factors],
            chords: vec![Complex64::ZERO; classes],
            thinking_change: Complex64::ZERO,
            phase: 0.0,
            factors: vec![OnLine { change: Complex64::ZERO, norm: Complex64::ZERO, sum: zero }; factors],
            job_norms: (0..classes).map(job_norm).collect(),
            turned_metric: vec![zero; metric.len()],
            metric,
            plain: zero,
            turned: zero,
            probes: vec![zero; rule.distributions.probe_weights.len()],
            samples: vec![
                Sample { change: zero, product: zero, unit: zero, slope: zero, curvature: zero };
                factors
            ],
            excess: vec![zero; classes],
            scratch: [zero; _],
        }
    }

    pub fn finish(mut self) -> Result<Sums> {
        self.pace.report()?;
        self.sums.aliases = self.aliases.sum();
        self.sums.size = self.size.sum();
        self.sums.slopes = self.slopes.iter().map(|sum| sum.sum()).collect();
        self.sums.distributions = self.distributions.iter().map(|sum| sum.sum()).collect();
        Ok(self.sums)
    }

    /// Adds the line on which all classes but the last have these `angles`, and returns the size of its sums.
    pub fn line(&mut self, angles: &[f64]) -> Result<f64> {
        D::vectorized(
            #[inline(always)]
            || {
                self.begin(angles);
                let (points, omitted) = self.circle().sum(self)?;
                self.sums.points += points as f64;
                self.sums.omitted += omitted;
                Ok(self.end())
            },
        )
    }

    /// Works out what the points share.
    #[inline(always)]
    fn begin(&mut self, angles: &[f64]) {
        let rule = self.rule;
        for (chords, angles) in self.chords.chunks_mut(DOUBLES).zip(angles.chunks(DOUBLES)) {
            let mut lanes = [0.0; DOUBLES];
            lanes[..angles.len()].copy_from_slice(angles);
            let found = Complexes::chord(D::new(lanes));
            for ((chord, re), im) in chords.iter_mut().zip(found.re.lanes()).zip(found.im.lanes()) {
                *chord = Complex64::new(re, im);
            }
        }
        self.thinking_change = weighted(&self.chords, &rule.thinking);
        self.phase = -dot(&rule.n, angles);
        self.plain = Complexes::real(0.0);
        self.turned = self.plain;
        let entries = self.metric.iter().zip(self.chords.iter().cycle());
        for (turned, (&entries, &chord)) in self.turned_metric.iter_mut().zip(entries) {
            *turned = Complexes::all(chord + 1.0).scaled(entries);
        }
        for (on_line, tilted) in self.factors.iter_mut().zip(&rule.factors) {
            on_line.change = weighted(&self.chords, &tilted.loads);
            on_line.sum = self.plain;
            let mut norm = self.plain;
            for four_forms in self.turned_metric.chunks_exact(rule.classes()) {
                let mut coordinates = self.plain;
                for (&entries, &load) in four_forms.iter().zip(&tilted.loads) {
                    coordinates = coordinates + entries * load;
                }
                norm = norm + coordinates * coordinates;
            }
            on_line.norm = norm.sum();
        }
        self.probes.fill(self.plain);
    }

    #[inline(always)]
    fn circle(&self) -> Circle {
        let Rule { envelope, factors, lattice, depth, .. } = self.rule;
        // Poisson jobs put the factor exp(Re Σ jobs · y · e^(iφ) − Σ jobs) on the terms.
        let arc = |jobs: &[f64], depth: f64| {
            let total: f64 = jobs.iter().sum();
            Arc::above(weighted(&self.chords, jobs) + total, total - depth)
        };
        let mut depth_left = envelope.depth;
        for (tilted, on_line) in factors.iter().zip(&self.factors) {
            let lost_load = tilted.closed_load - (on_line.change + tilted.closed_load).norm_sqr().sqrt();
            depth_left -= lost_load * (tilted.slope - tilted.rate());
        }
        let possible = self.distributions.is_empty().then(|| arc(&envelope.poisson, depth_left));
        Circle {
            steps: lattice.angles as i64,
            likely: arc(self.rule.likely_poisson(), depth - 3.0),
            possible: possible.filter(|arc| arc.reach > 0.0),
            cut: (-depth).exp(),
        }
    }

    #[inline(always)]
    fn end(&mut self) -> f64 {
        let plain = self.plain.sum();
        let turned = self.turned.sum();
        self.sums.constant += plain.re;
        add_by_class(&mut self.sums.throughputs, turned, &self.chords);
        let mut largest = plain.norm_sqr().max(turned.norm_sqr());
        let rows = self.sums.queues.chunks_exact_mut(self.chords.len());
        for ((row, on_line), tilted) in rows.zip(&self.factors).zip(&self.rule.factors) {
            let sum = on_line.sum.sum();
            add_by_class(row, sum, &self.chords);
            largest = largest.max(sum.norm_sqr() / (tilted.slope * tilted.slope));
        }
        for (probe, weight) in self.probes.iter().zip(&self.rule.distributions.probe_weights) {
            largest = largest.max(probe.sum().norm_sqr() * weight * weight);
        }
        largest.sqrt()
    }

    /// The integrand at four of the line's steps, and their turns e^(iφ). It leaves each factor's part in `samples`.
    #[inline(always)]
    fn evaluate(&mut self, steps: D) -> (Point<D>, Complexes<D>) {
        let rule = self.rule;
        let angle = steps * D::all(TAU / rule.lattice.angles as f64);
        let chord = Complexes::chord(angle);
        let turn = chord + 1.0;

        let mut exponent =
            Complexes::all(self.thinking_change) * turn + chord * rule.thinking.iter().sum::<f64>();
        exponent.im = exponent.im + D::all(self.phase) - angle * D::all(rule.jobs());
        let mut product = Complexes::real(1.0);
        for ((sample, tilted), on_line) in self.samples.iter_mut().zip(&rule.factors).zip(&self.factors) {
            let change = Complexes::all(on_line.change) * turn + chord * tilted.closed_load;
            *sample = tilted.sample(change, &mut self.scratch);
            exponent = exponent + change * tilted.rate();
            product = product * sample.product;
        }
        (Point { exponent, product, value: product * exponent.exp() }, turn)
    }

    /// The square of the largest term that a `value` adds to G or a queue, each in its own scale.
    #[inline(always)]
    fn squared_size(&self, value: Complexes<D>) -> D {
        let mut steepest = D::all(1.0);
        for (sample, tilted) in self.samples.iter().zip(&self.rule.factors) {
            steepest = steepest.max((sample.slope * (1.0 / tilted.slope)).norm_sqr());
        }
        value.norm_sqr() * steepest
    }

    /// The extra factor that gives the second moment about N: the square of the mean's excess, plus the covariance.
    #[inline(always)]
    fn second_moment(&mut self, turn: Complexes<D>) -> Complexes<D> {
        let rule = self.rule;
        let mut moment = Complexes::real(0.0);
        for (sample, on_line) in self.samples.iter().zip(&self.factors) {
            moment = moment + sample.curvature * Complexes::all(on_line.norm);
        }
        moment = moment * turn * turn;
        for (r, excess) in self.excess.iter_mut().enumerate() {
            let mut time = Complexes::real(rule.thinking[r]);
            for (sample, tilted) in self.samples.iter().zip(&rule.factors) {
                time = time + sample.slope * tilted.loads[r];
            }
            let mean = time * turn * (Complexes::all(self.chords[r]) + 1.0);
            moment = moment + mean * self.job_norms[r];
            *excess = mean + -rule.n[r];
        }
        for i in 0..rule.classes() {
            let mut coordinate = Complexes::real(0.0);
            for (excess, &entry) in self.excess.iter().zip(&rule.lattice.metric[i]) {
                coordinate = coordinate + *excess * entry;
            }
            moment = moment + coordinate * coordinate;
        }
        moment
    }
}

impl<D: Doubles> Terms for LineSum<'_, D> {
    #[inline(always)]
    fn add(&mut self, first: i64) -> Result<[f64; DOUBLES]> {
        let (point, turn) = self.evaluate(D::all(first as f64) + D::new([0.0, 1.0, 2.0, 3.0]));
        let value = point.value;
        let turned = value * turn;
        self.plain = self.plain + value;
        self.turned = self.turned + turned;
        for (k, sample) in self.samples.iter().enumerate() {
            self.factors[k].sum = self.factors[k].sum + turned * sample.slope;
            self.slopes[k] = self.slopes[k] + value.real_product(sample.slope);
        }
        self.aliases = self.aliases + value.real_product(self.second_moment(turn));

        let mut square = self.squared_size(value);
        if !self.distributions.is_empty() {
            let Rule { distributions, factors, .. } = self.rule;
            let largest =
                distributions.add(factors, &point, &self.samples, &mut self.distributions, &mut self.probes);
            square = square.max(largest);
        }
        let size = square.sqrt();
        self.size = self.size + size;
        self.pace.tick(self.work)?;
        Ok(size.lanes())
    }

    #[inline(always)]
    fn sample(&mut self, [a, b, c, d]: [i64; DOUBLES]) -> [f64; DOUBLES] {
        let (point, _) = self.evaluate(D::new([a as f64, b as f64, c as f64, d as f64]));
        self.squared_size(point.value).sqrt().lanes()
    }
}

fn metric_in_lanes<D: Doubles>(rule: &Rule) -> Vec<D> {
    let classes = rule.classes();
    let entry = |i: usize, r: usize| if i < classes { rule.lattice.metric[i][r] } else { 0.0 };
    let mut lanes = Vec::new();
    for first in (0..classes).step_by(DOUBLES) {
        lanes.extend((0..classes).map(|r| D::new([0, 1, 2, 3].map(|i| entry(first + i, r)))));
    }
    lanes
}

#[inline(always)]
fn weighted(chords: &[Complex64], weights: &[f64]) -> Complex64 {
    let mut sum = Complex64::ZERO;
    for (chord, weight) in chords.iter().zip(weights) {
        sum.re += chord.re * weight;
        sum.im += chord.im * weight;
    }
    sum
}

/// Adds the real part of `sum` times each class's y.
#[inline(always)]
fn add_by_class(totals: &mut [f64], sum: Complex64, chords: &[Complex64]) {
    for (total, chord) in totals.iter_mut().zip(chords) {
        *total += sum.re * (chord.re + 1.0) - sum.im * chord.im;
    }
}
