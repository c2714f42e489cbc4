//! Joint distributions by `dac`.

use crate::common::{assert_close, cases, options, own, random_model};
use exaq::{ErrorKind, Joint, Method, Model, Options, solve};
use serde_json::json;

fn with_joint(method: Method) -> Options {
    let mut options = options(method);
    options.joint = true;
    options
}

fn joint_of(model: &Model) -> Joint {
    solve(model, &with_joint(Method::Dac)).unwrap().joint.unwrap()
}

fn model(text: &serde_json::Value) -> Model {
    Model::from_json(&text.to_string()).unwrap()
}

#[test]
fn matches_the_cases() {
    for case in cases(&own("joint")) {
        for method in [Method::Dac, Method::Auto] {
            let solution = solve(&case.model, &with_joint(method)).unwrap();
            assert_eq!(
                solution.joint.as_ref().unwrap().len(),
                case.expected["joint"].as_array().unwrap().len()
            );
            case.check(&solution, 1e-12);
        }
    }
}

#[test]
fn sums_to_the_exact_means_and_covariances() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut exactly = options(Method::Convolution);
    exactly.marginals = true;
    for _ in 0..100 {
        let model = random_model(&mut rng, true);
        let joint = joint_of(&model);
        let exact = solve(&model, &exactly).unwrap();
        let k = rng.usize(..model.stations.len());
        let l = rng.usize(..model.stations.len());
        let mean = |k: usize| joint.states().map(|(jobs, p)| jobs[k] as f64 * p).sum::<f64>();
        assert_close(&json!(mean(k)), &json!(exact.queue_length[k].iter().sum::<f64>()), 1e-12, "mean");
        let table = joint.of_two(k, l).unwrap();
        let cells =
            (0..).zip(&table).flat_map(|(i, row)| (0..).zip(row).map(move |(j, p)| f64::from(i * j) * p));
        let covariance = exact.covariance.unwrap()[k][l].unwrap();
        assert!((cells.sum::<f64>() - mean(k) * mean(l) - covariance).abs() < 1e-10, "{model:?}");

        let mut states: Vec<_> = joint.states().collect();
        assert!(states.len() == joint.len() && states.is_sorted_by(|a, b| a.0 < b.0));
        states.sort_by(|a, b| b.1.total_cmp(&a.1));
        assert_eq!(joint.likeliest(usize::MAX), states);
        assert_eq!(joint.likeliest(3), states[..states.len().min(3)]);
        assert!(joint.likeliest(0).is_empty() && joint.of_two(k, model.stations.len()).is_none());
    }
}

#[test]
fn the_bits_do_not_depend_on_the_workers() {
    let class = |r| json!({ "name": format!("c{r}"), "population": 14, "think_time": 30 });
    let station = |k: u64| json!({ "name": format!("s{k}"), "demands": [1 + k, 9 - k, 3], "servers": 1 + k });
    let model = model(&json!({
        "classes": (0..3).map(class).collect::<Vec<_>>(), "stations": (0..4).map(station).collect::<Vec<_>>()
    }));
    let on = |workers: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(workers).build().unwrap();
        let solution = pool.install(|| solve(&model, &with_joint(Method::Dac))).unwrap();
        assert_eq!(solution.stats.threads, workers);
        (solution.throughput, solution.queue_length, solution.joint.unwrap().states().collect::<Vec<_>>())
    };
    let alone = on(1);
    assert_eq!(alone.2.len(), 163_185);
    assert!(alone == on(2) && alone == on(5));
}

/// The likely states at the end descend from ones whose probability no double holds.
#[test]
fn underflow_on_the_way_loses_nothing() {
    let mut speeds = vec![json!("1e30"); 20];
    speeds.push(json!("1e-30"));
    let model = model(&json!({
        "classes": [{ "name": "users", "population": 90 }],
        "stations": [{ "name": "a", "demands": [1], "speeds": speeds }, { "name": "b", "demands": [1] }]
    }));
    let [found, expected] = [Method::Dac, Method::Convolution].map(|method| {
        let mut options = options(method);
        options.marginals = true;
        json!(solve(&model, &options).unwrap().marginal)
    });
    assert_close(&found, &expected, 1e-11, "marginal");
    assert_eq!(joint_of(&model).likeliest(1)[0].0, [90, 0]);
}

#[test]
fn a_network_without_jobs_has_one_state() {
    let model = model(&json!({
        "classes": [{ "name": "users", "population": 0 }], "stations": [{ "name": "a", "demands": [1] }]
    }));
    assert_eq!(json!(joint_of(&model)), json!([{ "jobs": [0], "probability": 1.0 }]));
}

#[test]
fn too_many_states_are_refused_at_once() {
    let stations: Vec<_> = (1..=12).map(|k| json!({ "name": format!("s{k}"), "demands": [k] })).collect();
    let model = model(&json!({ "classes": [{ "name": "users", "population": 500 }], "stations": stations }));
    let error = solve(&model, &with_joint(Method::Auto)).unwrap_err();
    assert!(error.kind == ErrorKind::Refused && error.message.contains("memory"), "{error}");
}
