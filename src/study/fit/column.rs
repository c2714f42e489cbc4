//! What a column of measurements holds.

use crate::error::quoted;
use crate::format::quantity::{Dimension, TimeUnit, split_unit};
use crate::format::{notation::Notation, sheet};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// Counters and clocks are not read at the same instant, so a busy station can seem this busy.
pub(super) const MOST_BUSY: f64 = 1.1;
const LARGEST_VALUE: f64 = 1e15;

/// A column, as guessed from its heading and open to correction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Column {
    /// As it stands in the table.
    pub heading: String,
    /// Of its class or station in the model.
    pub name: String,
    /// What it holds, and in which unit.
    pub role: Role,
    /// The cores or servers of its station.
    pub servers: u64,
}

/// A class's throughput or a station's utilization, in some unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Role {
    /// Neither: a time, a label or another metric.
    Ignored,
    /// A throughput per millisecond.
    PerMillisecond,
    /// A throughput per second.
    PerSecond,
    /// A throughput per minute.
    PerMinute,
    /// A throughput per hour.
    PerHour,
    /// A throughput per day.
    PerDay,
    /// A throughput in the unit of the others, or in none.
    Throughput,
    /// A utilization that is 100 when all cores are busy.
    Percent,
    /// A utilization that is 1 when all cores are busy.
    Share,
    /// 100 less the utilization in percent.
    IdlePercent,
    /// A utilization that is 100 for each busy core.
    CorePercent,
    /// The mean number of busy cores.
    BusyCores,
}

const RATES: [(Role, &str); 5] = [
    (Role::PerMillisecond, "ms"),
    (Role::PerSecond, "s"),
    (Role::PerMinute, "min"),
    (Role::PerHour, "h"),
    (Role::PerDay, "d"),
];

impl Role {
    /// Whether its column stands for a class.
    #[must_use]
    pub fn is_throughput(self) -> bool {
        self == Self::Throughput || self.time_unit().is_some()
    }

    /// Whether its column stands for a station.
    #[must_use]
    pub fn is_utilization(self) -> bool {
        self != Self::Ignored && !self.is_throughput()
    }

    pub(super) fn per(unit: TimeUnit) -> Option<Self> {
        RATES.into_iter().find(|&(_, symbol)| symbol == unit.symbol).map(|(role, _)| role)
    }

    pub(super) fn time_unit(self) -> Option<TimeUnit> {
        let (_, symbol) = RATES.into_iter().find(|&(role, _)| role == self)?;
        TimeUnit::named(symbol)
    }
}

/// Whether a cell stands for a value that was not measured.
pub(super) fn is_gap(cell: &str) -> bool {
    let marks = ["nan", "na", "n/a", "#n/a", "null", "none", "undefined", "no data", "?"];
    sheet::is_blank(cell) || marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

impl Column {
    /// A cell as a throughput in the column's unit, or as the share of its station that is busy.
    pub(super) fn read(&self, cell: &str, notation: Notation) -> Result<f64> {
        let fault = |cause: &str| Error::invalid(format!("{} {cause}", quoted(cell)));
        let (digits, unit) = split_unit(cell);
        let value = match notation.plain(digits)?.parse::<f64>() {
            Ok(value) if value < 0.0 => return Err(fault("is negative")),
            Ok(value) if value > LARGEST_VALUE => return Err(fault("is past the limit of 1e15")),
            Ok(value) => value,
            Err(_) => return Err(fault("is not a number")),
        };
        if !unit.is_empty() && !self.has_unit(unit) {
            return Err(fault("is not a number in the unit of its column"));
        }
        let servers = self.servers as f64;
        let busy = match self.role {
            Role::Percent => value / 100.0,
            Role::Share => value,
            Role::IdlePercent if value > 100.0 * MOST_BUSY => return Err(fault("is more than 100% idle")),
            Role::IdlePercent => (1.0 - value / 100.0).max(0.0),
            Role::CorePercent => value / 100.0 / servers,
            Role::BusyCores => value / servers,
            _ => return Ok(value),
        };
        match self.role {
            _ if busy <= MOST_BUSY => Ok(busy),
            Role::Share => Err(fault("is above 1; if the column is in percent, say so")),
            Role::Percent => Err(fault("is above 100%; if the column adds up several cores, say so")),
            _ => Err(fault(&format!("needs more cores than the {servers} given; give the station's cores"))),
        }
    }

    fn has_unit(&self, unit: &str) -> bool {
        match self.role.time_unit() {
            Some(own) => Dimension::Rate.unit(unit) == Ok(Some(own.into())),
            None => unit == "%" && matches!(self.role, Role::Percent | Role::IdlePercent | Role::CorePercent),
        }
    }
}
