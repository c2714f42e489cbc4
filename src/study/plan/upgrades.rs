//! What one more server or replica, a larger pool, or 10% less demand does.

use super::load::load_in_words;
use super::{checked_network, planning_options};
use crate::context::Context;
use crate::model::Network;
use crate::study::whatif::search::{Deadline, Judge, Limit, warnings};
use crate::study::whatif::words::name;
use crate::study::whatif::{Measure, Quantity};
use crate::units::{counted, rounded};
use crate::{Accuracy, Error, Model, Monitor, Number, Options, Parameter, Resource, Result, Solution, Sweep};
use serde::Serialize;
use std::fmt;

/// A larger pool has one more place for each this many.
const PLACES_PER_NEW_ONE: u64 = 4;
/// A smaller gain rounds to 0.0%.
const VISIBLE: f64 = 5e-4;

/// Every upgrade of a model, ranked.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Upgrades {
    /// The one that lowers the `measure` most comes first.
    pub upgrades: Vec<Upgrade>,
    /// What they are ranked by.
    pub measure: Measure,
    /// The best one in a sentence.
    pub summary: String,
    /// The load in a sentence.
    pub load: String,
    /// Sentences on what is in doubt, and on what a little more load would do.
    pub notes: Vec<String>,
    /// The least accuracy among the solves.
    pub accuracy: Accuracy,
    /// The fewest digits to which they are good; none if one is simulated, or states no error.
    pub digits: Option<u32>,
    /// Whether any was simulated.
    pub simulated: bool,
    /// By the solves' own estimates, no effect is off by more than this, times 1 plus itself.
    pub error: Option<f64>,
}

/// One change at one station or pool, and its effects.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Upgrade {
    /// The station's index. For a pool, that of its first station.
    pub station: usize,
    /// The pool's index, if a pool changes.
    pub pool: Option<usize>,
    /// What changes there.
    pub change: Change,
    /// Both in words: "one more replica of app".
    pub title: String,
    /// The relative change of the ranked measure, where −0.25 is a quarter less.
    pub gain: Option<f64>,
    /// The 95% margin of that, if it was simulated.
    pub margin: Option<f64>,
    /// Whether it is the best upgrade of its station or pool.
    pub best_here: bool,
    /// On all requests together. Their response times are weighted by throughput.
    pub overall: Effect,
    /// On each class.
    pub classes: Vec<Effect>,
}

/// A way to upgrade a station or a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Change {
    /// One more server, at each of its copies.
    OneMoreServer,
    /// 10% less demand, for every class.
    LessDemand,
    /// One more replica. A station that has `replicas` gets this in place of a server.
    OneMoreReplica,
    /// A quarter more places in a pool, rounded up.
    LargerPool,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::OneMoreServer => "one more server",
            Self::LessDemand => "10% less work",
            Self::OneMoreReplica => "one more replica",
            Self::LargerPool => "a larger pool",
        })
    }
}

/// Relative changes, where −0.25 is a quarter less. A figure that was 0, or had no value, has none.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Effect {
    /// Of the mean response time.
    pub response_time: Option<f64>,
    /// Of the throughput.
    pub throughput: Option<f64>,
}

/// Solves the model as it is, and with each upgrade alone, and ranks them by the mean response time of all requests.
///
/// ```
/// use exaq::study::plan::{Change, upgrades};
///
/// let model = exaq::read(b"station,users\npopulation,10\ncpu,1\ndisk,2\n")?.model;
/// let best = &upgrades(&model, &exaq::Options::default(), &())?.upgrades[0];
/// assert_eq!((best.station, best.change), (1, Change::OneMoreServer));
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// The model is invalid or saturated, a solve was refused, or the monitor cancelled.
pub fn upgrades(model: &Model, options: &Options, monitor: &dyn Monitor) -> Result<Upgrades> {
    upgrades_by(model, Measure::new(Quantity::ResponseTime), f64::INFINITY, options, monitor)
}

/// Like [`upgrades`], but ranked by any measure that should be low, such as a percentile. Upgrades that are not
/// solved after `patience` seconds are left out.
///
/// # Errors
/// As for [`upgrades`], or the measure does not fit the model.
pub fn upgrades_by(
    model: &Model,
    measure: Measure,
    patience: f64,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Upgrades> {
    let candidates = candidates(model, &checked_network(model)?)?;
    measure.check(model)?;
    if measure.quantity == Quantity::Throughput {
        return Err(Error::invalid(
            "upgrades are ranked by a measure that should be low, such as the response time",
        ));
    }
    let quiet = CancelOnly(monitor);
    let options = planning_options(options, options.digits)?;
    let unlimited = vec![Limit::new(measure, f64::MAX)?];
    let judge = Judge::new(model, unlimited, &options, Deadline::new(&quiet, patience)?)?;
    let before = judge.deadline.if_in_time(judge.solve_fully(model))?;
    let before = before.ok_or_else(|| Error::refused("the model was not solved within the patience"))?;
    let meter = Context::new(monitor, Some(1)).meter(candidates.len() as f64);
    let mut solved = Vec::new();
    let mut notes = Vec::new();
    for candidate in &candidates {
        match judge.deadline.if_in_time(judge.solve_fully(&candidate.model)) {
            Ok(Some(after)) => solved.push((candidate.compare(measure, &before, &after), candidate, after)),
            Ok(None) => {
                let (done, all) = (solved.len(), candidates.len());
                notes.push(format!("Time ran out after {done} of the {all} upgrades."));
                break;
            }
            // Fewer losses at one station can overload the next.
            Err(error) if error.saturation.is_some() => {
                notes.push(format!("With {}, {error}.", candidate.title));
            }
            Err(error) => return Err(error),
        }
        meter.advance(1.0)?;
    }
    solved.sort_by(|(a, ..), (b, ..)| a.gain.unwrap_or(0.0).total_cmp(&b.gain.unwrap_or(0.0)));

    let best = solved.first().filter(|(upgrade, ..)| upgrade.is_visible());
    if let Some((upgrade, candidate, after)) = best {
        notes.extend(solved.get(1).and_then(|(second, ..)| upgrade.tie_with(second)));
        notes.extend(warnings(&judge, &candidate.model, after)?);
    }
    let all = || solved.iter().map(|(_, _, after)| after).chain([&before]);
    let stated_error = |solution: &Solution| solution.relative_error.filter(|_| !solution.is_simulated());
    let largest_error = all().try_fold(0.0, |largest, solution| Some(stated_error(solution)?.max(largest)));
    let mut upgrades: Vec<Upgrade> = Vec::new();
    for (upgrade, ..) in &solved {
        let best_here =
            !upgrades.iter().any(|better| (better.station, better.pool) == (upgrade.station, upgrade.pool));
        upgrades.push(Upgrade { best_here, ..upgrade.clone() });
    }
    Ok(Upgrades {
        upgrades,
        measure,
        summary: summary(model, measure, &before, best.map(|(upgrade, ..)| upgrade)),
        load: load_in_words(model, &1.into()),
        notes,
        accuracy: all().map(Solution::least_accuracy).fold(Accuracy::Exact, Accuracy::max),
        digits: all().map(Solution::analytic_digits).min().flatten(),
        simulated: all().any(Solution::is_simulated),
        // An effect is a ratio of two times, and each of those a ratio of two figures.
        error: largest_error.map(|error| 4.0 * error),
    })
}

/// An upgrade that is yet to be solved.
struct Candidate {
    station: usize,
    pool: Option<usize>,
    change: Change,
    title: String,
    model: Model,
}

fn candidates(model: &Model, network: &Network) -> Result<Vec<Candidate>> {
    let mut candidates = Vec::new();
    for (k, station) in model.stations.iter().enumerate() {
        let mut add = |change, preposition: &str, parameter, value: Number| -> Result<()> {
            let model = Sweep::new(parameter, []).at_station(k).apply(model, &value)?;
            let title = format!("{change} {preposition} {}", station.name);
            candidates.push(Candidate { station: k, pool: None, change, title, model });
            Ok(())
        };
        let servers = station.server_count();
        match station.replicas {
            _ if station.is_delay() => {}
            Some(count) => add(Change::OneMoreReplica, "of", Parameter::Replicas, (count + 1).into())?,
            None if station.speeds.is_some() => {}
            None => add(Change::OneMoreServer, "at", Parameter::Servers, (servers + 1).into())?,
        }
        add(Change::LessDemand, "at", Parameter::Demand, "0.9".parse()?)?;
    }
    for (p, pool) in model.pools.iter().enumerate() {
        let added = pool.size.div_ceil(PLACES_PER_NEW_ONE);
        let title = format!("{} in {}", counted(added, "more place"), name(model, Resource::Pool(p)));
        let mut model = model.clone();
        model.pools[p].size += added;
        let station = network.pools.stations[p][0];
        candidates.push(Candidate { station, pool: Some(p), change: Change::LargerPool, title, model });
    }
    Ok(candidates)
}

impl Candidate {
    fn compare(&self, measure: Measure, before: &Solution, after: &Solution) -> Upgrade {
        let Self { station, pool, change, title, model } = self;
        let figures =
            measure.sampled(model, before).filter(|old| old.value > 0.0).zip(measure.sampled(model, after));
        // These are the margins of independent runs. The same random numbers make the true one smaller.
        let margin =
            figures.map(|(old, new)| new.margin.hypot(old.margin * new.value / old.value) / old.value);
        Upgrade {
            station: *station,
            pool: *pool,
            change: *change,
            title: title.clone(),
            gain: figures.map(|(old, new)| new.value / old.value - 1.0),
            margin: margin.filter(|&margin| margin > 0.0),
            best_here: false,
            overall: effect(model, None, before, after),
            classes: (0..model.classes.len()).map(|r| effect(model, Some(r), before, after)).collect(),
        }
    }
}

impl Upgrade {
    fn is_visible(&self) -> bool {
        self.gain.is_some_and(|gain| -gain > self.margin.unwrap_or(0.0).max(VISIBLE))
    }

    fn tie_with(&self, second: &Self) -> Option<String> {
        let is_tie = second.gain? - self.gain? < self.margin?.max(second.margin?);
        is_tie.then(|| format!("The simulation's margins cannot tell it from {}.", second.title))
    }
}

fn summary(model: &Model, measure: Measure, before: &Solution, best: Option<&Upgrade>) -> String {
    let words = measure.words(model);
    let (Some(Upgrade { title, gain: Some(gain), margin, .. }), Some(old)) =
        (best, measure.of(model, before))
    else {
        return format!("No single upgrade makes a visible difference to {words}.");
    };
    let cut = match margin {
        Some(_) => format!("about {:.0}%", (-100.0 * gain).max(1.0)),
        None => format!("{:.1}%", -100.0 * gain),
    };
    let [old, new] = [old, old * (1.0 + gain)].map(|value| measure.figure_in_words(model, rounded(value)));
    format!("The best upgrade is {title}: it cuts {words} by {cut}, from {old} to {new}.")
}

/// The progress is the share of the upgrades that are solved, not that of one solve.
struct CancelOnly<'a>(&'a dyn Monitor);

impl Monitor for CancelOnly<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}

fn effect(model: &Model, class: Option<usize>, before: &Solution, after: &Solution) -> Effect {
    let change = |quantity| {
        let measure = Measure { class, ..Measure::new(quantity) };
        let earlier = measure.of(model, before).filter(|&earlier| earlier > 0.0)?;
        Some(measure.of(model, after)? / earlier - 1.0)
    };
    Effect { response_time: change(Quantity::ResponseTime), throughput: change(Quantity::Throughput) }
}
