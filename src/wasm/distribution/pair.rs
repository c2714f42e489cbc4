//! The joint distribution of two stations, as a heat map.

use serde::Serialize;
use tsify::Tsify;
use web_time::Instant;

use super::{INVISIBLE, bulk, joint_options, solve_joint};
use crate::context::Context;
use crate::method::pair;
use crate::model::Network;
use crate::problem::{Question, Reduction};
use crate::solve::PLATFORM_FACTOR;
use crate::units::bytes_in_words;
use crate::{Error, Method, Model, Monitor, Options, Result};

/// Along each axis.
const MOST_CELLS: usize = 64;
/// What a logarithmic scale leaves out at each end.
const FAINTEST: f64 = 1e-12;

pub struct Pair<'a> {
    model: &'a Model,
    stations: [usize; 2],
    reduction: Reduction,
    pub cost: PairCost,
}

#[derive(Serialize, Tsify)]
pub struct PairCost {
    /// The cheaper of `convolution` on these two stations and `dac` on all.
    method: Method,
    seconds: f64,
    bytes: f64,
}

/// In floating point, and over all copies of each station.
#[derive(Serialize, Tsify)]
pub struct PairMaps {
    method: Method,
    seconds: f64,
    linear: PairMap,
    /// It reaches further into the tails.
    log: PairMap,
}

#[derive(Serialize, Tsify)]
pub struct PairMap {
    /// For each of the two stations, the count at which the cells start, and how many counts each holds.
    starts: [usize; 2],
    widths: [usize; 2],
    /// By the first station's cell, and then by the second's.
    probabilities: Vec<Vec<f64>>,
}

impl<'a> Pair<'a> {
    pub fn new(model: &'a Model, stations: [usize; 2]) -> Result<Self> {
        let network = Network::new(model)?;
        if stations[0] == stations[1] || stations.iter().any(|&k| k >= model.stations.len()) {
            return Err(Error::invalid("choose two different stations of the model"));
        }
        network.check_product_form(model)?;
        if network.has_open_class() {
            return Err(Error::refused("joint distributions are only for closed models"));
        }
        let reduction = Reduction::closed(&Question {
            model,
            network: &network,
            detailed: &vec![false; model.stations.len()],
            joint: true,
        })?;
        let (lattice, limit) = (pair::cost(&reduction.problem), Options::default().max_memory as f64);
        let by_convolution = PairCost {
            method: Method::Convolution,
            seconds: lattice.seconds(1) * PLATFORM_FACTOR,
            bytes: lattice.bytes(1),
        };
        let by_dac = crate::estimate(model, &joint_options()).ok();
        let by_dac =
            by_dac.map(|all| PairCost { method: Method::Dac, seconds: all.seconds, bytes: all.bytes });
        let fitting = [by_convolution].into_iter().filter(|cost| cost.bytes <= limit).chain(by_dac);
        let cost = fitting.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).ok_or_else(|| {
            let limit = bytes_in_words(limit);
            Error::refused(format!(
                "with so many jobs, two stations together need more than the {limit} of memory allowed"
            ))
        })?;
        Ok(Self { model, stations, reduction, cost })
    }

    pub fn maps(&self, monitor: &dyn Monitor) -> Result<PairMaps> {
        let (started, problem, [first, second]) = (Instant::now(), &self.reduction.problem, self.stations);
        let jobs = problem.jobs() as usize;
        let [linear, log] = if self.cost.method == Method::Dac {
            let (joint, _) = solve_joint(self.model, monitor)?;
            maps(jobs, &|visit| {
                joint.for_each(&mut |jobs, probability| visit([jobs[first], jobs[second]], probability));
            })
        } else {
            let table = pair::run(problem, self.stations, Context::new(monitor, Some(1)))?;
            maps(jobs, &|visit| {
                for (i, row) in table.iter().enumerate() {
                    row.iter().enumerate().for_each(|(j, &probability)| visit([i, j], probability));
                }
            })
        };
        Ok(PairMaps { method: self.cost.method, seconds: started.elapsed().as_secs_f64(), linear, log })
    }
}

/// Takes the jobs at the two stations, and a part of their probability.
type Visit<'a> = &'a mut dyn FnMut([usize; 2], f64);

fn maps(jobs: usize, states: &dyn Fn(Visit<'_>)) -> [PairMap; 2] {
    let mut marginals = [vec![0.0; jobs + 1], vec![0.0; jobs + 1]];
    states(&mut |[i, j], probability| {
        marginals[0][i] += probability;
        marginals[1][j] += probability;
    });
    let mut maps = [INVISIBLE, FAINTEST].map(|tail| {
        let ranges = [0, 1].map(|axis| bulk(&marginals[axis], tail));
        let widths = ranges.map(|[first, last]| (last - first) / MOST_CELLS + 1);
        let [rows, columns] = [0, 1].map(|axis| (ranges[axis][1] - ranges[axis][0]) / widths[axis] + 1);
        PairMap {
            starts: ranges.map(|[first, _]| first),
            widths,
            probabilities: vec![vec![0.0; columns]; rows],
        }
    });
    states(&mut |jobs, probability| {
        for PairMap { starts, widths, probabilities } in &mut maps {
            let [i, j] = [0, 1].map(|axis| jobs[axis].wrapping_sub(starts[axis]) / widths[axis]);
            if let Some(cell) = probabilities.get_mut(i).and_then(|row| row.get_mut(j)) {
                *cell += probability;
            }
        }
    });
    maps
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
        let (joint, _) = solve_joint(&model, &()).unwrap();
        for (k, l) in (0..5).flat_map(|k| (0..5).map(move |l| (k, l))).filter(|(k, l)| k != l) {
            let mut pair = Pair::new(&model, [k, l]).unwrap();
            let expected = joint.of_two(k, l).unwrap();
            for method in [Method::Convolution, Method::Dac] {
                pair.cost.method = method;
                let PairMap { starts, widths, probabilities } = pair.maps(&()).unwrap().log;
                assert_eq!((starts, widths), ([0, 0], [1, 1]));
                assert!((probabilities.iter().flatten().sum::<f64>() - 1.0).abs() < 1e-11);
                for (found, expected) in probabilities.iter().zip(&expected) {
                    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-12 * b), "{k}, {l}");
                }
            }
        }
    }
}
