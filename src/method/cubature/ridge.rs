//! Directions in which the stretches are integrated, chosen so that they hardly interact.
//!
//! A station that is never near idle weighs its stretch by e^(−t / step), on all of the line that matters. Shifting t
//! only scales that weight. So its t may *follow* the other stations': when they grow by s, it gives way by a multiple
//! of s, just as it does in the network. That change of variables removes all its coupling of the second order.

use super::centre::Centre;
use super::network::{ScaledNetwork, add_multiple};
use super::station::Station;
use super::surrogate::Surrogate;
use crate::number::dot;
use std::f64::consts::SQRT_2;

/// One station's variable of integration.
pub(super) struct Direction {
    /// By station, how far its stretch moves with the variable: 1 for its own, and 0 unless it follows.
    pub moves: Vec<f64>,
    /// What the followers' weights lose for each unit of it, in their logarithm.
    pub drag: f64,
    pub surrogate: Surrogate,
    pub is_follower: bool,
    /// The share of its curvature that is left when the stations that do not follow give way too.
    pub kept: f64,
}

/// By station. A follower is near idle for a share of the time that is below e^−`depth`.
pub(super) fn directions(network: &ScaledNetwork, centre: &Centre, depth: f64) -> Vec<Direction> {
    let room = |k: usize| centre.stretches[k] - idle_below(&network.stations[k], depth);
    let slopes = network.slopes(&centre.stretches);
    let deviation = |k: usize| dot(&slopes.vectors[k], &slopes.vectors[k]).sqrt().recip();
    let may_follow = |&k: &usize| network.stations[k].is_exponential && room(k) > depth.sqrt() * deviation(k);
    let mut followers: Vec<usize> = (0..network.stations.len()).filter(may_follow).collect();
    followers.sort_by(|&k, &l| (room(l) / deviation(l)).total_cmp(&(room(k) / deviation(k))));
    loop {
        let directions = with_followers(network, centre, &followers);
        let share_of_room = |k: usize| {
            let pull = |(j, direction): (usize, &Direction)| {
                let side = -direction.moves[k].signum();
                let at = |depth: f64| {
                    reach(&network.stations[j], direction.surrogate, centre.stretches[j], side, depth)
                };
                // Normal variables add their reaches as squares. A tail that ends sooner gains more by sharing the depth.
                direction.moves[k] * at(depth).max(SQRT_2 * at(depth / 2.0))
            };
            let pulling = directions.iter().enumerate().filter(|(_, direction)| direction.moves[k] != 0.0);
            pulling.map(|each| pull(each).powi(2)).sum::<f64>().sqrt() / room(k)
        };
        let worst =
            followers.iter().map(|&k| share_of_room(k)).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        match worst {
            Some((at, share)) if share > 1.0 || share.is_nan() => followers.remove(at),
            _ => return directions,
        };
    }
}

/// Given t, the jobs at a busy station are about Poisson with the mean t / step. Below this t, they may leave a server idle.
fn idle_below(station: &Station, depth: f64) -> f64 {
    let head = station.head() as f64;
    (head + (2.0 * head * depth).sqrt()) * station.step
}

/// Gram and Schmidt's process: each follower's vector is taken out of all that come after it.
fn with_followers(network: &ScaledNetwork, centre: &Centre, followers: &[usize]) -> Vec<Direction> {
    let count = network.stations.len();
    let slopes = network.slopes(&centre.stretches);
    let mut vectors = slopes.vectors.clone();
    let mut moves: Vec<Vec<f64>> =
        (0..count).map(|k| (0..count).map(|l| f64::from(l == k)).collect()).collect();
    for (done, &follower) in followers.iter().enumerate() {
        let (vector, own_moves) = (vectors[follower].clone(), moves[follower].clone());
        for k in (0..count).filter(|k| !followers[..=done].contains(k)) {
            let overlap = dot(&vectors[k], &vector) / dot(&vector, &vector);
            add_multiple(&mut vectors[k], -overlap, &vector);
            add_multiple(&mut moves[k], -overlap, &own_moves);
        }
    }
    let direction = |(k, moves): (usize, Vec<f64>)| {
        let others = followers.iter().filter(|&&l| l != k);
        let drag: f64 = others.map(|&l| moves[l] / network.stations[l].step).sum();
        let is_follower = followers.contains(&k);
        let left = dot(&vectors[k], &vectors[k]);
        let curvature = if is_follower {
            left
        } else {
            left.min(centre.kept[k] * dot(&slopes.vectors[k], &slopes.vectors[k]))
        };
        let slope = (dot(&moves, &slopes.loads) - drag).max(slopes.loads[k] / 2.0);
        Direction {
            moves,
            drag,
            surrogate: Surrogate::matching(&network.stations[k], slope, curvature, centre.stretches[k]),
            is_follower,
            kept: if left > 0.0 { curvature / left } else { 1.0 },
        }
    };
    moves.into_iter().enumerate().map(direction).collect()
}

/// How far a stretch strays from `t` to one `side`, before its density has fallen by the `depth`.
fn reach(station: &Station, surrogate: Surrogate, t: f64, side: f64, depth: f64) -> f64 {
    if station.step == 0.0 {
        return 0.0;
    }
    // With m copies, the density has the further factor t^(m − 1).
    let power = (station.ratio(station.head()) / station.step - station.head() as f64 - 1.0).max(0.0);
    let fall = |distance: f64| {
        let change = side * distance;
        change / station.step
            - surrogate.jobs * (change / (surrogate.think_time + t)).ln_1p()
            - power * (change / t).ln_1p()
    };
    let mut distance = station.step;
    while fall(distance) < depth && (side > 0.0 || distance < t) {
        distance *= 1.15;
    }
    if side > 0.0 { distance } else { distance.min(t) }
}
