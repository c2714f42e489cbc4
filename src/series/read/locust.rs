//! Locust's history. Its `Requests/s` is a moving average, so the requests come from the growth of its totals.

use super::requests::{Request, Requests};
use crate::{Error, Result};
use std::collections::HashMap;

/// In seconds. The requests are spread over the time since the last row, up to this.
const LONGEST_PAUSE: f64 = 300.0;

/// Of one kind of request, from the start of the test up to `time`.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub time: f64,
    pub count: f64,
    pub failed: f64,
    pub milliseconds: Option<f64>,
}

#[derive(Default)]
pub(super) struct History {
    first_time: Option<f64>,
    /// By method and name.
    latest: HashMap<(String, String), Totals>,
}

impl History {
    /// Takes one row, and adds what is new in it to `requests`.
    pub fn add(
        &mut self,
        method: &str,
        name: &str,
        now: Totals,
        users: f64,
        requests: &mut Requests,
    ) -> Result<()> {
        let is_sum = name == "Aggregated";
        if is_sum && self.latest.keys().any(|(_, other)| other != name) {
            return Ok(());
        }
        if self.latest.len() > 10_000 || name.len() > 2000 {
            return Err(Error::refused("the file is past the limit of 10,000 names, of 2,000 bytes each"));
        }
        // A file that starts midway has the totals of all that went before.
        let is_first = now.time <= *self.first_time.get_or_insert(now.time);
        let start = if is_first { now } else { Totals { time: now.time - 1.0, ..Totals::default() } };
        let before = self.latest.insert((method.into(), name.into()), now).unwrap_or(start);
        let seconds = (now.time - before.time).round().clamp(1.0, LONGEST_PAUSE);
        // After a reset of the statistics, they count from 0.
        let before = if now.count < before.count { Totals::default() } else { before };
        let per_second = |now: f64, before: f64| (now - before).max(0.0) / seconds;
        let each_second = Request {
            time: now.time,
            method,
            name: if is_sum { "requests" } else { name },
            count: per_second(now.count, before.count),
            elapsed: now.milliseconds.map(|all| per_second(all, before.milliseconds.unwrap_or(0.0))),
            failed: per_second(now.failed, before.failed),
            is_parent: false,
        };
        for ago in (1..=seconds as u32).filter(|_| each_second.count > 0.0) {
            requests.add(&Request { time: now.time - f64::from(ago), ..each_second })?;
        }
        requests.add_gauge("users", None, now.time, users)
    }
}
