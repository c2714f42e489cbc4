//! A cell as a number, with any unit that it carries: `4.48%`, `1.5K req/s`, `290us`, `200m`.

use super::role::Role;
use crate::error::quoted;
use crate::format::notation::Notation;
use crate::format::quantity::{Dimension, TimeUnit, Unit, multiplier, split_unit};
use crate::format::sheet;
use crate::number::to_f64;
use crate::{Error, Result};

const LARGEST_VALUE: f64 = 1e15;

/// A unit as a multiple of a role's. A bare multiple, such as `k`, has no role.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scale {
    pub role: Option<Role>,
    pub factor: f64,
}

impl Scale {
    pub const NONE: Self = Self { role: None, factor: 1.0 };

    pub fn new(role: Role, factor: f64) -> Self {
        Self { role: Some(role), factor }
    }

    pub fn of_rate(unit: &Unit) -> Self {
        let factor = to_f64(&unit.scale);
        let per_second = Self::new(Role::PerSecond, factor / unit.time.seconds());
        Role::per(unit.time).map_or(per_second, |role| Self::new(role, factor))
    }

    pub fn of_time(unit: TimeUnit) -> Self {
        let role = match unit.symbol {
            "ms" => Role::ResponseMilliseconds,
            "µs" | "ns" => Role::ResponseMicroseconds,
            _ => Role::ResponseSeconds,
        };
        Self::new(role, unit.seconds() / role.size())
    }

    fn of_suffix(suffix: &str) -> Option<Self> {
        if let Some(factor) = multiplier(suffix) {
            return Some(Self { role: None, factor: factor as f64 });
        }
        match suffix {
            "%" => Some(Self::new(Role::Percent, 1.0)),
            // Kubernetes counts cores in thousandths, millionths and billionths.
            "m" => Some(Self::new(Role::BusyCores, 1e-3)),
            "u" => Some(Self::new(Role::BusyCores, 1e-6)),
            "n" => Some(Self::new(Role::BusyCores, 1e-9)),
            // Grafana's minute.
            _ if suffix.ends_with("/m") => Self::of_suffix(&format!("{suffix}in")),
            "core" | "cores" => Some(Self::new(Role::BusyCores, 1.0)),
            _ => TimeUnit::named(suffix)
                .map(Self::of_time)
                .or_else(|| Some(Self::of_rate(&Dimension::Rate.unit(suffix).ok()??))),
        }
    }
}

/// Reads the cells of one column, in the unit of its heading, or else of the first cell that has one.
pub(super) struct CellReader {
    pub unit: Option<Role>,
    pub has_seen_unit: bool,
    /// The heading's multiple, for cells without a unit.
    factor: f64,
    notation: Notation,
    /// Most cells have the suffix of the one before.
    last_suffix: (String, Option<Scale>),
}

impl CellReader {
    pub fn new(heading: Scale, notation: Notation) -> Self {
        Self {
            unit: heading.role,
            has_seen_unit: false,
            factor: heading.factor,
            notation,
            last_suffix: (String::new(), None),
        }
    }

    pub fn read(&mut self, cell: &str) -> Result<f64> {
        let fault = |cause: &str| Error::invalid(format!("{} {cause}", quoted(cell)));
        let (digits, suffix) = split_unit(cell);
        let value = self.notation.plain(digits)?.parse::<f64>().map_err(|_| fault("is not a number"))?;
        let factor = if suffix.is_empty() { Some(self.factor) } else { self.factor_of(suffix) };
        match value * factor.ok_or_else(|| fault("is not a number in the unit of its column"))? {
            value @ 0.0..=LARGEST_VALUE => Ok(value.abs()),
            ..0.0 => Err(fault("is negative")),
            _ => Err(fault("is past the limit of 1e15")),
        }
    }

    fn factor_of(&mut self, suffix: &str) -> Option<f64> {
        if self.last_suffix.0 != suffix {
            self.last_suffix = (suffix.into(), Scale::of_suffix(suffix));
        }
        let Scale { role, factor } = self.last_suffix.1?;
        let Some(own) = role else { return Some(factor * self.factor) };
        self.has_seen_unit = true;
        let unit = *self.unit.get_or_insert(own);
        let is_alike = own.holds() == unit.holds() && (own == Role::Percent) == (unit == Role::Percent);
        is_alike.then(|| factor * (own.size() / unit.size()))
    }
}

/// Whether a cell stands for a value that was not measured.
pub(super) fn is_gap(cell: &str) -> bool {
    let marks = ["nan", "na", "n/a", "#n/a", "null", "none", "undefined", "no data", "?", "--", "<unknown>"];
    sheet::is_blank(cell) || marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// Whether a cell is meant as a number, in any notation and with any unit that is read here.
pub(super) fn is_number(cell: &str) -> bool {
    let (digits, suffix) = split_unit(cell);
    sheet::is_value(digits) && (suffix.is_empty() || Scale::of_suffix(suffix).is_some())
}
