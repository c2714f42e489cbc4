//! The joint distribution of two stations, which is within reach long after that of all is not.

use super::estimate::PLATFORM_FACTOR;
use super::task::Task;
use crate::context::Context;
use crate::method::pair;
use crate::model::Network;
use crate::problem::{Question, Reduction};
use crate::units::bytes_in_words;
use crate::{Error, Joint, Method, Model, Monitor, Options, Result};
use serde::Serialize;

/// The joint distribution of the jobs at two stations, each over all its copies, in floating point.
#[derive(Clone, Debug)]
pub struct Pair {
    method: Method,
    /// By the jobs at the first station.
    rows: Vec<Row>,
}

/// The probabilities of a range of counts at the second station.
#[derive(Clone, Debug, Default)]
struct Row {
    fewest: usize,
    probabilities: Vec<f64>,
}

impl Pair {
    /// The cheaper of `convolution` on these two stations and `dac` on all.
    #[must_use]
    pub fn method(&self) -> Method {
        self.method
    }

    /// The jobs at the two stations with their probability, in ascending order. Those of probability 0 are left out.
    pub fn states(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        let states = self.rows.iter().enumerate().flat_map(|(first, row)| row.states(first));
        states.filter(|&(_, probability)| probability > 0.0)
    }
}

impl Row {
    fn states(&self, first: usize) -> impl Iterator<Item = ([usize; 2], f64)> {
        let state = move |(index, &probability)| ([first, self.fewest + index], probability);
        self.probabilities.iter().enumerate().map(state)
    }
}

/// Finds the joint distribution of the two `stations` with these indices. Of the `options`, only the memory limit
/// and the threads count.
///
/// ```
/// let model = exaq::read(b"1\n2\n0\n2\n1 1\n1 2\n")?.model;
/// let pair = exaq::solve_pair(&model, [0, 1], &exaq::Options::default(), &())?;
/// let (jobs, probability) = pair.states().next().unwrap();
/// assert_eq!(jobs, [0, 2]);
/// assert!((probability - 4.0 / 7.0).abs() < 1e-15);
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// The model is invalid, has an open class, lacks product form or is past the memory limit; or the monitor cancelled.
pub fn solve_pair(
    model: &Model,
    stations: [usize; 2],
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Pair> {
    PairTask::new(model, stations, options)?.run(monitor)
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PairCost {
    method: Method,
    seconds: f64,
    bytes: f64,
}

pub(crate) struct PairTask<'a> {
    model: &'a Model,
    stations: [usize; 2],
    by_dac: Options,
    reduction: Reduction,
    pub cost: PairCost,
}

impl<'a> PairTask<'a> {
    pub fn new(model: &'a Model, stations: [usize; 2], options: &Options) -> Result<Self> {
        let network = Network::new(model)?;
        if stations[0] == stations[1] || stations.iter().any(|&k| k >= model.stations.len()) {
            return Err(Error::invalid("choose two different stations of the model"));
        }
        network.check_product_form(model)?;
        if network.has_open_class() {
            return Err(Error::refused("joint distributions are only for closed models"));
        }
        let detailed = &vec![false; model.stations.len()];
        let reduction = Reduction::new(&Question { model, network: &network, detailed, joint: true }, false)?;
        let by_dac = Options {
            method: Method::Dac,
            joint: true,
            max_memory: options.max_memory,
            threads: options.threads,
            ..Options::default()
        };
        let cost = cheaper(model, &reduction, &by_dac)?;
        Ok(Self { model, stations, by_dac, reduction, cost })
    }

    pub fn run(&self, monitor: &dyn Monitor) -> Result<Pair> {
        let rows = if self.cost.method == Method::Dac {
            let solution =
                Task::new(self.model, &self.by_dac)?.run(Context::new(monitor, self.by_dac.threads))?;
            let joint = solution.joint.ok_or_else(|| Error::internal("dac gave no joint distribution"))?;
            self.summed_over_the_others(&joint)
        } else {
            let table = pair::run(&self.reduction.problem, self.stations, Context::new(monitor, Some(1)))?;
            table.into_iter().map(|probabilities| Row { fewest: 0, probabilities }).collect()
        };
        Ok(Pair { method: self.cost.method, rows })
    }

    /// Each row holds only the counts that occur: two stations alone may share a million jobs.
    fn summed_over_the_others(&self, joint: &Joint) -> Vec<Row> {
        let [first, second] = self.stations;
        let empty = Row { fewest: usize::MAX, probabilities: Vec::new() };
        let mut rows = vec![empty; self.reduction.problem.jobs() as usize + 1];
        joint.for_each(&mut |jobs, _| {
            let row = &mut rows[jobs[first]];
            row.fewest = row.fewest.min(jobs[second]);
        });
        joint.for_each(&mut |jobs, probability| {
            let row = &mut rows[jobs[first]];
            let index = jobs[second] - row.fewest;
            if index >= row.probabilities.len() {
                row.probabilities.resize(index + 1, 0.0);
            }
            row.probabilities[index] += probability;
        });
        rows
    }
}

fn cheaper(model: &Model, reduction: &Reduction, by_dac: &Options) -> Result<PairCost> {
    let limit = by_dac.max_memory as f64;
    let lattice = pair::cost(&reduction.problem);
    let mut fitting = Vec::new();
    if lattice.bytes(1) <= limit {
        let seconds = lattice.seconds(1) * PLATFORM_FACTOR;
        fitting.push(PairCost { method: Method::Convolution, seconds, bytes: lattice.bytes(1) });
    }
    if let Ok(all) = Task::new(model, by_dac).map(|task| task.estimate()) {
        fitting.push(PairCost { method: Method::Dac, seconds: all.seconds, bytes: all.bytes });
    }
    fitting.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).ok_or_else(|| {
        let limit = bytes_in_words(limit);
        Error::refused(format!(
            "with so many jobs, two stations together need more than the {limit} of memory allowed"
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn convolution_on_two_stations_agrees_with_dac_on_all() {
        let model = Model::from_json(
            r#"{ "classes": [{ "name": "a", "population": 5, "think_time": 2 }, { "name": "b", "population": 4 }],
                 "stations": [{ "name": "s", "demands": [1, 2], "servers": 3, "copies": 2 },
                              { "name": "t", "demands": [0.5, 0], "copies": 20 },
                              { "name": "u", "demands": [1, 3], "speeds": [2, 1, 1.5] },
                              { "name": "v", "demands": [2, 1], "servers": "infinite", "copies": 2 },
                              { "name": "w", "demands": [1, 1] }] }"#,
        )
        .unwrap();
        let options = Options { joint: true, ..Options::default() };
        let joint = crate::solve(&model, &options).unwrap().joint.unwrap();
        for (k, l) in (0..5).flat_map(|k| (0..5).map(move |l| (k, l))).filter(|(k, l)| k != l) {
            let mut task = PairTask::new(&model, [k, l], &options).unwrap();
            let expected = joint.of_two(k, l).unwrap();
            for method in [Method::Convolution, Method::Dac] {
                task.cost.method = method;
                let pair = task.run(&()).unwrap();
                assert_eq!(pair.states().count(), expected.iter().flatten().filter(|&&p| p > 0.0).count());
                for ([i, j], found) in pair.states() {
                    assert!((found / expected[i][j] - 1.0).abs() <= 1e-12, "{k}, {l}");
                }
            }
        }
    }
}
