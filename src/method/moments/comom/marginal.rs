//! pro-CoMoM: the distribution at one copy of a node, with a basis for each number of jobs there.

use super::basis::Shape;
use crate::Result;
use crate::context::{Context, Meter};
use crate::method::Method;
use crate::method::moments::elimination::substitute;
use crate::method::moments::plan::{Plan, Stage, Trail};
use crate::method::moments::scaled::ScaledNetwork;
use crate::model::Service;
use crate::problem::Problem;
use num_bigint::BigInt;

pub(super) struct Marginal {
    plan: Plan,
    width: usize,
    is_delay: bool,
}

impl Marginal {
    pub fn new(problem: &Problem, node: usize, context: Context<'_>) -> Result<Self> {
        let network = ScaledNetwork::without(problem, Some(node))?;
        let shape = Shape { network: &network, tagged: Some(&problem.integers()?.demands[node]) };
        let plan = Plan::new(Method::Comom, &network, &|classes| shape.system(classes), context)?;
        Ok(Self { plan, width: shape.width(), is_delay: problem.nodes[node].service == Service::Infinite })
    }

    pub fn work(&self) -> f64 {
        self.plan.total(|stage, in_network| stage.work(in_network) * (in_network + 1) as f64)
    }

    /// The weights of 0, 1, … N jobs.
    pub fn weights(&self, meter: &Meter<'_>, context: Context<'_>) -> Result<Vec<BigInt>> {
        let mut bases = vec![vec![BigInt::from(1); self.width]];
        for stage in &self.plan.stages {
            let mut trails: Vec<Trail> = bases.into_iter().map(Trail::new).collect();
            for jobs in 1..=stage.jobs {
                trails.push(Trail::new(vec![BigInt::ZERO; stage.rows.len()]));
                self.step(stage, jobs, &mut trails, meter, context)?;
            }
            bases = trails.into_iter().map(|trail| trail.carry(stage)).collect();
        }
        Ok(bases.into_iter().map(|mut basis| basis.swap_remove(0)).collect())
    }

    fn step(
        &self,
        stage: &Stage,
        jobs: u64,
        trails: &mut [Trail],
        meter: &Meter<'_>,
        context: Context<'_>,
    ) -> Result<()> {
        let growth = stage.growth(jobs);
        let work = stage.work(trails.len() as u64 - 1);
        // The terms in the weights with one job less at the station, as `Shape::tagged` lays them out.
        let mut one_less = vec![BigInt::ZERO; 2 * stage.rows.len() / self.width];
        for (trail, next) in trails.iter_mut().zip(1u64..) {
            let mut known: Vec<BigInt> = trail.newest().iter().map(|weight| weight * growth).collect();
            known.append(&mut one_less);
            let basis = substitute(&stage.rows, jobs, stage.right_sides(&known, 1), context)?;
            // The n-th job multiplies a state's weight by n over the station's speed with n jobs.
            let arrival = if self.is_delay { 1 } else { next };
            let plain = known[..basis.len()].iter().chain(&basis).step_by(self.width);
            one_less.extend(plain.map(|weight| weight * arrival));
            trail.push(basis, stage, jobs);
            meter.advance(work)?;
        }
        Ok(())
    }
}
