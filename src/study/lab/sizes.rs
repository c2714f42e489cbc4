//! How long `M_thres` is, and the moduli that it leads to.

use super::checks::{check_modulus_bits, task};
use super::grid::grid;
use crate::method::moments::mom::basis;
use crate::method::moments::mom_modular::{Moduli, Threshold};
use crate::method::moments::scaled::ScaledNetwork;
use crate::number::mean;
use crate::{Method, Model, Result};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ThresholdSizes {
    order: f64,
    /// The length of `M_thres` by the paper's eq. 16.
    printed_bits: f64,
    /// The length that `mom-modular` provides for.
    safe_bits: f64,
    moduli: Moduli,
    /// The length that `vertex` provides for.
    vertex_bits: f64,
}

pub(crate) fn threshold_sizes(model: &Model, workers: usize, modulus_bits: u32) -> Result<ThresholdSizes> {
    check_modulus_bits(modulus_bits)?;
    let task = task(model, Method::Auto)?;
    let problem = &task.choice.reduction.problem;
    let network = ScaledNetwork::new(problem)?;
    let threshold = Threshold::new(&network);
    Ok(ThresholdSizes {
        order: basis::order(network.classes(), network.queues.len()),
        printed_bits: threshold.printed.ceil(),
        safe_bits: threshold.safe.ceil(),
        moduli: Moduli::select(threshold.safe, workers.max(1), modulus_bits),
        vertex_bits: problem.integers()?.bits.ceil(),
    })
}

/// `M_thres` over the grid at one load, with the least-squares fit `slope`·n·log₂ n + `intercept`.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ThresholdGrowth {
    /// In the order of the grid's shapes.
    sizes: Vec<ThresholdSizes>,
    slope: f64,
    intercept: f64,
    /// The share of the variance that the fit explains.
    r_squared: f64,
    /// Points (n, bits) of the fitted curve.
    curve: Vec<(f64, f64)>,
}

pub(crate) fn threshold_growth(jobs: u64, workers: usize, modulus_bits: u32) -> Result<ThresholdGrowth> {
    let sizes = grid().into_iter().map(|shape| threshold_sizes(&shape.model(jobs)?, workers, modulus_bits));
    let sizes = sizes.collect::<Result<Vec<_>>>()?;
    let xs = sizes.iter().map(|size| size.order * size.order.log2());
    let ys = sizes.iter().map(|size| size.printed_bits);
    let mean_x = mean(xs.clone());
    let mean_y = mean(ys.clone());
    let covariance = mean(xs.clone().zip(ys.clone()).map(|(x, y)| (x - mean_x) * (y - mean_y)));
    let slope = covariance / mean(xs.map(|x| (x - mean_x).powi(2)));
    let intercept = mean_y - slope * mean_x;
    let r_squared = slope * covariance / mean(ys.map(|y| (y - mean_y).powi(2)));
    let first = sizes[0].order;
    let last = sizes[sizes.len() - 1].order;
    let orders = (0..=40).map(|step| (first * (last / first).powf(f64::from(step) / 40.0)).round());
    let curve = orders.map(|n| (n, slope * n * n.log2() + intercept)).collect();
    Ok(ThresholdGrowth { sizes, slope, intercept, r_squared, curve })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table_one() -> Model {
        crate::read(include_bytes!("../../../tests/cases/grid/r4-m3-n100.qn")).unwrap().model
    }

    #[test]
    fn the_threshold_follows_equation_16() {
        // n = 140 and K = 85·(1 + 4) = 425.
        let sizes = threshold_sizes(&table_one(), 2, 2500).unwrap();
        assert_eq!([sizes.order, sizes.printed_bits, sizes.safe_bits].map(|x| x as u64), [140, 3133, 3133]);
    }

    #[test]
    fn a_population_above_k_lengthens_only_the_safe_threshold() {
        let mut model = table_one();
        model.classes[0].population = Some(850);
        let sizes = threshold_sizes(&model, 2, 2500).unwrap();
        assert_eq!((sizes.safe_bits - sizes.printed_bits) as u64, 140);
    }

    #[test]
    fn the_moduli_double_until_they_are_short_enough() {
        for (workers, longest, count, bits) in [
            (1, 2500, 2, 1567),
            (2, 2500, 2, 1567),
            (3, 2500, 3, 1045),
            (8, 2500, 8, 392),
            (2, 1566, 4, 784),
            (3, 200, 24, 131),
        ] {
            let moduli = threshold_sizes(&table_one(), workers, longest).unwrap().moduli;
            assert_eq!((moduli.count as u32, moduli.bits as u32), (count, bits));
        }
    }

    #[test]
    fn the_threshold_grows_as_n_log_n() {
        let growth = threshold_growth(100, 2, 2500).unwrap();
        assert!(growth.r_squared > 0.99 && growth.r_squared <= 1.0, "{}", growth.r_squared);
        let (_, fitted_bits) = growth.curve[40];
        assert!((fitted_bits / growth.sizes[15].printed_bits - 1.0).abs() < 0.05);
    }
}
