//! The distribution of all jobs at a station that open classes load too.
//!
//! Beside n closed jobs, j open ones have the weight C(n + j, j) ρ^j / (μₙ₊₁⋯μₙ₊ⱼ).

use crate::model::Service;
use crate::number::{Ratio, to_f64};
use crate::{Error, Result};

/// The list stops where the rest of the tail is below this.
const NEGLIGIBLE: f64 = 1e-20;
const LONGEST: usize = 2_000_000;
const MOST_TERMS: usize = 500_000_000;

/// `closed` holds the probabilities of 0, 1, … closed jobs.
pub(super) fn with_open_jobs(closed: &[f64], service: &Service, load: &Ratio) -> Result<Vec<f64>> {
    let too_long =
        || Error::refused("its distribution is too long to list; lower its load, or ask only for means");
    let settled = service.settles_at().unwrap_or(0) as usize;
    let loads: Vec<f64> = (1..=settled).map(|jobs| to_f64(&(load / service.speed(jobs as u64)))).collect();
    let load = to_f64(load);
    let load_at =
        |jobs: usize| loads.get(jobs.min(settled).wrapping_sub(1)).copied().unwrap_or(load / jobs as f64);
    let mut all = vec![0.0; closed.len()];
    let mut terms = 0;
    for (n, &probability) in closed.iter().enumerate().filter(|(_, probability)| **probability > 0.0) {
        // Logarithms, since the weights can leave a double's range on the way up to their peak.
        let mut ln_weights = vec![0.0];
        let mut peak = 0.0f64;
        for j in 1.. {
            let ratio = (n + j) as f64 / j as f64 * load_at(n + j);
            let ln_weight = ln_weights[j - 1] + ratio.ln();
            // Once the speed has settled, the ratios only fall, so the tail is below a geometric one.
            if n + j >= settled && ratio < 1.0 && (ln_weight - peak).exp() < NEGLIGIBLE * (1.0 - ratio) {
                break;
            }
            terms += 1;
            if j > LONGEST || terms > MOST_TERMS {
                return Err(too_long());
            }
            peak = peak.max(ln_weight);
            ln_weights.push(ln_weight);
        }
        let weights: Vec<f64> = ln_weights.iter().map(|ln_weight| (ln_weight - peak).exp()).collect();
        let share = probability / weights.iter().sum::<f64>();
        all.resize(all.len().max(n + weights.len()), 0.0);
        all[n..].iter_mut().zip(weights).for_each(|(sum, weight)| *sum += share * weight);
    }
    Ok(all)
}
