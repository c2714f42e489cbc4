//! Which method runs, and with how many workers.

use crate::method::{Accuracy, Algorithm, Method};
use crate::problem::{Cost, Problem};
use crate::units::{bytes_in_words, seconds_in_words};
use crate::{Error, Result};

/// What `auto` is willing to wait, on two cores of the reference machine.
const PATIENCE: f64 = 60.0;

#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub method: Method,
    pub algorithm: &'static Algorithm,
    pub cost: Cost,
}

impl Choice {
    fn new(method: Method, problem: &Problem, max_memory: u64) -> Result<Self> {
        let algorithm = method.algorithm().ok_or_else(|| Error::internal("auto is no algorithm"))?;
        let cost = if problem.populations.is_empty() { Cost::default() } else { (algorithm.cost)(problem)? };
        if cost.bytes(1) <= max_memory as f64 {
            return Ok(Self { method, algorithm, cost });
        }
        let (needed, limit) = (bytes_in_words(cost.bytes(1)), bytes_in_words(max_memory as f64));
        Err(Error::refused(format!("it needs {needed} of memory, past the limit of {limit}")))
    }

    /// The most workers, up to `threads`, whose tables fit in memory together.
    pub fn threads(&self, threads: usize, max_memory: u64) -> usize {
        (1..=threads).rev().find(|&n| self.cost.bytes(n) <= max_memory as f64).unwrap_or(1)
    }

    fn seconds(&self) -> f64 {
        self.cost.seconds(2)
    }

    /// Lower is better. A better approximation is worth its time, and so are the covariances.
    fn rank(&self, problem: &Problem) -> (bool, Option<(Accuracy, bool)>, f64) {
        let quick = self.seconds() <= PATIENCE;
        let lesser =
            self.method == Method::Schweitzer || (self.method == Method::Comom && problem.wanted.in_full);
        (!quick, quick.then_some((self.algorithm.accuracy, lesser)), self.seconds())
    }
}

/// The methods to try in turn, since a system can prove singular, and what to tell the user.
pub(crate) fn choose(
    method: Method,
    problem: &Problem,
    max_memory: u64,
) -> Result<(Vec<Choice>, Option<String>)> {
    if method != Method::Auto {
        return match Choice::new(method, problem, max_memory) {
            Ok(choice) => Ok((vec![choice], None)),
            Err(cause) if problem.wanted.joint => Err(Error::refused(format!(
                "the joint distribution, which only dac finds, is out of reach: {cause}"
            ))),
            Err(cause) => Err(refusal(method, &cause, ranked(problem, max_memory).first())),
        };
    }
    let choices = ranked(problem, max_memory);
    let cause = || Choice::new(Method::Vertex, problem, max_memory).err().map(|cause| cause.message);
    let Some(best) = choices.first() else {
        return Err(Error::refused(format!(
            "no method can solve this model; vertex: {}",
            cause().unwrap_or_default()
        )));
    };
    let exact = choices.iter().find(|choice| choice.algorithm.accuracy == Accuracy::Exact);
    let outcome = match best.algorithm.accuracy {
        Accuracy::Exact => return Ok((choices, None)),
        Accuracy::Floating => "in floating point",
        Accuracy::Approximate => "and its results are approximate",
    };
    let reason = match exact {
        Some(exact) => {
            format!(
                "The quickest exact method, {}, would take {}",
                exact.method,
                seconds_in_words(exact.seconds())
            )
        }
        None => format!("No exact method fits (vertex: {})", cause().unwrap_or_default()),
    };
    let note = format!("{reason}, so {} ran instead, {outcome}.", best.method);
    Ok((choices, Some(note)))
}

fn ranked(problem: &Problem, max_memory: u64) -> Vec<Choice> {
    let mut choices: Vec<Choice> =
        Method::all().filter_map(|method| Choice::new(method, problem, max_memory).ok()).collect();
    choices
        .sort_by(|a, b| a.rank(problem).partial_cmp(&b.rank(problem)).unwrap_or(std::cmp::Ordering::Equal));
    choices
}

fn refusal(method: Method, cause: &Error, other: Option<&Choice>) -> Error {
    let advice = match other {
        Some(other) => format!("{} can ({})", other.method, other.algorithm.accuracy),
        None => "no other method can either".into(),
    };
    Error::refused(format!("{method} cannot solve this model: {cause}; {advice}"))
}
