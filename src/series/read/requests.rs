//! What the requests of a log add up to: for each class and second, their number and their time.

use crate::Result;
use crate::series::store::{Store, merge};
use crate::series::{Clock, File, LeftOut, Point, Role, Series};
use crate::units::rounded_in_words;
use std::collections::HashMap;

/// The kinds of request that are counted apart. Those that turn up later count as one.
const MOST_KINDS: usize = 500;
/// In bytes. So does a kind with a longer name.
const LONGEST_NAME: usize = 200;
/// The busiest kinds become classes if they have this share of the requests, and the rest is one more class.
const MOST_CLASSES: usize = 8;
const LEAST_SHARE: f64 = 0.005;
const REST: &str = "other requests";
const ID: &str = "{id}";

/// Requests of one kind that ended at one time.
pub(super) struct Request<'a> {
    pub time: f64,
    pub method: &'a str,
    /// A label, a path or an address.
    pub name: &'a str,
    pub count: f64,
    /// Of all of them together, if the log has it.
    pub elapsed: Option<f64>,
    pub failed: f64,
    /// Whether it stands for several others, which the log has too.
    pub is_parent: bool,
}

impl<'a> Request<'a> {
    pub fn single(time: f64, method: &'a str, name: &'a str, elapsed: Option<f64>, has_failed: bool) -> Self {
        Self { time, method, name, count: 1.0, elapsed, failed: has_failed.into(), is_parent: false }
    }
}

#[derive(Default)]
struct Kind {
    /// Its series in the store.
    index: usize,
    count: f64,
    timed: f64,
    failed: f64,
    is_parent: bool,
}

pub(super) struct Requests {
    pub unreadable: LeftOut,
    store: Store,
    kinds: Vec<(String, Kind)>,
    positions: HashMap<String, usize>,
    /// The series that are no requests, by their headings.
    gauges: HashMap<String, usize>,
    /// The present request's method and name, kept to spare an allocation for each.
    key: String,
}

impl Requests {
    pub fn new(most_points: usize) -> Self {
        Self {
            unreadable: LeftOut::default(),
            store: Store::by_second(most_points),
            kinds: Vec::new(),
            positions: HashMap::new(),
            gauges: HashMap::new(),
            key: String::new(),
        }
    }

    pub fn add(&mut self, request: &Request<'_>) -> Result<()> {
        self.key.clear();
        self.key.push_str(request.method);
        self.key.push('\n');
        push_without_ids(&mut self.key, request.name);
        let position = match self.positions.get(&self.key) {
            Some(&position) => position,
            None => self.open_kind()?,
        };
        let (_, kind) = &mut self.kinds[position];
        kind.count += request.count;
        kind.timed += request.elapsed.map_or(0.0, |_| request.count);
        kind.failed += request.failed;
        kind.is_parent |= request.is_parent;
        // A stamp of whole seconds stands for the second that it starts.
        let time = request.time.floor() + 1.0;
        let sum = request.elapsed.unwrap_or(0.0);
        self.store.add(kind.index, Point { time, sum, count: request.count, line: 0 });
        Ok(())
    }

    fn open_kind(&mut self) -> Result<usize> {
        if self.kinds.len() >= MOST_KINDS || self.key.len() > LONGEST_NAME {
            self.key = format!("\n{REST}");
        }
        if !self.positions.contains_key(&self.key) {
            let index = self.store.open(Series { is_counted: true, ..Series::headed("") })?;
            self.positions.insert(self.key.clone(), self.kinds.len());
            self.kinds.push((self.key.clone(), Kind { index, ..Kind::default() }));
        }
        Ok(self.positions[&self.key])
    }

    /// A reading of something else, such as the users. `unit` is for the guess of its role.
    pub fn add_gauge(&mut self, heading: &str, unit: Option<Role>, time: f64, value: f64) -> Result<()> {
        let index = if let Some(&index) = self.gauges.get(heading) {
            index
        } else {
            let index = self.store.open(Series { unit, ..Series::headed(heading) })?;
            *self.gauges.entry(heading.into()).or_insert(index)
        };
        self.store.add(index, Point { time, sum: value, count: 1.0, line: 0 });
        Ok(())
    }

    /// `elapsed` is the role of the requests' times.
    pub fn finish(mut self, tool: &'static str, elapsed: Role) -> File {
        let mut stored = self.store.finish();
        let mut notes: Vec<String> =
            self.unreadable.note("as it is not like the others").into_iter().collect();
        notes.extend(leave_out_repeats(&mut self.kinds));
        self.kinds.sort_by(|(_, a), (_, b)| b.count.total_cmp(&a.count));
        let sum = |figure: fn(&Kind) -> f64| self.kinds.iter().map(|(_, kind)| figure(kind)).sum::<f64>();
        let (count, timed, failed) =
            (sum(|kind| kind.count), sum(|kind| kind.timed), sum(|kind| kind.failed));
        if failed > 0.01 * count {
            let share = rounded_in_words(100.0 * failed / count);
            notes.push(format!(
                "{share}% of the requests failed. They count like the others, though they may do less work."
            ));
        }
        let keys: Vec<&str> = self.kinds.iter().map(|(key, _)| &**key).collect();
        let mut classes: Vec<(String, Series)> = Vec::new();
        let mut rest: Vec<Series> = Vec::new();
        for (key, kind) in &self.kinds {
            let series = Series {
                points: std::mem::take(&mut stored[kind.index].points),
                ..stored[kind.index].clone()
            };
            let is_busy =
                classes.len() < MOST_CLASSES && kind.count >= LEAST_SHARE * count && !key.ends_with(REST);
            if is_busy { classes.push((shortest_name(key, &keys), series)) } else { rest.push(series) }
        }
        if let Some(first) = rest.first() {
            let mut points = rest.iter().flat_map(|series| series.points.iter().copied()).collect();
            merge(&mut points, 0.0);
            classes.push((REST.into(), Series { points, ..first.clone() }));
            notes.push(format!("The rarer kinds of request are one class, \"{REST}\"."));
        }
        let mut all: Vec<Series> = classes.iter().map(|(name, series)| throughput(name, series)).collect();
        for (name, mut series) in classes.into_iter().filter(|_| timed > 0.99 * count) {
            series.column.heading = format!("{name}: response time");
            series.settle(elapsed, &name);
            all.push(series);
        }
        all.extend(stored.into_iter().filter(|series| !series.is_counted));
        File { notes, ..File::new(Some(tool), Clock::Date, all) }
    }
}

fn throughput(name: &str, requests: &Series) -> Series {
    let points =
        requests.points.iter().map(|point| Point { sum: point.count, count: 1.0, ..*point }).collect();
    let mut series = Series { points, is_counted: true, spacing: requests.spacing, ..Series::headed(name) };
    series.settle(Role::Count, name);
    series
}

/// `JMeter` also logs each transaction as a whole, and each part of a page as `page-0`, `page-1` and so on.
fn leave_out_repeats(kinds: &mut Vec<(String, Kind)>) -> Option<String> {
    let wholes: Vec<String> =
        kinds.iter().filter(|(_, kind)| !kind.is_parent).map(|(key, _)| key.clone()).collect();
    let has = |key: &str| wholes.iter().any(|own| own == key);
    let is_part = |key: &str| {
        key.rsplit_once('-')
            .is_some_and(|(page, part)| part.parse::<u16>().is_ok() && has(page) && has(&format!("{page}-0")))
    };
    let before = kinds.len();
    kinds.retain(|(key, kind)| wholes.is_empty() || !(kind.is_parent || is_part(key)));
    (kinds.len() < before)
        .then(|| "Transactions and parts of pages are left out, since they repeat other rows.".into())
}

/// Without the method and an id at the end, if no other kind would then have that name.
fn shortest_name(key: &str, keys: &[&str]) -> String {
    fn path(key: &str) -> &str {
        key.split_once('\n').map_or("", |(_, path)| path)
    }
    fn without_id(key: &str) -> &str {
        path(key).strip_suffix(&format!("/{ID}")).filter(|rest| !rest.is_empty()).unwrap_or(path(key))
    }
    for name in [without_id, path] {
        if !name(key).is_empty() && keys.iter().filter(|other| name(other) == name(key)).count() == 1 {
            return name(key).into();
        }
    }
    if key.trim().is_empty() { "requests".into() } else { key.trim().replace('\n', " ") }
}

/// Of an address, only the path, with `{id}` for each part that is a number or a long code.
fn push_without_ids(key: &mut String, name: &str) {
    let after_scheme = name.strip_prefix("http://").or_else(|| name.strip_prefix("https://"));
    let name = after_scheme.map_or(name, |address| address.find('/').map_or("/", |at| &address[at..]));
    let Some(start) = name.bytes().position(|byte| byte == b'/') else { return key.push_str(name) };
    let end = name.bytes().skip(start).position(|byte| byte == b'?').map_or(name.len(), |at| start + at);
    key.push_str(&name[..start]);
    for part in name[start + 1..end].split('/') {
        let digits = part.bytes().filter(u8::is_ascii_digit).count();
        let is_id = digits > 0
            && (digits == part.len()
                || digits >= 4
                || (part.len() >= 8 && !part.bytes().any(|byte| byte.is_ascii_lowercase())));
        key.push('/');
        key.push_str(if is_id { ID } else { part });
    }
}
