//! Whether a model has product form, which the analytic methods need.
//!
//! By the theorem of Baskett, Chandy, Muntz and Palacios (1975), a station may share its servers with any
//! service times, or serve in order of arrival with the same exponential times for all classes. Think times
//! may have any distribution. Arrivals must be Poisson, and no job may be turned away, held back or split.
//!
//! The checks name every key of a model, a class and a station, so a new key does not compile until it is
//! judged here.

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
        !(self.pools.is_empty() && self.forks.is_empty())
            || self.classes.iter().any(|class| class.variability.is_some())
            || self.stations.iter().any(|station| station.scheduling.is_some() || station.capacity.is_some())
    }

    /// That these classes can have at once. An open class has no limit.
    pub(crate) fn most_jobs(&self, classes: &[usize]) -> u64 {
        classes.iter().map(|&r| self.classes[r].population.unwrap_or(u64::MAX)).fold(0, u64::saturating_add)
    }

    /// The model with processor sharing and exponential times, and without capacities, timeouts, pools
    /// and forks.
    #[must_use]
    pub fn with_product_form(&self) -> Self {
        let mut model = self.clone();
        model.pools.clear();
        model.forks.clear();
        for class in &mut model.classes {
            class.priority = None;
            class.variability = None;
            class.distribution = None;
        }
        for station in &mut model.stations {
            station.scheduling = None;
            station.variability = None;
            station.distribution = None;
            station.capacity = None;
            station.timeout = None;
            station.timeout_variability = None;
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

impl Network {
    pub fn check_product_form(&self, model: &Model) -> Result<()> {
        let Model {
            classes,
            stations,
            pools,
            forks,
            name: _,
            description: _,
            question: _,
            answer: _,
            time_unit: _,
            what_if: _,
            measured: _,
        } = model;
        for (k, station) in stations.iter().enumerate() {
            self.check_station(model, k).map_err(|e| e.in_station(k, &station.name))?;
        }
        for (r, class) in classes.iter().enumerate() {
            self.check_class(model, r).map_err(|e| e.in_class(r, &class.name))?;
        }
        for (p, pool) in pools.iter().enumerate() {
            if model.most_jobs(&self.visitors(model, &self.pools.stations[p])) > pool.size {
                return Err(breaks("requests can wait for a place").in_member("pools", p, "pool", &pool.name));
            }
        }
        for (f, fork) in forks.iter().enumerate() {
            let branches = &self.forks.branches[f];
            let branches_of = |r| {
                branches.iter().filter(|branch| branch.iter().any(|&k| self.is_visitor(model, k, r))).count()
            };
            if (0..classes.len()).any(|r| branches_of(r) > 1) {
                return Err(breaks("its branches run at once").in_member("forks", f, "fork", &fork.name));
            }
        }
        Ok(())
    }

    /// Whether jobs of class `r` come to station `k`.
    pub fn is_visitor(&self, model: &Model, k: usize, r: usize) -> bool {
        model.classes[r].is_active() && !self.nodes[k].demands[r].is_zero()
    }

    /// The classes that come to any of these stations.
    pub fn visitors(&self, model: &Model, stations: &[usize]) -> Vec<usize> {
        (0..model.classes.len()).filter(|&r| stations.iter().any(|&k| self.is_visitor(model, k, r))).collect()
    }

    /// Whether station `k` can have more jobs than it serves at full speed.
    pub fn can_queue(&self, model: &Model, k: usize) -> bool {
        let served_at_once = match self.nodes[k].service {
            Service::Servers(servers) => servers,
            Service::Infinite => return false,
            Service::Speeds(_) => 1,
        };
        model.most_jobs(&self.visitors(model, &[k])) > served_at_once
    }

    fn check_class(&self, model: &Model, r: usize) -> Result<()> {
        // The stations judge the priority.
        let Class {
            arrival_rate,
            variability,
            distribution: _,
            priority: _,
            name: _,
            population: _,
            think_time: _,
            routing: _,
        } = &model.classes[r];
        let is_served = || (0..self.nodes.len()).any(|k| self.is_visitor(model, k, r));
        if arrival_rate.is_some() && !is_exponential(variability.as_ref()) && is_served() {
            return Err(breaks("the arrivals are not Poisson").in_key("variability"));
        }
        Ok(())
    }

    fn check_station(&self, model: &Model, k: usize) -> Result<()> {
        let station = &model.stations[k];
        let Station {
            scheduling,
            variability,
            capacity,
            timeout,
            timeout_variability: _,
            distribution: _,
            name: _,
            demands: _,
            service_times: _,
            visits: _,
            servers: _,
            speeds: _,
            copies: _,
            replicas: _,
            power: _,
            cost: _,
        } = station;
        if capacity.is_some_and(|capacity| capacity < model.most_jobs(&self.visitors(model, &[k]))) {
            return Err(breaks("the station can fill up").in_key("capacity"));
        }
        let scheduling = scheduling.unwrap_or_default();
        if scheduling == Scheduling::Ps || !self.can_queue(model, k) {
            return Ok(());
        }
        let visitors = self.visitors(model, &[k]);
        let priority = |r: usize| model.classes[r].priority.unwrap_or(0);
        let first = visitors[0];
        let (key, reason) = if timeout.is_some() {
            ("timeout", "jobs that wait can give up")
        } else if scheduling.heeds_priority() && visitors.iter().any(|&r| priority(r) != priority(first)) {
            ("scheduling", "the classes have unequal priorities")
        } else if visitors.iter().any(|&r| station.service_time(r) != station.service_time(first)) {
            ("scheduling", "jobs are served in turn, and the classes' service times differ")
        } else if visitors.iter().any(|&r| !is_exponential(variability.as_ref().map(|all| all.of_class(r)))) {
            ("variability", "jobs are served in turn, and their times are not exponential")
        } else {
            return Ok(());
        };
        Err(breaks(reason).in_key(key))
    }
}

fn is_exponential(variability: Option<&Number>) -> bool {
    variability.is_none_or(|variability| variability.ratio().is_one())
}

fn breaks(reason: &str) -> Error {
    Error::refused(format!("breaks product form, since {reason}"))
}
