//! Numbers typed with a unit: shares, times and rates.

mod unit;

pub(crate) use unit::{Dimension, TimeUnit, Unit, check_remark, mentions_time, multiplier, split_unit};

use crate::error::quoted;
use crate::number::{Ratio, whole};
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
    Number::from_ratio(number.ratio() / whole(100))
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
    read(Dimension::Time, text, time_unit)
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
    read(Dimension::Rate, text, time_unit)
}

/// A limit on a response time, typed like a [`time`].
///
/// # Errors
/// As for [`time`], or it is negative.
pub fn time_limit(text: &str, time_unit: Option<&str>) -> Result<f64> {
    let limit = time(text, time_unit)?;
    crate::model::non_negative(&limit).map(|()| limit.to_f64())
}

fn read(dimension: Dimension, text: &str, time_unit: Option<&str>) -> Result<Number> {
    let (digits, unit) = split_unit(text);
    let Some(from) = dimension.unit(unit)? else { return text.parse() };
    let Some(to) = time_unit.and_then(TimeUnit::named) else {
        let cause = "has a unit, but the model has none to convert it to; give it a time unit such as s";
        let mut error = Error::invalid(format!("{} {cause}", quoted(text.trim())));
        error.place.key = Some("time_unit".into());
        return Err(error);
    };
    dimension.convert(digits.parse()?, &from, to)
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

    #[test]
    fn every_part_of_a_unit_counts() {
        for (text, value) in [
            ("1.5k req/s", "1500"),
            ("2k/s", "2000"),
            ("3.6M req/h", "1000"),
            ("2 kreq/s", "2000"),
            ("2 krps", "2000"),
            ("2K RPS", "2000"),
            ("1 kHz", "1000"),
            ("0.36 million page views per hour", "100"),
            ("600 per 5 min", "2"),
            ("6k orders/10min", "10"),
            ("3 Messages/s", "3"),
        ] {
            assert_eq!(rate(text, Some("s")).unwrap().to_string(), value, "{text}");
        }
        for (text, value) in
            [("2 s per 1000 requests", "2"), ("2 s/kreq", "2"), ("1.5k ms", "1500"), ("3 ms/req", "3")]
        {
            assert_eq!(time(text, Some("ms")).unwrap().to_string(), value, "{text}");
        }
    }

    #[test]
    fn a_unit_with_an_unclear_part_is_refused() {
        let rates = "2m req/s,2 mreq/s,2 mrps,2 MB/s,2 dozen/s,2 kwidgets/s,2 req/s/core,2 req/core/s,2/month,2%/s,\
            2 x 3/s,2 ms/s,2 req/0s,2 req/m,2k";
        for text in rates.split(',') {
            assert!(rate(text, Some("s")).is_err(), "{text}");
        }
        for text in ["2 ms/s", "1 h 30 min", "2 ms/MB", "2 s per 0 jobs", "2 ms/req/core"] {
            assert!(time(text, Some("s")).is_err(), "{text}");
        }
    }
}
