//! A progress bar on a terminal, and the count of memory.

use exaq::{Monitor, Progress};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use peak_alloc::PeakAlloc;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

const TICKS: u64 = 1000;
const QUIET_START: Duration = Duration::from_millis(300);

/// Appears only once work proves long, and clears itself when dropped.
pub struct Bar {
    started: Instant,
    shown: OnceLock<ProgressBar>,
}

impl Bar {
    pub fn new() -> Self {
        Self { started: Instant::now(), shown: OnceLock::new() }
    }

    /// Shows a share from 0 to 1.
    pub fn show(&self, done: f64) {
        if self.shown.get().is_some() || self.started.elapsed() > QUIET_START {
            let bar = self.shown.get_or_init(|| {
                let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left");
                let style = style.expect("the template is fixed");
                ProgressBar::new(TICKS).with_style(style).with_finish(ProgressFinish::AndClear)
            });
            bar.set_position((done * TICKS as f64) as u64);
        }
    }
}

impl Monitor for Bar {
    fn progress(&self, progress: Progress) {
        self.show(progress.done);
    }

    fn peak_bytes(&self) -> Option<u64> {
        Some(ALLOCATOR.peak_usage() as u64)
    }
}
