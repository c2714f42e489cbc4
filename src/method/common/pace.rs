//! Progress from inside a hot loop.

use crate::Result;
use crate::context::Meter;

/// Gathers small amounts of work, counted in products or the like, into a report about once a millisecond.
pub(in crate::method) struct Pace<'a> {
    meter: &'a Meter<'a>,
    gathered: usize,
    /// What is left of the work that the meter expects, which is an estimate.
    expected: f64,
}

impl<'a> Pace<'a> {
    const REPORT_AT: usize = 200_000;

    pub fn new(meter: &'a Meter<'a>, expected: f64) -> Self {
        Self { meter, gathered: 0, expected }
    }

    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<()> {
        self.gathered += work;
        if self.gathered < Self::REPORT_AT { Ok(()) } else { self.report() }
    }

    #[cold]
    pub fn report(&mut self) -> Result<()> {
        let work = self.expected.min(std::mem::take(&mut self.gathered) as f64);
        self.expected -= work;
        self.meter.advance(work)
    }

    pub fn finish(self) -> Result<()> {
        self.meter.advance(self.expected)
    }
}
