//! Smolyak's sum of the differences between neighbouring grids, grown where they are largest (Gerstner and Griebel).
//!
//! A grid's *difference* is the sum of the measures on the corners of the unit box below it, with alternating signs. It
//! is what the grid adds to all coarser ones. The *front* is the grids whose successors have not been asked for, and its
//! differences stand for all that is missing. Every grid is computed in two frames, whose nodes differ.

use super::covariance::entry;
use super::frame::Frame;
use super::grid::{Grid, Level};
use super::index::{Index, State};
use super::network::add_multiple;
use crate::Result;
use crate::context::{Context, Meter};
use crate::number::LaneWork;
use std::ops::Range;

/// What all grids may keep.
pub(super) const MOST_BYTES: f64 = 80e6;
/// Beside its measures.
pub(super) const BYTES_OF_GRID: f64 = 400.0;
/// Each round refines the grids that make up this share of the front.
const SHARE_OF_ROUND: f64 = 0.5;
/// It also adds at least one grid for so many that there are.
const LEAST_GROWTH: usize = 6;
/// A front that is below this share of the exhausted grids' differences is left as it is.
const WORTH_REFINING: f64 = 0.2;
/// The workers take grids in batches of about this much work.
const SECONDS_OF_BATCH: f64 = 1e-4;
/// A covariance's error counts at this many times the deviations of its two stations.
const COVARIANCE_SCALE: f64 = 10.0;

pub(super) struct SparseSum<'a> {
    pub frames: [Frame<'a>; 2],
    /// By frame, the measures so far, laid out as those of a grid with all axes.
    pub totals: [Vec<f64>; 2],
    pub points: usize,
    covariant: &'a [usize],
    index: Index,
    /// By grid, and then by frame.
    measures: Vec<[Vec<f64>; 2]>,
    /// By grid, the largest difference in each of its rows.
    doubts: Vec<Vec<f64>>,
    /// By row of the totals, the most that it can change a queue by, relatively.
    leverages: Vec<f64>,
    bytes: f64,
}

impl<'a> SparseSum<'a> {
    pub fn new(frames: [Frame<'a>; 2], covariant: &'a [usize]) -> Self {
        let [frame, _] = &frames;
        let leverage = |moves: &[f64]| {
            moves.iter().zip(&frame.stretches).map(|(by, t)| (by / t).abs()).fold(0.0, f64::max)
        };
        let leverages =
            [1.0].into_iter().chain(frame.directions.iter().map(|each| leverage(&each.moves))).collect();
        let length = (frame.axes.len() + 1) * (frame.cycles.len() + 1) + entry(covariant.len(), 0);
        Self {
            totals: [vec![0.0; length], vec![0.0; length]],
            frames,
            points: 0,
            covariant,
            index: Index::new(),
            measures: Vec::new(),
            doubts: Vec::new(),
            leverages,
            bytes: 0.0,
        }
    }

    fn columns(&self) -> usize {
        self.frames[0].cycles.len() + 1
    }

    fn grid(&self, id: usize, frame: usize) -> Grid<'_> {
        Grid { frame: &self.frames[frame], levels: self.index.levels(id), covariant: self.covariant }
    }

    /// For each row of a grid, that of the totals.
    fn rows(&self, id: usize) -> impl Iterator<Item = usize> {
        [0].into_iter().chain(self.index.levels(id).iter().map(|each| usize::from(each.axis) + 1))
    }

    fn doubt(&self, id: usize) -> f64 {
        self.rows(id)
            .zip(&self.doubts[id])
            .map(|(row, doubt)| self.leverages[row] * doubt)
            .fold(0.0, f64::max)
    }

    /// The front's differences added up, for the queue where that is largest, and relative to it.
    pub fn front(&self) -> f64 {
        let mut by_row = vec![0.0; self.leverages.len()];
        for id in (0..self.doubts.len()).filter(|&id| self.index.state(id) != State::Refined) {
            for (row, doubt) in self.rows(id).zip(&self.doubts[id]) {
                by_row[row] += doubt;
            }
        }
        let [frame, _] = &self.frames;
        let mut by_station = vec![0.0; frame.stretches.len()];
        for (direction, doubt) in frame.directions.iter().zip(&by_row[1..]) {
            for (sum, moves) in by_station.iter_mut().zip(&direction.moves) {
                *sum += moves.abs() * doubt;
            }
        }
        by_row[0]
            + by_station.iter().zip(&frame.stretches).map(|(sum, t)| (sum / t).abs()).fold(0.0, f64::max)
    }

    /// Asks for the successors of the grids that promise most for their points. It tells whether that can still help.
    pub fn refine(&mut self) -> bool {
        let with_state = |state: State| {
            (0..self.doubts.len()).filter(|&id| self.index.state(id) == state).collect::<Vec<_>>()
        };
        let total = |ids: &[usize]| ids.iter().map(|&id| self.doubt(id)).sum::<f64>();
        let front = with_state(State::Front);
        let mut left = SHARE_OF_ROUND * total(&front);
        if front.is_empty()
            || self.bytes > MOST_BYTES
            || total(&front) < WORTH_REFINING * total(&with_state(State::Exhausted))
        {
            return false;
        }
        let worth = |id: usize| self.doubt(id) / (self.grid(id, 0).points() as f64).sqrt();
        let mut front: Vec<(f64, usize)> = front.into_iter().map(|id| (worth(id), id)).collect();
        front.sort_by(|a, b| b.0.total_cmp(&a.0));
        let enough = self.index.len() + self.index.len() / LEAST_GROWTH;
        for (_, id) in front {
            let known = self.index.len();
            let frames = &mut self.frames;
            self.index.refine(id, frames[0].axes.len(), &mut |next: Level| {
                let mut axes = frames.iter_mut().map(|frame| &mut frame.axes[usize::from(next.axis)]);
                if axes.any(|axis| axis.is_delay()) {
                    return None;
                }
                Some(frames.iter_mut().all(|frame| {
                    frame.axes[usize::from(next.axis)].reaches(next.level.into(), &frame.network.populations)
                }))
            });
            let numbers = |id: usize| self.rows(id).count() * self.columns() + entry(self.covariant.len(), 0);
            self.bytes +=
                (known..self.index.len()).map(|id| BYTES_OF_GRID + 16.0 * numbers(id) as f64).sum::<f64>();
            left -= self.doubt(id);
            if (left < 0.0 && self.index.len() > enough) || self.bytes > MOST_BYTES {
                break;
            }
        }
        true
    }

    /// Computes the grids that were asked for, and adds their differences in a fixed order.
    pub fn catch_up(&mut self, meter: &Meter<'_>, context: Context<'_>) -> Result<()> {
        let batches = self.batches();
        let measure = |(ids, seconds): &(Range<usize>, f64)| {
            meter.advance(*seconds)?;
            Ok(ids
                .clone()
                .map(|id| [0, 1].map(|frame| self.grid(id, frame).run_in_best()))
                .collect::<Vec<_>>())
        };
        let measures = context.map(&batches, measure)?;
        self.measures.extend(measures.into_iter().flatten());

        let scales = self.covariance_scales();
        let compare = |(ids, _): &(Range<usize>, f64)| {
            let mut totals = [0, 1].map(|_| vec![0.0; self.totals[0].len()]);
            Ok((
                ids.clone().map(|id| self.add_differences(id, &scales, &mut totals)).collect::<Vec<_>>(),
                totals,
            ))
        };
        // Each batch has totals of its own, so only so many are kept at a time.
        let (mut doubts, mut totals) = (Vec::new(), self.totals.clone());
        for batches in batches.chunks(32) {
            for (own_doubts, own_totals) in context.map(batches, compare)? {
                doubts.extend(own_doubts);
                add_multiple(&mut totals[0], 1.0, &own_totals[0]);
                add_multiple(&mut totals[1], 1.0, &own_totals[1]);
            }
        }
        let new = self.doubts.len()..self.index.len();
        self.points +=
            new.clone().map(|id| self.grid(id, 0).points() + self.grid(id, 1).points()).sum::<usize>();
        self.doubts.extend(doubts);
        self.totals = totals;
        for id in new {
            self.doubts[id][0] = self.doubts[id][0].max(self.least_doubt(id).unwrap_or(0.0));
        }
        Ok(())
    }

    /// An axis's difference can be small by chance, where it changes its sign. So it counts as no less than a share of
    /// what the two before it lead one to expect.
    fn least_doubt(&self, id: usize) -> Option<f64> {
        const SHARE: f64 = 0.1;
        let parent = self.index.only_parent(id)?;
        let rate = self.doubt(parent) / self.doubt(self.index.only_parent(parent)?);
        Some(SHARE * self.doubt(parent) * rate.min(1.0))
    }

    /// The grids that are not yet computed, with the seconds that they take.
    fn batches(&self) -> Vec<(Range<usize>, f64)> {
        let mut batches: Vec<(Range<usize>, f64)> = Vec::new();
        for id in self.measures.len()..self.index.len() {
            let seconds = super::cost::seconds_of_grid(
                self.grid(id, 0).points() as f64,
                self.index.levels(id).len() as f64,
                self.columns() as f64,
                self.covariant.len() as f64,
            );
            match batches.last_mut() {
                Some((ids, sum)) if *sum < SECONDS_OF_BATCH => (ids.end, *sum) = (id + 1, *sum + seconds),
                _ => batches.push((id..id + 1, seconds)),
            }
        }
        batches
    }

    /// What makes each covariance's difference comparable to those of the means.
    pub fn covariance_scales(&self) -> Vec<f64> {
        let covariances = &self.totals[0][self.leverages.len() * self.columns()..];
        let deviation = |i: usize| (1.0 + covariances[entry(i, i)].abs()).sqrt();
        let pairs = (0..self.covariant.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        pairs.map(|(i, j)| 1.0 / (COVARIANCE_SCALE * deviation(i) * deviation(j))).collect()
    }

    /// Returns the grid's doubts.
    fn add_differences(&self, id: usize, scales: &[f64], totals: &mut [Vec<f64>; 2]) -> Vec<f64> {
        let columns = self.columns();
        let axes = self.index.levels(id);
        let table = (axes.len() + 1) * columns;
        let corners = self.index.corners(id);
        let mut doubts = vec![0.0f64; axes.len() + 1];
        for (frame, totals) in totals.iter_mut().enumerate() {
            let mut difference = vec![0.0; table + scales.len()];
            for &(corner, sign) in &corners {
                let theirs = &self.measures[corner][frame];
                let (rows, covariances) = theirs.split_at(theirs.len() - scales.len());
                // A corner lacks the rows of the axes on which it is at the origin.
                let mut own_rows = self.rows(id).zip(difference.chunks_exact_mut(columns));
                for (row, values) in self.rows(corner).zip(rows.chunks_exact(columns)) {
                    if let Some((_, sums)) = own_rows.find(|(own, _)| *own == row) {
                        add_multiple(sums, sign, values);
                    }
                }
                add_multiple(&mut difference[table..], sign, covariances);
            }
            let (rows, covariances) = difference.split_at(table);
            for ((row, values), doubt) in self.rows(id).zip(rows.chunks_exact(columns)).zip(&mut doubts) {
                add_multiple(&mut totals[row * columns..], 1.0, values);
                let has_no_g = row == 0 && !self.frames[0].network.is_closed();
                *doubt = doubt.max(largest(values[..columns - usize::from(has_no_g)].iter().copied()));
            }
            add_multiple(&mut totals[self.leverages.len() * columns..], 1.0, covariances);
            doubts[0] =
                doubts[0].max(largest(covariances.iter().zip(scales).map(|(value, scale)| value * scale)));
        }
        doubts
    }
}

/// In size. It is infinite if any is not a number.
pub(super) fn largest(values: impl Iterator<Item = f64>) -> f64 {
    let mut largest = 0.0;
    for size in values.map(f64::abs) {
        if size.is_nan() {
            return f64::INFINITY;
        }
        if size > largest {
            largest = size;
        }
    }
    largest
}
