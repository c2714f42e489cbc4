//! An order of the classes in which every system is regular, with each class's elimination.

use super::elimination::{Row, eliminate};
use super::scaled::ScaledNetwork;
use super::system::{Source, System, dot};
use crate::context::Context;
use crate::{Error, Method, Result};
use num_bigint::BigInt;
use num_traits::Zero;
use std::collections::VecDeque;

/// The steps that add the jobs of one class.
pub(crate) struct Stage {
    pub jobs: u64,
    pub rows: Vec<Row>,
    delayed: bool,
    pub carried: Vec<Source>,
    oldest: usize,
}

#[derive(Default)]
pub(crate) struct Plan {
    pub order: Vec<usize>,
    pub stages: Vec<Stage>,
}

/// Builds the system that adds a job of the last of these classes, after all jobs of the others.
pub(crate) type Builder<'a> = &'a dyn Fn(&[usize]) -> System;

impl Plan {
    pub fn new(
        method: Method,
        network: &ScaledNetwork,
        build: Builder<'_>,
        context: Context<'_>,
    ) -> Result<Self> {
        let mut search =
            Search { network, build, context, plan: Self::default(), dead_ends: Vec::new(), singular: 0 };
        if search.complete()? {
            return Ok(search.plan);
        }
        Err(Error::refused(format!(
            "{method} cannot solve this model: its linear system is singular, also with the classes in other \
             orders, as happens with zero or equal demands; vertex can (exact)"
        )))
    }
}

/// A depth-first search. A system's rank depends only on the set of classes before its own.
struct Search<'a> {
    network: &'a ScaledNetwork,
    build: Builder<'a>,
    context: Context<'a>,
    plan: Plan,
    dead_ends: Vec<Vec<usize>>,
    singular: usize,
}

impl Search<'_> {
    fn complete(&mut self) -> Result<bool> {
        let classes = self.network.classes();
        let mut before = self.plan.order.clone();
        before.sort_unstable();
        if before.len() == classes {
            return Ok(true);
        }
        if self.dead_ends.contains(&before) {
            return Ok(false);
        }
        for class in (0..classes).filter(|class| before.binary_search(class).is_err()) {
            // Enough to try every order of four classes, or to move any one class to the end.
            if self.singular > 2 * classes + 8 {
                break;
            }
            self.context.check()?;
            self.plan.order.push(class);
            let Some(stage) = self.stage(class)? else {
                self.singular += 1;
                self.plan.order.pop();
                break;
            };
            self.plan.stages.push(stage);
            if self.complete()? {
                return Ok(true);
            }
            self.plan.order.pop();
            self.plan.stages.pop();
        }
        self.dead_ends.push(before);
        Ok(false)
    }

    fn stage(&self, class: usize) -> Result<Option<Stage>> {
        let mut system = (self.build)(&self.plan.order);
        let carried = std::mem::take(&mut system.carried);
        let oldest = carried.iter().map(|source| source.age).max().unwrap_or(0);
        let jobs = self.network.populations[class];
        let delayed = self.network.delayed[class];
        Ok(eliminate(system, self.context)?.map(|rows| Stage { jobs, rows, delayed, carried, oldest }))
    }
}

impl Stage {
    /// What the constants are multiplied by on the step to `jobs`, to stay integers.
    pub fn growth(&self, jobs: u64) -> u64 {
        if self.delayed { jobs } else { 1 }
    }

    /// B·v, for the independent rows.
    pub fn right_sides(&self, basis: &[BigInt], growth: u64) -> Vec<BigInt> {
        self.rows.iter().map(|row| dot(&row.equation.right, basis) * growth).collect()
    }

    /// A measure of one step's work, for progress: the constants lengthen with the jobs `in_network`.
    pub fn work(&self, in_network: u64) -> f64 {
        self.rows.len() as f64 * (in_network as f64 + 200.0)
    }
}

/// The last bases of a stage, the newest first: as many as the next stage starts from.
pub(crate) struct Trail {
    bases: VecDeque<Vec<BigInt>>,
}

impl Trail {
    pub fn new(basis: Vec<BigInt>) -> Self {
        Self { bases: VecDeque::from([basis]) }
    }

    pub fn newest(&self) -> &[BigInt] {
        &self.bases[0]
    }

    pub fn push(&mut self, basis: Vec<BigInt>, stage: &Stage, jobs: u64) {
        // Only the stage's last few bases are ever carried.
        self.bases.truncate(if stage.jobs - jobs < stage.oldest as u64 { stage.oldest } else { 0 });
        self.bases.push_front(basis);
    }

    /// The next stage's first basis. A trail that began late was 0 before.
    pub fn carry(&self, stage: &Stage) -> Vec<BigInt> {
        let mut scales = vec![BigInt::from(1)];
        for age in 1..self.bases.len() {
            scales.push(&scales[age - 1] * stage.growth(stage.jobs + 1 - age as u64));
        }
        let value = |&Source { age, column }: &Source| {
            self.bases.get(age).map_or_else(BigInt::zero, |basis| &basis[column] * &scales[age])
        };
        stage.carried.iter().map(value).collect()
    }
}
