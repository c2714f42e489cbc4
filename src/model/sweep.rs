//! A what-if: one parameter of a model, and the values that it takes.

use crate::{Number, Resource};
use serde::{Deserialize, Serialize};

/// A parameter and its values.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Sweep {
    /// What varies.
    pub parameter: Parameter,
    /// The index of the class that it belongs to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<usize>,
    /// The index of the station that it belongs to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub station: Option<usize>,
    /// The index of the pool that it belongs to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pool: Option<usize>,
    /// One value for each point.
    pub values: Vec<Number>,
}

/// What a [`Sweep`] varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Parameter {
    /// One class's jobs.
    Population,
    /// The jobs of all closed classes together, at the model's mix.
    TotalPopulation,
    /// One class's share of the closed jobs, from 0 to 1. The others keep their mix.
    ClassMix,
    /// One class's think time.
    ThinkTime,
    /// One class's arrival rate or, without a class, a factor on all of them.
    ArrivalRate,
    /// One class's demand at a station or, without a class, a factor on all its demands.
    Demand,
    /// A station's servers.
    Servers,
    /// A factor on all users and all arrivals. Each class's users are rounded to the nearest, and never to none.
    Load,
    /// A station's replicas.
    Replicas,
    /// A pool's places.
    PoolSize,
    /// The longest wait at a station.
    Timeout,
    /// The most jobs at a station.
    Capacity,
}

impl Parameter {
    /// Whether its values are whole numbers.
    #[must_use]
    pub fn counts(self) -> bool {
        use Parameter::{Capacity, PoolSize, Population, Replicas, Servers, TotalPopulation};
        matches!(self, Population | TotalPopulation | Servers | Replicas | PoolSize | Capacity)
    }

    /// Whether it is a number of users or a rate of arrivals.
    pub(crate) fn is_load(self) -> bool {
        matches!(self, Self::Population | Self::TotalPopulation | Self::ArrivalRate | Self::Load)
    }
}

impl Sweep {
    pub(crate) const MOST_POINTS: usize = 10_000;

    /// A sweep that has no class or station yet.
    pub fn new(parameter: Parameter, values: impl IntoIterator<Item = Number>) -> Self {
        Self { parameter, class: None, station: None, pool: None, values: values.into_iter().collect() }
    }

    /// The same sweep, of the class with this index.
    #[must_use]
    pub fn of_class(self, class: usize) -> Self {
        Self { class: Some(class), ..self }
    }

    /// The same sweep, at the station with this index.
    #[must_use]
    pub fn at_station(self, station: usize) -> Self {
        Self { station: Some(station), ..self }
    }

    /// The same sweep, of the pool with this index.
    #[must_use]
    pub fn of_pool(self, pool: usize) -> Self {
        Self { pool: Some(pool), ..self }
    }

    /// Whether the two vary the same thing.
    #[must_use]
    pub fn is_like(&self, other: &Self) -> bool {
        (self.parameter, self.class, self.station, self.pool)
            == (other.parameter, other.class, other.station, other.pool)
    }

    pub(crate) fn resource(&self) -> Option<Resource> {
        self.station.map(Resource::Station).or(self.pool.map(Resource::Pool))
    }
}
