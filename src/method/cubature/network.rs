//! The problem in doubles, and its integrand `Π C_r^(N_r)` near one point t.

use super::station::Station;
use crate::context::Context;
use crate::method::common::Times;
use crate::method::rates::cubature as rates;
use crate::model::Node;
use crate::number::{dot, to_f64};
use crate::problem::Problem;
use crate::{Error, Result};
use num_traits::Zero;

/// Squares of shares must stay within the range of doubles.
const SMALLEST_TIME: f64 = 1e-100;

/// It has a station for each node. A node whose variance is wanted gives one of its copies to a further station.
pub(super) struct ScaledNetwork {
    pub populations: Vec<f64>,
    pub times: Times,
    pub stations: Vec<Station>,
    /// By station, as are the open loads.
    pub copies: Vec<f64>,
    pub open_loads: Vec<f64>,
    /// The stations whose covariances are wanted: a single copy of each wanted node, and then the rest of the copies.
    pub covariant: Vec<usize>,
}

impl ScaledNetwork {
    pub fn new(problem: &Problem, context: Context<'_>) -> Result<Self> {
        let mut times = Times::new(problem);
        let mut nodes: Vec<(usize, u64)> = problem.nodes.iter().map(|node| node.copies).enumerate().collect();
        let mut covariant = problem.wanted.marginals.clone();
        for (i, &k) in
            problem.wanted.marginals.iter().enumerate().filter(|&(_, &k)| problem.nodes[k].copies > 1)
        {
            nodes[k].1 -= 1;
            covariant[i] = nodes.len();
            covariant.push(k);
            nodes.push((k, 1));
            times.demands.push(times.demands[k].clone());
        }
        let mut stations = Vec::new();
        let mut open_loads = Vec::new();
        for &(k, copies) in &nodes {
            let Node { demands, service, .. } = &problem.nodes[k];
            if demands
                .iter()
                .zip(&times.demands[k])
                .any(|(exact, &time)| time < SMALLEST_TIME && !exact.is_zero())
            {
                return Err(Error::refused(
                    "the times of one class are more than 100 orders of magnitude apart",
                ));
            }
            let node = Node { demands: Vec::new(), copies, service: service.clone() };
            let open_load = &problem.open_loads[k];
            context.spend(rates::WIDE_PRODUCT * Station::work(&node, open_load, problem.jobs())?)?;
            stations.push(Station::new(&node, open_load, problem.jobs()));
            open_loads.push(to_f64(&(open_load / service.capacity())));
        }
        let populations = problem.populations.iter().map(|&jobs| jobs as f64).collect();
        let copies = nodes.iter().map(|&(_, copies)| copies as f64).collect();
        Ok(Self { populations, times, stations, copies, open_loads, covariant })
    }

    /// Only then is there a G.
    pub fn is_closed(&self) -> bool {
        self.open_loads.iter().all(|&load| load == 0.0)
    }

    /// By class, `C_r = Z_r + Σ D_kr t_k`.
    pub fn cycles(&self, stretches: &[f64]) -> Vec<f64> {
        let mut cycles = self.times.thinking.clone();
        for (demands, stretch) in self.times.demands.iter().zip(stretches) {
            add_multiple(&mut cycles, *stretch, demands);
        }
        cycles
    }

    /// The derivatives of `Σ N_r ln C_r`.
    pub fn slopes(&self, stretches: &[f64]) -> Slopes {
        let roots: Vec<f64> = self.populations.iter().map(|jobs| jobs.sqrt()).collect();
        let scales: Vec<f64> =
            roots.iter().zip(self.cycles(stretches)).map(|(root, cycle)| root / cycle).collect();
        let vector =
            |demands: &Vec<f64>| demands.iter().zip(&scales).map(|(demand, scale)| demand * scale).collect();
        let vectors: Vec<Vec<f64>> = self.times.demands.iter().map(vector).collect();
        Slopes { loads: vectors.iter().map(|vector| dot(vector, &roots)).collect(), vectors }
    }
}

pub(super) struct Slopes {
    /// By station, the first derivative `u_k = Σ N_r D_kr / C_r`. It is about the closed classes' utilization.
    pub loads: Vec<f64>,
    /// By station and class, `√N_r D_kr / C_r`. Their dot products `H_kl` are the second derivatives, negated.
    pub vectors: Vec<Vec<f64>>,
}

pub(super) fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}
