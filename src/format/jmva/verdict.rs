//! What JMVA's solver makes of a model.
//!
//! It is exact for several servers only in open models, or as an `ldstation`. It takes an `ldstation` only
//! in a closed model whose what-if keeps the populations. And it wants at least one whole job in each
//! closed class, at every point of a what-if too. With several closed classes and several `ldstation`s, it often
//! crashes: `computeUtilisation` in `SolverMultiClosedMVA` puts a job back once for each such station.

use crate::error::quoted;
use crate::format::export::Export;
use crate::model::Service;
use crate::number::{Ratio, whole};
use crate::{Model, Parameter, Scheduling, Station, Sweep};
use num_traits::{One, Zero};

/// The most service times that stations of several servers may spell out, which keeps a file to a few MB.
const MOST_LISTED_TIMES: u128 = 200_000;

/// The tag of a station whose priorities JMVA can hold.
pub(super) fn priority_tag(station: &Station) -> Option<&'static str> {
    match station.scheduling? {
        _ if station.speeds.is_some() || station.is_delay() => None,
        Scheduling::Priority => Some("holstation"),
        Scheduling::Preemptive => Some("prsstation"),
        Scheduling::Ps | Scheduling::Fcfs => None,
    }
}

/// Why JMVA takes no `ldstation` in the file, if it does not. `what_if` is the one that the file has.
fn bar_to_speeds(export: &Export<'_>, what_if: Option<&Sweep>) -> Option<&'static str> {
    use Parameter::{ClassMix, Population, TotalPopulation};
    if export.network.has_open_class() {
        return Some("with an open class");
    }
    let varies_jobs =
        what_if.is_some_and(|sweep| matches!(sweep.parameter, Population | TotalPopulation | ClassMix));
    varies_jobs.then_some("with a what-if on the populations")
}

/// By station, whether its servers go in an `ldstation`. Notes say what JMVA will approximate or refuse.
pub(super) fn judge(export: &mut Export<'_>, what_if: Option<&Sweep>) -> Vec<bool> {
    let model = export.model;
    let stations = &export.network.nodes;
    let bar = bar_to_speeds(export, what_if);
    let has_priorities = |k: usize| priority_tag(&model.stations[k]).is_some();
    let has_servers = |&k: &usize| matches!(stations[k].service, Service::Servers(2..)) && !has_priorities(k);
    let with_servers: Vec<usize> = (0..stations.len()).filter(has_servers).collect();
    let with_speeds: Vec<usize> =
        (0..stations.len()).filter(|&k| model.stations[k].speeds.is_some()).collect();
    let copies = |some: &[usize]| some.iter().map(|&k| u128::from(stations[k].copies)).sum::<u128>();
    let times = copies(&with_servers) * model.classes.len() as u128 * u128::from(model.jobs());
    let would_crash = |listed: u128| listed > 1 && model.classes.len() > 1;
    let bar_to_servers = bar
        .or((times > MOST_LISTED_TIMES).then_some("with this many jobs"))
        .or(would_crash(copies(&with_servers) + copies(&with_speeds))
            .then_some("with several classes and several such stations"));

    let mut listed = vec![false; stations.len()];
    let mut notes = Vec::new();
    for k in with_servers {
        let is_varied = what_if.is_some_and(|sweep| sweep.station == Some(k));
        match bar_to_servers.or(is_varied.then_some("with a what-if on their demand")) {
            None => listed[k] = true,
            Some(bar) if model.jobs() > 0 => notes.push(format!(
                "JMVA approximates stations of several servers in a model {bar}, so its figures will differ."
            )),
            Some(_) => {}
        }
    }
    if (0..stations.len()).any(has_priorities) {
        notes.push("JMVA approximates stations with priorities, so its figures will differ.".into());
    }
    if bar.is_none() && would_crash(copies(&with_speeds)) {
        notes.push(
            "JMVA may stop with \"Unhandled exception\": it often fails on several classes at several stations with \
             speeds."
                .into(),
        );
    }
    if listed.contains(&true) {
        notes.push(
            "Stations of several servers became load-dependent ones, which JMVA solves exactly. Their times \
             are listed for this number of jobs only, and JMVA defines their utilization in another way."
                .into(),
        );
    }
    let mut refusals = Vec::new();
    if let (Some(bar), Some(&k)) = (bar, with_speeds.first()) {
        let name = quoted(&model.stations[k].name);
        refusals.push(format!("it takes no load-dependent station, such as {name}, in a model {bar}"));
    }
    if let Some(class) = model.classes.iter().find(|class| class.population == Some(0)) {
        refusals.push(format!("it takes no class without jobs, such as {}", quoted(&class.name)));
    }
    refusals.extend(what_if.and_then(|sweep| bad_point(model, sweep)));
    notes.extend(refusals.iter().map(|why| format!("JMVA will refuse this file: {why}.")));
    for note in notes {
        export.note(&note);
    }
    listed
}

/// The first point of a what-if at which JMVA would give a class no jobs, or a fraction of one.
fn bad_point(model: &Model, sweep: &Sweep) -> Option<String> {
    let total = model.jobs();
    sweep.values.iter().find_map(|value| {
        let populations = match sweep.parameter {
            Parameter::Population => vec![value.ratio().clone()],
            Parameter::ClassMix => {
                vec![value.ratio() * whole(total), (Ratio::one() - value.ratio()) * whole(total)]
            }
            Parameter::TotalPopulation => {
                let own = model.classes.iter().filter_map(|class| class.population);
                own.map(|jobs| value.ratio() * whole(jobs) / whole(total.max(1))).collect()
            }
            _ => return None,
        };
        let bad = populations.iter().find(|jobs| jobs.is_zero() || !jobs.is_integer())?;
        let fault = if bad.is_zero() { "no jobs" } else { "a fraction of a job" };
        Some(format!("at {value}, the what-if gives a class {fault}"))
    })
}
