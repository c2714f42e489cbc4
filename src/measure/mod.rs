//! From a method's weights to the measures of the model as typed. Each is rounded once.

mod bottlenecks;
mod check;
mod distribution;
mod erlang;
mod margins;
mod mixed;
mod simulated;
mod solution;

pub(crate) use erlang::ExactWaits;
pub use margins::{Margins, Percentiles};
pub use solution::{PoolUsage, Solution, Stats};

use crate::model::{Network, Service};
use crate::number::{Ratio, Value};
use crate::problem::{Answer, Reduced, Reduction};
use crate::{Model, Result};
use num_traits::Zero;

/// A model with a method's answer to its problem.
pub(crate) struct Solved<'a> {
    pub model: &'a Model,
    pub network: &'a Network,
    pub reduction: &'a Reduction,
    pub answer: Answer,
}

impl Solved<'_> {
    /// Fills in the measures. `detailed` tells for each station whether its distribution is wanted.
    pub fn measure(self, detailed: &[bool], solution: &mut Solution) -> Result<()> {
        check::jobs_add_up(&self.reduction.problem, &self.answer.weights, solution)?;
        self.means(solution);
        self.pools(solution);
        solution.find_bottlenecks(self.network);
        if detailed.contains(&true) {
            self.distributions(detailed, solution)?;
        }
        if !self.network.has_open_class() {
            solution.g = self.answer.g.map(|g| g.to_ratio().to_string());
            solution.ln_g = self.answer.ln_g;
        }
        solution.joint = self.answer.joint;
        solution.notes.extend(self.answer.notes);
        check::in_range(solution)
    }

    fn means(&self, solution: &mut Solution) {
        let total = &self.answer.weights.total;
        let throughputs: Vec<Value> = (0..self.network.classes.len()).map(|r| self.throughput(r)).collect();
        let mut queues_by_class = vec![Vec::new(); throughputs.len()];
        let mut waits = vec![Some(Vec::new()); throughputs.len()];
        for (node, station) in self.network.nodes.iter().zip(&self.reduction.stations) {
            let copies = Value::from(node.copies);
            let capacity = Value::from(&node.service.capacity());
            let open_stretch = self.open_stretch(station);
            let mut queue_lengths = Vec::new();
            let mut residence_times = Vec::new();
            let mut waiting_times = Vec::new();
            let has_speeds = matches!(node.service, Service::Speeds(_));
            let mut utilizations = Vec::new();
            for (r, (demand, throughput)) in node.demands.iter().zip(&throughputs).enumerate() {
                let work = throughput * &demand.into();
                let queue = match (self.reduction.classes[r], station.node) {
                    (Some(class), Some(node)) => &self.answer.weights.queue_length[node][class] * &copies,
                    (Some(_), None) => &work * &copies,
                    (None, _) if throughput.is_zero() => 0.into(),
                    (None, _) => &(&self.open_load(r, demand) * &open_stretch) * &copies,
                };
                queue_lengths.push(queue.over(total));
                residence_times.push((!throughput.is_zero()).then(|| queue.over(throughput)));
                let waiting = &queue - &(&work * &copies);
                waiting_times
                    .push(time_waited(std::slice::from_ref(&waiting), throughput).filter(|_| !has_speeds));
                let is_known = !has_speeds || demand.is_zero();
                match &mut waits[r] {
                    Some(terms) if is_known => terms.push(waiting),
                    unknown => *unknown = None,
                }
                utilizations.push((&work / &capacity).over(total));
                queues_by_class[r].push(queue);
            }
            solution.queue_length.push(queue_lengths);
            solution.residence_time.push(residence_times);
            solution.waiting_time.push(waiting_times);
            solution.utilization.push(utilizations);
        }
        solution.throughput = throughputs.iter().map(|throughput| throughput.over(total)).collect();
        solution.response_time = (queues_by_class.iter().zip(&throughputs))
            .map(|(queues, throughput)| (!throughput.is_zero()).then(|| Value::sum_over(queues, throughput)))
            .collect();
        let wait =
            |(waiting, throughput): (&Option<Vec<Value>>, &Value)| time_waited(waiting.as_ref()?, throughput);
        solution.wait = waits.iter().zip(&throughputs).map(wait).collect();
    }

    /// With product form no pool ever fills, so its places are those of the jobs at its stations.
    fn pools(&self, solution: &mut Solution) {
        for (pool, stations) in self.model.pools.iter().zip(&self.network.pools.stations) {
            let jobs: f64 = stations.iter().flat_map(|&k| &solution.queue_length[k]).sum();
            solution.pools.push(PoolUsage {
                utilization: jobs / pool.size as f64,
                queue_length: 0.0,
                waiting_time: solution.response_time.iter().map(|time| time.and(Some(0.0))).collect(),
            });
            solution.mark_floating(&["pools"]);
        }
    }

    /// Like all that follows, times the total weight.
    fn throughput(&self, r: usize) -> Value {
        match (self.network.classes[r].arrival_rate(), self.reduction.classes[r]) {
            (Some(rate), _) => &self.answer.weights.total * &rate.into(),
            (_, Some(class)) => self.answer.weights.throughput[class].clone(),
            _ => 0.into(),
        }
    }

    fn open_load(&self, r: usize, demand: &Ratio) -> Value {
        self.network.classes[r].arrival_rate().map_or(0.into(), |rate| (&(rate * demand)).into())
    }

    /// Its node's place among those whose marginals were wanted.
    fn wanted_index(&self, station: &Reduced) -> Option<usize> {
        self.reduction.problem.wanted.marginals.binary_search(&station.node?).ok()
    }

    /// The weights of 0, 1, … closed jobs at one copy of a station whose marginal was wanted.
    fn closed_marginal(&self, station: &Reduced) -> &[Value] {
        self.wanted_index(station).map_or(std::slice::from_ref(&self.answer.weights.total), |index| {
            &self.answer.weights.marginals[index]
        })
    }

    /// The closed jobs at one copy of a station that is a node.
    fn closed_queue(&self, station: &Reduced) -> Value {
        station.node.iter().flat_map(|&node| &self.answer.weights.queue_length[node]).cloned().sum()
    }

    /// An open job's residence time over its demand: the mean of (n + 1) / μ(n + 1) over the n closed
    /// jobs there, with the speeds μ that those see.
    fn open_stretch(&self, station: &Reduced) -> Value {
        let total = &self.answer.weights.total;
        if let Some(node) = station.node.filter(|_| station.has_open_jobs) {
            return Value::Float(self.answer.open_stretches[node]);
        }
        let Service::Speeds(speeds) = &station.service else { return total.clone() };
        let Some((last, earlier)) = speeds.split_last().filter(|_| !station.open_load.is_zero()) else {
            return total.clone();
        };
        let settled = Value::from(&last.recip());
        let head =
            self.closed_marginal(station).iter().zip(earlier).zip(1..).map(|((weight, speed), jobs)| {
                &(weight * &jobs.into()) * &(&Value::from(&speed.recip()) - &settled)
            });
        &(&(&self.closed_queue(station) + total) * &settled) + &head.sum()
    }
}

/// By Little's law, from the jobs that wait at some stations. Rounding can leave a little less than nothing.
fn time_waited(jobs: &[Value], throughput: &Value) -> Option<f64> {
    (!throughput.is_zero()).then(|| Value::sum_over(jobs, throughput).max(0.0))
}
