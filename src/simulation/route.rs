//! The way of a request from queue to queue.

use super::random::Stream;
use super::station::StationPlan;
use crate::Number;
use crate::model::{Forks, reachable};
use num_traits::Zero;
use std::ops::Range;

/// The most stops that one step looks at, so that a step takes bounded time.
const LOOK_AHEAD: usize = 16;

/// Of one class.
pub(super) struct Route {
    order: Order,
    /// By fork and branch.
    branches: Vec<Vec<Vec<Stop>>>,
    /// By fork, the position of a request that has reached it.
    at_fork: Vec<Position>,
}

enum Order {
    /// Round after round through the stops. With the visits 2 and 1.25, a request goes to the first queue,
    /// the second, the first, and one time in four to the second again.
    Rounds { stops: Vec<Stop>, rounds: u32 },
    /// By place, where 0 is the start and k + 1 station k, the ways on from there.
    Matrix(Vec<Vec<Transition>>),
}

struct Stop {
    destination: Destination,
    visits: f64,
    /// The stops of a round are in this order.
    first_queue: usize,
}

struct Transition {
    destination: Destination,
    /// The probability of this transition or an earlier one of its row.
    up_to: f64,
    place: u32,
}

enum Destination {
    Fixed(Hop),
    /// One of these queues, at random.
    OneOf(Range<usize>),
}

/// Where a job goes next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hop {
    Visit(usize),
    Fork(usize),
    /// It passes a station by, and must step again.
    Skip,
    End,
}

/// How far a job has come. It starts at the default.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// The next stop of a round or a branch, or the present place of a matrix.
    index: u32,
    round: u32,
}

impl Route {
    pub fn new(r: usize, routing: Option<&[Vec<Number>]>, stations: &[StationPlan], forks: &Forks) -> Self {
        let stops_at = |k: usize| stops_at(&stations[k], stations[k].work[r].visits, routing.is_some());
        let stops_of = |branch: &Vec<usize>| branch.iter().flat_map(|&k| stops_at(k)).collect();
        let mut route = Self {
            order: Order::Matrix(Vec::new()),
            branches: forks.branches.iter().map(|branches| branches.iter().map(stops_of).collect()).collect(),
            at_fork: vec![Position::default(); forks.branches.len()],
        };
        route.order = match routing {
            Some(matrix) => route.matrix(matrix, forks, &|k| stops_at(k).pop()),
            None => route.rounds(stations, forks, &stops_at),
        };
        route
    }

    /// A fork takes the turn of its first station.
    fn rounds(
        &mut self,
        stations: &[StationPlan],
        forks: &Forks,
        stops_at: &dyn Fn(usize) -> Vec<Stop>,
    ) -> Order {
        let mut stops = Vec::new();
        let mut has_stop = vec![false; forks.branches.len()];
        for (k, station) in stations.iter().enumerate() {
            match forks.around[k] {
                None => stops.extend(stops_at(k)),
                Some(f) if has_stop[f] => {}
                Some(f) => {
                    let destination = Destination::Fixed(Hop::Fork(f));
                    let first_queue = station.queues.start;
                    stops.push(Stop { destination, visits: self.fork_visits(f), first_queue });
                    self.at_fork[f].index = stops.len() as u32;
                    has_stop[f] = true;
                }
            }
        }
        let rounds = stops.iter().map(|stop| stop.visits.ceil() as u32).max().unwrap_or(0);
        Order::Rounds { stops, rounds }
    }

    fn matrix(
        &mut self,
        matrix: &[Vec<Number>],
        forks: &Forks,
        stop_at: &dyn Fn(usize) -> Option<Stop>,
    ) -> Order {
        let is_linked = |from: usize, to: usize| !matrix[from][to].ratio().is_zero();
        let reached = reachable(matrix.len(), is_linked);
        let fork_at = |place: usize| forks.around[place.checked_sub(1)?];
        let mut rows: Vec<Vec<Transition>> = matrix.iter().map(|_| Vec::new()).collect();
        for from in (0..matrix.len()).filter(|&from| reached[from]) {
            let mut up_to = 0.0;
            for to in (0..matrix.len()).filter(|&to| is_linked(from, to)) {
                let destination = match fork_at(to) {
                    _ if to == 0 => Destination::Fixed(Hop::End),
                    None => stop_at(to - 1).map_or(Destination::Fixed(Hop::Skip), |stop| stop.destination),
                    Some(f) if fork_at(from) == Some(f) || self.fork_visits(f) == 0.0 => {
                        Destination::Fixed(Hop::Skip)
                    }
                    Some(f) => {
                        self.at_fork[f].index = to as u32;
                        Destination::Fixed(Hop::Fork(f))
                    }
                };
                up_to += matrix[from][to].to_f64();
                rows[from].push(Transition { destination, up_to, place: to as u32 });
            }
        }
        Order::Matrix(rows)
    }

    /// Those of its most visited station.
    fn fork_visits(&self, fork: usize) -> f64 {
        self.branches[fork].iter().flatten().map(|stop| stop.visits).fold(0.0, f64::max)
    }

    #[inline]
    pub fn step(&self, position: &mut Position, stream: &mut Stream) -> Hop {
        match &self.order {
            Order::Rounds { stops, rounds } => step_in_rounds(stops, *rounds, position, stream),
            Order::Matrix(rows) => step_in_row(&rows[position.index as usize], position, stream),
        }
    }

    /// The branches of a fork that a request has reached, and the chance that they all go by: in the request's
    /// last round there, a station with 0.3 visits left is visited if that chance is below 0.3.
    pub fn enter_fork(&self, fork: usize, position: Position, stream: &mut Stream) -> (usize, f64) {
        let visits_left = self.fork_visits(fork) - f64::from(position.round);
        (self.branches[fork].len(), stream.uniform() * visits_left.min(1.0))
    }

    /// The next queue of a branch, if it has one.
    pub fn step_in_branch(
        &self,
        (fork, branch): (usize, usize),
        chance: f64,
        position: &mut Position,
        stream: &mut Stream,
    ) -> Hop {
        for stop in &self.branches[fork][branch][position.index as usize..] {
            position.index += 1;
            if chance < stop.visits - f64::from(position.round) {
                return stop.destination.pick(stream);
            }
        }
        Hop::End
    }

    /// That of a request which is found at `queue`, of `station`, at a random moment.
    pub fn position_at(&self, queue: usize, station: usize, stream: &mut Stream) -> Position {
        let Order::Rounds { stops, .. } = &self.order else {
            return Position { index: station as u32 + 1, round: 0 };
        };
        let after = stops.partition_point(|stop| stop.first_queue <= queue);
        Position { index: after as u32, round: (stream.uniform() * stops[after - 1].visits) as u32 }
    }

    pub fn position_at_fork(&self, fork: usize) -> Position {
        self.at_fork[fork]
    }
}

impl Position {
    /// The start of a branch, in the round that its request is in.
    pub fn of_branch(self) -> Self {
        Self { index: 0, round: self.round }
    }
}

impl Destination {
    fn pick(&self, stream: &mut Stream) -> Hop {
        match self {
            Self::Fixed(hop) => *hop,
            Self::OneOf(queues) => Hop::Visit(queues.start + stream.below(queues.len())),
        }
    }
}

/// Given a request's `visits` to all of the station's queues. A lone replica is picked at random like any
/// other, so that a request's later random numbers do not depend on how many there are.
fn stops_at(station: &StationPlan, visits: f64, is_routed: bool) -> Vec<Stop> {
    let queues = station.queues.clone();
    if visits == 0.0 {
        Vec::new()
    } else if is_routed || station.has_replicas {
        let visits = if is_routed { 1.0 } else { visits };
        vec![Stop { first_queue: queues.start, destination: Destination::OneOf(queues), visits }]
    } else {
        let visits = visits / queues.len() as f64;
        let destination = |queue| Destination::Fixed(Hop::Visit(queue));
        queues.map(|queue| Stop { first_queue: queue, destination: destination(queue), visits }).collect()
    }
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
            return stop.destination.pick(stream);
        }
    }
    Hop::Skip
}

fn step_in_row(row: &[Transition], position: &mut Position, stream: &mut Stream) -> Hop {
    let chance = stream.uniform();
    // The last transition takes what rounding leaves of the sum.
    let transition = &row[row[..row.len() - 1].partition_point(|transition| transition.up_to <= chance)];
    position.index = transition.place;
    transition.destination.pick(stream)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Network;
    use crate::simulation::Plan;

    #[test]
    fn visits_go_round_the_stations() {
        let model = crate::Model::from_json(
            r#"{ "classes": [{ "population": 1 }], "stations": [
                 { "service_times": [1], "visits": [2] }, { "service_times": [1], "visits": [0] },
                 { "service_times": [1], "visits": [1], "copies": 2 }, { "service_times": [1], "visits": [2.25] }] }"#,
        )
        .unwrap();
        let plan = Plan::new(&model, &Network::new(&model).unwrap(), &[false; 4]).unwrap();
        let mut stream = Stream::new(1);
        let mut longer = 0;
        for _ in 0..4000 {
            let mut position = Position::default();
            let mut queues = Vec::new();
            while let Hop::Visit(queue) = plan.classes[0].route.step(&mut position, &mut stream) {
                queues.push(queue);
            }
            assert!(matches!(queues[..], [0, 2, 3, 4, 0, 4] | [0, 2, 3, 4, 0, 4, 4]), "{queues:?}");
            longer += queues.len() - 6;
        }
        assert!((900..1100).contains(&longer), "{longer}");
    }
}
