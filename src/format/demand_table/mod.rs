//! The CSV demand table: a row for each station and a column for each class, or the other way round.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;

/// A heading with a meaning of its own. Any other names a class or a station.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Keyword {
    Population,
    ThinkTime,
    ArrivalRate,
    Servers,
    Copies,
    Speeds,
    Power,
    /// Totals or remarks, which would otherwise pass for one more class or station.
    Aside,
}

impl Keyword {
    fn of(heading: &str) -> Option<Self> {
        Some(match folded(heading).as_str() {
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

    /// The key in a model file.
    fn key(self) -> &'static str {
        match self {
            Self::Population => "population",
            Self::ThinkTime => "think_time",
            Self::ArrivalRate => "arrival_rate",
            Self::Servers => "servers",
            Self::Copies => "copies",
            Self::Speeds => "speeds",
            Self::Power => "power",
            Self::Aside => "total",
        }
    }

    fn describes_a_class(self) -> bool {
        matches!(self, Self::Population | Self::ThinkTime | Self::ArrivalRate)
    }

    fn describes_a_station(self) -> bool {
        !self.describes_a_class() && self != Self::Aside
    }
}

/// A heading in lower case, without a unit in brackets or what parts its words.
fn folded(heading: &str) -> String {
    let words = heading.split(['(', '[']).next().unwrap_or_default();
    words
        .chars()
        .filter(|&c| !c.is_whitespace() && !"_-:".contains(c))
        .map(|c| c.to_ascii_lowercase())
        .collect()
}
