//! The running job's progress and cancellation.
//!
//! They live on a *board* of words in this instance's memory. With threads that memory is shared, so the
//! page reads and writes the board while the worker is blocked. Without, the page is sent copies.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use js_sys::Function;
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;
use web_time::{Duration, Instant};

use super::to_js;
use crate::{Monitor, Progress, Result};

#[cfg_attr(target_arch = "wasm32", global_allocator)]
static ALLOCATOR: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const CANCEL: usize = 0;
const FAULT: usize = 1;
const PANICKED: usize = 2;
const DONE: usize = 3;
const WORKERS: usize = 4;
const MOST_WORKERS: usize = 64;
const WHOLE: f64 = 16_777_216.0;
const COPY_EVERY: Duration = Duration::from_millis(80);

static BOARD: [AtomicU32; WORKERS + MOST_WORKERS] = [const { AtomicU32::new(0) }; _];

/// In use before the job began: mostly the workers' stacks.
static BYTES_BEFORE: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// Who wants to know of progress, and when they last heard.
    static LISTENER: RefCell<Option<(Function, Instant)>> = const { RefCell::new(None) };
}

/// The monitor to give to the library.
pub(super) struct Job;

impl Job {
    /// Shows how far a job is that the library does not meter, from 0 to 1.
    pub fn report(done: f64, worker: usize, added: f64) {
        BOARD[DONE].store((done * WHOLE) as u32, Relaxed);
        BOARD[WORKERS + worker % MOST_WORKERS].fetch_add((added * WHOLE).round() as u32, Relaxed);
        LISTENER.with_borrow_mut(|listener| {
            if let Some((callback, last)) = listener
                && last.elapsed() >= COPY_EVERY
            {
                *last = Instant::now();
                callback.call0(&JsValue::NULL).ok();
            }
        });
    }
}

impl Monitor for Job {
    fn cancelled(&self) -> bool {
        BOARD[CANCEL].load(Relaxed) != 0
    }

    fn progress(&self, progress: Progress) {
        Self::report(progress.done, progress.worker, progress.added);
    }

    fn peak_bytes(&self) -> Option<u64> {
        Some(ALLOCATOR.peak_usage().saturating_sub(BYTES_BEFORE.load(Relaxed)) as u64)
    }
}

/// Where the board is, in bytes, and the positions of its words.
#[derive(Serialize, Tsify)]
pub struct BoardLayout {
    address: usize,
    length: usize,
    /// Set by the page to stop the job.
    cancel: usize,
    /// Set when a thread of the pool has died.
    fault: usize,
    panicked: usize,
    done: usize,
    /// The first of the workers' shares.
    workers: usize,
    /// The value that stands for all of the work.
    whole: f64,
}

#[wasm_bindgen]
pub fn board_layout() -> Result<Ts<BoardLayout>> {
    to_js(&BoardLayout {
        address: BOARD.as_ptr().expose_provenance(),
        length: BOARD.len(),
        cancel: CANCEL,
        fault: FAULT,
        panicked: PANICKED,
        done: DONE,
        workers: WORKERS,
        whole: WHOLE,
    })
}

/// Clears the progress and the peak of memory.
#[wasm_bindgen]
pub fn begin_job() {
    for word in &BOARD[DONE..] {
        word.store(0, Relaxed);
    }
    ALLOCATOR.reset_peak_usage();
    BYTES_BEFORE.store(ALLOCATOR.current_usage(), Relaxed);
}

/// Has `callback` called now and then as the board changes.
#[wasm_bindgen]
pub fn on_progress(#[wasm_bindgen(unchecked_param_type = "() => void")] callback: Function) {
    LISTENER.set(Some((callback, Instant::now())));
}

/// Runs in each thread as it starts.
#[wasm_bindgen(start)]
fn watch_for_faults() {
    std::panic::set_hook(Box::new(|panic| {
        BOARD[PANICKED].store(1, Relaxed);
        web_sys::console::error_1(&panic.to_string().into());
    }));
    // A thread of the pool that traps leaves the job waiting for ever, and tells only its own scope.
    if cfg!(feature = "threads") {
        let died = Closure::<dyn Fn()>::new(|| BOARD[FAULT].store(1, Relaxed));
        add_event_listener("unhandledrejection", &died.into_js_value());
    }
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = addEventListener)]
    fn add_event_listener(event: &str, listener: &JsValue);
}

#[cfg(all(feature = "threads", target_arch = "wasm32"))]
#[allow(unused_imports, reason = "naming it links it, and the worker calls it")]
use wasm_bindgen_rayon::init_thread_pool;
