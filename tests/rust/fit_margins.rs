//! The margins of a fit on synthetic data with each fault that real data has. `EXAQ_MODELS` sets the tables for each.

use exaq::study::fit::Measurements;
use fastrand::Rng;
use std::fmt::Write;

const DEMANDS: [f64; 3] = [0.02, 0.05, 0.12];
const RATES: [f64; 3] = [12.0, 6.0, 2.0];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    None,
    /// Rows of a second, into the next of which work spills.
    Spill,
    /// That, at a steady load, with clocks that differ by a second.
    SteadyAndLate,
    Steady,
    Lag,
    NoisyThroughputs,
    NoisyFixedMix,
    WildRow,
    /// The second demand was two thirds of its present value.
    Change,
}

fn normal(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0
}

/// By class and row: a slow wave, and a mix that wanders.
fn loads(rng: &mut Rng, rows: usize, fault: Fault) -> Vec<[f64; 3]> {
    let (phase, mut mix) = (6.0 * rng.f64(), [0.0; 3]);
    let load = |row: usize| {
        let wave = 1.0 + 0.5 * (phase + 9.0 * row as f64 / rows as f64).sin();
        mix = mix.map(|own| 0.9 * own + 0.08 * normal(rng));
        [0, 1, 2].map(|r| match fault {
            Fault::Steady | Fault::SteadyAndLate => RATES[r],
            Fault::NoisyFixedMix => RATES[r] * wave,
            _ => RATES[r] * wave * mix[r].exp(),
        })
    };
    (0..rows).map(load).collect()
}

/// Requests arrive at random, and each counts in the second in which it ends.
fn by_requests(rng: &mut Rng, loads: &[[f64; 3]], background: f64) -> Vec<([f64; 3], f64)> {
    let mut rows = vec![([0.0; 3], background); loads.len() + 9];
    for (second, rates) in loads.iter().enumerate() {
        for r in 0..3 {
            let mut start = -rng.f64().ln() / rates[r];
            while start < 1.0 {
                // It shares its core, so it takes three times its work.
                let end = start - 3.0 * DEMANDS[r] * rng.f64().max(1e-9).ln();
                rows[second + end as usize].0[r] += 1.0;
                for later in 0..=end as usize {
                    rows[second + later].1 += (end.min(later as f64 + 1.0) - start.max(later as f64)) / 3.0;
                }
                start -= rng.f64().ln() / rates[r];
            }
        }
    }
    rows[2..loads.len()].to_vec()
}

fn table(rng: &mut Rng, fault: Fault) -> String {
    let is_by_second = matches!(fault, Fault::Spill | Fault::SteadyAndLate);
    let loads = loads(rng, if is_by_second { 900 } else { 240 }, fault);
    let background = if matches!(fault, Fault::Steady | Fault::SteadyAndLate) { 0.0 } else { 0.06 };
    let mut rows = if is_by_second { by_requests(rng, &loads, background) } else { Vec::new() };
    for (row, &load) in loads.iter().enumerate().filter(|_| !is_by_second) {
        let rates =
            load.map(
                |rate| if fault == Fault::Steady { rate + (rate / 60.0).sqrt() * normal(rng) } else { rate },
            );
        let earlier = if fault == Fault::Change && row < 120 { 2.0 / 3.0 } else { 1.0 };
        let busy =
            rates[0] * DEMANDS[0] + rates[1] * DEMANDS[1] * earlier + rates[2] * DEMANDS[2] + background;
        let noise = match fault {
            Fault::NoisyThroughputs => 0.12,
            Fault::NoisyFixedMix => 0.04,
            _ => 0.0,
        };
        let factor = if fault == Fault::WildRow && row == 77 { 30.0 } else { 1.0 };
        rows.push((
            rates.map(|rate| factor * rate * (1.0 + noise * normal(rng))),
            busy * (1.0 + 0.02 * normal(rng)),
        ));
    }
    let lag = usize::from(matches!(fault, Fault::Lag | Fault::SteadyAndLate));
    let unit = if is_by_second { "second" } else { "minute" };
    let mut table = format!("{unit},a (/s),b (/s),c (/s),busy cores\n");
    for (row, (([a, b, c], _), (_, busy))) in rows[lag..].iter().zip(&rows).enumerate() {
        writeln!(table, "{row},{a:.3},{b:.3},{c:.3},{busy:.4}").unwrap();
    }
    table
}

#[test]
fn margins_hold_under_each_fault() {
    let tables: usize =
        std::env::var("EXAQ_MODELS").map_or(30, |count| count.parse().expect("a number of tables"));
    let rng = &mut Rng::with_seed(1);
    for (fault, widest) in [
        (Fault::None, 0.15),
        (Fault::Spill, 0.9),
        (Fault::SteadyAndLate, 0.9),
        (Fault::Steady, 1.5),
        (Fault::Lag, 0.15),
        (Fault::NoisyThroughputs, 0.9),
        (Fault::NoisyFixedMix, 3.0),
        (Fault::WildRow, 0.15),
        (Fault::Change, 0.25),
    ] {
        let (mut held, mut widths, mut errors) = (0, Vec::new(), Vec::new());
        for _ in 0..tables {
            let table = table(rng, fault);
            let mut measurements = Measurements::open(table.as_bytes()).unwrap();
            measurements.columns[4].servers = 4;
            let fit = measurements.fit().unwrap();
            for (r, right) in DEMANDS.into_iter().enumerate() {
                let (error, margin) = ((fit.demands[0][r] - right).abs(), fit.margins[0][r].unwrap());
                held += usize::from(error <= margin);
                widths.push(margin / right);
                errors.push(error / right);
            }
        }
        let [width, error] =
            [widths, errors].map(|mut all| *all.select_nth_unstable_by(3 * tables / 2, f64::total_cmp).1);
        println!(
            "{fault:?}: {held} of {} hold, with a median error of {error:.3} and margin of {width:.3}",
            3 * tables
        );
        assert!(100 * held >= 85 * 3 * tables && width < widest, "{fault:?}");
    }
}
