//! The inner loop's rate on the last sweep of R classes and R stations, as a share of the peak: the same
//! additions, products and reductions in straight-line code, on data in the nearest cache, without indices.
//!
//! It includes the kernel's sources, because they are no part of the library's API.
#![allow(
    dead_code,
    unsafe_code,
    unused_imports,
    clippy::inline_always,
    reason = "it uses a part of the kernel"
)]

#[path = "../../src/method/vertex/basis.rs"]
mod basis;

#[path = "../../src/modular"]
mod modular {
    mod rows;
    mod vector;

    pub(crate) use rows::{ONE, Rows, Term};
    use std::hint::black_box;
    use vector::registers::Registers;
    pub(crate) use vector::{HEADROOM, Lanes, program::Program};

    #[derive(Default)]
    pub struct Field {
        primes: Lanes,
        inverses: Lanes,
    }

    /// The arithmetic of `rows` rows of the first pass, and as many of the second, with 8 neighbours each.
    #[inline(always)]
    unsafe fn straight<V: Registers>(rows: usize) {
        let field = black_box(Field::default());
        let mut data = black_box([[Lanes::ZERO; 20]; 8]);
        for row in 0..rows {
            let near = black_box(&mut data[row % 8]);
            // SAFETY: the caller has checked the processor.
            unsafe {
                let mut sums = [0, 9, 13].map(|slot| V::load(near[slot]));
                for (sum, slots) in sums.iter_mut().zip([1..9, 10..13, 14..17]) {
                    for &term in &near[slots] {
                        sum.add(V::load(term));
                    }
                }
                let mut first = V::NO_SUM;
                let mut second = V::NO_SUM;
                V::add_product(&mut first, sums[0], &near[17]);
                V::add_product(&mut second, sums[1], &near[18]);
                V::add_product(&mut second, sums[2], &near[19]);
                near[0] = V::reduce(first, &field.primes, &field.inverses);
                near[9] = V::reduce(second, &field.primes, &field.inverses);
            }
        }
    }

    pub fn peak(rows: usize) {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx512f")]
            fn with_avx512(rows: usize) {
                // SAFETY: this function has the feature.
                unsafe { straight::<vector::x86::Avx512>(rows) }
            }
            #[target_feature(enable = "avx2")]
            fn with_avx2(rows: usize) {
                // SAFETY: this function has the feature.
                unsafe { straight::<vector::x86::Avx2>(rows) }
            }
            if is_x86_feature_detected!("avx2") {
                // SAFETY: the processor has just reported the feature.
                return unsafe {
                    if is_x86_feature_detected!("avx512f") { with_avx512(rows) } else { with_avx2(rows) }
                };
            }
        }
        // SAFETY: plain lanes need nothing of the processor.
        unsafe { straight::<Lanes>(rows) }
    }
}

use modular::{Field, Lanes, ONE, Program, Rows, Term};
use std::time::Instant;

/// Both passes of a step on the last class, with equal populations and single copies.
fn step(size: usize) -> Program {
    let ranking = basis::Ranking::new(size, size);
    let plane = size - 1;
    let mut rows = Rows::new(ranking.slots());
    for holding in [false, true] {
        for basis in ranking.sets(size).filter(|basis| ranking.contains(basis, plane) == holding) {
            let others = (0..2 * size).filter(|&other| ranking.contains(&basis, other) != holding);
            if holding {
                let term = |t| Term { weight: u32::from(t < size), ..ranking.exchange(&basis, plane, t) };
                rows.weighted(basis.slot, &mut others.map(term).collect());
            } else {
                let terms = others.map(|s| ranking.exchange(&basis, s, plane)).chain([basis.term(ONE)]);
                rows.scaled(basis.slot, &mut terms.collect());
            }
        }
        rows.barrier();
    }
    rows.finish()
}

fn main() {
    let program = step(8);
    let mut state = vec![Lanes::ZERO; program.size()];
    let factors = vec![Lanes::ZERO; program.size()];
    let rows = program.size();
    let mut best = [f64::INFINITY; 2];
    for _ in 0..2000 {
        let started = Instant::now();
        program.run(&Field::default(), &mut state, &factors, &factors);
        let between = Instant::now();
        modular::peak(rows / 2);
        best = [best[0].min((between - started).as_secs_f64()), best[1].min(between.elapsed().as_secs_f64())];
    }
    let [measured, peak] = best.map(|seconds| seconds * 1e9 / rows as f64);
    println!(
        "inner loop of r8-m8: {measured:.1} ns a row, against {peak:.1} at the peak: {:.0}%",
        100.0 * peak / measured
    );
}
