//! What the public API cannot reach: tiny primes, and each scheme by itself.

use super::*;
use crate::method::residue::Residues;
use crate::model::Node;
use crate::model::Service;
use crate::modular::{PRIME_CEILING, Primes};
use crate::number::Ratio;
use crate::problem::Wanted;

fn random_problem(rng: &mut fastrand::Rng, largest_demand: u64) -> Problem {
    let classes = rng.usize(1..=3);
    let whole = |n: u64| Ratio::from_integer(n.into());
    let nodes = (0..rng.usize(1..=4)).map(|_| Node {
        demands: (0..classes).map(|_| whole(rng.u64(..=largest_demand))).collect(),
        copies: rng.u64(1..=2),
        service: Service::Servers([1, 1, 2, 3][rng.usize(..4)]),
    });
    let nodes = nodes.collect();
    let (populations, think_times) = (0..classes).map(|_| (rng.u64(1..=5), whole(rng.u64(1..=3)))).unzip();
    Problem::new(populations, think_times, nodes, Wanted::default())
}

fn exact_weights(problem: &Problem, planner: residue::Planner, ceiling: u32) -> (Vec<Ratio>, usize) {
    let context = Context::new(&(), None);
    let residues = Residues::new(problem, planner, context).unwrap();
    let batches = residues.run(Primes::below(ceiling), context).unwrap();
    let unlucky = batches.iter().flat_map(|batch| batch.primes).filter(|&prime| prime == 0).count();
    let mut weights = Vec::new();
    residues.answer(&batches, context).unwrap().weights.map(|weight| weights.push(weight.to_ratio()));
    (weights, unlucky)
}

#[test]
fn tiny_primes_give_what_convolution_does() {
    let Engine::Modular(convolution) = crate::Method::Convolution.algorithm().unwrap().engine else {
        panic!()
    };
    let mut rng = fastrand::Rng::with_seed(1);
    let mut unlucky = 0;
    for round in 0..300 {
        let problem = random_problem(&mut rng, [2, 999][round % 2]);
        let (weights, dropped) = exact_weights(&problem, plan, 1000);
        assert_eq!(weights, exact_weights(&problem, convolution, PRIME_CEILING).0, "round {round}");
        unlucky += dropped;
    }
    assert!(unlucky > 20, "only {unlucky} primes were unlucky");
}

#[test]
fn walking_and_probing_agree() {
    fn forced<'a, const PROBED: bool>(
        problem: &'a Problem,
        context: Context<'_>,
    ) -> Result<Box<dyn Recursion + 'a>> {
        let scheme = Scheme::new(problem, problem.integers()?, PROBED.then_some(0), None);
        Ok(Box::new(Plans { means: Plan::new(problem, scheme, false, context)?, distributions: Vec::new() }))
    }
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..300 {
        let problem = random_problem(&mut rng, [2, 99][round % 2]);
        let by = |planner| exact_weights(&problem, planner, PRIME_CEILING).0;
        assert_eq!(by(forced::<false>), by(forced::<true>), "round {round}");
    }
}
