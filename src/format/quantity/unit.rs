//! Units of time and of rate. A unit is understood whole or refused: no part of it is ever dropped.

use crate::error::quoted;
use crate::number::{Ratio, whole};
use crate::{Error, Number, Result};
use num_traits::One;

/// What a rate counts. A prefix may be joined to these, as in `kreq/s`. Other things may be counted too.
const COUNTED: &str = "r req request op job tx txn trans transaction call hit msg message event query queries \
    order page view user visit arrival item packet pkt io iop";
/// Amounts and periods that have no one value, or that exaq does not convert.
const UNCLEAR: &str = "m mm mn mil b t % percent dozen lakh crore trillion kilo mega giga milli micro kw mw kb mb \
    gb kib mib gib byte bit kbit mbit week wk fortnight month mo quarter year yr";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TimeUnit {
    nanoseconds: u64,
    pub symbol: &'static str,
}

impl TimeUnit {
    pub const SECOND: Self = Self { symbol: "s", nanoseconds: 1_000_000_000 };
    const MINUTE: Self = Self { symbol: "min", nanoseconds: 60_000_000_000 };

    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().trim_end_matches('.').to_ascii_lowercase();
        let singular = name.strip_suffix('s').filter(|stem| stem.chars().count() > 1).unwrap_or(&name);
        let (symbol, nanoseconds) = match singular {
            "ns" | "nsec" | "nanosecond" => ("ns", 1),
            "µs" | "μs" | "us" | "µsec" | "usec" | "microsecond" => ("µs", 1_000),
            "ms" | "msec" | "milli" | "millisecond" => ("ms", 1_000_000),
            "s" | "sec" | "second" => return Some(Self::SECOND),
            "min" | "minute" => return Some(Self::MINUTE),
            "h" | "hr" | "hour" => ("h", 3_600_000_000_000),
            "d" | "day" => ("d", 86_400_000_000_000),
            _ => return None,
        };
        Some(Self { nanoseconds, symbol })
    }

    pub fn seconds(self) -> f64 {
        self.nanoseconds as f64 / 1e9
    }
}

/// `k req/5 min` is the minute, with a scale of 200.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Unit {
    pub time: TimeUnit,
    pub scale: Ratio,
}

/// How a number changes with the unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Time,
    Rate,
}

impl Dimension {
    /// A time's `ms` or `s/request`, or a rate's `k req/s`, `per 5 min` or `rps`. `None` if it is no such unit.
    ///
    /// # Errors
    /// It is one, but a part of it is not understood.
    pub fn unit(self, text: &str) -> Result<Option<Unit>> {
        let spaced = text.replace('_', " ").replace('/', " / ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let is_per = |word: &&str| *word == "/" || word.eq_ignore_ascii_case("per");
        let (top, bottom) = match words.iter().position(is_per) {
            Some(at) => (&words[..at], &words[at + 1..]),
            None => (&words[..], &[][..]),
        };
        let unit = match self {
            Self::Time => time_per_job(top, bottom),
            Self::Rate => jobs_per_time(top, bottom),
        };
        unit.map_err(|part| not_understood(part, text))
    }

    /// Whether `text` is meant as a unit of this dimension, even if a part of it is not understood.
    pub fn is_unit(self, text: &str) -> bool {
        !matches!(self.unit(text), Ok(None))
    }

    /// Exactly. A number that needs no conversion keeps its spelling.
    pub fn convert(self, number: Number, from: &Unit, to: TimeUnit) -> Result<Number> {
        if from.time == to && from.scale.is_one() {
            return Ok(number);
        }
        let factor = Ratio::new(from.time.nanoseconds.into(), to.nanoseconds.into());
        let scaled = number.ratio() * &from.scale;
        let value = if self == Self::Time { scaled * factor } else { scaled / factor };
        // It must keep to the limits of a typed number.
        Number::from_ratio(value).to_string().parse()
    }
}

/// The error of these functions is the word that is not understood.
type Parsed<'a, T> = std::result::Result<T, &'a str>;

fn time_per_job<'a>(top: &[&'a str], bottom: &[&'a str]) -> Parsed<'a, Option<Unit>> {
    let Some((last, factors)) = top.split_last() else { return Ok(None) };
    let factors: Option<Ratio> = factors.iter().map(|word| multiplier(word).map(whole)).product();
    let (Some(time), Some(factors)) = (TimeUnit::named(last), factors) else { return Ok(None) };
    let (count, jobs) = leading_count(bottom);
    Ok(Some(Unit { time, scale: factors / count / amount(jobs)? }))
}

fn jobs_per_time<'a>(top: &[&'a str], bottom: &[&'a str]) -> Parsed<'a, Option<Unit>> {
    if let ([factors @ .., last], []) = (top, bottom) {
        let Some((prefix, time)) = abbreviated_rate(last) else { return Ok(None) };
        let joined = if prefix.is_empty() { 1 } else { multiplier(prefix).ok_or(*last)? };
        return Ok(Some(Unit { time, scale: amount(factors)? * whole(joined) }));
    }
    let period = |word: &'a str| word.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_period = |word: &&'a str| {
        TimeUnit::named(period(word)).is_some()
            || is_among(period(word), "m week wk month mo quarter year yr")
    };
    if !bottom.iter().any(is_period) {
        return Ok(None);
    }
    let (count, rest) = leading_count(bottom);
    // `1/1000 s` could be a time as well as a rate.
    if top == ["1"] && !count.is_one() {
        return Ok(None);
    }
    let [word] = rest else { return Err(rest[rest.len() - 1]) };
    let time = TimeUnit::named(period(word)).ok_or(*word)?;
    let joined = match &word[..word.len() - period(word).len()] {
        "" => 1,
        digits => digits.parse().ok().filter(|&count| count > 0).ok_or(*word)?,
    };
    Ok(Some(Unit { time, scale: amount(top)? / count / whole(joined) }))
}

/// `krps` is `k` and the second.
fn abbreviated_rate(word: &str) -> Option<(&str, TimeUnit)> {
    let ending = |suffix: &str| {
        let (prefix, end) = word.split_at_checked(word.len().checked_sub(suffix.len())?)?;
        (prefix.len() <= 1 && end.eq_ignore_ascii_case(suffix)).then_some(prefix)
    };
    let per_second = ["rps", "tps", "qps", "hz"].into_iter().find_map(ending);
    let per_minute = ["rpm", "tpm"].into_iter().find_map(ending);
    let found = per_second.zip(Some(TimeUnit::SECOND)).or(per_minute.zip(Some(TimeUnit::MINUTE)));
    found.filter(|(prefix, _)| "kKmMG".contains(prefix))
}

/// The 5 of `5 min`, or else 1, and the other words.
fn leading_count<'a, 'b>(words: &'b [&'a str]) -> (Ratio, &'b [&'a str]) {
    match words.first().and_then(|word| word.parse().ok()) {
        Some(count @ 1..) => (whole(count), &words[1..]),
        _ => (Ratio::one(), words),
    }
}

/// How many things the words stand for: 1 for `orders`, and 1000 for `k req`.
fn amount<'a>(words: &[&'a str]) -> Parsed<'a, Ratio> {
    let factor = |word: &'a str| {
        let noun = word.trim_end_matches('.');
        let (prefix, rest) = noun.split_at_checked(1).unwrap_or_default();
        match multiplier(word) {
            Some(factor) => Ok(factor),
            None if ["1", "#"].contains(&word) || is_among(noun, COUNTED) || is_among(noun, "key of in") => {
                Ok(1)
            }
            None if "kKmMG".contains(prefix) && is_among(rest, COUNTED) => multiplier(prefix).ok_or(word),
            // `kwidgets` may well be thousands of them.
            None if changes_amount(noun) || noun.starts_with(['k', 'K']) || noun.len() < 2 => Err(word),
            None if TimeUnit::named(noun).is_some() || word.eq_ignore_ascii_case("per") => Err(word),
            None if noun.chars().all(|c| c.is_alphabetic() || c == '-') => Ok(1),
            None => Err(word),
        }
    };
    words.iter().map(|word| factor(word).map(whole)).product()
}

/// `k`, `M`, `millions` or `x1000`. A small `m` is none, since it stands for milli and for million.
pub(crate) fn multiplier(word: &str) -> Option<u64> {
    match word {
        "k" | "K" | "000s" | "'000" | "'000s" | "1000s" => Some(1000),
        "M" => Some(1_000_000),
        "G" => Some(1_000_000_000),
        _ if is_among(word, "hundred") => Some(100),
        _ if is_among(word, "thousand tsd") => Some(1000),
        _ if is_among(word, "million mio mln") => Some(1_000_000),
        _ if is_among(word, "billion bn") => Some(1_000_000_000),
        _ => word.strip_prefix(['x', '×'])?.parse().ok().filter(|&factor| factor > 0),
    }
}

fn changes_amount(word: &str) -> bool {
    multiplier(word).is_some() || is_among(word, UNCLEAR)
}

/// Refuses a remark in a heading, such as `thousands`, that would change the numbers below it.
pub(crate) fn check_remark(remark: &str) -> Result<()> {
    let is_scale = |word: &str| word.contains("00") || word.contains("10^") || word.starts_with("1e");
    let is_part = |word: &&str| changes_amount(word) || is_scale(word) || TimeUnit::named(word).is_some();
    remark.split([' ', '/', ',', '_']).find(is_part).map_or(Ok(()), |part| Err(not_understood(part, remark)))
}

/// Whether a text that is no unit has a word for a time, as `cpu-ms` and `centiseconds` do.
pub(crate) fn mentions_time(text: &str) -> bool {
    let is_time = |word: &str| {
        TimeUnit::named(word).is_some()
            || word.ends_with("seconds")
            || is_among(word, "micro nano week month year")
    };
    text.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 1 && is_time(word))
}

fn not_understood(part: &str, unit: &str) -> Error {
    let (part, unit) = (quoted(part), quoted(unit.trim()));
    Error::invalid(format!(
        "the {part} in the unit {unit} is not understood here; write the number out, with a time such as 20 ms \
         or a rate such as 1500/s"
    ))
}

/// In the singular or the plural.
fn is_among(word: &str, list: &str) -> bool {
    let singular = word.strip_suffix(['s', 'S']).filter(|stem| stem.len() > 1).unwrap_or(word);
    list.split_whitespace().any(|listed| [word, singular].iter().any(|own| own.eq_ignore_ascii_case(listed)))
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
