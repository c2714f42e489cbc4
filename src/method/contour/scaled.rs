//! The problem in doubles that cannot overflow.

use super::integrand::{Factor, Integrand, Tail};
use super::polynomial::Polynomial;
use super::speeds::Speeds;
use crate::model::Service;
use crate::number::{Extended, Ratio, to_f64};
use crate::problem::Problem;
use crate::{Error, Result};
use num_traits::One;

/// Each class multiplies the points by eight or so.
const MOST_CLASSES: usize = 12;
/// Squares of loads must stay within the range of doubles.
const SMALLEST_TIME: f64 = 1e-100;

/// The classes are in order of population, and each one's times are in units of its largest.
pub(super) struct Scaled {
    /// For each class here, its index in the problem.
    pub order: Vec<usize>,
    pub populations: Vec<f64>,
    pub units: Vec<Extended>,
    /// With one factor for each node.
    pub whole: Integrand,
    /// By node, where it has a list of them.
    pub speeds: Vec<Option<Speeds>>,
    /// By node, the speed that is its unit of load.
    pub final_speeds: Vec<Extended>,
}

impl Scaled {
    pub fn new(problem: &Problem) -> Result<Self> {
        if problem.wanted.joint {
            return Err(Error::refused("it finds no joint distribution"));
        }
        if problem.populations.len() > MOST_CLASSES {
            return Err(Error::refused(format!("it takes at most {MOST_CLASSES} closed classes")));
        }
        let mut order: Vec<usize> = Vec::new();
        for (r, population) in problem.populations.iter().enumerate() {
            order.insert(order.partition_point(|&other| problem.populations[other] <= *population), r);
        }
        let exact_speeds: Vec<Ratio> =
            problem.nodes.iter().map(|node| node.service.final_speed().unwrap_or_else(Ratio::one)).collect();
        let final_speeds: Vec<Extended> = exact_speeds.iter().map(Extended::from).collect();
        let demand = |k: usize, r: usize| Extended::from(&problem.nodes[k].demands[r]) / final_speeds[k];
        let think_time = |r: usize| Extended::from(&problem.think_times[r]);
        let largest_time = |&r: &usize| {
            (0..problem.nodes.len())
                .map(|k| demand(k, r))
                .fold(think_time(r), |a, b| if a < b { b } else { a })
        };
        let units: Vec<Extended> = order.iter().map(largest_time).collect();
        let in_units = |time: &dyn Fn(usize) -> Extended| -> Result<Vec<f64>> {
            order.iter().zip(&units).map(|(&r, &unit)| within_range(time(r) / unit)).collect()
        };

        let mut factors = Vec::new();
        let mut speeds = Vec::new();
        for (k, node) in problem.nodes.iter().enumerate() {
            let listed =
                if let Service::Speeds(list) = &node.service { Some(Speeds::new(list)) } else { None };
            let (polynomial, tail) = match (&node.service, &listed) {
                (_, Some(listed)) => (listed.numerator(0), Tail::Pole),
                (Service::Servers(servers), _) => (Polynomial::Servers(*servers), Tail::Pole),
                _ => (Polynomial::ONE, Tail::Exponential(node.copies as f64)),
            };
            let open_load = problem.open_loads.get(k).map(|load| load / &exact_speeds[k]).unwrap_or_default();
            factors.push(Factor {
                node: k,
                demands: in_units(&|r| demand(k, r))?,
                open_load: to_f64(&open_load),
                spare: to_f64(&(Ratio::one() - open_load)),
                copies: node.copies,
                polynomial,
                tail,
            });
            speeds.push(listed);
        }
        let whole = Integrand { think_times: in_units(&think_time)?, factors, ln_constant: 0.0 };
        let populations = order.iter().map(|&r| problem.populations[r] as f64).collect();
        Ok(Self { order, populations, units, whole, speeds, final_speeds })
    }

    pub fn jobs(&self) -> f64 {
        self.populations.iter().sum()
    }
}

fn within_range(time: Extended) -> Result<f64> {
    if time > Extended::ZERO && time.to_f64() < SMALLEST_TIME {
        return Err(Error::refused("the times of one class are more than 100 orders of magnitude apart"));
    }
    Ok(time.to_f64())
}
