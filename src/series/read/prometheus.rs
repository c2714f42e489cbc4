//! The answer of Prometheus to `query_range`, a series at a time.

use super::Reader;
use crate::format::sheet::RowStream;
use crate::series::labels::Labels;
use crate::series::store::Store;
use crate::series::words::Words;
use crate::series::{Clock, File, Point, Series, modes};
use crate::{Error, Result};
use serde::Deserialize;
use std::collections::BTreeMap;

/// In bytes. Prometheus gives at most 11,000 points for a series, which take a tenth of this.
const LONGEST_SERIES: usize = 4 << 20;

#[derive(Deserialize)]
struct Entry<'a> {
    metric: BTreeMap<String, String>,
    #[serde(borrow)]
    values: Vec<(f64, &'a str)>,
}

pub(super) struct Prometheus {
    store: Store,
    is_complete: bool,
}

impl Prometheus {
    /// Takes all of `text` up to the first series.
    pub fn new(text: &mut String, most_points: usize) -> Result<Self> {
        let list = text.find("\"result\"").or_else(|| text.trim_start().starts_with('[').then_some(0));
        let start = list.and_then(|at| Some(at + text[at..].find('[')? + 1));
        let Some(start) = start.filter(|_| text.contains("\"metric\"") || text.contains("\"resultType\""))
        else {
            return Err(Error::invalid(
                "this JSON is not an answer of Prometheus to query_range, the only kind that holds measurements",
            ));
        };
        if text.contains("\"vector\"") {
            return Err(Error::invalid(
                "this answer of Prometheus is for one moment; ask query_range, and not query",
            ));
        }
        text.drain(..start);
        Ok(Self { store: Store::new(most_points), is_complete: false })
    }

    fn add(&mut self, entry: &Entry<'_>) -> Result<()> {
        let mut labels = Labels::default();
        entry.metric.iter().for_each(|(key, value)| labels.add(key, value));
        let metric = labels.metric().unwrap_or_default().to_owned();
        let mut series = Series::new("value", &metric, labels);
        let scale = Words::new(&metric).scale()?;
        series.unit = scale.role;
        let index = self.store.open(series)?;
        for &(time, text) in &entry.values {
            // NaN and infinity stand for a quotient of nothing.
            let value =
                text.parse::<f64>().ok().filter(|value| (0.0..1e15).contains(value) && time.abs() < 1e13);
            if let Some(value) = value {
                self.store.add(index, Point { time, sum: value * scale.factor, count: 1.0, line: 0 });
            }
        }
        Ok(())
    }
}

impl Reader for Prometheus {
    fn take(&mut self, stream: &mut RowStream) -> Result<()> {
        let text = stream.text();
        let mut rest = &**text;
        while !self.is_complete {
            rest = rest.trim_start_matches([',', ' ', '\t', '\n']);
            self.is_complete = rest.starts_with(']');
            let mut entries = serde_json::Deserializer::from_str(rest).into_iter::<Entry<'_>>();
            match entries.next().filter(|_| !self.is_complete) {
                Some(Ok(entry)) => self.add(&entry)?,
                Some(Err(error)) if !error.is_eof() => {
                    let cause = "is not as Prometheus writes it, with a metric and its values";
                    return Err(Error::invalid(format!("series {} {cause}", self.store.series.len() + 1)));
                }
                _ if rest.len() > LONGEST_SERIES => {
                    return Err(Error::refused("a series is past the limit of 4 MB"));
                }
                _ => break,
            }
            rest = &rest[entries.byte_offset()..];
        }
        let taken = if self.is_complete { text.len() } else { text.len() - rest.len() };
        text.drain(..taken);
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<File> {
        if !self.is_complete {
            return Err(Error::invalid("the answer of Prometheus is cut off"));
        }
        let mut series = self.store.finish();
        let notes = Vec::from_iter(modes::combine(&mut series, None));
        Ok(File { notes, ..File::new(Some("Prometheus"), Clock::Date, series) })
    }
}
