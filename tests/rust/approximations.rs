//! The approximations: their error against exact answers, and what must hold whatever the error.

use crate::common::{assert_close, cases, options, own, random_model};
use exaq::{Accuracy, Class, ErrorKind, Method, Model, Servers, Solution, Station, solve};
use serde_json::json;

const BOTH: [Method; 2] = [Method::Schweitzer, Method::Linearizer];

fn model(text: &serde_json::Value) -> Model {
    Model::from_json(&text.to_string()).unwrap()
}

/// Solves, and checks that the result is labelled, converged and physically possible.
fn approximate(model: &Model, method: Method) -> Solution {
    let solution = solve(model, &options(method)).unwrap_or_else(|error| panic!("{error}: {model:?}"));
    assert_eq!((solution.accuracy, &solution.g), (Accuracy::Approximate, &None));
    assert!(!solution.notes.concat().contains("converge"), "{method}: {model:?}");
    assert!(solution.queue_length.iter().flatten().chain(&solution.throughput).all(|&x| x >= 0.0));
    for (station, row) in model.stations.iter().zip(&solution.utilization) {
        assert!(station.servers == Some(Servers::Infinite) || row.iter().sum::<f64>() <= 1.0, "{model:?}");
    }
    solution
}

/// The largest relative error of a throughput.
fn error(model: &Model, method: Method) -> f64 {
    let found = approximate(model, method);
    let exact = solve(model, &options(Method::Auto)).unwrap();
    let pairs = found.throughput.iter().zip(&exact.throughput).filter(|(_, exact)| **exact > 0.0);
    pairs.map(|(found, exact)| (found / exact - 1.0).abs()).fold(0.0, f64::max)
}

/// `limits` has the mean and the largest error allowed, for each method.
fn assert_errors(kind: &str, models: &[Model], limits: [(f64, f64); 2]) {
    let errors = BOTH.map(|method| {
        let errors: Vec<f64> = models.iter().map(|model| error(model, method)).collect();
        (errors.iter().sum::<f64>() / errors.len() as f64, errors.into_iter().fold(0.0, f64::max))
    });
    println!("{kind}, {} models: mean and largest errors {errors:.4?}", models.len());
    assert!(
        errors.iter().zip(limits).all(|(found, limit)| found.0 < limit.0 && found.1 < limit.1),
        "{errors:?}"
    );
}

fn models_of(folders: &[&str]) -> Vec<Model> {
    folders.iter().flat_map(|folder| cases(&own(folder))).map(|case| case.model).collect()
}

#[test]
fn single_servers_are_close() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut models = models_of(&["small"]);
    models.extend((0..200).map(|_| random_model(&mut rng, false)));
    assert_errors("single servers", &models, [(0.03, 0.2), (0.005, 0.05)]);
}

#[test]
fn several_servers_are_close() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut models = models_of(&["servers", "traps"]);
    models.extend((0..300).map(|_| random_model(&mut rng, true)));
    models.retain(|model| model.stations.iter().all(|station| station.speeds.is_none()));
    assert_errors("servers", &models, [(0.03, 0.25), (0.01, 0.15)]);
}

/// These speeds rise and fall at random, and then the mean queue says little about the speed.
#[test]
fn erratic_speeds_are_close_on_average() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut models = models_of(&["servers"]);
    models.extend((0..300).map(|_| random_model(&mut rng, true)));
    models.retain(|model| model.stations.iter().any(|station| station.speeds.is_some()));
    assert_errors("speeds", &models, [(0.06, 0.8), (0.04, 0.8)]);
}

#[test]
fn many_servers_are_close_below_at_and_beyond_the_knee() {
    let mut models = Vec::new();
    for servers in [2, 8, 64] {
        for jobs in [3, 4, 5, 6, 8, 20].map(|share| share * servers) {
            models.push(model(&json!({
                "classes": [{ "name": "users", "population": jobs, "think_time": 4 }],
                "stations": [{ "name": "web", "demands": [1], "servers": servers }]
            })));
        }
    }
    assert_errors("around the knee", &models, [(0.025, 0.07), (0.01, 0.025)]);
}

#[test]
fn schweitzer_reaches_the_fixed_point_of_its_equations() {
    // With two jobs, Q = 2(1 + Q/2) / (1 + Q/2 + 2(2 − Q/2)), so Q² − 8Q + 4 = 0.
    let model = model(&json!({
        "classes": [{ "name": "users", "population": 2 }],
        "stations": [{ "name": "a", "demands": [1] }, { "name": "b", "demands": [2] }]
    }));
    let queue = approximate(&model, Method::Schweitzer).queue_length[0][0];
    assert_close(&json!(queue), &json!(4.0 - 12f64.sqrt()), 1e-10, "queue");
}

#[test]
fn linearizer_is_exact_for_two_jobs() {
    // The job of class a holds the other at x for longer, so it adds more than itself to that queue.
    let model = model(&json!({
        "classes": [{ "name": "a", "population": 1 }, { "name": "b", "population": 1, "think_time": 3 }],
        "stations": [{ "name": "x", "demands": [1, 1] }]
    }));
    assert!(error(&model, Method::Linearizer) < 1e-9);
}

#[test]
fn open_classes_at_several_servers_are_close() {
    for population in [1, 2, 10, 60] {
        let model = model(&json!({
            "classes": [{ "name": "a", "population": population, "think_time": 5 }, { "name": "b", "arrival_rate": 1 }],
            "stations": [
                { "name": "x", "demands": [1, 2], "servers": 4 },
                { "name": "y", "demands": ["0.2", "0.3"], "speeds": [2, "1.5", 1] }
            ]
        }));
        let exact = solve(&model, &options(Method::Auto)).unwrap();
        for method in BOTH {
            let tolerance = if population == 1 { 1e-9 } else { 0.15 };
            let found = approximate(&model, method);
            assert_close(
                &json!(found.response_time),
                &json!(exact.response_time),
                tolerance,
                "response time",
            );
        }
    }
}

#[test]
fn large_and_nearly_tied_models_converge() {
    let mut rng = fastrand::Rng::with_seed(3);
    let sizes =
        [(50, 200, 40, 1), (5, 20, 100_000, 16), (2, 3, 1_000_000_000, 1), (3, 4, 10_000_000, 1_000_000)];
    for (classes, stations, jobs, servers) in sizes {
        let class = |r| Class::closed(format!("c{r}"), jobs, "100".parse().unwrap());
        let station = |k| {
            let demands = (0..classes).map(|_| rng.u8(90..=100).to_string().parse().unwrap());
            let mut station = Station::new(format!("s{k}"), demands.collect());
            station.servers = Some(Servers::Count(servers));
            station
        };
        let model = Model::new((0..classes).map(class).collect(), (0..stations).map(station).collect());
        let found = approximate(&model, Method::Schweitzer);
        if classes < 10 {
            let better = approximate(&model, Method::Linearizer);
            assert_close(&json!(found.throughput), &json!(better.throughput), 0.01, "throughput");
        }
    }
}

#[test]
fn distributions_are_refused() {
    for mut options in BOTH.map(options) {
        options.marginals = true;
        let error = solve(&models_of(&["servers"])[0], &options).unwrap_err();
        assert!(error.kind == ErrorKind::Refused && error.message.contains("no distributions"), "{error}");
    }
}
