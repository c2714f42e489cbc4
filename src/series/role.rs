//! What a series holds, and in which unit.

use crate::format::quantity::TimeUnit;
use serde::{Deserialize, Serialize};

/// Counters and clocks are not read at the same instant, so a busy station can seem this busy.
pub(crate) const MOST_BUSY: f64 = 1.1;

/// A column of a table, or another series of a file, as guessed and open to correction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Column {
    /// As it stands in the file, with the labels that tell it from the others.
    pub heading: String,
    /// Of its class or station in the model. Columns of one name are added up.
    pub name: String,
    /// What it holds, and in which unit.
    pub role: Role,
    /// The cores or servers of its station, or of its replica.
    pub servers: u64,
    /// The name of its file.
    #[serde(default)]
    pub file: String,
    /// Another role that the file would allow.
    #[serde(default)]
    pub other_role: Option<Role>,
}

impl Column {
    pub(super) fn new(heading: &str) -> Self {
        let (heading, name) = (heading.into(), heading.into());
        Self { heading, name, role: Role::Ignored, servers: 1, file: String::new(), other_role: None }
    }
}

/// A quantity and its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Role {
    /// A time, a label or another metric.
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
    /// The requests in each interval.
    Count,
    /// The requests so far.
    Counter,
    /// 1 less the utilization.
    IdleShare,
    /// A utilization that is 1000 for each busy core.
    Millicores,
    /// The time that all cores have been busy so far.
    BusySeconds,
    /// The time that all cores have been idle so far.
    IdleSeconds,
    /// A mean response time in seconds.
    ResponseSeconds,
    /// A mean response time in milliseconds.
    ResponseMilliseconds,
    /// A mean response time in microseconds.
    ResponseMicroseconds,
    /// The users of a load test.
    Users,
    /// The cores of every station, row by row.
    Cores,
}

/// A role without its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Holds {
    Nothing,
    Throughput,
    Utilization,
    ResponseTime,
    Users,
    Cores,
}

/// Each role, what it holds, its unit in requests a second, cores or seconds, and its words.
const ROLES: [(Role, Holds, f64, &str); 23] = [
    (Role::Ignored, Holds::Nothing, 1.0, "not used"),
    (Role::PerSecond, Holds::Throughput, 1.0, "requests per second"),
    (Role::PerMinute, Holds::Throughput, 1.0 / 60.0, "requests per minute"),
    (Role::PerHour, Holds::Throughput, 1.0 / 3600.0, "requests per hour"),
    (Role::PerDay, Holds::Throughput, 1.0 / 86400.0, "requests per day"),
    (Role::PerMillisecond, Holds::Throughput, 1000.0, "requests per ms"),
    (Role::Count, Holds::Throughput, 1.0, "requests in each interval"),
    (Role::Counter, Holds::Throughput, 1.0, "requests so far"),
    (Role::Throughput, Holds::Throughput, 1.0, "throughput without a unit"),
    (Role::Percent, Holds::Utilization, 0.01, "% of all cores"),
    (Role::CorePercent, Holds::Utilization, 0.01, "% of one core"),
    (Role::Share, Holds::Utilization, 1.0, "share of all cores"),
    (Role::BusyCores, Holds::Utilization, 1.0, "busy cores"),
    (Role::Millicores, Holds::Utilization, 0.001, "millicores"),
    (Role::BusySeconds, Holds::Utilization, 1.0, "busy seconds so far"),
    (Role::IdlePercent, Holds::Utilization, 0.01, "% idle"),
    (Role::IdleShare, Holds::Utilization, 1.0, "idle share"),
    (Role::IdleSeconds, Holds::Utilization, 1.0, "idle seconds so far"),
    (Role::ResponseSeconds, Holds::ResponseTime, 1.0, "response time in s"),
    (Role::ResponseMilliseconds, Holds::ResponseTime, 1e-3, "response time in ms"),
    (Role::ResponseMicroseconds, Holds::ResponseTime, 1e-6, "response time in µs"),
    (Role::Users, Holds::Users, 1.0, "users"),
    (Role::Cores, Holds::Cores, 1.0, "number of cores"),
];

const RATES: [(Role, &str); 7] = [
    (Role::PerMillisecond, "ms"),
    (Role::PerSecond, "s"),
    (Role::PerMinute, "min"),
    (Role::PerHour, "h"),
    (Role::PerDay, "d"),
    (Role::Count, "s"),
    (Role::Counter, "s"),
];

impl Role {
    /// Whether its column stands for a class.
    #[must_use]
    pub fn is_throughput(self) -> bool {
        self.holds() == Holds::Throughput
    }

    /// Whether its column stands for a station.
    #[must_use]
    pub fn is_utilization(self) -> bool {
        self.holds() == Holds::Utilization
    }

    /// Such as `% of one core`.
    #[must_use]
    pub fn in_words(self) -> &'static str {
        self.entry().3
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        ROLES.into_iter().map(|(role, ..)| role)
    }

    pub(crate) fn holds(self) -> Holds {
        self.entry().1
    }

    /// Its unit in requests a second, in cores or stations, or in seconds.
    pub(crate) fn size(self) -> f64 {
        self.entry().2
    }

    fn entry(self) -> (Self, Holds, f64, &'static str) {
        ROLES.into_iter().find(|&(role, ..)| role == self).expect("every role is listed")
    }

    /// Whether it tells of the station as a whole, so that its demands grow with the cores given.
    pub(crate) fn is_of_all_cores(self) -> bool {
        matches!(self, Self::Percent | Self::Share | Self::IdlePercent | Self::IdleShare)
    }

    pub(crate) fn is_idle(self) -> bool {
        matches!(self, Self::IdlePercent | Self::IdleShare | Self::IdleSeconds)
    }

    pub(crate) fn is_cumulative(self) -> bool {
        matches!(self, Self::Counter | Self::BusySeconds | Self::IdleSeconds)
    }

    pub(super) fn per(unit: TimeUnit) -> Option<Self> {
        RATES.into_iter().find(|&(_, symbol)| symbol == unit.symbol).map(|(role, _)| role)
    }

    pub(crate) fn time_unit(self) -> Option<TimeUnit> {
        let (_, symbol) = RATES.into_iter().find(|&(role, _)| role == self)?;
        TimeUnit::named(symbol)
    }
}
