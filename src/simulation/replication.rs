//! One run of the network, event by event, and what is tallied on the way. `flow`, `pool` and `fork` move its jobs.
//!
//! There are three kinds of event: a service ends, a waiting job times out, or a class makes a request. Each
//! queue and each class has one alarm in the calendar, the queues first, so that a job that leaves makes room
//! for one that arrives at the same moment.

use super::arrivals::Arrivals;
use super::calendar::Calendar;
use super::histogram::Histogram;
use super::job::{Job, Jobs, State};
use super::plan::{Load, Plan};
use super::playback::Move;
use super::pool::Places;
use super::queue::Queue;
use super::random::Stream;
use super::start::{Guess, Start};
use super::tally::{Batch, Requests, Tally};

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
    pub pools: Vec<Places>,
    /// By class.
    pub arrivals: Vec<Arrivals>,
    /// What the present event has freed and others wait for. They get it once the event is over, since each of
    /// them can free more in turn.
    pub freed: Vec<Freed>,
    /// Of the present batch.
    pub tally: Tally,
    /// Every move of a job, if someone watches.
    pub moves: Option<Vec<Move>>,
    /// By class, of the present batch.
    response_times: Vec<Histogram>,
    waits: Vec<Histogram>,
    calendar: Calendar,
    batch_began: f64,
    /// By queue, up to when its occupancy has been tallied.
    occupied_until: Vec<f64>,
}

pub(super) enum Freed {
    /// In this queue.
    Room(usize),
    /// In this pool.
    Place(usize),
}

impl<'a> Replication<'a> {
    pub fn new(plan: &'a Plan, guess: &Guess, start: Start, mut stream: Stream) -> Self {
        let mut placing = stream.split();
        let jobs = guess.draw(plan, start, &mut placing);
        let mut placed = vec![0; plan.classes.len()];
        for &(class, _) in &jobs {
            placed[class] += 1;
        }
        let arrivals = plan.classes.iter().zip(placed).map(|(class, placed)| {
            let thinking = match class.load {
                Load::Closed { population, .. } => population - placed,
                _ => 0,
            };
            Arrivals::new(class.load, thinking, stream.split(), stream.split())
        });
        let queues = plan.station_of.len();
        let histograms = || plan.classes.iter().map(|class| Histogram::new(class.service)).collect();
        let mut replication = Self {
            plan,
            now: 0.0,
            visits: 0,
            steps: 0,
            most_steps: u64::MAX,
            jobs: Jobs::default(),
            queues: (0..queues).map(|queue| Queue::new(queue, plan.station_at(queue))).collect(),
            pools: vec![Places::default(); plan.pools.len()],
            arrivals: arrivals.collect(),
            freed: Vec::new(),
            tally: Tally::new(plan),
            moves: None,
            response_times: histograms(),
            waits: histograms(),
            calendar: Calendar::new(queues + plan.classes.len()),
            batch_began: 0.0,
            occupied_until: vec![0.0; queues],
        };
        for (class, queue) in jobs {
            replication.place(Job::new(class, placing.split(), 0.0), queue);
            replication.hand_on_freed();
        }
        (0..plan.classes.len()).for_each(|class| replication.set_arrival_alarm(class));
        replication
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
            match self.queues.get(event.index) {
                Some(queue) if queue.is_timeout_next(self.now) => self.time_out(event.index),
                Some(_) => self.end_service(event.index),
                None => self.begin_request(event.index - self.queues.len()),
            }
            if !self.freed.is_empty() {
                self.hand_on_freed();
            }
        }
        false
    }

    fn hand_on_freed(&mut self) {
        while let Some(freed) = self.freed.pop() {
            match freed {
                Freed::Room(queue) => self.fill_room(queue),
                Freed::Place(pool) => self.serve_line(pool),
            }
        }
    }

    /// Ends the present batch, and begins the next. The time of the jobs under way is split between them.
    pub fn end_batch(&mut self) -> Batch {
        let mut backlog = vec![0; self.tally.stays.len()];
        for id in self.jobs.ids() {
            let job = &self.jobs[id];
            if let Some(row) = job.row(self.plan) {
                backlog[self.plan.cell(row, job.class)] += 1;
            }
            let work_left = match (job.state, job.queue) {
                (State::Waiting { work_left, .. }, _) => work_left,
                (State::InService { finish }, Some(queue)) => {
                    finish - self.queues[queue].work_clock(self.now)
                }
                _ => 0.0,
            };
            self.tally_time(id, work_left);
        }
        (0..self.queues.len()).for_each(|queue| self.tally_occupancy(queue));
        (0..self.pools.len()).for_each(|pool| self.tally_places(pool));
        self.tally.duration = self.now - self.batch_began;
        self.batch_began = self.now;
        let tally = std::mem::replace(&mut self.tally, Tally::new(self.plan));
        let take = |histograms: &mut Vec<Histogram>| histograms.iter_mut().map(Histogram::take).collect();
        Batch { tally, response_times: take(&mut self.response_times), waits: take(&mut self.waits), backlog }
    }

    /// Tallies a job's time up to now, when it still needs `work_left`.
    #[inline(always)]
    pub fn tally_time(&mut self, id: usize, work_left: f64) {
        let job = &mut self.jobs[id];
        let time = self.now - std::mem::replace(&mut job.since, self.now);
        let service = std::mem::replace(&mut job.work, work_left) - work_left;
        let Some(queue) = job.queue else { return self.tally_time_outside(id, time) };
        let k = self.plan.station_of[queue];
        let station = &self.plan.stations[k];
        let stays = &mut self.tally.stays[self.plan.cell(k, job.class)];
        // Less than this is the rounding of the clock, in a visit that never waited.
        let beyond_rounding = |delay: f64| if delay > 4.0 * f64::EPSILON * self.now { delay } else { 0.0 };
        let wait = beyond_rounding(time - service * station.time_per_work);
        job.wait += wait;
        stays.delay += if station.has_speeds() { time } else { wait };
        stays.service += service;
    }

    #[inline(never)]
    fn tally_time_outside(&mut self, id: usize, time: f64) {
        let job = &mut self.jobs[id];
        match (job.state, job.row(self.plan)) {
            (State::Forked { .. }, _) => return,
            (State::InLine { .. }, Some(row)) => {
                self.tally.stays[self.plan.cell(row, job.class)].delay += time;
            }
            (State::InLine { .. }, None) => {}
            _ => self.tally.classes[job.class].kept_out += time,
        }
        job.wait += time;
    }

    pub fn tally_completion(&mut self, class: usize, response_time: f64, wait: f64) {
        let requests = &mut self.tally.classes[class];
        requests.completed += 1.0;
        requests.response_time += response_time;
        requests.wait += wait;
        self.response_times[class].record(response_time);
        self.waits[class].record(wait);
    }

    #[inline]
    pub fn tally_occupancy(&mut self, queue: usize) {
        if self.queues[queue].station.detailed {
            let since = std::mem::replace(&mut self.occupied_until[queue], self.now);
            self.tally.occupy(self.plan.station_of[queue], self.queues[queue].present, self.now - since);
        }
    }

    pub fn tally_places(&mut self, pool: usize) {
        let Places { taken, since, .. } = &mut self.pools[pool];
        self.tally.places_taken[pool] += *taken as f64 * (self.now - std::mem::replace(since, self.now));
    }

    #[inline(always)]
    pub fn set_queue_alarm(&mut self, queue: usize) {
        self.calendar.set(queue, self.queues[queue].next_event(self.now));
    }

    pub fn set_arrival_alarm(&mut self, class: usize) {
        self.calendar.set(self.queues.len() + class, self.arrivals[class].next);
    }

    /// Records a move between two queues, if someone watches.
    #[inline]
    pub fn watch(&mut self, id: usize, from: Option<usize>, to: Option<usize>, lost: bool) {
        if self.moves.is_some() && from.or(to).is_some() {
            self.record_move(id, from, to, lost);
        }
    }

    #[cold]
    fn record_move(&mut self, id: usize, from: Option<usize>, to: Option<usize>, lost: bool) {
        let class = self.jobs[id].class;
        let Requests { completed, response_time, .. } = self.tally.classes[class];
        self.moves.get_or_insert_default().push(Move {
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
