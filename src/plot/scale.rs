//! From values to positions along an axis, and the ticks to label it with.

use super::spec::ChartAxis;

/// Maps values to 0…1. The ends are kept as logarithms on a logarithmic axis.
pub struct Scale<'a> {
    pub axis: &'a ChartAxis,
    low: f64,
    high: f64,
}

impl<'a> Scale<'a> {
    /// The scale that holds `values`. With `round`, its free ends move out to a tick.
    pub fn fit(axis: &'a ChartAxis, values: &[f64], round: bool) -> Self {
        if !axis.categories.is_empty() {
            return Self { axis, low: -0.5, high: axis.categories.len() as f64 - 0.5 };
        }
        let values = values.iter().filter_map(|&value| transform(axis, value));
        let (mut low, mut high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), v| (low.min(v), high.max(v)));
        if low > high {
            low = 0.0;
            high = 1.0;
        }
        let [min, max] = [axis.min, axis.max].map(|end| transform(axis, end?));
        low = min.unwrap_or(low);
        high = max.unwrap_or(high);
        if high - low <= 1e-9 * high.abs().max(1e-290) {
            // A constant: put it in the middle.
            let margin = if axis.log || low == 0.0 { 1.0 } else { low.abs() / 2.0 };
            high = low + margin;
            low = if min.is_some() || low == 0.0 { low } else { low - margin };
        }
        if round {
            let step = if axis.log { 1.0 } else { round_step((high - low) / 6.0) };
            low = min.unwrap_or((low / step + 1e-9).floor() * step);
            high = max.filter(|&max| max > low).unwrap_or((high / step - 1e-9).ceil() * step);
        }
        Self { axis, low, high }
    }

    /// Where `value` lies: 0 and 1 are the ends. `None` if it has no place, as zero on a logarithmic axis.
    pub fn position(&self, value: f64) -> Option<f64> {
        Some((transform(self.axis, value)? - self.low) / (self.high - self.low))
    }

    /// At most about `count` positions, with their labels.
    pub fn ticks(&self, count: usize) -> Vec<(f64, String)> {
        let span = self.high - self.low;
        let rough = span / count.max(2) as f64;
        let ticks: Vec<(f64, String)> = if !self.axis.categories.is_empty() {
            let names = self.axis.categories.iter().cloned().enumerate();
            names.step_by(rough.ceil().max(1.0) as usize).map(|(index, name)| (index as f64, name)).collect()
        } else if self.axis.log {
            let leading: &[u8] = if rough < 0.34 || span < 2.0 { &[1, 2, 5] } else { &[1] };
            let decades = multiples(self.low.floor(), self.high, round_step(rough).max(1.0));
            let mut ticks = Vec::new();
            for decade in decades {
                ticks.extend(
                    leading.iter().map(|&digit| (decade + f64::from(digit).log10(), digit, decade as i32)),
                );
            }
            ticks.retain(|&(at, ..)| within((at - self.low) / span));
            let plain = ticks.iter().all(|&(.., exponent)| is_short(exponent));
            ticks.into_iter().map(|(at, digit, exponent)| (at, power(digit, exponent, plain))).collect()
        } else {
            let step = round_step(rough).max(if self.axis.integer { 1.0 } else { 0.0 });
            multiples(self.low, self.high, step).map(|value| (value, label(value, step))).collect()
        };
        let placed = ticks.into_iter().map(|(at, label)| ((at - self.low) / span, label));
        placed.filter(|&(position, _)| within(position)).collect()
    }
}

/// Whether a position lies on its axis, give or take rounding.
pub fn within(position: f64) -> bool {
    (-1e-6..=1.0 + 1e-6).contains(&position)
}

fn transform(axis: &ChartAxis, value: f64) -> Option<f64> {
    // A linear axis cannot be divided among the smallest doubles.
    let linear = if value.abs() < 1e-290 { 0.0 } else { value };
    Some(if axis.log { value.log10() } else { linear }).filter(|value| value.abs() < 1e305)
}

/// The least of 1, 2 or 5 times a power of ten that reaches `rough`.
fn round_step(rough: f64) -> f64 {
    let decade = 10_f64.powf(rough.log10().floor());
    decade * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= rough * 0.999).unwrap_or(10.0)
}

fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - 1e-6).ceil();
    // Adding 0.0 turns -0 into 0.
    (0..100).map(move |i| (first + f64::from(i)) * step + 0.0).take_while(move |&at| at <= high + step * 1e-6)
}

/// A multiple of `step`, with just the digits that tell it from its neighbours.
fn label(value: f64, step: f64) -> String {
    let last_digit = (step * 1.001).log10().floor() as i32;
    let first_digit = (value.abs() * 1.000_001).log10().floor() as i32;
    if value == 0.0 {
        "0".into()
    } else if last_digit >= -5 && first_digit < 6 {
        format!("{value:.*}", (-last_digit).max(0) as usize).replace('-', "−")
    } else {
        format!("{value:.*e}", (first_digit - last_digit).max(0) as usize).replace('-', "−")
    }
}

/// Whether this power of ten is short enough to write out.
pub fn is_short(exponent: i32) -> bool {
    (-3..=4).contains(&exponent)
}

/// `digit` × 10^`exponent`. The labels of one axis are all `plain` decimals, or all powers.
pub fn power(digit: u8, exponent: i32, plain: bool) -> String {
    if plain {
        let decade = 10_f64.powi(exponent);
        return label(f64::from(digit) * decade, decade);
    }
    let raised = |c: char| c.to_digit(10).and_then(|d| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(d as usize)).unwrap_or('⁻');
    let exponent: String = exponent.to_string().chars().map(raised).collect();
    if digit == 1 { format!("10{exponent}") } else { format!("{digit}×10{exponent}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &ChartAxis, values: &[f64]) -> Vec<String> {
        Scale::fit(axis, values, true).ticks(6).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_numbers() {
        let linear = ChartAxis::default();
        assert_eq!(labels(&linear, &[0.0, 0.93]), ["0", "0.2", "0.4", "0.6", "0.8", "1.0"]);
        assert_eq!(labels(&linear, &[-7.0, 9.0]), ["−10", "−5", "0", "5", "10"]);
        assert_eq!(labels(&linear, &[0.0, 3e7]), ["0", "5e6", "1.0e7", "1.5e7", "2.0e7", "2.5e7", "3.0e7"]);
        assert_eq!(labels(&ChartAxis { integer: true, ..linear }, &[1.0, 2.0]), ["1", "2"]);
    }

    #[test]
    fn a_log_axis_keeps_to_one_notation() {
        let log = ChartAxis { log: true, ..ChartAxis::default() };
        assert_eq!(labels(&log, &[10.0, 1e4]), ["10", "100", "1000", "10000"]);
        assert_eq!(labels(&log, &[100.0, 1e5]), ["10²", "10³", "10⁴", "10⁵"]);
    }

    #[test]
    fn a_log_axis_reaches_the_smallest_doubles_and_skips_zero() {
        let log = ChartAxis { log: true, ..ChartAxis::default() };
        assert_eq!(labels(&log, &[0.0, 1e-300, 1.0])[..2], ["10⁻³⁰⁰", "10⁻²⁵⁰"]);
        assert_eq!(Scale::fit(&log, &[1.0, 100.0], true).position(0.0), None);
    }
}
