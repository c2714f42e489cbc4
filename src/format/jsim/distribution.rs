//! JSIM's named distributions, by their mean and variability.

use super::Reader;
use super::file::Parameter;
use crate::error::quoted;
use crate::{Error, Number, Result, TimeDistribution};
use std::f64::consts::TAU;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Moments {
    pub mean: f64,
    /// The variance over the square of the mean.
    pub variability: f64,
    /// Unless it is the default.
    pub family: Option<TimeDistribution>,
}

impl Moments {
    pub const ZERO: Self = Self::gamma(0.0, 1.0);
    /// Stands in for what is among the obstacles.
    const UNKNOWN: Self = Self::gamma(1.0, 1.0);

    const fn gamma(mean: f64, variability: f64) -> Self {
        Self { mean, variability, family: None }
    }
}

impl Reader<'_> {
    /// Of a strategy that draws times at the node named `place`.
    pub fn moments(&mut self, strategy: Parameter<'_>, place: &str) -> Result<Moments> {
        let found = match (strategy.kind(), &strategy.parts().collect::<Vec<_>>()[..]) {
            ("ZeroServiceTimeStrategy", _) => return Ok(Moments::ZERO),
            ("LoadDependentStrategy", _) => Err("load-dependent times".into()),
            // Where classes switch, they only seem to reach it.
            ("DisabledServiceTimeStrategy", _) if self.file.has_unknown_nodes() => {
                return Ok(Moments::UNKNOWN);
            }
            ("DisabledServiceTimeStrategy", _) => {
                Err("a class that reaches a station where it is disabled".into())
            }
            (_, &[family, parameters]) => {
                let family = family.kind().trim_end_matches("Distr");
                let numbers: Vec<f64> = parameters.parts().map_while(|part| part.number().ok()).collect();
                self.note_shape(family);
                moments_of(family, &numbers)
            }
            _ => return Err(Error::invalid("its times have no distribution")),
        };
        let moments = found.unwrap_or_else(|feature| {
            self.obstacles.add(&feature, place);
            Moments::UNKNOWN
        });
        if [moments.mean, moments.variability].iter().all(|figure| (0.0..f64::INFINITY).contains(figure)) {
            return Ok(moments);
        }
        Err(Error::invalid("the parameters of its distribution are out of range"))
    }

    fn note_shape(&mut self, family: &str) {
        if !matches!(family, "Exponential" | "Deterministic" | "Erlang" | "Gamma") {
            self.note(format!(
                "Each {} distribution was taken by its mean and variability, and not its exact shape. Percentiles can \
                 differ from JSIM's, and without product form the means too.",
                quoted(family)
            ));
        }
    }
}

/// Or else the feature that is in the way. The parameters are in the order of JSIM's constructors.
fn moments_of(family: &str, parameters: &[f64]) -> Result<Moments, String> {
    let (mean, variance) = match (family, parameters) {
        ("Exponential", &[rate]) => return Ok(Moments::gamma(rate.recip(), 1.0)),
        ("Deterministic", &[time]) => return Ok(Moments::gamma(time, 0.0)),
        ("Erlang", &[rate, phases]) => {
            return Ok(Moments::gamma(phases / rate, phases.recip()));
        }
        ("Gamma", &[shape, scale]) => return Ok(Moments::gamma(shape * scale, shape.recip())),
        ("Uniform", &[min, max]) => (min.midpoint(max), (max - min).powi(2) / 12.0),
        ("Normal", &[mean, deviation]) if mean >= 3.0 * deviation => (mean, deviation.powi(2)),
        ("Normal", &[_, _]) => return Err("a normal distribution whose times are often negative".into()),
        ("HyperExp", &[p, first, second]) => {
            let mean = p / first + (1.0 - p) / second;
            (mean, 2.0 * (p / first.powi(2) + (1.0 - p) / second.powi(2)) - mean.powi(2))
        }
        ("Coxian", &[first, second, exit]) => {
            (first.recip() + (1.0 - exit) / second, first.powi(-2) + (1.0 - exit.powi(2)) / second.powi(2))
        }
        ("Pareto", &[shape, least]) if shape > 2.0 => {
            let mean = shape * least / (shape - 1.0);
            (mean, mean.powi(2) / (shape * (shape - 2.0)))
        }
        ("Pareto", &[_, _]) => return Err("a Pareto distribution of infinite variance".into()),
        ("Lognormal", &[mu, sigma]) => {
            let mean = (mu + sigma.powi(2) / 2.0).exp();
            (mean, mean.powi(2) * sigma.powi(2).exp_m1())
        }
        ("Weibull", &[scale, shape]) => {
            let mean = scale * gamma(1.0 + 1.0 / shape);
            (mean, scale.powi(2) * gamma(1.0 + 2.0 / shape) - mean.powi(2))
        }
        _ => return Err(format!("the distribution {}", quoted(family))),
    };
    let variability = if variance == 0.0 { 0.0 } else { variance / mean.powi(2) };
    Ok(Moments {
        mean,
        variability,
        family: (family == "HyperExp").then_some(TimeDistribution::Hyperexponential),
    })
}

/// Γ(x) to twelve digits, for a positive x: by Stirling's series at x + 20, and Γ(x + 1) = x Γ(x).
fn gamma(x: f64) -> f64 {
    let z = x + 20.0;
    let series = 1.0 / (12.0 * z) - 1.0 / (360.0 * z.powi(3)) + 1.0 / (1260.0 * z.powi(5));
    let at_z = (TAU / z).sqrt() * (z * (z.ln() - 1.0) + series).exp();
    (0..20).fold(at_z, |value, step| value / (x + f64::from(step)))
}

/// JSIM keeps doubles, and a time as its rate: 0.3 is 3.3333333333333335. This is the short decimal or the simple
/// fraction that a double stands for within its own rounding, or else the double in full.
pub(super) fn tidy(double: f64) -> Result<Number> {
    let is_same = |other: f64| (other - double).abs() <= 4.0 * f64::EPSILON * double.abs();
    let short = format!("{double:.11e}").parse().ok().filter(|&short| is_same(short));
    let numerator = |denominator: u16| (double * f64::from(denominator)).round();
    let fraction = || (2..=1000).find(|&n| numerator(n) < 1e6 && is_same(numerator(n) / f64::from(n)));
    match short.map_or_else(fraction, |_| None) {
        Some(denominator) => format!("{}/{denominator}", numerator(denominator)).parse(),
        None => format!("{:?}", short.unwrap_or(double)).trim_end_matches(".0").parse(),
    }
}
