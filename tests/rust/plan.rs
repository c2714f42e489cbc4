//! Sizing, upgrades and headroom, against known answers, closed forms and exhaustive search.

use crate::common;
use crate::common::command::exaq;
use crate::common::{case, cases, own};
use exaq::study::plan::{Change, SizeOutcome, Sizing, Targets, headroom, size, upgrades};
use exaq::study::whatif::Outcome;
use exaq::{Class, ErrorKind, Method, Model, Number, Options, Parameter, Servers, Solution, Station, Sweep};
use fastrand::Rng;
use serde_json::Value;

fn model(json: &str) -> Model {
    Model::from_json(json).unwrap()
}

fn targets(model: &Model, response_time: &str, utilization: Option<&str>) -> Targets {
    let mut targets = Targets::read(model, &[(None, response_time)], utilization).unwrap();
    targets.patience = 600.0;
    targets
}

fn sized(model: &Model, targets: &Targets) -> Option<Box<Sizing>> {
    match size(model, targets, &Options::default(), &()).unwrap() {
        SizeOutcome::Found(sizing) => Some(sizing),
        _ => None,
    }
}

fn meets(model: &Model, solution: &Solution, targets: &Targets) -> bool {
    let is_quick = |(time, limit): (&Option<f64>, &Option<f64>)| time.zip(*limit).is_none_or(|(a, b)| a <= b);
    let is_calm = |(station, shares): (&Station, &Vec<f64>)| {
        station.servers == Some(Servers::Infinite)
            || targets.utilization.is_none_or(|limit| shares.iter().sum::<f64>() <= limit)
    };
    solution.response_time.iter().zip(&targets.response_time).all(is_quick)
        && model.stations.iter().zip(&solution.utilization).all(is_calm)
}

#[test]
fn the_command_finds_the_least_costs() {
    for case in cases(&own("size")) {
        let limit = case.expected["response_time_limit"].to_string();
        let (_, out, _) =
            exaq(&["size", &case.name, "--response-time", &limit, "--patience", "600", "--json"], "");
        let found: Value = serde_json::from_str(&out).unwrap();
        assert_eq!(found["cost"].as_f64(), Some(case.expected["cost"].as_f64().unwrap()), "{}", case.name);
        assert_eq!((&found["servers"], &found["optimal"]), (&case.expected["servers"], &true.into()));
        let limit = case.expected["response_time_limit"].as_f64().unwrap();
        for time in found["result"]["response_time"].as_array().unwrap() {
            assert!(time.as_f64().unwrap() <= limit, "{}", case.name);
        }
    }
}

fn random_tiers(rng: &mut Rng) -> Model {
    let mut pick = |pool: &[&str]| pool[rng.usize(..pool.len())].parse::<Number>().unwrap();
    let mut classes = Vec::new();
    for name in ["a", "b"] {
        let jobs = pick(&["0", "1", "3", "6"]).to_f64() as u64;
        classes.push(Class::closed(name, jobs, pick(&["0", "0.5", "4"])));
    }
    classes.push(Class::open("c", pick(&["0", "0", "0.37"])));
    let mut stations = Vec::new();
    for name in ["x", "y", "z"] {
        let mut station =
            Station::new(name, (0..3).map(|_| pick(&["0", "0.11", "0.43", "1", "2.9"])).collect());
        station.cost = Some(pick(&["1", "1", "2.5", "7"]));
        match pick(&["1", "1", "1", "2", "3", "4"]).to_f64() as u64 {
            1 => {}
            2 => station.copies = Some(2),
            more => (station.replicas, station.servers) = (Some(1), Some(Servers::Count(more - 2))),
        }
        stations.push(station);
    }
    match rng.u8(..6) {
        0 => stations[2].servers = Some(Servers::Infinite),
        1 => {
            (stations[2].servers, stations[2].replicas) = (None, None);
            stations[2].speeds = Some(vec![2.into(), 3.into(), "2.5".parse().unwrap()]);
        }
        _ => {}
    }
    Model::new(classes, stations)
}

/// Tries every choice that costs less than `budget`, from station `k` on.
fn any_cheaper_meets(model: &mut Model, k: usize, budget: f64, targets: &Targets) -> bool {
    let Some(station) = model.stations.get(k).cloned() else {
        return exaq::solve(model, &common::options(Method::Mva))
            .is_ok_and(|own| meets(model, &own, targets));
    };
    if station.speeds.is_some() || station.servers == Some(Servers::Infinite) {
        return any_cheaper_meets(model, k + 1, budget, targets);
    }
    let bought = match (station.replicas, station.servers) {
        (Some(_), Some(Servers::Count(servers))) => servers,
        _ => station.instances(),
    };
    let price = station.cost.unwrap().to_f64() * bought as f64;
    (1..=12).take_while(|&count| price * (count as f64) < budget).any(|count| {
        match station.replicas {
            Some(_) => model.stations[k].replicas = Some(count),
            None => model.stations[k].servers = Some(Servers::Count(count)),
        }
        any_cheaper_meets(model, k + 1, budget - price * count as f64, targets)
    })
}

#[test]
fn no_choice_is_cheaper_than_one_called_optimal() {
    let count: u64 = std::env::var("EXAQ_MODELS").map_or(60, |count| count.parse().unwrap());
    let (mut proved, mut impossible) = (0, 0);
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let model = random_tiers(rng);
        let mut ample = model.clone();
        for station in ample.stations.iter_mut().filter(|station| station.speeds.is_none()) {
            station.servers = Some(Servers::Infinite);
        }
        let Ok(best) = exaq::solve(&ample, &Options::default()) else { continue };
        let mut targets = targets(&model, "1", [None, None, Some("0.613"), Some("0.877")][rng.usize(..4)]);
        let loosened =
            |time: &Option<f64>| time.filter(|&time| time > 0.0).map(|time| time * (0.95 + 1.2 * rng.f64()));
        targets.response_time = best.response_time.iter().map(loosened).collect();
        if targets.response_time.iter().all(Option::is_none) {
            continue;
        }
        let Some(sizing) = sized(&model, &targets) else {
            assert!(!any_cheaper_meets(&mut model.clone(), 0, 40.0, &targets), "seed {seed}");
            impossible += 1;
            continue;
        };
        let exact = exaq::solve(&sizing.model, &Options::default()).unwrap();
        assert!(meets(&sizing.model, &exact, &targets), "seed {seed}");
        assert!(sizing.optimal, "seed {seed}: {:?}", sizing.notes);
        assert!(!any_cheaper_meets(&mut model.clone(), 0, sizing.cost - 1e-9, &targets), "seed {seed}");
        proved += 1;
    }
    assert!(proved > count / 2 && impossible > 0, "{proved} proved, {impossible} impossible");
}

#[test]
fn six_tiers_are_sized_within_estimated_errors_which_are_no_proof() {
    let model = case(&own("everyday/six-tiers.json")).model;
    let targets = targets(&model, "1.1", Some("80%"));
    let sizing = sized(&model, &targets).unwrap();
    assert!(sizing.optimal && !sizing.proved && !sizing.certainty.contains("proved"), "{}", sizing.certainty);
    assert!(meets(&sizing.model, &sizing.result, &targets));
    let mut rough = common::options(Method::Quick);
    rough.digits = 4;
    for k in 0..model.stations.len() {
        let Some(Servers::Count(servers @ 2..)) = sizing.servers[k] else { continue };
        let mut fewer = sizing.model.clone();
        fewer.stations[k].servers = Some(Servers::Count(servers - 1));
        assert!(!meets(&fewer, &exaq::solve(&fewer, &rough).unwrap(), &targets));
    }
}

const OVERLOADED: &str = r#"{ "classes": [{ "arrival_rate": 30 }],
    "stations": [{ "demands": [0.1] }, { "demands": [0.05], "servers": "infinite" }] }"#;

#[test]
fn an_overloaded_model_is_sized_and_its_delays_stay() {
    let model = model(OVERLOADED);
    // A load of 3 is exactly 75% of four servers.
    let sizing = sized(&model, &targets(&model, "10", Some("75%"))).unwrap();
    assert_eq!(sizing.servers, [Some(Servers::Count(4)), Some(Servers::Infinite)]);
    assert!(sizing.optimal && sizing.proved);
    assert_eq!(sizing.summary, "Run 4 servers at station 1, up from 1.");
}

#[test]
fn an_impossible_target_gets_the_best_value() {
    let model = model(OVERLOADED);
    let outcome = size(&model, &targets(&model, "0.12", None), &Options::default(), &()).unwrap();
    let SizeOutcome::Impossible { shortfalls, .. } = outcome else { panic!("{outcome:?}") };
    assert!((shortfalls[0].best - 0.15).abs() < 1e-15);
}

#[test]
fn an_approximation_or_a_lack_of_time_proves_nothing() {
    let model = case(&own("size/closed-1.json")).model;
    let mut limits = targets(&model, "0.085", None);
    let outcome = size(&model, &limits, &common::options(Method::Linearizer), &()).unwrap();
    assert!(matches!(outcome, SizeOutcome::Found(sizing) if !sizing.optimal));
    limits.patience = 0.0;
    let hasty = sized(&model, &limits).unwrap();
    assert!(hasty.unfinished && !hasty.optimal && hasty.solves == 0);
    assert!(meets(&hasty.model, &exaq::solve(&hasty.model, &Options::default()).unwrap(), &limits));
}

#[test]
fn a_bad_target_is_named() {
    let model = model(OVERLOADED);
    for (limit, cause) in
        [("0", "above zero"), ("-1", "negative"), ("soon", "not a number"), ("200 ms", "time unit")]
    {
        let error = Targets::read(&model, &[(None, limit)], None).unwrap_err();
        assert!(error.message.starts_with("response_time") && error.message.contains(cause), "{error}");
    }
    let time = || targets(&model, "1", None);
    let busy = Targets::read(&model, &[], Some("50%")).unwrap();
    for (targets, cause) in [
        (Ok(Targets::default()), "give a limit"),
        (time().with_percentile("100"), "percentile: is 100"),
        (busy.with_percentile("95"), "percentile: needs a limit"),
        (time().with_loss("0"), "loss: must be above 0"),
        (time().with_waits(&model, &[(None, "0")]), "wait: must be above zero"),
        (time().with_load(&model, "0"), "load: must be above zero"),
        (time().with_load(&model, "1e12"), "limit of 1,000,000,000"),
    ] {
        let error = targets.and_then(|targets| size(&model, &targets, &Options::default(), &())).unwrap_err();
        assert!(error.message.contains(cause), "{error}");
    }
}

#[test]
fn a_named_analytic_method_refuses_a_model_without_product_form() {
    let lossy =
        model(r#"{ "classes": [{ "arrival_rate": 1 }], "stations": [{ "demands": [0.5], "capacity": 3 }] }"#);
    let options = common::options(Method::Mva);
    let refusals = [
        upgrades(&lossy, &options, &()).unwrap_err(),
        size(&lossy, &targets(&lossy, "1", None), &options, &()).unwrap_err(),
    ];
    for error in refusals {
        assert!(error.kind == ErrorKind::Refused && error.message.contains("capacity"), "{error}");
    }
}

#[test]
fn free_servers_are_not_piled_up() {
    // By Erlang C, 4 and 1 servers respond in 0.201, and 4 and 2 or 5 and 1 in under 0.2.
    let model = exaq::read(&std::fs::read(own("faults/plan/free-servers.json")).unwrap()).unwrap().model;
    let sizing = sized(&model, &targets(&model, "0.2", None)).unwrap();
    let count =
        |servers: &Option<Servers>| if let Some(Servers::Count(count)) = servers { *count } else { 0 };
    assert_eq!((sizing.servers.iter().map(count).sum::<u64>(), sizing.cost, sizing.proved), (6, 0.0, true));
    assert!(sizing.solves < 10, "{}", sizing.solves);
}

#[test]
fn replicas_are_sized_for_a_multiple_of_the_load() {
    let model = model(
        r#"{ "time_unit": "s", "classes": [{ "arrival_rate": 100 }],
             "stations": [{ "name": "app", "demands": [0.03], "servers": 4, "replicas": 3 }] }"#,
    );
    // Nine cores' worth of work is 75% of three replicas, and 56% of four.
    let targets = Targets::read(&model, &[], Some("70%")).unwrap().with_load(&model, "3x").unwrap();
    let sizing = sized(&model, &targets).unwrap();
    assert_eq!((&sizing.replicas[..], &sizing.servers[..]), (&[4][..], &[Some(Servers::Count(4))][..]));
    assert_eq!((sizing.cost, sizing.present_cost, &sizing.result.throughput[..]), (16.0, 12.0, &[300.0][..]));
    assert_eq!(sizing.summary, "Run 4 replicas of app, up from 3.");
    assert_eq!(sizing.load, "This is for 300 arrivals per second, 3 times today's load.");
}

#[test]
fn an_answer_past_nine_tenths_busy_says_what_more_load_would_do() {
    // One server responds in 1 / (1 − λ).
    let notes = |rate: &str| {
        let model = model(&format!(
            r#"{{ "classes": [{{ "arrival_rate": {rate} }}], "stations": [{{ "demands": [1] }}] }}"#
        ));
        sized(&model, &targets(&model, "100", None)).unwrap().notes.concat()
    };
    assert_eq!(notes("0.89"), "");
    assert!(
        notes("0.92")
            .ends_with("92% busy: 5% more load would take the response time from 12.5 to about 29.4.")
    );
    assert!(notes("0.96").ends_with("96% busy: 5% more load would overload station 1."));
}

#[test]
fn upgrades_match_the_closed_forms() {
    // At a load of 1/2, one server responds in 2 demands, and two in 16/15. With a tenth less, one takes 18/11.
    let model = model(r#"{ "classes": [{ "arrival_rate": 0.5 }], "stations": [{ "demands": [1] }] }"#);
    let found = upgrades(&model, &Options::default(), &()).unwrap().upgrades;
    let expected = [(Change::OneMoreServer, 16.0 / 15.0), (Change::LessDemand, 18.0 / 11.0)];
    assert_eq!(found.len(), expected.len());
    for (upgrade, (change, time)) in found.iter().zip(expected) {
        assert_eq!((upgrade.change, upgrade.classes[0].throughput), (change, Some(0.0)));
        assert!((upgrade.classes[0].response_time.unwrap() - (time / 2.0 - 1.0)).abs() < 1e-12);
    }
}

#[test]
fn headroom_ends_where_a_limit_is_passed() {
    let model = case(&own("everyday/three-classes-four-tiers.json")).model;
    let users = Sweep::new(Parameter::TotalPopulation, []);
    let targets = Targets::read(&model, &[], Some("60%")).unwrap();
    let room = headroom(&model, &users, &targets, &Options::default(), &()).unwrap();
    let most = room.value.unwrap() as u64;
    for (total, is_met) in [(most, true), (most + 1, false)] {
        let point = users.apply(&model, &total.into()).unwrap();
        let solution = exaq::solve(&point, &common::options(Method::Quick)).unwrap();
        assert_eq!(meets(&point, &solution, &targets), is_met);
        assert_eq!(solution.bottlenecks[0], room.saturates[0]);
    }
}

#[test]
fn headroom_of_an_overloaded_model_is_below_its_load() {
    let model = model(OVERLOADED);
    let rate = Sweep::new(Parameter::ArrivalRate, []).of_class(0);
    let room =
        |limit| headroom(&model, &rate, &targets(&model, limit, None), &Options::default(), &()).unwrap();
    // 0.05 + 0.1 / (1 − 0.1 λ) is 0.55 at 8.
    assert_eq!((room("0.55").value, room("0.55").saturates), (Some(8.0), vec![0]));
    assert_eq!(room("0.1").outcome, Outcome::Unreachable);
}

fn call_centre(station: &str) -> Model {
    let stations =
        serde_json::json!([{ "name": station, "demands": [4], "servers": 10, "scheduling": "fcfs" }]);
    let file =
        serde_json::json!({ "time_unit": "min", "classes": [{ "arrival_rate": 2 }], "stations": stations });
    Model::from_json(&file.to_string()).unwrap()
}

#[test]
fn a_limit_is_said_in_a_unit_in_which_it_is_even() {
    let centre = call_centre("agents");
    for (typed, said) in [("20 s", "20 s"), ("30 s", "0.5 min"), ("2", "2 min"), ("1/7", "0.142857 min")] {
        let targets = Targets::default().with_waits(&centre, &[(None, typed)]).unwrap();
        assert_eq!(targets.in_words(&centre).unwrap(), format!("the wait at or under {said}"));
    }
}

#[test]
fn a_station_that_is_named_after_its_servers_is_counted_by_that_name() {
    // With 8 erlangs, ten agents make a call wait for 49 s on average, and eleven for 20 s.
    for (station, summary) in
        [("agents", "Run 11 agents, up from 10."), ("sales", "Run 11 servers at sales, up from 10.")]
    {
        let centre = call_centre(station);
        let mut targets = Targets::default().with_waits(&centre, &[(None, "30 s")]).unwrap();
        targets.patience = 600.0;
        let SizeOutcome::Found(sizing) = size(&centre, &targets, &Options::default(), &()).unwrap() else {
            panic!()
        };
        assert_eq!(sizing.summary, summary);
    }
}
