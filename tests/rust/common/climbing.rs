//! Hill-climbing on a method's true error over its stated one, from families of hostile models.
#![allow(dead_code, reason = "each program uses a part")]

use exaq::{ErrorKind, Method, Model, Options, Solution};
use fastrand::Rng;
use serde_json::json;

/// The right answers come from `mva`, in at most this time.
const SECONDS_FOR_ANSWER: f64 = 0.004;
/// Nine solves in ten get this budget, and the tenth ten times as much. What they state by then must hold too.
const SHORT_BUDGET: f64 = 0.005;

/// A model in a form that is easy to change, and the digits to ask for.
#[derive(Clone)]
pub struct Draft {
    /// Each class's jobs and think time.
    classes: Vec<(u64, f64)>,
    tiers: Vec<Tier>,
    pub digits: u32,
}

#[derive(Clone)]
struct Tier {
    demands: Vec<f64>,
    servers: u64,
    copies: u64,
    /// Past its servers, each further job multiplies the speed by this, for as many jobs again.
    trend: f64,
    /// What an open class takes of its final speed.
    open_share: f64,
}

pub struct Family {
    pub name: &'static str,
    /// Gives an ordinary model the family's trait.
    shape: fn(&mut Draft, &mut Rng),
}

pub const FAMILIES: [Family; 11] = [
    Family { name: "ordinary tiers", shape: |_, _| {} },
    Family { name: "a batch that fills its servers", shape: batch_fills_servers },
    Family {
        name: "no think times",
        shape: |draft, _| draft.classes.iter_mut().for_each(|class| class.1 = 0.0),
    },
    Family { name: "tiers that are nearly tied", shape: nearly_tied },
    Family { name: "tied tiers with long queues", shape: tied_and_overloaded },
    Family { name: "classes on tiers of their own", shape: chained },
    Family { name: "speeds that rise or fall", shape: with_trends },
    Family { name: "copies", shape: with_copies },
    Family { name: "open loads", shape: with_open_loads },
    Family { name: "classes of one or two jobs", shape: with_tiny_classes },
    Family { name: "overloads", shape: |draft, rng| draft.load_tier(0, between(rng, 1.0, 5.0)) },
];

/// Spread evenly over its logarithm.
fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(rng.f64())
}

fn batch_fills_servers(draft: &mut Draft, rng: &mut Rng) {
    let batch = draft.classes.len() - 1;
    draft.classes[batch].1 = 0.0;
    draft.tiers[0].servers = (draft.classes[batch].0 + rng.u64(..3)).max(3) - 1;
    draft.load_tier(0, between(rng, 0.005, 0.3));
    draft.tiers[0].demands[batch] = 1.0;
    draft.classes[batch].1 = if rng.bool() { 0.0 } else { between(rng, 0.01, 1.0) };
    for tier in &mut draft.tiers[1..] {
        tier.demands[batch] = if rng.bool() { 0.0 } else { between(rng, 1e-4, 1e-2) };
    }
}

fn nearly_tied(draft: &mut Draft, rng: &mut Rng) {
    draft.load_tier(0, between(rng, 0.8, 3.0));
    let mut twin = draft.tiers[0].clone();
    let gap = between(rng, 1e-3, 0.5);
    twin.demands.iter_mut().for_each(|demand| *demand *= 1.0 - gap * rng.f64());
    draft.tiers.push(twin);
}

/// The twins have other servers, so that they do not count as copies.
fn tied_and_overloaded(draft: &mut Draft, rng: &mut Rng) {
    draft.tiers.truncate(2);
    draft.tiers[0].servers = 1;
    draft.classes[0].0 += 150;
    draft.load_tier(0, between(rng, 2.0, 100.0));
    for servers in 2..rng.u64(3..=4) {
        let mut twin = Tier { servers, ..draft.tiers[0].clone() };
        let gap = between(rng, 1e-5, 0.05);
        twin.demands.iter_mut().for_each(|demand| *demand *= servers as f64 * (1.0 - gap * rng.f64()));
        draft.tiers.push(twin);
    }
}

/// Each class visits only its share of the tiers, and the next one.
fn chained(draft: &mut Draft, rng: &mut Rng) {
    draft.tiers.extend(draft.tiers.clone().into_iter().take(2));
    let classes = draft.classes.len();
    for k in 0..draft.tiers.len() {
        for r in (0..classes).filter(|&r| r != k % classes && (k >= classes || r != (k + 1) % classes)) {
            draft.tiers[k].demands[r] = 0.0;
        }
        draft.load_tier(k, between(rng, 0.5, 1.5));
    }
}

fn with_trends(draft: &mut Draft, rng: &mut Rng) {
    if rng.bool() {
        batch_fills_servers(draft, rng);
    }
    for tier in draft.tiers.iter_mut().take(2) {
        tier.trend = between(rng, 0.9, 1.12);
    }
}

fn with_copies(draft: &mut Draft, rng: &mut Rng) {
    for tier in draft.tiers.iter_mut().take(2) {
        tier.copies = [2, 3, 5, 12, 40][rng.usize(..5)];
        tier.servers = tier.servers.min(8);
    }
    draft.load_tier(0, between(rng, 0.5, 2.0));
}

fn with_open_loads(draft: &mut Draft, rng: &mut Rng) {
    for tier in &mut draft.tiers {
        tier.open_share = 1.0 - between(rng, 0.02, 1.0);
    }
}

fn with_tiny_classes(draft: &mut Draft, rng: &mut Rng) {
    for _ in 0..2 {
        draft.classes.push((rng.u64(1..=2), if rng.bool() { 0.0 } else { between(rng, 0.1, 10.0) }));
        draft.tiers.iter_mut().for_each(|tier| tier.demands.push(between(rng, 0.01, 10.0)));
    }
}

impl Draft {
    fn ordinary(rng: &mut Rng) -> Self {
        let count = [1, 2, 2, 2, 3, 3][rng.usize(..6)];
        let most = [3000.0, 120.0, 25.0][count - 1];
        let class = |_| {
            let jobs = between(rng, most / 15.0, most);
            (jobs as u64, jobs * between(rng, 0.3, 3.0))
        };
        let classes = (0..count).map(class).collect();
        let tier = |_| Tier {
            demands: (0..count).map(|_| between(rng, 0.1, 1.0)).collect(),
            servers: [1, 1, 2, 4, 8, 16, 32][rng.usize(..7)],
            copies: 1,
            trend: 1.0,
            open_share: 0.0,
        };
        let mut tiers: Vec<Tier> = (0..5).map(tier).collect();
        tiers.truncate(rng.usize(1..=5));
        let mut draft = Self { classes, tiers, digits: rng.u32(2..=10) };
        (0..draft.tiers.len()).for_each(|k| draft.load_tier(k, between(rng, 0.2, 1.5)));
        draft
    }

    /// Scales the demands, so that the classes that think would ask this `share` of the tier if they never waited.
    fn load_tier(&mut self, k: usize, share: f64) {
        let tier = &mut self.tiers[k];
        let thinkers = self.classes.iter().zip(&tier.demands).filter(|(class, _)| class.1 > 0.0);
        let load: f64 = thinkers.map(|(&(jobs, think_time), demand)| jobs as f64 / think_time * demand).sum();
        if load > 0.0 {
            tier.demands.iter_mut().for_each(|demand| *demand *= share * tier.servers as f64 / load);
        }
    }

    fn changed(&self, rng: &mut Rng) -> Self {
        let mut next = self.clone();
        for _ in 0..rng.u8(1..=3) {
            let factor = (between(rng, 0.01, 0.7) * if rng.bool() { 1.0 } else { -1.0 }).exp();
            let moved = |count: u64| {
                let scaled = count as f64 * factor;
                if factor > 1.0 { scaled.ceil() as u64 } else { (scaled as u64).max(1) }
            };
            let (r, k) = (rng.usize(..next.classes.len()), rng.usize(..next.tiers.len()));
            let tier = &mut next.tiers[k];
            match rng.u8(..10) {
                0 | 1 => next.classes[r].0 = moved(next.classes[r].0),
                2 => next.classes[r].1 *= factor,
                3 => tier.servers = moved(tier.servers),
                4 => tier.demands.iter_mut().for_each(|demand| *demand *= factor),
                5 => next.digits = rng.u32(2..=10),
                6 => {
                    tier.trend = tier.trend.powf(factor);
                    tier.open_share = tier.open_share.powf(factor);
                }
                _ => tier.demands[r] *= factor,
            }
        }
        next
    }

    /// As a model file.
    pub fn json(&self) -> String {
        let short = |x: f64| json!(format!("{x:.3e}").parse::<f64>().unwrap());
        let class = |&(jobs, time): &(u64, f64)| json!({ "population": jobs, "think_time": short(time) });
        let has_open_class = self.tiers.iter().any(|tier| tier.open_share > 0.0);
        let open_class = has_open_class.then(|| json!({ "arrival_rate": 1 }));
        let station = |tier: &Tier| {
            let speed =
                |n: u64| n.min(tier.servers) as f64 * tier.trend.powi(n.saturating_sub(tier.servers) as i32);
            let open_demand = has_open_class.then(|| tier.open_share * speed(2 * tier.servers));
            let demands: Vec<_> = tier.demands.iter().copied().chain(open_demand).map(short).collect();
            if (tier.trend - 1.0).abs() < 1e-9 {
                return json!({ "demands": demands, "copies": tier.copies, "servers": tier.servers });
            }
            let speeds: Vec<_> = (1..=2 * tier.servers).map(speed).map(short).collect();
            json!({ "demands": demands, "copies": tier.copies, "speeds": speeds })
        };
        let classes: Vec<_> = self.classes.iter().map(class).chain(open_class).collect();
        json!({ "classes": classes, "stations": self.tiers.iter().map(station).collect::<Vec<_>>() })
            .to_string()
    }

    /// The model with its right answer, unless it is invalid or too large.
    fn answered(&self) -> Option<(Model, Solution)> {
        let model = Model::from_json(&self.json()).ok()?;
        let options = on_one_thread(Method::Mva, 8);
        exaq::estimate(&model, &options).ok().filter(|estimate| estimate.seconds <= SECONDS_FOR_ANSWER)?;
        let right = exaq::solve(&model, &options).ok()?;
        Some((model, right))
    }
}

pub fn on_one_thread(method: Method, digits: u32) -> Options {
    let mut options = Options::default();
    options.method = method;
    options.digits = digits;
    options.threads = Some(1);
    options
}

/// The largest relative error of a throughput or queue, or absolute one of ln G, less what `right` may be off itself.
pub fn true_error(found: &Solution, right: &Solution) -> f64 {
    let means = |solution: &Solution| [&solution.throughput[..], &solution.queue_length.concat()].concat();
    let error = |(a, b): (f64, f64)| if a.total_cmp(&b).is_eq() { 0.0 } else { (a / b - 1.0).abs() };
    let of_ln_g = found.ln_g.zip(right.ln_g).map(|(a, b)| (a - b).abs() - 1e-13 * b.abs());
    let errors = means(found).into_iter().zip(means(right)).map(error).chain(of_ln_g);
    errors.max_by(f64::total_cmp).unwrap() - right.relative_error.unwrap()
}

pub struct Climb {
    /// The true error over the stated one, at the `summit`.
    pub ratio: f64,
    pub summit: Draft,
    /// How many of its solves stated an error, and how many reached their digits.
    pub stated: u64,
    pub with_digits: u64,
}

impl Climb {
    pub fn run(method: Method, family: &Family, seed: u64, solves: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let mut climb = Self { ratio: 0.0, summit: Draft::ordinary(rng), stated: 0, with_digits: 0 };
        for solve in 0..solves {
            // The first fifth looks for a good place to start.
            let is_fresh = 5 * solve < solves || climb.ratio <= 0.0;
            let (draft, (model, right)) = loop {
                let mut draft = if is_fresh { Draft::ordinary(rng) } else { climb.summit.changed(rng) };
                if is_fresh {
                    (family.shape)(&mut draft, rng);
                }
                if let Some(answered) = draft.answered() {
                    break (draft, answered);
                }
            };
            let mut options = on_one_thread(method, draft.digits);
            options.budget = Some(if solve % 10 == 9 { 10.0 * SHORT_BUDGET } else { SHORT_BUDGET });
            let found = match exaq::solve(&model, &options) {
                Err(error) if error.kind == ErrorKind::Refused => continue,
                outcome => outcome.unwrap_or_else(|error| panic!("{error}, on {}", draft.json())),
            };
            let stated = found.relative_error.expect("the method states its error");
            climb.stated += 1;
            climb.with_digits += u64::from(found.digits() >= Some(draft.digits));
            let ratio = true_error(&found, &right) / stated;
            if ratio > climb.ratio {
                climb.ratio = ratio;
                climb.summit = draft;
            }
        }
        climb
    }
}
