//! What a sum will take. Its points are a guess, from counts measured on models of many classes.

use super::sparse::{BYTES_OF_GRID, MOST_BYTES};
use super::station::Station;
use crate::method::common::Times;
use crate::method::rates::cubature as rates;
use crate::model::Service;
use crate::problem::{Cost, Problem};
use crate::{Error, Result};
use num_traits::Zero;

/// Each round of the search for the centre takes their cube.
const MOST_STATIONS: usize = 300;

pub(super) fn cost(problem: &Problem) -> Result<Cost> {
    if problem.wanted.joint {
        return Err(Error::refused("it finds no joint distribution"));
    }
    if problem.nodes.len() > MOST_STATIONS {
        return Err(Error::refused(format!("it takes at most {MOST_STATIONS} different stations")));
    }
    let (mut tables, mut entries) = (0.0, 0.0);
    for (node, open_load) in problem.nodes.iter().zip(&problem.open_loads) {
        tables += Station::work(node, open_load, problem.jobs())?;
        entries += Station::length(node, problem.jobs()) as f64;
    }
    let stations = problem.nodes.len() as f64;
    let columns = problem.populations.len() as f64 + 1.0;
    let covariant = problem.wanted.marginals.len() as f64;
    let axes = 3.0f64.min(stations);
    let bytes_of_grid = BYTES_OF_GRID + 16.0 * ((axes + 1.0) * columns + covariant * covariant / 2.0);
    let grids = expected_grids(problem);
    let points = 2.0 * grids.powf(0.4);
    Ok(Cost {
        serial_seconds: rates::WIDE_PRODUCT * tables
            + stations * (rates::STATION + columns * Times::SECONDS_PER_DEMAND)
            + 20.0 * rates::PRODUCT * stations * stations * (stations + columns),
        parallel_seconds: grids * seconds_of_grid(points, axes, columns, covariant),
        tasks: 16.0,
        shared_bytes: 1e5
            + 24.0 * entries
            + 100.0 * stations * (stations + columns)
            + (grids * bytes_of_grid).min(MOST_BYTES),
        order: Some(2.0 * grids * points),
        ..Cost::default()
    })
}

/// In both frames, with its difference.
pub(super) fn seconds_of_grid(points: f64, axes: f64, columns: f64, covariant: f64) -> f64 {
    let of_point = (columns + 3.0) * (1.0 + axes / 10.0 + covariant * covariant / 30.0);
    rates::GRID
        + rates::TERM * points * of_point
        + rates::PRODUCT * axes.exp2() * (axes + 1.0) * (columns + 10.0)
}

fn expected_grids(problem: &Problem) -> f64 {
    let queues = problem.nodes.iter().filter(|node| node.service != Service::Infinite).count() as f64;
    // Jobs that never think tie the stations together.
    let without_thinking =
        problem.populations.iter().zip(&problem.think_times).filter(|(_, time)| time.is_zero());
    let share = without_thinking.map(|(&jobs, _)| jobs as f64).sum::<f64>() / problem.jobs() as f64;
    let digits = f64::from(problem.wanted.digits.min(11));
    let growth = 1.0 + 0.15 * queues.min(5.0) * (1.0 + 1.5 * share);
    (queues.powf(1.2) * growth.powf(digits)).min(15f64.powf(queues)).max(1.0)
}
