//! Sweeps, bounds and goal seek, against closed forms and exhaustive search.

use crate::common::{assert_close, patient_goal, random_model};
use exaq::study::whatif::{self, Goal, Limits, Measure, Outcome, Point, Quantity, Range};
use exaq::{Class, ErrorKind, Model, Monitor, Number, Options, Parameter, Progress, Solution, Sweep};
use serde_json::json;
use std::sync::Mutex;

fn model(text: &str) -> Model {
    exaq::read(text.as_bytes()).unwrap().model
}

fn numbers(list: &str) -> Vec<Number> {
    list.split(' ').map(|number| number.parse().unwrap()).collect()
}

fn solve(model: &Model) -> Solution {
    exaq::solve(model, &Options::default()).unwrap()
}

fn points(model: &Model, sweep: &Sweep) -> Vec<Point> {
    let mut points = Vec::new();
    whatif::sweep(model, sweep, &Options::default(), &(), &mut |point| points.push(point)).unwrap();
    assert!(points.iter().map(|point| &point.value).eq(&sweep.values));
    points
}

fn up_to(parameter: Parameter, last: u64) -> Sweep {
    Sweep::new(parameter, (1..=last).map(Number::from))
}

const MIXED: &str = "station,a,b,c,servers\npopulation,6,2,\nthink_time,1,3,\narrival_rate,,,2\ncpu,0.1,0.2,0.3,2\ndisk,0.4,0,0.05,";

#[test]
fn each_parameter_changes_its_own_place() {
    let sweep = |parameter, value| Sweep::new(parameter, numbers(value));
    for (sweep, before, after) in [
        (sweep(Parameter::Population, "9").of_class(1), "6,2", "6,9"),
        (sweep(Parameter::TotalPopulation, "20"), "6,2", "15,5"),
        (sweep(Parameter::ClassMix, "0.6").of_class(1), "6,2", "3,5"),
        (sweep(Parameter::ThinkTime, "7").of_class(0), "1,3", "7,3"),
        (sweep(Parameter::ArrivalRate, "3").of_class(2), ",,,2", ",,,3"),
        (sweep(Parameter::ArrivalRate, "3"), ",,,2", ",,,6"),
        (sweep(Parameter::Demand, "5").of_class(1).at_station(1), "0.4,0,", "0.4,5,"),
        (sweep(Parameter::Demand, "2").at_station(1), "0.4,0,0.05", "0.8,0,0.1"),
        (
            sweep(Parameter::Load, "0.2"),
            "6,2,\nthink_time,1,3,\narrival_rate,,,2",
            "1,1,\nthink_time,1,3,\narrival_rate,,,0.4",
        ),
        (sweep(Parameter::Servers, "5").at_station(0), "0.3,2", "0.3,5"),
    ] {
        assert_eq!(
            sweep.apply(&model(MIXED), &sweep.values[0]).unwrap(),
            model(&MIXED.replace(before, after))
        );
    }
}

#[test]
fn a_demand_is_set_through_visits_and_routing() {
    let visited = r#"{"classes": [{"population": 1}], "stations": [{"service_times": [1], "visits": [4]}]}"#;
    let routed = r#"{"classes": [{"population": 1, "routing": [[0, 1], [0.25, 0.75]]}], "stations": [{"service_times": [1]}]}"#;
    for text in [visited, routed] {
        let point =
            points(&model(text), &Sweep::new(Parameter::Demand, numbers("10")).of_class(0).at_station(0));
        assert_eq!(point[0].solution.as_ref().unwrap().response_time, [Some(10.0)]);
    }
}

#[test]
fn a_growing_total_keeps_the_mix_and_takes_no_job_away() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..100 {
        let mix: Vec<u64> = (0..rng.usize(1..6)).map(|r| rng.u64(u64::from(r == 0)..9)).collect();
        let base = Model::new(mix.iter().map(|&jobs| Class::closed("", jobs, 1.into())).collect(), vec![]);
        let sum = mix.iter().sum::<u64>();
        let mut before = vec![0; mix.len()];
        for total in 0..70 {
            let point = Sweep::new(Parameter::TotalPopulation, []).apply(&base, &total.into()).unwrap();
            let jobs: Vec<u64> = point.classes.iter().map(|class| class.population.unwrap()).collect();
            assert!(
                jobs.iter().sum::<u64>() == total
                    && jobs.iter().zip(&before).all(|(now, before)| now >= before)
            );
            assert!(
                total % sum != 0 || jobs.iter().zip(&mix).all(|(jobs, share)| *jobs == share * total / sum)
            );
            before = jobs;
        }
    }
}

#[test]
fn a_sweep_that_does_not_fit_says_why() {
    for (sweep, cause) in [
        (up_to(Parameter::Population, 2), "needs a class"),
        (up_to(Parameter::Population, 2).of_class(2), "closed class"),
        (up_to(Parameter::ArrivalRate, 2).of_class(0), "open class"),
        (up_to(Parameter::Servers, 2).at_station(9), "does not have"),
        (up_to(Parameter::TotalPopulation, 10_001), "limit of 10000"),
    ] {
        let error = whatif::sweep(&model(MIXED), &sweep, &Options::default(), &(), &mut drop).unwrap_err();
        assert!(error.message.contains(cause), "{error}");
    }
}

#[test]
fn a_saturated_point_does_not_end_the_sweep() {
    let queue = model("station,jobs\narrival_rate,9\ndisk,0.25");
    let points = points(&queue, &Sweep::new(Parameter::ArrivalRate, numbers("2 4 3")).of_class(0));
    assert!(points[1].solution.as_ref().unwrap_err().message.contains("saturated"));
    // M/M/1: 1 / (4 - rate).
    assert_eq!([0, 2].map(|i| points[i].solution.as_ref().unwrap().response_time[0]), [Some(0.5), Some(1.0)]);
}

#[test]
fn population_sweeps_equal_separate_solves() {
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..20 {
        let base = random_model(&mut rng, round % 2 == 0);
        let sweep = Sweep::new(Parameter::Population, numbers("3 0 1 2 9 3 4 5 6 7"))
            .of_class(rng.usize(..base.classes.len()));
        for point in points(&base, &sweep) {
            let alone = exaq::solve(&sweep.apply(&base, &point.value).unwrap(), &Options::default());
            let figures = |s: Solution| (s.accuracy, s.throughput, s.queue_length, s.utilization);
            assert_eq!(point.solution.map(figures), alone.map(figures), "{}", base.to_json());
        }
    }
}

/// Cancels once half of the work is done.
#[derive(Default)]
struct HalfWay(Mutex<f64>);

impl Monitor for HalfWay {
    fn cancelled(&self) -> bool {
        *self.0.lock().unwrap() >= 0.5
    }

    fn progress(&self, progress: Progress) {
        *self.0.lock().unwrap() = progress.done;
    }
}

#[test]
fn progress_spans_the_sweep_and_cancelling_ends_it() {
    let sweep = up_to(Parameter::ThinkTime, 20).of_class(0);
    let mut reported = 0;
    let error = whatif::sweep(&model(MIXED), &sweep, &Options::default(), &HalfWay::default(), &mut |_| {
        reported += 1;
    });
    assert_eq!(error.unwrap_err().kind, ErrorKind::Cancelled);
    assert!((5..15).contains(&reported), "{reported}");
    let seconds = |last| {
        whatif::estimate(&model(MIXED), &up_to(Parameter::ThinkTime, last).of_class(0), &Options::default())
    };
    assert!((5.0..20.0).contains(&(seconds(200).unwrap().seconds / seconds(20).unwrap().seconds)));
}

#[test]
fn ranges_are_exact_and_suit_the_model() {
    let values = |parameter, from: &str, to: &str, points| {
        let mut range = Range::suggested(&model(MIXED), &Sweep::new(Parameter::TotalPopulation, [])).unwrap();
        range.from = from.parse().unwrap();
        range.to = to.parse().unwrap();
        range.points = points;
        range.values(parameter).map_err(|error| error.message)
    };
    assert_eq!(values(Parameter::ThinkTime, "0", "0.1", 4), Ok(numbers("0 1/30 1/15 0.1")));
    assert_eq!(values(Parameter::Servers, "2", "5", 40), Ok(numbers("2 3 4 5")));
    assert_eq!(values(Parameter::Population, "1", "100", 3), Ok(numbers("1 51 100")));
    assert!(values(Parameter::Population, "1.5", "9", 3).unwrap_err().contains("whole"));
    assert!(values(Parameter::Demand, "2", "1", 3).unwrap_err().contains("below"));
    assert!(values(Parameter::Demand, "1", "2", usize::MAX).unwrap_err().contains("limit"));
    // The two servers saturate at a rate of 2 / 0.3.
    let rates = Range::suggested(&model(MIXED), &Sweep::new(Parameter::ArrivalRate, []).of_class(2)).unwrap();
    assert_eq!(rates.to.to_string(), "6.6");
}

#[test]
fn the_textbook_bounds() {
    let base = model("station,users\npopulation,3\nthink_time,15\ncpu,1\ndisk,2\ntape,3");
    let guides =
        whatif::guides(&base, &Sweep::new(Parameter::Population, numbers("5 10")).of_class(0)).unwrap();
    assert_close(&json!([guides.knee, Some(guides.bounds[1].at)]), &json!([7, 7]), 1e-15, "knee");
    let Limits { lower, upper, balanced_lower, balanced_upper, .. } = guides.bounds[0].response_time;
    let expected =
        json!([6, 30, 6.0 + 4.0 * 2.0 / (1.0 + 15.0 / 6.0), 6.0 + 4.0 * 3.0 / (1.0 + 15.0 / 30.0)]);
    assert_close(&json!([lower, upper, balanced_lower, balanced_upper]), &expected, 1e-15, "response time");
    assert_close(&json!(guides.bounds[2].throughput.upper), &json!(1.0 / 3.0), 1e-15, "throughput");
    assert!(guides.notes.is_empty());
    let mixed = whatif::guides(&model(MIXED), &up_to(Parameter::Population, 2).of_class(0)).unwrap();
    assert!(mixed.bounds[0].throughput.lower.is_none() && mixed.notes.len() == 3, "{mixed:?}");
}

#[test]
fn the_knee_counts_the_other_classes() {
    let knee =
        |file: &str| whatif::guides(&model(file), &up_to(Parameter::Population, 2).of_class(0)).unwrap().knee;
    // The others leave 2.68 of the database's 8 servers, and a cycle of 10.157 s takes 0.012 s of one.
    let six_tiers = knee(include_str!("../cases/faults/six-tiers.json")).unwrap();
    assert!((2265.0..2285.0).contains(&six_tiers), "{six_tiers}");
    let beside = |jobs: u32, tape: u32| {
        knee(&format!("station,a,b\npopulation,1,{jobs}\nthink_time,9,9\ndisk,1,1\ntape,0,{tape}"))
    };
    // b takes 40% of the disk; then its own tape holds it to 25%; then it fills the disk alone.
    assert_close(
        &json!([beside(4, 0), beside(500, 4), beside(500, 0)]),
        &json!([6, 7.5, null]),
        1e-9,
        "knee",
    );
}

#[test]
fn every_bound_holds() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut balanced = 0;
    for round in 0..120 {
        let mut base = random_model(&mut rng, round % 2 == 0);
        if round % 3 == 0 {
            base.classes.push(Class::open("open", "0.1".parse().unwrap()));
            base.stations.iter_mut().for_each(|at| at.demands.as_mut().unwrap().push(rng.u64(0..3).into()));
        }
        let sweep = if round % 5 == 0 {
            up_to(Parameter::TotalPopulation, 9)
        } else {
            up_to(Parameter::Population, 9).of_class(0)
        };
        let points = points(&base, &sweep);
        for bounds in
            whatif::guides(&base, &sweep).unwrap().bounds.iter().filter(|bounds| bounds.at.fract() == 0.0)
        {
            let Ok(solution) = &points[bounds.at as usize - 1].solution else { continue };
            let x = solution.throughput[bounds.class];
            let r = solution.response_time[bounds.class].unwrap();
            for (exact, limits) in [(x, bounds.throughput), (r, bounds.response_time)] {
                let chain =
                    [limits.lower, limits.balanced_lower, Some(exact), limits.balanced_upper, limits.upper];
                let rising = chain.iter().flatten().is_sorted_by(|a, b| **a <= **b * (1.0 + 1e-12) + 1e-14);
                assert!(rising, "{chain:?} at {} in {}", bounds.at, base.to_json());
                balanced += usize::from(limits.balanced_lower.is_some());
            }
        }
    }
    assert!(balanced > 200);
}

#[test]
fn measures_add_up_over_classes_and_stations() {
    let base = model("station,a,b,servers\narrival_rate,1,2\ndisk,0.25,0.125\nnet,3,0,infinite");
    let of = |quantity, class, station| {
        let mut measure = Measure::new(quantity);
        measure.class = class;
        measure.station = station;
        measure.of(&base, &solve(&base))
    };
    assert_eq!(of(Quantity::Throughput, None, None), Some(3.0));
    assert_eq!(of(Quantity::Utilization, None, None), Some(0.5));
    assert_eq!(of(Quantity::QueueLength, Some(0), None), Some(3.5));
    assert_eq!(of(Quantity::ResponseTime, None, None), Some(4.0 / 3.0));
    assert_eq!(of(Quantity::ResponseTime, Some(1), Some(0)), Some(0.25));
    assert_eq!(of(Quantity::QueueLength, Some(2), None), None);
}

fn seek(model: &Model, goal: &Goal) -> (Outcome, Option<u64>) {
    let finding = whatif::seek(model, goal, &Options::default(), &()).unwrap();
    (finding.outcome, finding.value)
}

#[test]
fn goal_seek_passes_saturation_and_knows_when_to_stop() {
    // M/M/c with 2.5 Erlangs: the response times with 3, 4 and 5 servers are 2.40, 1.21 and 1.05.
    let queue = model("station,calls\narrival_rate,2.5\ndesk,1");
    let time = Measure::new(Quantity::ResponseTime);
    let servers = |target| patient_goal(Sweep::new(Parameter::Servers, []).at_station(0), time, target);
    assert_eq!(seek(&queue, &servers(2.5)), (Outcome::Found, Some(3)));
    assert_eq!(seek(&queue, &servers(1.2)), (Outcome::Found, Some(5)));
    assert_eq!(seek(&queue, &servers(0.9)), (Outcome::Unreachable, None));

    let closed = model("station,users\npopulation,1\ncpu,1\ndisk,2");
    let mut busy = Measure::new(Quantity::Utilization);
    busy.station = Some(0);
    let mut users = patient_goal(Sweep::new(Parameter::Population, []).of_class(0), busy, 0.6);
    assert_eq!(seek(&closed, &users).0, Outcome::Unlimited);
    users.patience = 0.0;
    assert_eq!(seek(&closed, &users), (Outcome::Unfinished, None));
}

fn json_model(value: &serde_json::Value) -> Model {
    model(&value.to_string())
}

fn rough() -> Options {
    let mut options = Options::default();
    options.precision = 0.03;
    options.max_visits = 2_000_000;
    options
}

#[test]
fn a_sweep_of_percentiles_has_margins_and_common_random_numbers() {
    let desk = json_model(&json!({
        "classes": [{ "arrival_rate": 1 }],
        "stations": [{ "demands": [0.5], "scheduling": "fcfs" }]
    }));
    let sweep =
        Sweep::new(Parameter::Demand, numbers("0.5 0.502 0.504 0.506 0.508 0.51")).of_class(0).at_station(0);
    let mut options = rough();
    options.percentiles = true;
    let p95 = Measure::new(Quantity::P95);
    let mut times = Vec::new();
    whatif::sweep(&desk, &sweep, &options, &(), &mut |point| {
        let solution = point.solution.unwrap();
        let time = p95.of(&desk, &solution).unwrap();
        let margin = p95.margin(&desk, &solution).unwrap();
        // The response time of M/M/1 is exponential.
        let exact = 20f64.ln() / (point.value.to_f64().recip() - 1.0);
        assert!((time - exact).abs() <= 2.0 * margin && margin < 0.06 * time);
        assert_eq!(Measure::new(Quantity::ResponseTime).margin(&desk, &solution), None);
        times.push(time);
    })
    .unwrap();
    // The steps are under 1%, so independent runs would seldom be in order.
    assert!(times.len() == 6 && times.is_sorted(), "{times:?}");
}

#[test]
fn the_mean_time_of_all_classes_counts_only_completed_requests() {
    let gate = json_model(&json!({
        "classes": [{ "arrival_rate": 1 }, { "arrival_rate": 2 }],
        "stations": [{ "demands": [4, 1], "servers": "infinite" }, { "demands": [1, 1], "capacity": 1 }]
    }));
    let solution = exaq::solve(&gate, &rough()).unwrap();
    // Erlang's formula loses 3 in 4, and the others never wait.
    for (quantity, exact) in [(Quantity::ResponseTime, 3.0), (Quantity::Loss, 0.75)] {
        let measure = Measure::new(quantity);
        let error = (measure.of(&gate, &solution).unwrap() - exact).abs();
        assert!(error <= 2.0 * measure.margin(&gate, &solution).unwrap(), "{quantity:?}");
    }
}

#[test]
fn bounds_need_product_form_at_every_population() {
    let small = json_model(&json!({
        "classes": [{ "population": 2, "think_time": 5 }],
        "stations": [{ "demands": [1], "capacity": 4 }]
    }));
    let guides = |last| whatif::guides(&small, &up_to(Parameter::Population, last).of_class(0)).unwrap();
    assert_eq!(guides(4).knee, Some(6.0));
    assert!(guides(5).knee.is_none() && guides(5).bounds.is_empty());
}

#[test]
fn goal_seek_finds_the_servers_for_a_percentile_or_a_loss() {
    let servers = Sweep::new(Parameter::Servers, []).at_station(0);
    let fewest = |station: serde_json::Value, quantity, target| {
        let desk = json_model(&json!({ "classes": [{ "arrival_rate": 2.5 }], "stations": [station] }));
        let goal = patient_goal(servers.clone(), Measure::new(quantity), target);
        whatif::seek(&desk, &goal, &rough(), &()).unwrap()
    };
    // By Erlang C, the 95th percentile is 6.65 with 3 servers, 3.42 with 4, and never under ln 20.
    let desk = json!({ "demands": [1], "servers": 8, "scheduling": "fcfs" });
    let finding = fewest(desk.clone(), Quantity::P95, 4.0);
    assert_eq!((finding.outcome, finding.value, finding.digits), (Outcome::Found, Some(4), None));
    assert!(finding.trials.iter().all(|trial| trial.margin.is_some() == trial.measure.is_some()));
    assert_eq!(fewest(desk, Quantity::P95, 2.0).outcome, Outcome::Unreachable);
    // M/M/c/6 loses 10.2% with 3 servers, and 26.2% with 2.
    assert_eq!(fewest(json!({ "demands": [1], "capacity": 6 }), Quantity::Loss, 0.15).value, Some(3));
}

#[test]
fn a_simulated_search_gives_the_range_that_its_margins_leave() {
    let terminals = model("station,users\npopulation,300\nthink_time,500\ndisk,1");
    let users = Sweep::new(Parameter::Population, []).of_class(0);
    let goal = patient_goal(users, Measure::new(Quantity::ResponseTime), 2.0);
    let exact = whatif::seek(&terminals, &goal, &Options::default(), &()).unwrap().value.unwrap();
    let mut options = rough();
    options.method = exaq::Method::Simulation;
    let finding = whatif::seek(&terminals, &goal, &options, &()).unwrap();
    assert!(finding.summary.contains("room for about"), "{}", finding.summary);
    let note = finding.notes.concat();
    let range: Vec<u64> = note.split([' ', '.']).filter_map(|word| word.parse().ok()).collect();
    assert!((range[0]..=range[1]).contains(&exact) && range[1] - range[0] < 60, "{exact}: {note}");
}

#[test]
fn a_deadlock_misses_the_target() {
    let full = json!({ "demands": [1], "capacity": 2 });
    let ring = json_model(&json!({ "classes": [{ "population": 1 }], "stations": [full, full] }));
    let users = Sweep::new(Parameter::Population, []).of_class(0);
    let goal = patient_goal(users, Measure::new(Quantity::ResponseTime), 100.0);
    let finding = whatif::seek(&ring, &goal, &rough(), &()).unwrap();
    assert_eq!(finding.value, Some(3));
    assert!(finding.notes.concat().contains("deadlock"), "{:?}", finding.notes);
}
