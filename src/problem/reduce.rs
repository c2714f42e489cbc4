//! From a network to the smallest closed problem that answers it.

use super::open::seen_by_closed_classes;
use super::{Problem, Wanted};
use crate::model::{Network, Node, Service, Workload};
use crate::number::Ratio;
use crate::{Model, Result};
use num_traits::Zero;
use std::collections::BTreeMap;

pub(crate) struct Reduction {
    pub problem: Problem,
    /// For each class of the network, its index in the problem, if it is closed and has jobs.
    pub classes: Vec<Option<usize>>,
    pub stations: Vec<Reduced>,
}

/// What became of one station of the network.
#[derive(Clone)]
pub(crate) struct Reduced {
    /// Its node in the problem. It has none if no closed job comes, or if it went into the think times.
    pub node: Option<usize>,
    pub open_load: Ratio,
    /// Its speeds as the closed classes see them, for up to N + 1 jobs.
    pub service: Service,
}

impl Reduction {
    /// The same with fewer `jobs` in one of the problem's classes, but at least one.
    pub fn with_jobs(&self, class: usize, jobs: u64) -> Self {
        let Problem { populations, think_times, nodes, wanted, .. } = &self.problem;
        let mut problem =
            Problem::new(populations.clone(), think_times.clone(), nodes.clone(), wanted.clone());
        problem.populations[class] = jobs;
        Self { problem, classes: self.classes.clone(), stations: self.stations.clone() }
    }

    /// `detailed` tells for each station whether its distribution is wanted.
    pub fn new(model: &Model, network: &Network, detailed: &[bool], joint: bool) -> Result<Self> {
        let (mut populations, mut think_times, mut classes) = (Vec::new(), Vec::new(), Vec::new());
        for class in &network.classes {
            classes.push(match class {
                Workload::Closed { population: population @ 1.., think_time } => {
                    populations.push(*population);
                    think_times.push(think_time.clone());
                    Some(populations.len() - 1)
                }
                _ => None,
            });
        }
        let mut wanted = Wanted { marginals: Vec::new(), in_full: detailed.contains(&true), joint };
        let (mut nodes, mut stations, mut equals) = (Vec::<Node>::new(), Vec::new(), BTreeMap::new());
        for (k, (station, &detailed)) in network.nodes.iter().zip(detailed).enumerate() {
            let demands = station.demands.iter().zip(&classes).filter(|(_, class)| class.is_some());
            let demands: Vec<Ratio> = demands.map(|(demand, _)| demand.clone()).collect();
            let visitors =
                demands.iter().zip(&populations).filter(|(d, _)| !d.is_zero()).map(|(_, n)| n).sum();
            let open_load = network.open_load(station);
            let service = seen_by_closed_classes(&station.service, &open_load, visitors + 1)
                .map_err(|e| e.in_station(k, &model.stations[k].name))?;
            let serves_open = !open_load.is_zero() && service.settles_at().is_some_and(|jobs| jobs > 1);
            let needs_marginal = detailed || serves_open;
            let node = simplified(demands, station.copies, &service, visitors);
            let index = if !joint && (visitors == 0 || (node.service == Service::Infinite && !needs_marginal))
            {
                for (think_time, demand) in think_times.iter_mut().zip(&node.demands) {
                    *think_time += demand * Ratio::from_integer(node.copies.into());
                }
                None
            } else {
                let key = (joint.then_some(k), node.demands.clone(), node.service.clone());
                let index = *equals.entry(key).or_insert(nodes.len());
                match nodes.get_mut(index) {
                    Some(equal) => equal.copies += node.copies,
                    None => nodes.push(node),
                }
                wanted.marginals.extend(needs_marginal.then_some(index));
                Some(index)
            };
            stations.push(Reduced { node: index, open_load, service });
        }
        wanted.marginals.sort_unstable();
        wanted.marginals.dedup();
        Ok(Self { problem: Problem::new(populations, think_times, nodes, wanted), classes, stations })
    }
}

/// The plainest node that behaves the same with at most `visitors` jobs.
fn simplified(mut demands: Vec<Ratio>, copies: u64, service: &Service, visitors: u64) -> Node {
    let service = match service {
        Service::Servers(servers @ 2..) if *servers >= visitors => Service::Infinite,
        Service::Speeds(speeds) => {
            let mut speeds = &speeds[..visitors.clamp(1, speeds.len() as u64) as usize];
            while let [.., before, last] = speeds
                && before == last
            {
                speeds = &speeds[..speeds.len() - 1];
            }
            if let [speed] = speeds {
                demands = demands.iter().map(|demand| demand / speed).collect();
                Service::SINGLE
            } else {
                Service::Speeds(speeds.to_vec())
            }
        }
        other => other.clone(),
    };
    Node { demands, copies, service }
}
