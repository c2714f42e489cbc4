//! Co-run scenarios: fits and predictions.

use exaq::study::corun::{Fit, Prediction, Quality, Run, Scenario};
use exaq::{ErrorKind, Monitor};
use proptest::prelude::*;
use serde_json::{Value, json};
use std::fs;

fn try_predict(scenario: &Value) -> exaq::Result<Prediction> {
    Scenario::from_json(&scenario.to_string())?.predict(&())
}

fn predict(scenario: &Value) -> Prediction {
    try_predict(scenario).unwrap()
}

fn of_phase(mut phase: Value) -> Value {
    phase["duration_ns"] = json!(1000);
    json!({ "workloads": [{ "name": "a", "phases": [phase] }] })
}

fn fits(scenario: &Value) -> Vec<Fit> {
    predict(scenario).workloads.remove(0).phases.remove(0).cores
}

#[track_caller]
fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= 1e-9 * expected.abs(), "{actual} is not {expected}");
}

#[test]
fn the_saved_cases_match() {
    for case in ["01", "02", "03", "04"] {
        let read = |ending| fs::read(format!("tests/cases/corun/{case}{ending}")).unwrap();
        let actual = json!(predict(&serde_json::from_slice(&read(".json")).unwrap()).runs);
        let expected: Value = serde_json::from_slice(&read(".expected.json")).unwrap();
        let expected = expected["runs"].as_array().unwrap();
        assert_eq!(actual.as_array().unwrap().len(), expected.len());
        for (index, run) in expected.iter().enumerate() {
            for key in ["alone_ns", "together_ns", "slowdown_percent"] {
                assert_near(actual[index][key].as_f64().unwrap(), run[key].as_f64().unwrap());
            }
        }
    }
}

/// Copies with one request each are the machine-repair model, whose idle probability is Erlang's B.
#[test]
fn a_thousand_copies_match_the_machine_repair_model() {
    for (copies, gap) in [(64, 500.0), (1000, 9010.0), (1000, 0.001), (1000, 1e6)] {
        let mut scenario = of_phase(json!({ "requests": 1, "gap_ns": gap }));
        scenario["workloads"][0]["copies"] = json!(copies);
        let idle = (1..=copies).fold(1.0, |b: f64, n| gap / 9.01 * b / (f64::from(n) + gap / 9.01 * b));
        let speed = (1.0 - idle) / 9.01 / f64::from(copies) * (gap + 9.01);
        assert_near(predict(&scenario).runs[0].together_ns, 1000.0 / speed);
    }
}

#[test]
fn sixty_four_different_workloads_keep_the_controller_full() {
    let workloads =
        (0..64).map(|i| json!({ "phases": [{ "duration_ns": 1000, "requests": 12, "gap_ns": 5 + i }] }));
    let prediction = predict(&json!({ "workloads": workloads.collect::<Vec<_>>() }));
    let alone =
        prediction.workloads.iter().map(|workload| workload.phases[0].cores[0].throughput_per_ns.fitted);
    let work_ns = alone.sum::<f64>() * 1000.0 * 9.01;
    let last = prediction.runs.iter().map(|run| run.together_ns).fold(0.0, f64::max);
    assert!((work_ns..1.01 * work_ns).contains(&last), "{last} against {work_ns}");
    assert_eq!(prediction.combinations, 63);
}

#[test]
fn offsets_decide_which_phases_meet() {
    // Alone a request takes 2 ns. Two copies get 2/5 per ns each, so they run at 4/5 of their speed.
    let run_times = |stagger: u32, late: u32| {
        let phases = json!([{ "duration_ns": 100, "requests": 1, "gap_ns": 1 }, { "duration_ns": 100, "requests": 0 }]);
        let workloads = json!([{ "copies": 2, "stagger_ns": stagger, "start_ns": late, "phases": phases }]);
        let prediction = predict(&json!({ "controller_ns": 1, "workloads": workloads }));
        assert_eq!(prediction.notes.iter().any(|note| note.contains("burst together")), stagger == 0);
        assert_eq!((prediction.runs[1].copy, prediction.runs[1].start_ns), (2, f64::from(late + stagger)));
        prediction.runs.into_iter().map(|run| run.together_ns)
    };
    for (stagger, late, expected) in [(0, 0, 225.0), (60, 0, 210.0), (60, 777, 210.0), (100, 0, 200.0)] {
        run_times(stagger, late).for_each(|time| assert_near(time, expected));
    }
}

#[test]
fn each_combination_is_solved_once_and_a_sequence_is_its_phases_in_a_row() {
    let [quiet, busy] = [90, 12].map(|gap| json!({ "requests": 2, "gap_ns": gap }));
    let timed = |phase: &Value, duration| json!({ "duration_ns": duration, "requests": 2, "gap_ns": phase["gap_ns"] });
    let listed: Vec<_> = (0..500).flat_map(|_| [timed(&quiet, 300), timed(&busy, 100)]).collect();
    let listed = predict(&json!({ "workloads": [{ "copies": 2, "stagger_ns": 50, "phases": listed }] }));
    let scenario = json!({ "workloads": [{
        "copies": 2, "stagger_ns": 50, "phases": [quiet, busy], "step_ns": 100, "sequence": "1x3 2 ".repeat(500)
    }] });
    assert_eq!(listed.combinations, 3);
    assert_near(predict(&scenario).runs[1].slowdown_percent, listed.runs[1].slowdown_percent);
    let scenario = Scenario::from_json(&scenario.to_string()).unwrap();
    assert_eq!(Scenario::from_json(&scenario.to_json()), Ok(scenario));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_fit_finds_the_parameters_that_made_its_measurements(
        requests in 1..8u32, load in 0.4..0.95f64, servers in 1..3u32, rate in 0..3usize, by_latency in any::<bool>()
    ) {
        let (key, value) = [("core_servers", json!(1)), ("core_servers", json!(2)), ("core_exponent", json!(0.3))][rate].clone();
        let fit = |phase| {
            let mut scenario = of_phase(phase);
            scenario[key] = value.clone();
            scenario["controller_servers"] = json!(servers);
            fits(&scenario).remove(0)
        };
        // With no more requests than servers nothing queues, so the measurements cannot tell them apart.
        let requests = requests + 2 * (servers - 1);
        let gap = 9.01 / load / f64::from(servers);
        let made = fit(json!({ "requests": requests, "gap_ns": gap }));
        let (key, measure) = if by_latency { ("latency_ns", made.latency_ns) } else { ("requests_in_dram", made.requests_in_dram) };
        let found = fit(json!({ "throughput_per_ns": made.throughput_per_ns.fitted, key: measure.fitted }));
        prop_assert_eq!((found.requests, found.quality), (requests, Quality::Matched));
        assert_near(found.gap_ns.unwrap(), gap);
    }

    #[test]
    fn cores_kept_apart_each_match_their_throughput(
        cores in prop::collection::vec((0.001..1.0f64, 1.0..12.0f64), 1..9),
        utilization in prop_oneof![0.001..0.9, 0.9..0.998],
        servers in 1..4u32,
    ) {
        let total: f64 = cores.iter().map(|core| core.0).sum();
        let cores = cores.iter().map(|(part, queueing)| json!({ "utilization": utilization * part / total, "latency_ns": 9.01 * queueing }));
        let mut scenario = of_phase(json!({ "cores": cores.collect::<Vec<_>>() }));
        scenario["controller_servers"] = json!(servers);
        for fit in fits(&scenario) {
            assert_near(fit.throughput_per_ns.fitted, fit.throughput_per_ns.measured.unwrap());
        }
    }
}

#[test]
fn phases_that_cannot_be_fitted_are_flagged() {
    // At a utilization of one half, no number of requests gives a latency above 9.01 / (1 − 1/2).
    for (utilization, latency, requests, quality) in [
        (0.5, 60.0, 40, Quality::TooBursty),
        (0.5, 5.0, 1, Quality::TooSmooth),
        (0.5, 9.01, 1, Quality::Matched),
        (0.9, 13.0, 2, Quality::Nearest),
        (1.0, 9.01, 1, Quality::Saturated),
    ] {
        let scenario = of_phase(json!({ "utilization": utilization, "latency_ns": latency }));
        let fit = fits(&scenario).remove(0);
        assert_eq!((fit.requests, fit.quality), (requests, quality));
        assert_eq!(predict(&scenario).warnings.len(), usize::from(quality.is_misfit()));
    }
}

#[test]
fn a_fault_names_its_field_and_cause() {
    for (phase, message) in [
        (json!({ "throughput_per_ns": 0.2 }), "throughput_per_ns: a throughput of 0.2 per ns is well above"),
        (json!({ "utilization": 12 }), "utilization: is 1200% of the controller's capacity"),
        (json!({ "utilization": -0.1 }), "utilization: is -0.1; it must be at least 0"),
        (json!({ "utilization": "lots" }), "utilization: \"lots\" is not a number"),
        (json!({ "requests": 2 }), "gap_ns: is missing"),
        (json!({ "requests": 2, "gap_ns": 0 }), "gap_ns: is 0; it must be above 0"),
        (json!({ "requests": 1e9, "gap_ns": 1 }), "requests: is 1000000000; it must be at most 1000"),
        (json!({ "requests": 0, "utilization": 0.1 }), "requests: is 0, but"),
        (json!({ "utilization": 0.1, "gap_ns": 5 }), "gap_ns: is fitted to utilization"),
        (json!({ "request": 2 }), "unknown key \"request\"; did you mean \"requests\"?"),
    ] {
        let error = try_predict(&of_phase(phase)).unwrap_err();
        assert!(error.message.starts_with(&format!("workload \"a\": phase 1: {message}")), "{error}");
        assert_eq!((error.place.class, error.place.entry), (Some(0), Some(0)));
    }
}

#[test]
fn too_much_is_refused_and_work_can_be_cancelled() {
    struct Cancelled;
    impl Monitor for Cancelled {
        fn cancelled(&self) -> bool {
            true
        }
    }
    let mut scenario = of_phase(json!({ "requests": 1000, "gap_ns": 1 }));
    for (copies, cause) in
        [(1_000_000_000, "copies: is 1000000000; it must be at most 1024"), (500, "past the limit")]
    {
        scenario["workloads"][0]["copies"] = json!(copies);
        assert!(try_predict(&scenario).unwrap_err().message.contains(cause));
    }
    assert_eq!(Scenario::parsec().predict(&Cancelled).unwrap_err().kind, ErrorKind::Cancelled);
}

/// Until the first run ends, all phases are in one combination, so its run time shows its throughput.
#[test]
fn the_convolution_agrees_with_the_exact_engine() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..40 {
        let workloads = (0..random.usize(2..=3)).map(|index| {
            let core = |_| json!({ "requests": random.u32(1..=4), "gap_ns": random.u32(3..90) });
            let cores: Vec<_> = (0..if index == 0 { 2 } else { 1 }).map(core).collect();
            let phase = json!({ "duration_ns": if index == 0 { 1 } else { 1000 }, "cores": cores });
            json!({ "copies": if index == 1 { 2 } else { 1 }, "phases": [phase] })
        });
        let mut scenario = json!({ "workloads": workloads.collect::<Vec<_>>() });
        scenario["controller_servers"] = json!(random.u32(1..=3));
        match random.u32(0..4) {
            0 => scenario["core_exponent"] = json!(2.0 * random.f64()),
            servers => scenario["core_servers"] = json!(servers),
        }
        let scenario = Scenario::from_json(&scenario.to_string()).unwrap();
        let runs = scenario.predict(&()).unwrap().runs;
        let first_throughput = |runs: &[Run]| {
            let phases: Vec<_> = runs.iter().map(|run| (run.workload, 0)).collect();
            let solution = exaq::solve(&scenario.model(&phases).unwrap(), &exaq::Options::default()).unwrap();
            assert_eq!(solution.accuracy, exaq::Accuracy::Exact);
            solution.throughput[0] + solution.throughput[1]
        };
        assert_near(runs[0].together_ns, first_throughput(&runs[..1]) / first_throughput(&runs));
    }
}

fn with_bursts(mut scenario: Value, copies: u32) -> Prediction {
    scenario["bursts"] = json!(true);
    scenario["workloads"][0]["copies"] = json!(copies);
    predict(&scenario)
}

/// The controller's utilization under `copies` cores of `requests` each, from the states one by one.
fn utilization(copies: usize, requests: u32, gap_ns: f64) -> f64 {
    let factorial = |n: u32| (1..=n).map(f64::from).product::<f64>();
    let weight = |state: u32| {
        let queued: Vec<u32> =
            (0..copies as u32).map(|core| state / (requests + 1).pow(core) % (requests + 1)).collect();
        let total: u32 = queued.iter().sum();
        factorial(total) / queued.into_iter().map(factorial).product::<f64>()
            * (9.01 / gap_ns).powf(total.into())
    };
    1.0 - 1.0 / (0..(requests + 1).pow(copies as u32)).map(weight).sum::<f64>()
}

#[test]
fn bursts_match_the_ratio_and_overlap_by_chance_or_in_step() {
    let scenario = of_phase(json!({ "utilization": 0.12, "latency_ns": 18.02 }));
    let two = with_bursts(scenario.clone(), 2);
    let phase = &two.workloads[0].phases[0];
    let fit = &phase.cores[0];
    assert_eq!((fit.requests, fit.quality), (5, Quality::Matched));
    assert_near(fit.latency_ns.fitted, 18.02);
    assert_near(fit.throughput_per_ns.fitted, 0.12 / 9.01);

    let busy = |copies| utilization(copies, 5, fit.gap_ns.unwrap());
    let percent = |copies| 100.0 * (copies as f64 * busy(1) / busy(copies) - 1.0);
    let share = 0.12 / busy(1);
    assert_near(phase.active_share.unwrap(), share);
    let [low, high] = two.runs[1].slowdown_range_percent.unwrap();
    assert_near(low, share * share * percent(2));
    assert_near(high, share * percent(2));
    assert_near(two.runs[1].slowdown_percent, low.midpoint(high));

    let [low, high] = with_bursts(scenario, 3).runs[0].slowdown_range_percent.unwrap();
    assert_near(low, share * (2.0 * share * (1.0 - share) * percent(2) + share * share * percent(3)));
    assert_near(high, share * percent(3));
}

#[test]
fn bursts_change_nothing_unless_asked_for_and_found() {
    let bursty = predict(&of_phase(json!({ "utilization": 0.12, "latency_ns": 30 })));
    assert!(!json!(bursty).to_string().contains("range") && !json!(bursty).to_string().contains("active"));
    for phase in [json!({ "utilization": 0.5, "latency_ns": 9.01 }), json!({ "requests": 3, "gap_ns": 20 })] {
        let mut scenario = of_phase(phase);
        scenario["workloads"][0]["copies"] = json!(2);
        let steady = predict(&scenario).runs[0].slowdown_percent;
        assert_eq!(with_bursts(scenario, 2).runs[0].slowdown_range_percent, Some([steady; 2]));
    }
    let saved = Scenario::from_json(r#"{ "bursts": true, "workloads": [] }"#).unwrap().to_json();
    assert!(Scenario::from_json(&saved).unwrap().bursts && !Scenario::parsec().to_json().contains("bursts"));
    assert!(
        try_predict(&json!({ "bursts": "yes" })).unwrap_err().message.starts_with("bursts: expected true")
    );
}

#[test]
fn a_utilization_alone_gets_a_range_from_steady_upwards_and_advice() {
    let mut scenario = of_phase(json!({ "utilization": 0.18 }));
    scenario["workloads"][0]["copies"] = json!(2);
    let steady = predict(&scenario).runs[0].slowdown_percent;
    let prediction = with_bursts(scenario, 2);
    let [low, high] = prediction.runs[0].slowdown_range_percent.unwrap();
    assert_near(low, steady);
    assert!(high > 10.0 * low && prediction.notes.concat().contains("measure its mean latency"));
}

/// However the bursts fall, the runs cannot end before the controller has served all their requests.
#[test]
fn no_range_passes_the_controllers_capacity() {
    let mut random = fastrand::Rng::with_seed(4);
    for round in 0..60 {
        let copies = if round == 0 { 300 } else { random.u32(2..24) };
        let cores = random.u32(1..=2);
        let load = 0.02 + 0.4 * random.f64();
        let core = |_| json!({ "utilization": load, "latency_ns": 9.01 * (1.0 + 2.0 * random.f64()) });
        let mut scenario = of_phase(json!({ "cores": (0..cores).map(core).collect::<Vec<_>>() }));
        scenario["controller_servers"] = json!(random.u32(1..=2));
        let prediction = with_bursts(scenario, copies);
        let [low, high] = prediction.runs[0].slowdown_range_percent.unwrap();
        let least = 100.0 * (f64::from(copies * cores) * load - 1.0);
        assert!(least.max(0.0) <= low + 1e-6 && low <= high, "{least}, {low}, {high}");
        for fit in &prediction.workloads[0].phases[0].cores {
            assert_near(fit.throughput_per_ns.fitted, fit.throughput_per_ns.measured.unwrap());
        }
        assert!(round == 0 || !prediction.notes.concat().contains("takes the phases as steady"));
    }
    let crowd = with_bursts(of_phase(json!({ "utilization": 0.001, "latency_ns": 15 })), 256);
    assert!(crowd.notes.concat().contains("takes the phases as steady"));
}
