//! The `vertex` method against known answers, and against convolution on random models.

use crate::common::{case, cases, options, own, random_model, shared};
use exaq::{Class, Method, Model, Options, Solution, Station};

fn vertex(marginals: bool) -> Options {
    let mut options = options(Method::Vertex);
    options.marginals = marginals;
    options
}

/// Exact methods round once, so they agree to the last bit.
fn assert_same(model: &Model, first: &Solution, second: &Solution) {
    let measures = |solution: &Solution| {
        let mut json = serde_json::to_value(solution).unwrap();
        json.as_object_mut().unwrap().retain(|key, _| !["method", "stats", "notes"].contains(&key.as_str()));
        json
    };
    assert_eq!(measures(first), measures(second), "{}", model.to_json());
}

#[test]
fn small_cases_match_with_their_marginals() {
    for case in ["small", "servers", "traps"].iter().flat_map(|folder| cases(&own(folder))) {
        case.solve_and_check(&vertex(false), 1e-12);
        case.solve_and_check(&vertex(true), 1e-12);
    }
}

#[test]
fn larger_cases_match() {
    let large = ["r2-m100.qn", "r12-m3.qn", "r4-m4-eight-servers.json", "r8-m8-zeros-and-ties.qn"];
    for case in cases(&own("grid")).into_iter().chain(large.map(|name| case(&own("large").join(name)))) {
        case.solve_and_check(&vertex(false), 1e-12);
    }
    let marginals = case(&own("large/r5-m4-marginals.qn"));
    marginals.solve_and_check(&vertex(true), 1e-12);
}

const READMES_MODELS: [&str; 2] = ["large/r8-m8.qn", "large/r10-m10.qn"];

#[test]
fn the_readmes_models_match_by_auto() {
    for name in READMES_MODELS {
        let case = case(&own(name));
        let solution = exaq::solve(&case.model, &Options::default()).unwrap();
        assert_eq!(solution.accuracy, exaq::Accuracy::Exact, "{name}");
        case.check(&solution, 1e-12);
    }
}

#[test]
#[ignore = "needs EXAQ_SHARED"]
fn every_outside_case_matches_by_auto() {
    for case in ["grid", "large", "papers"].iter().flat_map(|folder| cases(&shared("cases").join(folder))) {
        // The test above has solved these, which take the longest.
        if READMES_MODELS.iter().any(|name| crate::common::case(&own(name)).model == case.model) {
            continue;
        }
        let solution = exaq::solve(&case.model, &Options::default()).unwrap();
        assert_eq!(solution.accuracy, exaq::Accuracy::Exact, "{}", case.name);
        case.check(&solution, 1e-12);
    }
}

#[test]
fn random_degenerate_models_agree_with_convolution() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    for round in 0..1200 {
        let model = random_model(&mut rng, round % 2 == 1);
        let mut options = vertex(round % 3 == 0);
        options.threads = Some(rng.usize(1..=5));
        let found = pool.install(|| exaq::solve(&model, &options)).unwrap();
        options.method = Method::Convolution;
        assert_same(&model, &found, &exaq::solve(&model, &options).unwrap());
    }
}

/// Rows longer than the lanes' headroom, with many different powers, and huge local systems.
#[test]
fn wide_models_agree_with_convolution() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (classes, stations, jobs, largest) in [(2, 300, 9, 50), (17, 2, 1, 3), (3, 20, 5, 2), (6, 6, 3, 1)] {
        let class = |r| Class::closed(format!("{r}"), jobs, rng.u64(1..4).into());
        let all: Vec<Class> = (0..classes).map(class).collect();
        let station = |k| {
            let mut station =
                Station::new(format!("{k}"), (0..classes).map(|_| rng.u64(..=largest).into()).collect());
            station.copies = Some([1, rng.u64(1..40), rng.u64(1..1_000_000_000)][rng.usize(..3)]);
            station
        };
        let model = Model::new(all, (0..stations).map(station).collect());
        let by = |method| exaq::solve(&model, &options(method)).unwrap();
        assert_same(&model, &by(Method::Vertex), &by(Method::Convolution));
    }
}
