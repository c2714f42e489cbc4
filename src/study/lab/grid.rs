//! The 48 model sizes of the paper on the parallel Method of Moments.
//!
//! The paper does not give its demands. These are drawn from 1 to 100 by a fixed generator, without ties
//! in a class, so that every visitor solves the same models and no system is singular.

use crate::method::moments::mom::basis::order;
use crate::{Class, Error, Model, Result, Station};
use serde::Serialize;
use std::ops::RangeInclusive;

const SIDES: RangeInclusive<usize> = 2..=5;

/// A model of the grid, at any load.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct GridShape {
    classes: usize,
    queues: usize,
    /// Of the linear system of `mom`.
    order: f64,
}

/// The 16 shapes, by order.
pub(crate) fn grid() -> Vec<GridShape> {
    let mut shapes: Vec<GridShape> = Vec::new();
    for shape in SIDES.flat_map(|classes| SIDES.map(move |queues| GridShape::new(classes, queues))) {
        shapes.insert(shapes.partition_point(|other| other.order <= shape.order), shape);
    }
    shapes
}

impl GridShape {
    pub(crate) fn new(classes: usize, queues: usize) -> Self {
        Self { classes, queues, order: order(classes, queues) }
    }

    /// The jobs are split equally among the classes, to the nearest whole number. Nobody thinks.
    pub(crate) fn model(self, jobs: u64) -> Result<Model> {
        let Self { classes, queues, .. } = self;
        if !SIDES.contains(&classes) || !SIDES.contains(&queues) {
            return Err(Error::invalid("the grid has 2 to 5 classes and 2 to 5 queues"));
        }
        let mut state = (10 * classes + queues) as u64;
        let mut demands = vec![Vec::new(); queues];
        for _ in 0..classes {
            let mut unused: Vec<u64> = (1..=100).collect();
            for row in &mut demands {
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
                row.push(unused.remove((state >> 33) as usize % unused.len()).into());
            }
        }
        let each = (jobs as f64 / classes as f64).round() as u64;
        let classes = (1..=classes).map(|r| Class::closed(format!("class {r}"), each, 0.into()));
        let stations = demands.into_iter().zip(1..).map(|(row, k)| Station::new(format!("queue {k}"), row));
        Ok(Model::new(classes.collect(), stations.collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Method, Options};

    #[test]
    fn every_shape_is_regular_with_the_classes_in_their_order() {
        assert_eq!(grid().len(), 16);
        for shape in grid() {
            for method in [Method::Mom, Method::Comom] {
                let model = shape.model(6 * shape.classes as u64).unwrap();
                let solution = crate::solve(&model, &Options { method, ..Options::default() }).unwrap();
                assert!(!solution.notes.concat().contains("order"), "{shape:?}: {:?}", solution.notes);
            }
        }
    }
}
