//! The moment methods against known answers, and against every other exact method.

use crate::common::{Case, case, cases, options, own, random_model};
use exaq::{Accuracy, Class, ErrorKind, Method, Model, Monitor, Progress, Solution, Station};
use std::sync::Mutex;

const MOMENT_METHODS: [Method; 3] = [Method::Mom, Method::MomModular, Method::Comom];

/// `None` for the refusal of a singular system. Any other error fails the test.
fn unless_singular(outcome: exaq::Result<Solution>) -> Option<Solution> {
    outcome
        .inspect_err(|error| {
            assert_eq!(error.kind, ErrorKind::Refused, "{error}");
            assert!(error.message.contains("singular") && error.message.contains("vertex"), "{error}");
        })
        .ok()
}

fn model(populations: &[u64], demands: &[&[u64]]) -> Model {
    let number = |n: &u64| n.to_string().parse().unwrap();
    let classes = populations.iter().enumerate().map(|(r, &n)| Class::closed(format!("c{r}"), n, number(&0)));
    let stations = demands
        .iter()
        .enumerate()
        .map(|(k, row)| Station::new(format!("s{k}"), row.iter().map(number).collect()));
    Model::new(classes.collect(), stations.collect())
}

fn solved(case: &Case, method: Method, marginals: bool) -> bool {
    let mut options = options(method);
    options.marginals = marginals;
    let solution = unless_singular(exaq::solve(&case.model, &options));
    solution.inspect(|solution| case.check_as_asked(&options, solution, 1e-12)).is_some()
}

#[test]
fn the_small_cases_match_or_are_singular() {
    let cases = cases(&own("small"));
    for (method, marginals) in
        MOMENT_METHODS.map(|method| (method, false)).into_iter().chain([(Method::Comom, true)])
    {
        let count = cases.iter().filter(|case| solved(case, method, marginals)).count();
        assert!(count >= 20, "{method} solved only {count}");
    }
}

#[test]
fn no_exact_method_refuses_the_model_of_the_papers_first_table() {
    let case = case(&own("grid/r4-m3-n100.qn"));
    for method in
        [Method::Vertex, Method::Convolution, Method::Lbanc, Method::Recal].into_iter().chain(MOMENT_METHODS)
    {
        assert!(solved(&case, method, false), "{method}");
    }
}

#[test]
fn the_papers_models_are_solved() {
    assert!(solved(&case(&own("papers/comom-1000-1000.qn")), Method::Comom, false));
    for method in MOMENT_METHODS {
        assert!(solved(&case(&own("papers/mom-r4-m4-n100.qn")), method, false), "{method}");
    }
}

#[test]
fn all_exact_methods_agree_on_random_models() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut agreed = [0; 3];
    for _ in 0..150 {
        let model = random_model(&mut rng, false);
        let reference = exaq::solve(&model, &options(Method::Convolution)).unwrap();
        let same = |other: &Solution| {
            assert_eq!(other.accuracy, Accuracy::Exact);
            let measures = |s: &Solution| (s.g.clone(), s.throughput.clone(), s.queue_length.clone());
            assert_eq!(measures(other), measures(&reference), "{} on {model:?}", other.method);
        };
        for method in [Method::Vertex, Method::Lbanc, Method::Recal] {
            same(&exaq::solve(&model, &options(method)).unwrap());
        }
        for (method, agreed) in MOMENT_METHODS.into_iter().zip(&mut agreed) {
            *agreed += unless_singular(exaq::solve(&model, &options(method))).inspect(same).iter().count();
        }
    }
    assert_eq!(agreed[0], agreed[1], "the two forms of MoM have the same systems");
    assert!(agreed.iter().all(|&count| count > 60), "{agreed:?}");
}

#[test]
fn pro_comom_agrees_with_convolution_on_random_models() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut agreed = 0;
    for _ in 0..150 {
        let model = random_model(&mut rng, false);
        let [found, reference] = [Method::Comom, Method::Convolution].map(|method| {
            let mut options = options(method);
            options.marginals = true;
            unless_singular(exaq::solve(&model, &options))
                .map(|s| (s.g, s.queue_length, s.marginal, s.queue_variance))
        });
        if found.is_some() {
            assert_eq!(found, reference, "{model:?}");
            agreed += 1;
        }
    }
    assert!(agreed > 60, "{agreed}");
}

#[test]
fn a_tie_in_one_class_is_avoided_by_adding_that_class_last() {
    let model = model(&[6, 5, 7], &[&[4, 9, 2], &[4, 3, 11], &[7, 5, 6]]);
    for method in MOMENT_METHODS {
        let solution = exaq::solve(&model, &options(method)).unwrap();
        assert_eq!(solution.g, exaq::solve(&model, &options(Method::Convolution)).unwrap().g);
        assert!(solution.notes.iter().any(|note| note.contains("order")), "{method}");
    }
}

#[test]
fn ties_in_two_classes_are_singular_in_every_order() {
    let model = model(&[6, 5], &[&[4, 9], &[4, 3], &[7, 3]]);
    for method in MOMENT_METHODS {
        assert!(unless_singular(exaq::solve(&model, &options(method))).is_none(), "{method}");
    }
}

#[test]
fn what_they_cannot_treat_is_refused_with_its_cause() {
    let mut model = model(&[6, 5], &[&[4, 9], &[5, 3]]);
    let mut with_marginals = options(Method::Mom);
    with_marginals.marginals = true;
    assert!(exaq::solve(&model, &with_marginals).unwrap_err().message.contains("distributions"));
    model.stations[0].servers = Some(exaq::Servers::Count(2));
    for method in MOMENT_METHODS {
        assert!(exaq::solve(&model, &options(method)).unwrap_err().message.contains("single servers"));
    }
}

#[test]
fn the_orders_are_the_papers() {
    for (path, order) in
        [("grid/r4-m3-n100.qn", 140.0), ("large/r7-m7.qn", 24_024.0), ("large/r8-m8.qn", 102_960.0)]
    {
        for method in [Method::Mom, Method::MomModular] {
            let mut options = options(method);
            options.max_memory = u64::MAX;
            assert_eq!(exaq::estimate(&case(&own(path)).model, &options).unwrap().order, Some(order));
        }
    }
}

#[test]
fn huge_bases_are_refused_at_once() {
    let rows: Vec<Vec<u64>> = (0..60).map(|k| (0..60).map(|r| 1 + k * r % 601 + k).collect()).collect();
    let model = model(&[700; 60], &rows.iter().map(Vec::as_slice).collect::<Vec<_>>());
    for method in MOMENT_METHODS {
        assert!(exaq::solve(&model, &options(method)).unwrap_err().message.contains("memory"), "{method}");
    }
}

/// Cancels once the work is `until` done.
struct Watcher {
    done: Mutex<f64>,
    until: f64,
}

impl Monitor for Watcher {
    fn cancelled(&self) -> bool {
        *self.done.lock().unwrap() > self.until
    }

    fn progress(&self, progress: Progress) {
        *self.done.lock().unwrap() = progress.done;
    }
}

#[test]
fn progress_reaches_the_end_and_cancelling_stops_early() {
    let model = model(&[9, 8, 7], &[&[4, 9, 2], &[5, 3, 11], &[7, 5, 6]]);
    for method in MOMENT_METHODS {
        let mut options = options(method);
        options.marginals = method == Method::Comom;
        let [whole, half] = [2.0, 0.5].map(|until| Watcher { done: Mutex::new(0.0), until });
        exaq::solve_with(&model, &options, &whole).unwrap();
        assert!(*whole.done.lock().unwrap() > 0.999);
        assert_eq!(exaq::solve_with(&model, &options, &half).unwrap_err().kind, ErrorKind::Cancelled);
        assert!(*half.done.lock().unwrap() < 0.7);
    }
}
