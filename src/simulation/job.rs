//! The requests under way.

use super::random::Stream;
use super::route::Position;
use std::ops::{Index, IndexMut};

pub(super) struct Job {
    pub class: usize,
    /// None while it is kept out of its first queue.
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
    /// Its number in the order of arrival at this queue.
    pub ticket: u64,
    /// Its request ends as it leaves this queue, and `position` belongs to the next one.
    pub starts_over: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    /// An unused entry of [`Jobs`].
    Gone,
    Waiting {
        work_left: f64,
    },
    /// It is done when its queue's work clock shows `finish`.
    InService {
        finish: f64,
    },
    /// It needs no more service where it is.
    Ready,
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
            ticket: 0,
            starts_over: false,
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

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Job> {
        self.entries.iter_mut().filter(|job| job.state != State::Gone)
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
