//! Counts of times, in bins of nearly equal relative width.
//!
//! A time's bin is its exponent and the first seven bits of its mantissa, so there are 128 bins to each
//! doubling, and finding one is a shift.

const BINS_PER_OCTAVE: usize = 128;
const SHIFT: u32 = 52 - BINS_PER_OCTAVE.ilog2();

/// The most that a bin's upper edge exceeds its lower one by, relative to it.
pub(super) const WIDEST_BIN: f64 = 1.0 / BINS_PER_OCTAVE as f64;

#[derive(Clone)]
pub(super) struct Histogram {
    /// The bin of all times that are next to nothing.
    pub floor: usize,
    /// The bin of the first count.
    pub first: usize,
    pub counts: Vec<u32>,
    /// The times in the floor that are exactly 0.
    pub zeros: u32,
}

impl Histogram {
    /// For times around `typical` and above.
    pub fn new(typical: f64) -> Self {
        Self { floor: bin_of(typical / f64::from(1 << 24)), first: 0, counts: Vec::new(), zeros: 0 }
    }

    #[inline]
    pub fn record(&mut self, time: f64) {
        let bin = bin_of(time).max(self.floor);
        if bin.wrapping_sub(self.first) >= self.counts.len() {
            self.extend_to(bin);
        }
        self.counts[bin - self.first] += 1;
        self.zeros += u32::from(time == 0.0);
    }

    /// The counts so far. It starts again from none, but keeps its bins.
    pub fn take(&mut self) -> Self {
        let taken = self.clone();
        self.counts.fill(0);
        self.zeros = 0;
        taken
    }

    #[cold]
    fn extend_to(&mut self, bin: usize) {
        let octave = bin - bin % BINS_PER_OCTAVE;
        if self.counts.is_empty() {
            self.first = octave;
        }
        if octave < self.first {
            self.counts.splice(..0, std::iter::repeat_n(0, self.first - octave));
            self.first = octave;
        } else {
            self.counts.resize(octave + BINS_PER_OCTAVE - self.first, 0);
        }
    }
}

fn bin_of(time: f64) -> usize {
    (time.to_bits() >> SHIFT) as usize
}

pub(super) fn lower_edge(bin: usize) -> f64 {
    f64::from_bits((bin as u64) << SHIFT)
}
