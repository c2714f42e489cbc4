//! A number as the user typed it.

use super::{Ratio, gcd, to_f64};
use crate::error::quoted;
use crate::{Error, Result};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use serde::{Serialize, Serializer};
use std::{fmt, str::FromStr};

const MOST_DIGITS: usize = 100;
const LARGEST_EXPONENT: i64 = 300;

#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen(typescript_custom_section)]
const TYPESCRIPT: &str =
    "/** A decimal or a fraction, read exactly. */\nexport type Number = string | number;";

/// A decimal or a fraction, read exactly. It keeps its spelling, and compares by its value.
///
/// ```
/// let tenth: exaq::Number = "0.1".parse()?;
/// assert_eq!(tenth, "1/10".parse()?);
/// assert_eq!(tenth.to_string(), "0.1");
/// # Ok::<(), exaq::Error>(())
/// ```
#[derive(Clone)]
pub struct Number {
    text: Box<str>,
    value: Ratio,
}

impl Number {
    /// The nearest double.
    #[must_use]
    pub fn to_f64(&self) -> f64 {
        to_f64(&self.value)
    }

    pub(crate) fn ratio(&self) -> &Ratio {
        &self.value
    }

    /// Spells `value` as a decimal if one is exact, and as a fraction otherwise.
    pub(crate) fn from_ratio(value: Ratio) -> Self {
        let text = decimal_spelling(&value).unwrap_or_else(|| value.to_string());
        Self { text: text.into(), value }
    }

    /// Reads a count of things. Its errors suggest no fraction.
    pub(crate) fn parse_count(text: &str) -> Result<u64> {
        let cause = match parse(text.trim()) {
            _ if text.trim().is_empty() => "is empty".into(),
            Err(NOT_A_NUMBER) => format!("{} is not a number", quoted(text.trim())),
            _ => return text.parse::<Self>()?.count(),
        };
        Err(Error::invalid(format!("{cause}; type a whole number, such as 20")))
    }

    /// The number as a count of things.
    pub(crate) fn count(&self) -> Result<u64> {
        let cause = match self.value.to_integer().to_u64() {
            _ if self.value.is_negative() => "is negative; it must be 0 or more",
            _ if !self.value.is_integer() => "is not a whole number",
            Some(count) => return Ok(count),
            None => "is past the limit of 1,000,000,000",
        };
        Err(Error::invalid(format!("{self} {cause}")))
    }
}

fn decimal_spelling(value: &Ratio) -> Option<String> {
    let ten = |power: usize| BigInt::from(10).pow(power as u32);
    let longest = (value.denom().bits() as usize).min(MOST_DIGITS + LARGEST_EXPONENT as usize);
    let places = (0..=longest).find(|&places| (ten(places) % value.denom()).is_zero())?;
    let digits = (value.numer().abs() * ten(places) / value.denom()).to_string();
    let sign = if value.is_negative() { "-" } else { "" };
    if places.max(digits.len()) > 24 {
        let significant = digits.trim_end_matches('0');
        let exponent = (digits.len() - significant.len()) as i64 - places as i64;
        if significant.len() < 24 || places.max(digits.len()) >= MOST_DIGITS {
            return Some(format!("{sign}{significant}e{exponent}"));
        }
    }
    let digits = format!("{digits:0>width$}", width = places + 1);
    let (whole, part) = digits.split_at(digits.len() - places);
    Some(format!("{sign}{whole}{}{part}", if places > 0 { "." } else { "" }))
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        if text.is_empty() {
            return Err(Error::invalid("is empty; type a number, such as 0, 0.25 or 1/3"));
        }
        let value = parse(text).map_err(|cause| Error::invalid(format!("{} {cause}", quoted(text))))?;
        Ok(Self { text: text.into(), value })
    }
}

fn parse(text: &str) -> Result<Ratio, &'static str> {
    let value = match text.split_once('/') {
        None => parse_decimal(text)?,
        Some((top, bottom)) => match (parse_decimal(top.trim())?, parse_decimal(bottom.trim())?) {
            (_, bottom) if bottom.is_zero() => return Err("divides by zero"),
            (top, bottom) => top / bottom,
        },
    };
    // Results are doubles, so the value as a whole has to be in their range too.
    if value.is_zero() || (1e-300..1e301).contains(&to_f64(&value).abs()) { Ok(value) } else { Err(RANGE) }
}

const NOT_A_NUMBER: &str = "is not a number; write a decimal or a fraction, such as 0.25, 15e-3 or 1/3";
const RANGE: &str = "is past the limit: the exponent must be within ±300";

fn parse_decimal(text: &str) -> Result<Ratio, &'static str> {
    let unsigned = |text: &'_ str| text.strip_prefix(['+', '-', '−']).unwrap_or(text).to_owned();
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, part) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = unsigned(whole) + part;
    if text.contains(',') {
        return Err(
            "has a comma, which is ambiguous; write decimals with a point and thousands without a mark",
        );
    }
    if !is_digits(&digits) || !is_digits(&unsigned(exponent)) {
        return Err(NOT_A_NUMBER);
    }
    if digits.len() > MOST_DIGITS {
        return Err("is past the limit of 100 digits");
    }
    let signed = |spelling: &str, n: BigInt| if spelling.starts_with(['-', '−']) { -n } else { n };
    let farthest = LARGEST_EXPONENT + MOST_DIGITS as i64;
    let power = unsigned(exponent).parse().ok().filter(|&power: &i64| power <= farthest).ok_or(RANGE)?;
    let power = if exponent.starts_with(['-', '−']) { -power } else { power } - part.len() as i64;
    let digits = signed(whole, digits.parse().expect("the digits are checked"));
    let scale = BigInt::from(10).pow(power.unsigned_abs() as u32);
    if power >= 0 {
        return Ok(Ratio::from_integer(digits * scale));
    }
    let common = gcd(&digits, &scale);
    Ok(Ratio::new_raw(digits / &common, scale / common))
}

impl From<u64> for Number {
    fn from(n: u64) -> Self {
        Self { text: n.to_string().into(), value: Ratio::from_integer(n.into()) }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl Eq for Number {}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Small whole numbers go as JSON numbers. The rest go as strings, which no reader rounds.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.text.parse::<u32>() {
            Ok(whole) => serializer.serialize_u32(whole),
            Err(_) => serializer.serialize_str(&self.text),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_exactly() {
        let spellings =
            [("0.1", "1/10"), (" 15e-3 ", "3/200"), ("1 / 300", "1/300"), (".5", "1/2"), ("−2.E+1", "-20")];
        for (text, value) in spellings {
            assert_eq!(text.parse::<Number>().unwrap().ratio().to_string(), value);
        }
    }

    #[test]
    fn names_the_cause() {
        let long = "1".repeat(101);
        for (text, cause) in [
            ("", "empty"),
            ("1,000", "ambiguous"),
            ("1/0", "zero"),
            ("1e999999999999999999999", "±300"),
            ("1e301", "±300"),
            ("1e300/1e-300", "±300"),
            (&long, "100 digits"),
            ("NaN", "not a number"),
            ("1.-5", "not a number"),
            ("1e", "not a number"),
            ("1/2/3", "not a number"),
        ] {
            assert!(text.parse::<Number>().unwrap_err().message.contains(cause), "{text}");
        }
    }

    #[test]
    fn spellings_read_back() {
        for text in ["0", "-0.05", "1/3", "1200", "1e-300", "9.5e300", "123456789.123456789123456789e-250"] {
            let number: Number = text.parse().unwrap();
            assert_eq!(Number::from_ratio(number.ratio().clone()).to_string().parse(), Ok(number));
        }
        assert_eq!(Number::from_ratio(Ratio::new(1.into(), 40.into())).to_string(), "0.025");
    }
}
