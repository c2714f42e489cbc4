//! What the writers share: the checked model, and the notes on what a format cannot hold.

use crate::model::Network;
use crate::{Error, Model, Result};

/// The most speeds of one station in a file that lists one for each job.
pub(super) const LONGEST_CURVE: usize = 1_000_000;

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

    /// The jobs of all closed classes.
    pub fn jobs(&self) -> u64 {
        self.model.classes.iter().filter_map(|class| class.population).sum()
    }

    pub fn note(&mut self, note: &str) {
        if !self.notes.iter().any(|earlier| earlier == note) {
            self.notes.push(note.into());
        }
    }

    fn leaves_out(&mut self, what: &str, present: bool) {
        if present {
            self.note(&format!("The format has no place for {what}."));
        }
    }

    pub fn leaves_out_names(&mut self) {
        let classes = self.model.classes.iter().zip(1..).any(|(class, r)| class.name != format!("class {r}"));
        let stations = self.model.stations.iter().zip(1..).any(|(at, k)| at.name != format!("station {k}"));
        self.leaves_out("the names of classes and stations", classes || stations);
    }

    pub fn leaves_out_title(&mut self) {
        self.leaves_out("the model's name", self.model.name.is_some());
        for (key, _) in self.model.exercise_texts() {
            self.leaves_out(&format!("the {key}"), true);
        }
    }

    pub fn leaves_out_time_unit(&mut self) {
        self.leaves_out("the time unit", self.model.time_unit.is_some());
    }

    /// The keys of the stations and classes that other tools' files do not hold.
    pub fn leaves_out_settings(&mut self) {
        let Model { classes, stations, .. } = self.model;
        self.leaves_out("scheduling", stations.iter().any(|station| station.scheduling.is_some()));
        self.leaves_out("priorities", classes.iter().any(|class| class.priority.is_some()));
        self.leaves_out("variability", stations.iter().any(|station| station.variability.is_some()));
        self.leaves_out("variability", classes.iter().any(|class| class.variability.is_some()));
        self.leaves_out("capacities", stations.iter().any(|station| station.capacity.is_some()));
        self.leaves_out("the servers' cost", stations.iter().any(|station| station.cost.is_some()));
        if self.network.check_product_form(self.model).is_err() {
            self.note("Without those settings, the file's model has other results.");
        }
    }

    pub fn leaves_out_power(&mut self) {
        self.leaves_out("power", self.model.stations.iter().any(|station| station.power.is_some()));
    }

    pub fn leaves_out_what_ifs(&mut self) {
        self.leaves_out("what-ifs", !self.model.what_if.is_empty());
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
