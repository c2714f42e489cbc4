//! The simulator, against closed forms and the exact methods. Every run is seeded.

mod jsim;
mod markov;
mod rare;
mod services;

use crate::common;
use exaq::format::{Format, write};
use exaq::{
    ErrorKind, Fork, Method, Model, Number, Options, Pool, Scheduling, Servers, Solution, Variability,
    WorkEntry,
};
use serde_json::{Value, json};

fn model(value: &Value) -> Model {
    Model::from_json(&value.to_string()).unwrap()
}

/// One open class of rate 1 at one station.
fn single(station: &Value) -> Model {
    model(&json!({ "classes": [{ "arrival_rate": 1 }], "stations": [station] }))
}

fn rough(seed: u64) -> Options {
    let mut options = common::options(Method::Simulation);
    options.seed = seed;
    options.precision = 0.05;
    options.max_visits = 1_000_000;
    options
}

fn simulate(model: &Model) -> Solution {
    exaq::solve(model, &rough(1)).unwrap()
}

fn figures(value: &Value) -> Vec<Option<f64>> {
    match value {
        Value::Array(items) => items.iter().flat_map(figures).collect(),
        Value::Object(members) => members.values().flat_map(figures).collect(),
        other => vec![other.as_f64()],
    }
}

/// For each figure of `expected` that was simulated, its error in margins.
fn errors(solution: &Solution, expected: &Value) -> Vec<f64> {
    let found = serde_json::to_value(solution).unwrap();
    let mut errors = Vec::new();
    for (key, margins) in found["margins"].as_object().unwrap() {
        let Some(exact) = expected.get(key) else { continue };
        // An answer may have only some of the percentiles.
        let given = |all: &Value| match exact.as_object() {
            Some(members) => members.keys().flat_map(|member| figures(&all[member])).collect(),
            None => figures(all),
        };
        let simulated = given(&found[key]).into_iter().zip(given(margins));
        for ((value, margin), exact) in simulated.zip(figures(exact)) {
            // Only a simulation finds the wait at a station with speeds.
            assert!(value.is_some() == exact.is_some() || (key == "wait" && value.is_some()), "{key}");
            match value.zip(exact) {
                // It would count as covered too easily, so it is no sample of the margins.
                Some((value, 0.0)) => assert!(value <= 2.0 * margin.unwrap(), "{key} is {value}, not 0"),
                Some((value, exact)) => errors.push((value - exact).abs() / margin.unwrap()),
                None => {}
            }
        }
    }
    assert!(!errors.is_empty());
    errors
}

#[track_caller]
fn assert_matches(solution: &Solution, expected: &Value) {
    let errors = errors(solution, expected);
    assert!(errors.iter().all(|&error| error <= 2.0), "{errors:?} for {expected}");
}

#[track_caller]
fn assert_covered(errors: &[f64]) {
    let covered = errors.iter().filter(|&&error| error <= 1.0).count() as f64 / errors.len() as f64;
    assert!(covered >= 0.9, "the margins cover {covered}");
    // Honest margins have a root mean square error of about a half. Huge ones would cover too.
    let spread = (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt();
    assert!(spread > 0.2, "the errors are {spread} margins");
}

fn exact(model: &Model) -> Value {
    serde_json::to_value(exaq::solve(model, &Options::default()).unwrap()).unwrap()
}

#[track_caller]
fn assert_fails(model: &Model, options: &Options, words: &[&str]) -> exaq::Error {
    let error = exaq::solve(model, options).unwrap_err();
    assert!(words.iter().all(|word| error.message.contains(word)), "{error}");
    error
}

#[test]
fn the_cases_match_at_the_default_precision() {
    for case in common::cases(&common::own("simulation")) {
        let solution = exaq::solve(&case.model, &common::options(Method::Simulation)).unwrap();
        assert_matches(&solution, &case.expected);
        let margins = solution.margins.unwrap().response_time.unwrap();
        for (time, margin) in solution.response_time.iter().zip(margins) {
            assert!(margin.unwrap() <= 0.01 * time.unwrap(), "{}", case.name);
        }
        assert!(solution.notes.concat().contains("stopped at the precision"), "{}", case.name);
    }
}

#[test]
fn margins_cover_the_cases_over_many_seeds() {
    let mut all = Vec::new();
    for case in common::cases(&common::own("simulation")) {
        for seed in 0..12 {
            all.extend(errors(&exaq::solve(&case.model, &rough(seed)).unwrap(), &case.expected));
        }
    }
    assert_covered(&all);
}

#[test]
fn margins_cover_heavy_load_and_high_variability() {
    let mut all = Vec::new();
    for (load, variability) in [(0.97, 1.0), (0.99, 0.0), (0.9, 20.0), (0.5, 100.0)] {
        let model = single(&json!({ "demands": [load], "variability": variability, "scheduling": "fcfs" }));
        // Pollaczek and Khinchine.
        let time = load + load * load * f64::midpoint(1.0, variability) / (1.0 - load);
        for seed in 0..8 {
            all.extend(errors(
                &exaq::solve(&model, &rough(seed)).unwrap(),
                &json!({ "response_time": [time] }),
            ));
        }
    }
    assert_covered(&all);
}

#[test]
fn margins_cover_everyday_models_of_thousands_of_users() {
    let mut all = Vec::new();
    for (case, seed) in common::cases(&common::own("everyday")).iter().zip(0..16) {
        all.extend(errors(&exaq::solve(&case.model, &rough(seed)).unwrap(), &case.expected));
    }
    assert_covered(&all);
}

#[test]
fn random_models_with_product_form_match_the_exact_answer() {
    let mut rng = fastrand::Rng::with_seed(14);
    let mut all = Vec::new();
    for _ in 0..30 {
        let mut model = common::random_model(&mut rng, true);
        for station in &mut model.stations {
            station.variability = Some(Variability::All(rng.u64(1..4).into()));
            if rng.bool() {
                // Served in turn, the classes need one exponential service time.
                let demands = station.demands.take();
                station.visits = demands.map(|demands| demands.iter().map(as_visits).collect());
                station.service_times = Some(vec!["0.7".parse().unwrap(); model.classes.len()]);
                station.scheduling = Some(Scheduling::Fcfs);
                station.variability = None;
            }
        }
        model.classes[0].variability = Some(rng.u64(0..3).into());
        let solution = simulate(&model);
        let has_rare_class = solution.notes.concat().contains("too few requests");
        if solution.throughput.iter().any(|&throughput| throughput > 0.0) && !has_rare_class {
            all.extend(errors(&solution, &exact(&model)));
        }
    }
    assert!(all.len() > 500 && all.iter().all(|&error| error < 2.5));
    assert_covered(&all);
}

fn as_visits(demand: &Number) -> Number {
    format!("{:.2}", demand.to_f64().sqrt().min(2.5)).parse().unwrap()
}

#[test]
fn routing_copies_and_distributions_match_the_exact_answer() {
    let routing = json!([[0, 1, 0, 0], ["1/4", "1/4", "1/4", "1/4"], [0, 1, 0, 0], [0, 0, 1, 0]]);
    let model = model(&json!({
        "classes": [{ "population": 5, "routing": routing }, { "arrival_rate": 0.3, "routing": routing }],
        "stations": [
            { "service_times": [0.2, 0.2], "scheduling": "fcfs", "speeds": [1, 1.5], "power": [10, 30, 40] },
            { "service_times": [0.9, 0.5], "copies": 3 },
            { "service_times": [0, 2], "servers": "infinite" }
        ]
    }));
    let mut options = Options::default();
    options.marginals = true;
    let mut expected = serde_json::to_value(exaq::solve(&model, &options).unwrap()).unwrap();
    options.method = Method::Simulation;
    options.precision = 0.02;
    let solution = exaq::solve(&model, &options).unwrap();
    expected["marginal"] = json!(expected["marginal"][0].as_array().unwrap()[..6]);
    assert_matches(&solution, &expected);
}

/// The mean response time of an M/M/2 queue with the service time 1.
fn two_servers(rate: f64) -> f64 {
    1.0 / (1.0 - (rate / 2.0).powi(2))
}

#[test]
fn preemption_on_several_servers_hides_the_lower_classes() {
    let model = model(&json!({
        "classes": [
            { "arrival_rate": 0.4, "priority": -1 },
            { "arrival_rate": 0.7, "priority": 5 },
            { "arrival_rate": 0.5 }
        ],
        "stations": [{ "demands": [1, 1, 1], "servers": 2, "scheduling": "preemptive" }]
    }));
    // The classes from any priority up are an M/M/2 queue of their own.
    let jobs = |rate: f64| rate * two_servers(rate);
    let times = [(jobs(1.6) - jobs(1.2)) / 0.4, two_servers(0.7), (jobs(1.2) - jobs(0.7)) / 0.5];
    assert_matches(&simulate(&model), &json!({ "response_time": times }));
}

#[test]
fn loss_follows_erlang_b_and_relieves_the_next_station() {
    // Without the loss, the second station would be saturated.
    let model = model(&json!({
        "classes": [{ "arrival_rate": 1 }],
        "stations": [{ "demands": [4], "servers": "infinite", "capacity": 2, "variability": 3 }, { "demands": [1.5] }]
    }));
    let loss = 8.0 / 13.0;
    let utilization = [[4.0 * (1.0 - loss)], [1.5 * (1.0 - loss)]];
    assert_matches(&simulate(&model), &json!({ "loss": [loss], "utilization": utilization }));
}

#[test]
fn hyperexponential_arrivals_follow_the_formula_for_one_server() {
    let model = model(&json!({
        "classes": [{ "arrival_rate": 1, "variability": 4, "distribution": "hyperexponential" }],
        "stations": [{ "demands": [0.5], "scheduling": "fcfs" }]
    }));
    // In a G/M/1 queue, the chance σ of waiting is the gaps' Laplace transform at μ(1 − σ).
    let long = (1.0 - 0.6f64.sqrt()) / 2.0;
    let transform = |s: f64| [long, 1.0 - long].iter().map(|p| p * 2.0 * p / (2.0 * p + s)).sum::<f64>();
    let waits = (0..200).fold(0.0, |waits, _| transform(2.0 * (1.0 - waits)));
    assert_matches(&simulate(&model), &json!({ "response_time": [0.5 / (1.0 - waits)] }));
}

#[test]
fn waiting_for_room_counts_as_response_time() {
    for think_time in [0, 4] {
        let mut model = model(&json!({
            "classes": [{ "population": 6, "think_time": think_time }],
            "stations": [{ "demands": [1], "scheduling": "fcfs" }]
        }));
        let unlimited = exact(&model);
        model.stations[0].capacity = Some(2);
        let solution = simulate(&model);
        assert_matches(&solution, &json!({ "response_time": unlimited["response_time"] }));
        assert!(solution.queue_length[0][0] < 2.02 && solution.notes.concat().contains("wait for room"));
    }
}

#[test]
fn constant_times_have_honest_percentiles() {
    // Seven requests in ten find the server free, and take exactly 0.3.
    let solution = simulate(&single(&json!({ "demands": [0.3], "variability": 0, "scheduling": "fcfs" })));
    assert_matches(&solution, &json!({ "response_time": [0.3 + 0.09 / 1.4] }));
    let median = solution.response_percentiles.unwrap().p50[0].unwrap();
    let margin = solution.margins.unwrap().response_percentiles.p50[0].unwrap();
    assert!((median - 0.3).abs() <= margin && margin < 0.003, "{median} ± {margin}");
    let within = solution.response_distribution.unwrap()[0].share_within(0.3).unwrap();
    assert!((within.value - 0.7).abs() <= within.margin, "{within:?}");

    let clockwork = model(&json!({
        "classes": [{ "population": 3 }],
        "stations": [{ "demands": [2], "variability": 0, "scheduling": "fcfs" }, { "demands": [1], "variability": 0 }]
    }));
    assert_matches(&simulate(&clockwork), &json!({ "throughput": [0.5], "response_time": [6] }));
}

#[test]
fn percentiles_join_an_exact_result() {
    let mut options = Options::default();
    options.percentiles = true;
    let solution =
        exaq::solve(&single(&json!({ "demands": [0.5], "scheduling": "fcfs" })), &options).unwrap();
    assert_eq!((solution.accuracy, solution.response_time[0]), (exaq::Accuracy::Exact, Some(1.0)));
    assert_eq!(solution.waiting_time, [[Some(0.5)]]);
    assert!(solution.margins.as_ref().unwrap().throughput.is_none() && solution.stats.visits.is_some());
    let at = |share: f64| [-(1.0 - share).ln()];
    let percentiles = json!({ "50": at(0.5), "90": at(0.9), "95": at(0.95), "99": at(0.99) });
    assert_matches(&solution, &json!({ "response_percentiles": percentiles }));
    for limit in [0.0, 0.01, 0.7, 3.0, 8.0, 100.0] {
        let within = solution.response_distribution.as_ref().unwrap()[0].share_within(limit).unwrap();
        let error = (within.value + f64::exp_m1(-limit)).abs();
        assert!(error <= 2.0 * within.margin && within.margin < 0.01, "{limit}: {within:?}");
    }
}

#[test]
fn one_seed_gives_one_result_on_any_number_of_workers() {
    let model = common::case(&common::own("simulation/two-classes-preemptive.json")).model;
    let result = |seed, workers| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(workers).build().unwrap();
        let mut solution = pool.install(|| exaq::solve(&model, &rough(seed))).unwrap();
        solution.stats.seconds = 0.0;
        solution.stats.threads = 0;
        serde_json::to_string(&solution).unwrap()
    };
    assert_eq!(result(7, 1), result(7, 5));
    assert_ne!(result(7, 1), result(8, 1));
}

#[test]
fn partial_results_narrow_and_the_limit_is_named() {
    let model = single(&json!({ "demands": [0.95], "scheduling": "fcfs" }));
    let mut options = rough(1);
    options.precision = 0.001;
    options.max_visits = 3_000_000;
    let margin = |solution: &Solution| solution.margins.clone().unwrap().response_time.unwrap()[0].unwrap();
    let mut margins = Vec::new();
    let last =
        exaq::solve_gradually(&model, &options, &(), &mut |so_far| margins.push(margin(&so_far))).unwrap();
    assert!(margins.len() > 3 && margin(&last) < margins[0] / 2.0, "{margins:?}");
    assert!(last.notes.concat().contains("stopped at its limit"));
    assert!((2_500_000..3_200_000).contains(&last.stats.visits.unwrap()));
}

#[test]
fn troubles_are_named() {
    let full = json!({ "demands": [1], "capacity": 2, "scheduling": "fcfs" });
    let ring = model(&json!({ "classes": [{ "population": 4 }], "stations": [full, full] }));
    assert_fails(&ring, &rough(1), &["deadlock", "station 1", "station 2"]);

    let mut flooded = model(&json!({
        "classes": [{ "arrival_rate": 2 }],
        "stations": [{ "demands": [0.1], "capacity": 5 }, { "name": "slow", "demands": [1] }]
    }));
    assert_eq!(assert_fails(&flooded, &rough(1), &["slow", "overloaded"]).kind, ErrorKind::Invalid);
    flooded.stations.reverse();
    assert_fails(&flooded, &rough(1), &["slow", "saturated"]);

    let behind_a_hog = |low: Value| {
        model(&json!({
            "classes": [{ "population": 2, "priority": 1 }, low],
            "stations": [{ "name": "cpu", "demands": [1, 1], "scheduling": "preemptive" }]
        }))
    };
    assert_fails(
        &behind_a_hog(json!({ "name": "low", "arrival_rate": 0.01 })),
        &rough(1),
        &["cpu", "low", "starved"],
    );
    let solution = simulate(&behind_a_hog(json!({ "name": "low", "population": 3, "think_time": 5 })));
    assert!(solution.notes.concat().contains(r#"Class "low" is starved at station "cpu""#));
    assert_eq!((solution.throughput[1], solution.response_time[1]), (0.0, None));
    assert_matches(&solution, &json!({ "throughput": [1, 0], "queue_length": [[2, 3]] }));
}

#[test]
fn any_mix_of_settings_ends_with_a_sound_result_or_a_named_trouble() {
    let mut rng = fastrand::Rng::with_seed(15);
    let schedulings = [Scheduling::Ps, Scheduling::Fcfs, Scheduling::Priority, Scheduling::Preemptive];
    let mut options = rough(1);
    options.max_visits = 100_000;
    let mut solved = 0;
    for _ in 0..200 {
        let mut model = common::random_model(&mut rng, true);
        for class in &mut model.classes {
            class.priority = Some(rng.i64(0..3));
            class.variability = Some(rng.u64(0..3).into());
            if rng.u8(..4) == 0 {
                *class = exaq::Class::open("open", "0.01".parse().unwrap());
            }
        }
        for station in &mut model.stations {
            station.scheduling = rng.choice(schedulings);
            station.variability = Some(Variability::All(rng.u64(0..3).into()));
            station.capacity = (rng.u8(..3) == 0).then(|| rng.u64(1..6));
        }
        if rng.bool() {
            add_services(&mut model, &mut rng);
        }
        options.marginals = rng.bool();
        match exaq::solve(&model, &options) {
            Ok(solution) => {
                assert_sound(&model, &solution);
                solved += 1;
            }
            Err(error) => {
                let troubles = ["deadlock", "overloaded", "saturated", "nowhere to be"];
                assert!(troubles.iter().any(|word| error.message.contains(word)), "{error}");
            }
        }
    }
    assert!(solved > 120, "{solved}");
}

fn add_services(model: &mut Model, rng: &mut fastrand::Rng) {
    for station in &mut model.stations {
        if rng.bool() {
            station.replicas = station.copies.take();
        }
        if station.scheduling != Some(Scheduling::Ps)
            && station.servers != Some(Servers::Infinite)
            && rng.bool()
        {
            station.timeout = Some(rng.u64(1..30).into());
            station.timeout_variability = Some(rng.u64(0..3).into());
        }
    }
    let mut names: Vec<String> = model.stations.iter().map(|station| station.name.clone()).collect();
    rng.shuffle(&mut names);
    let branches = names[rng.usize(..names.len())..].chunks(rng.usize(1..3)).map(<[String]>::to_vec);
    model.forks.push(Fork::new("fork", branches.collect()));
    rng.shuffle(&mut names);
    for p in 0..rng.u8(..3) {
        model.pools.push(Pool::new(p.to_string(), rng.u64(1..5), names[rng.usize(..names.len())..].to_vec()));
    }
    let entry = rng.choice([WorkEntry::Demands, WorkEntry::Routing]).unwrap();
    *model = model.restated(entry).unwrap_or_else(|_| model.clone());
}

fn assert_sound(model: &Model, solution: &Solution) {
    let what = model.to_json();
    let margins = solution.margins.as_ref().unwrap();
    let tables = [&solution.queue_length, &solution.utilization, margins.queue_length.as_ref().unwrap()];
    let mut all = tables.into_iter().flatten().flatten().chain(&solution.throughput);
    assert!(all.all(|figure| (0.0..f64::INFINITY).contains(figure)), "{what}");
    for (k, station) in model.stations.iter().enumerate() {
        let room = station.capacity.map_or(f64::INFINITY, |room| (room * station.instances()) as f64);
        let margin: f64 = margins.queue_length.as_ref().unwrap()[k].iter().sum();
        assert!(solution.queue_length[k].iter().sum::<f64>() <= room + 2.0 * margin, "{what}");
    }
    assert!(solution.pools.iter().all(|pool| (0.0..=1.0).contains(&pool.utilization)), "{what}");
}

#[test]
fn auto_simulates_only_without_product_form() {
    let two = |classes: Value, settings: Value| {
        let mut station = json!({ "name": "cpu", "demands": [0.1, 0.1] });
        station.as_object_mut().unwrap().extend(settings.as_object().unwrap().clone());
        model(&json!({ "classes": classes, "stations": [station] }))
    };
    let closed = || json!([{ "population": 2, "think_time": 1, "priority": 1, "variability": 3 }, { "population": 1 }]);
    let open = |variability| json!([{ "arrival_rate": 1, "variability": variability }, { "population": 0 }]);
    let cases = [
        (two(closed(), json!({ "variability": [0, 5] })), None),
        (two(closed(), json!({ "scheduling": "fcfs", "capacity": 3 })), None),
        (two(closed(), json!({ "scheduling": "preemptive", "servers": 3, "variability": 0 })), None),
        (two(open(1), json!({ "scheduling": "priority", "demands": [0.1, 7], "variability": [1, 0] })), None),
        (two(closed(), json!({ "scheduling": "priority" })), Some("scheduling")),
        (two(closed(), json!({ "scheduling": "fcfs", "demands": [1, 2] })), Some("scheduling")),
        (two(closed(), json!({ "scheduling": "fcfs", "variability": 2 })), Some("variability")),
        (two(closed(), json!({ "capacity": 2 })), Some("capacity")),
        (two(open(2), json!({})), Some("variability")),
    ];
    for (model, key) in cases {
        for policy in [Method::Auto, Method::Quick] {
            let mut options = rough(1);
            options.method = policy;
            let solution = exaq::solve(&model, &options).unwrap();
            assert_eq!(solution.method == Method::Simulation, key.is_some(), "{}", model.to_json());
            assert_eq!(exaq::estimate(&model, &options).unwrap().method, solution.method);
            assert!(key.is_none_or(|key| solution.notes[0].contains(key)));
        }
        let Some(key) = key else { continue };
        let error = assert_fails(&model, &common::options(Method::Mva), &[key, "product form", "simulation"]);
        assert_eq!((error.kind, error.place.key.as_deref()), (ErrorKind::Refused, Some(key)));
        let unsharded = exaq::shard::solve(&model, &Options::default(), 1, 2, &()).unwrap_err();
        assert_eq!(unsharded.place.key.as_deref(), Some(key));
    }
}

#[test]
fn bad_settings_are_named() {
    let cases = [
        ("stations", "scheduling", json!("lifo"), "ps, fcfs, priority, preemptive"),
        ("stations", "scheduling", json!(1), "text"),
        ("stations", "variability", json!(-1), "negative"),
        ("stations", "variability", json!([1, 2]), "one number for each class"),
        ("stations", "variability", json!([1e9]), "limit of 1000"),
        ("stations", "distribution", json!("normal"), "gamma or hyperexponential"),
        ("stations", "capacity", json!(0), "at least 1"),
        ("stations", "capacity", json!(2.5), "whole"),
        ("stations", "cost", json!(-2), "negative"),
        ("classes", "priority", json!(0.5), "whole"),
        ("classes", "priority", json!(-1e30), "limit"),
        ("classes", "variability", json!("many"), "not a number"),
    ];
    for (list, key, value, cause) in cases {
        let mut file = json!({ "classes": [{ "population": 2 }], "stations": [{ "demands": [1] }] });
        file[list][0][key] = value;
        let error = Model::from_json(&file.to_string()).and_then(|model| model.validate()).unwrap_err();
        assert!(error.place.key.as_deref() == Some(key) && error.message.contains(cause), "{error}");
    }
    let mut options = rough(1);
    options.precision = f64::NAN;
    assert_fails(&single(&json!({ "demands": [0.5] })), &options, &["precision"]);
}

#[test]
fn models_past_the_limits_end_quickly() {
    let closed = |class: Value, station: Value| model(&json!({ "classes": [class], "stations": [station] }));
    let cases = [
        (closed(json!({ "population": 1 }), json!({ "demands": [1], "copies": 20_000 })), "10,000"),
        (closed(json!({ "population": 1 }), json!({ "service_times": [1], "visits": [1e15] })), "visits"),
        (closed(json!({ "population": 1_000_000_000 }), json!({ "demands": [1] })), "memory"),
        (closed(json!({ "population": 1 }), json!({ "demands": [1e200] })), "unit of time"),
        (closed(json!({ "population": 1, "think_time": 1e20 }), json!({ "demands": [1] })), "too far apart"),
    ];
    for (model, cause) in cases {
        assert_eq!(assert_fails(&model, &rough(1), &[cause]).kind, ErrorKind::Refused);
    }
    let endless = closed(json!({ "population": 1 }), json!({ "service_times": [1], "visits": [1e9] }));
    let endless = simulate(&endless);
    assert_eq!((endless.response_time[0], endless.stats.settled), (None, Some(false)));
    assert!(endless.notes.concat().contains("too few requests"), "{:?}", endless.notes);
    let idle = simulate(&closed(json!({ "population": 0 }), json!({ "demands": [1] })));
    assert_eq!((idle.throughput[0], idle.response_time[0]), (0.0, None));
}

#[test]
fn exports_keep_the_settings_or_say_so() {
    let model = model(&json!({
        "classes": [{ "population": 3, "priority": -2, "variability": "1/2" }, { "population": 1 }],
        "stations": [{ "demands": [1, 2], "scheduling": "fcfs", "variability": [0, 2], "capacity": 3, "cost": 2.5 }]
    }));
    for format in [Format::Json, Format::Link] {
        let written = write(&model, format).unwrap();
        assert!(written.notes.is_empty() && exaq::read(written.text.as_bytes()).unwrap().model == model);
    }
    for format in [Format::Jmva, Format::Qn, Format::Csv] {
        let written = write(&model, format).unwrap();
        let station = exaq::read(written.text.as_bytes()).unwrap().model.stations.swap_remove(0);
        let notes = written.notes.concat();
        assert!(station.scheduling.is_some() || notes.contains("scheduling"), "{format:?}");
        assert!(station.variability.is_some() || notes.contains("variability"), "{format:?}");
        assert!(station.capacity.is_some() || notes.contains("capacities"), "{format:?}");
    }
}

fn jobs_after(part: &exaq::Playback) -> Vec<usize> {
    let mut jobs = part.jobs.clone();
    for step in &part.moves {
        step.from.into_iter().for_each(|k| jobs[k] -= 1);
        step.to.into_iter().filter(|_| !step.lost).for_each(|k| jobs[k] += 1);
    }
    jobs
}

#[test]
fn the_parts_of_a_playback_join_up_and_their_mean_approaches_the_exact_one() {
    let model = model(&json!({
        "classes": [{ "population": 4, "think_time": 2 }],
        "stations": [{ "demands": [0.3], "copies": 2 }, { "demands": [0.5] }]
    }));
    // By the names of the first release.
    let parts: [exaq::Reel; 2] =
        [4, 5].map(|number| exaq::reel(&model, &Options::default(), number, &()).unwrap());
    assert_eq!(jobs_after(&parts[0]), parts[1].jobs);
    let mean = parts[1].moves.last().unwrap().mean_response_time.unwrap();
    assert!((mean / exact(&model)["response_time"][0].as_f64().unwrap() - 1.0).abs() < 0.03);
}

#[test]
fn the_estimate_of_multi_core_tiers_is_near_the_visits_taken() {
    let model = exaq::read(include_bytes!("../../cases/everyday/six-tiers.json")).unwrap().model;
    let mut options = Options::default();
    options.method = Method::Simulation;
    options.precision = 0.04;
    let seconds = |options: &Options| exaq::estimate(&model, options).unwrap().seconds;
    let expected = seconds(&options);
    options.max_visits = exaq::solve(&model, &options).unwrap().stats.visits.unwrap();
    options.precision = 1e-6;
    let ratio = expected / seconds(&options);
    assert!((0.25..4.0).contains(&ratio), "{ratio}");
}
