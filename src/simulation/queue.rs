//! One copy of a station: who is served, who waits, and when the next service ends.
//!
//! All jobs in service advance at the same *rate*, so the queue keeps one *work clock* that runs at that
//! rate, and each job knows the reading at which it will be done. A change of rate then touches no job.
//! Say a job needs 3 and shares one server, from the reading 10, with one other. It is done at the reading
//! 13, which is 6 units of time away unless someone comes or goes.

use super::calendar::Due;
use super::job::{Jobs, State};
use super::station::StationPlan;
use crate::Scheduling;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};

pub(super) struct Queue<'a> {
    index: usize,
    pub station: &'a StationPlan,
    /// Waiting, in service or blocked.
    pub present: usize,
    /// The jobs elsewhere that wait for room here, in order.
    pub kept_out: VecDeque<usize>,
    /// Blocked jobs keep theirs.
    servers_taken: usize,
    /// By the work clock. A preempted job's entry stays behind until it comes to the top.
    in_service: BinaryHeap<Due>,
    /// By level of priority, each in the order of their tickets.
    waiting: Vec<VecDeque<usize>>,
    /// Of the waiting jobs, if they can time out. The last is the earliest.
    deadlines: BTreeSet<Due>,
    /// The jobs in service, if they can be preempted. The last goes first.
    preemptible: BTreeSet<Rank>,
    tickets: u64,
    clock: WorkClock,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    level: usize,
    ticket: u64,
    id: usize,
}

/// It showed `reading` at `time`, when its rate last changed.
struct WorkClock {
    time: f64,
    reading: f64,
    rate: f64,
}

impl<'a> Queue<'a> {
    pub fn new(index: usize, station: &'a StationPlan) -> Self {
        Self {
            index,
            station,
            present: 0,
            kept_out: VecDeque::new(),
            servers_taken: 0,
            in_service: BinaryHeap::new(),
            waiting: vec![VecDeque::new(); station.levels],
            deadlines: BTreeSet::new(),
            preemptible: BTreeSet::new(),
            tickets: 0,
            clock: WorkClock { time: 0.0, reading: 0.0, rate: station.rate(0) },
        }
    }

    pub fn is_full(&self) -> bool {
        self.present >= self.station.capacity
    }

    pub fn has_free_server(&self) -> bool {
        self.servers_taken < self.station.most_in_service
    }

    /// Whether a service will end or a job time out, even if nothing happens elsewhere.
    pub fn has_event(&self) -> bool {
        !self.in_service.is_empty() || !self.deadlines.is_empty()
    }

    pub fn work_clock(&self, now: f64) -> f64 {
        self.clock.reading + (now - self.clock.time) * self.clock.rate
    }

    /// When the next service ends or the next job times out, unless a job comes or goes before.
    pub fn next_event(&self, now: f64) -> f64 {
        let finish = self.next_finish(now);
        self.deadlines.last().map_or(finish, |deadline| deadline.time().min(finish))
    }

    /// A service that ends at the same moment goes first.
    pub fn is_timeout_next(&self, now: f64) -> bool {
        self.deadlines.last().is_some_and(|deadline| deadline.time() < self.next_finish(now))
    }

    fn next_finish(&self, now: f64) -> f64 {
        let Some(first) = self.in_service.peek() else { return f64::INFINITY };
        let finish = self.clock.time + (first.time() - self.clock.reading) / self.clock.rate;
        if finish > now { finish } else { now }
    }

    /// Takes in a job, which needs its `work` here.
    pub fn admit(&mut self, id: usize, jobs: &mut Jobs, now: f64) {
        self.present += 1;
        self.adjust_rate(now);
        self.tickets += 1;
        let job = &mut jobs[id];
        job.ticket = self.tickets;
        if let Some(timeout) = &self.station.timeout {
            job.timeout = timeout.draw(&mut job.stream);
            job.timeout_left = job.timeout;
        }
        let work_left = job.work;
        let level = self.rank(id, jobs).level;
        if self.preemptible.last().is_some_and(|last| last.level > level) && !self.has_free_server() {
            self.preempt(jobs, now);
        }
        if self.has_free_server() {
            self.serve(id, work_left, jobs, now);
        } else {
            self.begin_wait(id, work_left, jobs, now);
            self.waiting[level].push_back(id);
        }
    }

    /// Ends the service that is due. The job keeps its server until it is [released](Self::release).
    pub fn finish(&mut self, jobs: &mut Jobs) -> usize {
        let id = self.in_service.pop().expect("a service is due").index;
        jobs[id].state = State::Ready;
        if self.station.scheduling == Scheduling::Preemptive {
            self.preemptible.remove(&self.rank(id, jobs));
            self.drop_stale_entries(jobs);
        }
        id
    }

    /// A finished job has left, and the next takes its server.
    pub fn release(&mut self, jobs: &mut Jobs, now: f64) {
        self.present -= 1;
        self.servers_taken -= 1;
        self.adjust_rate(now);
        if self.present > self.servers_taken
            && let Some(id) = self.waiting.iter_mut().find_map(VecDeque::pop_front)
        {
            let work_left = self.end_wait(id, jobs, now);
            self.serve(id, work_left, jobs, now);
        }
    }

    /// Takes out the job whose timeout is due, and gives it with the work that it still needed.
    pub fn give_up(&mut self, jobs: &mut Jobs, now: f64) -> (usize, f64) {
        let id = self.deadlines.last().expect("a timeout is due").index;
        let Rank { level, ticket, .. } = self.rank(id, jobs);
        let line = &mut self.waiting[level];
        line.remove(line.partition_point(|&other| jobs[other].ticket < ticket));
        self.present -= 1;
        self.adjust_rate(now);
        (id, self.end_wait(id, jobs, now))
    }

    fn begin_wait(&mut self, id: usize, work_left: f64, jobs: &mut Jobs, now: f64) {
        let deadline = now + jobs[id].timeout_left;
        jobs[id].state = State::Waiting { work_left, deadline };
        if self.station.timeout.is_some() {
            self.deadlines.insert(Due::new(deadline, id));
        }
    }

    /// Gives the work that the job has left.
    fn end_wait(&mut self, id: usize, jobs: &mut Jobs, now: f64) -> f64 {
        let State::Waiting { work_left, deadline } = jobs[id].state else { unreachable!("the job waits") };
        if self.station.timeout.is_some() {
            self.deadlines.remove(&Due::new(deadline, id));
            jobs[id].timeout_left = deadline - now;
        }
        work_left
    }

    fn serve(&mut self, id: usize, work_left: f64, jobs: &mut Jobs, now: f64) {
        let finish = self.work_clock(now) + work_left;
        jobs[id].state = State::InService { finish };
        self.servers_taken += 1;
        self.in_service.push(Due::new(finish, id));
        if self.station.scheduling == Scheduling::Preemptive {
            self.preemptible.insert(self.rank(id, jobs));
        }
    }

    fn preempt(&mut self, jobs: &mut Jobs, now: f64) {
        if let Some(Rank { level, id, .. }) = self.preemptible.pop_last()
            && let State::InService { finish } = jobs[id].state
        {
            self.begin_wait(id, (finish - self.work_clock(now)).max(0.0), jobs, now);
            self.servers_taken -= 1;
            self.waiting[level].push_front(id);
            self.drop_stale_entries(jobs);
        }
    }

    /// Keeps the top of the heap true, and the stale entries fewer than the true ones.
    fn drop_stale_entries(&mut self, jobs: &Jobs) {
        let own_index = Some(self.index);
        let is_true = |entry: &Due| {
            let job = &jobs[entry.index];
            job.queue == own_index && job.state == State::InService { finish: entry.time() }
        };
        if self.in_service.len() > 2 * self.preemptible.len() {
            self.in_service.retain(is_true);
        }
        while self.in_service.peek().is_some_and(|top| !is_true(top)) {
            self.in_service.pop();
        }
    }

    fn rank(&self, id: usize, jobs: &Jobs) -> Rank {
        Rank { level: self.station.work[jobs[id].class].level, ticket: jobs[id].ticket, id }
    }

    #[inline(always)]
    fn adjust_rate(&mut self, now: f64) {
        let rate = self.station.rate(self.present);
        if rate.to_bits() != self.clock.rate.to_bits() {
            self.clock = WorkClock { time: now, reading: self.work_clock(now), rate };
        }
    }
}
