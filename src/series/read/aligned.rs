//! Columns of text, as `sar`, `mpstat`, `pidstat`, `vmstat`, `docker stats` and `kubectl top` print them.
//!
//! Headers repeat. A row's time is at its start or its end, or on a line of its own above it, and the date may be
//! in the title.

use super::Reader;
use super::table::{Purpose, Table};
use crate::Result;
use crate::format::notation::Notation;
use crate::format::sheet::RowStream;
use crate::series::File;
use crate::series::cell::is_number;
use crate::series::labels::Labels;
use crate::series::stamp::{self, Clock, Stamps};
use crate::series::tools::{SAR, Tool};

/// The most words in a time stamp, as in `Thu Dec 24 05:37:54 PM UTC 2026`.
const LONGEST_STAMP: usize = 7;

pub(super) struct Aligned {
    table: Table,
    stamps: Stamps,
    clock: Clock,
    has_title: bool,
    /// From the last line that had nothing else.
    time: Option<f64>,
    /// The last line of words, until a row shows it to be a header.
    header: Option<Vec<String>>,
    /// Whether cells have spaces in them, and are parted by two or more.
    is_spacious: bool,
    rows: u64,
}

impl Aligned {
    /// None if the file has another shape.
    pub fn new(head: &str, has_delimiters: bool, most_points: usize) -> Option<Self> {
        let lines = || head.lines().take(200);
        let has_title = lines().take(3).any(is_title);
        let is_row =
            |line: &str| line.split_whitespace().count() > 1 && line.split_whitespace().any(is_number);
        let is_aligned = has_title || (!has_delimiters && lines().filter(|line| is_row(line)).count() > 1);
        let notation = Notation::of(lines().flat_map(str::split_whitespace), b' ');
        is_aligned.then(|| Self {
            table: Table::new(notation, most_points),
            stamps: Stamps::default(),
            clock: Clock::Rows,
            has_title,
            time: None,
            header: None,
            is_spacious: false,
            rows: 0,
        })
    }

    /// `Linux 6.1.0 (shop)  12/24/26  _x86_64_  (2 CPU)`
    fn take_title(&mut self, text: &str) {
        let words: Vec<&str> = text.split_whitespace().collect();
        self.table.labels = Labels::default();
        self.table.labels.add("host", words.get(2).unwrap_or(&"").trim_matches(['(', ')']));
        self.table.cores =
            words[words.len() - 2].trim_start_matches('(').parse().ok().filter(|&cores| cores > 0);
        let date =
            words.get(3).and_then(|date| stamp::written(date, false).or_else(|| stamp::written(date, true)));
        if let Some((midnight, Clock::Date)) = date {
            (self.stamps, self.clock) = (Stamps::default(), Clock::Date);
            self.stamps.midnight = midnight;
        }
    }

    /// The time of a line, and the line without it.
    fn take_stamp<'a>(&mut self, text: &'a str) -> (Option<f64>, &'a str) {
        let ends = text
            .match_indices(char::is_whitespace)
            .map(|(at, _)| at)
            .filter(|&at| !text[..at].ends_with(' '));
        let ends: Vec<usize> = ends.chain([text.len()]).collect();
        let leading = ends.iter().take(LONGEST_STAMP).rev().map(|&at| text.split_at(at));
        let trailing = ends.iter().rev().nth(2).map(|&at| (text[at..].trim(), &text[..at]));
        for (stamp, rest) in leading.chain(trailing) {
            let stamp = stamp.trim_matches(['[', ']', '=', '-', '#', ' ']);
            let clock = stamp::written(stamp, false).map(|(_, clock)| clock);
            if let Some(time) = self.stamps.read(stamp).filter(|_| clock.is_none() || stamp.contains(':')) {
                self.clock = self.clock.min(clock.unwrap_or(Clock::Date));
                return (Some(time), rest.trim());
            }
        }
        (None, text)
    }

    fn take_line(&mut self, line: usize, text: &str) -> Result<()> {
        if is_title(text) {
            self.take_title(text);
            return Ok(());
        }
        let (time, text) = self.take_stamp(text.trim());
        if !text.contains(char::is_alphanumeric) {
            self.time = time.or(self.time);
            return Ok(());
        }
        let is_header = !text.split_whitespace().any(is_number);
        if is_header {
            self.is_spacious = text.contains("CPU %");
        }
        let cells: Vec<&str> = if self.is_spacious {
            text.split("  ").map(str::trim).collect()
        } else {
            text.split_whitespace().collect()
        };
        let cells: Vec<&str> = cells.into_iter().filter(|cell| !cell.is_empty()).collect();
        if is_header {
            self.header = Some(cells.into_iter().map(String::from).collect());
            return Ok(());
        }
        let time = time.or(self.time);
        // Among rows with times, one without is their average, in any language.
        if time.is_none() && self.clock != Clock::Rows {
            return Ok(());
        }
        if let Some(headings) = self.header.take() {
            self.start_section(headings)?;
        }
        self.rows += 1;
        let is_since_boot = self.rows == 1 && self.table.tool.is_some_and(|tool| tool.name == "vmstat");
        if is_since_boot { Ok(()) } else { self.table.add(line, time, &cells) }
    }

    fn start_section(&mut self, headings: Vec<String>) -> Result<()> {
        if self.has_title {
            self.table.tool = self.table.tool.or(Tool::of(&headings)).or(Some(&SAR));
        }
        // A process moves between the cores, and a table without times is one of runs.
        let is_process = headings.iter().any(|heading| heading == "PID");
        let is_timed = self.clock != Clock::Rows || Tool::of(&headings).is_some();
        let is_label = |heading: &str| {
            let is_core = heading.eq_ignore_ascii_case("cpu");
            is_timed && Labels::is_key(heading) && (!is_core || (self.has_title && !is_process))
        };
        let purposes =
            headings.iter().map(|own| if is_label(own) { Purpose::Label } else { Purpose::Value }).collect();
        self.table.start_section(headings, purposes)
    }
}

fn is_title(line: &str) -> bool {
    line.starts_with("Linux ") && line.trim_end().ends_with(" CPU)")
}

impl Reader for Aligned {
    fn take(&mut self, stream: &mut RowStream) -> Result<()> {
        stream.take_rows(None, |line, text| self.take_line(line, text))
    }

    fn finish(self: Box<Self>) -> Result<File> {
        Ok(self.table.finish(self.clock))
    }
}
