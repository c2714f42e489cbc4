//! Seeded k-means. It uses only basic arithmetic and 64-bit draws, so every platform gets one answer.

use crate::Result;
use crate::context::Context;
use fastrand::Rng;

const STARTS: usize = 5;
const MOST_ROUNDS: usize = 60;

/// Points of one dimension, end to end.
pub(super) struct Points {
    pub dimension: usize,
    pub values: Vec<f64>,
}

impl Points {
    fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.dimension)
    }

    pub fn len(&self) -> usize {
        self.iter().len()
    }

    /// The index of the point nearest to `point`, and its squared distance.
    pub fn nearest(&self, point: &[f64]) -> (usize, f64) {
        let distances = self.iter().map(|own| distance(own, point)).enumerate();
        let mut nearest = 0;
        let mut least = f64::INFINITY;
        for (index, distance) in distances {
            if distance < least {
                nearest = index;
                least = distance;
            }
        }
        (nearest, least)
    }

    /// The centres of up to `clusters` clusters: the tightest of several starts.
    pub fn centres(&self, clusters: usize, random: &mut Rng, context: Context<'_>) -> Result<Self> {
        let starts = (0..STARTS).map(|_| self.settle(self.spread(clusters, random), context));
        let settled = starts.collect::<Result<Vec<_>>>()?.into_iter();
        let (tightest, _) = settled.min_by(|(_, a), (_, b)| a.total_cmp(b)).expect("there are starts");
        Ok(tightest)
    }

    /// k-means++: each further centre is drawn by its squared distance from those before. It ends early
    /// if every point is a centre.
    fn spread(&self, clusters: usize, random: &mut Rng) -> Self {
        let mut centres = Self { dimension: self.dimension, values: Vec::new() };
        let mut weights = vec![1.0; self.len()];
        while centres.len() < clusters {
            let mut draw = random.f64() * weights.iter().sum::<f64>();
            let drawn = self.iter().zip(&weights).find(|&(_, weight)| {
                draw -= weight;
                draw < 0.0
            });
            let Some((centre, _)) = drawn else { break };
            for (weight, point) in weights.iter_mut().zip(self.iter()) {
                let distance = distance(point, centre);
                *weight = if centres.values.is_empty() { distance } else { distance.min(*weight) };
            }
            centres.values.extend(centre);
        }
        centres
    }

    /// Lloyd's rounds. Also gives the sum of the squared distances.
    fn settle(&self, mut centres: Self, context: Context<'_>) -> Result<(Self, f64)> {
        let mut scatter = f64::INFINITY;
        for _ in 0..MOST_ROUNDS {
            context.check()?;
            let mut sums = vec![0.0; centres.values.len()];
            let mut sizes = vec![0.0; centres.len()];
            let before = std::mem::replace(&mut scatter, 0.0);
            for point in self.iter() {
                let (cluster, distance) = centres.nearest(point);
                sums[cluster * self.dimension..].iter_mut().zip(point).for_each(|(sum, x)| *sum += x);
                sizes[cluster] += 1.0;
                scatter += distance;
            }
            for (index, (centre, sum)) in centres.values.iter_mut().zip(sums).enumerate() {
                if sizes[index / self.dimension] > 0.0 {
                    *centre = sum / sizes[index / self.dimension];
                }
            }
            if scatter >= before * (1.0 - 1e-5) {
                break;
            }
        }
        Ok((centres, scatter))
    }
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}
