//! What the writers share: the checked model, and the notes on what a format cannot hold.

use crate::model::Network;
use crate::{Class, Error, Model, Result, Station};
use std::collections::BTreeSet;

/// The most speeds of one station in a file that lists one for each job.
pub(super) const LONGEST_CURVE: usize = 1_000_000;

/// What a format may have no place for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Names,
    Title,
    Description,
    Question,
    Answer,
    Scheduling,
    Priorities,
    Variability,
    Distributions,
    Capacities,
    Timeouts,
    Pools,
    Forks,
    Costs,
    TimeUnit,
    Power,
    WhatIfs,
    Measurements,
}

impl Part {
    fn in_words(self) -> &'static str {
        match self {
            Self::Names => "the names of classes and stations",
            Self::Title => "the model's name",
            Self::Description => "the description",
            Self::Question => "the question",
            Self::Answer => "the answer",
            Self::Scheduling => "scheduling",
            Self::Priorities => "priorities",
            Self::Variability => "variability",
            Self::Distributions => "distributions",
            Self::Capacities => "capacities",
            Self::Timeouts => "timeouts",
            Self::Pools => "pools",
            Self::Forks => "forks",
            Self::Costs => "the servers' cost",
            Self::TimeUnit => "the time unit",
            Self::Power => "power",
            Self::WhatIfs => "what-ifs",
            Self::Measurements => "the measurements",
        }
    }

    fn can_change_means(self) -> bool {
        (Self::Scheduling..=Self::Forks).contains(&self)
    }
}

/// The parts that a model has. It names every key, so a new one does not compile until it is listed here, and
/// then every format notes its loss unless it claims to hold it. The keys that it passes over go into every format.
fn parts(model: &Model) -> BTreeSet<Part> {
    let Model {
        name,
        description,
        question,
        answer,
        time_unit,
        classes,
        stations,
        pools,
        forks,
        what_if,
        measured,
    } = model;
    let mut parts = BTreeSet::new();
    let mut add = |part: Part, is_present: bool| parts.extend(is_present.then_some(part));
    add(Part::Title, name.is_some());
    add(Part::Description, description.is_some());
    add(Part::Question, question.is_some());
    add(Part::Answer, answer.is_some());
    add(Part::TimeUnit, time_unit.is_some());
    add(Part::Pools, !pools.is_empty());
    add(Part::Forks, !forks.is_empty());
    add(Part::WhatIfs, !what_if.is_empty());
    add(Part::Measurements, measured.is_some());
    for (class, r) in classes.iter().zip(1..) {
        let Class {
            name,
            priority,
            variability,
            distribution,
            population: _,
            think_time: _,
            arrival_rate: _,
            routing: _,
        } = class;
        add(Part::Names, *name != format!("class {r}"));
        add(Part::Priorities, priority.is_some());
        add(Part::Variability, variability.is_some());
        add(Part::Distributions, distribution.is_some());
    }
    for (station, k) in stations.iter().zip(1..) {
        let Station {
            name,
            power,
            scheduling,
            variability,
            distribution,
            capacity,
            timeout,
            timeout_variability: _,
            cost,
            demands: _,
            service_times: _,
            visits: _,
            servers: _,
            speeds: _,
            copies: _,
            replicas: _,
        } = station;
        add(Part::Names, *name != format!("station {k}"));
        add(Part::Power, power.is_some());
        add(Part::Scheduling, scheduling.is_some());
        add(Part::Variability, variability.is_some());
        add(Part::Distributions, distribution.is_some());
        add(Part::Capacities, capacity.is_some());
        add(Part::Timeouts, timeout.is_some());
        add(Part::Costs, cost.is_some());
    }
    parts
}

/// A model on its way into a file.
pub(super) struct Export<'a> {
    pub model: &'a Model,
    /// The model's network, but with no arrivals, since a saturated model is worth saving too.
    pub network: Network,
    pub notes: Vec<String>,
}

impl<'a> Export<'a> {
    pub fn new(model: &'a Model) -> Result<Self> {
        let network = Network::new(&model.without_arrivals())?;
        let saturation = model.validate().err().map(|error| format!("The model has no solution: {error}."));
        Ok(Self { model, network, notes: saturation.into_iter().collect() })
    }

    pub fn note(&mut self, note: &str) {
        if !self.notes.iter().any(|earlier| earlier == note) {
            self.notes.push(note.into());
        }
    }

    /// Notes each part of the model that is not among those that the format `holds`.
    pub fn leaves_out_all_but(&mut self, holds: &[Part]) {
        let mut parts = parts(self.model);
        parts.retain(|part| !holds.contains(part));
        for part in &parts {
            self.note(&format!("The format has no place for {}.", part.in_words()));
        }
        if parts.iter().any(|part| part.can_change_means())
            && self.network.check_product_form(self.model).is_err()
        {
            self.note("Without those settings, the file's model has other results.");
        }
    }

    /// For a format that takes its demands and copies from the [`Network`].
    pub fn divides_among_replicas(&mut self) {
        if self.model.stations.iter().any(|station| station.replicas > Some(1)) {
            self.note("Replicas became separate stations, each with its share of the demand.");
        }
    }

    pub fn multiplies_visits(&mut self) {
        if self.model.stations.iter().any(|station| station.demands.is_none()) {
            self.note("Service times and visits, or routing, were multiplied out into demands.");
        }
    }
}

/// Refuses, before they are written, `curves` lists of speeds that would not fit a model file.
pub(super) fn check_curves(curves: usize, length: u64) -> Result<()> {
    if length > LONGEST_CURVE as u64 || curves as u64 * length > super::text::LARGEST_FILE as u64 / 4 {
        return Err(Error::refused(format!(
            "this format lists a speed for each number of jobs up to {length}, which is too long; use JSON"
        )));
    }
    Ok(())
}
