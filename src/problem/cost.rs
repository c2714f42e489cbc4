//! What a method would take, from counts of operations.

use super::Integers;

/// Times are for one core of the reference machine, a middling processor with AVX2, natively.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub serial_seconds: f64,
    /// In all, shared among the `tasks`.
    pub parallel_seconds: f64,
    /// The number of equal parts that the parallel work comes in.
    pub tasks: f64,
    pub shared_bytes: f64,
    /// For each worker that is busy.
    pub worker_bytes: f64,
    /// The size of the state or linear system, where there is one.
    pub order: Option<f64>,
    pub primes: Option<f64>,
    pub bits: Option<f64>,
}

impl Cost {
    pub fn slower_by(mut self, factor: f64) -> Self {
        self.serial_seconds *= factor;
        self.parallel_seconds *= factor;
        self
    }

    pub fn serial(seconds: f64, bytes: f64) -> Self {
        Self { serial_seconds: seconds, shared_bytes: bytes, ..Self::default() }
    }

    /// Adds the reducing and printing of the exact constant, which take the square of its length.
    pub fn with_exact_constant(mut self, integers: &Integers) -> Self {
        self.serial_seconds += 2e-12 * integers.bits_of_g().powi(2);
        self.shared_bytes += 2.0 * integers.bits_of_g();
        self
    }

    pub fn seconds(&self, threads: usize) -> f64 {
        let tasks = self.tasks.clamp(1.0, 1e15);
        self.serial_seconds + self.parallel_seconds * (tasks / threads as f64).ceil() / tasks
    }

    pub fn bytes(&self, threads: usize) -> f64 {
        self.shared_bytes + self.worker_bytes * self.tasks.clamp(1.0, threads as f64)
    }
}
