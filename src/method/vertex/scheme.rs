//! The choices behind one recursion: its planes, the order of its classes, and the steps that follow the last job.

use crate::model::Service;
use crate::problem::{Integers, Problem};
use num_traits::Zero;
use std::cmp::Reverse;

pub(super) struct Scheme {
    /// The problem's classes, in the order of their sweeps.
    pub classes: Vec<usize>,
    /// In that order.
    pub populations: Vec<u64>,
    pub stations: Vec<StationPlane>,
    /// The station of which one copy is a single server whose power is raised further: see `probe`.
    pub probed: Option<usize>,
    /// Stations such that each class visits at least one, unless it only thinks. The state has the entries
    /// G(+k, N − `1_r`). If one copy of k is left out of the network, the +k restores it, and they are the
    /// G(N − `1_r`) that the throughputs need. One more step then puts the copy back.
    pub cover: Vec<usize>,
    /// Of the product of all the stations' polynomials. G needs the constants with up to this many jobs fewer.
    pub degree: u64,
}

/// A node that is a plane. The others have infinite servers, and count as think time.
pub(super) struct StationPlane {
    pub node: usize,
    pub power: u64,
    /// The copies that bring a polynomial: see `polynomial`.
    pub load_dependent: u64,
}

impl Scheme {
    /// `last` is a class to sweep last.
    pub fn new(problem: &Problem, integers: &Integers, probed: Option<usize>, last: Option<usize>) -> Self {
        // Each class makes more entries non-zero, so a job costs more in each later sweep. The largest class goes first.
        let mut classes: Vec<usize> = (0..problem.populations.len()).collect();
        classes.sort_by_key(|&r| (Some(r) == last, Reverse(problem.populations[r])));
        let stations: Vec<StationPlane> = (problem.nodes.iter().enumerate())
            .filter_map(|(node, station)| {
                let replaced = u64::from(probed == Some(node));
                let (power, load_dependent) = match station.service {
                    Service::Infinite => (replaced, 0),
                    Service::SINGLE => (station.copies, 0),
                    _ => (station.copies, station.copies - replaced),
                };
                (power > 0).then_some(StationPlane { node, power, load_dependent })
            })
            .collect();
        let degrees =
            stations.iter().map(|s| s.load_dependent.saturating_mul(integers.speeds[s.node].len() as u64));
        Self {
            populations: classes.iter().map(|&r| problem.populations[r]).collect(),
            probed: stations.iter().position(|station| Some(station.node) == probed),
            cover: cover(&stations, integers),
            degree: degrees.fold(0, u64::saturating_add).min(problem.jobs()),
            classes,
            stations,
        }
    }

    /// The jobs that can be at the probed station, and so the steps on its plane.
    pub fn probes(&self, integers: &Integers) -> u64 {
        let demands = self.probed.iter().flat_map(|&k| &integers.demands[self.stations[k].node]);
        demands.zip(&integers.populations).filter(|(demand, _)| !demand.is_zero()).map(|(_, jobs)| jobs).sum()
    }
}

/// Takes the station with the most classes that are not yet covered, until none is left. Among equals, one with
/// a single copy is best: with that left out its power is 0, and its terms drop out of every sweep.
fn cover(stations: &[StationPlane], integers: &Integers) -> Vec<usize> {
    let visits = |k: usize, r: usize| !integers.demands[stations[k].node][r].is_zero();
    let mut cover = Vec::new();
    let mut uncovered: Vec<usize> = (0..integers.populations.len()).collect();
    loop {
        let newly_covered = |k: usize| uncovered.iter().filter(|&&r| visits(k, r)).count();
        let best = (0..stations.len()).max_by_key(|&k| (newly_covered(k), stations[k].power == 1));
        let Some(best) = best.filter(|&k| newly_covered(k) > 0) else { return cover };
        uncovered.retain(|&r| !visits(best, r));
        cover.push(best);
    }
}
