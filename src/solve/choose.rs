//! Which method runs, to how many digits, and for how long at most.

use super::choice::{Choice, INSTANT, Standing};
use crate::method::{Method, Omits};
use crate::problem::{Question, Reduction};
use crate::units::seconds_in_words;
use crate::{Accuracy, Error, Options, Result};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

/// With fewer, an approximation without a bound does as well.
const FEWEST_DIGITS: u32 = 2;
/// A method that takes digits may always run this many times its estimate.
const LEEWAY: f64 = 2.0;
/// The methods that need the open classes in their speeds take at least this many times as long as putting them there.
const AFTER_CLOSING: f64 = 20.0;

/// A method that `auto` and `quick` may choose.
#[derive(Clone, Copy)]
pub(super) struct Allowed {
    pub method: Method,
    /// Its estimates are multiplied by this, which is above 1 once it has run out of a budget.
    pub slowness: f64,
    /// The share of the options' budget that it may still have.
    pub share: f64,
}

impl Allowed {
    pub fn those(is_allowed: &dyn Fn(Method) -> bool) -> Vec<Self> {
        Method::all()
            .filter(|&method| is_allowed(method))
            .map(|method| Self { method, slowness: 1.0, share: 1.0 })
            .collect()
    }
}

/// By whether they keep the open loads, and by their digits.
type Reductions = BTreeMap<(bool, u32), Result<Arc<Reduction>>>;

/// Weighs the methods for one question.
pub(super) struct Chooser<'a> {
    question: &'a Question<'a>,
    options: &'a Options,
    reductions: RefCell<Reductions>,
}

impl<'a> Chooser<'a> {
    pub fn new(question: &'a Question<'a>, options: &'a Options) -> Self {
        Self { question, options, reductions: RefCell::default() }
    }

    /// The method to run, and what to tell the user.
    pub fn choose(&self, allowed: &[Allowed]) -> Result<(Choice, Option<String>)> {
        let Options { method, digits, .. } = *self.options;
        if !method.is_policy() {
            return self
                .named(method, digits)
                .map(|choice| {
                    (Choice { budget: self.options.budget.unwrap_or(f64::INFINITY), ..choice }, None)
                })
                .map_err(|cause| self.refusal(&cause));
        }
        let (candidates, least_of_the_rest) = self.candidates(allowed);
        let Some(best) = self.best(&candidates) else {
            let (method, cause) = self.first_refusal().ok_or_else(|| Error::refused("no method is left"))?;
            // An error that names its place is about the model, whatever the method.
            if cause.place.station.is_some() {
                return Err(cause);
            }
            return Err(Error::refused(format!("no method can solve this model; {method}: {cause}")));
        };
        // Giving up after the time of the next best at most doubles the wait for that one.
        let standing = best.rank(self.options).standing;
        let rivals = candidates.iter().filter(|other| other.method != best.method);
        let rivals = rivals.filter(|other| other.rank(self.options).standing <= standing);
        let next_best = rivals.map(Choice::seconds).fold(least_of_the_rest, f64::min);
        let budget = next_best.max(LEEWAY * best.seconds()).min(best.budget);
        let budget = if standing == Standing::TooSlow { f64::INFINITY } else { budget };
        Ok((Choice { budget, ..best.clone() }, self.explanation(best, &candidates)))
    }

    fn named(&self, method: Method, digits: u32) -> Result<Choice> {
        let algorithm =
            method.algorithm().ok_or_else(|| Error::internal(format!("{method} is no algorithm")))?;
        let keeps_open_loads = algorithm.keeps_open_loads;
        let reduce = || {
            let mut reduction = Reduction::new(self.question, keeps_open_loads)?;
            reduction.problem.wanted.digits = digits;
            Ok(Arc::new(reduction))
        };
        let reduction =
            self.reductions.borrow_mut().entry((keeps_open_loads, digits)).or_insert_with(reduce).clone();
        Choice::new(method, algorithm, reduction?, self.options.max_memory)
    }

    /// With as many of the digits as there is time for.
    fn candidate(&self, allowed: &Allowed) -> Option<Choice> {
        let mut digits = self.options.digits;
        loop {
            let mut choice = self.named(allowed.method, digits).ok()?;
            if choice.algorithm.omits == Omits::Distributions && choice.reduction.problem.wanted.in_full {
                return None;
            }
            choice.cost = choice.cost.slower_by(allowed.slowness);
            choice.budget = allowed.share * self.options.seconds_allowed();
            if !choice.algorithm.takes_digits() || choice.seconds() <= choice.budget {
                return Some(choice);
            }
            if digits <= FEWEST_DIGITS {
                return (allowed.share >= 1.0).then_some(choice);
            }
            digits -= 1;
        }
    }

    /// Estimates take time too, so it leaves out those that cannot change the choice. It also returns the seconds
    /// that those would take at least.
    fn candidates(&self, allowed: &[Allowed]) -> (Vec<Choice>, f64) {
        let those = |keep_open_loads: bool| -> Vec<Choice> {
            let is_of_kind = |each: &&Allowed| {
                each.method.algorithm().is_some_and(|algorithm| algorithm.keeps_open_loads == keep_open_loads)
            };
            allowed.iter().filter(is_of_kind).filter_map(|each| self.candidate(each)).collect()
        };
        let has = |choices: &[Choice], standing: Standing, seconds: f64| {
            choices
                .iter()
                .any(|choice| choice.rank(self.options).standing == standing && choice.seconds() < seconds)
        };
        if self.options.method != Method::Quick {
            let mut candidates = those(false);
            if !has(&candidates, Standing::Exact, f64::INFINITY) {
                candidates.extend(those(true));
            }
            return (candidates, f64::INFINITY);
        }
        let mut candidates = those(true);
        let closing = candidates.first().map_or(0.0, |choice| choice.reduction.problem.seconds_to_close());
        if closing > INSTANT / 4.0 && has(&candidates, Standing::HasTheDigits, AFTER_CLOSING * closing) {
            return (candidates, AFTER_CLOSING * closing);
        }
        candidates.splice(..0, those(false));
        (candidates, f64::INFINITY)
    }

    fn best<'c>(&self, candidates: &'c [Choice]) -> Option<&'c Choice> {
        let better = |best: &'c Choice, next: &'c Choice| {
            if next.rank(self.options) < best.rank(self.options) { next } else { best }
        };
        candidates.iter().reduce(better)
    }

    /// The first method of the list takes the most models, so its refusal speaks for all.
    fn first_refusal(&self) -> Option<(Method, Error)> {
        let method = Method::all().next()?;
        Some((method, self.named(method, self.options.digits).err()?))
    }

    fn explanation(&self, best: &Choice, candidates: &[Choice]) -> Option<String> {
        let outcome = match best.expected_accuracy() {
            Accuracy::Exact => return None,
            _ if self.options.method == Method::Quick => return self.why_fewer_digits(best),
            Accuracy::Floating => "in floating point",
            Accuracy::Approximate => "and its results are approximate",
        };
        let exact = candidates.iter().filter(|choice| choice.algorithm.is_exact());
        let reason = match (exact.min_by(|a, b| a.seconds().total_cmp(&b.seconds())), self.first_refusal()) {
            (Some(exact), _) => {
                let time = seconds_in_words(exact.seconds());
                format!("The quickest exact method, {}, would take {time}", exact.method)
            }
            (None, Some((method, cause))) => format!("No exact method fits ({method}: {cause})"),
            (None, None) => "No exact method could finish".into(),
        };
        Some(format!("{reason}, so {} ran instead, {outcome}.", best.method))
    }

    fn why_fewer_digits(&self, best: &Choice) -> Option<String> {
        let digits = self.options.digits;
        let is_short = best.expected_error().is_none_or(|error| error > self.options.tolerance());
        is_short
            .then(|| format!("No method gives {digits} digits in the time allowed, so {} ran.", best.method))
    }

    /// Of a named method.
    fn refusal(&self, cause: &Error) -> Error {
        if self.question.joint {
            return Error::refused(format!(
                "the joint distribution, which only dac finds, is out of reach: {cause}"
            ));
        }
        let (candidates, _) = self.candidates(&Allowed::those(&|_| true));
        let advice = match self.best(&candidates) {
            Some(other) => format!("{} can ({})", other.method, other.expected_accuracy()),
            None => "no other method can either".into(),
        };
        let message = format!("{} cannot solve this model: {cause}; {advice}", self.options.method);
        Error { message, ..cause.clone() }
    }
}
