//! The access logs of nginx and Apache: `… [24/Dec/2026:16:34:06 +0000] "GET /cart HTTP/1.1" 200 … 0.007`.

use super::Reader;
use super::requests::{Request, Requests};
use crate::Result;
use crate::format::sheet::RowStream;
use crate::series::stamp::Stamps;
use crate::series::{File, Role};
use memchr::{memchr, memchr_iter};

pub(super) struct AccessLog {
    requests: Requests,
    stamps: Stamps,
    /// The unit of the response times, if the log has any.
    elapsed: Option<Role>,
}

struct Entry<'a> {
    stamp: &'a str,
    method: &'a str,
    path: &'a str,
    status: &'a str,
    /// What the format adds to the common or the combined one.
    extras: &'a str,
}

impl AccessLog {
    /// None if the file has another shape.
    pub fn new(head: &str, most_points: usize) -> Option<Self> {
        let mut stamps = Stamps::default();
        let lines = || head.lines().filter(|line| !line.trim().is_empty()).take(20);
        let entries: Vec<Entry<'_>> =
            lines().filter_map(entry).filter(|own| stamps.read(own.stamp).is_some()).collect();
        let is_usual = |unit: &Role| {
            2 * entries.iter().filter_map(|own| elapsed(own.extras, *unit)).count() > entries.len()
        };
        let elapsed = [Role::ResponseSeconds, Role::ResponseMicroseconds].into_iter().find(is_usual);
        let is_log = 2 * entries.len() > lines().count();
        is_log.then(|| Self { requests: Requests::new(most_points), stamps, elapsed })
    }

    fn take_line(&mut self, line: usize, text: &str) -> Result<()> {
        let Some((entry, time)) =
            entry(text).and_then(|own| self.stamps.read(own.stamp).map(|time| (own, time)))
        else {
            if !text.trim().is_empty() {
                self.requests.unreadable.add(line);
            }
            return Ok(());
        };
        let Entry { method, path, status, extras, .. } = entry;
        let elapsed = self.elapsed.and_then(|unit| elapsed(extras, unit));
        self.requests.add(&Request::single(time, method, path, elapsed, status.starts_with('5')))
    }
}

fn split_at(text: &str, mark: u8) -> Option<(&str, &str)> {
    memchr(mark, text.as_bytes()).map(|at| (&text[..at], &text[at + 1..]))
}

fn entry(line: &str) -> Option<Entry<'_>> {
    let (stamp, rest) = split_at(split_at(line, b'[')?.1, b']')?;
    let (request, rest) = split_at(split_at(rest, b'"')?.1, b'"')?;
    let (method, target) = split_at(request, b' ').unwrap_or(("", "-"));
    let (status, rest) = split_at(rest.trim_ascii_start(), b' ')?;
    let after_size = split_at(rest, b' ').map_or("", |(_, rest)| rest);
    // The combined format adds the referrer and the agent, in quotes.
    let agent_end = memchr_iter(b'"', after_size.as_bytes()).nth(3).filter(|_| after_size.starts_with('"'));
    let path = split_at(target, b' ').map_or(target, |(path, _)| path);
    Some(Entry { stamp, method, path, status, extras: &after_size[agent_end.map_or(0, |at| at + 1)..] })
}

/// nginx writes `$request_time` in seconds with three decimals, and Apache `%D` in whole microseconds.
fn elapsed(extras: &str, unit: Role) -> Option<f64> {
    if unit == Role::ResponseMicroseconds {
        return extras.trim().parse::<u32>().ok().map(f64::from);
    }
    extras.as_bytes().split(|byte| b" =\"".contains(byte)).find_map(|word| {
        let [whole @ .., b'.', _, _, _] = word else { return None };
        let digit =
            |total: f64, byte: &u8| byte.is_ascii_digit().then(|| 10.0 * total + f64::from(byte - b'0'));
        let milliseconds = whole.iter().chain(&word[whole.len() + 1..]).try_fold(0.0, digit)?;
        (whole.len() < 10).then_some(milliseconds / 1000.0)
    })
}

impl Reader for AccessLog {
    fn take(&mut self, stream: &mut RowStream) -> Result<()> {
        stream.take_rows(None, |line, text| self.take_line(line, text))
    }

    fn finish(self: Box<Self>) -> Result<File> {
        let mut file = self.requests.finish("a web server", self.elapsed.unwrap_or(Role::Ignored));
        if self.elapsed == Some(Role::ResponseMicroseconds) {
            let note =
                "The number at the end of each line is taken for Apache's %D, the response time in µs.";
            file.notes.push(note.into());
        }
        Ok(file)
    }
}
