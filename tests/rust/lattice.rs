//! The classical methods against known answers, and against each other.

use crate::common::{assert_close, case, cases, options, own, random_model};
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
            case.solve_and_check(&options, 1e-14);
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
fn all_solve_a_model_of_the_grid() {
    let case = case(&own("grid/r2-m2-n100.qn"));
    for method in [Method::Convolution, Method::Lbanc, Method::Recal, Method::Mva, Method::Dac] {
        case.solve_and_check(&options(method), 1e-12);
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

#[test]
fn the_floating_methods_match_the_cases_with_their_marginals() {
    for case in ["small", "servers", "traps"].iter().flat_map(|folder| cases(&own(folder))) {
        for method in [Method::Mva, Method::Dac] {
            for options in [options(method), with_marginals(method)] {
                case.solve_and_check(&options, 1e-12);
            }
        }
    }
}

/// Holds the methods for any service to `vertex`: means, marginals, and covariances where they are exact.
fn assert_agree_with_vertex(model: &Model, methods: &[Method], tolerance: f64) {
    for ask in [options, with_marginals] {
        let expected = solve(model, &ask(Method::Vertex)).unwrap();
        for &method in methods {
            let found = solve(model, &ask(method)).unwrap();
            let what = format!("{method}: {model:?}");
            assert_close(&means(&found), &means(&expected), tolerance, &what);
            assert_close(&json!(found.marginal), &json!(expected.marginal), tolerance, &what);
            if method == Method::Convolution {
                assert_eq!((&found.g, &found.covariance), (&expected.g, &expected.covariance), "{what}");
            }
            let error = found.ln_g.zip(expected.ln_g).map_or(0.0, |(a, b)| (a - b).abs() / b.abs().max(1.0));
            assert!(error <= tolerance && found.ln_g.is_some() == expected.ln_g.is_some(), "{what}");
        }
    }
}

const ANY_SERVICE: [Method; 3] = [Method::Convolution, Method::Mva, Method::Dac];

#[test]
fn servers_speeds_and_copies_agree_with_vertex_on_random_models() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..150 {
        let mut model = random_model(&mut rng, true);
        if rng.u8(..3) == 0 {
            model.stations[0].copies = Some([6, 13][rng.usize(..2)]);
        }
        assert_agree_with_vertex(&model, &ANY_SERVICE, 1e-12);
    }
}

fn model(classes: &serde_json::Value, stations: &serde_json::Value) -> Model {
    Model::from_json(&json!({ "classes": classes, "stations": stations }).to_string()).unwrap()
}

#[test]
fn open_classes_agree_with_vertex() {
    let model = model(
        &json!([{ "name": "a", "population": 6, "think_time": 2 }, { "name": "b", "arrival_rate": "0.7" }]),
        &json!([
            { "name": "x", "demands": [1, 2], "servers": 3, "copies": 2 },
            { "name": "y", "demands": ["0.5", 1] },
            { "name": "z", "demands": [1, 1], "speeds": [2, 1, "1.5"] }
        ]),
    );
    assert_agree_with_vertex(&model, &ANY_SERVICE, 1e-12);
}

#[test]
fn tails_far_below_1e_minus_30_keep_their_digits() {
    let model = model(
        &json!([{ "name": "a", "population": 30, "think_time": 5 }, { "name": "b", "population": 20 }]),
        &json!([
            { "name": "busy", "demands": [40, 30], "servers": 4 },
            { "name": "idle", "demands": ["0.001", "0.002"], "speeds": [1, "1.7", 2] }
        ]),
    );
    let marginal = solve(&model, &with_marginals(Method::Mva)).unwrap().marginal.unwrap();
    assert!(
        marginal[0][0] > 0.0 && marginal[0][0] < 1e-40 && marginal[1][50] > 0.0 && marginal[1][50] < 1e-150
    );
    assert_agree_with_vertex(&model, &ANY_SERVICE, 1e-11);
}

#[test]
fn times_at_both_ends_of_the_range_do_not_overflow() {
    let model = model(
        &json!([{ "name": "a", "population": 9, "think_time": "1e-290" }, { "name": "b", "population": 5 }]),
        &json!([
            { "name": "x", "demands": ["2e-290", "1e290"] },
            { "name": "y", "demands": ["1e-290", "3e290"], "copies": 2 }
        ]),
    );
    assert_agree_with_vertex(&model, &ANY_SERVICE, 1e-11);
}

#[test]
fn a_billion_copies_of_a_multi_server_station_agree() {
    let model = model(
        &json!([{ "name": "a", "population": 5 }, { "name": "b", "population": 4 }]),
        &json!([
            { "name": "x", "demands": ["1e-9", "3e-9"], "servers": 2, "copies": 1_000_000_000 },
            { "name": "y", "demands": [1, 2] }
        ]),
    );
    let expected = solve(&model, &with_marginals(Method::Convolution)).unwrap();
    for method in [Method::Mva, Method::Dac] {
        let found = solve(&model, &with_marginals(method)).unwrap();
        assert_close(&means(&found), &means(&expected), 1e-12, "means");
        assert_close(&json!(found.marginal), &json!(expected.marginal), 1e-12, "marginal");
    }
}

#[test]
fn few_jobs_on_many_stations_go_to_an_exact_lattice_method() {
    let mut rng = fastrand::Rng::with_seed(3);
    let classes: Vec<_> = (0..8).map(|r| json!({ "name": format!("c{r}"), "population": 2 })).collect();
    let station = |k| json!({ "name": format!("s{k}"), "demands": ([(); 8].map(|()| rng.u8(1..100))) });
    let model = model(&json!(classes), &json!((0..100).map(station).collect::<Vec<_>>()));
    let found = solve(&model, &Options::default()).unwrap();
    assert!(matches!(found.method, Method::Convolution | Method::Lbanc));
    assert_close(&means(&solve(&model, &options(Method::Mva)).unwrap()), &means(&found), 1e-12, "mva");
}

const OURS: [Method; 7] = [
    Method::Convolution,
    Method::Lbanc,
    Method::Recal,
    Method::Mva,
    Method::Dac,
    Method::Schweitzer,
    Method::Linearizer,
];

#[test]
fn estimates_stay_finite_at_the_limits() {
    const MOST: u64 = 1_000_000_000;
    let mut estimated = std::collections::BTreeSet::new();
    for (classes, stations, jobs, servers, copies) in [
        (1000, 2, MOST, 1, MOST),
        (2, 10_000, 1, 1, 1),
        (3, 3, MOST, MOST, MOST),
        (1000, 3, 1, 5, 1),
        (1, 2, 9000, 50, MOST),
    ] {
        let class = |r| json!({ "name": format!("c{r}"), "population": jobs });
        let station = |k: usize| json!({ "name": format!("s{k}"), "demands": vec![k + 1; classes], "servers": servers, "copies": copies });
        let model = model(&(0..classes).map(class).collect(), &(0..stations).map(station).collect());
        for mut options in OURS.map(options) {
            options.max_memory = u64::MAX;
            match exaq::estimate(&model, &options) {
                Ok(estimate) => {
                    assert!(estimate.seconds < 1e300 && estimate.bytes > 0.0, "{estimate:?}");
                    estimated.insert(estimate.method.to_string());
                }
                Err(error) => assert_eq!(error.kind, ErrorKind::Refused, "{error}"),
            }
        }
    }
    assert_eq!(estimated.len(), OURS.len(), "only {estimated:?} gave any estimate");
}

/// Adds up the progress, and cancels once that passes `limit`.
struct Watch {
    done: std::sync::Mutex<f64>,
    limit: f64,
}

impl exaq::Monitor for Watch {
    fn cancelled(&self) -> bool {
        *self.done.lock().unwrap() > self.limit
    }

    fn progress(&self, progress: exaq::Progress) {
        *self.done.lock().unwrap() += progress.added;
    }
}

#[test]
fn progress_adds_up_and_cancelling_stops_the_work() {
    let class = |r| json!({ "name": format!("c{r}"), "population": 12 });
    let station = |k: u64| json!({ "name": format!("s{k}"), "demands": [1 + k, 9 - k, 2 + k * k, 3] });
    let model = model(&(0..4).map(class).collect(), &(0..4).map(station).collect());
    for method in OURS {
        let watch = Watch { done: 0.0.into(), limit: f64::MAX };
        exaq::solve_with(&model, &options(method), &watch).unwrap();
        assert!((*watch.done.lock().unwrap() - 1.0).abs() < 0.1, "{method}: {:?}", watch.done);
        let watch = Watch { done: 0.0.into(), limit: 0.0 };
        assert_eq!(
            exaq::solve_with(&model, &options(method), &watch).unwrap_err().kind,
            ErrorKind::Cancelled
        );
    }
}
