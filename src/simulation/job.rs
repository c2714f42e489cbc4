//! The requests under way, and the branches of those that have forked.

use super::plan::Plan;
use super::random::Stream;
use super::route::Position;
use std::ops::{Index, IndexMut};

pub(super) struct Job {
    pub class: usize,
    /// None while it waits outside: for room, for a pool, or for its branches.
    pub queue: Option<usize>,
    pub state: State,
    pub position: Position,
    /// It draws its own way and service times, which thus stay the same when a parameter changes.
    pub stream: Stream,
    /// When its request began.
    pub started: f64,
    /// Up to when its time at this queue has been tallied.
    pub since: f64,
    /// The service that it still needed then.
    pub work: f64,
    /// Of its request so far; of a branch, since the fork.
    pub wait: f64,
    /// How long it would wait in all at this queue, and how much of that is left when it next has to.
    pub timeout: f64,
    pub timeout_left: f64,
    /// The innermost pool in which it has a place.
    pub pool: Option<usize>,
    pub branch: Option<Branch>,
    /// Its number in the order of arrival at this queue.
    pub ticket: u64,
    /// Its request ends as it leaves this queue, and `position` belongs to the next one.
    pub starts_over: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Branch {
    /// The job that forked.
    pub request: usize,
    pub fork: u32,
    pub index: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    /// An unused entry of [`Jobs`].
    Gone,
    Waiting {
        work_left: f64,
        /// When it times out, if its station has a timeout.
        deadline: f64,
    },
    /// It is done when its queue's work clock shows `finish`.
    InService { finish: f64 },
    /// It needs no more service where it is.
    Ready,
    /// On its way to the queue `target`. It has no `pool` if another branch stands in line for it.
    InLine { pool: Option<u32>, target: usize },
    /// Its branches are under way. They go by one `chance`; see [`Route::enter_fork`](super::route::Route::enter_fork).
    Forked { chance: f64, running: u32, is_lost: bool },
}

impl Job {
    pub fn new(class: usize, stream: Stream, now: f64) -> Self {
        Self {
            class,
            queue: None,
            state: State::Ready,
            position: Position::default(),
            stream,
            started: now,
            since: now,
            work: 0.0,
            wait: 0.0,
            timeout: 0.0,
            timeout_left: 0.0,
            pool: None,
            branch: None,
            ticket: 0,
            starts_over: false,
        }
    }

    /// The station or the line that it is in; see [`Plan::rows`].
    pub fn row(&self, plan: &Plan) -> Option<usize> {
        match self.state {
            State::InLine { pool, .. } => Some(plan.row_of_pool(pool? as usize)),
            _ => Some(plan.station_of[self.queue?]),
        }
    }
}

/// Jobs by number. Numbers are used again, so memory follows the jobs present and not the length of the run.
#[derive(Default)]
pub(super) struct Jobs {
    entries: Vec<Job>,
    unused: Vec<usize>,
}

impl Jobs {
    pub fn add(&mut self, job: Job) -> usize {
        if let Some(id) = self.unused.pop() {
            self.entries[id] = job;
            return id;
        }
        self.entries.push(job);
        self.entries.len() - 1
    }

    pub fn remove(&mut self, id: usize) {
        self.entries[id].state = State::Gone;
        self.unused.push(id);
    }

    pub fn count(&self) -> usize {
        self.entries.len() - self.unused.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Job> {
        self.entries.iter().filter(|job| job.state != State::Gone)
    }

    pub fn ids(&self) -> Vec<usize> {
        (0..self.entries.len()).filter(|&id| self.entries[id].state != State::Gone).collect()
    }
}

impl Index<usize> for Jobs {
    type Output = Job;

    fn index(&self, id: usize) -> &Job {
        &self.entries[id]
    }
}

impl IndexMut<usize> for Jobs {
    fn index_mut(&mut self, id: usize) -> &mut Job {
        &mut self.entries[id]
    }
}
