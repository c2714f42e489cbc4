//! A model solved at any level of load.

use crate::number::dot;
use crate::{
    Class, LoadLevel, Method, Model, Monitor, Number, Options, Result, Servers, Solution, Variability,
    WorkEntry,
};

/// The model's classes become one, with the mean demands of the level's mix. With product form that
/// is exact for arrivals, and for users who choose each request by that mix.
pub(super) struct Predictor {
    /// With demands.
    model: Model,
    /// By class: its place in a level's mix, and its share in the model's own.
    places: Vec<Option<usize>>,
    shares: Vec<f64>,
    /// The class that stays apart, since its jobs are no requests.
    background: Option<usize>,
    /// None for an open model.
    pub think_time: Option<f64>,
}

impl Predictor {
    pub fn new(model: &Model, measured_classes: &[String]) -> Result<Self> {
        let model = Model { measured: None, what_if: Vec::new(), ..model.restated(WorkEntry::Demands)? };
        let place = |class: &Class| measured_classes.iter().position(|name| *name == class.name);
        let places = model.classes.iter().map(place).collect();
        let think_time = |class: &Class| class.think_time.as_ref().map_or(0.0, Number::to_f64);
        let rate = |(r, class): (usize, &Class)| match (class.population, &class.arrival_rate) {
            _ if class.is_background(measured_classes) => 0.0,
            (Some(users), _) => {
                let work: f64 = model.stations.iter().map(|station| station.service_time(r).to_f64()).sum();
                (users as f64 / (think_time(class) + work)).min(1e300)
            }
            (_, rate) => rate.as_ref().map_or(0.0, Number::to_f64),
        };
        let rates: Vec<f64> = model.classes.iter().enumerate().map(|own| rate(own).max(1e-300)).collect();
        let shares: Vec<f64> = rates.iter().map(|rate| rate / rates.iter().sum::<f64>()).collect();
        let is_closed = model.classes.iter().any(|class| class.population.is_some());
        let think_time =
            is_closed.then(|| dot(&shares, &model.classes.iter().map(think_time).collect::<Vec<_>>()));
        let background = model.classes.iter().position(|class| class.is_background(measured_classes));
        let mut predictor = Self { model, places, shares, background, think_time };
        // After a class is renamed, added or removed, the measured mixes no longer apply.
        let own_classes = predictor.model.classes.len() - usize::from(background.is_some());
        if predictor.places.iter().flatten().count() != own_classes || own_classes != measured_classes.len() {
            predictor.places.clear();
        }
        Ok(predictor)
    }

    /// None if that load is too much. The first class of the solution is the mixed one.
    pub fn solve(&self, level: &LoadLevel, monitor: &dyn Monitor) -> Result<Option<Solution>> {
        let of_level =
            self.places.iter().map(|place| place.and_then(|at| level.mix.get(at).copied()).unwrap_or(0.0));
        let mix: Vec<f64> = of_level.collect();
        let total: f64 = mix.iter().sum();
        let shares =
            if total > 0.0 { &mix.iter().map(|share| share / total).collect() } else { &self.shares };
        let mixed = |by_class: &[Number]| {
            Number::rounded(shares.iter().zip(by_class).map(|(share, own)| share * own.to_f64()).sum())
        };
        let class = match self.think_time.zip(level.users) {
            Some((think_time, users)) => {
                Class::closed("requests", users.round().max(1.0) as u64, Number::rounded(think_time)?)
            }
            None => Class::open("requests", Number::rounded(level.throughput)?),
        };
        let background = self.background;
        let classes = [class].into_iter().chain(background.map(|r| self.model.classes[r].clone())).collect();
        let mut model = Model { classes, ..self.model.clone() };
        for station in &mut model.stations {
            let demands = station.demands.take().unwrap_or_default();
            station.demands =
                Some([mixed(&demands)?].into_iter().chain(background.map(|r| demands[r].clone())).collect());
            if let Some(Variability::ByClass(own)) = &station.variability {
                station.variability = Some(Variability::All(mixed(own)?));
            }
            if !station.is_delay() && station.speeds.is_none() {
                station.servers = level.servers.map(Servers::Count).or(station.servers);
            }
        }
        let options = Options {
            method: Method::Quick,
            digits: 4,
            threads: Some(1),
            precision: 0.03,
            max_visits: 1_000_000,
            budget: Some(0.5),
            ..Options::default()
        };
        match crate::solve_with(&model, &options, monitor) {
            Err(error) if error.saturation.is_some() => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}
