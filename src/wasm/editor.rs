//! What the model's form asks of the library.

use tsify::Ts;
use wasm_bindgen::prelude::*;

use super::{from_js, to_js};
use crate::{Error, Model, Number, Result, WorkEntry};

const LONGEST_POWER_LAW: u64 = 1000;

/// The model in `json`, if it is valid.
#[wasm_bindgen]
pub fn check_model(json: &str) -> Result<Ts<Model>> {
    let model = Model::from_json(json)?;
    model.validate()?;
    to_js(&model)
}

/// The same network, with its work given in another way.
#[wasm_bindgen]
pub fn restate_work(json: &str, entry: Ts<WorkEntry>) -> Result<Ts<Model>> {
    to_js(&Model::from_json(json)?.restated(from_js(&entry)?)?)
}

/// The speeds n^`exponent` for n from 1 to `jobs`, to five digits, since most are irrational.
#[wasm_bindgen]
pub fn power_law_speeds(exponent: &str, jobs: &str) -> Result<Vec<String>> {
    let exponent = exponent.parse::<Number>().map_err(|e| e.within("the exponent"))?.to_f64();
    let jobs = jobs.parse::<Number>().and_then(|jobs| jobs.count()).map_err(|e| e.within("the jobs"))?;
    if exponent.abs() > 4.0 || !(1..=LONGEST_POWER_LAW).contains(&jobs) {
        return Err(Error::invalid("a power law takes an exponent within ±4, and 1 to 1,000 jobs"));
    }
    let speed = |n: u64| format!("{:.4e}", (n as f64).powf(exponent)).parse::<Number>();
    (1..=jobs).map(|n| Ok(Number::from_ratio(speed(n)?.ratio().clone()).to_string())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_shows_its_rounding() {
        assert_eq!(power_law_speeds("1/2", "4").unwrap(), ["1", "1.4142", "1.7321", "2"]);
        assert!(power_law_speeds("0.5", "0").is_err());
    }
}
