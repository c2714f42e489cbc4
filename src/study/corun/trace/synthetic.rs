//! A made-up raw trace, for trying the pipeline.

use fastrand::Rng;

const SERVICE_NS: f64 = 9.01;
const FIXED_NS: f64 = 45.0;
const CORES: u32 = 4;
/// The program's loop: how long each part lasts on average, and the mean time between its requests.
const PARTS: [(f64, f64); 5] =
    [(60_000.0, 400.0), (9_000.0, 10.5), (25_000.0, 45.0), (40_000.0, 400.0), (14_000.0, 17.0)];

/// The lines of a raw trace of `requests` requests, the header first, each with its line break. It is
/// synthetic: a four-core program that loops through quiet, steady and bursty parts, with random arrivals
/// at a first-come first-served controller of 9.01 ns. It is the same on every call.
pub fn synthetic_trace(requests: u64) -> impl Iterator<Item = String> {
    let mut random = Rng::with_seed(1);
    let mut parts = PARTS.into_iter().cycle();
    let mut time = 0.0;
    let mut part_ends = 0.0;
    let mut mean_gap = 0.0;
    let mut free_at = 0.0f64;
    let rows = (0..requests).map(move |_| {
        if time >= part_ends {
            let (length, gap) = parts.next().unwrap_or(PARTS[0]);
            part_ends = time + length * (0.5 + random.f64());
            mean_gap = gap;
        }
        // Whole ns, like a simulator's clock. That also hides the last digit of `ln`, which platforms differ in.
        time += (-mean_gap * (1.0 - random.f64()).ln()).round();
        free_at = free_at.max(time) + SERVICE_NS;
        format!("{time},{},{:.2}\n", random.u32(0..CORES), free_at - time + FIXED_NS)
    });
    std::iter::once("time,core_id,access_latency\n".to_owned()).chain(rows)
}
