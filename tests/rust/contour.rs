//! `contour` against known answers, and its stated error against its true one.

use crate::common;
use crate::common::{Case, case, cases, options, own, shared};
use exaq::{Accuracy, Class, Method, Model, Number, Options, Servers, Solution, Station};
use fastrand::Rng;

fn contour(digits: u32, marginals: bool) -> Options {
    let mut options = options(Method::Contour);
    options.digits = digits;
    options.marginals = marginals;
    options
}

fn model(json: &str) -> Model {
    Model::from_json(json).unwrap()
}

fn means(solution: &Solution) -> Vec<f64> {
    solution.throughput.iter().chain(solution.queue_length.iter().flatten()).copied().collect()
}

fn true_error(found: &[f64], right: &[f64]) -> f64 {
    assert_eq!(found.len(), right.len());
    let error = |(a, b): (&f64, &f64)| if a.total_cmp(b).is_eq() { 0.0 } else { (a / b - 1.0).abs() };
    found.iter().zip(right).map(error).max_by(f64::total_cmp).unwrap()
}

fn largest_difference(found: &[f64], right: &[f64]) -> f64 {
    let entry = |list: &[f64], n: usize| list.get(n).copied().unwrap_or(0.0);
    let differences = (0..found.len().max(right.len())).map(|n| (entry(found, n) - entry(right, n)).abs());
    differences.max_by(f64::total_cmp).unwrap()
}

fn check_digits(case: &Case, method: Method, digits: u32) {
    let mut options = options(method);
    options.digits = digits;
    let solution = exaq::solve(&case.model, &options).unwrap();
    let stated = solution.relative_error.unwrap();
    assert!(stated <= 0.1f64.powi(digits as i32), "{}: {stated:e}", case.name);
    case.check_stated_error(&solution);
}

#[test]
fn answers_everyday_models() {
    for case in cases(&own("everyday")) {
        // Those with more classes take their time without optimization; the next test has them.
        check_digits(&case, Method::Contour, if case.model.classes.len() <= 4 { 8 } else { 4 });
    }
    check_digits(&case(&own("everyday/six-tiers.json")), Method::Quick, 8);
    check_digits(&case(&own("wide/r7-0.json")), Method::Contour, 2);
}

#[test]
#[ignore = "needs EXAQ_SHARED"]
fn quick_answers_everyday_models_to_eight_digits() {
    for case in cases(&shared("cases/everyday")) {
        check_digits(&case, Method::Quick, 8);
    }
}

#[test]
fn matches_the_exact_cases_with_their_distributions() {
    for mut case in ["small", "servers", "traps"].iter().flat_map(|folder| cases(&own(folder))) {
        let solution = exaq::solve(&case.model, &contour(8, true)).unwrap();
        assert_eq!(solution.accuracy, Accuracy::Floating, "{}", case.name);
        if let Some(marginals) = case.expected.as_object_mut().unwrap().remove("marginal") {
            let marginals: Vec<Vec<f64>> = serde_json::from_value(marginals).unwrap();
            for (found, right) in solution.marginal.as_ref().unwrap().iter().zip(&marginals) {
                assert!(largest_difference(found, right) < 1e-8, "{}", case.name);
            }
        }
        assert!(solution.ln_g.is_some() || case.expected["ln_g"].is_null(), "{}", case.name);
        case.check(&solution, 1e-8);
    }
}

fn pick(rng: &mut Rng, pool: &[&str]) -> Number {
    pool[rng.usize(..pool.len())].parse().unwrap()
}

fn random_speeds(rng: &mut Rng) -> Vec<Number> {
    let length = rng.u64(2..=24);
    match rng.u8(..4) {
        // They rise, and then thrash.
        0 => (1..=length)
            .map(|n| format!("{}/{}", 50 * n, 45 + 5 * n + n * (n - 1)).parse().unwrap())
            .collect(),
        1 => (1..=length).map(|n| Number::from(n * n)).collect(),
        2 => (0..length.min(5)).map(|_| pick(rng, &["0.001", "0.1", "1", "1", "30", "1000"])).collect(),
        _ => (0..length).map(|_| pick(rng, &["1", "1.7", "2", "1/3"])).collect(),
    }
}

/// With enough jobs for windows, and few enough for an exact answer.
fn larger_model(rng: &mut Rng) -> Model {
    let pools: [&[&str]; 4] = [
        &["0", "1", "1", "1.001"],
        &["0", "0.1", "0.2", "0.5", "1", "2", "4"],
        &["0.3", "0.7", "1.1", "1.9", "2.3", "3.1", "5", "8"],
        &["1e-9", "0.001", "1", "1", "20"],
    ];
    let pool = pools[rng.usize(..pools.len())];
    loop {
        let closed = rng.usize(1..=4);
        let most = [600, 70, 22, 9][closed - 1];
        let class = |r: usize| {
            let population = [1, rng.u64(1..=most), most][rng.usize(..3)];
            Class::closed(format!("class {r}"), population, pick(rng, &["0", "0", "1", "10", "50", "300"]))
        };
        let mut classes: Vec<Class> = (0..closed).map(class).collect();
        if rng.u8(..4) == 0 {
            classes.push(Class::open("open", pick(rng, &["0.01", "0.1", "0.45", "0.99"])));
        }
        let mut stations = Vec::new();
        for k in 0..rng.usize(1..=5) {
            let mut station =
                Station::new(format!("station {k}"), classes.iter().map(|_| pick(rng, pool)).collect());
            station.copies = Some([1, 1, 1, 1, 2, 3, 7, 40][rng.usize(..8)]);
            match rng.u8(..10) {
                0 => station.servers = Some(Servers::Infinite),
                1..=4 => station.servers = Some(Servers::Count([2, 3, 4, 8, 16, 64][rng.usize(..6)])),
                5 | 6 => station.speeds = Some(random_speeds(rng)),
                _ => {}
            }
            stations.push(station);
        }
        let model = Model::new(classes, stations);
        if model.validate().is_ok() {
            return model;
        }
    }
}

fn compare_distributions(found: &Solution, right: &Solution) -> Result<(), String> {
    let stated = found.relative_error.unwrap();
    assert_eq!(found.marginal.as_ref().map(Vec::len), right.marginal.as_ref().map(Vec::len));
    for (k, (a, b)) in found.marginal.iter().flatten().zip(right.marginal.iter().flatten()).enumerate() {
        let difference = largest_difference(a, b);
        if difference > found.probability_error() {
            return Err(format!("the marginal of station {k} is off by {difference:e}"));
        }
    }
    let table =
        |solution: &Solution| solution.covariance.iter().flatten().flatten().flatten().copied().collect();
    let variances =
        |solution: &Solution| solution.queue_variance.iter().flatten().flatten().copied().collect();
    let lists: [[Vec<f64>; 2]; 2] = [[variances(found), variances(right)], [table(found), table(right)]];
    for [a, b] in lists.iter().filter(|[_, b]| !b.is_empty()) {
        let jobs: f64 = right.queue_length.iter().flatten().sum();
        let scale = b.iter().copied().fold(1.0, f64::max) * 100.0 + jobs * jobs;
        if a.len() != b.len() || largest_difference(a, b) > stated * scale {
            return Err(format!("variances or covariances {a:?}, not {b:?}"));
        }
    }
    Ok(())
}

/// `EXAQ_MODELS` sets how many; `--nocapture` shows how near the true errors came.
#[test]
fn the_true_error_never_passes_the_stated_one() {
    let count: u64 = std::env::var("EXAQ_MODELS").map_or(150, |count| count.parse().unwrap());
    let mut faults = Vec::new();
    let mut closest: f64 = 0.0;
    let mut short_of_digits = 0;
    // The later two have classes that keep to stations of their own, which once misled the distributions.
    for seed in (0..count).chain([255, 2103]) {
        let rng = &mut Rng::with_seed(seed);
        let model = if seed % 4 == 0 { common::random_model(rng, true) } else { larger_model(rng) };
        let digits = [2, 4, 6, 8, 8, 10][rng.usize(..6)];
        let marginals = rng.u8(..3) == 0;
        let mut reference = options(Method::Auto);
        reference.marginals = marginals;
        if exaq::estimate(&model, &reference).unwrap().seconds > 0.1 {
            reference.method = Method::Mva;
        }
        let right = exaq::solve(&model, &reference).unwrap();
        let outcome =
            exaq::solve(&model, &contour(digits, marginals)).map_err(|e| e.message).and_then(|found| {
                let stated = found.relative_error.unwrap();
                let error = true_error(&means(&found), &means(&right)) - right.relative_error.unwrap();
                closest = closest.max(error / stated);
                if stated > 0.1f64.powi(digits as i32) {
                    short_of_digits += 1;
                    println!("seed {seed} reached {stated:.0e} for {digits} digits");
                    assert!(found.notes.iter().any(|note| note.contains("digits asked for")));
                }
                let ln_g_error =
                    found.ln_g.zip(right.ln_g).map_or(0.0, |(a, b)| (a - b).abs() - 1e-13 * b.abs());
                if error.max(ln_g_error) > stated {
                    return Err(format!("off by {error:e}, and ln G by {ln_g_error:e}, stating {stated:e}"));
                }
                compare_distributions(&found, &right)
            });
        faults.extend(outcome.err().map(|fault| format!("seed {seed}, {digits} digits: {fault}")));
    }
    println!(
        "True over stated error: at most {closest:.3}. Short of their digits: {short_of_digits} of {count}."
    );
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(short_of_digits <= count / 25);
}

#[test]
fn a_billion_users_match_the_closed_form() {
    // Far past the knee, the bottleneck never idles, and the other station is an M/M/1 queue at a load of 1/2.
    let model = model(
        r#"{ "classes": [{ "name": "users", "population": 1000000000, "think_time": 100000 }],
             "stations": [{ "name": "a", "demands": [0.004], "servers": 4 }, { "name": "b", "demands": [0.0005] }] }"#,
    );
    let solution = exaq::solve(&model, &contour(8, false)).unwrap();
    let stated = solution.relative_error.unwrap();
    assert!(stated <= 1e-8, "{stated:e}");
    assert!(true_error(&means(&solution), &[1000.0, 9e8 - 1.0, 1.0]) <= stated);
}

#[test]
fn equal_stations_share_a_million_jobs_evenly() {
    // Each of the N + 1 ways to split the jobs is as likely as any other.
    let model = model(
        r#"{ "classes": [{ "name": "jobs", "population": 1000000 }],
             "stations": [{ "name": "a", "demands": [1], "copies": 2 }] }"#,
    );
    let solution = exaq::solve(&model, &contour(8, false)).unwrap();
    assert!(true_error(&means(&solution), &[1e6 / (1e6 + 1.0), 1e6]) <= solution.relative_error.unwrap());
    assert!((solution.ln_g.unwrap() - 1_000_001f64.ln()).abs() < 1e-8);
}

#[test]
fn the_bits_do_not_depend_on_the_workers() {
    let model = case(&own("everyday/six-tiers.json")).model;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let with_workers = |threads: usize| {
        let mut options = contour(3, true);
        options.threads = Some(threads);
        let solution = pool.install(|| exaq::solve(&model, &options)).unwrap();
        format!("{:?}", (means(&solution), solution.marginal, solution.relative_error))
    };
    assert_eq!(with_workers(1), with_workers(3));
}

#[test]
fn says_what_it_reached() {
    let model = case(&own("everyday/thousand-users.json")).model;
    let rough = exaq::solve(&model, &contour(3, false)).unwrap();
    assert_eq!(rough.accuracy, Accuracy::Approximate);
    assert!(!rough.notes.concat().contains("digits"));
    let greedy = exaq::solve(&model, &contour(15, false)).unwrap();
    let reached = format!("contour reached {} of the 15 digits asked for.", greedy.digits().unwrap());
    assert_eq!((greedy.accuracy, &greedy.notes[0]), (Accuracy::Floating, &reached));
    for digits in [0, 16] {
        let error = exaq::solve(&model, &contour(digits, false)).unwrap_err();
        assert_eq!(error.message, format!("digits: is {digits}; it must be from 1 to 15"));
    }
}

#[test]
fn auto_stays_exact_where_it_can_and_else_states_an_error() {
    let chosen =
        |path: &str, method: Method| exaq::estimate(&case(&own(path)).model, &options(method)).unwrap();
    assert_eq!(chosen("everyday/one-queue-75000-users.json", Method::Auto).accuracy, Accuracy::Exact);
    assert_ne!(chosen("everyday/one-queue-75000-users.json", Method::Quick).accuracy, Accuracy::Exact);
    for policy in [Method::Auto, Method::Quick] {
        assert_eq!(chosen("everyday/six-tiers.json", policy).relative_error, Some(1e-8));
    }
}

#[test]
fn goal_seek_settles_a_near_tie_with_more_digits() {
    use exaq::study::whatif::{Measure, Quantity, seek};
    let model = case(&own("everyday/three-classes-four-tiers.json")).model;
    let measure = Measure::new(Quantity::ResponseTime);
    let present = measure.of(&model, &exaq::solve(&model, &contour(12, false)).unwrap()).unwrap();
    let mut rough = options(Method::Quick);
    rough.digits = 2;
    for (factor, users) in [(1.0 + 1e-9, 500), (1.0 - 1e-9, 499)] {
        let vary = exaq::Sweep::new(exaq::Parameter::Population, []).of_class(0);
        let finding =
            seek(&model, &common::patient_goal(vary, measure, present * factor), &rough, &()).unwrap();
        assert_eq!(finding.value, Some(users));
    }
}

#[test]
fn the_command_points_to_quick_before_a_long_solve() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};
    let mut command = Command::new(env!("CARGO_BIN_EXE_exaq"));
    command.arg("solve").arg(own("everyday/one-queue-75000-users.json"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let first_line = BufReader::new(child.stderr.take().unwrap()).lines().next();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(first_line.unwrap().unwrap().contains("--method quick gives 8 digits"));
}

#[test]
fn tied_tiers_take_points_as_the_root_of_their_users() {
    let tied = |users: u64| {
        model(&format!(
            r#"{{"classes": [{{"population": {users}}}],
                "stations": [{{"demands": [1]}}, {{"demands": [2], "servers": 2}}]}}"#
        ))
    };
    let [few, many] = [10_000, 1_000_000].map(|users| {
        let solution = exaq::solve(&tied(users), &contour(6, false)).unwrap();
        // n jobs at the second tier weigh 2, and none weighs 1. So G(N) = 2N + 1, and that tier holds N (N + 1) / G.
        let n = users as f64;
        let g = 2.0 * n + 1.0;
        let right = [(g - 2.0) / g, n * n / g, n * (n + 1.0) / g];
        assert!(true_error(&means(&solution), &right) <= solution.relative_error.unwrap().min(1e-6));
        solution.stats.order.unwrap()
    });
    assert!(many < 20 * few, "{few} and {many}");
}
