//! One station from a load test alone: its demand and servers, or speeds by Gunther's scalability law.

use super::least_squares::Sums;
use super::levels::Level;
use crate::number::mean;
use crate::units::rounded_in_words;
use crate::{Error, LoadLevel, Number, Result, Servers, Station};

/// The work grows with the users of all levels together.
const MOST_USERS: f64 = 200_000.0;
const SERVERS: [u64; 16] = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32, 48, 64, 128, 256];
/// The throughput falls again if it ends below this share of its highest.
const FALLS: f64 = 0.93;
/// The test has shown a limit if a user gets less than this share of what one got at light load.
const SLOWED: f64 = 0.8;

pub(super) struct Scaling {
    pub station: Station,
    pub delay: f64,
    pub think_time: f64,
    pub notes: Vec<String>,
    pub warning: Option<String>,
}

/// Users who spend the time `away` between visits to a station.
#[derive(Clone, Copy)]
struct Curve {
    away: f64,
    demand: f64,
    law: Law,
}

#[derive(Clone, Copy)]
enum Law {
    Servers(u64),
    /// The speed with n jobs is n / (1 + contention·(n − 1) + coherency·n·(n − 1)).
    Scalability {
        contention: f64,
        coherency: f64,
    },
}

impl Curve {
    fn speed(&self, jobs: f64) -> f64 {
        match self.law {
            Law::Servers(servers) => jobs.min(servers as f64),
            Law::Scalability { contention, coherency } => {
                jobs / (1.0 + (contention + coherency * jobs) * (jobs - 1.0))
            }
        }
    }

    /// From the birth–death chain of the jobs at the station, with a state at a time added to it.
    fn throughput(&self, users: f64) -> f64 {
        // `last` is the probability of the latest state among those so far.
        let (mut last, mut throughput) = (1.0, 0.0);
        for jobs in (1..=users as u32).map(f64::from) {
            let rate = self.speed(jobs) / self.demand;
            let inflow = last * (users - jobs + 1.0);
            last = (inflow / (inflow + self.away * rate)).max(1e-300);
            throughput += last * (rate - throughput);
        }
        throughput
    }

    /// In the logarithms of the throughputs, and with less weight in those of the response times.
    fn misfit(&self, levels: &[&LoadLevel], think_time: f64) -> f64 {
        let of_level = |level: &&LoadLevel| {
            let users = level.users.unwrap_or(1.0);
            let throughput = self.throughput(users);
            let measured = level.response_time.filter(|&time| time > 0.0);
            let time = measured.map_or(0.0, |time| ((users / throughput - think_time) / time).ln());
            (throughput / level.throughput).ln().powi(2) + 0.05 * time.powi(2)
        };
        mean(levels.iter().map(of_level))
    }
}

/// `think_time` is none if no response times were measured. Unless the user `insists`, the test must show a limit.
/// A refusal says why the levels cannot stand in for a utilization.
pub(super) fn fit(levels: &[Level], think_time: Option<f64>, insists: bool) -> Result<Scaling> {
    let levels: Vec<&LoadLevel> =
        levels.iter().map(|level| &level.load).filter(|load| load.users.is_some()).collect();
    let cycle = |level: &LoadLevel| level.users.unwrap_or(1.0) / level.throughput;
    let [lightest, _, .., heaviest] = levels[..] else {
        return Err(Error::refused("it has fewer than the three levels of users that would do instead"));
    };
    let has_slowed = cycle(lightest) < SLOWED * cycle(heaviest);
    if !has_slowed && !insists {
        return Err(Error::refused("its throughput never levels off, so it shows no limit"));
    }
    if levels.iter().filter_map(|level| level.users).sum::<f64>() > MOST_USERS {
        return Err(Error::refused("its levels together are past the limit of 200,000 users"));
    }
    let highest = levels.iter().map(|level| level.throughput).fold(0.0, f64::max);
    let think = think_time.unwrap_or(0.0);
    let unqueued = lightest.response_time.unwrap_or(cycle(lightest)).max(1e-12);
    let by_servers = with_servers(&levels, think, unqueued, highest);
    let by_law = with_scalability(&levels, think).filter(|curve| {
        let (own, other) = (curve.misfit(&levels, think), by_servers.misfit(&levels, think));
        has_slowed && if heaviest.throughput < FALLS * highest { own < other } else { own < 0.25 * other }
    });
    let curve = by_law.unwrap_or(by_servers);

    let mut station = Station::new("system", vec![Number::with_digits(curve.demand, 4)?]);
    let mut notes = vec![
        "No utilization was measured, so one station stands for the whole system, and has no margin."
            .to_owned(),
    ];
    let mut warning = None;
    match curve.law {
        Law::Servers(servers) => {
            station.servers = (servers > 1).then_some(Servers::Count(servers));
            let most = rounded_in_words(servers as f64 / curve.demand);
            if has_slowed {
                notes.push(format!(
                    "Its throughput levels off at {most}. Its servers are those that fit the bend best, \
                     and need not be real ones."
                ));
            } else {
                warning = Some(format!(
                    "The test never reached its limit, so the model's highest throughput of {most} is \
                     only a cautious guess."
                ));
            }
        }
        Law::Scalability { contention, coherency } => {
            let jobs = (2.0 * heaviest.users.unwrap_or(1.0)).min(10_000.0) as u32;
            let speeds = (1..=jobs).map(|jobs| Number::with_digits(curve.speed(jobs.into()), 4));
            station.speeds = Some(speeds.collect::<Result<_>>()?);
            let users = (0..=200).map(|part| (f64::from(jobs) * f64::from(part) / 200.0).round().max(1.0));
            let (most, users) = users
                .map(|users| (curve.throughput(users), users))
                .fold((0.0, 0.0), |a, b| if b.0 > a.0 { b } else { a });
            let [contention, coherency, most] = [contention, coherency, most].map(rounded_in_words);
            notes.push(format!(
                "Its speeds follow Gunther's scalability law, with a contention of {contention} and a \
                 coherency of {coherency}."
            ));
            if users < f64::from(jobs) {
                notes.push(format!("Throughput peaks near {users} users, at {most}, and then falls."));
            }
        }
    }
    let think_time = think_time.unwrap_or(curve.away);
    Ok(Scaling { station, delay: curve.away - think_time, think_time, notes, warning })
}

/// For each number of servers, searches the highest throughput and the response time without a queue.
fn with_servers(levels: &[&LoadLevel], think_time: f64, unqueued: f64, highest: f64) -> Curve {
    let best_with = |servers: u64| {
        let curve = |[limit, time]: [f64; 2]| {
            let demand = servers as f64 / (highest * limit.exp());
            let away = think_time + (unqueued * time.exp() - demand).max(0.0);
            Curve { away, demand, law: Law::Servers(servers) }
        };
        // Of the limits that fit alike, the lowest is the safe one to plan with.
        let cost = |point: [f64; 2]| curve(point).misfit(levels, think_time) + 1e-3 * point[0].max(0.0);
        let point = minimize(&cost);
        (cost(point), curve(point))
    };
    let all =
        SERVERS.into_iter().filter(|&servers| servers == 1 || servers as f64 <= 2.0 * highest * unqueued);
    let best = all.map(best_with).reduce(|best, next| if next.0 < 0.9 * best.0 { next } else { best });
    best.expect("one server is tried").1
}

/// A compass search from the origin.
fn minimize(cost: &dyn Fn([f64; 2]) -> f64) -> [f64; 2] {
    let (mut point, mut least, mut step) = ([0.0; 2], cost([0.0; 2]), 0.25);
    for _ in 0..60 {
        let neighbours =
            [[step, 0.0], [-step, 0.0], [0.0, step], [0.0, -step]].map(|[x, y]| [point[0] + x, point[1] + y]);
        match neighbours.into_iter().map(|own| (cost(own), own)).find(|&(cost, _)| cost < least) {
            Some(better) => (least, point) = better,
            None if step < 5e-4 => break,
            None => step /= 2.0,
        }
    }
    point
}

/// With n jobs at the station, the law makes the response time linear in 1, n − 1 and n·(n − 1).
fn with_scalability(levels: &[&LoadLevel], think_time: f64) -> Option<Curve> {
    let mut sums = Sums::new(3);
    for level in levels {
        let time = level.response_time.unwrap_or(level.users? / level.throughput).max(1e-12);
        let jobs = if think_time > 0.0 { level.throughput * time } else { level.users? }.max(1.0);
        sums.add_row(&[1.0, jobs - 1.0, jobs * (jobs - 1.0)].map(|term| term / time), 1.0);
    }
    let [demand, linear, square] = sums.solve_non_negative(&sums.present_terms())[..] else { return None };
    let law = Law::Scalability { contention: linear / demand, coherency: square / demand };
    (demand > 0.0).then_some(Curve { away: think_time, demand, law })
}
