//! The methods that estimate their own error, on models that are made to mislead them.

use crate::common::climbing::{Climb, FAMILIES, on_one_thread, true_error};
use crate::common::own;
use exaq::{ErrorKind, Method, Model};
use std::path::Path;

const METHODS: [Method; 2] = [Method::Contour, Method::Cubature];

fn read(path: &Path) -> Model {
    exaq::read(&std::fs::read(path).unwrap()).unwrap().model
}

#[test]
fn contour_does_not_stop_in_a_dip() {
    for (name, queue) in [
        ("batch-fills-the-servers", 0.435_594_6),
        ("batch-fills-64-servers", 0.480_213_2),
        ("falling-speeds", 0.358_080_7),
    ] {
        let model = read(&own(&format!("understated/{name}.json")));
        for (method, digits) in [(Method::Contour, 4), (Method::Contour, 6), (Method::Quick, 4)] {
            let solution = exaq::solve(&model, &on_one_thread(method, digits)).unwrap();
            assert!(solution.digits() >= Some(digits), "{name}");
            // The right values are rounded to seven places.
            let allowed = queue * solution.relative_error.unwrap() + 5e-8;
            assert!((solution.queue_length[0][0] - queue).abs() <= allowed, "{name} by {method}");
        }
    }
}

#[test]
fn errors_that_were_once_understated_hold_at_all_digits() {
    for entry in std::fs::read_dir(own("understated")).unwrap() {
        let path = entry.unwrap().path();
        let model = read(&path);
        let right = exaq::solve(&model, &on_one_thread(Method::Mva, 8)).unwrap();
        for (method, digits) in
            METHODS.into_iter().flat_map(|method| (2..=10).map(move |digits| (method, digits)))
        {
            match exaq::solve(&model, &on_one_thread(method, digits)) {
                Ok(found) => {
                    let ratio = true_error(&found, &right) / found.relative_error.unwrap();
                    assert!(ratio <= 1.0, "{} by {method} at {digits} digits: {ratio}", path.display());
                }
                Err(error) => {
                    assert_eq!((error.kind, method == Method::Contour), (ErrorKind::Refused, false));
                }
            }
        }
    }
}

/// `cargo xtask climb` does the same at length.
#[test]
fn a_short_climb_finds_no_understated_error() {
    for method in METHODS {
        let mut stated = 0;
        for (family, seed) in FAMILIES.iter().zip(1..) {
            let climb = Climb::run(method, family, seed, 10);
            let may_refuse_all = method == Method::Cubature && family.name == "tied tiers with long queues";
            assert!(climb.stated > 0 || may_refuse_all, "{method} refused all {}", family.name);
            stated += climb.stated;
            assert!(
                climb.ratio <= 1.0,
                "{method} at {} digits: {}",
                climb.summit.digits,
                climb.summit.json()
            );
        }
        // A refusal cannot understate, so most of the solves must be answers.
        assert!(stated >= 7 * FAMILIES.len() as u64, "{method} answered {stated}");
    }
}

#[test]
fn ln_g_of_millions_of_users_is_off_by_no_more_than_its_rounding() {
    // The server is never idle, so G = D^N · e^(Z/D).
    let json =
        r#"{"classes": [{"population": 10000000, "think_time": 1500000}], "stations": [{"demands": [0.3]}]}"#;
    let (users, right) = (1e7, -7_039_728.043_259_36);
    for method in METHODS {
        let found = exaq::solve(&Model::from_json(json).unwrap(), &on_one_thread(method, 8)).unwrap();
        let rounding = 1e-14 * (f64::abs(right) + users * f64::ln(users));
        assert!((found.ln_g.unwrap() - right).abs() <= found.relative_error.unwrap() + rounding, "{method}");
    }
}
