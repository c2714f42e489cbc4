//! The estimate of a sparse sum's error, and when to stop.
//!
//! No one sign of convergence is safe, so it adds up three: the front, the distance between the two frames' answers,
//! and how far the answer has moved since it had half its points. The weights are from `cargo xtask climb`.

use super::frame::Frame;
use super::means::Means;
use super::sparse::SparseSum;

const FRONT_WEIGHT: f64 = 2.0;
const DISTANCE_WEIGHT: f64 = 10.0;
const MOVEMENT_WEIGHT: f64 = 1.0;
/// Beyond this, the sum has not begun to converge, and its differences say nothing.
pub(super) const GREATEST_ERROR: f64 = 0.01;
/// A sum has stalled if its error has not halved while its points grew this many times, and by this many.
const STALL_FACTOR: usize = 8;
const STALL_POINTS: usize = 20_000;
/// A class that thinks for less than this share of its cycle makes the rules converge slowly. The estimate grows as
/// that share falls, up to a limit.
const LITTLE_THINKING: f64 = 0.2;
const MOST_FOR_THINKING: f64 = 20.0;

pub(super) struct Convergence {
    /// What the signs are multiplied by, where the sum is known to converge slowly.
    caution: f64,
    /// What no grid can mend.
    floor: f64,
    /// The answers so far, with their points, from the last that had at most half of the present ones.
    earlier: Vec<(usize, Means)>,
    /// The error when it last halved, and the points then.
    halved: (f64, usize),
    pub best: Option<(f64, Means)>,
}

impl Convergence {
    pub fn new(frame: &Frame<'_>, floor: f64) -> Self {
        let thinking =
            frame.network.times.thinking.iter().zip(&frame.cycles).map(|(time, cycle)| time / cycle);
        let of_thinking = (LITTLE_THINKING / thinking.fold(1.0, f64::min)).clamp(1.0, MOST_FOR_THINKING);
        // On a ridge, product grids can miss the rare states in which another station is the bottleneck.
        let least_kept = frame.directions.iter().map(|direction| direction.kept).fold(1.0, f64::min);
        Self {
            caution: of_thinking / least_kept,
            floor,
            earlier: Vec::new(),
            halved: (f64::INFINITY, 0),
            best: None,
        }
    }

    /// Takes in the sum after a round, and returns its error.
    pub fn observe(&mut self, sum: &SparseSum<'_>) -> f64 {
        let [means, second] = [0, 1].map(|i| Means::new(&sum.frames[i], &sum.totals[i]));
        let scales = sum.covariance_scales();
        let distance_to = |other: &Means| means.distance(other, &scales, sum.frames[0].network.is_closed());
        let old_enough = self.earlier.partition_point(|(points, _)| 2 * points <= sum.points);
        self.earlier.drain(..old_enough.saturating_sub(1));
        let movement = self.earlier.first().map_or(0.0, |(_, earlier)| distance_to(earlier));
        let signs =
            FRONT_WEIGHT * sum.front() + DISTANCE_WEIGHT * distance_to(&second) + MOVEMENT_WEIGHT * movement;
        let error = self.caution * signs + self.floor;

        if error < self.halved.0 / 2.0 {
            self.halved = (error, sum.points);
        }
        // A later answer can show that the best one was further off than it seemed.
        if let Some((least, best)) = &mut self.best {
            *least = least.max(distance_to(best) - error);
        }
        self.best.take_if(|(least, _)| *least > GREATEST_ERROR);
        if error <= self.best.as_ref().map_or(GREATEST_ERROR, |(least, _)| *least) {
            self.best = Some((error, means.clone()));
        }
        self.earlier.push((sum.points, means));
        error
    }

    pub fn has_stalled(&self, sum: &SparseSum<'_>) -> bool {
        sum.points > STALL_FACTOR * self.halved.1 + STALL_POINTS || !sum.front().is_finite()
    }
}
