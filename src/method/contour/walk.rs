//! Which lines matter, and how the workers share them.
//!
//! The lines are taken in nested loops, one for each class's angle. A *layer* is all the lines whose first angles are
//! given. Each loop starts at its largest layer and walks outward. It takes every layer that the envelope requires,
//! and goes on while the layers still matter: beside long queues, they fall off more slowly.
//!
//! The layers of the outer loops are the workers' tasks. They are added in a fixed order, so the result has the same
//! bits for any number of workers.

use super::line::LineSum;
use super::rule::Rule;
use super::sums::{Sums, remainder};
use crate::Result;
use crate::context::{Context, Meter};
use crate::method::common::Pace;
use crate::number::{Doubles, LaneWork};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// Tasks are started this many at a time, since each keeps its sums until all are done.
const TASKS_AT_ONCE: usize = 64;

/// The first angles of a layer's lines.
#[derive(Clone, Default)]
struct Layer {
    steps: Vec<i64>,
    angles: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct Weight {
    /// The sum of the lines' sizes.
    size: f64,
    /// What the lines that were left out are estimated to weigh.
    omitted: f64,
}

struct Walk<'a> {
    rule: &'a Rule,
    /// A loop ends where what it leaves is below this.
    cut: f64,
}

pub(super) fn sum(rule: &Rule, meter: &Meter<'_>, context: Context<'_>) -> Result<Sums> {
    struct Work<'a, 'b, 'c>(&'a Rule, &'a Meter<'b>, Context<'c>);
    impl LaneWork for Work<'_, '_, '_> {
        type Output = Result<Sums>;
        fn run<D: Doubles>(self) -> Result<Sums> {
            let Self(rule, meter, context) = self;
            sum_in::<D>(rule, meter, context)
        }
    }
    Work(rule, meter, context).run_in_best()
}

fn sum_in<D: Doubles>(rule: &Rule, meter: &Meter<'_>, context: Context<'_>) -> Result<Sums> {
    let dimensions = rule.classes() - 1;
    let line_sum = || LineSum::<D>::new(rule, Pace::new(meter, f64::MAX));
    let mut central = line_sum();
    let central_size = central.line(&vec![0.0; dimensions])?;
    if dimensions == 0 {
        return central.finish();
    }
    let walk = Walk { rule, cut: central_size * (-rule.depth).exp() };
    let shared_loops = (dimensions - 1).min(2);
    let run = |layer: &Layer| {
        let mut line_sum = line_sum();
        let weight = walk.layer(&mut layer.clone(), dimensions, &mut |line| {
            Ok(Weight { size: line_sum.line(&line.angles)?, omitted: 0.0 })
        })?;
        Ok((weight, line_sum.finish()?))
    };

    // The outer loops run again and again, until they ask for no layer that is not yet known.
    let mut sums = Sums::new(rule);
    let mut known: BTreeMap<Vec<i64>, Weight> = BTreeMap::new();
    loop {
        let mut missing = Vec::new();
        let whole = walk.layer(&mut Layer::default(), shared_loops, &mut |layer| {
            let weight = known.get(&layer.steps).copied();
            missing.extend(weight.is_none().then(|| layer.clone()));
            Ok(weight.unwrap_or_default())
        })?;
        if missing.is_empty() {
            sums.omitted += whole.omitted * walk.multiplicity(&[]);
            return Ok(sums);
        }
        for layers in missing.chunks(TASKS_AT_ONCE) {
            for (layer, (weight, part)) in layers.iter().zip(context.map(layers, run)?) {
                sums.add(&part, walk.multiplicity(&layer.steps));
                known.insert(layer.steps.clone(), weight);
            }
        }
    }
}

impl Walk<'_> {
    /// Opposite points are conjugate. Where the first loop is a shared one, it runs over half its angles, and those
    /// count twice.
    fn is_halved(&self) -> bool {
        self.rule.classes() > 2
    }

    fn multiplicity(&self, steps: &[i64]) -> f64 {
        let is_own_opposite = |&step: &i64| 2 * step % self.rule.lattice.basis[0][0] as i64 == 0;
        if !self.is_halved() || steps.first().is_some_and(is_own_opposite) { 1.0 } else { 2.0 }
    }

    /// Calls `visit` on each part of `layer` that has so many `loops` fixed.
    fn layer(
        &self,
        layer: &mut Layer,
        loops: usize,
        visit: &mut dyn FnMut(&Layer) -> Result<Weight>,
    ) -> Result<Weight> {
        let i = layer.angles.len();
        if i == loops {
            return visit(layer);
        }
        let count = self.rule.lattice.basis[i][i] as i64;
        let spacing = TAU / count as f64;
        let offset = self.rule.lattice.offset(&layer.angles);
        let required = self.rule.envelope.arc(&layer.angles);
        let centre = ((required.peak - offset) / spacing).round() as i64;
        let angle = |step: i64| offset + spacing * step as f64;
        let mut total = Weight::default();
        let mut size_at = |step: i64| -> Result<f64> {
            layer.steps.push(step);
            layer.angles.push(angle(step));
            let weight = self.layer(layer, loops, visit)?;
            layer.steps.pop();
            layer.angles.pop();
            total.size += weight.size;
            total.omitted += weight.omitted;
            Ok(weight.size)
        };

        let middle = size_at(centre)?;
        let mut omitted = 0.0;
        let most_below = if i == 0 && self.is_halved() { 0 } else { (count - 1) / 2 };
        for (side, most) in [(1, count / 2), (-1, most_below)] {
            let mut last = middle;
            let mut rest = middle;
            for distance in 1..=most {
                let step = centre + side * distance;
                if !required.contains(angle(step)) && rest <= self.cut {
                    omitted += rest;
                    break;
                }
                let size = size_at(step)?;
                rest = remainder(last, size);
                last = size;
            }
        }
        total.omitted += omitted;
        Ok(total)
    }
}
