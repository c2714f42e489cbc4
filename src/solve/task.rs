//! One solve, from its plan to its solution.

use super::choice::Choice;
use super::choose::{Allowed, Chooser};
use super::estimate::Estimate;
use crate::context::{Budget, Context};
use crate::measure::Solved;
use crate::model::Network;
use crate::number::digits_of;
use crate::problem::{Answer, Joint, Question, Weights};
use crate::units::bytes_in_words;
use crate::{Error, ErrorKind, Method, Model, Options, Result, Solution};
use std::sync::Arc;
use web_time::Instant;

/// A solve that is checked and planned.
#[derive(Clone)]
pub(crate) struct Task<'a> {
    model: &'a Model,
    options: Options,
    network: Arc<Network>,
    pub choice: Choice,
    /// The methods that `auto` and `quick` choose among.
    allowed: Vec<Allowed>,
    /// By station, whether its distribution is wanted.
    detailed: Vec<bool>,
    /// The run of `dac` that finds the joint distribution beside another method.
    joint: Option<Box<Task<'a>>>,
    note: Option<String>,
    started: Instant,
}

impl<'a> Task<'a> {
    pub fn new(model: &'a Model, options: &Options) -> Result<Self> {
        Self::among(model, options, &|_| true)
    }

    /// `auto` and `quick` choose among the `allowed` methods.
    pub fn among(model: &'a Model, options: &Options, allowed: &dyn Fn(Method) -> bool) -> Result<Self> {
        Self::choosing(model, options, Allowed::those(allowed))
    }

    fn choosing(model: &'a Model, options: &Options, allowed: Vec<Allowed>) -> Result<Self> {
        let started = Instant::now();
        options.check()?;
        let network = Arc::new(Network::new(model)?);
        network.check_product_form(model).map_err(|cause| needs_simulation(cause, options.method))?;
        if options.joint && network.has_open_class() {
            return Err(Error::refused(
                "the joint distribution is only for closed models; this one has an open class",
            ));
        }
        let detailed = detailed_stations(model, options)?;
        check_room_for_distributions(model, &detailed, options)?;
        let needs_dac = options.joint && options.method != Method::Dac;
        let question =
            Question { model, network: &network, detailed: &detailed, joint: options.joint && !needs_dac };
        let (choice, note) = Chooser::new(&question, options).choose(&allowed)?;
        let by_dac = Options { method: Method::Dac, marginals: false, ..options.clone() };
        let joint = needs_dac.then(|| Task::new(model, &by_dac).map(Box::new)).transpose()?;
        Ok(Self { model, options: options.clone(), network, choice, allowed, detailed, joint, note, started })
    }

    pub fn estimate(&self) -> Estimate {
        let mut estimate = Estimate::new(&self.choice, &self.options);
        estimate.notes.extend(self.note.clone());
        match &self.joint {
            Some(joint) => estimate.followed_by(&joint.estimate()),
            None => estimate,
        }
    }

    /// For the means alone, with fewer `jobs` in one of the problem's classes.
    pub fn with_jobs(&self, class: usize, jobs: u64) -> Self {
        let mut task = Self { joint: None, note: None, ..self.clone() };
        task.choice.reduction = Arc::new(self.choice.reduction.with_jobs(class, jobs));
        task
    }

    /// The context in which the method fits in memory.
    pub fn narrowed<'b>(&self, context: Context<'b>) -> Context<'b> {
        Context { threads: self.choice.threads(context.threads, self.options.max_memory), ..context }
    }

    /// Whether the method is expected to finish within the options' budget.
    pub fn is_affordable(&self) -> bool {
        self.choice.seconds() <= self.options.seconds_allowed()
    }

    /// A method can still refuse, as when its system proves singular, or run out of its budget, or fall short of the
    /// digits that it was chosen for. Then `auto` and `quick` go on to the next, and return the best result.
    pub fn run(&self, context: Context<'_>) -> Result<Solution> {
        let mut task = self.clone();
        let mut outcome: Option<Result<Solution>> = None;
        loop {
            let budget = Budget::new(task.choice.budget);
            let best = match (task.attempt(context.with_budget(&budget)), outcome) {
                // The first refusal has the best reason.
                (Err(error), Some(earlier)) if error.kind == ErrorKind::Refused => earlier,
                (Ok(solution), Some(Ok(earlier))) if solution.relative_error > earlier.relative_error => {
                    Ok(earlier)
                }
                (latest, _) => latest,
            };
            let reached = match &best {
                _ if !self.options.method.is_policy() => return best,
                Err(error) if error.kind == ErrorKind::Refused => None,
                Ok(solution) if solution.relative_error > Some(self.options.tolerance()) => {
                    solution.relative_error
                }
                _ => return best,
            };
            let promises_more = |next: &Self| {
                let needed = reached.map(|reached| self.options.tolerance().max(0.1 * reached));
                needed.is_none_or(|needed| next.choice.expected_error().is_some_and(|error| error <= needed))
            };
            match task.next(budget.is_spent()).filter(promises_more) {
                Some(next) => task = next,
                None => return best,
            }
            outcome = Some(best);
        }
    }

    /// A method that `ran_out` of its budget stays a candidate, but now counts as slower than that budget.
    fn next(&self, ran_out: bool) -> Option<Self> {
        const OVERRUN: f64 = 3.0;
        let Choice { method, budget, .. } = self.choice;
        let mut allowed = self.allowed.clone();
        let at = allowed.iter().position(|each| each.method == method)?;
        if ran_out {
            allowed[at].slowness *= OVERRUN * budget / self.choice.seconds();
            // What is left, but at least half, so that fewer digits still have a chance.
            allowed[at].share -= (budget / self.options.seconds_allowed()).min(allowed[at].share / 2.0);
        } else {
            allowed.remove(at);
        }
        let next = Self::choosing(self.model, &self.options, allowed).ok()?;
        next.is_affordable().then_some(Self { started: self.started, ..next })
    }

    fn attempt(&self, context: Context<'_>) -> Result<Solution> {
        context.check()?;
        let context = self.narrowed(context);
        let problem = &self.choice.reduction.problem;
        if problem.populations.is_empty() {
            return self.conclude(self.answer_without_jobs(), context);
        }
        self.conclude(self.choice.algorithm.run(problem, context)?, context)
    }

    fn answer_without_jobs(&self) -> Answer {
        let problem = &self.choice.reduction.problem;
        let wanted = problem.wanted.marginals.len();
        let weights = Weights {
            total: 1,
            throughput: Vec::new(),
            queue_length: vec![Vec::new(); problem.nodes.len()],
            marginals: vec![vec![1]; wanted],
            pairs: vec![vec![0; wanted]; wanted],
        };
        Answer {
            g: self.choice.algorithm.is_exact().then(|| 1.into()),
            ln_g: Some(0.0),
            joint: problem.wanted.joint.then(|| Joint::without_jobs(problem.nodes.len())),
            ..Answer::new(weights.map(Into::into))
        }
    }

    pub fn conclude(&self, answer: Answer, context: Context<'_>) -> Result<Solution> {
        let choice = &self.choice;
        let relative_error = answer.relative_error.or(choice.expected_error());
        let mut solution =
            Solution::new(choice.method, choice.algorithm.accuracy(relative_error), relative_error);
        solution.notes.extend(self.note.clone());
        solution.stats.order = answer.order.or(choice.cost.order.map(|order| order as u64));
        solution.stats.primes = answer.primes;
        solution.stats.bits = answer.bits;
        let solved =
            Solved { model: self.model, network: &self.network, reduction: &choice.reduction, answer };
        solved.measure(&self.detailed, &mut solution)?;
        solution.notes.extend(self.shortfall(relative_error));
        if let Some(joint) = &self.joint {
            solution.joint = joint.run(context)?.joint;
            solution.mark_floating(&["joint"]);
            solution.notes.push("The joint distribution comes from dac, in floating point.".into());
        }
        solution.notes.extend(self.network.assumptions(self.model));
        solution.stats.threads = context.threads;
        solution.stats.peak_bytes = context.monitor.peak_bytes();
        solution.stats.seconds = self.started.elapsed().as_secs_f64();
        Ok(solution)
    }

    fn shortfall(&self, relative_error: Option<f64>) -> Option<String> {
        let method = self.choice.method;
        let wanted = self.options.digits;
        match relative_error {
            None => Some(format!("{method} has no bound on its error, so none of its digits is certain.")),
            Some(error) if error > self.options.tolerance() => {
                Some(format!("{method} reached {} of the {wanted} digits asked for.", digits_of(error)))
            }
            Some(_) => None,
        }
    }
}

fn needs_simulation(cause: Error, method: Method) -> Error {
    let who = if method.is_policy() { "an analytic method".into() } else { method.to_string() };
    let mut error = cause.within(format_args!("{who} cannot solve this model"));
    error.message += "; simulation can";
    error
}

pub(super) fn detailed_stations(model: &Model, options: &Options) -> Result<Vec<bool>> {
    let mut detailed = vec![options.marginals && options.stations.is_none(); model.stations.len()];
    for &k in options.stations.iter().flatten() {
        let unknown =
            || Error::invalid(format!("the model has no station with index {k}")).in_key("stations");
        *detailed.get_mut(k).ok_or_else(unknown)? = options.marginals;
    }
    Ok(detailed)
}

fn check_room_for_distributions(model: &Model, detailed: &[bool], options: &Options) -> Result<()> {
    let jobs: u64 = model.classes.iter().filter_map(|class| class.population).sum();
    let listed = detailed.iter().filter(|&&wanted| wanted).count() as f64 * jobs as f64;
    if 16.0 * listed > options.max_memory as f64 {
        let limit = bytes_in_words(options.max_memory as f64);
        return Err(Error::refused(format!(
            "the distributions alone would pass the memory limit of {limit}"
        )));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn auto_goes_on_when_every_exact_method_refuses() {
        // These ties make the moment methods singular, which they only find out as they run.
        let model = crate::read(b"2\n6 5\n0 0\n3\n1 4 9\n1 4 3\n1 7 3\n").unwrap().model;
        let allowed = [Method::Mom, Method::Comom, Method::Mva];
        let task = Task::among(&model, &Options::default(), &|method| allowed.contains(&method)).unwrap();
        assert!(task.choice.algorithm.is_exact());

        let solution = task.run(Context::new(&(), None)).unwrap();
        let exact = crate::solve(&model, &Options::default()).unwrap();
        assert_eq!(solution.method, Method::Mva);
        assert!((solution.throughput[0] / exact.throughput[0] - 1.0).abs() < 1e-12);
    }
}
