//! The headings that have a meaning of their own. Any other names a class or a station.

use crate::format::sheet::{Heading, folded};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::format) enum Keyword {
    Population,
    ThinkTime,
    ArrivalRate,
    Servers,
    Copies,
    Speeds,
    Power,
    Priority,
    ArrivalVariability,
    Scheduling,
    Variability,
    Capacity,
    Cost,
    /// Totals or remarks, which would otherwise pass for one more class or station.
    Aside,
}

impl Keyword {
    /// The headings that are never names.
    pub fn of(heading: &str) -> Option<Self> {
        Some(match &*word(heading) {
            "population" | "populations" => Self::Population,
            "thinktime" | "thinktimes" => Self::ThinkTime,
            "arrivalrate" | "arrivalrates" => Self::ArrivalRate,
            "servers" => Self::Servers,
            "copies" => Self::Copies,
            "speeds" => Self::Speeds,
            "power" => Self::Power,
            "total" | "totals" | "sum" | "remarks" | "notes" | "comment" | "comments" | "description" => {
                Self::Aside
            }
            _ => return None,
        })
    }

    /// The words that people use instead. Each could be a name too, so the table has to bear it out.
    pub fn everyday(heading: &str) -> Option<Self> {
        let word = word(heading);
        let fillers =
            ["numberof", "noof", "of", "num", "concurrent", "virtual", "active", "mean", "average", "avg"];
        let word = fillers.iter().fold(&*word, |word, filler| word.strip_prefix(filler).unwrap_or(word));
        Some(match word {
            "users" | "usercount" | "vusers" | "vus" | "jobs" | "customers" | "clients" | "sessions"
            | "terminals" | "concurrency" => Self::Population,
            "think" | "thinking" | "thinktime" | "thinkingtime" => Self::ThinkTime,
            "rate" | "arrivals" | "arrivalrate" | "requestrate" | "requests" | "lambda" | "λ" | "rps"
            | "tps" | "qps" => Self::ArrivalRate,
            "servers" | "servercount" | "cores" | "corecount" | "cpucores" | "cpus" | "vcpu" | "vcpus"
            | "processors" | "threads" | "workers" | "instances" | "replicas" | "nodes" | "pods"
            | "machines" => Self::Servers,
            "watts" => Self::Power,
            "priority" => Self::Priority,
            "arrivalvariability" | "thinkvariability" => Self::ArrivalVariability,
            "scheduling" | "discipline" => Self::Scheduling,
            "variability" | "scv" => Self::Variability,
            "capacity" => Self::Capacity,
            "cost" | "price" => Self::Cost,
            "grandtotal" | "subtotal" | "remark" | "note" => Self::Aside,
            _ => return None,
        })
    }

    /// The heading that exaq writes, which is the key in a model file wherever that is unique.
    pub fn key(self) -> &'static str {
        match self {
            Self::Population => "population",
            Self::ThinkTime => "think_time",
            Self::ArrivalRate => "arrival_rate",
            Self::Servers => "servers",
            Self::Copies => "copies",
            Self::Speeds => "speeds",
            Self::Power => "power",
            Self::Priority => "priority",
            Self::ArrivalVariability => "arrival_variability",
            Self::Scheduling => "scheduling",
            Self::Variability => "variability",
            Self::Capacity => "capacity",
            Self::Cost => "cost",
            Self::Aside => "total",
        }
    }

    pub fn in_words(self) -> String {
        format!("the {}", self.key().replace('_', " "))
    }

    pub fn describes_a_class(self) -> bool {
        matches!(
            self,
            Self::Population
                | Self::ThinkTime
                | Self::ArrivalRate
                | Self::Priority
                | Self::ArrivalVariability
        )
    }

    pub fn describes_a_station(self) -> bool {
        !self.describes_a_class() && self != Self::Aside
    }
}

/// What an apostrophe marks as a name matches nothing.
fn word(heading: &str) -> String {
    if heading.starts_with('\'') { String::new() } else { folded(Heading::of_quantity(heading).name) }
}

/// What the heading of a column of names says that they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Corner {
    Classes,
    Stations,
    Either,
}

impl Corner {
    pub fn of(heading: &str) -> Option<Self> {
        let word = folded(heading);
        if word == "name" {
            return Some(Self::Either);
        }
        if word.starts_with("class") || word.ends_with("class") {
            return Some(Self::Classes);
        }
        match word.trim_end_matches("name").trim_end_matches('s') {
            "requesttype" | "transaction" | "workload" | "endpoint" => Some(Self::Classes),
            "station" | "tier" | "resource" | "device" | "component" | "layer" | "queue" | "center"
            | "centre" | "servicecenter" => Some(Self::Stations),
            _ => None,
        }
    }
}

pub(in crate::format) fn is_known(heading: &str) -> bool {
    Corner::of(heading).is_some()
}
