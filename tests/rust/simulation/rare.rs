//! What a short run can miss: a second mode, rare losses, and rare long services.

use super::*;

fn fault(name: &str) -> Model {
    exaq::read(&std::fs::read(common::own(&format!("faults/{name}.json"))).unwrap()).unwrap().model
}

#[test]
fn a_second_mode_shows() {
    let shared = fault("two-modes");
    common::assert_close(&exact(&shared)["response_time"], &json!([17.148]), 1e-4, "the exact mean");
    // The same Markov chain, but behind a pool, so that the simulator has no exact mean to go by.
    let mut pooled = shared.clone();
    pooled.pools.push(exaq::Pool::new("all but one", 199, vec!["station 1".into()]));
    for (model, seed) in [(&shared, 1), (&shared, 2), (&pooled, 3)] {
        let solution = exaq::solve(model, &rough(seed)).unwrap();
        assert_eq!(solution.stats.settled, Some(false));
        assert!(solution.notes.concat().contains("two modes"), "{:?}", solution.notes);
        assert!(errors(&solution, &json!({ "response_time": [17.148] }))[0] < 1.0);
    }
    let mut options = rough(1);
    options.method = Method::Auto;
    options.percentiles = true;
    assert_eq!(exaq::solve(&shared, &options).unwrap().stats.settled, Some(false));
}

#[test]
fn margins_allow_for_a_rare_class_that_holds_the_server_for_long() {
    let model = model(&json!({
        "classes": [{ "arrival_rate": 0.5 }, { "arrival_rate": 1e-7 }],
        "stations": [{ "demands": [1, 10_000], "scheduling": "fcfs" }]
    }));
    // Pollaczek and Khinchine. A run this short seldom meets the second class.
    let time = 1.0 + (0.5 + 1e-7 * 1e8) / (1.0 - 0.501);
    for seed in 0..3 {
        let solution = exaq::solve(&model, &rough(seed)).unwrap();
        let margin = solution.margins.unwrap().response_time.unwrap()[0].unwrap();
        assert!((solution.response_time[0].unwrap() - time).abs() < 1.1 * margin, "{margin}");
    }
}

#[test]
fn margins_cover_rare_losses() {
    let seeds = std::env::var("EXAQ_MODELS").map_or(10, |count| count.parse().unwrap());
    // The loss of an M/M/c/K queue, from its chances of 0 to K jobs.
    let loss = |load: f64, servers: u32, capacity: u32| {
        (1..=capacity).fold(1.0, |full, jobs| load * full / (f64::from(jobs.min(servers)) + load * full))
    };
    assert!((loss(0.9, 1, 88) - 9.41e-6).abs() < 1e-8);
    let tier = single(&json!({ "demands": [18], "servers": 20, "scheduling": "fcfs", "capacity": 100 }));
    // With a fixed timeout τ, an M/M/1 queue loses ρ(1 − ρ)e / (1 − ρ²e), where e = exp(−(μ − λ)τ).
    let impatient = single(&json!({ "demands": [0.9], "scheduling": "fcfs", "timeout": 80 }));
    let e = f64::exp(-80.0 / 9.0);
    for (model, loss) in [
        (fault("rare-loss"), loss(0.9, 1, 88)),
        (tier, loss(18.0, 20, 100)),
        (impatient, 0.09 * e / (1.0 - 0.81 * e)),
    ] {
        let error = |seed| errors(&exaq::solve(&model, &rough(seed)).unwrap(), &json!({ "loss": [loss] }))[0];
        let covered = (0..seeds).filter(|&seed| error(seed) <= 1.0).count() as u64;
        assert!(10 * covered >= 9 * seeds, "{covered} of {seeds} for {}", model.to_json());
    }
}
