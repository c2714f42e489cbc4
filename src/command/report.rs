//! A solution as readable tables.

use super::output::{figure, measured, of_class, row, sentences, table, with_margin};
use super::response_times::{self, Limits};
use exaq::study::whatif::{Measure, Quantity};
use exaq::{Accuracy, Joint, Model, Solution};
use std::ops::Range;

/// For each of the `limits`, it has the share of requests that take at most that long.
pub fn report(model: &Model, solution: &Solution, limits: Limits) -> String {
    let mut parts = vec![classes(model, solution)];
    parts.extend(response_times::tables(model, solution, limits));
    parts.push(stations(model, solution));
    if !solution.pools.is_empty() {
        parts.push(pools(model, solution));
    }
    if solution.marginal.is_some() {
        parts.push(distributions(model, solution));
    }
    parts.extend(solution.joint.iter().map(|joint| likeliest_states(model, joint)));
    parts.push(footer(model, solution));
    parts.join("\n")
}

fn classes(model: &Model, solution: &Solution) -> String {
    let mut rows = vec![row(["class", "throughput", "response time"])];
    let mut quantities = vec![Quantity::Throughput, Quantity::ResponseTime];
    if solution.loss.iter().flatten().any(|&share| share > 0.0) {
        rows[0].push("lost".into());
        quantities.push(Quantity::Loss);
    }
    for (r, class) in model.classes.iter().enumerate() {
        let figures = quantities.iter().map(|&quantity| of_class(model, solution, Measure::new(quantity), r));
        rows.push([class.name.clone()].into_iter().chain(figures).collect());
    }
    table(&rows)
}

fn stations(model: &Model, solution: &Solution) -> String {
    let margins = solution.margins.clone().unwrap_or_default();
    let mut rows = vec![row(["station", "utilization", "queue length", "residence time", "waiting time"])];
    for (k, station) in model.stations.iter().enumerate() {
        let sum = |classes: Range<usize>, values: &[Vec<f64>], margins: &Option<Vec<Vec<f64>>>| {
            let total = |table: &[Vec<f64>]| table[k][classes.clone()].iter().sum::<f64>();
            measured(solution, total(values), margins.as_deref().map(total))
        };
        let loads = |name: String, classes: Range<usize>| {
            let busy = sum(classes.clone(), &solution.utilization, &margins.utilization);
            vec![name, busy, sum(classes, &solution.queue_length, &margins.queue_length)]
        };
        let times = |r: usize| {
            let margin = |table: &Option<Vec<Vec<Option<f64>>>>| table.as_ref().and_then(|table| table[k][r]);
            vec![
                measured(solution, solution.residence_time[k][r], margin(&margins.residence_time)),
                waiting_time(solution, k, r, margin(&margins.waiting_time)),
            ]
        };
        let all = loads(station.name.clone(), 0..model.classes.len());
        if model.classes.len() == 1 {
            rows.push([all, times(0)].concat());
            continue;
        }
        rows.push(all);
        for (r, class) in model.classes.iter().enumerate() {
            rows.push([loads(format!("  {}", class.name), r..r + 1), times(r)].concat());
        }
    }
    table(&rows)
}

fn pools(model: &Model, solution: &Solution) -> String {
    let all_margins = solution.margins.as_ref().and_then(|margins| margins.pools.as_ref());
    let mut rows = vec![row(["pool", "utilization", "in line", "waiting time"])];
    for (p, (pool, usage)) in model.pools.iter().zip(&solution.pools).enumerate() {
        let margins = all_margins.map(|all| &all[p]);
        let waiting =
            |r: usize| measured(solution, usage.waiting_time[r], margins.and_then(|of| of.waiting_time[r]));
        let mut cells = vec![
            pool.name.clone(),
            measured(solution, usage.utilization, margins.map(|of| of.utilization)),
            measured(solution, usage.queue_length, margins.map(|of| of.queue_length)),
        ];
        cells.extend((model.classes.len() == 1).then(|| waiting(0)));
        rows.push(cells);
        for (r, class) in model.classes.iter().enumerate().filter(|_| model.classes.len() > 1) {
            rows.push(row([&format!("  {}", class.name), "", "", &waiting(r)]));
        }
    }
    let named = |&p: &usize| format!("The bottleneck is the pool \"{}\".", model.pools[p].name);
    table(&rows) + &sentences(solution.pool_bottlenecks.iter().map(named))
}

/// It is a difference, so an analytic method knows it only as well as the residence time.
fn waiting_time(solution: &Solution, k: usize, r: usize, margin: Option<f64>) -> String {
    let waiting = solution.waiting_time[k][r];
    let error =
        solution.residence_time[k][r].zip(solution.relative_error).map(|(time, part)| 2.0 * time * part);
    let is_inexact = solution.accuracy != Accuracy::Exact;
    with_margin(waiting, margin.or(error.filter(|&error| is_inexact && Some(1e6 * error) > waiting)))
}

fn distributions(model: &Model, solution: &Solution) -> String {
    let margins = solution.margins.clone().unwrap_or_default();
    let mut rows =
        vec![row(["one copy of", "P(empty)", "variance", "median", "90%", "99%", "99.9%", "watts"])];
    for (k, station) in model.stations.iter().enumerate() {
        let entry = |list: &Option<Vec<Option<f64>>>| list.as_ref().and_then(|list| list[k]);
        let empty = |marginals: &Option<Vec<Vec<f64>>>| marginals.as_ref()?[k].first().copied();
        let mut cells = vec![
            station.name.clone(),
            probability(solution, empty(&solution.marginal), empty(&margins.marginal)),
            measured(solution, entry(&solution.queue_variance), entry(&margins.queue_variance)),
        ];
        let watts = measured(solution, entry(&solution.mean_power), entry(&margins.mean_power));
        let percentiles =
            [0.5, 0.9, 0.99, 0.999].into_iter().filter_map(|share| solution.percentile(k, share));
        cells.extend(percentiles.map(|jobs| jobs.to_string()).chain([watts]));
        rows.push(cells);
    }
    table(&rows)
}

/// Under `contour`, its error is absolute.
fn probability(solution: &Solution, value: Option<f64>, margin: Option<f64>) -> String {
    if margin.is_some() {
        return with_margin(value, margin);
    }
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
    let shown = rows.len() - 1;
    let all = joint.len();
    let rest =
        (shown < all).then(|| format!("These are the likeliest {shown} of {all} states; --json lists all."));
    table(&rows) + &sentences(rest)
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
    how.extend(stats.peak_bytes.map(|bytes| exaq::bytes_in_words(bytes as f64)));
    how.extend(stats.primes.map(|primes| format!("{primes} primes")));
    how.extend(stats.visits.map(|visits| format!("{visits} visits")));
    how.push(format!("{} worker{}", stats.threads, if stats.threads == 1 { "" } else { "s" }));
    let digits = solution.digits().filter(|_| solution.accuracy != Accuracy::Exact);
    let good_to = digits.map(|digits| format!(", good to {digits} digits")).unwrap_or_default();
    lines.push(format!("The result is {}{good_to}: {}.", solution.accuracy, how.join(", ")));
    if solution.margins.is_some() {
        lines.push("Each ± is the margin of a 95% confidence interval.".into());
    }
    lines.extend(solution.notes.iter().cloned());
    lines.join("\n") + "\n"
}
