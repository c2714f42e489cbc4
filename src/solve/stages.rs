//! What the page solves while the answer that was asked for is on its way.

use super::{Estimate, estimate};
use crate::{Method, Model, Options, Result};
use serde::Serialize;

/// Nobody notices a shorter wait.
const BLINK_SECONDS: f64 = 0.06;
/// A first answer that takes longer is found to fewer digits, and improved afterwards.
const AT_ONCE_SECONDS: f64 = 0.3;
/// No first answer takes longer, and a shorter wait gets no preview.
const SOON_SECONDS: f64 = 2.5;
/// An answer for the meantime must be this many times quicker than the one that follows it.
const LEAD: f64 = 5.0;

/// One solve, and what it is expected to take.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Stage {
    pub options: Options,
    pub cost: Estimate,
}

impl Stage {
    /// Mean power takes the distributions, so a model with power gets them too when they come cheap.
    pub fn new(model: &Model, options: Options) -> Result<Self> {
        let costed = |options: Options| Ok(Self { cost: estimate(model, &options)?, options });
        let means: Self = costed(options)?;
        if model.stations.iter().all(|station| station.power.is_none()) {
            return Ok(means);
        }
        let is_cheap =
            |all: &Self| all.cost.accuracy == means.cost.accuracy && all.cost.seconds < 2.0 * AT_ONCE_SECONDS;
        let all: Result<Self> = costed(Options { marginals: true, ..means.options.clone() });
        Ok(all.ok().filter(is_cheap).unwrap_or(means))
    }

    /// The solves to run before this one, each more accurate than the one before. None outlasts the `patience`.
    pub fn interim(&self, model: &Model, patience: f64) -> Vec<Self> {
        let last = &self.cost;
        if last.seconds < BLINK_SECONDS || last.relative_error.is_none() {
            return Vec::new();
        }
        let within = |seconds: f64, method: Method, digits: u32| {
            let stage = Self::new(model, Options { method, digits, ..Options::default() });
            stage.ok().filter(|stage| stage.cost.seconds <= seconds)
        };
        let all_digits = Options::default().digits;
        let worthwhile = last.seconds / LEAD;
        let is_contour = last.method == Method::Contour;
        let full =
            if is_contour { None } else { within(worthwhile.min(patience), Method::Quick, all_digits) };

        let wait = full.as_ref().map_or(last.seconds, |full| full.cost.seconds);
        let mut first = None;
        if wait > AT_ONCE_SECONDS {
            // Six digits take about a third of the time of eight.
            let allowed = if full.is_some() || is_contour { wait / 2.0 } else { worthwhile };
            first = within(allowed.min(SOON_SECONDS), Method::Contour, 6);
        }
        if wait > SOON_SECONDS && first.is_none() {
            let soon = (wait / LEAD).min(SOON_SECONDS);
            let rougher = [
                (Method::Contour, 4),
                (Method::Contour, 3),
                (Method::Linearizer, all_digits),
                (Method::Schweitzer, all_digits),
            ];
            first = rougher.into_iter().find_map(|(method, digits)| within(soon, method, digits));
        }
        first.into_iter().chain(full).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn interim_methods(file: &str) -> Vec<Method> {
        let path = format!("{}/tests/cases/{file}", env!("CARGO_MANIFEST_DIR"));
        let model = crate::read(&std::fs::read(path).unwrap()).unwrap().model;
        let last = Stage::new(&model, Options { threads: Some(2), ..Options::default() }).unwrap();
        last.interim(&model, 10.0).iter().map(|stage| stage.cost.method).collect()
    }

    #[test]
    fn only_a_long_wait_gets_an_earlier_answer() {
        assert_eq!(interim_methods("grid/r2-m2-n100.qn"), []);
        assert_eq!(interim_methods("large/r10-m10.qn"), [Method::Linearizer]);
    }
}
