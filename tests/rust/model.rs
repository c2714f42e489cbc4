//! What a model means, and what is said of one that is wrong.

use crate::common;
use crate::common::{assert_close, options, random_model};
use exaq::{Accuracy, Class, ErrorKind, Method, Model, Monitor, Options, Progress, Solution, Station};
use serde_json::{Value, json};
use std::sync::Mutex;

fn attempt(model: &Value) -> exaq::Result<Solution> {
    let mut options = Options::default();
    options.marginals = true;
    exaq::solve(&Model::from_json(&model.to_string())?, &options)
}

fn close(found: impl serde::Serialize, expected: &Value) {
    assert_close(&json!(found), expected, 1e-12, "value");
}

#[test]
fn bad_values_are_named_with_their_place() {
    let class = json!({ "name": "c", "population": 2 });
    let station = json!({ "name": "s", "demands": [1] });
    let with = |base: &Value, change: Value| {
        let mut changed = base.clone();
        changed.as_object_mut().unwrap().extend(change.as_object().unwrap().clone());
        changed
    };
    for (change, message) in [
        (json!({ "population": 0.5 }), "class \"c\": population: 0.5 is not a whole number"),
        (json!({ "population": -1 }), "class \"c\": population: -1 is negative"),
        (json!({ "population": 1_000_000_001 }), "population: 1000000001 is past the limit"),
        (json!({ "think_time": "-2" }), "class \"c\": think_time: -2 is negative"),
        (json!({ "arrival_rate": 1 }), "not both"),
        (json!({ "thinktime": 1 }), "unknown key \"thinktime\"; did you mean \"think_time\"?"),
    ] {
        let error =
            attempt(&json!({ "classes": [with(&class, change)], "stations": [station] })).unwrap_err();
        assert!(error.message.contains(message) && error.place.class == Some(0), "{error}");
    }
    for (change, message) in [
        (json!({ "demands": [-1] }), "station \"s\": demands: class \"c\": -1 is negative"),
        (json!({ "demands": [1, 2] }), "station \"s\": demands: needs one number for each class: 1, not 2"),
        (json!({ "servers": 0 }), "servers: is 0; it must be at least 1"),
        (json!({ "copies": 0 }), "copies: is 0"),
        (json!({ "speeds": [1, 0] }), "speeds: entry 2: is 0; a speed must be above zero"),
        (json!({ "speeds": [] }), "speeds: the list is empty"),
        (json!({ "speeds": [1], "servers": 2 }), "servers or speeds, not both"),
        (json!({ "power": [-1] }), "power: entry 1: -1 is negative"),
    ] {
        let error =
            attempt(&json!({ "classes": [class], "stations": [with(&station, change)] })).unwrap_err();
        assert!(error.message.contains(message) && error.place.station == Some(0), "{error}");
    }
    let nowhere = attempt(&json!({ "classes": [class], "stations": [{ "demands": [0] }] })).unwrap_err();
    assert!(nowhere.message.starts_with("class \"c\": its jobs have nowhere to be"));
}

#[test]
fn routing_and_visits_give_the_same_demands() {
    // The central server: a request visits the cpu 10 times, and the disks 6 and 3 times.
    let routing = json!([[0, 1, 0, 0], ["0.1", 0, "0.6", "0.3"], [0, 1, 0, 0], [0, 1, 0, 0]]);
    let routed = |routing: &Value| {
        let stations = json!([{ "name": "cpu", "service_times": [1] }, { "name": "a", "service_times": [2], "copies": 2 }, { "name": "b", "service_times": [5] }]);
        attempt(&json!({ "classes": [{ "population": 5, "routing": routing }], "stations": stations }))
    };
    let direct = attempt(&json!({ "classes": [{ "population": 5 }], "stations": [
        { "demands": [10] }, { "service_times": [2], "visits": [3], "copies": 2 }, { "demands": [15] }
    ] }));
    assert_eq!(routed(&routing).unwrap().g, direct.unwrap().g);
    for (row, wrong, message) in [
        (1, json!(["0.1", 0, "0.6", "0.2"]), "station \"cpu\": its row sums to 0.9, not to 1"),
        (1, json!(["0.4", 0, "0.6", 0]), "station \"b\": is unreachable"),
        (3, json!([0, 0, 0, 1]), "station \"b\": has no way on to the end"),
        (2, json!([0, 1]), "needs 4 rows of 4"),
    ] {
        let mut routing = routing.clone();
        routing[row] = wrong;
        let error = routed(&routing).unwrap_err();
        assert!(error.message.contains(message), "{error}");
    }
}

#[test]
fn open_stations_follow_the_textbook() {
    // M/M/1 at load 3/4, M/M/2 at load 3/4, and M/M/∞.
    let solution = attempt(&json!({ "classes": [{ "arrival_rate": 3 }], "stations": [
        { "demands": ["1/4"], "power": [10, 30] }, { "demands": ["1/2"], "servers": 2 }, { "demands": [2], "servers": "infinite" }
    ] }))
    .unwrap();
    assert_eq!((solution.accuracy, &solution.g), (Accuracy::Exact, &None));
    assert_eq!(solution.queue_length, [[3.0], [24.0 / 7.0], [6.0]]);
    assert_eq!(solution.utilization, [[0.75], [0.75], [6.0]]);
    let marginal = solution.marginal.as_ref().unwrap();
    close([marginal[0][2], marginal[1][0], marginal[2][0]], &json!([9.0 / 64.0, 1.0 / 7.0, (-6f64).exp()]));
    close(&solution.queue_variance, &json!([12, 600.0 / 49.0, 6]));
    close((&solution.mean_power, solution.energy_per_job), &json!([[25, null, null], 25.0 / 3.0]));
    assert_eq!((solution.percentile(0, 0.25), solution.percentile(0, 0.99)), (Some(0), Some(16)));
    close(solution.probability_above(0, 9), &json!(0.75f64.powi(10)));
}

#[test]
fn a_saturated_station_is_named_with_its_load() {
    let model = json!({ "classes": [{ "arrival_rate": 5 }], "stations": [{ "name": "db", "demands": ["0.5"], "servers": 2 }] });
    let error = attempt(&model).unwrap_err();
    assert!(error.message.starts_with("station \"db\" is saturated: the arrivals need 125%"), "{error}");
    assert_eq!((error.kind, error.place.station), (exaq::ErrorKind::Invalid, Some(0)));
    let saturation = error.saturation.unwrap();
    assert_eq!((saturation.resource, saturation.utilization), (exaq::Resource::Station(0), Some(1.25)));
    assert!(error.also_saturated.is_empty() && error.message.ends_with("without end"));
}

#[test]
fn all_that_is_saturated_is_named() {
    let station = |name: &str, demand: f64| json!({ "name": name, "demands": [demand] });
    let mut model = json!({
        "classes": [{ "arrival_rate": 2 }],
        "stations": [station("web", 0.6), station("cache", 0.1), station("db", 1.5)],
        "pools": [{ "name": "threads", "size": 2, "stations": ["db"] }],
    });
    let error = attempt(&model).unwrap_err();
    assert_eq!(error.saturation.unwrap().resource, exaq::Resource::Station(0));
    let others: Vec<_> = error.also_saturated.iter().map(|full| (full.resource, full.utilization)).collect();
    assert_eq!(others, [(exaq::Resource::Station(2), Some(3.0)), (exaq::Resource::Pool(0), Some(1.5))]);
    let ending = r#"; the same goes for station "db" (300%) and pool "threads" (150%)"#;
    assert!(error.message.ends_with(ending), "{error}");

    model["stations"] = (0..20).map(|k| station(&format!("s{k}"), 1.0)).collect();
    model["pools"] = json!([]);
    let error = attempt(&model).unwrap_err();
    assert!(error.also_saturated.len() == 19 && error.message.ends_with("(200%) and 14 more"), "{error}");
}

/// A closed class with very many jobs behind a slow gate is a Poisson stream.
#[test]
fn an_open_class_is_the_limit_of_a_closed_one() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..40 {
        let mut open = random_model(&mut rng, true);
        open.classes.truncate(2);
        for station in &mut open.stations {
            let demands = station.demands.as_mut().unwrap();
            demands.truncate(2);
            demands.push(["0", "0.05", "0.1"][rng.usize(..3)].parse().unwrap());
        }
        let mut closed = open.clone();
        let r = open.classes.len();
        open.classes.push(Class::open("stream", 1.into()));
        closed.classes.push(Class::closed("stream", 70, 0.into()));
        closed
            .stations
            .push(Station::new("gate", (0..=r).map(|class| u64::from(class == r).into()).collect()));
        let mut options = Options::default();
        options.marginals = true;
        let [mixed, limit] = [&open, &closed].map(|model| exaq::solve(model, &options).unwrap());
        let stations = open.stations.len();
        assert_close(&json!(mixed.throughput), &json!(limit.throughput), 1e-11, &open.to_json());
        assert_close(
            &json!(mixed.queue_length),
            &json!(limit.queue_length[..stations]),
            1e-11,
            &open.to_json(),
        );
        let variances = json!(limit.queue_variance.unwrap()[..stations]);
        assert_close(&json!(mixed.queue_variance), &variances, 1e-9, &open.to_json());
    }
}

#[test]
fn covariances_are_those_of_the_joint_distribution() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..60 {
        let model = random_model(&mut rng, true);
        let mut options = options(Method::Vertex);
        options.marginals = true;
        options.joint = true;
        let solution = exaq::solve(&model, &options).unwrap();
        let joint = json!(solution.joint);
        let mean = |of: &dyn Fn(&Value) -> f64| -> f64 {
            joint
                .as_array()
                .unwrap()
                .iter()
                .map(|state| of(&state["jobs"]) * state["probability"].as_f64().unwrap())
                .sum()
        };
        for (k, row) in solution.covariance.unwrap().iter().enumerate() {
            for (l, covariance) in row.iter().enumerate() {
                let at = |jobs: &Value, k: usize| jobs[k].as_f64().unwrap();
                let expected = mean(&|jobs| at(jobs, k) * at(jobs, l))
                    - mean(&|jobs| at(jobs, k)) * mean(&|jobs| at(jobs, l));
                assert!((covariance.unwrap() - expected).abs() < 1e-10, "{k} {l} {}", model.to_json());
            }
        }
    }
}

#[test]
fn auto_takes_a_method_that_finds_the_covariances() {
    let model =
        json!({ "classes": [{ "population": 2 }], "stations": [{ "demands": [1] }, { "demands": [2] }] });
    close(&attempt(&model).unwrap().covariance.unwrap()[0], &json!([26.0 / 49.0, -26.0 / 49.0]));
}

#[test]
fn a_model_without_jobs_has_the_constant_one() {
    let solution =
        attempt(&json!({ "classes": [{ "population": 0 }], "stations": [{ "demands": [1] }] })).unwrap();
    assert_eq!(json!([solution.g, solution.response_time, solution.marginal]), json!(["1", [null], [[1.0]]]));
}

fn uniform(classes: usize, stations: usize, jobs: u64) -> Model {
    let mut rng = fastrand::Rng::with_seed(5);
    let station = |k| Station::new(format!("{k}"), (0..classes).map(|_| rng.u64(1..100).into()).collect());
    let stations = (0..stations).map(station).collect();
    Model::new((0..classes).map(|r| Class::closed(format!("{r}"), jobs, 0.into())).collect(), stations)
}

#[test]
fn auto_falls_back_and_says_so() {
    for ((classes, stations, jobs), accuracy) in [
        ((8, 100, 2), Accuracy::Exact),
        ((8, 8, 100), Accuracy::Exact),
        ((1, 3, 10_000_000), Accuracy::Floating),
        ((50, 200, 100), Accuracy::Approximate),
        ((3, 3, 1_000_000_000), Accuracy::Floating),
    ] {
        let estimate = exaq::estimate(&uniform(classes, stations, jobs), &Options::default()).unwrap();
        assert_eq!((estimate.accuracy, estimate.notes.is_empty()), (accuracy, accuracy == Accuracy::Exact));
    }
}

#[test]
fn a_named_method_refuses_at_once_and_names_another() {
    let error = exaq::solve(&uniform(8, 8, 100), &options(Method::Convolution)).unwrap_err();
    assert_eq!(error.kind, ErrorKind::Refused);
    assert!(error.message.contains("memory") && error.message.contains("vertex can"), "{error}");
}

#[test]
fn progress_adds_up_and_cancelling_stops() {
    struct Watcher(Mutex<f64>, f64);
    impl Monitor for Watcher {
        fn progress(&self, progress: Progress) {
            *self.0.lock().unwrap() += progress.added;
        }
        fn cancelled(&self) -> bool {
            *self.0.lock().unwrap() > self.1
        }
    }
    let model = uniform(5, 5, 60);
    let patient = Watcher(Mutex::new(0.0), 2.0);
    let hasty = Watcher(Mutex::new(0.0), 0.2);
    exaq::solve_with(&model, &options(Method::Vertex), &patient).unwrap();
    assert!((*patient.0.lock().unwrap() - 1.0).abs() < 0.01);
    assert_eq!(
        exaq::solve_with(&model, &options(Method::Vertex), &hasty).unwrap_err().kind,
        ErrorKind::Cancelled
    );
    assert!(*hasty.0.lock().unwrap() < 0.9);
}

fn solved_sample(name: &str) -> Solution {
    let model = exaq::read(&std::fs::read(common::own("faults").join(name)).unwrap()).unwrap().model;
    exaq::solve(&model, &Options::default()).unwrap()
}

#[test]
fn the_textbooks_closed_routing_counts_visits_to_the_first_station() {
    let solution = solved_sample("closed-routing.json");
    let figures = [solution.throughput[0], solution.queue_length[0][0], solution.queue_length[1][0]];
    assert_eq!(figures.map(|figure| format!("{figure:.6}")), ["0.557476", "0.946413", "2.053587"]);
    let skips_the_first = json!({
        "classes": [{ "population": 1, "routing": [[0, 0, 0], [0, 0.5, 0.5], [0, 1, 0]] }],
        "stations": [{ "service_times": [0] }, { "service_times": [1] }, { "service_times": [2] }],
    });
    close(attempt(&skips_the_first).unwrap().throughput, &json!([0.5]));
}

#[test]
fn rows_printed_from_doubles_are_scaled_to_one() {
    let solution = solved_sample("routing-from-doubles.json");
    assert_close(&json!(solution.queue_length), &json!([[3.0 / 7.0], [2.0 / 3.0]]), 1e-15, "queues");
}
