//! What a cell holds, at a glance: a value, a unit, or words.

use crate::format::quantity::{Dimension, TimeUnit, split_unit};

/// A heading, parted from a unit of time or of rate as in `browse (ms)`, `rate [1/s]` and `browse_ms`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Heading<'a> {
    pub name: &'a str,
    /// Empty if there is none.
    pub unit: &'a str,
}

impl<'a> Heading<'a> {
    /// A leading apostrophe marks all the rest as the name.
    pub fn new(cell: &'a str) -> Self {
        if let Some(name) = cell.strip_prefix('\'') {
            return Self { name, unit: "" };
        }
        let in_brackets = cell.strip_suffix([')', ']']).and_then(|open| open.rsplit_once(['(', '[']));
        // The other units of time could be part of a name, as in "shop us".
        let is_plain_unit = |word: &str| {
            let is_long = word.len() > 2
                && TimeUnit::named(word).is_some_and(|unit| unit <= TimeUnit::SECOND)
                && word.contains("sec");
            is_long || ["ns", "µs", "ms"].contains(&word) || cell.ends_with("_us")
        };
        let last_word = cell.rsplit_once([' ', '_']).filter(|&(_, word)| is_plain_unit(word));
        match in_brackets.filter(|(_, unit)| involves_time(unit)).or(last_word) {
            Some((name, unit)) => Self { name: name.trim_end_matches(" in").trim_end(), unit },
            None => Self { name: cell, unit: "" },
        }
    }

    /// For a heading that is known to be no name, so that any last word may be its unit: `think_time_s`.
    pub fn of_quantity(cell: &'a str) -> Self {
        if cell.ends_with([')', ']']) {
            return Self::new(cell);
        }
        let starts = cell.rmatch_indices([' ', '_', '/']).map(|(at, _)| at);
        let unit_from = |at: usize| cell[at..].trim_start_matches([' ', '_']);
        // The longest, so that "per s" is not taken for "s".
        let is_unit = |unit: &str| {
            TimeUnit::named(unit).is_some() || (unit.starts_with(['/', 'p']) && Dimension::Rate.is_unit(unit))
        };
        match starts.take(3).filter(|&at| is_unit(unit_from(at))).last() {
            Some(at) => Self { name: cell[..at].trim_end_matches(" in"), unit: unit_from(at) },
            None => Self::new(cell),
        }
    }
}

fn involves_time(unit: &str) -> bool {
    Dimension::Time.is_unit(unit) || Dimension::Rate.is_unit(unit)
}

/// A heading in lower case, without a remark in brackets or what parts its words.
pub(crate) fn folded(heading: &str) -> String {
    let words = heading.split(['(', '[']).next().unwrap_or_default();
    let letters = words.chars().filter(|&c| !c.is_whitespace() && !"_-:.#*".contains(c));
    letters.map(|c| c.to_ascii_lowercase()).collect()
}

pub(crate) fn is_blank(cell: &str) -> bool {
    // Comparing with "" calls memcmp on a dangling pointer, which some processors take very long over.
    cell.is_empty() || ["-", "–", "—"].contains(&cell)
}

pub(crate) fn is_infinite(cell: &str) -> bool {
    ["infinite", "inf", "infinity", "∞", "delay"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether `cell` is meant as a number or a list of them, in any notation and perhaps with a unit.
pub(crate) fn is_value(cell: &str) -> bool {
    let (digits, unit) = split_unit(cell);
    digits.contains(|c: char| c.is_ascii_digit())
        && digits.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "+-−.,'’/eE".contains(c))
        && (unit.is_empty() || unit == "%" || involves_time(unit))
}

/// What a heading says in brackets, which [`folded`] leaves out.
pub(crate) fn remarks(heading: &str) -> impl Iterator<Item = &str> {
    heading.split(['(', '[']).skip(1).filter_map(|rest| rest.split([')', ']']).next()).map(str::trim)
}

/// A cell of a row of units, without its brackets.
pub(crate) fn bare_unit(cell: &str) -> &str {
    cell.trim_matches(['(', ')', '[', ']', ' ']).trim_start_matches("in ")
}

pub(crate) fn is_unit(cell: &str) -> bool {
    let unit = bare_unit(cell);
    let counts = ["unit", "units", "%", "percent", "count", "cores", "users", "jobs"];
    let is_named = involves_time(unit) || counts.iter().any(|word| unit.eq_ignore_ascii_case(word));
    let is_bracketed = cell.starts_with(['(', '[']);
    (is_named || is_bracketed) && (!is_value(unit) || unit.starts_with("1/"))
}

/// The very name if it is there, or else the one that differs only in letter case and spacing.
pub(crate) fn position_of(name: &str, names: &[String]) -> Option<usize> {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|&c| !c.is_whitespace() && !"_-".contains(c)).flat_map(char::to_lowercase)
    }
    let exact = names.iter().position(|known| known == name);
    exact.or_else(|| names.iter().position(|known| letters(known).eq(letters(name))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_give_up_their_units() {
        for (cell, name, unit) in [
            ("browse (ms)", "browse", "ms"),
            ("rate [req/s]", "rate", "req/s"),
            ("buy_ms", "buy", "ms"),
            ("disk (new)", "disk (new)", ""),
            ("shop us", "shop us", ""),
            ("'a (ms)", "a (ms)", ""),
        ] {
            assert_eq!(Heading::new(cell), Heading { name, unit });
        }
        for (cell, name, unit) in
            [("think_time_s", "think_time", "s"), ("Arrivals per hour", "Arrivals", "per hour")]
        {
            assert_eq!(Heading::of_quantity(cell), Heading { name, unit });
        }
    }
}
