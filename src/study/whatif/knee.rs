//! The knee: the population at which a station would fill up if no job queued before that.
//!
//! Without queues, a class of N jobs whose cycle takes T completes X = N / T requests per unit of time, and
//! uses the share X · L of a station, where L is its load there. The knee is the N at which those shares add
//! up to 1 somewhere. With T = 10, L = 0.1 and other classes that use 40% of the station, it is 0.6 · 10 / 0.1 = 60.

/// A closed class, as the knee sees it.
pub(super) struct Flow<'a> {
    pub jobs: f64,
    /// The think time, and the least time at all the stations.
    pub cycle: f64,
    /// By station, the share of it that one request per unit of time takes.
    pub loads: &'a [f64],
}

/// The factor on the jobs of the `growing` classes at which they fill a station, beside the `fixed` ones.
/// It is 0 if those fill one by themselves, and `None` if the growing classes use no station that can fill.
pub(super) fn knee(growing: &[Flow<'_>], fixed: &[Flow<'_>]) -> Option<f64> {
    let stations = growing.first()?.loads.len();
    let cycles: Vec<f64> = growing.iter().map(|flow| flow.cycle).collect();
    let growth: Vec<f64> = (0..stations).map(|k| utilization(growing, &cycles, k)).collect();
    let (shared, elsewhere): (Vec<usize>, Vec<usize>) = (0..stations).partition(|&k| growth[k] > 0.0);
    let cycles = cycles_when_held_back(fixed, elsewhere);
    let factors = shared.into_iter().map(|k| (1.0 - utilization(fixed, &cycles, k)).max(0.0) / growth[k]);
    factors.reduce(f64::min).filter(|factor| factor.is_finite())
}

fn utilization(flows: &[Flow<'_>], cycles: &[f64], k: usize) -> f64 {
    flows.iter().zip(cycles).map(|(flow, cycle)| flow.jobs * flow.loads[k] / cycle).sum()
}

/// Classes that overfill one of `stations` queue there, and so bring less to the others. A queue of q jobs
/// adds q · L to a cycle, and each queue is made just long enough for its station to keep up.
fn cycles_when_held_back(flows: &[Flow<'_>], mut stations: Vec<usize>) -> Vec<f64> {
    const MOST_ROUNDS: usize = 200;
    let mut cycles: Vec<f64> = flows.iter().map(|flow| flow.cycle).collect();
    stations.retain(|&k| utilization(flows, &cycles, k) > 1.0);
    let mut queues = vec![0.0; stations.len()];
    for _ in 0..MOST_ROUNDS {
        let mut settled = true;
        for (&k, queue) in stations.iter().zip(&mut queues) {
            let change = newton_step(flows, &cycles, k).max(-*queue);
            *queue += change;
            settled &= change.abs() <= 1e-9 * *queue;
            for (cycle, flow) in cycles.iter_mut().zip(flows) {
                *cycle += change * flow.loads[k];
            }
        }
        if settled {
            break;
        }
    }
    cycles
}

/// The change in station `k`'s queue that brings 1 / utilization to 1. For one class it is exact.
fn newton_step(flows: &[Flow<'_>], cycles: &[f64], k: usize) -> f64 {
    let busy = utilization(flows, cycles, k);
    let slope: f64 =
        flows.iter().zip(cycles).map(|(flow, cycle)| flow.jobs * (flow.loads[k] / cycle).powi(2)).sum();
    (busy - 1.0) * busy / slope
}
