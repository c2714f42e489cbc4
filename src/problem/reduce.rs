//! From a network to the smallest closed problem that answers it.

use super::open::seen_by_closed_classes;
use super::{Problem, Wanted};
use crate::model::{Network, Node, Service, Workload};
use crate::number::{Ratio, whole};
use crate::{Model, Result};
use num_traits::Zero;
use std::collections::BTreeMap;

/// A checked model, and what is asked of it.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub model: &'a Model,
    pub network: &'a Network,
    /// By station, whether its distribution is wanted.
    pub detailed: &'a [bool],
    pub joint: bool,
}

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
    /// Whether its node holds the open jobs too.
    pub has_open_jobs: bool,
    /// If not, its speeds as the closed classes see them, for up to N + 1 jobs.
    pub service: Service,
}

impl Reduction {
    /// Past this, the table of covariances is left out.
    pub const MOST_COVARIANT_STATIONS: usize = 500;

    /// The same with fewer `jobs` in one of the problem's classes, but at least one.
    pub fn with_jobs(&self, class: usize, jobs: u64) -> Self {
        let Problem { populations, think_times, nodes, wanted, .. } = &self.problem;
        let mut problem =
            Problem::new(populations.clone(), think_times.clone(), nodes.clone(), wanted.clone());
        problem.populations[class] = jobs;
        Self { problem, classes: self.classes.clone(), stations: self.stations.clone() }
    }

    /// The open classes become loads on the nodes if it `keeps_open_loads`. Otherwise they go into the stations'
    /// speeds, which takes long integers.
    pub fn new(question: &Question<'_>, keeps_open_loads: bool) -> Result<Self> {
        let Question { model, network, detailed, joint } = *question;
        let mut reduction = Self::without_stations(question);
        let problem = &mut reduction.problem;
        let mut equals = BTreeMap::new();
        for (k, (station, &detailed)) in network.nodes.iter().zip(detailed).enumerate() {
            let of_closed =
                station.demands.iter().zip(&reduction.classes).filter(|(_, class)| class.is_some());
            let demands: Vec<Ratio> = of_closed.map(|(demand, _)| demand.clone()).collect();
            let visitors = problem.visitors(&demands);
            let open_load = network.open_load(station);
            let has_open_queue = !open_load.is_zero() && station.service != Service::Infinite;
            let has_open_jobs = keeps_open_loads && has_open_queue && visitors > 0;

            let (service, node) = if has_open_jobs {
                (station.service.clone(), Node { demands, ..station.clone() })
            } else {
                let service = seen_by_closed_classes(&station.service, &open_load, visitors + 1)
                    .map_err(|e| e.in_station(k, &model.stations[k].name))?;
                let node = simplified(demands, station.copies, &service, visitors);
                (service, node)
            };
            let serves_open = has_open_queue && !has_open_jobs && service.settles_at() > Some(1);
            let needs_marginal = detailed || serves_open;
            let is_think_time = visitors == 0 || (node.service == Service::Infinite && !needs_marginal);
            let mut index = None;
            if is_think_time && !joint {
                for (think_time, demand) in problem.think_times.iter_mut().zip(&node.demands) {
                    *think_time += demand * whole(node.copies);
                }
            } else {
                let node_load = if has_open_jobs { open_load.clone() } else { Ratio::zero() };
                let key = (joint.then_some(k), node.demands.clone(), node.service.clone(), node_load.clone());
                let place = *equals.entry(key).or_insert(problem.nodes.len());
                if let Some(equal) = problem.nodes.get_mut(place) {
                    equal.copies += node.copies;
                } else {
                    problem.nodes.push(node);
                    problem.open_loads.extend(keeps_open_loads.then_some(node_load));
                }
                problem.wanted.marginals.extend(needs_marginal.then_some(place));
                index = Some(place);
            }
            reduction.stations.push(Reduced { node: index, open_load, has_open_jobs, service });
        }
        problem.wanted.marginals.sort_unstable();
        problem.wanted.marginals.dedup();
        Ok(reduction)
    }

    fn without_stations(question: &Question<'_>) -> Self {
        let network = question.network;
        let in_full = question.detailed.contains(&true);
        let pairs =
            in_full && !network.has_open_class() && network.nodes.len() <= Self::MOST_COVARIANT_STATIONS;
        let wanted = Wanted { in_full, pairs, joint: question.joint, ..Wanted::default() };
        let mut problem = Problem::new(Vec::new(), Vec::new(), Vec::new(), wanted);
        let mut classes = Vec::new();
        for class in &network.classes {
            let mut index = None;
            if let Workload::Closed { population: population @ 1.., think_time } = class {
                index = Some(problem.populations.len());
                problem.populations.push(*population);
                problem.think_times.push(think_time.clone());
            }
            classes.push(index);
        }
        Self { problem, classes, stations: Vec::new() }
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
