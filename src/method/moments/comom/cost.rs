//! What `comom` takes.

use crate::Result;
use crate::method::moments::cost::{Lengths, Size, steps};
use crate::method::moments::scaled::ScaledNetwork;
use crate::method::rates::comom::FACTOR;
use crate::number::binomial;
use crate::problem::{Cost, Problem};

pub(super) fn cost(problem: &Problem) -> Result<Cost> {
    let network = ScaledNetwork::new(problem)?;
    let lengths = Lengths::new(problem, &network)?;
    let queues = network.queues.len();
    let mut cost = Cost::serial(2e-5, 0.0);
    let means = recursion(&network, lengths, queues, queues.max(1), false);
    cost.order = Some(means.order);
    // A tagged node leaves the network, unless it is a delay or has more copies.
    let stays = |&&node: &&usize| {
        problem.nodes[node].copies > 1 || problem.nodes[node].service.settles_at().is_none()
    };
    let staying = problem.wanted.marginals.iter().filter(stays).count();
    let mut runs = vec![(1, means)];
    for (count, others) in [(staying, queues), (problem.wanted.marginals.len() - staying, queues.max(1) - 1)]
    {
        if count > 0 {
            runs.push((count, recursion(&network, lengths, others, others + 1, true)));
        }
    }
    for (count, run) in &runs {
        cost.serial_seconds += *count as f64 * run.seconds;
        cost.shared_bytes += *count as f64 * run.kept_bytes;
    }
    cost.shared_bytes += runs.iter().map(|(_, run)| run.working_bytes).fold(0.0, f64::max);
    Ok(cost.slower_by(FACTOR).with_exact_constant(problem.integers()?))
}

#[derive(Default)]
struct Recursion {
    order: f64,
    seconds: f64,
    kept_bytes: f64,
    working_bytes: f64,
}

/// With `layered`, there is a basis for each number of jobs at a tagged station.
fn recursion(
    network: &ScaledNetwork,
    lengths: Lengths,
    queues: usize,
    depth: usize,
    layered: bool,
) -> Recursion {
    let mut run = Recursion::default();
    let mut earlier_jobs = 0;
    for (earlier, (jobs, in_network)) in steps(network).enumerate() {
        let size = size(earlier as u64, earlier_jobs, queues as f64, depth as u64);
        earlier_jobs += jobs as u64;
        let layers = if layered { in_network + 1.0 } else { 1.0 };
        let most_layers = if layered { earlier_jobs as f64 + 1.0 } else { 1.0 };
        let trail = if earlier + 1 < network.classes() { jobs.min(depth as f64) + 1.0 } else { 2.0 };
        run.order = size.unknowns;
        run.seconds += lengths.setup_seconds(size) + jobs * layers * lengths.step_seconds(size, in_network);
        run.kept_bytes += lengths.elimination_bytes(size);
        let bases = (trail * most_layers + 3.0) * lengths.basis_bytes(size, earlier_jobs as f64);
        run.working_bytes = run.working_bytes.max(bases);
        if !run.seconds.is_finite() {
            break;
        }
    }
    if layered {
        run.kept_bytes += earlier_jobs as f64 * (100.0 + 8.0 * lengths.per_job * earlier_jobs as f64);
    }
    run
}

/// The system after `classes` with `jobs` in all. It has a block for each set of classes that a shift
/// takes jobs from. No shift takes more than a class has, which is taken to be the mean.
fn size(classes: u64, jobs: u64, queues: f64, depth: u64) -> Size {
    let each = jobs.div_ceil(classes.max(1));
    let mut size = Size::default();
    let mut shifts = 1.0;
    for kinds in 1..=classes.min(depth) {
        let count = binomial(classes, kinds);
        let unbounded = binomial(depth, kinds);
        let sets = unbounded.min((each as f64).powi(kinds as i32));
        shifts += count * sets;
        // Only the deepest shifts lack a convolution that gives them at once.
        let deepest = if kinds * each < depth { 0.0 } else { sets * kinds as f64 / depth as f64 };
        let core = deepest * queues;
        size.add_blocks(count * sets * queues, if kinds == 1 { deepest } else { core / kinds as f64 }, core);
        if kinds == 1 {
            size.add_blocks(count * core, core, core);
        }
        if !shifts.is_finite() {
            break;
        }
    }
    size.unknowns = shifts * (queues + 1.0);
    size.terms = size.unknowns * (4.0 + 2.0 * (classes * depth) as f64 / (classes + depth) as f64);
    size
}
