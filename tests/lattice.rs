//! The classical methods against known answers, and against each other.

mod common;

use common::{assert_close, case, cases, options, own, random_model};
use exaq::{ErrorKind, Method, Model, Options, Solution, solve};
use serde_json::json;

fn with_marginals(method: Method) -> Options {
    let mut options = options(method);
    options.marginals = true;
    options
}

fn means(solution: &Solution) -> serde_json::Value {
    json!([solution.throughput, solution.queue_length, solution.utilization])
}

fn has_single_servers(model: &Model) -> bool {
    let single = |servers| matches!(servers, exaq::Servers::Count(1) | exaq::Servers::Infinite);
    model.stations.iter().all(|station| station.speeds.is_none() && station.servers.is_none_or(single))
}

#[test]
fn convolution_matches_the_cases_with_their_marginals() {
    for case in ["small", "servers", "traps"].iter().flat_map(|folder| cases(&own(folder))) {
        for options in [options(Method::Convolution), with_marginals(Method::Convolution)] {
            case.check(&solve(&case.model, &options).unwrap(), 1e-14);
        }
    }
}

#[test]
fn lbanc_and_recal_match_the_cases_or_name_the_servers() {
    for case in ["small", "servers", "traps"].iter().flat_map(|folder| cases(&own(folder))) {
        for method in [Method::Lbanc, Method::Recal] {
            match solve(&case.model, &options(method)) {
                Ok(solution) => case.check(&solution, 1e-14),
                Err(error) => {
                    assert!(!has_single_servers(&case.model), "{}: {error}", case.name);
                    assert!(error.kind == ErrorKind::Refused && error.message.contains("single servers"));
                }
            }
        }
    }
}

#[test]
fn the_exact_methods_solve_a_model_of_the_grid() {
    let case = case(&own("grid/r4-m3-n100.qn"));
    for method in [Method::Convolution, Method::Lbanc, Method::Recal] {
        case.check(&solve(&case.model, &options(method)).unwrap(), 1e-14);
    }
}

#[test]
fn the_exact_methods_agree_on_random_models() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let mut model = random_model(&mut rng, false);
        if rng.bool() {
            model.stations[0].copies = Some([7, 1000, 1_000_000_000][rng.usize(..3)]);
        }
        let expected = solve(&model, &options(Method::Convolution)).unwrap();
        for method in [Method::Lbanc, Method::Recal] {
            let found = solve(&model, &options(method)).unwrap();
            assert_eq!(found.g, expected.g, "{method}: {model:?}");
            assert_close(&means(&found), &means(&expected), 0.0, &format!("{method}: {model:?}"));
        }
    }
}
