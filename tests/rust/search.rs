//! The search behind goal seek and headroom, against trying every value.

use crate::common;
use crate::common::command::exaq;
use crate::common::{own, random_model};
use exaq::study::plan::{Targets, headroom};
use exaq::study::whatif::{Goal, Measure, Outcome, Quantity, seek};
use exaq::{Class, Method, Model, Number, Options, Parameter, Servers, Station, Sweep};
use fastrand::Rng;
use serde_json::{Value, json};

fn answer(command: &str, file: &str, arguments: &str) -> Value {
    let file = own(&format!("faults/plan/{file}.json")).display().to_string();
    let mut line: Vec<&str> = [command, &file, "--json"].into_iter().chain(arguments.split(' ')).collect();
    if !line.contains(&"--patience") {
        // So that the clock decides nothing.
        line.extend(["--patience", "600"]);
    }
    let (_, out, error) = exaq(&line, "");
    serde_json::from_str(&out).expect(&error)
}

fn fault(file: &str) -> Model {
    exaq::read(&std::fs::read(own(&format!("faults/plan/{file}.json"))).unwrap()).unwrap().model
}

#[test]
fn a_hump_is_not_stepped_over() {
    let room = answer("headroom", "hump", "--class a --response-time b=0.36");
    let goal =
        answer("sweep", "hump", "--vary population --class a --keep response-time --of b --under 0.36");
    for found in [room, goal] {
        assert_eq!((&found["outcome"], found["value"].as_f64()), (&json!("found"), Some(37.0)));
    }
    // From 38 to 59 users miss the limit, so doubling 30 would land beyond them.
    let mut model = fault("hump");
    let users = Sweep::new(Parameter::Population, []).of_class(0);
    let targets = Targets::read(&model, &[(Some(1), "0.36")], None).unwrap();
    let mut from = |present| {
        model.classes[0].population = Some(present);
        headroom(&model, &users, &targets, &Options::default(), &()).unwrap()
    };
    assert_eq!((from(1).value, from(30).value, from(59).value), (Some(37.0), Some(37.0), Some(37.0)));
    let beyond = from(70);
    assert_eq!(beyond.outcome, Outcome::Unlimited);
    assert!(beyond.notes.concat().contains("with 59 users in a, a limit is missed"), "{:?}", beyond.notes);
}

#[test]
fn small_counts_are_solved_before_any_large_one() {
    // Five users miss the limit, and from six on all meet it again. A search that runs out of time among those
    // would give one of them.
    let arguments = "--vary population --class a --keep response-time --of b --under 3.5";
    let found = answer("sweep", "early-peak", arguments);
    let tried: Vec<_> =
        found["trials"].as_array().unwrap().iter().map(|trial| trial["value"].as_f64()).collect();
    assert_eq!((found["value"].as_f64(), tried), (Some(4.0), [1.0, 2.0, 3.0, 4.0, 5.0].map(Some).to_vec()));
    assert!(found["notes"].to_string().contains("would leave the response time of b at about 3.5"));
}

#[test]
fn more_users_can_relieve_a_station() {
    assert_eq!(answer("headroom", "more-users-relieve", "--class users --utilization 85%")["value"], 69.0);
    let mut model = fault("more-users-relieve");
    model.classes[0].population = Some(2);
    let users = Sweep::new(Parameter::Population, []).of_class(0);
    let targets = Targets::read(&model, &[], Some("85%")).unwrap();
    let room = headroom(&model, &users, &targets, &Options::default(), &()).unwrap();
    assert_eq!(room.value, Some(69.0));
    assert!(room.notes.concat().contains("Less load is not always better"), "{:?}", room.notes);
}

#[test]
fn a_limit_is_not_met_by_leaving_its_class_without_users() {
    let model =
        exaq::read(b"station,many,few\npopulation,90,10\nthink time,50,50\ncpu,0.1,2\n").unwrap().model;
    let targets = Targets::read(&model, &[(Some(1), "1")], None).unwrap();
    let users = Sweep::new(Parameter::TotalPopulation, []);
    let room = headroom(&model, &users, &targets, &Options::default(), &()).unwrap();
    assert_eq!((room.outcome, room.value), (Outcome::Unreachable, None), "{}", room.summary);
}

#[test]
fn a_figure_that_equals_its_limit_meets_it_in_every_search() {
    // Loads of 2 and 4 are 60% of ten servers, although 0.2 + 0.4 is above 0.6 in doubles.
    for method in ["auto", "mva", "simulation"] {
        let sizing = answer("size", "tie", &format!("--utilization 60% --method {method}"));
        let goal = format!("--vary servers --station web --keep utilization --under 60% --method {method}");
        assert_eq!([&sizing["servers"][0], &answer("sweep", "tie", &goal)["value"]], [10, 10], "{method}");
    }
    assert_eq!(answer("headroom", "tie", "--utilization 60%")["value"], 1.2);
}

#[test]
fn patience_interrupts_a_single_solve() {
    // Ten digits of eight classes take hours.
    let model = fault("eight-light-classes");
    let mut options = common::options(Method::Contour);
    options.digits = 10;
    let mut goal =
        Goal::new(Sweep::new(Parameter::TotalPopulation, []), Measure::new(Quantity::ResponseTime), 0.5);
    goal.patience = 0.3;
    let finding = seek(&model, &goal, &options, &()).unwrap();
    assert_eq!((finding.outcome, finding.trials.len()), (Outcome::Unfinished, 0));

    let sizing = answer("size", "eight-light-classes", "--response-time 0.5 --patience 1 --method contour");
    assert_eq!((&sizing["unfinished"], &sizing["optimal"]), (&json!(true), &json!(false)));
    assert!(
        sizing["result"]["response_time"].as_array().unwrap().iter().all(|time| time.as_f64().unwrap() < 0.5)
    );
}

#[test]
fn a_search_says_what_it_did_not_solve() {
    let room = answer("headroom", "hump", "--class c --response-time b=10000");
    let notes = room["notes"].to_string();
    assert!(room["outcome"] == "found" && notes.contains("Not every value was solved"), "{room}");
    assert_eq!(
        answer("headroom", "hump", "--class a --response-time b=0.36")["notes"].to_string().find("Not every"),
        None
    );
}

/// Users who think, a batch that they crowd out of the second station, and a bystander at the first.
fn crowded(rng: &mut Rng) -> Model {
    let mut pick = |pool: &[&str]| pool[rng.usize(..pool.len())].parse::<Number>().unwrap();
    let users =
        Class::closed("users", pick(&["1", "4", "9", "14", "20"]).to_f64() as u64, pick(&["6", "10", "14"]));
    let classes =
        vec![users, Class::closed("bystander", 1, 1.into()), Class::closed("batch", 3, pick(&["1", "5"]))];
    let first =
        Station::new("", vec![pick(&["0.4", "0.5", "0.6"]), pick(&["0.1"]), pick(&["1.5", "2", "3"])]);
    Model::new(classes, vec![first, Station::new("", vec![1.into(), 0.into(), 1.into()])])
}

/// The answer by the definition, from the verdicts at 1, 2, …; none if it may lie beyond them.
fn by_definition(meets: &[bool], present: usize, is_load: bool) -> Option<u64> {
    let first_met = meets.iter().position(|&own| own)?;
    if !is_load {
        return Some(first_met as u64 + 1);
    }
    let within = meets[..present.max(1)].iter().rposition(|&own| own).unwrap_or(first_met);
    Some((within + meets[within..].iter().position(|&own| !own)?) as u64)
}

#[test]
fn goal_seek_agrees_with_trying_every_value() {
    const LAST: u64 = 24;
    let count: u64 = std::env::var("EXAQ_MODELS").map_or(90, |count| count.parse().unwrap());
    let (mut compared, mut with_several_changes) = (0, 0);
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let model = if seed % 2 == 0 { crowded(rng) } else { random_model(rng, true) };
        let mut measure = Measure::new([Quantity::ResponseTime, Quantity::Utilization][rng.usize(..2)]);
        let users = |r: usize| model.classes[r].population.unwrap();
        let (vary, present) = match seed % 6 {
            1 => (Sweep::new(Parameter::TotalPopulation, []), (0..model.classes.len()).map(users).sum()),
            3 if model.stations[0].servers != Some(Servers::Infinite) => {
                (Sweep::new(Parameter::Servers, []).at_station(0), 0)
            }
            _ => (Sweep::new(Parameter::Population, []).of_class(0), users(0)),
        };
        measure.station =
            if seed % 2 == 0 { Some(0) } else { rng.bool().then(|| rng.usize(..model.stations.len())) };
        measure.class = (seed % 2 == 0 && measure.quantity == Quantity::ResponseTime).then_some(1);
        let at = |value: u64| {
            measure
                .of(&model, &exaq::solve(&vary.apply(&model, &value.into()).ok()?, &Options::default()).ok()?)
        };
        let Some(curve) = (1..=LAST).map(at).collect::<Option<Vec<f64>>>() else { continue };
        // Some figure ties with the target, and any other is within rounding of it or clearly apart.
        let target = curve[rng.usize(..curve.len())];
        let meets: Vec<bool> =
            curve.iter().map(|&figure| figure <= target * (1.0 + 8.0 * f64::EPSILON)).collect();
        let is_load = vary.parameter != Parameter::Servers;
        let Some(expected) = by_definition(&meets, present as usize, is_load).filter(|_| target > 0.0) else {
            continue;
        };
        let goal = common::patient_goal(vary, measure, target);
        let finding = seek(&model, &goal, &common::options(Method::Quick), &()).unwrap();
        assert_eq!(
            (finding.outcome, finding.value),
            (Outcome::Found, Some(expected)),
            "seed {seed}: {curve:?}"
        );
        compared += 1;
        with_several_changes += u64::from(meets.windows(2).filter(|pair| pair[0] != pair[1]).count() > 1);
    }
    assert!(compared > count / 2 && with_several_changes > count / 20, "{compared}, {with_several_changes}");
}
