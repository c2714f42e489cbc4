//! The cheapest servers for all stations together.

mod bounds;
mod chain;
mod region;
mod search;
mod trials;

use super::Targets;
use super::solving::{checked_network, countable_servers, planning_options, solve};
use crate::model::{LARGEST_COUNT, Network};
use crate::number::{Ratio, to_f64};
use crate::study::whatif::{Ceiling, Measure};
use crate::units::figure_in_words;
use crate::{Error, Model, Monitor, Options, Result, Servers, Solution, Station};
use bounds::{Bounds, Queue};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};
use region::{Region, Sieve, first_that};
use search::Search;
use serde::Serialize;
use trials::Trials;

/// Once jobs wait for less than this part of their demand, more servers change nothing.
const NO_WAIT: f64 = 1e-13;

/// How a sizing ended.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged)]
#[non_exhaustive]
pub enum SizeOutcome {
    /// These servers meet the targets.
    Found(Box<Sizing>),
    /// No servers were found that do.
    #[non_exhaustive]
    Impossible {
        /// The targets that even infinitely many would miss.
        shortfalls: Vec<Shortfall>,
        /// The same in sentences.
        summary: String,
    },
}

/// Servers that meet the targets.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Sizing {
    /// By station, at each copy; none for a station with `speeds`.
    pub servers: Vec<Option<Servers>>,
    /// Of all servers that can be counted.
    pub cost: f64,
    /// The same for the model as it was.
    pub present_cost: f64,
    /// Whether it is proved that no cheaper choice meets the targets.
    pub optimal: bool,
    /// Whether the patience ran out, so that a longer search might find a cheaper choice, or the proof.
    pub unfinished: bool,
    /// The model with these servers.
    pub model: Model,
    /// Its solution.
    pub result: Solution,
    /// The digits to which that is good; none if there is no bound on its error.
    pub digits: Option<u32>,
    /// The number of choices that were solved.
    pub solves: usize,
    /// Sentences on why there is no proof.
    pub notes: Vec<String>,
}

/// A target that is out of reach.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Shortfall {
    /// A class's response time, or the utilization of a station with `speeds`.
    pub measure: Measure,
    /// The most that it was to be.
    pub limit: f64,
    /// What it comes down to as servers are added everywhere.
    pub best: f64,
}

/// Finds the cheapest servers that meet the targets. A station's `cost` is the price of one server. Stations
/// with infinite servers or `speeds` stay as they are. The model's own servers may be too few for its load.
///
/// # Errors
/// The model or a target is invalid, the model lacks product form, a solve was refused, or the monitor cancelled.
pub fn size(
    model: &Model,
    targets: &Targets,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<SizeOutcome> {
    let network = checked_network(model)?;
    targets.check(model)?;
    let options = planning_options(options)?;
    let bounds = Bounds::new(model, &network, targets);
    let stations: Vec<&Station> = bounds.queues.iter().map(|queue| &model.stations[queue.station]).collect();
    let prices: Vec<Ratio> = stations.iter().copied().map(price).collect();
    let indices = bounds.queues.iter().map(|queue| queue.station).collect();
    let is_alone = model.classes.iter().filter(|class| class.is_active()).count() == 1;
    let is_closed = model.classes.iter().any(|class| class.population > Some(0));
    let mut search = Search {
        whole: whole_region(model, &network, &bounds)?,
        trials: Trials::new(model, indices, targets.ceilings(model), &options, monitor, targets.patience),
        sieve: Sieve { bounds, prices: prices.iter().map(to_f64).collect() },
        price_step: to_f64(&prices.iter().fold(Ratio::zero(), common_divisor)),
        is_monotone: is_alone && is_closed && stations.iter().all(|station| station.speeds.is_none()),
        best: None,
        cheapest_doubt: f64::INFINITY,
    };
    let is_complete = search.run()?;
    let Some(best) = search.best.clone() else {
        return impossible(model, targets, is_complete, &options, monitor);
    };
    let is_sure = search.trials.trial(&best)?.is_sure;
    let has_doubts = search.cheapest_doubt <= search.budget();
    let notes = [
        (!is_complete, "The search ran out of time before it had ruled out every cheaper choice."),
        (!is_sure, "The method has no bound on its error, so it proves nothing."),
        (is_sure && has_doubts, "A cheaper choice comes too close to a limit to tell whether it meets it."),
    ];
    let sized = search.trials.model_with(&best);
    let result = solve(&sized, &options, monitor)?;
    let servers = |own: &Station| own.speeds.is_none().then(|| own.servers.unwrap_or(Servers::Count(1)));
    Ok(SizeOutcome::Found(Box::new(Sizing {
        servers: sized.stations.iter().map(servers).collect(),
        cost: cost(&sized),
        present_cost: cost(model),
        optimal: is_complete && is_sure && !has_doubts,
        unfinished: !is_complete,
        digits: result.digits(),
        result,
        model: sized,
        solves: search.trials.count(),
        notes: notes.into_iter().filter(|&(applies, _)| applies).map(|(_, note)| note.into()).collect(),
    })))
}

/// Of one more server at each copy.
fn price(station: &Station) -> Ratio {
    let each = station.cost.as_ref().map_or_else(Ratio::one, |cost| cost.ratio().clone());
    let bought = countable_servers(station).map_or(0, |_| station.copies.unwrap_or(1));
    each * Ratio::from_integer(bought.into())
}

fn cost(model: &Model) -> f64 {
    let own = |station| price(station) * Ratio::from_integer(countable_servers(station).unwrap_or(0).into());
    to_f64(&model.stations.iter().map(own).sum())
}

#[allow(clippy::needless_pass_by_value, reason = "it is the step of a fold")]
fn common_divisor(a: Ratio, b: &Ratio) -> Ratio {
    Ratio::new(a.numer().gcd(b.numer()), a.denom().lcm(b.denom()))
}

/// From the fewest servers that can take the open load, to so many that no job waits and none is too busy.
fn whole_region(model: &Model, network: &Network, bounds: &Bounds) -> Result<Region> {
    let range = |queue: &Queue| {
        if let Some(speeds) = &queue.speeds {
            return Ok((speeds.servers, speeds.servers));
        }
        let demands = model.classes.iter().zip(&network.nodes[queue.station].demands);
        let loads = demands.filter_map(|(class, demand)| Some(class.arrival_rate.as_ref()?.ratio() * demand));
        let stable = loads.sum::<Ratio>().to_integer().to_u64().unwrap_or(u64::MAX).saturating_add(1);
        let relaxed = (bounds.most_load(queue) / bounds.utilization) as u64;
        if stable.max(relaxed) >= LARGEST_COUNT {
            let error = Error::refused("its load needs more than the limit of 1,000,000,000 servers");
            return Err(error.in_station(queue.station, &model.stations[queue.station].name));
        }
        let ample =
            first_that(stable.max(relaxed + 1), LARGEST_COUNT, |servers| queue.most_wait(servers) < NO_WAIT);
        Ok((stable, ample.unwrap_or(LARGEST_COUNT)))
    };
    let (least, most) = bounds.queues.iter().map(range).collect::<Result<_>>()?;
    Ok(Region { least, most })
}

fn impossible(
    model: &Model,
    targets: &Targets,
    is_complete: bool,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<SizeOutcome> {
    let mut ample = model.clone();
    for station in ample.stations.iter_mut().filter(|station| station.speeds.is_none()) {
        station.servers = Some(Servers::Infinite);
    }
    let solution = solve(&ample, options, monitor)?;
    let shortfall = |Ceiling { measure, target }: Ceiling| {
        let best = measure.of(&ample, &solution).filter(|&best| best >= target * (1.0 - 1e-9))?;
        Some(Shortfall { measure, limit: target, best })
    };
    let shortfalls: Vec<Shortfall> = targets.ceilings(&ample).into_iter().filter_map(shortfall).collect();
    if shortfalls.is_empty() {
        let cause =
            if is_complete { "the solves are too rough to tell" } else { "the search ran out of time" };
        return Err(Error::refused(format!("no servers were found that meet the limits: {cause}")));
    }
    let clause = |Shortfall { measure, best, .. }: &Shortfall| {
        let value = match measure.station {
            Some(_) => format!("{}%", figure_in_words(100.0 * best)),
            None => format!("{} {}", figure_in_words(*best), model.time_unit.as_deref().unwrap_or_default()),
        };
        format!("{} is {}", measure.words(model), value.trim_end())
    };
    let clauses: Vec<String> = shortfalls.iter().map(clause).collect();
    let verdict =
        if is_complete { "No servers meet the limits" } else { "No servers were found that meet the limits" };
    Ok(SizeOutcome::Impossible {
        summary: format!("{verdict}. At best, {}.", clauses.join(", and ")),
        shortfalls,
    })
}
