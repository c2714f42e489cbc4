//! Sizes, durations, figures and lists for messages.

use std::fmt::Display;

/// A size as the library's messages print it, such as `1.5 GiB`.
#[must_use]
pub fn bytes_in_words(bytes: f64) -> String {
    in_words(bytes, &[(1.0, "bytes"), (1024.0, "KiB"), (1024.0, "MiB"), (1024.0, "GiB"), (1024.0, "TiB")])
}

pub(crate) fn seconds_in_words(seconds: f64) -> String {
    let units = [(1.0, "seconds"), (60.0, "minutes"), (60.0, "hours"), (24.0, "days"), (365.25, "years")];
    format!("about {}", in_words(seconds, &units))
}

/// To three digits, but with all of a whole part.
pub(crate) fn rounded(value: f64) -> f64 {
    let text = if value.abs() < 100.0 { format!("{value:.2e}") } else { format!("{value:.0}") };
    text.parse().unwrap_or(value)
}

pub(crate) fn rounded_in_words(value: f64) -> String {
    rounded(value).to_string()
}

/// To three digits, for a time that cannot be undercut and so must never read lower than it is.
pub(crate) fn round_up(value: f64) -> f64 {
    let unit = 10f64.powf(value.abs().log10().floor() - 2.0);
    let raised = (value / unit - 1e-9).ceil() * unit;
    format!("{raised:.2e}").parse().ok().filter(|short: &f64| short.is_finite()).unwrap_or(value)
}

/// To three digits, for a load that is to fit.
pub(crate) fn round_down(value: f64) -> f64 {
    -round_up(-value)
}

/// A time that is known well, such as `5.75 h`.
pub(crate) fn duration_in_words(seconds: f64) -> String {
    let (size, unit) =
        [(3600.0, "h"), (60.0, "min")].into_iter().find(|&(size, _)| seconds >= size).unwrap_or((1.0, "s"));
    format!("{} {unit}", crate::number::significant(seconds / size, 4))
}

/// Each unit comes with how many of the one before it holds.
fn in_words(mut amount: f64, units: &[(f64, &str)]) -> String {
    let (_, mut name) = units[0];
    for &(size, larger) in &units[1..] {
        if amount < size {
            break;
        }
        amount /= size;
        name = larger;
    }
    match amount {
        ..10.0 => format!("{amount:.1} {name}"),
        ..1e6 => format!("{amount:.0} {name}"),
        ..1e300 => format!("{amount:.0e} {name}"),
        _ => format!("more than 1e300 {name}"),
    }
}

pub(crate) fn plural(noun: &str) -> String {
    format!("{noun}{}", if noun.ends_with('s') { "es" } else { "s" })
}

/// "1 user", "2 users".
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    if count.to_string() == "1" { format!("1 {noun}") } else { format!("{count} {}", plural(noun)) }
}

/// "a", "a and b", "a, b and c".
pub(crate) fn list(parts: impl IntoIterator<Item = String>) -> String {
    let mut parts: Vec<String> = parts.into_iter().collect();
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) }
}

/// A list that could be too long for a sentence: "a, b, c, d, e and 7 more".
pub(crate) fn short_list(parts: impl IntoIterator<Item = String>) -> String {
    const LONGEST: usize = 6;
    let mut parts: Vec<String> = parts.into_iter().collect();
    if parts.len() > LONGEST {
        let more = parts.split_off(LONGEST - 1).len();
        parts.push(format!("{more} more"));
    }
    list(parts)
}
