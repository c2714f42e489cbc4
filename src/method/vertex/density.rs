//! How zeros and ties change the work, judged from a fixed sample of the sets of planes.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

const SAMPLES: u32 = 128;
const PRIME: u64 = (1 << 31) - 1;

/// How many times longer a basis at a degenerate vertex takes than another; fitted to random models with few distinct demands.
const DEGENERATE_WEIGHT: f64 = 8.0;

/// The work of a step, over what it would be if every set were a basis and no vertex degenerate.
pub(super) fn relative_work(demands: &[&Vec<BigInt>], classes: usize) -> f64 {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut work = 1.0;
    for _ in 0..SAMPLES {
        let size = random_size(&mut rng, classes, demands.len());
        let rows = random_subset(&mut rng, size, demands.len());
        let columns = random_subset(&mut rng, size, classes);
        let entry = |k: usize, r: usize| (&demands[k][r] % PRIME).to_u64().unwrap_or(0);
        let mut minor: Vec<Vec<u64>> =
            rows.iter().map(|&k| columns.iter().map(|&r| entry(k, r)).collect()).collect();
        if !is_singular(minor.clone()) {
            // By Cramer's rule, this tells whether the vertex lies on the first lacking class's plane.
            for row in &mut minor {
                row[0] = 1;
            }
            work += if is_singular(minor) { DEGENERATE_WEIGHT } else { 1.0 };
        }
    }
    work / f64::from(SAMPLES + 1)
}

/// The number of stations in a random set: hypergeometric.
fn random_size(rng: &mut fastrand::Rng, classes: usize, stations: usize) -> usize {
    let mut size = 0;
    for drawn in 0..classes.min(stations) {
        let planes_left = classes + stations - drawn;
        if rng.u32(..planes_left as u32) < (classes.max(stations) - size) as u32 {
            size += 1;
        }
    }
    size
}

fn random_subset(rng: &mut fastrand::Rng, size: usize, universe: usize) -> Vec<usize> {
    let mut subset = Vec::new();
    while subset.len() < size {
        let member = rng.u32(..universe as u32) as usize;
        if !subset.contains(&member) {
            subset.push(member);
        }
    }
    subset
}

fn is_singular(mut rows: Vec<Vec<u64>>) -> bool {
    for column in 0..rows.len() {
        let Some(index) = rows.iter().position(|row| row[column] != 0) else { return true };
        let pivot = rows.swap_remove(index);
        for row in &mut rows {
            let remove = PRIME - row[column];
            row.iter_mut().zip(&pivot).for_each(|(x, y)| *x = (*x * pivot[column] + y * remove) % PRIME);
        }
    }
    false
}
