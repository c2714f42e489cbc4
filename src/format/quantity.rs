//! Numbers typed with a unit: shares, times and rates.

use crate::error::quoted;
use crate::number::Ratio;
use crate::{Error, Number, Result};
use num_traits::{One, Signed};

/// A share from 0 to 1. A number above 1 can only be a percentage.
///
/// ```
/// for text in ["70%", "70", "0.7"] {
///     assert_eq!(exaq::format::quantity::share(text)?.to_string(), "0.7");
/// }
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// Refuses what is no number, is negative, or is above 100%.
pub fn share(text: &str) -> Result<Number> {
    let mut share = probability(text)?;
    if !text.contains('%') && *share.ratio() > Ratio::one() {
        share = hundredths(&share);
    }
    if share.ratio().is_negative() || *share.ratio() > Ratio::one() {
        return Err(Error::invalid(format!("{} is no share; give one from 0 to 100%", quoted(text.trim()))));
    }
    Ok(share)
}

/// A number that is a percentage only if it says so.
pub(crate) fn probability(text: &str) -> Result<Number> {
    match text.trim().strip_suffix('%') {
        Some(percentage) => Ok(hundredths(&percentage.parse()?)),
        None => text.parse(),
    }
}

fn hundredths(number: &Number) -> Number {
    Number::from_ratio(number.ratio() / Ratio::from_integer(100.into()))
}

/// A time in a model's `time_unit`, which a bare number is taken to have.
///
/// ```
/// assert_eq!(exaq::format::quantity::time("200 ms", Some("s"))?.to_string(), "0.2");
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// Refuses what is no number, and a unit that cannot be converted to the model's.
pub fn time(text: &str, time_unit: Option<&str>) -> Result<Number> {
    Dimension::Time.read(text, time_unit)
}

/// A rate per `time_unit` of a model, which a bare number is taken to be.
///
/// ```
/// assert_eq!(exaq::format::quantity::rate("90/min", Some("s"))?.to_string(), "1.5");
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// Refuses what is no number, and a unit that cannot be converted to the model's.
pub fn rate(text: &str, time_unit: Option<&str>) -> Result<Number> {
    Dimension::Rate.read(text, time_unit)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TimeUnit {
    nanoseconds: u64,
    pub symbol: &'static str,
}

/// A limit on a response time, typed like a [`time`].
///
/// # Errors
/// As for [`time`], or it is negative.
pub fn time_limit(text: &str, time_unit: Option<&str>) -> Result<f64> {
    let limit = time(text, time_unit)?;
    crate::model::non_negative(&limit).map(|()| limit.to_f64())
}

impl TimeUnit {
    pub const SECOND: Self = Self { symbol: "s", nanoseconds: 1_000_000_000 };

    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().trim_end_matches('.').to_ascii_lowercase();
        let singular = name.strip_suffix('s').filter(|stem| stem.chars().count() > 1).unwrap_or(&name);
        let (symbol, nanoseconds) = match singular {
            "ns" | "nsec" | "nanosecond" => ("ns", 1),
            "µs" | "μs" | "us" | "µsec" | "usec" | "microsecond" => ("µs", 1_000),
            "ms" | "msec" | "milli" | "millisecond" => ("ms", 1_000_000),
            "s" | "sec" | "second" => return Some(Self::SECOND),
            "min" | "minute" => ("min", 60_000_000_000),
            "h" | "hr" | "hour" => ("h", 3_600_000_000_000),
            "d" | "day" => ("d", 86_400_000_000_000),
            _ => return None,
        };
        Some(Self { nanoseconds, symbol })
    }
}

/// How a number changes with the unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Time,
    Rate,
}

impl Dimension {
    /// The unit of time in a time's `ms` or `s/request`, or in a rate's `req/s`, `per hour` or `rps`.
    pub fn unit(self, text: &str) -> Option<TimeUnit> {
        let text = text.trim().to_ascii_lowercase().replace('_', " ").replace("per ", "/");
        let quotient = text.split_once('/');
        match self {
            Self::Time => TimeUnit::named(quotient.map_or(&*text, |(top, _)| top)),
            Self::Rate if ["rps", "tps", "qps", "hz"].contains(&&*text) => Some(TimeUnit::SECOND),
            Self::Rate if ["rpm", "tpm"].contains(&&*text) => TimeUnit::named("min"),
            Self::Rate => quotient.and_then(|(_, bottom)| TimeUnit::named(bottom)),
        }
    }

    /// Exactly. A number that needs no conversion keeps its spelling.
    pub fn convert(self, number: Number, from: TimeUnit, to: TimeUnit) -> Result<Number> {
        if from == to {
            return Ok(number);
        }
        let factor = Ratio::new(from.nanoseconds.into(), to.nanoseconds.into());
        let value = if self == Self::Time { number.ratio() * factor } else { number.ratio() / factor };
        // It must keep to the limits of a typed number.
        Number::from_ratio(value).to_string().parse()
    }

    fn read(self, text: &str, time_unit: Option<&str>) -> Result<Number> {
        let (digits, unit) = split_unit(text);
        let Some(from) = self.unit(unit) else { return text.parse() };
        let Some(to) = time_unit.and_then(TimeUnit::named) else {
            let cause = "has a unit, but the model has none to convert it to; give it a time unit such as s";
            let mut error = Error::invalid(format!("{} {cause}", quoted(text.trim())));
            error.place.key = Some("time_unit".into());
            return Err(error);
        };
        self.convert(digits.parse()?, from, to)
    }
}

/// Parts `1e3 ms`, `1/3 s`, `5/s` or `70%` into the number and what follows it, which may be nothing.
pub(crate) fn split_unit(text: &str) -> (&str, &str) {
    let starts_unit = |&(at, c): &(usize, char)| {
        let rest = text[at + c.len_utf8()..].trim_start();
        let number_goes_on = rest.starts_with(|next: char| next.is_ascii_digit() || "+-−.".contains(next));
        if "eE/".contains(c) { !number_goes_on } else { c.is_alphabetic() || c == '%' }
    };
    let start = text.char_indices().find(starts_unit).map_or(text.len(), |(at, _)| at);
    (text[..start].trim(), text[start..].trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_are_fractions_or_percentages() {
        for (text, value) in [("70 %", "0.7"), ("1", "1"), ("1%", "0.01"), ("1.5", "0.015"), ("2/3", "2/3")] {
            assert_eq!(share(text).unwrap().to_string(), value);
        }
        for text in ["101", "150%", "-0.1", "%", "70 ms"] {
            assert!(share(text).is_err(), "{text}");
        }
    }

    #[test]
    fn times_and_rates_convert_exactly() {
        for (text, value) in [("1.50", "1.50"), ("2s", "2000"), ("1e3 µs", "1"), ("1/3 Seconds", "1000/3")] {
            assert_eq!(time(text, Some("ms")).unwrap().to_string(), value);
        }
        for (text, value) in [("1/2", "1/2"), ("5/s", "300"), ("2 rps", "120"), ("30 jobs per hour", "0.5")] {
            assert_eq!(rate(text, Some("minutes")).unwrap().to_string(), value);
        }
        assert!(time("200 ms", None).unwrap_err().message.contains("time unit"));
        assert!(time("200 ms", Some("cycles")).is_err() && time("200 m", Some("s")).is_err());
        assert!(time("1e300 h", Some("ns")).unwrap_err().message.contains("±300"));
    }
}
