//! A search's patience: the seconds by the clock after which it stops, even in the middle of a solve.

use crate::{Error, ErrorKind, Monitor, Progress, Result};
use web_time::Instant;

/// A monitor that cancels when the user does, or when the patience is spent.
pub(crate) struct Deadline<'a> {
    pub user: &'a dyn Monitor,
    pub patience: f64,
    started: Instant,
}

impl<'a> Deadline<'a> {
    pub fn new(user: &'a dyn Monitor, patience: f64) -> Result<Self> {
        if patience.is_nan() || patience < 0.0 {
            return Err(Error::invalid("must be 0 or more seconds").in_key("patience"));
        }
        Ok(Self { user, patience, started: Instant::now() })
    }

    pub fn seconds_left(&self) -> f64 {
        self.patience - self.started.elapsed().as_secs_f64()
    }

    pub fn check(&self) -> Result<()> {
        self.progress(Progress { worker: 0, added: 0.0, done: 0.0 });
        if self.cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// The result of some work, or none if this deadline stopped it.
    pub fn if_in_time<T>(&self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(error) if error.kind == ErrorKind::Cancelled && !self.user.cancelled() => Ok(None),
            other => other.map(Some),
        }
    }
}

impl Monitor for Deadline<'_> {
    fn cancelled(&self) -> bool {
        self.user.cancelled() || self.seconds_left() <= 0.0
    }

    /// Nothing tells how many solves are left, so the user sees the share of the patience that is spent.
    fn progress(&self, _of_one_solve: Progress) {
        let done = (self.started.elapsed().as_secs_f64() / self.patience).min(1.0);
        self.user.progress(Progress { worker: 0, added: 0.0, done });
    }

    fn peak_bytes(&self) -> Option<u64> {
        self.user.peak_bytes()
    }
}
