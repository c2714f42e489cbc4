//! A what-if: one parameter of a model, and the values that it takes.

use crate::Number;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// A parameter and its values.
#[derive(Clone, Debug, PartialEq, Serialize, Tsify)]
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
    /// One value for each point.
    pub values: Vec<Number>,
}

/// What a [`Sweep`] varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Parameter {
    /// One class's jobs.
    Population,
    /// The jobs of all closed classes together, at the model's mix.
    TotalPopulation,
    /// One class's share of the closed jobs.
    ClassMix,
    /// One class's think time.
    ThinkTime,
    /// One class's arrival rate or, without a class, a factor on all of them.
    ArrivalRate,
    /// One class's demand at a station or, without a class, a factor on all its demands.
    Demand,
    /// A station's servers.
    Servers,
}
