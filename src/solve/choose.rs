//! Which method runs, to how many digits, and with how many workers.

use crate::method::{Accuracy, Algorithm, Method};
use crate::problem::{Cost, Question, Reduction};
use crate::units::{bytes_in_words, seconds_in_words};
use crate::{Error, Options, Result};
use std::sync::Arc;

/// What `auto` and `quick` are willing to wait, on two cores of the reference machine.
const PATIENCE: f64 = 60.0;
/// An exact answer that takes less is as quick as any.
const INSTANT: f64 = 1e-3;
/// With fewer, `contour` is no better than `linearizer`.
const FEWEST_DIGITS: u32 = 2;

/// A method, with the problem that it would get.
#[derive(Clone)]
pub(crate) struct Choice {
    pub method: Method,
    pub algorithm: &'static Algorithm,
    pub reduction: Arc<Reduction>,
    pub cost: Cost,
}

impl Choice {
    fn new(method: Method, reduction: Arc<Reduction>, max_memory: u64) -> Result<Self> {
        let algorithm =
            method.algorithm().ok_or_else(|| Error::internal(format!("{method} is no algorithm")))?;
        let problem = &reduction.problem;
        let cost = if problem.populations.is_empty() { Cost::default() } else { (algorithm.cost)(problem)? };
        if cost.bytes(1) <= max_memory as f64 {
            return Ok(Self { method, algorithm, reduction, cost });
        }
        let needed = bytes_in_words(cost.bytes(1));
        let limit = bytes_in_words(max_memory as f64);
        Err(Error::refused(format!("it needs {needed} of memory, past the limit of {limit}")))
    }

    /// The most workers, up to `threads`, whose tables fit in memory together.
    pub fn threads(&self, threads: usize, max_memory: u64) -> usize {
        (1..=threads).rev().find(|&n| self.cost.bytes(n) <= max_memory as f64).unwrap_or(1)
    }

    fn seconds(&self) -> f64 {
        self.cost.seconds(2)
    }

    pub fn is_within_patience(&self) -> bool {
        self.seconds() <= PATIENCE
    }

    /// The relative error that its result is expected to state.
    pub fn expected_error(&self) -> Option<f64> {
        let problem = &self.reduction.problem;
        match self.algorithm.accuracy {
            Accuracy::Exact => Some(0.0),
            Accuracy::Floating if self.method == Method::Contour && !problem.populations.is_empty() => {
                Some(problem.wanted.tolerance().max(crate::method::contour::LEAST_ERROR))
            }
            Accuracy::Floating => Some(problem.rounding_error()),
            Accuracy::Approximate => None,
        }
    }

    /// Of a result that states this error.
    pub fn accuracy(&self, relative_error: Option<f64>) -> Accuracy {
        let is_rough = self.method == Method::Contour && relative_error > Some(1e-8);
        if is_rough { Accuracy::Approximate } else { self.algorithm.accuracy }
    }

    /// Lower is better.
    fn rank(&self, options: &Options) -> Rank {
        let error = self.expected_error();
        let standing = match error {
            _ if !self.is_within_patience() => Standing::TooSlow,
            None => Standing::Unbounded,
            Some(0.0) if options.method != Method::Quick || self.seconds() < INSTANT => Standing::Exact,
            Some(error) if error <= options.tolerance() => Standing::HasTheDigits,
            Some(error) => Standing::FewerDigits(error),
        };
        // A better approximation is worth its time, and so are the covariances.
        let wanted = &self.reduction.problem.wanted;
        let is_lesser = match self.method {
            Method::Schweitzer => true,
            Method::Comom => wanted.in_full,
            Method::Mva | Method::Dac => wanted.pairs,
            _ => false,
        };
        Rank { is_lesser: is_lesser && standing != Standing::TooSlow, standing, seconds: self.seconds() }
    }
}

#[derive(PartialEq, PartialOrd)]
struct Rank {
    standing: Standing,
    is_lesser: bool,
    seconds: f64,
}

#[derive(PartialEq, PartialOrd)]
enum Standing {
    Exact,
    HasTheDigits,
    FewerDigits(f64),
    Unbounded,
    TooSlow,
}

/// Weighs the methods for one question.
pub(super) struct Chooser<'a> {
    question: &'a Question<'a>,
    options: &'a Options,
    /// The problem that all methods but `contour` get.
    closed: std::cell::OnceCell<Result<Arc<Reduction>>>,
}

impl<'a> Chooser<'a> {
    pub fn new(question: &'a Question<'a>, options: &'a Options) -> Self {
        Self { question, options, closed: std::cell::OnceCell::new() }
    }

    /// The method to run, and what to tell the user. `auto` and `quick` choose among the `allowed` ones.
    pub fn choose(&self, allowed: &dyn Fn(Method) -> bool) -> Result<(Choice, Option<String>)> {
        let method = self.options.method;
        if !method.is_policy() {
            return self.named(method).map(|choice| (choice, None)).map_err(|cause| self.refusal(&cause));
        }
        let candidates = self.candidates(allowed);
        let Some(best) = self.best(&candidates) else {
            let cause =
                self.named(Method::Vertex).err().ok_or_else(|| Error::refused("no method is left"))?;
            // An error that names its place is about the model, whatever the method.
            if cause.place.station.is_some() {
                return Err(cause);
            }
            return Err(Error::refused(format!("no method can solve this model; vertex: {cause}")));
        };
        Ok((best.clone(), self.explanation(best, &candidates)))
    }

    fn named(&self, method: Method) -> Result<Choice> {
        if method == Method::Contour {
            return self.contour(self.options.digits);
        }
        let closed = self.closed.get_or_init(|| Reduction::closed(self.question).map(Arc::new));
        Choice::new(method, closed.clone()?, self.options.max_memory)
    }

    fn contour(&self, digits: u32) -> Result<Choice> {
        let mut reduction = Reduction::with_open_loads(self.question)?;
        reduction.problem.wanted.digits = digits;
        Choice::new(Method::Contour, Arc::new(reduction), self.options.max_memory)
    }

    /// With as many of the digits as there is time for.
    fn patient_contour(&self) -> Option<Choice> {
        let mut digits = self.options.digits;
        loop {
            let choice = self.contour(digits).ok()?;
            if choice.is_within_patience() || digits <= FEWEST_DIGITS {
                return Some(choice);
            }
            digits -= 1;
        }
    }

    /// Estimates take time too, so it leaves out those that cannot change the choice.
    fn candidates(&self, allowed: &dyn Fn(Method) -> bool) -> Vec<Choice> {
        let is_quick = self.options.method == Method::Quick;
        let contour = || allowed(Method::Contour).then(|| self.patient_contour()).flatten();
        let early = if is_quick { contour() } else { None };
        if let Some(choice) = early.as_ref().filter(|choice| self.beats_the_closing(choice)) {
            return vec![choice.clone()];
        }
        let others = Method::all().filter(|&method| method != Method::Contour && allowed(method));
        let mut candidates: Vec<Choice> = others.filter_map(|method| self.named(method).ok()).collect();
        let is_settled =
            candidates.iter().any(|choice| choice.rank(self.options).standing == Standing::Exact);
        candidates.extend(if is_quick || is_settled { early } else { contour() });
        candidates
    }

    /// The other methods first need the open classes in their speeds. Where that takes long, they take far longer.
    fn beats_the_closing(&self, contour: &Choice) -> bool {
        let closing = contour.reduction.problem.seconds_to_close();
        let has_the_digits = contour.rank(self.options).standing == Standing::HasTheDigits;
        has_the_digits && closing > INSTANT / 4.0 && contour.seconds() < 20.0 * closing
    }

    fn best<'c>(&self, candidates: &'c [Choice]) -> Option<&'c Choice> {
        let better = |best: &'c Choice, next: &'c Choice| {
            if next.rank(self.options) < best.rank(self.options) { next } else { best }
        };
        candidates.iter().reduce(better)
    }

    fn explanation(&self, best: &Choice, candidates: &[Choice]) -> Option<String> {
        let outcome = match best.accuracy(best.expected_error()) {
            Accuracy::Exact => return None,
            _ if self.options.method == Method::Quick => return self.why_fewer_digits(best),
            Accuracy::Floating => "in floating point",
            Accuracy::Approximate => "and its results are approximate",
        };
        let exact = candidates.iter().filter(|choice| choice.algorithm.accuracy == Accuracy::Exact);
        let reason = match exact.min_by(|a, b| a.seconds().total_cmp(&b.seconds())) {
            Some(exact) => {
                let time = seconds_in_words(exact.seconds());
                format!("The quickest exact method, {}, would take {time}", exact.method)
            }
            None => match self.named(Method::Vertex) {
                Ok(_) => "No exact method could finish".into(),
                Err(cause) => format!("No exact method fits (vertex: {cause})"),
            },
        };
        Some(format!("{reason}, so {} ran instead, {outcome}.", best.method))
    }

    fn why_fewer_digits(&self, best: &Choice) -> Option<String> {
        let digits = self.options.digits;
        let is_short = best.expected_error().is_none_or(|error| error > self.options.tolerance());
        is_short
            .then(|| format!("No method gives {digits} digits in about a minute, so {} ran.", best.method))
    }

    /// Of a named method.
    fn refusal(&self, cause: &Error) -> Error {
        if self.question.joint {
            return Error::refused(format!(
                "the joint distribution, which only dac finds, is out of reach: {cause}"
            ));
        }
        let candidates = self.candidates(&|_| true);
        let advice = match self.best(&candidates) {
            Some(other) => format!("{} can ({})", other.method, other.accuracy(other.expected_error())),
            None => "no other method can either".into(),
        };
        let message = format!("{} cannot solve this model: {cause}; {advice}", self.options.method);
        Error { message, ..cause.clone() }
    }
}
