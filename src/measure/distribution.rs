//! Queue-length distributions, and what follows from them: variances, covariances and power.

use super::{Solution, Solved, mixed};
use crate::number::{Value, to_f64};
use crate::problem::{Reduced, Reduction, Weights};
use crate::{Number, Result};
use num_traits::Zero;

impl Solved<'_> {
    pub(super) fn distributions(&self, detailed: &[bool], solution: &mut Solution) -> Result<()> {
        if self.answer.variances.is_empty() {
            self.marginals(detailed, solution)?;
        } else {
            self.variances_alone(detailed, solution)?;
        }
        if self.network.has_open_class() {
            solution.mark_floating(&["marginal", "queue_variance", "mean_power", "energy_per_job"]);
            let note = "With open classes, the distributions, variances and powers are in floating point, \
                        and there are no covariances.";
            solution.notes.push(note.into());
        } else if !self.reduction.problem.wanted.pairs {
            let most = Reduction::MOST_COVARIANT_STATIONS;
            solution.notes.push(format!("Covariances are left out beyond {most} stations."));
        } else if self.answer.weights.pairs.len() == self.reduction.problem.wanted.marginals.len() {
            solution.covariance = Some(self.covariances(detailed));
        } else {
            solution.notes.push(format!(
                "{} finds no covariances; vertex, convolution and contour do.",
                solution.method
            ));
        }
        Ok(())
    }

    /// From a method that finds no marginals.
    fn variances_alone(&self, detailed: &[bool], solution: &mut Solution) -> Result<()> {
        let of_station = |(k, station): (usize, &Reduced)| match self.wanted_index(station) {
            _ if !detailed[k] => Ok(None),
            Some(i) if station.has_open_jobs => Ok(Some(self.answer.variances[i])),
            // A delay's open jobs are Poisson, and independent of the closed ones.
            Some(i) => Ok(Some(self.answer.variances[i] + to_f64(&station.open_load))),
            None => self.marginal(k).map(|(weights, total)| Some(variance(&weights, &total).to_f64())),
        };
        solution.queue_variance =
            Some(self.reduction.stations.iter().enumerate().map(of_station).collect::<Result<_>>()?);
        solution.notes.push(format!("{} finds variances, but no distributions or powers.", solution.method));
        Ok(())
    }

    fn marginals(&self, detailed: &[bool], solution: &mut Solution) -> Result<()> {
        let model = self.model;
        let mut marginals = Vec::new();
        let mut variances = Vec::new();
        let mut powers = Vec::new();
        let mut watts = Vec::new();
        for (k, station) in model.stations.iter().enumerate() {
            let found = detailed[k].then(|| self.marginal(k)).transpose();
            let (weights, total) =
                found.map_err(|e| e.in_station(k, &station.name))?.unwrap_or((Vec::new(), 1.into()));
            let power = station.power.as_ref().filter(|_| detailed[k]).map(|curve| mean_of(curve, &weights));
            let mut marginal: Vec<f64> = weights.iter().map(|weight| weight.over(&total)).collect();
            if detailed[k] {
                marginal.resize(marginal.len().max(self.reduction.problem.jobs() as usize + 1), 0.0);
            }
            marginals.push(marginal);
            variances.push(detailed[k].then(|| variance(&weights, &total).to_f64()));
            powers.push(power.as_ref().map(|power| power.over(&total)));
            if station.power.is_some() {
                watts.push(power.map(|power| &(&power / &total) * &self.network.nodes[k].copies.into()));
            }
        }
        let completions: Value = (0..model.classes.len()).map(|r| self.throughput(r)).sum();
        let watts = watts.into_iter().collect::<Option<Vec<Value>>>().filter(|watts| !watts.is_empty());
        solution.energy_per_job = (watts.filter(|_| !completions.is_zero()))
            .map(|watts| (&watts.into_iter().sum::<Value>() * &self.answer.weights.total).over(&completions));
        solution.marginal = Some(marginals);
        solution.queue_variance = Some(variances);
        solution.mean_power = Some(powers);
        Ok(())
    }

    /// The weights of 0, 1, … jobs of all classes at one copy of station `k`, and their sum.
    fn marginal(&self, k: usize) -> Result<(Vec<Value>, Value)> {
        let station = &self.reduction.stations[k];
        let total = &self.answer.weights.total;
        let closed = self.closed_marginal(station);
        if station.open_load.is_zero() || station.has_open_jobs {
            return Ok((closed.to_vec(), total.clone()));
        }
        let closed: Vec<f64> = closed.iter().map(|weight| weight.over(total)).collect();
        let all = mixed::with_open_jobs(&closed, &self.network.nodes[k].service, &station.open_load)?;
        Ok((all.into_iter().map(Value::Float).collect(), Value::Float(1.0)))
    }

    /// Between the jobs at two stations, each over all its copies.
    fn covariances(&self, detailed: &[bool]) -> Vec<Vec<Option<f64>>> {
        let stations = 0..detailed.len();
        let entry = |k: usize, l: usize| (detailed[k] && detailed[l]).then(|| self.covariance(k, l));
        stations.clone().map(|k| stations.clone().map(|l| entry(k, l)).collect()).collect()
    }

    fn covariance(&self, k: usize, l: usize) -> f64 {
        let Weights { total, pairs, marginals, .. } = &self.answer.weights;
        let stations = &self.reduction.stations;
        let (Some(i), Some(j)) = (self.wanted_index(&stations[k]), self.wanted_index(&stations[l])) else {
            return 0.0;
        };
        let copies = self.network.nodes[k].copies;
        let other_copies = self.network.nodes[l].copies - u64::from(k == l);
        let square = total * total;

        let means = &self.closed_queue(&stations[k]) * &self.closed_queue(&stations[l]);
        let of_two_copies = &(&(&pairs[i][j] * total) - &means) / &square;
        let mut of_one_copy = &of_two_copies * &other_copies.into();
        if k == l {
            let own = self
                .answer
                .variances
                .get(i)
                .map_or_else(|| variance(&marginals[i], total), |&own| Value::Float(own));
            of_one_copy = &of_one_copy + &own;
        }
        (&of_one_copy * &copies.into()).to_f64()
    }
}

fn moment(weights: &[Value], power: u32) -> Value {
    weights.iter().zip(0u64..).map(|(weight, jobs)| weight * &jobs.pow(power).into()).sum()
}

fn variance(weights: &[Value], total: &Value) -> Value {
    let first = moment(weights, 1);
    if let Value::Float(_) = total {
        // About the mean, since doubles would lose a small variance to cancellation.
        let mean = first.over(total);
        let squares =
            weights.iter().zip(0..).map(|(w, jobs)| w.over(total) * (f64::from(jobs) - mean).powi(2));
        return Value::Float(squares.sum());
    }
    &(&(&moment(weights, 2) * total) - &(&first * &first)) / &(total * total)
}

/// The last entry of `curve` repeats.
fn mean_of(curve: &[Number], weights: &[Value]) -> Value {
    let entries = curve.iter().chain(curve.last().into_iter().cycle());
    weights.iter().zip(entries).map(|(weight, entry)| weight * &entry.ratio().into()).sum()
}
