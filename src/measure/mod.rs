//! From a method's weights to the measures of the model as typed. Each is rounded once.

mod check;
mod distribution;
mod mixed;
mod solution;

pub use solution::{Solution, Stats};

use crate::method::{Accuracy, Method};
use crate::model::{Network, Service, Workload};
use crate::number::Value;
use crate::problem::{Answer, Reduced, Reduction, Weights};
use crate::{Model, Result};
use num_traits::Zero;

/// A solved network.
struct Solved<'a> {
    network: &'a Network,
    reduction: &'a Reduction,
    weights: &'a Weights<Value>,
}

/// `detailed` tells for each station whether its distribution is wanted. The stats are left to the caller.
pub(crate) fn measure(
    model: &Model,
    network: &Network,
    reduction: &Reduction,
    detailed: &[bool],
    (method, accuracy): (Method, Accuracy),
    answer: Answer,
) -> Result<Solution> {
    check::jobs_add_up(&reduction.problem, &answer.weights, method)?;
    let solved = Solved { network, reduction, weights: &answer.weights };
    let mut solution = Solution::new(method, accuracy);
    solved.means(&mut solution);
    if detailed.contains(&true) {
        solved.distributions(model, detailed, &mut solution)?;
    }
    if !network.has_open_class() {
        solution.g = answer.g.map(|g| g.to_ratio().to_string());
        solution.ln_g = answer.ln_g;
    }
    solution.joint = answer.joint;
    solution.notes.extend(answer.notes);
    check::in_range(&solution)?;
    Ok(solution)
}

impl Solved<'_> {
    fn means(&self, solution: &mut Solution) {
        let total = &self.weights.total;
        let throughputs: Vec<Value> = (0..self.network.classes.len()).map(|r| self.throughput(r)).collect();
        let mut response_times = vec![Value::from(0); throughputs.len()];
        for (node, station) in self.network.nodes.iter().zip(&self.reduction.stations) {
            let (copies, capacity) = (Value::from(node.copies), Value::from(&node.service.capacity()));
            let open_stretch = self.open_stretch(station);
            let (mut queue_lengths, mut residence_times, mut utilizations) =
                (Vec::new(), Vec::new(), Vec::new());
            for (r, (demand, throughput)) in node.demands.iter().zip(&throughputs).enumerate() {
                let work = throughput * &demand.into();
                let queue = match (self.reduction.classes[r], station.node) {
                    (Some(class), Some(node)) => &self.weights.queue_length[node][class] * &copies,
                    (Some(_), None) => &work * &copies,
                    (None, _) if throughput.is_zero() => 0.into(),
                    (None, _) => &(&self.open_load(r, demand) * &open_stretch) * &copies,
                };
                queue_lengths.push(queue.over(total));
                residence_times.push((!throughput.is_zero()).then(|| queue.over(throughput)));
                utilizations.push((&work / &capacity).over(total));
                response_times[r] = &response_times[r] + &queue;
            }
            solution.queue_length.push(queue_lengths);
            solution.residence_time.push(residence_times);
            solution.utilization.push(utilizations);
        }
        solution.throughput = throughputs.iter().map(|throughput| throughput.over(total)).collect();
        solution.response_time = (response_times.iter().zip(&throughputs))
            .map(|(queues, throughput)| (!throughput.is_zero()).then(|| queues.over(throughput)))
            .collect();
    }

    /// Like all that follows, times the total weight.
    fn throughput(&self, r: usize) -> Value {
        match (&self.network.classes[r], self.reduction.classes[r]) {
            (Workload::Open { arrival_rate }, _) => &self.weights.total * &arrival_rate.into(),
            (_, Some(class)) => self.weights.throughput[class].clone(),
            _ => 0.into(),
        }
    }

    fn open_load(&self, r: usize, demand: &crate::number::Ratio) -> Value {
        match &self.network.classes[r] {
            Workload::Open { arrival_rate } => (&(arrival_rate * demand)).into(),
            Workload::Closed { .. } => 0.into(),
        }
    }

    /// The weights of 0, 1, … closed jobs at one copy of a station whose marginal was wanted.
    fn closed_marginal(&self, station: &Reduced) -> &[Value] {
        let wanted =
            station.node.and_then(|node| self.reduction.problem.wanted.marginals.binary_search(&node).ok());
        wanted.map_or(std::slice::from_ref(&self.weights.total), |index| &self.weights.marginals[index])
    }

    /// The closed jobs at one copy of a station that is a node.
    fn closed_queue(&self, station: &Reduced) -> Value {
        station.node.iter().flat_map(|&node| &self.weights.queue_length[node]).cloned().sum()
    }

    /// An open job's residence time over its demand: the mean of (n + 1) / μ(n + 1) over the n closed
    /// jobs there, with the speeds μ that those see.
    fn open_stretch(&self, station: &Reduced) -> Value {
        let total = &self.weights.total;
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
