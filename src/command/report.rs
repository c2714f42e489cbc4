//! A solution as readable tables.

use super::output::{figure, table, trusted};
use exaq::{Accuracy, Joint, Model, Solution};

pub fn report(model: &Model, solution: &Solution) -> String {
    let mut parts = vec![classes(model, solution), stations(model, solution)];
    if solution.marginal.is_some() {
        parts.push(distributions(model, solution));
    }
    parts.extend(solution.joint.iter().map(|joint| likeliest_states(model, joint)));
    parts.push(footer(model, solution));
    parts.join("\n")
}

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).into()
}

fn classes(model: &Model, solution: &Solution) -> String {
    let mut rows = vec![row(["class", "throughput", "response time"])];
    for (r, class) in model.classes.iter().enumerate() {
        rows.push(row([
            &class.name,
            &trusted(solution, solution.throughput[r]),
            &trusted(solution, solution.response_time[r]),
        ]));
    }
    table(&rows)
}

fn stations(model: &Model, solution: &Solution) -> String {
    let mut rows = vec![row(["station", "utilization", "queue length", "residence time"])];
    for (k, station) in model.stations.iter().enumerate() {
        let busy = &solution.utilization[k];
        let queue = &solution.queue_length[k];
        let time = &solution.residence_time[k];
        let sum = |by_class: &[f64]| trusted(solution, by_class.iter().sum::<f64>());
        if let [time] = time[..] {
            rows.push(row([&station.name, &sum(busy), &sum(queue), &trusted(solution, time)]));
            continue;
        }
        rows.push(row([&station.name, &sum(busy), &sum(queue)]));
        for (r, class) in model.classes.iter().enumerate() {
            rows.push(row([
                &format!("  {}", class.name),
                &trusted(solution, busy[r]),
                &trusted(solution, queue[r]),
                &trusted(solution, time[r]),
            ]));
        }
    }
    table(&rows)
}

fn distributions(model: &Model, solution: &Solution) -> String {
    let mut rows =
        vec![row(["one copy of", "P(empty)", "variance", "median", "90%", "99%", "99.9%", "watts"])];
    for (k, station) in model.stations.iter().enumerate() {
        let entry =
            |list: &Option<Vec<Option<f64>>>| trusted(solution, list.as_ref().and_then(|list| list[k]));
        let empty = solution.marginal.as_ref().and_then(|marginals| marginals[k].first().copied());
        let empty = probability(solution, empty);
        let mut cells = row([&station.name, &empty, &entry(&solution.queue_variance)]);
        let percentiles =
            [0.5, 0.9, 0.99, 0.999].into_iter().filter_map(|share| solution.percentile(k, share));
        cells.extend(percentiles.map(|jobs| jobs.to_string()).chain([entry(&solution.mean_power)]));
        rows.push(cells);
    }
    table(&rows)
}

/// Under `contour`, its error is absolute.
fn probability(solution: &Solution, value: Option<f64>) -> String {
    let error = solution.probability_error();
    match value {
        Some(value) if error > 1e-6 * value => format!("{value:.*}", (-error.log10()).max(0.0) as usize),
        _ => figure(value),
    }
}

fn likeliest_states(model: &Model, joint: &Joint) -> String {
    const SHOWN: usize = 20;
    let names = model.stations.iter().map(|station| station.name.clone());
    let mut rows = vec![["probability".to_owned()].into_iter().chain(names).collect()];
    for (jobs, probability) in joint.likeliest(SHOWN) {
        rows.push([figure(probability)].into_iter().chain(jobs.iter().map(u64::to_string)).collect());
    }
    let (shown, all) = (rows.len() - 1, joint.len());
    let rest = if shown < all {
        format!("These are the likeliest {shown} of {all} states; --json lists all.\n")
    } else {
        String::new()
    };
    table(&rows) + &rest
}

fn footer(model: &Model, solution: &Solution) -> String {
    let stats = &solution.stats;
    let mut lines = Vec::new();
    lines.extend(model.time_unit.iter().map(|unit| format!("Times are in {}.", unit.escape_debug())));
    lines.extend(
        solution.energy_per_job.map(|energy| format!("Energy per job: {} watts × time.", figure(energy))),
    );
    lines.extend(match (&solution.g, solution.ln_g) {
        (Some(g), _) if g.len() <= 60 => Some(format!("G = {g}")),
        (Some(_), ln_g) => Some(format!("ln G = {}; --json gives G in full.", figure(ln_g))),
        (None, ln_g) => ln_g.map(|ln_g| format!("ln G = {}", figure(ln_g))),
    });
    let mut how = vec![solution.method.to_string(), format!("{:.3} s", stats.seconds)];
    how.extend(stats.peak_bytes.map(|bytes| format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20))));
    how.extend(stats.primes.map(|primes| format!("{primes} primes")));
    how.push(format!("{} worker{}", stats.threads, if stats.threads == 1 { "" } else { "s" }));
    let digits = solution.digits().filter(|_| solution.accuracy != Accuracy::Exact);
    let good_to = digits.map(|digits| format!(", good to {digits} digits")).unwrap_or_default();
    lines.push(format!("The result is {}{good_to}: {}.", solution.accuracy, how.join(", ")));
    lines.extend(solution.notes.iter().cloned());
    lines.join("\n") + "\n"
}
