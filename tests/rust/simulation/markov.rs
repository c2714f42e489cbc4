//! The exact steady state of a small closed model with pools, a fork and timeouts, as a Markov chain.
//!
//! It follows `docs/services.md`, and shares no code with the simulator. All times are exponential.

use serde_json::{Value, json};
use std::collections::HashMap;

pub struct Service {
    pub users: usize,
    pub think_time: f64,
    pub stations: Vec<Station>,
    /// Sizes and stations, the outer ones first.
    pub pools: Vec<(usize, Vec<usize>)>,
    /// A request goes through the parts in order. Each has one branch of one station, or is a fork.
    pub parts: Vec<Vec<Vec<usize>>>,
}

pub struct Station {
    pub time: f64,
    pub servers: usize,
    pub is_shared: bool,
    pub timeout: Option<f64>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    /// By user. One who thinks has no calls.
    requests: Vec<Request>,
    /// The users at each station and in each pool's line, in their order of arrival.
    queues: Vec<Vec<usize>>,
    lines: Vec<Vec<usize>>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Request {
    calls: Vec<Call>,
    is_lost: bool,
}

/// A branch under way.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Call {
    station: usize,
    /// The pools in which it has a place.
    places: Vec<usize>,
}

impl Service {
    pub fn model(&self) -> Value {
        let names =
            |stations: &Vec<usize>| stations.iter().map(|k| format!("station {}", k + 1)).collect::<Vec<_>>();
        let station = |at: &Station| {
            json!({
                "demands": [at.time], "servers": at.servers, "scheduling": if at.is_shared { "ps" } else { "fcfs" },
                "timeout": at.timeout, "timeout_variability": at.timeout.map(|_| 1)
            })
        };
        let pool =
            |(size, stations): &(usize, Vec<usize>)| json!({ "size": size, "stations": names(stations) });
        let fork = |part: &Vec<Vec<usize>>| json!({ "branches": part.iter().map(names).collect::<Vec<_>>() });
        json!({
            "classes": [{ "population": self.users, "think_time": self.think_time }],
            "stations": self.stations.iter().map(station).collect::<Vec<_>>(),
            "pools": self.pools.iter().map(pool).collect::<Vec<_>>(),
            "forks": self.parts.iter().filter(|part| part.len() > 1).map(fork).collect::<Vec<_>>(),
        })
    }

    /// With the keys of a result.
    pub fn solve(&self) -> Value {
        let mut states = vec![State {
            requests: vec![Request::default(); self.users],
            queues: vec![Vec::new(); self.stations.len()],
            lines: vec![Vec::new(); self.pools.len()],
        }];
        let mut indices = HashMap::from([(states[0].clone(), 0)]);
        let mut transitions = Vec::new();
        let mut rates_of_loss = Vec::new();
        while let Some(state) = states.get(rates_of_loss.len()).cloned() {
            let mut losing = 0.0;
            for (rate, mut next) in self.events(&state) {
                for request in next.requests.iter_mut().filter(|request| request.calls.is_empty()) {
                    losing += if std::mem::take(&mut request.is_lost) { rate } else { 0.0 };
                }
                let to = *indices.entry(next.clone()).or_insert(states.len());
                states.extend((to == states.len()).then_some(next));
                transitions.push((rates_of_loss.len(), to, rate));
            }
            rates_of_loss.push(losing);
        }
        let chances = steady_state(states.len(), &transitions);
        let mean = |count: &dyn Fn(&State) -> usize| -> f64 {
            states.iter().zip(&chances).map(|(state, chance)| chance * count(state) as f64).sum()
        };
        let thinking =
            mean(&|state| state.requests.iter().filter(|request| request.calls.is_empty()).count());
        let rate = thinking / self.think_time;
        let lost: f64 = rates_of_loss.iter().zip(&chances).map(|(rate, chance)| rate * chance).sum();
        let pool = |p: usize| {
            let line = mean(&|state| state.lines[p].len());
            let utilization = mean(&|state| state.taken(p)) / self.pools[p].0 as f64;
            json!({ "utilization": utilization, "queue_length": line, "waiting_time": [line / rate] })
        };
        let mut result = json!({
            "throughput": [rate - lost],
            "loss": [lost / rate],
            "queue_length": (0..self.stations.len()).map(|k| [mean(&|state| state.queues[k].len())]).collect::<Vec<_>>(),
            "pools": (0..self.pools.len()).map(pool).collect::<Vec<_>>(),
        });
        if lost == 0.0 {
            result["response_time"] = json!([self.users as f64 / rate - self.think_time]);
        }
        result
    }

    /// Each with its rate, and the state after it.
    fn events(&self, state: &State) -> Vec<(f64, State)> {
        let mut events = Vec::new();
        for user in (0..self.users).filter(|&user| state.requests[user].calls.is_empty()) {
            let mut next = state.clone();
            self.begin_part(&mut next, user, 0, &[]);
            events.push((1.0 / self.think_time, next));
        }
        for (k, (station, queue)) in self.stations.iter().zip(&state.queues).enumerate() {
            let share = (station.servers as f64 / queue.len() as f64).min(1.0);
            for (position, &user) in queue.iter().enumerate() {
                if station.is_shared {
                    events.push((share / station.time, self.after_visit(state, user, k, false)));
                } else if position < station.servers {
                    events.push((1.0 / station.time, self.after_visit(state, user, k, false)));
                } else if let Some(timeout) = station.timeout {
                    events.push((1.0 / timeout, self.after_visit(state, user, k, true)));
                }
            }
        }
        for (_, next) in &mut events {
            self.settle(next);
        }
        events
    }

    fn after_visit(&self, state: &State, user: usize, k: usize, gives_up: bool) -> State {
        let mut next = state.clone();
        next.queues[k].retain(|&other| other != user);
        let request = &mut next.requests[user];
        let call = request.calls.remove(request.calls.iter().position(|call| call.station == k).unwrap());
        request.is_lost |= gives_up;
        let part = self.parts.iter().position(|part| part.concat().contains(&k)).unwrap();
        let mut pairs = self.parts[part].iter().flat_map(|branch| branch.windows(2));
        if let Some(pair) = pairs.find(|pair| pair[0] == k && !gives_up) {
            request.calls.push(self.call(pair[1], &call.places));
        } else if request.calls.is_empty() && !request.is_lost {
            self.begin_part(&mut next, user, part + 1, &call.places);
        }
        next
    }

    fn begin_part(&self, state: &mut State, user: usize, part: usize, places: &[usize]) {
        let branches = self.parts.get(part).into_iter().flatten();
        state.requests[user].calls = branches.map(|branch| self.call(branch[0], places)).collect();
    }

    /// It keeps those of its `places` that it needs there.
    fn call(&self, station: usize, places: &[usize]) -> Call {
        Call {
            station,
            places: places.iter().copied().filter(|&p| self.pools[p].1.contains(&station)).collect(),
        }
    }

    /// Lets every call get as far as it can: into its pools, from the outside in, and then into its station.
    fn settle(&self, state: &mut State) {
        let needs = |call: &Call| {
            (0..self.pools.len())
                .find(|p| self.pools[*p].1.contains(&call.station) && !call.places.contains(p))
        };
        for (p, &(size, _)) in self.pools.iter().enumerate() {
            // A user who has just been let into an outer pool comes after one who was there already.
            let mut asking: Vec<usize> = (0..self.users).collect();
            asking.retain(|&user| state.requests[user].calls.iter().any(|call| needs(call) == Some(p)));
            let (mut granted, others): (Vec<usize>, Vec<usize>) =
                asking.into_iter().partition(|&user| state.requests[user].holds(p));
            let newcomers: Vec<usize> =
                others.into_iter().filter(|user| !state.lines[p].contains(user)).collect();
            state.lines[p].extend(newcomers);
            let free = (size - state.taken(p)).min(state.lines[p].len());
            granted.extend(state.lines[p].drain(..free));
            for user in granted {
                for call in state.requests[user].calls.iter_mut().filter(|call| needs(call) == Some(p)) {
                    call.places.push(p);
                }
            }
        }
        for (user, request) in state.requests.iter_mut().enumerate() {
            request.calls.sort();
            for call in request.calls.iter().filter(|call| needs(call).is_none()) {
                if !state.queues[call.station].contains(&user) {
                    state.queues[call.station].push(user);
                }
            }
        }
    }
}

impl State {
    fn taken(&self, pool: usize) -> usize {
        self.requests.iter().filter(|request| request.holds(pool)).count()
    }
}

impl Request {
    fn holds(&self, pool: usize) -> bool {
        self.calls.iter().any(|call| call.places.contains(&pool))
    }
}

/// By the method of Gauss and Seidel, damped. A transition is from, to and its rate.
fn steady_state(states: usize, transitions: &[(usize, usize, f64)]) -> Vec<f64> {
    let mut inflows = vec![Vec::new(); states];
    let mut outflows = vec![0.0; states];
    for &(from, to, rate) in transitions {
        inflows[to].push((from, rate));
        outflows[from] += rate;
    }
    let mut chances = vec![1.0 / states as f64; states];
    loop {
        let mut change = 0.0;
        for state in 0..states {
            let balanced = inflows[state].iter().map(|&(from, rate)| chances[from] * rate).sum::<f64>()
                / outflows[state];
            change += (balanced - chances[state]).abs();
            chances[state] += 0.9 * (balanced - chances[state]);
        }
        if change < 1e-9 {
            let sum: f64 = chances.iter().sum();
            return chances.iter().map(|chance| chance / sum).collect();
        }
    }
}
