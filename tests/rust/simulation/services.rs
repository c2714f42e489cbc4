//! Replicas, pools, forks, timeouts and waits.

use super::markov::{Service, Station};
use super::*;
use exaq::{Accuracy, Resource};

fn with_waits() -> Options {
    let mut options = Options::default();
    options.waits = true;
    options
}

fn wait_within(solution: &Solution, r: usize, limit: f64) -> exaq::Sampled {
    solution.wait_distribution.as_ref().unwrap()[r].share_within(limit).unwrap()
}

fn case(name: &str) -> common::Case {
    common::case(&common::own(&format!("services/{name}.json")))
}

#[test]
fn the_cases_match() {
    for case in
        common::cases(&common::own("services")).iter().filter(|case| case.expected["wait_limit"].is_null())
    {
        let solution = exaq::solve(&case.model, &Options::default()).unwrap();
        assert_eq!(
            (solution.method, solution.stats.settled),
            (Method::Simulation, Some(true)),
            "{}",
            case.name
        );
        assert_matches(&solution, &case.expected);
    }
}

fn random_service(rng: &mut fastrand::Rng) -> Service {
    let layouts: [&[&[&[usize]]]; 5] = [
        &[&[&[0]], &[&[1]], &[&[2]]],
        &[&[&[0]], &[&[1], &[2]], &[&[3]]],
        &[&[&[0]], &[&[2, 1], &[3]]],
        &[&[&[0], &[1], &[2]], &[&[3]]],
        &[&[&[0], &[1]], &[&[2], &[3]]],
    ];
    let layout = layouts[rng.usize(..layouts.len())];
    let parts: Vec<Vec<Vec<usize>>> =
        layout.iter().map(|part| part.iter().map(|branch| branch.to_vec()).collect()).collect();
    let count = parts.concat().concat().len();
    let station = |_| {
        let is_shared = rng.u8(..4) == 0;
        let timeout = (!is_shared && rng.u8(..3) == 0).then(|| f64::from(rng.u8(1..=8)) / 4.0);
        Station {
            time: f64::from(rng.u8(1..=8)) / 8.0,
            servers: rng.choice([1, 1, 2]).unwrap(),
            is_shared,
            timeout,
        }
    };
    let stations = (0..count).map(station).collect();
    // Any stations may share a pool, also across the branches of a fork.
    let mut order: Vec<usize> = (0..count).collect();
    rng.shuffle(&mut order);
    let (outer, rest) = order.split_at(rng.usize(2..=count));
    let groups = [outer, &outer[..rng.usize(1..=outer.len())], rest];
    let mut pools: Vec<(usize, Vec<usize>)> =
        groups.iter().map(|group| (rng.usize(1..=2), group.to_vec())).collect();
    pools.retain(|(_, stations)| !stations.is_empty() && rng.u8(..4) > 0);
    Service { users: 3, think_time: f64::from(rng.u8(1..=6)) / 2.0, stations, pools, parts }
}

#[test]
fn margins_cover_the_markov_chains_of_random_services() {
    let models = std::env::var("EXAQ_MODELS").map_or(40, |count| count.parse().unwrap());
    let mut all = Vec::new();
    for seed in 0..models {
        let service = random_service(&mut fastrand::Rng::with_seed(seed));
        let errors = errors(&exaq::solve(&model(&service.model()), &rough(seed)).unwrap(), &service.solve());
        assert!(errors.iter().all(|&error| error < 2.5), "{errors:?} for {}", service.model());
        all.extend(errors);
    }
    assert_covered(&all);
}

#[test]
fn replicas_share_the_load_and_stay_exact() {
    let pods = |work: Value| {
        let mut station = json!({ "servers": 2, "replicas": 3, "scheduling": "fcfs" });
        station.as_object_mut().unwrap().extend(work.as_object().unwrap().clone());
        model(&json!({ "classes": [{ "arrival_rate": 3 }], "stations": [station] }))
    };
    for model in [pods(json!({ "demands": [1] })), pods(json!({ "service_times": [0.25], "visits": [4] }))] {
        let expected =
            json!({ "response_time": [two_servers(1.0)], "utilization": [[0.5]], "queue_length": [[4.0]] });
        for entry in [WorkEntry::Demands, WorkEntry::Visits, WorkEntry::Routing] {
            let model = model.restated(entry).unwrap();
            let exact = exact(&model);
            assert_eq!(exact["accuracy"], "exact");
            for (key, value) in expected.as_object().unwrap() {
                common::assert_close(&exact[key], value, 1e-14, key);
            }
            assert_matches(&simulate(&model), &expected);
        }
        for format in [Format::Jmva, Format::Qn, Format::Csv] {
            let written = write(&model, format).unwrap();
            let read = exaq::read(written.text.as_bytes()).unwrap().model;
            common::assert_close(&exact(&read)["utilization"][0][0], &json!(0.5), 1e-14, "utilization");
        }
    }
}

#[test]
fn one_queue_has_the_waits_of_erlang_c_at_once() {
    let case = case("service-level");
    let solution = exaq::solve(&case.model, &with_waits()).unwrap();
    assert_eq!((solution.least_accuracy(), solution.stats.visits), (Accuracy::Floating, None));
    let share = wait_within(&solution, 0, 0.25);
    assert!(
        (share.value - case.expected["wait_share"].as_f64().unwrap()).abs() < 1e-14 && share.margin == 0.0
    );

    let mut expected = serde_json::to_value(&solution).unwrap();
    expected["wait_percentiles"]["50"] = json!([0]);
    let simulated = simulate(&case.model);
    assert_matches(&simulated, &expected);
    for limit in [0.0, 0.25, 2.0] {
        let (found, exact) = (wait_within(&simulated, 0, limit), wait_within(&solution, 0, limit));
        assert!((found.value - exact.value).abs() < 2.0 * found.margin, "{found:?} within {limit}");
    }
    for share in [0.5, 0.9, 0.995] {
        let time =
            |solution: &Solution| solution.wait_distribution.as_ref().unwrap()[0].percentile(share).unwrap();
        assert!(
            (time(&simulated).value - time(&solution).value).abs() <= 2.0 * time(&simulated).margin,
            "{share}"
        );
    }

    let text = case.model.to_json();
    let (_, printed, _) = common::command::exaq(&["solve", "-", "--wait-within", "0.25", "--json"], &text);
    let printed: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(
        printed["wait_within"],
        json!({ "limit": 0.25, "shares": [{ "value": share.value, "margin": 0.0 }] })
    );
}

#[test]
fn waits_that_are_not_erlang_c_are_simulated() {
    let queue = json!({ "demands": [0.2], "scheduling": "fcfs" });
    let open = json!([{ "arrival_rate": 1 }]);
    let returning = json!([{ "arrival_rate": 1, "routing": [[0.75, 0.25], [0.5, 0.5]] }]);
    let models = [
        (open.clone(), json!([{ "demands": [0.2] }])),
        (open.clone(), json!([queue, queue])),
        (open, json!([{ "service_times": [0.1], "visits": [2], "scheduling": "fcfs" }])),
        (json!([{ "population": 3, "think_time": 1 }]), json!([queue])),
        (returning, json!([{ "service_times": [0.2], "scheduling": "fcfs" }])),
    ];
    let mut options = with_waits();
    options.precision = 0.1;
    for (classes, stations) in models {
        let solution =
            exaq::solve(&model(&json!({ "classes": classes, "stations": stations })), &options).unwrap();
        assert!(
            solution.accuracy == Accuracy::Exact && wait_within(&solution, 0, 0.0).margin > 0.0,
            "{stations}"
        );
    }
}

#[test]
fn the_line_of_a_pool_around_a_call_is_an_erlang_queue() {
    let queue = json!({ "demands": [0.2], "servers": 20, "scheduling": "fcfs" });
    let queue = model(&json!({ "classes": [{ "arrival_rate": 80 }], "stations": [queue] }));
    let erlang = exaq::solve(&queue, &with_waits()).unwrap();
    let wait = erlang.wait[0].unwrap();
    let solution = simulate(&case("pool-around-a-call").model);
    let pool = json!({ "utilization": 0.8, "queue_length": 80.0 * wait, "waiting_time": [wait] });
    assert_matches(
        &solution,
        &json!({ "wait": [wait], "wait_percentiles": erlang.wait_percentiles, "pools": [pool] }),
    );
    assert_eq!((solution.bottlenecks, solution.pool_bottlenecks), (vec![], vec![0]));
}

#[test]
fn a_pool_is_not_blamed_for_a_busy_station_inside_it() {
    let solution = simulate(&model(&json!({
        "classes": [{ "population": 30, "think_time": 1 }],
        "stations": [{ "name": "cpu", "demands": [0.1] }, { "name": "call", "demands": [0.3], "servers": "infinite" }],
        "pools": [{ "size": 8, "stations": ["cpu", "call"] }]
    })));
    assert!(solution.pools[0].utilization > solution.utilization[0][0]);
    assert_eq!((solution.bottlenecks, solution.pool_bottlenecks), (vec![0], vec![]));
}

#[test]
fn the_wait_of_a_fork_is_that_of_its_last_branch() {
    let solution = simulate(&model(&json!({
        "classes": [{ "arrival_rate": 1 }],
        "stations": [
            { "name": "queue", "demands": [0.5], "scheduling": "fcfs" },
            { "name": "call", "demands": [60], "servers": "infinite", "variability": 0 }
        ],
        "forks": [{ "branches": [["queue"], ["call"]] }]
    })));
    assert_matches(&solution, &json!({ "response_time": [60], "waiting_time": [[0.5], [0]] }));
    assert_eq!(solution.wait, [Some(0.0)]);
}

#[test]
fn a_fork_is_the_same_with_demands_visits_or_routing() {
    let mut case = case("closed-fork");
    // The fork's stations need not be neighbours.
    case.model.stations.swap(0, 2);
    for entry in [WorkEntry::Demands, WorkEntry::Visits, WorkEntry::Routing] {
        let model = case.model.restated(entry).unwrap();
        assert_matches(&simulate(&model), &case.expected);
    }

    // Half of the requests run the fork, each time for the longer of two times with the mean 1.
    let call = |name: &str| json!({ "name": name, "service_times": [1], "servers": "infinite" });
    let routed = model(&json!({
        "classes": [{ "arrival_rate": 1, "routing": [[0.5, 0, 0.5], [0, 0, 0], [1, 0, 0]] }],
        "stations": [call("a"), call("b")],
        "forks": [{ "branches": [["a"], ["b"]] }]
    }));
    for model in [routed.restated(WorkEntry::Visits).unwrap(), routed] {
        assert_matches(
            &simulate(&model),
            &json!({ "response_time": [0.75], "queue_length": [[0.5], [0.5]] }),
        );
    }
}

#[test]
fn timeouts_under_priorities_lose_as_many_as_erlang_a() {
    let case = case("callers-give-up");
    let expected = case.expected["loss"][0].as_f64().unwrap();
    for scheduling in ["priority", "preemptive"] {
        let solution = simulate(&model(&json!({
            "classes": [{ "arrival_rate": 1.75, "priority": 1 }, { "arrival_rate": 1.75 }],
            "stations": [
                { "demands": [3, 3], "servers": 10, "scheduling": scheduling, "timeout": 2, "timeout_variability": 1 }
            ]
        })));
        let (loss, margins) = (solution.loss.unwrap(), solution.margins.unwrap());
        assert!(loss[0] < loss[1]);
        assert!((loss[0] + loss[1] - 2.0 * expected).abs() < 2.0 * margins.loss.unwrap().iter().sum::<f64>());
        let busy: f64 = solution.utilization[0].iter().sum();
        assert!(
            (busy - 1.05 * (1.0 - expected)).abs()
                < 2.0 * margins.utilization.unwrap()[0].iter().sum::<f64>()
        );
    }
    // With a timeout of 0 it is Erlang B.
    let impatient = single(&json!({ "demands": [4], "servers": 2, "scheduling": "fcfs", "timeout": 0 }));
    assert_matches(&simulate(&impatient), &json!({ "loss": [8.0 / 13.0], "response_time": [4] }));
}

#[test]
fn settings_that_change_nothing_keep_product_form() {
    let plain = json!({
        "classes": [{ "population": 3, "think_time": 1 }],
        "stations": [
            { "name": "a", "demands": [0.5], "servers": 3, "scheduling": "fcfs" },
            { "name": "b", "demands": [0] }
        ]
    });
    let mut file = plain.clone();
    file["stations"][0]["timeout"] = json!(1);
    file["pools"] = json!([{ "size": 3, "stations": ["a", "b"] }]);
    file["forks"] = json!([{ "branches": [["a"], ["b"]] }]);
    let found = exact(&model(&file));
    assert_eq!((&found["accuracy"], &found["g"]), (&json!("exact"), &exact(&model(&plain))["g"]));
    assert_eq!(
        found["pools"],
        json!([{ "utilization": 1.0 / 3.0, "queue_length": 0.0, "waiting_time": [0.0] }])
    );

    for (place, value, key) in [
        ("/pools/0/size", 2, "pools"),
        ("/stations/0/servers", 2, "timeout"),
        ("/stations/1/demands/0", 1, "forks"),
    ] {
        let mut file = file.clone();
        *file.pointer_mut(place).unwrap() = json!(value);
        let error = assert_fails(&model(&file), &common::options(Method::Mva), &["product form"]);
        assert_eq!(error.place.key.as_deref(), Some(key));
    }
}

#[test]
fn an_overloaded_pool_is_named() {
    let pooled = |rate: f64| {
        model(&json!({
            "classes": [{ "arrival_rate": rate }],
            "stations": [{ "name": "cpu", "demands": [0.5] }, { "name": "call", "demands": [0.5], "servers": "infinite" }],
            "pools": [{ "name": "threads", "size": 2, "stations": ["cpu", "call"] }]
        }))
    };
    // Two requests at a time get through at the rate 1.6, since they wait for each other at the cpu.
    let error = assert_fails(&pooled(1.8), &rough(1), &[r#"pool "threads" is overloaded"#]);
    assert_eq!(error.saturation.unwrap().resource, Resource::Pool(0));
    assert_eq!(simulate(&pooled(1.4)).stats.settled, Some(true));

    let mut model = case("pool-around-a-call").model;
    model.pools[0].size = 16;
    let saturation = model.validate().unwrap_err().saturation.unwrap();
    assert_eq!((saturation.resource, saturation.utilization), (Resource::Pool(0), Some(1.0)));
}

#[test]
fn a_deadlock_within_a_pool_is_named_and_a_timeout_breaks_it() {
    let full = |name: &str| json!({ "name": name, "demands": [1], "capacity": 2, "scheduling": "fcfs" });
    let mut model = model(&json!({
        "classes": [{ "population": 6 }],
        "stations": [full("a"), full("b")],
        "pools": [{ "size": 5, "stations": ["a", "b"] }]
    }));
    model = model.restated(WorkEntry::Visits).unwrap();
    model.stations[0].visits = Some(vec![2.into()]);
    assert!(assert_fails(&model, &rough(1), &["deadlock"]).saturation.unwrap().deadlock);
    model.stations[1].timeout = Some(5.into());
    assert!(simulate(&model).loss.unwrap()[0] > 0.0);
}

#[test]
fn bad_services_are_named() {
    let pool = |size: i32, stations: &[&str]| json!({ "name": "p", "size": size, "stations": stations });
    let cases = [
        ("/pools", json!([pool(0, &["app"])]), r#"pool "p": size: is 0"#),
        ("/pools", json!([pool(1, &[])]), "at least one station"),
        ("/pools", json!([pool(1, &["ap"])]), r#"no station "ap"; did you mean "app"?"#),
        ("/pools", json!([pool(1, &["app", "app"])]), "listed twice"),
        ("/pools", json!([pool(1, &["twin"])]), "several stations are named"),
        ("/pools", json!([pool(1, &["app", "db"]), pool(1, &["db", "call"])]), r#"overlaps pool "p""#),
        ("/pools", json!([pool(1, &["app"]), pool(1, &["db"])]), r#"pool "p": another pool has this name"#),
        ("/pools", json!([{ "stations": ["app"] }]), r#"pool "pool 1": size: is missing"#),
        ("/forks", json!([{ "branches": [] }]), "empty"),
        (
            "/forks",
            json!([{ "branches": [["app"], ["db", "app"]] }]),
            r#""app" is already in another branch"#,
        ),
        ("/forks", json!([{ "branches": ["app", "db"] }]), "expected a list"),
        ("/stations/0", json!({ "demands": [1], "replicas": 0 }), "replicas: is 0"),
        ("/stations/0", json!({ "demands": [1], "replicas": 2, "copies": 2 }), "not both"),
        ("/stations/0", json!({ "demands": [1], "timeout": 1 }), "scheduling under which jobs wait"),
        ("/stations/0", json!({ "demands": [1], "timeout": -1, "scheduling": "fcfs" }), "negative"),
        ("/stations/0", json!({ "demands": [1], "timeout_variability": 1 }), "needs a timeout"),
    ];
    for (place, value, cause) in cases {
        let stations =
            ["app", "db", "call", "twin", "twin"].map(|name| json!({ "name": name, "demands": [1] }));
        let mut file =
            json!({ "classes": [{ "population": 2 }], "stations": stations, "pools": [], "forks": [] });
        *file.pointer_mut(place).unwrap() = value;
        let error = Model::from_json(&file.to_string()).and_then(|model| model.validate()).unwrap_err();
        assert!(error.kind == ErrorKind::Invalid && error.message.contains(cause), "{error}");
    }
}

fn everything() -> Model {
    model(&json!({
        "classes": [{ "population": 9, "think_time": 1 }, { "arrival_rate": 1 }],
        "stations": [
            { "name": "app", "demands": [0.2, 0.1], "replicas": 2, "capacity": 2 },
            { "name": "db", "demands": [0.2, 0.1], "scheduling": "fcfs", "timeout": 0.3, "timeout_variability": 0.5 },
            { "name": "call", "demands": [0.3, 0], "servers": "infinite" }
        ],
        "pools": [{ "size": 5, "stations": ["app", "db", "call"], "cost": 0 }, { "size": 2, "stations": ["call"] }],
        "forks": [{ "branches": [["db"], ["call"]] }]
    }))
}

#[test]
fn exports_keep_the_services_or_say_so() {
    let model = everything();
    for format in [Format::Json, Format::Link] {
        let written = write(&model, format).unwrap();
        assert!(written.notes.is_empty() && exaq::read(written.text.as_bytes()).unwrap().model == model);
    }
    let results = exaq::format::results_csv(&model, &simulate(&model));
    for heading in [",wait_p95,", ",pool_pool 2_waiting_time,", ",pool_pool 1_utilization_margin,"] {
        assert!(results.contains(heading), "{results}");
    }
    let mut closed = model;
    closed.classes[1] = exaq::Class::closed("batch", 1, 1.into());
    for format in [Format::Jmva, Format::Qn, Format::Csv] {
        let notes = write(&closed, format).unwrap().notes.concat();
        for word in ["timeouts", "pools", "forks", "Replicas", "other results"] {
            assert!(notes.contains(word), "{format:?}: {notes}");
        }
    }
}

#[test]
fn the_playback_of_services_keeps_count() {
    let parts = [1, 2].map(|number| exaq::playback(&everything(), &Options::default(), number, &()).unwrap());
    assert_eq!(jobs_after(&parts[0]), parts[1].jobs);
    assert!(parts[0].moves.iter().any(|step| step.lost && step.from == Some(1)));
}

#[test]
fn more_replicas_meet_the_same_requests() {
    // Nobody waits at the pods, so with common random numbers the queue behind them sees just the same.
    let [few, many] = [1, 5].map(|replicas| {
        simulate(&model(&json!({
            "classes": [{ "arrival_rate": 1 }],
            "stations": [
                { "demands": [0.5], "servers": "infinite", "replicas": replicas },
                { "demands": [0.8], "scheduling": "fcfs", "variability": 2 }
            ]
        })))
    });
    let margin = few.margins.unwrap().response_time.unwrap()[0].unwrap();
    assert!((few.response_time[0].unwrap() - many.response_time[0].unwrap()).abs() < margin / 100.0);
}
