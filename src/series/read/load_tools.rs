//! The results of `JMeter`, k6, Locust and Gatling.

use super::Reader;
use super::locust::{History, Totals};
use super::requests::{Request, Requests};
use crate::Result;
use crate::format::notation::Notation;
use crate::format::sheet::{self, RowStream, folded};
use crate::series::stamp::{Stamps, epoch};
use crate::series::words::is_among;
use crate::series::{File, Role};
use std::collections::HashMap;

/// The cells that a tool's rows are read by.
type Cells<'a> = [&'a str; 7];

struct Format {
    tool: &'static str,
    /// The first is the time.
    headings: Cells<'static>,
    /// This many of them must be there.
    required: usize,
    /// None for a row that makes no sense.
    read: fn(&mut LoadLog, f64, Cells<'_>) -> Option<Result<()>>,
}

const FORMATS: [Format; 3] = [
    Format {
        tool: "JMeter",
        headings: ["timeStamp", "elapsed", "label", "responseMessage", "threadName", "success", "allThreads"],
        required: 3,
        read: LoadLog::jmeter,
    },
    Format {
        tool: "k6",
        headings: ["timestamp", "metric_name", "metric_value", "name", "url", "method", "expected_response"],
        required: 5,
        read: LoadLog::k6,
    },
    Format {
        tool: "Locust",
        headings: [
            "Timestamp",
            "User Count",
            "Name",
            "Total Request Count",
            "Type",
            "Total Failure Count",
            "Total Average Response Time",
        ],
        required: 4,
        read: LoadLog::locust,
    },
];

/// `JMeter`'s columns when it writes no header.
const JMETER_DEFAULT: &str = "timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success,\
    failureMessage,bytes,sentBytes,grpThreads,allThreads";
/// The second word of the labels under which `JMeter`'s `PerfMon` writes its readings.
const PERFMON: &str = "CPU Memory Swap Disks Network TCP";
const MOST_ENGINES: usize = 100;

pub(super) struct LoadLog {
    /// None for Gatling, which has no header, and whose columns differ between its versions.
    format: Option<&'static Format>,
    tool: &'static str,
    delimiter: u8,
    notation: Notation,
    header_line: usize,
    /// For each column, its place among the format's cells.
    places: Vec<Option<usize>>,
    stamps: Stamps,
    requests: Requests,
    /// Of `JMeter`, by engine: its users.
    engines: HashMap<String, f64>,
    /// Of Gatling: those who have started and not ended.
    users: f64,
    locust: History,
}

impl LoadLog {
    /// None if the file has another shape.
    pub fn new(head: &str, most_points: usize) -> Option<Self> {
        let is_gatling =
            head.lines().take(50).any(|line| line.starts_with("RUN\t") || line.contains("\tRUN\t"));
        let delimiter = if is_gatling { b'\t' } else { sheet::delimiter(head) };
        let first: Vec<&str> = sheet::cells(head.lines().next()?, delimiter).collect();
        let is_bare_jmeter =
            first.len() >= 13 && epoch(first[0]).is_some() && is_among(first[7], "true false");
        let bare = is_bare_jmeter.then(|| (0, FORMATS[0].places(JMETER_DEFAULT, b','), &FORMATS[0]));
        let headers =
            head.lines().take(50).zip(1..).flat_map(|(text, line)| {
                FORMATS.iter().map(move |own| (line, own.places(text, delimiter), own))
            });
        let found = bare
            .into_iter()
            .chain(headers)
            .find(|(_, places, own)| (0..own.required).all(|at| places.contains(&Some(at))));
        let (header_line, places, format) = match found {
            Some((line, places, format)) => (line, places, Some(format)),
            None if is_gatling => (0, Vec::new(), None),
            None => return None,
        };
        let rows = || head.lines().skip(header_line).take(200).map(|row| sheet::cells(row, delimiter));
        let time = places.iter().position(|&place| place == Some(0)).unwrap_or(0);
        let stamps: Vec<&str> = rows().filter_map(|mut cells| cells.nth(time)).collect();
        Some(Self {
            format,
            tool: format.map_or("Gatling", |format| format.tool),
            delimiter,
            notation: Notation::of(rows().flatten(), delimiter),
            header_line,
            places,
            stamps: Stamps::like(stamps.iter().copied()),
            requests: Requests::new(most_points),
            engines: HashMap::new(),
            users: 0.0,
            locust: History::default(),
        })
    }

    fn take_row(&mut self, line: usize, row: &str) -> Result<()> {
        if line <= self.header_line || !row.contains(char::is_alphanumeric) {
            return Ok(());
        }
        let outcome = match self.format {
            Some(format) => {
                let mut cells = [""; 7];
                for (place, cell) in self.places.iter().zip(sheet::cells(row, self.delimiter)) {
                    if let Some(place) = *place {
                        cells[place] = cell;
                    }
                }
                let time = self.stamps.read(cells[0]).or_else(|| epoch(&self.notation.plain(cells[0]).ok()?));
                time.and_then(|time| (format.read)(self, time, cells))
            }
            None => self.gatling(row),
        };
        outcome.unwrap_or_else(|| {
            self.requests.unreadable.add(line);
            Ok(())
        })
    }

    fn number(&self, cell: &str) -> Option<f64> {
        let whole = cell.parse::<u32>().map(f64::from).ok();
        whole.or_else(|| {
            self.notation.plain(cell).ok()?.parse().ok().filter(|number| (0.0..1e15).contains(number))
        })
    }

    /// Its times are those of the requests' starts.
    fn jmeter(&mut self, start: f64, cells: Cells<'_>) -> Option<Result<()>> {
        let [_, elapsed, name, message, thread, success, users] = cells;
        let elapsed = self.number(elapsed)?;
        if thread.is_empty() && name.split(' ').nth(1).is_some_and(|metric| is_among(metric, PERFMON)) {
            self.tool = "JMeter's PerfMon";
            let unit = name.contains(" CPU").then_some(Role::Percent);
            return Some(self.requests.add_gauge(name, unit, start, elapsed / 1000.0));
        }
        let time = start + elapsed / 1000.0;
        let is_parent = message.starts_with("Number of samples in transaction");
        let has_failed = success.eq_ignore_ascii_case("false");
        let request = Request { is_parent, ..Request::single(time, "", name, Some(elapsed), has_failed) };
        let users = self.number(users).map(|users| self.of_all_engines(thread, users));
        let users = users.map_or(Ok(()), |users| self.requests.add_gauge("users", None, time, users));
        Some(users.and_then(|()| self.requests.add(&request)))
    }

    /// In a distributed test each engine counts its own users, and names its threads like `10.0.0.1:1099-Group 1-2`.
    fn of_all_engines(&mut self, thread: &str, users: f64) -> f64 {
        let engine = thread.split_once('-').map(|(engine, _)| engine).filter(|own| own.contains([':', '.']));
        let Some(engine) = engine.filter(|_| self.engines.len() < MOST_ENGINES) else { return users };
        self.engines.insert(engine.into(), users);
        self.engines.values().sum()
    }

    fn k6(&mut self, time: f64, cells: Cells<'_>) -> Option<Result<()>> {
        let [_, metric, value, name, url, method, is_expected] = cells;
        Some(match metric {
            "vus" => self.requests.add_gauge("users", None, time, self.number(value)?),
            "http_req_duration" | "grpc_req_duration" => {
                let name = if name.is_empty() { url } else { name };
                let elapsed = Some(self.number(value)?);
                self.requests.add(&Request::single(time, method, name, elapsed, is_expected == "false"))
            }
            _ => Ok(()),
        })
    }

    fn locust(&mut self, time: f64, cells: Cells<'_>) -> Option<Result<()>> {
        let [_, users, name, count, method, failures, mean] = cells;
        let (users, count, mean) = (self.number(users)?, self.number(count)?, self.number(mean));
        let failed = self.number(failures).unwrap_or(0.0);
        let totals = Totals { time, count, failed, milliseconds: mean.map(|mean| count * mean) };
        Some(self.locust.add(method, name, totals, users, &mut self.requests))
    }

    /// In every version, a request has its name, its start and its end side by side, and its outcome further on.
    fn gatling(&mut self, row: &str) -> Option<Result<()>> {
        let cells: Vec<&str> = row.split('\t').collect();
        if cells.contains(&"USER") {
            self.users = (self.users + if cells.contains(&"START") { 1.0 } else { -1.0 }).max(0.0);
        }
        if !cells.contains(&"REQUEST") {
            return Some(Ok(()));
        }
        let (name, start, end) =
            cells.windows(3).find_map(|own| Some((own[0], epoch(own[1])?, epoch(own[2])?)))?;
        let elapsed = Some(1000.0 * (end - start).max(0.0));
        let added = self.requests.add(&Request::single(end, "", name, elapsed, cells.contains(&"KO")));
        Some(added.and_then(|()| self.requests.add_gauge("users", None, end, self.users)))
    }
}

impl Format {
    /// For each cell of a header up to the last that is needed, its place among the format's.
    fn places(&self, header: &str, delimiter: u8) -> Vec<Option<usize>> {
        let place = |cell: &str| self.headings.iter().position(|heading| folded(heading) == folded(cell));
        let mut places: Vec<Option<usize>> = sheet::cells(header, delimiter).take(100).map(place).collect();
        places.truncate(places.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        places
    }
}

impl Reader for LoadLog {
    fn take(&mut self, stream: &mut RowStream) -> Result<()> {
        let delimiter = self.format.map(|_| self.delimiter);
        stream.take_rows(delimiter, |line, row| self.take_row(line, row))
    }

    fn finish(self: Box<Self>) -> Result<File> {
        Ok(self.requests.finish(self.tool, Role::ResponseMilliseconds))
    }
}
