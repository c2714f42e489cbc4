//! Runs fitted workloads together, from one phase change to the next.

use super::budget::Budget;
use super::network::{Core, Machine};
use crate::Result;
use std::collections::HashMap;

/// The entries of all remembered combinations together. Past this, they are forgotten and solved anew.
const MOST_REMEMBERED: usize = 1 << 22;

/// A phase as the network sees it.
pub(super) struct Stage {
    pub cores: Vec<Core>,
    /// Of all its cores, when the workload runs alone.
    pub throughput: f64,
}

/// A workload as pairs of an index into the stages and a time alone.
pub(super) type Course = [(u32, f64)];

/// Equal copies that start together, and so stay together.
#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    pub course: &'a Course,
    pub copies: u32,
    pub start_ns: f64,
}

/// The stages in progress, in rising order, each with its number of copies.
type Combination = Vec<(u32, u32)>;

/// Solves each combination of stages once, however many timelines meet it.
pub(super) struct Timeline<'a> {
    machine: &'a Machine,
    stages: &'a [Stage],
    budget: Budget<'a>,
    speeds: HashMap<Combination, Vec<f64>>,
    remembered: usize,
    /// How many combinations were solved.
    pub solved: u64,
}

/// Where a group is. Before its start it is in a wait that nothing slows.
struct Position<'a> {
    stage: Option<u32>,
    left_ns: f64,
    ahead: std::slice::Iter<'a, (u32, f64)>,
    copies: u32,
    speed: f64,
    index: usize,
}

impl<'a> Timeline<'a> {
    pub fn new(machine: &'a Machine, stages: &'a [Stage], budget: Budget<'a>) -> Self {
        Self { machine, stages, budget, speeds: HashMap::new(), remembered: 0, solved: 0 }
    }

    /// How much longer each group takes than alone. `passed` hears of each stretch that a group begins.
    pub fn delays(
        &mut self,
        groups: &[Group<'_>],
        passed: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Vec<f64>> {
        let positions = groups.iter().enumerate().map(|(index, group)| Position {
            stage: None,
            left_ns: group.start_ns,
            ahead: group.course.iter(),
            copies: group.copies,
            speed: 1.0,
            index,
        });
        let mut running: Vec<Position<'_>> = positions.collect();
        let mut delays = vec![0.0; groups.len()];
        let mut combination = Combination::new();
        while let Some(span) = running.iter().map(|at| at.left_ns / at.speed).reduce(f64::min) {
            self.budget.spend(30.0 * (running.len() + 2) as f64)?;
            for at in &mut running {
                delays[at.index] += span * (1.0 - at.speed);
                if at.left_ns / at.speed > span {
                    at.left_ns = (at.left_ns - span * at.speed).max(0.0);
                } else if let Some(&(stage, alone_ns)) = at.ahead.next() {
                    (at.stage, at.left_ns) = (Some(stage), alone_ns);
                    passed()?;
                } else {
                    at.copies = 0;
                }
            }
            running.retain(|at| at.copies > 0);
            self.set_speeds(&mut running, &mut combination)?;
        }
        Ok(delays)
    }

    fn set_speeds(&mut self, running: &mut [Position<'_>], combination: &mut Combination) -> Result<()> {
        let stages = self.stages;
        let busy = |at: &Position<'_>| at.stage.filter(|&stage| !stages[stage as usize].cores.is_empty());
        combination.clear();
        for (stage, copies) in running.iter().filter_map(|at| Some((busy(at)?, at.copies))) {
            match combination.binary_search_by_key(&stage, |&(stage, _)| stage) {
                Ok(index) => combination[index].1 += copies,
                Err(index) => combination.insert(index, (stage, copies)),
            }
        }
        if !self.speeds.contains_key(combination) {
            self.solve(combination)?;
        }
        let speeds = &self.speeds[combination];
        for at in running {
            at.speed = busy(at).map_or(1.0, |stage| speeds[combination.partition_point(|&(s, _)| s < stage)]);
        }
        Ok(())
    }

    /// A stage's speed is its shared throughput divided by its throughput alone.
    fn solve(&mut self, combination: &Combination) -> Result<()> {
        let stages = || combination.iter().map(|&(stage, copies)| (&self.stages[stage as usize], copies));
        let speeds = if let [] | [(_, 1)] = combination[..] {
            vec![1.0]
        } else {
            let cores =
                stages().flat_map(|(stage, copies)| stage.cores.iter().map(move |&core| (core, copies)));
            let mut flows = self.budget.solve(self.machine, &cores.collect::<Vec<_>>())?.into_iter();
            let mut shared = |cores| flows.by_ref().take(cores).map(|flow| flow.throughput).sum::<f64>();
            self.solved += 1;
            // Sharing never speeds a workload up, whatever the last digit says.
            stages().map(|(stage, _)| (shared(stage.cores.len()) / stage.throughput).min(1.0)).collect()
        };
        if self.remembered > MOST_REMEMBERED {
            self.speeds.clear();
            self.remembered = 0;
        }
        self.remembered += combination.len() + 8;
        self.speeds.insert(combination.clone(), speeds);
        Ok(())
    }
}
