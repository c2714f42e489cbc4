//! What the tests share: cases with known answers, and random models.

pub mod climbing;
pub mod command;

use exaq::study::whatif::{Goal, Measure};
use exaq::{Class, Method, Model, Number, Options, Servers, Solution, Station, Sweep};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::fs;
use std::path::{Path, PathBuf};

/// The project's own copy of a folder or file of cases.
pub fn own(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(path)
}

/// A path in the folder of outside files. Mark its tests `#[ignore = "needs EXAQ_SHARED"]`.
pub fn shared(path: &str) -> PathBuf {
    Path::new(&std::env::var_os("EXAQ_SHARED").expect("EXAQ_SHARED is set")).join(path)
}

pub struct Case {
    pub name: String,
    pub model: Model,
    pub expected: Value,
}

pub fn case(path: &Path) -> Case {
    let model = exaq::read(&fs::read(path).unwrap()).unwrap().model;
    let expected = serde_json::from_slice(&fs::read(path.with_extension("expected.json")).unwrap()).unwrap();
    Case { name: path.display().to_string(), model, expected }
}

/// Every case in a folder; there is at least one.
pub fn cases(folder: &Path) -> Vec<Case> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| !path.to_string_lossy().ends_with(".expected.json"));
    paths.sort();
    assert!(!paths.is_empty());
    paths.iter().map(|path| case(path)).collect()
}

pub fn options(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options
}

/// With a patience that no test comes near, so that the clock decides nothing.
pub fn patient_goal(vary: Sweep, measure: Measure, target: f64) -> Goal {
    let mut goal = Goal::new(vary, measure, target);
    goal.patience = 600.0;
    goal
}

impl Case {
    /// Solves the case, and holds all that `options` ask for to the answer.
    pub fn solve_and_check(&self, options: &Options, tolerance: f64) {
        self.check_as_asked(options, &exaq::solve(&self.model, options).unwrap(), tolerance);
    }

    pub fn check_as_asked(&self, options: &Options, solution: &Solution, tolerance: f64) {
        assert_eq!(solution.marginal.is_some(), options.marginals, "{}: marginal", self.name);
        assert_eq!(solution.joint.is_some(), options.joint, "{}: joint", self.name);
        self.check(solution, tolerance);
    }

    /// Holds `solution` to the error that it states, allowing for the answer's own.
    pub fn check_stated_error(&self, solution: &Solution) {
        self.check(solution, solution.relative_error.unwrap() + self.expected["tolerance"].as_f64().unwrap());
    }

    /// Holds `solution` to the answer: `g` if it is exact, and `marginal` and `joint` if it has them.
    pub fn check(&self, solution: &Solution, tolerance: f64) {
        let found = serde_json::to_value(solution).unwrap();
        let exact = solution.accuracy == exaq::Accuracy::Exact;
        for (key, expected) in self.expected.as_object().unwrap() {
            let what = format!("{} by {}: {key}", self.name, solution.method);
            match key.as_str() {
                "g" if exact => assert_eq!(&found["g"], expected, "{what}"),
                "g_sha256" if exact => {
                    assert_eq!(
                        format!("{:x}", Sha256::digest(solution.g.as_ref().unwrap())),
                        *expected,
                        "{what}"
                    );
                }
                "g" | "g_sha256" | "tolerance" => {}
                "ln_g" | "marginal" | "joint" if found[key].is_null() && (key != "ln_g" || !exact) => {}
                // A logarithm's error is absolute.
                "ln_g" => {
                    let found = solution.ln_g.unwrap();
                    let expected = expected.as_f64().unwrap();
                    assert!((found - expected).abs() <= tolerance * expected.abs().max(1.0), "{what}");
                }
                _ => assert_close(&found[key], expected, tolerance, &what),
            }
        }
    }
}

/// The same shape, and numbers equal to a relative `tolerance`.
pub fn assert_close(found: &Value, expected: &Value, tolerance: f64, what: &str) {
    match (found, expected) {
        (Value::Number(a), Value::Number(b)) => {
            let a = a.as_f64().unwrap();
            let b = b.as_f64().unwrap();
            assert!((a - b).abs() <= tolerance * b.abs() + 1e-300, "{what}: {a:e}, expected {b:e}");
        }
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
            for (index, (a, b)) in a.iter().zip(b).enumerate() {
                assert_close(a, b, tolerance, &format!("{what}[{index}]"));
            }
        }
        (Value::Object(a), Value::Object(b)) if a.keys().eq(b.keys()) => {
            for (key, b) in b {
                assert_close(&a[key], b, tolerance, &format!("{what}.{key}"));
            }
        }
        _ => assert_eq!(found, expected, "{what}"),
    }
}

/// A small closed model, often with zeros, ties, copies and empty classes. With `any_service`, it has
/// several servers and speeds too.
pub fn random_model(rng: &mut fastrand::Rng, any_service: bool) -> Model {
    let pools: [&[&str]; 5] = [
        &["0", "1"],
        &["0", "1", "2"],
        &["1", "2"],
        &["0", "0", "0.1", "0.2", "1/3"],
        &["3", "17", "29", "41", "58", "7.3", "86", "99", "1e-3", "64", "11", "23", "37", "71"],
    ];
    let pool = pools[rng.usize(..pools.len())];
    let pick =
        |rng: &mut fastrand::Rng, pool: &[&str]| pool[rng.usize(..pool.len())].parse::<Number>().unwrap();
    loop {
        let classes: Vec<Class> = (0..rng.usize(1..=4))
            .map(|r| Class::closed(format!("class {r}"), rng.u64(0..=4), pick(rng, &["0", "0", "1", "2.5"])))
            .collect();
        let station = |k| {
            let mut station =
                Station::new(format!("station {k}"), classes.iter().map(|_| pick(rng, pool)).collect());
            station.copies = Some([1, 1, 1, 2, 3][rng.usize(..5)]);
            match rng.u8(..8) {
                0 => station.servers = Some(Servers::Infinite),
                1 | 2 if any_service => station.servers = Some(Servers::Count(rng.u64(2..=4))),
                3 if any_service => {
                    station.speeds =
                        Some((0..rng.u8(1..=5)).map(|_| pick(rng, &["1", "1.7", "2", "1/3"])).collect());
                }
                _ => {}
            }
            station
        };
        let stations = (0..5).map(station).collect::<Vec<_>>()[..rng.usize(1..=5)].to_vec();
        let model = Model::new(classes, stations);
        if model.validate().is_ok() {
            return model;
        }
    }
}
