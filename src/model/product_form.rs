//! Whether a model has product form, which the analytic methods need.
//!
//! By the theorem of Baskett, Chandy, Muntz and Palacios (1975), a station may share its servers with any
//! service times, or serve in order of arrival with the same exponential times for all classes. Think times
//! may have any distribution. Arrivals must be Poisson, and no job may be turned away.

use super::{Class, Model, Network, Scheduling, Service, Station};
use crate::{Error, Number, Result};
use num_traits::{One, Zero};

impl Model {
    /// Checks that the model has product form, so that it can be solved without simulation. A setting
    /// that makes no difference, like a capacity that its jobs cannot fill, does not count against it.
    ///
    /// # Errors
    /// The model is invalid; or, as [`Refused`](crate::ErrorKind::Refused), the first setting that breaks it.
    pub fn check_product_form(&self) -> Result<()> {
        Network::new(self)?.check_product_form(self)
    }

    /// Quick, and false for every model that sets none of the keys which can break product form.
    pub(crate) fn may_lack_product_form(&self) -> bool {
        self.classes.iter().any(|class| class.variability.is_some())
            || self.stations.iter().any(|station| station.scheduling.is_some() || station.capacity.is_some())
    }

    /// The model with processor sharing, exponential times and no limit on any queue.
    #[must_use]
    pub fn with_product_form(&self) -> Self {
        let mut model = self.clone();
        for class in &mut model.classes {
            class.priority = None;
            class.variability = None;
        }
        for station in &mut model.stations {
            station.scheduling = None;
            station.variability = None;
            station.capacity = None;
        }
        model
    }
}

impl Class {
    /// Whether it ever makes a request.
    pub(crate) fn is_active(&self) -> bool {
        self.population > Some(0) || self.arrival_rate.as_ref().is_some_and(|rate| !rate.ratio().is_zero())
    }
}

impl Station {
    /// The mean service of one visit of class `r`, in a checked model.
    pub(crate) fn service_time(&self, r: usize) -> &Number {
        let times = self.service_times.as_ref().or(self.demands.as_ref());
        &times.expect("a checked station has demands or service times")[r]
    }
}

impl Network {
    pub fn check_product_form(&self, model: &Model) -> Result<()> {
        for (k, station) in model.stations.iter().enumerate() {
            self.check_station(model, k).map_err(|e| e.in_station(k, &station.name))?;
        }
        for (r, class) in model.classes.iter().enumerate() {
            let is_poisson =
                class.variability.as_ref().is_none_or(|variability| variability.ratio().is_one());
            let is_served = || (0..self.nodes.len()).any(|k| self.is_visitor(model, k, r));
            if class.arrival_rate.is_some() && !is_poisson && is_served() {
                return breaks("variability", "the arrivals are not Poisson")
                    .map_err(|e| e.in_class(r, &class.name));
            }
        }
        Ok(())
    }

    /// Whether jobs of class `r` come to station `k`.
    pub fn is_visitor(&self, model: &Model, k: usize, r: usize) -> bool {
        model.classes[r].is_active() && !self.nodes[k].demands[r].is_zero()
    }

    fn check_station(&self, model: &Model, k: usize) -> Result<()> {
        let station = &model.stations[k];
        let scheduling = station.scheduling.unwrap_or_default();
        if scheduling == Scheduling::Ps && station.capacity.is_none() {
            return Ok(());
        }
        let visitors: Vec<usize> =
            (0..model.classes.len()).filter(|&r| self.is_visitor(model, k, r)).collect();
        let populations = visitors.iter().map(|&r| model.classes[r].population.unwrap_or(u64::MAX));
        let most_jobs = populations.fold(0, u64::saturating_add);
        if station.capacity.is_some_and(|capacity| capacity < most_jobs) {
            return breaks("capacity", "the station can fill up");
        }
        let served_at_once = match self.nodes[k].service {
            Service::Servers(servers) => servers,
            Service::Infinite => u64::MAX,
            Service::Speeds(_) => 1,
        };
        if scheduling == Scheduling::Ps || most_jobs <= served_at_once {
            return Ok(());
        }
        let priority = |r: usize| model.classes[r].priority.unwrap_or(0);
        let first = visitors[0];
        if scheduling.heeds_priority() && visitors.iter().any(|&r| priority(r) != priority(first)) {
            return breaks("scheduling", "the classes have unequal priorities");
        }
        if visitors.iter().any(|&r| station.service_time(r) != station.service_time(first)) {
            return breaks("scheduling", "jobs are served in turn, and the classes' service times differ");
        }
        let is_exponential =
            |r| station.variability.as_ref().is_none_or(|all| all.of_class(r).ratio().is_one());
        if !visitors.into_iter().all(is_exponential) {
            return breaks("variability", "jobs are served in turn, and their times are not exponential");
        }
        Ok(())
    }
}

fn breaks(key: &str, reason: &str) -> Result<()> {
    Err(Error::refused(format!("breaks product form, since {reason}")).in_key(key))
}
