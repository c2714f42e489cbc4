//! The points of a file's series, in memory that does not grow: when they are too many, neighbours are merged.

use super::{Point, Series};
use crate::number::median;
use crate::{Error, Result};

const MOST_SERIES: usize = 10_000;
/// In bytes, of a series' heading with its labels.
const LONGEST_HEADING: usize = 2000;

pub(super) struct Store {
    pub series: Vec<Series>,
    /// Times are rounded up to a multiple of this, unless it is 0.
    width: f64,
    points: usize,
    most_points: usize,
}

impl Store {
    pub fn new(most_points: usize) -> Self {
        Self { series: Vec::new(), width: 0.0, points: 0, most_points }
    }

    /// For events, of which many fall into one second.
    pub fn by_second(most_points: usize) -> Self {
        Self { width: 1.0, ..Self::new(most_points) }
    }

    /// Returns its index.
    pub fn open(&mut self, series: Series) -> Result<usize> {
        if self.series.len() == MOST_SERIES {
            return Err(Error::refused(
                "the file is past the limit of 10,000 series; export fewer, or their sums",
            ));
        }
        if series.column.heading.len() + series.labels.in_words(|_| true).len() > LONGEST_HEADING {
            return Err(Error::refused("a heading with its labels is past the limit of 2,000 bytes"));
        }
        self.series.push(series);
        Ok(self.series.len() - 1)
    }

    pub fn add(&mut self, index: usize, mut point: Point) {
        point.time = round_up(point.time, self.width);
        let points = &mut self.series[index].points;
        // The rows of a log are a little out of order.
        if let Some(same) =
            points.iter_mut().rev().take(4).find(|own| own.time.total_cmp(&point.time).is_eq())
        {
            same.sum += point.sum;
            same.count += point.count;
            return;
        }
        points.push(point);
        self.points += 1;
        if self.points > self.most_points {
            self.make_room();
        }
    }

    fn make_room(&mut self) {
        self.merge();
        // Times before and after 0 never merge, so each series may keep two points.
        while self.points > (self.most_points / 2).max(2 * self.series.len()) {
            let steps = self.series.iter().map(|own| own.step).filter(|&step| step > 0.0);
            self.width = 2.0 * self.width.max(steps.reduce(f64::min).unwrap_or(1.0));
            self.merge();
        }
        self.most_points = self.most_points.max(2 * self.points);
    }

    fn merge(&mut self) {
        for series in &mut self.series {
            merge(&mut series.points, self.width);
            if series.step == 0.0 {
                series.step = usual_step(&series.points);
            }
        }
        self.points = self.series.iter().map(|own| own.points.len()).sum();
    }

    pub fn finish(mut self) -> Vec<Series> {
        self.merge();
        for series in &mut self.series {
            series.spacing = if series.is_counted { self.width } else { usual_step(&series.points) };
        }
        self.series
    }
}

fn round_up(time: f64, width: f64) -> f64 {
    // Adding 0 turns −0 into 0.
    if width > 0.0 { (time / width).ceil() * width + 0.0 } else { time }
}

/// Sorts the points, and adds up those within one multiple of `width`.
pub(super) fn merge(points: &mut Vec<Point>, width: f64) {
    for point in points.iter_mut() {
        point.time = round_up(point.time, width);
    }
    points.sort_unstable_by(|a, b| a.time.total_cmp(&b.time).then(a.line.cmp(&b.line)));
    points.dedup_by(|later, earlier| {
        let is_same = later.time.total_cmp(&earlier.time).is_eq();
        if is_same {
            earlier.sum += later.sum;
            earlier.count += later.count;
        }
        is_same
    });
    points.shrink_to_fit();
}

/// 0 for a single point.
fn usual_step(points: &[Point]) -> f64 {
    median(points.windows(2).map(|pair| pair[1].time - pair[0].time)).unwrap_or(0.0)
}
