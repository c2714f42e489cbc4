//! The way of a request from queue to queue.

use super::random::Stream;
use crate::Number;
use num_traits::Zero;
use std::ops::Range;

/// The most stops that one step looks at, so that a step takes bounded time.
const LOOK_AHEAD: usize = 16;

pub(super) enum Route {
    /// Round after round through the stops. With the visits 2 and 1.25, a request goes to the first queue,
    /// the second, the first, and one time in four to the second again.
    Rounds { stops: Vec<Stop>, rounds: u32 },
    /// By place, where 0 is the start and k + 1 station k, the ways on from there.
    Matrix(Vec<Vec<Branch>>),
}

pub(super) struct Stop {
    queues: Range<usize>,
    visits: f64,
}

pub(super) struct Branch {
    /// The probability of this branch or an earlier one.
    up_to: f64,
    place: u32,
    /// Empty at the end, and where the class needs no service.
    queues: Range<usize>,
}

/// How far a request has come. It starts at the default.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// The next stop of a round, or the present place of a matrix.
    index: u32,
    round: u32,
}

pub(super) enum Hop {
    Visit(usize),
    /// It passed a station by.
    Skip,
    End,
}

impl Route {
    /// `stations` has the queues of each station, and the visits of a request to all of them together.
    pub fn new(
        routing: Option<&[Vec<Number>]>,
        stations: impl Iterator<Item = (Range<usize>, f64, bool)>,
    ) -> Self {
        if let Some(matrix) = routing {
            let mut places = vec![Range::default()];
            places.extend(stations.map(|(queues, visits, _)| if visits > 0.0 { queues } else { 0..0 }));
            return Self::Matrix(matrix.iter().map(|row| branches(row, &places)).collect());
        }
        let mut stops = Vec::new();
        for (queues, visits, has_replicas) in stations.filter(|(_, visits, _)| *visits > 0.0) {
            if has_replicas {
                stops.push(Stop { queues, visits });
            } else {
                let visits = visits / queues.len() as f64;
                stops.extend(queues.map(|queue| Stop { queues: queue..queue + 1, visits }));
            }
        }
        let rounds = stops.iter().map(|stop| stop.visits.ceil() as u32).max().unwrap_or(0);
        Self::Rounds { stops, rounds }
    }

    pub fn step(&self, position: &mut Position, stream: &mut Stream) -> Hop {
        match self {
            Self::Rounds { stops, rounds } => step_in_rounds(stops, *rounds, position, stream),
            Self::Matrix(rows) => step_in_row(&rows[position.index as usize], position, stream),
        }
    }

    /// That of a request which is found at `queue`, of `station`, at a random moment.
    pub fn position_at(&self, queue: usize, station: usize, stream: &mut Stream) -> Position {
        let Self::Rounds { stops, .. } = self else {
            return Position { index: station as u32 + 1, round: 0 };
        };
        let index = stops.partition_point(|stop| stop.queues.end <= queue);
        Position { index: index as u32 + 1, round: (stream.uniform() * stops[index].visits) as u32 }
    }
}

fn branches(row: &[Number], places: &[Range<usize>]) -> Vec<Branch> {
    let mut branches = Vec::new();
    let mut up_to = 0.0;
    for (place, probability) in row.iter().enumerate().filter(|(_, p)| !p.ratio().is_zero()) {
        up_to += probability.to_f64();
        branches.push(Branch { up_to, place: place as u32, queues: places[place].clone() });
    }
    branches
}

fn step_in_rounds(stops: &[Stop], rounds: u32, position: &mut Position, stream: &mut Stream) -> Hop {
    for _ in 0..LOOK_AHEAD {
        if position.index as usize == stops.len() {
            *position = Position { index: 0, round: position.round + 1 };
        }
        if position.round >= rounds {
            return Hop::End;
        }
        let stop = &stops[position.index as usize];
        position.index += 1;
        let visits_left = stop.visits - f64::from(position.round);
        if visits_left >= 1.0 || (visits_left > 0.0 && stream.uniform() < visits_left) {
            return Hop::Visit(stop.queues.start + stream.below(stop.queues.len()));
        }
    }
    Hop::Skip
}

fn step_in_row(row: &[Branch], position: &mut Position, stream: &mut Stream) -> Hop {
    let chance = stream.uniform();
    // The last branch takes what rounding leaves of the sum.
    let branch = &row[row[..row.len() - 1].partition_point(|branch| branch.up_to <= chance)];
    position.index = branch.place;
    match branch.queues.len() {
        _ if branch.place == 0 => Hop::End,
        0 => Hop::Skip,
        copies => Hop::Visit(branch.queues.start + stream.below(copies)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn visits_go_round_the_stations() {
        let route = Route::new(
            None,
            [(0..1, 2.0, false), (1..2, 0.0, false), (2..4, 2.0, false), (4..5, 2.25, false)].into_iter(),
        );
        let mut stream = Stream::new(1);
        let mut longer = 0;
        for _ in 0..4000 {
            let mut position = Position::default();
            let mut queues = Vec::new();
            while let Hop::Visit(queue) = route.step(&mut position, &mut stream) {
                queues.push(queue);
            }
            assert!(matches!(queues[..], [0, 2, 3, 4, 0, 4] | [0, 2, 3, 4, 0, 4, 4]), "{queues:?}");
            longer += queues.len() - 6;
        }
        assert!((900..1100).contains(&longer), "{longer}");
    }
}
