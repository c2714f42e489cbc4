//! What long work runs in: its workers, its progress and its cancellation.

use crate::{Error, Result};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

/// Watches long work, and can stop it. Every worker calls it, often, so keep the calls cheap.
pub trait Monitor: Sync {
    /// Whether to stop with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    fn cancelled(&self) -> bool {
        false
    }

    /// A worker got further.
    fn progress(&self, _progress: Progress) {}

    /// The most memory in use since the work began, if the program counts its allocations.
    fn peak_bytes(&self) -> Option<u64> {
        None
    }
}

/// The monitor that does nothing.
impl Monitor for () {}

/// How far the work is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The reporting thread's index in its rayon pool, or 0 outside one.
    pub worker: usize,
    /// The share of the whole work that this worker has added since its last report.
    pub added: f64,
    /// The share of the whole work that is done, from 0 to 1.
    pub done: f64,
}

/// The means of one piece of work.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub monitor: &'a dyn Monitor,
    /// The most tasks in flight: at least 1, and at most the size of the pool.
    pub threads: usize,
    pub budget: Option<&'a Budget>,
}

impl<'a> Context<'a> {
    /// Uses `threads` workers of the current rayon pool, or all of them.
    pub fn new(monitor: &'a dyn Monitor, threads: Option<usize>) -> Self {
        let pool = if threads == Some(1) { 1 } else { rayon::current_num_threads() };
        Self { monitor, threads: threads.unwrap_or(pool).clamp(1, pool), budget: None }
    }

    pub fn check(self) -> Result<()> {
        if self.monitor.cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }

    pub fn with_budget(self, budget: &'a Budget) -> Self {
        Self { budget: Some(budget), ..self }
    }

    /// Charges work that takes one core of the reference machine so many `seconds`, and polls for cancellation.
    pub fn spend(self, seconds: f64) -> Result<()> {
        self.check()?;
        if let Some(budget) = self.budget {
            budget.nanoseconds.fetch_add((seconds * 1e9) as u64, Relaxed);
        }
        if self.is_out_of_budget() {
            Err(Error::refused("it needs more time than is allowed"))
        } else {
            Ok(())
        }
    }

    pub fn is_out_of_budget(self) -> bool {
        self.budget.is_some_and(Budget::is_spent)
    }

    /// A meter for `total` work, in any unit.
    pub fn meter(self, total: f64) -> Meter<'a> {
        self.charging_meter(total, 0.0)
    }

    /// One that also charges each unit to the budget.
    pub fn charging_meter(self, total: f64, seconds_per_unit: f64) -> Meter<'a> {
        // Work that would outlast the budget ends with it.
        let affordable = self.budget.map_or(f64::INFINITY, |budget| 2.0 * budget.seconds / seconds_per_unit);
        Meter {
            context: self,
            total: total.min(affordable).max(f64::MIN_POSITIVE),
            seconds_per_unit,
            done: AtomicU64::new(0),
        }
    }

    /// The workers that pay for arithmetic on `BigInt`s of `bits`. Each operation allocates, and WebAssembly
    /// has one allocator lock, so on short numbers several workers are slower than one.
    pub fn for_arithmetic(self, bits: f64) -> Self {
        if cfg!(target_arch = "wasm32") && bits < 50_000.0 { Self { threads: 1, ..self } } else { self }
    }

    /// Runs `work` on a worker. A caller outside the pool sleeps through each [`map`](Self::map), and waking
    /// it and the workers takes as long as a short task. A worker does its share, and stays awake.
    pub fn on_worker<T: Send>(self, work: impl FnOnce() -> T + Send) -> T {
        if self.threads == 1 { work() } else { rayon::scope(|_| work()) }
    }

    /// Runs `task` on each item, on up to `threads` workers, and stops at the first error.
    pub fn map<I: Send, T: Send>(
        self,
        items: impl IntoIterator<Item = I>,
        task: impl Fn(I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
        self.for_each(slots.len(), &|index| {
            let mut slot = slots[index].lock().expect("each slot has one user");
            let (item, result) = &mut *slot;
            *result = item.take().map(&task).transpose()?;
            Ok(())
        })?;
        Ok(slots
            .into_iter()
            .filter_map(|slot| slot.into_inner().ok().and_then(|(_, result)| result))
            .collect())
    }

    /// Workers pull indices from one counter, so that one pool serves any smaller number of threads.
    fn for_each(self, count: usize, task: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()> {
        let next = AtomicUsize::new(0);
        let failed = AtomicBool::new(false);
        let failure = Mutex::new(None);
        let work = || {
            while let index = next.fetch_add(1, Relaxed)
                && index < count
                && !failed.load(Relaxed)
            {
                if let Err(error) = self.check().and_then(|()| task(index))
                    && !failed.swap(true, Relaxed)
                {
                    *failure.lock().expect("only the first failure locks") = Some(error);
                }
            }
        };
        match self.threads.min(count) {
            0 | 1 => work(),
            workers => rayon::scope(|scope| (0..workers).for_each(|_| scope.spawn(|_| work()))),
        }
        failure.into_inner().ok().flatten().map_or(Ok(()), Err)
    }
}

/// Adds up the work of all workers.
pub(crate) struct Meter<'a> {
    context: Context<'a>,
    total: f64,
    seconds_per_unit: f64,
    /// In units of `1 / WHOLE`, since doubles have no atomic addition.
    done: AtomicU64,
}

impl Meter<'_> {
    const WHOLE: f64 = (1u64 << 52) as f64;

    /// Reports `work` more as done, and polls for cancellation. Call it about once a millisecond.
    pub fn advance(&self, work: f64) -> Result<()> {
        let added = work / self.total;
        let before = self.done.fetch_add((added * Self::WHOLE) as u64, Relaxed) as f64 / Self::WHOLE;
        let worker = rayon::current_thread_index().unwrap_or(0);
        self.context.monitor.progress(Progress { worker, added, done: (before + added).min(1.0) });
        self.context.spend(work * self.seconds_per_unit)
    }
}

/// A limit on work, counted in operations and not by the clock. Whether it is passed depends only on the sum of the
/// charges, so a model gets the same answer on every machine and for any number of workers.
pub(crate) struct Budget {
    /// On two cores of the reference machine.
    seconds: f64,
    /// What has been charged, on one.
    nanoseconds: AtomicU64,
}

impl Budget {
    pub fn new(seconds: f64) -> Self {
        Self { seconds, nanoseconds: AtomicU64::new(0) }
    }

    pub fn is_spent(&self) -> bool {
        self.nanoseconds.load(Relaxed) as f64 > 2e9 * self.seconds
    }
}
