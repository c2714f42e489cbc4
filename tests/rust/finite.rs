//! Finite queues, against saved cases and against plain summation.

use exaq::study::finite::{Analysis, QueueState, System};
use proptest::prelude::*;
use serde_json::{Value, json};
use std::fs;

fn paper() -> Value {
    serde_json::from_str(include_str!("../cases/finite/paper.json")).unwrap()
}

fn analyse(system: &Value) -> Analysis {
    System::from_json(&system.to_string()).unwrap().analyse()
}

fn single(load: &str, capacity: u64) -> QueueState {
    let queue = json!({ "probability": "1/2", "service_rate": 1, "capacity": capacity });
    analyse(&json!({ "arrival_rate": load, "exit_probability": "1/2", "queues": [queue] })).queues.remove(0)
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance * expected.abs() + 1e-300, "{actual} is not {expected}");
}

/// The definition, with the weights ρʲ counted from the likelier end.
fn assert_matches_summation(load: &str, ln_load: f64, capacity: u64) {
    let likeliest = if ln_load > 0.0 { capacity as f64 } else { 0.0 };
    let weight = |jobs: f64| (ln_load * (jobs - likeliest)).exp();
    let sum = |f: &dyn Fn(f64) -> f64| (0..=capacity).map(|j| weight(j as f64) * f(j as f64)).sum::<f64>();
    let total = sum(&|_| 1.0);
    let offset = sum(&|jobs| jobs - likeliest) / total;
    let queue = single(load, capacity);
    assert_near(queue.mean, likeliest + offset, 1e-10);
    assert_near(queue.variance, sum(&|jobs| (jobs - likeliest - offset).powi(2)) / total, 1e-10);
    assert_near(queue.blocking, weight(capacity as f64) / total, 1e-10);
    assert_eq!(queue.distribution.len() as u64, (capacity + 1).min(201));
    assert!(queue.distribution.is_sorted_by(|a, b| a.0 < b.0));
    for (jobs, probability) in queue.distribution {
        assert_near(probability, weight(jobs as f64) / total, 1e-10);
    }
}

#[test]
fn the_saved_cases_match() {
    let files = fs::read_dir("tests/cases/finite").unwrap().map(|entry| entry.unwrap().path());
    let cases: Vec<_> =
        files.filter_map(|path| Some(path.to_str()?.strip_suffix(".expected.json")?.to_owned())).collect();
    assert_eq!(cases.len(), 8);
    for case in cases {
        let read =
            |ending| serde_json::from_slice::<Value>(&fs::read(format!("{case}{ending}")).unwrap()).unwrap();
        let actual = json!(analyse(&read(".json")));
        let expected = read(".expected.json");
        let compare = |a: &Value, b: &Value| assert_near(a.as_f64().unwrap(), b.as_f64().unwrap(), 1e-12);
        compare(&actual["variance_of_average"], &expected["variance_of_average"]);
        for (index, queue) in expected["queues"].as_array().unwrap().iter().enumerate() {
            for key in ["load", "mean", "variance", "blocking"] {
                compare(&actual["queues"][index][key], &queue[key]);
            }
        }
    }
}

#[test]
fn a_capacity_of_a_million_stays_accurate_around_load_one() {
    for nudge in [0i64, 1, -1, 249_000_000, 251_000_000, -251_000_000, 10_000_000_000, -600_000_000_000] {
        let load = format!("{}/1000000000000000", 1_000_000_000_000_000 + nudge);
        assert_matches_summation(&load, (nudge as f64 * 1e-15).ln_1p(), 1_000_000);
    }
    assert_near(single("1", 1_000_000).variance, 1e6 * 1_000_002.0 / 12.0, 1e-15);
}

#[test]
fn extreme_loads_give_their_limits() {
    let idle = single("0", 5);
    assert_eq!((idle.mean, idle.variance, idle.blocking, idle.distribution[0]), (0.0, 0.0, 0.0, (0, 1.0)));
    assert_near(single("1e-200", 9).mean, 1e-200, 1e-12);
    let full = single("1e200", 1_000_000_000);
    assert_eq!((full.mean, full.blocking), (1e9, 1.0));
    assert_near(full.variance, 1e-200, 1e-12);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_queue_matches_summation(size in -9.0..1.0f64, above in any::<bool>(), capacity in 1..400u64) {
        let load = (10f64.powf(size) * if above { 1.0 } else { -1.0 }).exp();
        assert_matches_summation(&format!("{load:.40}"), load.ln(), capacity);
    }
}

#[test]
fn the_sweeps_show_the_papers_trends_and_their_reversal() {
    let sweeps = System::from_json(&paper().to_string()).unwrap().sweeps();
    let peak = sweeps.arrival_rate.points.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!((7.5..8.0).contains(&peak.0), "{peak:?}");
    assert!(sweeps.capacity.points.is_sorted_by(|a, b| a.0 < b.0 && a.1 <= b.1));
    assert!(sweeps.service_rate.points.iter().filter(|point| point.0 >= 40.0).is_sorted_by(|a, b| a.1 > b.1));

    let mut changed = paper();
    changed["arrival_rate"] = json!(sweeps.arrival_rate.points[60].0);
    assert_near(sweeps.arrival_rate.points[60].1, analyse(&changed).variance_of_average, 1e-12);
    let mut changed = paper();
    changed["queues"][0]["service_rate"] = json!(60);
    changed["queues"][1]["service_rate"] = json!(20);
    assert_near(sweeps.service_rate.points.last().unwrap().1, analyse(&changed).variance_of_average, 1e-12);
    let mut changed = paper();
    changed["queues"][0]["capacity"] = json!(40);
    changed["queues"][1]["capacity"] = json!(10);
    assert_eq!(sweeps.capacity.points.last(), Some(&(50.0, analyse(&changed).variance_of_average)));
}

#[test]
fn independence_is_stated_and_doubted_when_queues_block() {
    let mut system = paper();
    assert!(analyse(&system).notes[0].contains("independent"));
    assert!(analyse(&system).warnings.is_empty());
    system["arrival_rate"] = json!(9);
    assert!(analyse(&system).warnings[0].starts_with("Queue \"queue 1\" is full 14.6% of the time. With"));
}

#[test]
fn a_fault_names_its_field_and_cause() {
    for (pointer, value, message) in [
        ("/queues/0/probability", json!("0.7"), "the probabilities add up to 0.925, not 1"),
        ("/queues/1/probability", json!(-1), "queue \"queue 2\": probability: -1 is negative"),
        ("/exit_probability", json!(20), "exit_probability: 20 is above 1"),
        ("/exit_probability", json!(0), "exit_probability: is 0"),
        ("/queues/0/service_rate", json!(0), "queue \"queue 1\": service_rate: is 0"),
        ("/queues/0/service_rate", json!("1e-300"), "queue \"queue 1\": service_rate: is so low"),
        ("/queues/0/capacity", json!(2.5), "queue \"queue 1\": capacity: 2.5 is not a whole number"),
        ("/queues/0/capacity", json!(1e10), "queue \"queue 1\": capacity: 10000000000 is past the limit"),
        ("/queues", json!([]), "queues: is empty"),
        ("/version", json!(2), "version: 2 needs a newer exaq"),
    ] {
        let mut system = paper();
        *system.pointer_mut(pointer).unwrap() = value;
        let error = System::from_json(&system.to_string()).unwrap_err();
        assert!(error.message.starts_with(message), "{error}");
    }
}
