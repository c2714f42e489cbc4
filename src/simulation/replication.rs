//! One run of the network, event by event.
//!
//! There are two kinds of event: a service ends, or a class makes a request. Each queue and each class has
//! one alarm in the calendar, the queues first, so that a job that leaves makes room for one that arrives
//! at the same moment.

use super::arrivals::Arrivals;
use super::calendar::Calendar;
use super::histogram::Histogram;
use super::job::{Job, Jobs, State};
use super::plan::{Load, Plan};
use super::queue::Queue;
use super::random::Stream;
use super::route::{Hop, Position};
use super::start::Start;
use super::tally::{Batch, Requests, Tally};
use serde::Serialize;

/// Aligned so that two workers never write to one cache line.
#[repr(align(128))]
pub(super) struct Replication<'a> {
    pub plan: &'a Plan,
    pub now: f64,
    /// The services that have ended.
    pub visits: u64,
    /// The work done: visits, and what takes as long to simulate, such as a request that is turned away.
    pub steps: u64,
    /// Past this many steps the replication is cut short, and must not go on.
    pub most_steps: u64,
    pub jobs: Jobs,
    pub queues: Vec<Queue<'a>>,
    pub arrivals: Vec<Arrivals>,
    /// Of the present batch.
    pub tally: Tally,
    /// Every move of a job, if someone watches.
    pub moves: Option<Vec<Move>>,
    histograms: Vec<Histogram>,
    calendar: Calendar,
    batch_began: f64,
    /// By queue, up to when its occupancy has been tallied.
    occupied_until: Vec<f64>,
}

/// A job goes from one station to another.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Move {
    /// Since the run began.
    pub time: f64,
    /// The index of its class.
    pub class: usize,
    /// The index of the station; none if it arrives, or has been thinking.
    pub from: Option<usize>,
    /// Likewise; none if it leaves, or starts to think.
    pub to: Option<usize>,
    /// It finds `to` full, and is lost.
    pub lost: bool,
    /// The requests that its class has completed so far.
    pub completed: f64,
    /// Their mean response time.
    pub mean_response_time: Option<f64>,
}

impl<'a> Replication<'a> {
    pub fn new(plan: &'a Plan, start: &Start, mut stream: Stream) -> Self {
        let queues = plan.station_of.len();
        let mut placing = stream.split();
        let mut replication = Self {
            plan,
            now: 0.0,
            visits: 0,
            steps: 0,
            most_steps: u64::MAX,
            jobs: Jobs::default(),
            queues: (0..queues).map(|queue| Queue::new(queue, plan.station_at(queue))).collect(),
            arrivals: Vec::new(),
            tally: Tally::new(plan),
            moves: None,
            histograms: plan.classes.iter().map(|class| Histogram::new(class.service)).collect(),
            calendar: Calendar::new(queues + plan.classes.len()),
            batch_began: 0.0,
            occupied_until: vec![0.0; queues],
        };
        let mut placed = vec![0; plan.classes.len()];
        for (queue, classes) in start.draw(plan, &mut placing).into_iter().enumerate() {
            for class in classes {
                replication.place(class, queue, placing.split());
                placed[class] += 1;
            }
        }
        for (r, class) in plan.classes.iter().enumerate() {
            let thinking = match class.load {
                Load::Closed { population, .. } => population - placed[r],
                _ => 0,
            };
            replication.arrivals.push(Arrivals::new(class.load, thinking, stream.split(), stream.split()));
            replication.set_arrival_alarm(r);
        }
        replication
    }

    /// Puts a job in a queue, as if it had been under way for a while.
    fn place(&mut self, class: usize, queue: usize, stream: Stream) {
        let station = self.plan.station_of[queue];
        let mut job = Job::new(class, stream, 0.0);
        job.position = self.plan.classes[class].route.position_at(queue, station, &mut job.stream);
        let time = &self.plan.stations[station].work[class].time;
        let is_served = self.queues[queue].has_free_server();
        let work = if is_served { time.draw_rest(&mut job.stream) } else { time.draw(&mut job.stream) };
        let id = self.jobs.add(job);
        self.admit(id, queue, work);
    }

    /// Runs up to the time `end`, or for about `steps` steps. Tells whether it got there.
    pub fn run(&mut self, end: f64, steps: u64) -> bool {
        let pause = self.most_steps.min(self.steps + steps);
        while self.steps < pause {
            let event = self.calendar.first();
            if event.time() > end {
                self.now = self.now.max(end);
                return true;
            }
            self.now = event.time();
            match event.index.checked_sub(self.queues.len()) {
                None => self.end_service(event.index),
                Some(class) => self.begin_request(class),
            }
        }
        false
    }

    /// Ends the present batch, and begins the next. The time of the jobs under way is split between them.
    pub fn end_batch(&mut self) -> Batch {
        let mut backlog = vec![0; self.tally.stays.len()];
        for job in self.jobs.iter_mut() {
            let work_left = match (job.state, job.queue) {
                (State::Waiting { work_left }, _) => work_left,
                (State::InService { finish }, Some(queue)) => {
                    finish - self.queues[queue].work_clock(self.now)
                }
                _ => 0.0,
            };
            tally_delay(self.plan, &mut self.tally, job, work_left, self.now);
            if let Some(queue) = job.queue {
                backlog[self.plan.cell(self.plan.station_of[queue], job.class)] += 1;
            }
        }
        (0..self.queues.len()).for_each(|queue| self.tally_occupancy(queue));
        self.tally.duration = self.now - self.batch_began;
        self.batch_began = self.now;
        let batch = Batch { tally: self.tally.clone(), histograms: self.histograms.clone(), backlog };
        self.tally.clear();
        for histogram in &mut self.histograms {
            histogram.counts.fill(0);
        }
        batch
    }

    fn begin_request(&mut self, class: usize) {
        self.arrivals[class].fire(self.now);
        self.set_arrival_alarm(class);
        let id = self.jobs.add(Job::new(class, self.arrivals[class].requests.split(), self.now));
        if let Some(target) = self.next_queue(id) {
            self.approach(id, None, target);
        } else {
            self.steps += 1;
            self.retire(id);
        }
    }

    fn end_service(&mut self, queue: usize) {
        self.visits += 1;
        self.steps += 1;
        let id = self.queues[queue].finish(&mut self.jobs);
        let class = &self.plan.classes[self.jobs[id].class];
        let mut target = self.next_queue(id);
        if target.is_none() && class.never_thinks() {
            target = self.start_over(id);
        }
        let ends_request = self.jobs[id].starts_over;
        match target {
            // Within one request, a job that comes straight back keeps its place.
            Some(target) if target == queue && !ends_request => {
                self.leave(id);
                self.enter(id, Some(queue), queue);
            }
            Some(target) if target != queue && self.queues[target].is_full() && !class.is_open() => {
                self.queues[target].kept_out.push_back(id);
            }
            Some(target) => {
                self.leave(id);
                self.approach(id, Some(queue), target);
            }
            None => {
                self.leave(id);
                self.retire(id);
                self.watch(id, Some(queue), None, false);
            }
        }
        self.fill_room(queue);
    }

    /// None at the end of the request.
    fn next_queue(&mut self, id: usize) -> Option<usize> {
        let job = &mut self.jobs[id];
        let route = &self.plan.classes[job.class].route;
        loop {
            match route.step(&mut job.position, &mut job.stream) {
                Hop::Visit(queue) => return Some(queue),
                Hop::Skip if self.steps < self.most_steps => self.steps += 1,
                Hop::Skip | Hop::End => return None,
            }
        }
    }

    /// The first queue of the next request of a job that does not think. It stays where it is until it can
    /// go there. Requests that visit nothing are completed on the way.
    fn start_over(&mut self, id: usize) -> Option<usize> {
        let class = self.jobs[id].class;
        while self.steps < self.most_steps {
            self.jobs[id].position = Position::default();
            self.jobs[id].stream = self.arrivals[class].requests.split();
            if let Some(queue) = self.next_queue(id) {
                self.jobs[id].starts_over = true;
                return Some(queue);
            }
            self.steps += 1;
            self.tally_completion(class, 0.0);
        }
        None
    }

    /// A job that is in no queue enters `target`, waits outside it, or is lost.
    fn approach(&mut self, id: usize, from: Option<usize>, target: usize) {
        let class = self.jobs[id].class;
        if !self.queues[target].is_full() && self.queues[target].kept_out.is_empty() {
            self.enter(id, from, target);
        } else if self.plan.classes[class].is_open() {
            self.steps += 1;
            self.tally.classes[class].lost += 1.0;
            self.watch(id, from, Some(target), true);
            self.jobs.remove(id);
        } else {
            self.watch(id, from, None, false);
            self.queues[target].kept_out.push_back(id);
        }
    }

    /// Lets in a job that was kept out of `queue`, then one for the room that this leaves, and so on.
    fn fill_room(&mut self, mut queue: usize) {
        while !self.queues[queue].is_full()
            && let Some(id) = self.queues[queue].kept_out.pop_front()
        {
            let from = self.jobs[id].queue;
            self.leave(id);
            self.enter(id, from, queue);
            queue = from.unwrap_or(queue);
        }
        self.set_queue_alarm(queue);
    }

    fn enter(&mut self, id: usize, from: Option<usize>, queue: usize) {
        self.watch(id, from, Some(queue), false);
        let job = &mut self.jobs[id];
        let work = self.queues[queue].station.work[job.class].time.draw(&mut job.stream);
        self.admit(id, queue, work);
    }

    fn admit(&mut self, id: usize, queue: usize, work: f64) {
        self.tally_occupancy(queue);
        self.jobs[id].queue = Some(queue);
        self.jobs[id].work = work;
        self.queues[queue].admit(id, &mut self.jobs, self.now);
        self.set_queue_alarm(queue);
    }

    /// Takes a job that is ready out of its queue, if it is in one. The caller sets that queue's alarm.
    fn leave(&mut self, id: usize) {
        let job = &mut self.jobs[id];
        tally_delay(self.plan, &mut self.tally, job, 0.0, self.now);
        let class = job.class;
        let Some(queue) = job.queue.take() else { return };
        if std::mem::take(&mut job.starts_over) {
            let started = std::mem::replace(&mut job.started, self.now);
            self.tally_completion(class, self.now - started);
        }
        self.tally.stays[self.plan.cell(self.plan.station_of[queue], class)].visits += 1.0;
        self.tally_occupancy(queue);
        self.queues[queue].release(&mut self.jobs, self.now);
    }

    /// Completes the request of a job that is in no queue.
    fn retire(&mut self, id: usize) {
        let class = self.jobs[id].class;
        self.tally_completion(class, self.now - self.jobs[id].started);
        self.jobs.remove(id);
        self.arrivals[class].take_back(self.now);
        self.set_arrival_alarm(class);
    }

    fn tally_completion(&mut self, class: usize, response_time: f64) {
        self.tally.classes[class].completed += 1.0;
        self.tally.classes[class].response_time += response_time;
        self.histograms[class].record(response_time);
    }

    fn tally_occupancy(&mut self, queue: usize) {
        if self.queues[queue].station.detailed {
            let since = std::mem::replace(&mut self.occupied_until[queue], self.now);
            self.tally.occupy(self.plan.station_of[queue], self.queues[queue].present, self.now - since);
        }
    }

    fn set_queue_alarm(&mut self, queue: usize) {
        self.calendar.set(queue, self.queues[queue].next_finish(self.now));
    }

    fn set_arrival_alarm(&mut self, class: usize) {
        self.calendar.set(self.queues.len() + class, self.arrivals[class].next);
    }

    fn watch(&mut self, id: usize, from: Option<usize>, to: Option<usize>, lost: bool) {
        let Some(moves) = &mut self.moves else { return };
        let class = self.jobs[id].class;
        let Requests { completed, response_time, .. } = self.tally.classes[class];
        moves.push(Move {
            time: self.now,
            class,
            from: from.map(|queue| self.plan.station_of[queue]),
            to: to.map(|queue| self.plan.station_of[queue]),
            lost,
            completed,
            mean_response_time: (completed > 0.0).then(|| response_time / completed),
        });
    }
}

/// Tallies a job's time up to `now`, when it still needs `work_left`.
fn tally_delay(plan: &Plan, tally: &mut Tally, job: &mut Job, work_left: f64, now: f64) {
    let time = now - std::mem::replace(&mut job.since, now);
    let service = std::mem::replace(&mut job.work, work_left) - work_left;
    let Some(queue) = job.queue else {
        tally.classes[job.class].kept_out += time;
        return;
    };
    let station = plan.station_of[queue];
    let delay = if plan.stations[station].has_speeds() { time } else { time - service };
    // Less than this is the rounding of the clock, in a visit that never waited.
    if delay > 4.0 * f64::EPSILON * now {
        tally.stays[plan.cell(station, job.class)].delay += delay;
    }
}
