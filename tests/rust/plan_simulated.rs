//! Plans by percentiles, waits and losses, and of models without product form, against closed forms and
//! exhaustive search.

use crate::common;
use crate::common::command::exaq;
use crate::common::patient_goal;
use exaq::study::plan::{
    Change, SizeOutcome, Sizing, Targets, growing_load, headroom, size, upgrades, upgrades_by,
};
use exaq::study::whatif::{Measure, Outcome, Quantity, seek};
use exaq::{Model, Options, Parameter, Servers, Sweep};
use fastrand::Rng;
use serde_json::{Value, json};

fn model(json: &Value) -> Model {
    Model::from_json(&json.to_string()).unwrap()
}

fn rough() -> Options {
    let mut options = Options::default();
    options.precision = 0.03;
    options.max_visits = 2_000_000;
    options
}

/// With a patience that no test comes near, so that the clock decides nothing.
fn patient(mut targets: Targets) -> Targets {
    targets.patience = 600.0;
    targets
}

fn p95_under(model: &Model, limit: &str) -> Targets {
    patient(Targets::read(model, &[(None, limit)], None).unwrap().with_percentile("95").unwrap())
}

fn sized(model: &Model, targets: &Targets) -> Box<Sizing> {
    match size(model, targets, &rough(), &()).unwrap() {
        SizeOutcome::Found(sizing) => sizing,
        other => panic!("{other:?}"),
    }
}

fn why_impossible(model: &Model, targets: &Targets) -> String {
    match size(model, targets, &rough(), &()).unwrap() {
        SizeOutcome::Impossible { notes, .. } => notes.join(" "),
        other => panic!("{other:?}"),
    }
}

/// The share of requests that Erlang's loss system turns away.
fn erlang_b(servers: u32, load: f64) -> f64 {
    (1..=servers).fold(1.0, |lost, count| load * lost / (f64::from(count) + load * lost))
}

/// The share that wait in Erlang's queue.
fn erlang_c(servers: u32, load: f64) -> f64 {
    let lost = erlang_b(servers, load);
    lost / (1.0 - load / f64::from(servers) * (1.0 - lost))
}

#[test]
fn a_call_centre_is_staffed_by_erlang_c_without_a_simulation() {
    let centre = json!({
        "time_unit": "min",
        "classes": [{ "arrival_rate": 3.25 }],
        "stations": [{ "demands": [3], "scheduling": "fcfs" }]
    });
    for (limit, minutes) in [("15s", 0.25), ("0", 0.0)] {
        let is_enough = |&agents: &u32| {
            erlang_c(agents, 9.75) * ((9.75 - f64::from(agents)) * minutes / 3.0).exp() <= 0.2
        };
        let (_, out, error) = exaq(
            &["size", "-", "--wait", limit, "--percentile", "80", "--patience", "600", "--json"],
            centre.to_string(),
        );
        let found: Value = serde_json::from_str(&out).expect(&error);
        assert_eq!(found["servers"], json!([(10..30).find(is_enough)]), "{limit}");
        assert_eq!((&found["optimal"], &found["result"]["margins"]), (&json!(true), &Value::Null));
    }
}

#[test]
fn a_mean_wait_is_planned_analytically() {
    // One server with the demand 1 makes requests wait λ / (1 − λ), and two at a load of 1/2 for 1/15.
    let desk = model(&json!({ "classes": [{ "arrival_rate": 0.5 }], "stations": [{ "demands": [1] }] }));
    let wait = |limit| Targets::default().with_waits(&desk, &[(None, limit)]).unwrap();
    let room = headroom(&desk, &growing_load(&desk, None), &wait("3"), &rough(), &()).unwrap();
    assert_eq!((room.value, room.digits), (Some(0.75), Some(15)));
    assert_eq!(["1", "0.9", "0.06"].map(|limit| sized(&desk, &wait(limit)).cost as u64), [1, 2, 3]);
}

#[test]
fn headroom_by_a_percentile_is_on_the_safe_side_of_the_closed_form() {
    // The response time of M/M/1 is exponential with the rate 10 − λ, so its 95th percentile is 1 at 10 − ln 20.
    let desk = model(
        &json!({ "classes": [{ "arrival_rate": 2 }], "stations": [{ "demands": [0.1], "scheduling": "fcfs" }] }),
    );
    let room = headroom(&desk, &growing_load(&desk, None), &p95_under(&desk, "1"), &rough(), &()).unwrap();
    let share = room.value.unwrap() / (10.0 - 20f64.ln());
    assert!((0.93..=1.0).contains(&share) && room.summary.contains("about"), "{}", room.summary);
    assert!(room.notes.concat().contains("The safer end"), "{:?}", room.notes);
}

#[test]
fn delays_alone_take_any_load() {
    let call = model(
        &json!({ "classes": [{ "arrival_rate": 2 }], "stations": [{ "demands": [0.1], "servers": "infinite" }] }),
    );
    let room = headroom(&call, &growing_load(&call, None), &p95_under(&call, "1"), &rough(), &()).unwrap();
    assert_eq!(room.outcome, Outcome::Unlimited);
}

#[test]
fn a_pool_with_a_cost_is_sized_and_one_without_is_named() {
    // A pool around a delay is Erlang's queue. At twice the rate its load is 8.
    let mut call = model(&json!({
        "classes": [{ "arrival_rate": 20 }],
        "stations": [{ "name": "payment", "demands": [0.2], "servers": "infinite" }],
        "pools": [{ "name": "connections", "size": 6, "stations": ["payment"] }]
    }));
    let wait = |places: u32| 0.2 * erlang_c(places, 8.0) / f64::from(places - 8);
    assert!(wait(11) < 0.02 && wait(10) > 0.04);
    let targets =
        Targets::default().with_waits(&call, &[(None, "0.03")]).unwrap().with_load(&call, "2").unwrap();
    let targets = patient(targets);
    let notes = why_impossible(&call, &targets);
    assert!(notes.contains("pool connections is too small") && notes.contains("Run 11 places"), "{notes}");
    let mut roomy = call.clone();
    (roomy.pools[0].size, roomy.pools[0].cost) = (30, Some(0.into()));
    assert_eq!(sized(&roomy, &targets).summary, "Nothing needs to change.");
    call.pools[0].cost = Some(2.into());
    let sizing = sized(&call, &targets);
    assert_eq!((&sizing.pool_sizes[..], sizing.cost, sizing.optimal), (&[11][..], 22.0, false));

    let found = upgrades(&call, &rough(), &()).unwrap();
    let changes: Vec<_> =
        found.upgrades.iter().map(|upgrade| (upgrade.change, upgrade.pool, upgrade.best_here)).collect();
    assert!(changes.len() == 2 && changes.contains(&(Change::LargerPool, Some(0), true)), "{changes:?}");
    let places = Sweep::new(Parameter::PoolSize, []).of_pool(0);
    // At the load of 4, six places make requests wait for 0.028, and seven for 0.009.
    let goal = patient_goal(places, Measure::new(Quantity::Wait), 0.02);
    assert_eq!(seek(&call, &goal, &rough(), &()).unwrap().value, Some(7));
}

#[test]
fn losses_are_limited_or_else_named() {
    // No job waits under a timeout of 0, so this is Erlang's loss system.
    let lines = model(&json!({
        "classes": [{ "arrival_rate": 5 }],
        "stations": [{ "demands": [1], "servers": 2, "scheduling": "fcfs", "timeout": 0 }]
    }));
    assert!(erlang_b(8, 5.0) > 0.07 && erlang_b(9, 5.0) < 0.04);
    let sizing = sized(&lines, &patient(Targets::default().with_loss("5%").unwrap()));
    assert_eq!(sizing.servers, [Some(Servers::Count(9))]);
    let careless = sized(&lines, &patient(Targets::read(&lines, &[(None, "2")], None).unwrap()));
    assert!(careless.servers == [Some(Servers::Count(1))] && careless.summary.contains("That loses about 8"));
}

#[test]
fn a_load_that_only_fits_by_being_lost_says_so() {
    let desk = model(&json!({
        "classes": [{ "arrival_rate": 0.5 }],
        "stations": [{ "demands": [1], "capacity": 2 }]
    }));
    let targets = patient(Targets::read(&desk, &[(None, "3")], None).unwrap());
    let room = headroom(&desk, &growing_load(&desk, None), &targets, &rough(), &()).unwrap();
    assert_eq!(room.outcome, Outcome::Unlimited);
    assert!(
        room.summary.contains("That loses") && room.notes.concat().contains("limit on losses"),
        "{room:?}"
    );
}

#[test]
fn a_smaller_pool_keeps_a_station_from_thrashing() {
    // With c ≤ 4 places, 40 users keep c servers busy, and wait 40 / c − 5: 8.3 for three, and 5 for four.
    let mut thrashing = model(&json!({
        "classes": [{ "population": 40, "think_time": 5 }],
        "stations": [{ "name": "db", "demands": [1], "speeds": [1, 2, 3, 4, 3.5, 3, 2, 1, 0.5] }],
        "pools": [{ "name": "gate", "size": 20, "stations": ["db"] }]
    }));
    let targets = patient(Targets::read(&thrashing, &[(None, "6")], None).unwrap());
    assert!(why_impossible(&thrashing, &targets).contains("The pool gate is too large"));
    thrashing.pools[0].cost = Some(1.into());
    assert_eq!(sized(&thrashing, &targets).pool_sizes, [4]);
    let goal = patient_goal(
        Sweep::new(Parameter::PoolSize, []).of_pool(0),
        Measure::new(Quantity::ResponseTime),
        6.0,
    );
    assert_eq!(seek(&thrashing, &goal, &rough(), &()).unwrap().value, Some(4));
}

#[test]
fn a_saturated_pool_misses_even_where_no_limit_applies() {
    let call = model(&json!({
        "classes": [{ "arrival_rate": 10 }],
        "stations": [{ "name": "call", "demands": [1], "servers": "infinite" }],
        "pools": [{ "name": "threads", "size": 14, "stations": ["call"], "cost": 1 }]
    }));
    assert_eq!(sized(&call, &patient(Targets::read(&call, &[], Some("70%")).unwrap())).pool_sizes, [11]);
}

#[test]
fn an_impossible_percentile_names_the_call_that_varies() {
    // An exponential time with the mean 0.2 has its 95th percentile at 0.6. With a variability of 0.25 that is 0.39.
    let shop = model(&json!({
        "classes": [{ "arrival_rate": 10 }],
        "stations": [{ "name": "app", "demands": [0.01] }, { "name": "payment", "demands": [0.2], "servers": "infinite" }]
    }));
    let targets = p95_under(&shop, "0.45");
    let room = headroom(&shop, &growing_load(&shop, None), &targets, &rough(), &()).unwrap();
    assert_eq!(room.outcome, Outcome::Unreachable);
    for notes in [why_impossible(&shop, &targets), room.notes.join(" ")] {
        let parts =
            ["time at payment varies", "With 0.25, the limit could be met", "can be met is about 0.6"];
        assert!(parts.iter().all(|part| notes.contains(part)), "{notes}");
    }
}

#[test]
fn upgrades_are_ranked_by_a_percentile() {
    // Each replica is M/M/1, whose percentiles are in proportion to D / (1 − λD / replicas).
    let pods = model(&json!({
        "classes": [{ "arrival_rate": 1.2 }],
        "stations": [{ "name": "app", "demands": [1], "replicas": 2, "scheduling": "fcfs" }]
    }));
    let found = upgrades_by(&pods, Measure::new(Quantity::P95), 600.0, &rough(), &()).unwrap();
    let expected = [
        (Change::OneMoreReplica, 0.4 / 0.6 - 1.0, true),
        (Change::LessDemand, 0.9 * 0.4 / 0.46 - 1.0, false),
    ];
    assert_eq!(found.upgrades.len(), expected.len());
    for (upgrade, (change, gain, best_here)) in found.upgrades.iter().zip(expected) {
        assert_eq!((upgrade.change, upgrade.best_here), (change, best_here));
        assert!((upgrade.gain.unwrap() - gain).abs() < upgrade.margin.unwrap(), "{upgrade:?}");
    }
    assert!(
        found.summary.contains("one more replica of app: it cuts the 95th percentile"),
        "{}",
        found.summary
    );
}

#[test]
fn a_pool_of_very_variable_work_can_be_sized() {
    let file = common::own("faults/plan/variable-pool.json").display().to_string();
    let (_, out, error) = exaq(
        &["size", &file, "--response-time", "0.45", "--precision", "0.05", "--patience", "600", "--json"],
        "",
    );
    let found: Value = serde_json::from_str(&out).expect(&error);
    // Long simulations give 0.52 with eight servers, and 0.38 with nine.
    assert_eq!((&found["servers"], &found["optimal"]), (&json!([9]), &json!(false)));
}

/// Two tiers, of which the first has replicas, and sometimes a pool around the second, or both in a fork.
fn random_service(rng: &mut Rng) -> Model {
    let mut pick = |values: &[f64]| values[rng.usize(..values.len())];
    let class = match pick(&[0.0, 0.0, 12.0]) {
        0.0 => json!({ "arrival_rate": 10 }),
        users => json!({ "population": users, "think_time": 1 }),
    };
    let mut service = json!({
        "classes": [class],
        "stations": [
            { "name": "app", "demands": [pick(&[0.12, 0.25])], "servers": 2, "replicas": 1, "cost": pick(&[1.0, 2.0]) },
            { "name": "db", "demands": [pick(&[0.06, 0.14])], "scheduling": "fcfs", "variability": pick(&[0.0, 1.0, 3.0]),
              "cost": pick(&[1.0, 3.0]) }
        ]
    });
    match pick(&[0.0, 1.0, 2.0]) {
        1.0 => service["pools"] = json!([{ "name": "connections", "size": 3, "stations": ["db"] }]),
        2.0 => service["forks"] = json!([{ "name": "both", "branches": [["app"], ["db"]] }]),
        _ => {}
    }
    model(&service)
}

#[test]
fn sizing_by_percentile_agrees_with_exhaustive_search_within_the_margins() {
    let count: u64 = std::env::var("EXAQ_MODELS").map_or(5, |count| count.parse().unwrap());
    let mut compared = 0;
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let service = random_service(rng);
        // The 95th percentile with its margin, from other random numbers than the search has.
        let p95 = |replicas: u64, servers: u64| {
            let mut choice = service.clone();
            (choice.stations[0].replicas, choice.stations[1].servers) =
                (Some(replicas), Some(Servers::Count(servers)));
            let mut options = rough();
            (options.seed, options.percentiles, options.max_visits) = (99, true, 500_000);
            let solution = exaq::solve(&choice, &options).ok()?;
            let measure = Measure::new(Quantity::P95);
            measure.of(&choice, &solution).zip(measure.margin(&choice, &solution))
        };
        let limit = p95(20, 20).unwrap().0 * (1.1 + 0.6 * rng.f64());
        let sizing = sized(&service, &p95_under(&service, &limit.to_string()));
        let Some(Servers::Count(servers)) = sizing.servers[1] else { panic!("{sizing:?}") };
        let (time, margin) = p95(sizing.replicas[0], servers).unwrap();
        assert!(time - 2.0 * margin <= limit && !sizing.optimal, "seed {seed}: {time} against {limit}");

        let [app, db] = [0, 1].map(|k| service.stations[k].cost.as_ref().unwrap().to_f64());
        let choices = (1..40).flat_map(|replicas| (1..40).map(move |servers| (replicas, servers)));
        let cheaper = choices
            .filter(|&(replicas, servers)| 2.0 * app * replicas as f64 + db * (servers as f64) < sizing.cost);
        for (replicas, servers) in cheaper {
            let Some((time, margin)) = p95(replicas, servers) else { continue };
            assert!(
                time + 2.0 * margin > limit,
                "seed {seed}: {replicas} and {servers} take {time}, under {limit}"
            );
            compared += 1;
        }
    }
    assert!(compared > count, "{compared}");
}

#[test]
fn a_limit_on_utilization_leaves_pools_aside_and_says_so() {
    // The one place is taken for 80% of the time, and the processor is busy for 20%.
    let service = model(&json!({
        "classes": [{ "arrival_rate": 1 }],
        "stations": [{ "name": "cpu", "demands": [0.2] }, { "name": "call", "demands": [0.6], "servers": "infinite" }],
        "pools": [{ "size": 1, "stations": ["cpu", "call"], "cost": 1 }]
    }));
    let targets = patient(Targets::read(&service, &[], Some("50%")).unwrap());
    assert_eq!(targets.in_words(&service).unwrap(), "each station (pools aside) at most 50% busy");
    let sizing = sized(&service, &targets);
    assert!(sizing.pool_sizes == [1] && sizing.result.pools[0].utilization > 0.7);
}
