//! `cubature` against known answers. `stated_error.rs` hunts for errors that it understates.

use crate::common::climbing::{on_one_thread, true_error};
use crate::common::{case, cases, options, own};
use exaq::{Class, ErrorKind, Method, Model, Servers, Solution, Station};

fn cubature(model: &Model, digits: u32) -> exaq::Result<Solution> {
    exaq::solve(model, &on_one_thread(Method::Cubature, digits))
}

#[test]
fn quick_gives_four_digits_for_many_classes() {
    for case in cases(&own("many")).into_iter().chain(cases(&own("wide"))) {
        let mut options = on_one_thread(Method::Quick, 4);
        options.budget = Some(0.2);
        let solution = exaq::solve(&case.model, &options).unwrap();
        assert_eq!(solution.method, Method::Cubature, "{}", case.name);
        case.check_stated_error(&solution);
        assert!(solution.digits() >= Some(4), "{}", case.name);
    }
}

#[test]
fn on_a_ridge_it_states_an_error_that_holds_or_refuses() {
    let mut answered = 0;
    for case in cases(&own("ridges")) {
        for digits in [2, 4, 6, 8] {
            match cubature(&case.model, digits) {
                Ok(solution) => {
                    case.check_stated_error(&solution);
                    answered += 1;
                }
                Err(error) => assert!(error.message.contains("cannot state an error"), "{error}"),
            }
        }
    }
    assert!(answered >= 8);
}

#[test]
fn splitting_classes_changes_nothing() {
    // The exact methods solve two classes, and sixty that are equal to them have the same totals.
    let with_classes = |parts: u64| {
        let kinds = (0..2 * parts).map(|r| (r / parts) as usize);
        let class = |(r, kind): (usize, usize)| {
            Class::closed(r.to_string(), [120, 60][kind] / parts, [90, 200][kind].into())
        };
        let station = |name: &str, servers: u64, replicas: u64, demands: [u64; 2]| {
            let mut station = Station::new(name, kinds.clone().map(|kind| demands[kind].into()).collect());
            station.servers = Some(Servers::Count(servers));
            station.replicas = Some(replicas);
            station
        };
        let stations =
            vec![station("web", 4, 1, [2, 1]), station("app", 4, 3, [7, 11]), station("db", 8, 1, [3, 9])];
        Model::new(kinds.clone().enumerate().map(class).collect(), stations)
    };
    let right = exaq::solve(&with_classes(1), &options(Method::Mva)).unwrap();
    let found = cubature(&with_classes(30), 7).unwrap();
    assert!(found.digits() >= Some(7));
    for (found_row, right_row) in found.queue_length.iter().zip(&right.queue_length) {
        for (parts, whole) in found_row.chunks(30).zip(right_row) {
            assert!((parts.iter().sum::<f64>() / whole - 1.0).abs() <= found.relative_error.unwrap());
        }
    }
}

#[test]
fn finds_ln_g_variances_and_covariances() {
    let mut answered = 0;
    let all: Vec<_> = ["small", "servers", "traps"].iter().flat_map(|folder| cases(&own(folder))).collect();
    for case in &all {
        let mut asked = on_one_thread(Method::Cubature, 5);
        asked.marginals = true;
        asked.budget = Some(0.005);
        let found = match exaq::solve(&case.model, &asked) {
            Err(error) if error.kind == ErrorKind::Refused => continue,
            outcome => outcome.unwrap(),
        };
        asked = options(Method::Auto);
        asked.marginals = true;
        let right = exaq::solve(&case.model, &asked).unwrap();
        let stated = found.relative_error.unwrap();
        assert!(true_error(&found, &right) <= stated, "{}", case.name);
        assert_eq!(found.ln_g.is_some(), right.ln_g.is_some());
        assert_eq!(found.covariance.is_some(), right.covariance.is_some(), "{}", case.name);

        let moments = |solution: &Solution| -> Vec<f64> {
            let covariances = solution.covariance.iter().flatten().flatten();
            solution
                .queue_variance
                .as_ref()
                .unwrap()
                .iter()
                .chain(covariances)
                .map(|entry| entry.unwrap())
                .collect()
        };
        let scale = 10.0 * (1.0 + moments(&right).into_iter().fold(0.0, f64::max));
        assert_eq!(moments(&found).len(), moments(&right).len());
        for (a, b) in moments(&found).into_iter().zip(moments(&right)) {
            assert!((a - b).abs() <= stated * scale, "{}: {a}, not {b}", case.name);
        }
        answered += 1;
    }
    assert!(2 * answered > all.len(), "{answered} of {}", all.len());
}

#[test]
fn a_billion_users_match_the_closed_form() {
    // Far past the knee, the bottleneck never idles, and the other station is an M/M/1 queue at a load of 1/2.
    let model = Model::from_json(
        r#"{ "classes": [{ "population": 1000000000, "think_time": 100000 }],
             "stations": [{ "demands": [0.004], "servers": 4 }, { "demands": [0.0005] }] }"#,
    );
    let solution = cubature(&model.unwrap(), 6).unwrap();
    assert!(solution.digits() >= Some(6));
    let found = [solution.throughput[0], solution.queue_length[0][0], solution.queue_length[1][0]];
    for (found, right) in found.into_iter().zip([1000.0, 9e8 - 1.0, 1.0]) {
        assert!((found / right - 1.0).abs() <= solution.relative_error.unwrap());
    }
}

#[test]
fn the_bits_do_not_depend_on_the_workers_even_when_the_budget_ends() {
    let model = case(&own("many/10.json")).model;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let with_workers = |threads: usize| {
        let mut options = on_one_thread(Method::Cubature, 10);
        options.threads = Some(threads);
        options.budget = Some(0.01);
        let solution = pool.install(|| exaq::solve(&model, &options)).unwrap();
        assert!(solution.notes[0].contains("of the 10 digits asked for"));
        format!("{:?}", (solution.queue_length, solution.relative_error))
    };
    assert_eq!(with_workers(1), with_workers(3));
}

#[test]
fn refuses_speeds_that_fall() {
    let error = cubature(&case(&own("slow/falling-copies.json")).model, 4).unwrap_err();
    assert_eq!(error.kind, ErrorKind::Refused);
    assert!(error.message.contains("it takes no speeds that fall; contour can"), "{error}");
}
