//! The one error type: what went wrong, and where in the input.

use serde::Serialize;
use std::fmt;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call gave no result. It displays as a message for the user.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(rename = "ExaqError"))]
#[non_exhaustive]
pub struct Error {
    /// Who or what is at fault.
    pub kind: ErrorKind,
    /// The place and the cause, in words.
    pub message: String,
    /// The cause alone, for showing beside the place.
    pub reason: String,
    /// The place, for programs.
    pub place: Box<Place>,
    /// What is full, if the model is sound and only its load is too much. The `kind` is then
    /// [`Invalid`](ErrorKind::Invalid).
    pub saturation: Option<Saturation>,
    /// The other stations and pools that the arrivals are sure to saturate, in the model's order.
    pub also_saturated: Box<[Saturation]>,
}

/// Why a sound model has no steady state: less load, or more of what is full, would mend it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Saturation {
    /// What is full.
    pub resource: Resource,
    /// The work that arrives there over the most that it can do, so at least 1. A simulation cannot tell it.
    pub utilization: Option<f64>,
    /// Whether jobs wait for each other's room. Otherwise a queue grows without end.
    pub deadlock: bool,
}

// A utilization is never NaN.
impl Eq for Saturation {}

/// A part of a model that can be full, with its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Resource {
    /// A station.
    Station(usize),
    /// A pool.
    Pool(usize),
}

/// Who or what is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is wrong, or its load is too much; see [`Error::saturation`].
    Invalid,
    /// The input is sound, but beyond the method or the limits.
    Refused,
    /// The [`Monitor`](crate::Monitor) asked to stop.
    Cancelled,
    /// A self-check failed: a fault in exaq.
    Internal,
}

/// The part of the input at fault. Indices count from 0, and lines from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Place {
    /// The class.
    pub class: Option<usize>,
    /// The station.
    pub station: Option<usize>,
    /// The key, as the model file spells it.
    pub key: Option<String>,
    /// The position in the key's list.
    pub entry: Option<usize>,
    /// The line of a file.
    pub line: Option<usize>,
}

impl Error {
    fn new(kind: ErrorKind, message: String) -> Self {
        let reason = message.clone();
        Self {
            kind,
            message,
            reason,
            place: Box::default(),
            saturation: None,
            also_saturated: Box::default(),
        }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message.into())
    }

    pub(crate) fn refused(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Refused, message.into())
    }

    /// A queue that grows without end. The `predicate` goes on from the name: `is saturated: …`.
    pub(crate) fn saturated(
        resource: Resource,
        name: &str,
        utilization: Option<f64>,
        predicate: impl fmt::Display,
    ) -> Self {
        let (noun, station) = match resource {
            Resource::Station(k) => ("station", Some(k)),
            Resource::Pool(_) => ("pool", None),
        };
        Self {
            place: Box::new(Place { station, ..Place::default() }),
            saturation: Some(Saturation { resource, utilization, deadlock: false }),
            ..Self::invalid(format!("{noun} {} {predicate}", quoted(name)))
        }
    }

    /// Full resources whose jobs wait for each other's room, of which this is the first.
    pub(crate) fn deadlocked(resource: Resource, name: &str, predicate: impl fmt::Display) -> Self {
        let saturation = Some(Saturation { resource, utilization: None, deadlock: true });
        Self { saturation, ..Self::saturated(resource, name, None, predicate) }
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "cancelled".into())
    }

    pub(crate) fn internal(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Internal, format!("internal error: {message}; please report it with the model"))
    }

    /// Puts `scope` in front of the message. Callers add scopes from the inside out.
    pub(crate) fn within(mut self, scope: impl fmt::Display) -> Self {
        self.message = format!("{scope}: {}", self.message);
        self
    }

    pub(crate) fn in_class(mut self, index: usize, name: &str) -> Self {
        self.place.class = Some(index);
        self.within(format_args!("class {}", quoted(name)))
    }

    pub(crate) fn in_station(mut self, index: usize, name: &str) -> Self {
        self.place.station = Some(index);
        self.within(format_args!("station {}", quoted(name)))
    }

    pub(crate) fn in_key(mut self, key: &str) -> Self {
        self.place.key.get_or_insert_with(|| key.into());
        self.within(key)
    }

    pub(crate) fn in_entry(mut self, index: usize) -> Self {
        self.place.entry = Some(index);
        self.within(format_args!("entry {}", index + 1))
    }

    pub(crate) fn in_column(self, heading: &str) -> Self {
        self.within(format_args!("column {}", quoted(heading)))
    }

    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.place.line = Some(line);
        self.within(format_args!("line {line}"))
    }
}

/// A user's text for a message: in quotes, short, and free of control characters.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let more = if text.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("\"{shown}{more}\"")
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
