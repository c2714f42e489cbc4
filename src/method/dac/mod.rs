//! Distribution Analysis by Chain, by de Souza e Silva and Lavenberg (J. ACM 36, 1989). Each job is a chain
//! of its own, and adding one with the demands w takes the joint distribution P to
//!
//! ```text
//! P′(k) = T Σ_j w_j · k_j/μ_j(k_j) · P(k − 1_j)        1/T = Σ_j w_j Σ_x x/μ_j(x) · p_j(x − 1)
//! ```
//!
//! where `p_j` are the marginals of P, and T is that job's throughput. The copies of a station make one
//! part of the state, and the think times another.
//!
//! Running a step in parallel over the states is the idea of PDAC, by Hanson, Mei, Tier and Xu. Cutting the states
//! into chunks by rank, and unranking each chunk's first, is exaq's own.

mod table;

use super::common::{Pace, series};
use super::{Algorithm, Engine, Omits, Precision};
use crate::Result;
use crate::context::Context;
use crate::method::rates::dac as rates;
use crate::model::{Node, Service};
use crate::number::{Extended, Simplex, ln_factorial};
use crate::problem::{Answer, Cost, Joint, Problem, Weights};
use num_traits::Zero;
use table::{Probability, Tables};

pub(super) const ALGORITHM: Algorithm = Algorithm {
    omits: Omits::Covariances,
    ..Algorithm::new(Precision::Rounded, |problem| Ok(cost(problem)), Engine::Direct(run_in_range))
};

fn run_in_range(problem: &Problem, context: Context<'_>) -> Result<Answer> {
    let run = if fits_doubles(problem) { run::<f64> } else { run::<Extended> };
    context.on_worker(|| run(problem, context))
}

/// The nodes, and then the think times if there are any. Idle parts make up the two that a simplex needs.
fn parts(problem: &Problem) -> usize {
    (problem.nodes.len() + usize::from(problem.think_times.iter().any(|time| !time.is_zero()))).max(2)
}

/// The delay that stands for the think times, or for nothing.
fn extra_part(problem: &Problem, part: usize) -> Node {
    let mut demands = problem.think_times.clone();
    if part > problem.nodes.len() {
        demands.fill(Zero::zero());
    }
    Node { demands, copies: 1, service: Service::Infinite }
}

/// Whether no probability can underflow on the way. One that did might matter later: the likeliest
/// state of a saturated network descends from very unlikely ones.
fn fits_doubles(problem: &Problem) -> bool {
    let jobs = problem.jobs();
    let thinking = extra_part(problem, problem.nodes.len());
    let mut factors = vec![(None::<Extended>, Extended::ZERO); problem.populations.len()];
    for node in problem.nodes.iter().chain([&thinking]) {
        // x/μ(x) is extreme at the first x, at the last, or within a list of speeds.
        let listed = if let Service::Speeds(speeds) = &node.service { speeds.len() as u64 } else { 1 };
        let stretches =
            (1..=listed).chain([jobs]).map(|x| Extended::count(x) / series::speed(&node.service, x));
        let (least, most) = stretches
            .fold((Extended::ONE / series::speed(&node.service, 1), Extended::ZERO), |(a, b), x| {
                (if x < a { x } else { a }, if x > b { x } else { b })
            });
        for ((smallest, sum), demand) in factors.iter_mut().zip(&node.demands).filter(|(_, d)| !d.is_zero()) {
            let demand = Extended::from(demand) * Extended::count(node.copies);
            *smallest = smallest.filter(|&smallest| smallest < demand * least).or(Some(demand * least));
            *sum = *sum + demand * most;
        }
    }
    // With each job, the least probability shrinks by at most this logarithm.
    let drops = factors.iter().map(|&(smallest, sum)| (sum / smallest.unwrap_or(sum)).ln());
    let in_all: f64 = drops.clone().zip(&problem.populations).map(|(drop, &jobs)| drop * jobs as f64).sum();
    drops.fold(0.0, f64::max) < 600.0 && in_all < <f64 as Probability>::TOTAL.ln() + 690.0
}

/// The states and the rows of all steps together.
fn visited(problem: &Problem) -> (f64, f64) {
    let parts = parts(problem);
    let classes = problem.populations.len() as u64;
    let over_all_steps = |parts: usize| {
        let mut sum = Simplex::count(parts + 1, problem.jobs());
        let mut size = classes as f64;
        // Each round of halving adds every class once more; the first round counts only half.
        let mut share = 0.5;
        while size > 1.0 {
            let jobs = problem.jobs() - (0.75 * size).round() as u64;
            sum += Simplex::count(parts, jobs) * classes as f64 * share;
            size /= 2.0;
            share = 1.0 - (1.0 - share) / 2.0;
        }
        sum
    };
    (over_all_steps(parts), over_all_steps(parts - 1))
}

/// The products that go into the weights of copies, and into the marginals of one of them.
fn work_on_copies(problem: &Problem) -> f64 {
    let jobs = problem.jobs();
    let all = problem.nodes.iter().map(|node| series::work(&node.service, node.copies, jobs));
    let wanted = problem.wanted.marginals.iter().map(|&k| &problem.nodes[k]).filter(|node| node.copies > 1);
    let one = wanted
        .map(|node| 2.0 * series::work(&node.service, node.copies - 1, jobs) + (jobs as f64).powi(2) / 2.0);
    all.chain(one).sum()
}

fn cost(problem: &Problem) -> Cost {
    let parts = parts(problem);
    let jobs = problem.jobs() as f64;
    let states = Simplex::count(parts, problem.jobs());
    let (all_states, all_rows) = visited(problem);
    let (bytes, slowdown) = if states < 1e10 && fits_doubles(problem) { (8.0, 1.0) } else { (16.0, 3.0) };
    let classes = problem.populations.len() as f64;
    let chunk = table::chunk_length(parts, jobs as usize);
    // One for each round of halving, one to write to, and the chunks' marginal sums.
    let tables = classes.log2().ceil().max(1.0) + 1.0 + parts as f64 * (jobs + 1.0) / chunk;
    let steps = jobs + classes * classes.log2();
    Cost {
        serial_seconds: rates::SERIES_PRODUCT * work_on_copies(problem)
            + steps * (rates::STEP + rates::MARGINAL_ENTRY * parts as f64 * jobs / 2.0),
        parallel_seconds: slowdown
            * (parts as f64 + 3.0)
            * (rates::STATE * all_states + rates::ROW * all_rows),
        tasks: (states / chunk).ceil(),
        shared_bytes: states * bytes * tables
            + parts as f64 * (jobs * (60.0 + 16.0 * tables) + 80.0 * classes),
        order: Some(states),
        ..Cost::default()
    }
}

/// A station's copies together, or the think times.
struct Part {
    demands: Vec<Extended>,
    /// Of 0 to N jobs.
    weights: Vec<Extended>,
}

impl Part {
    /// x/μ(x).
    fn stretch(&self, jobs: usize) -> Extended {
        Extended::count(jobs as u64) * self.weights[jobs] / self.weights[jobs - 1]
    }
}

/// The network with some of its jobs.
struct State<T> {
    jobs: usize,
    table: Vec<T>,
    /// By part, its probabilities of 0, 1, … jobs.
    marginals: Vec<Vec<Extended>>,
    /// G, with the jobs told apart.
    constant: Extended,
}

struct Dac<'a, T> {
    parts: Vec<Part>,
    /// By part and x − 1.
    stretches: Vec<Vec<Extended>>,
    tables: Tables<'a, T>,
    /// By class and part, the residence times of its last job.
    residences: Vec<Vec<Extended>>,
}

fn run<T: Probability>(problem: &Problem, context: Context<'_>) -> Result<Answer> {
    let Problem { populations, nodes, wanted, .. } = problem;
    let jobs = problem.jobs();
    let count = parts(problem);
    let (states, _) = visited(problem);
    let meter = context.meter(states + work_on_copies(problem));
    let mut pace = Pace::new(&meter, work_on_copies(problem));
    let extra: Vec<Node> = (nodes.len()..count).map(|part| extra_part(problem, part)).collect();
    let part = |node: &Node| {
        let weights = series::weights(&node.service, node.copies, jobs, &mut pace)?;
        Ok(Part { demands: node.demands.iter().map(Extended::from).collect(), weights })
    };
    let parts: Vec<Part> = nodes.iter().chain(&extra).map(part).collect::<Result<_>>()?;
    let stretches = parts.iter().map(|part| (1..=jobs as usize).map(|x| part.stretch(x)).collect()).collect();
    let tables = Tables::<T>::new(Simplex::new(count, jobs as usize), jobs as usize, context, &meter);
    let mut dac = Dac { parts, stretches, tables, residences: Vec::new() };
    let marginals = vec![vec![Extended::ONE]; count];
    let mut state = State { jobs: 0, table: vec![T::TOTAL], marginals, constant: Extended::ONE };
    for (r, &population) in populations.iter().enumerate() {
        for _ in 1..population {
            state = dac.replace(state, r)?;
        }
    }
    let state = dac.add_last_jobs(state, 0..populations.len())?;
    let state = dac.replace(state, populations.len() - 1)?;

    let cycles = dac.residences.iter().map(|times| times.iter().copied().sum::<Extended>());
    let throughputs: Vec<Extended> =
        cycles.zip(populations).map(|(cycle, &n)| Extended::count(n) / cycle).collect();
    let queues = |(k, node): (usize, &Node)| {
        let queue =
            |(times, &x): (&Vec<Extended>, &Extended)| (x * times[k] / Extended::count(node.copies)).to_f64();
        dac.residences.iter().zip(&throughputs).map(queue).collect()
    };
    let marginal = |&k: &usize| at_one_copy(&nodes[k], &dac.parts[k], &state.marginals[k], &mut pace);
    let weights = Weights {
        total: 1.0,
        throughput: throughputs.iter().map(|x| x.to_f64()).collect(),
        queue_length: nodes.iter().enumerate().map(queues).collect(),
        marginals: wanted.marginals.iter().map(marginal).collect::<Result<_>>()?,
        pairs: Vec::new(),
    };
    pace.finish()?;
    let orders: f64 = populations.iter().copied().map(ln_factorial).sum();
    let simplex = dac.tables.into_simplex();
    let joint =
        wanted.joint.then(|| Joint::new(simplex, nodes.len(), state.jobs, T::into_doubles(state.table)));
    Ok(Answer { ln_g: Some(state.constant.ln() - orders), joint, ..Answer::floating(weights) })
}

impl<T: Probability> Dac<'_, T> {
    /// By part, the residence time of one more job of class `r`.
    fn residence_times(&self, state: &State<T>, r: usize) -> Vec<Extended> {
        let at_part = |((part, stretches), marginal): ((&Part, &Vec<Extended>), &Vec<Extended>)| {
            part.demands[r] * marginal.iter().zip(stretches).map(|(&p, &stretch)| p * stretch).sum()
        };
        self.parts.iter().zip(&self.stretches).zip(&state.marginals).map(at_part).collect()
    }

    fn add_job(&mut self, state: &State<T>, r: usize) -> Result<State<T>> {
        let jobs = state.jobs + 1;
        let cycle = self.residence_times(state, r).into_iter().sum::<Extended>();
        let of_part = |(part, stretches): (&Part, &Vec<Extended>)| {
            let load = part.demands[r] / cycle;
            stretches[..jobs].iter().map(|&stretch| T::from_extended(load * stretch)).collect()
        };
        let factors: Vec<Vec<T>> = self.parts.iter().zip(&self.stretches).map(of_part).collect();
        let (table, marginals) = self.tables.add_job(&state.table, jobs, &factors)?;
        Ok(State { jobs, table, marginals, constant: state.constant * cycle })
    }

    fn replace(&mut self, state: State<T>, r: usize) -> Result<State<T>> {
        let next = self.add_job(&state, r)?;
        self.tables.recycle(state.table);
        Ok(next)
    }

    /// `state` lacks one job of each of `classes`. The means of a class need its job to come last of all,
    /// and halving lets them share the steps before. Returns the state that lacks only the last class's.
    fn add_last_jobs(&mut self, state: State<T>, classes: std::ops::Range<usize>) -> Result<State<T>> {
        if classes.len() == 1 {
            self.residences.push(self.residence_times(&state, classes.start));
            return Ok(state);
        }
        let middle = classes.start.midpoint(classes.end);
        let branch = self.add_job(&state, middle)?;
        let branch = (middle + 1..classes.end).try_fold(branch, |branch, r| self.replace(branch, r))?;
        let branch = self.add_last_jobs(branch, classes.start..middle)?;
        self.tables.recycle(branch.table);
        let state = (classes.start..middle).try_fold(state, |state, r| self.replace(state, r))?;
        self.add_last_jobs(state, middle..classes.end)
    }
}

/// Shares the jobs at all copies, whose distribution is `marginal`, between one copy and the others.
fn at_one_copy(node: &Node, part: &Part, marginal: &[Extended], pace: &mut Pace<'_>) -> Result<Vec<f64>> {
    if node.copies == 1 {
        return Ok(marginal.iter().map(|p| p.to_f64()).collect());
    }
    let jobs = marginal.len() as u64 - 1;
    let others = series::weights(&node.service, node.copies - 1, jobs, pace)?;
    let rest: Vec<Extended> = marginal.iter().zip(&part.weights).map(|(&p, &weight)| p / weight).collect();
    let own = series::weights(&node.service, 1, jobs, pace)?;
    let probability = |(i, &own): (usize, &Extended)| {
        pace.tick(rest.len() - i)?;
        Ok((own * rest[i..].iter().zip(&others).map(|(&a, &b)| a * b).sum()).to_f64())
    };
    own.iter().enumerate().map(probability).collect()
}
