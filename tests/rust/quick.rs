//! `quick` and `auto` on models whose cost is hard to foresee. Work is counted in operations, never timed.

use crate::common::{case, cases, options, own};
use exaq::{Class, ErrorKind, Method, Model, Monitor, Options, Progress, Station};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

fn quick(digits: u32, budget: f64) -> Options {
    let mut options = options(Method::Quick);
    options.digits = digits;
    options.budget = Some(budget);
    options
}

#[test]
fn models_that_were_once_slow_get_their_digits_within_a_budget() {
    for case in cases(&own("slow")) {
        let solution = exaq::solve(&case.model, &quick(4, 1.5)).unwrap();
        assert!(solution.digits() >= Some(4), "{}: {:?}", case.name, solution.notes);
        case.check_stated_error(&solution);
    }
}

#[test]
fn a_method_that_runs_out_of_its_budget_hands_over() {
    // Its tie makes the methods that take digits far slower than they expect.
    let model = case(&own("slow/tied-tiers.json")).model;
    let asked = quick(4, 0.05);
    assert!(exaq::estimate(&model, &asked).unwrap().relative_error.is_some());
    let solution = exaq::solve(&model, &asked).unwrap();
    assert_eq!((solution.method, solution.relative_error), (Method::Linearizer, None));
}

/// Thirty classes at a station whose speed falls, which no method can bound.
fn unbounded_model(users: u64) -> Model {
    let class = |r: u64| Class::closed(r.to_string(), users, (users * (100 + r)).into());
    let station = |k: u64| {
        let mut station =
            Station::new(k.to_string(), (0..30).map(|r| (1 + (r + k) * k % 3).into()).collect());
        station.speeds = Some([1, 2, 3, 2].into_iter().chain([2 + k % 2]).map(Into::into).collect());
        station
    };
    Model::new((0..30).map(class).collect(), (1..=8).map(station).collect())
}

#[test]
fn what_no_method_can_bound_is_simulated_unless_it_is_too_large() {
    for method in [Method::Auto, Method::Quick] {
        let mut options = options(method);
        options.precision = 0.1;
        let solution = exaq::solve(&unbounded_model(10), &options).unwrap();
        assert_eq!((solution.method, solution.margins.is_some()), (Method::Simulation, true));
        assert!(solution.notes[0].contains("No analytic method can state an error"));
        assert_eq!(exaq::solve(&unbounded_model(10_000_000), &options).unwrap().method, Method::Linearizer);
    }
}

#[test]
fn open_classes_on_ten_thousand_stations_keep_their_digits() {
    // Station k is an M/M/1 queue with the load 3 / (k + 3), so its residence time is 1 / k.
    let classes = (0..3).map(|r| Class::open(r.to_string(), 1.into())).collect();
    let station = |k: u64| Station::new(k.to_string(), vec![format!("1/{}", k + 3).parse().unwrap(); 3]);
    let solution =
        exaq::solve(&Model::new(classes, (1..=10_000).map(station).collect()), &Options::default()).unwrap();
    // The harmonic number.
    assert_eq!(solution.response_time, [Some(9.787_606_036_044_382); 3]);
}

#[test]
fn the_methods_that_take_digits_report_progress_and_stop_when_cancelled() {
    struct Impatient(AtomicUsize);
    impl Monitor for Impatient {
        fn cancelled(&self) -> bool {
            self.0.load(Relaxed) >= 5
        }
        fn progress(&self, _: Progress) {
            self.0.fetch_add(1, Relaxed);
        }
    }
    let model = case(&own("wide/r7-0.json")).model;
    for method in [Method::Contour, Method::Cubature, Method::Quick] {
        let mut options = options(method);
        options.digits = 10;
        options.threads = Some(1);
        let monitor = Impatient(AtomicUsize::new(0));
        assert_eq!(exaq::solve_with(&model, &options, &monitor).unwrap_err().kind, ErrorKind::Cancelled);
        assert_eq!(monitor.0.into_inner(), 5, "{method}");
    }
}

#[test]
fn a_budget_must_be_positive() {
    let error = exaq::solve(&unbounded_model(1), &quick(4, 0.0)).unwrap_err();
    assert_eq!(error.message, "budget: is 0; it must be above 0");
}
