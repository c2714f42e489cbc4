//! Co-run traces: reading, binning and clustering.

use exaq::study::corun::{
    Criterion, FittedPhase, LatencyUnit, Prediction, Scenario, Trace, TraceReader, TraceSettings,
    synthetic_trace,
};
use std::fmt::Write;

const RAW: &str = "time,core_id,access_latency\n";
const BINNED: &str = "time_ns,throughput_per_ns,latency_ns,requests_in_dram\n";

fn settings(change: impl FnOnce(&mut TraceSettings)) -> TraceSettings {
    let mut settings = TraceSettings::default();
    change(&mut settings);
    settings
}

fn read(file: impl AsRef<[u8]>, settings: TraceSettings) -> exaq::Result<Trace> {
    let mut reader = TraceReader::new(&Scenario::default(), settings)?;
    file.as_ref().chunks(997).try_for_each(|piece| reader.push(piece))?;
    reader.finish()
}

fn scenario(trace: &Trace, phases: u32, fit: Criterion, copies: u32) -> Scenario {
    let mut scenario = Scenario::default();
    scenario.workloads.push(trace.workload("trace", phases, fit, &()).unwrap());
    scenario.fit = fit;
    scenario.workloads[0].copies = copies;
    scenario
}

fn predict(trace: &Trace, phases: u32) -> Prediction {
    scenario(trace, phases, Criterion::Count, 2).predict(&()).unwrap()
}

/// A core's throughput, latency and count.
fn measured(phase: &FittedPhase, core: usize) -> [f64; 3] {
    let fit = &phase.cores[core];
    [fit.throughput_per_ns, fit.latency_ns, fit.requests_in_dram].map(|value| value.measured.unwrap())
}

#[track_caller]
fn assert_near<const N: usize>(actual: [f64; N], expected: [f64; N], tolerance: f64) {
    let near = actual.iter().zip(expected).all(|(a, e)| (a - e).abs() <= tolerance * e.abs());
    assert!(near, "{actual:?} is not {expected:?}");
}

#[test]
fn requests_count_by_their_overlap_with_each_step() {
    // Core 7 is at the controller from 1050 to 1303, and is served from 1293.99 on. Core 2's request fits one step.
    let file = format!("{RAW}1310,2,65,R\n1050,7,298,W\n");
    let trace = read(&file, settings(|s| s.step_ns = Some(100.0))).unwrap();
    let phases = predict(&trace, 8).workloads.remove(0).phases;
    let mut steps: Vec<_> = phases.iter().map(|phase| measured(phase, 0)).collect();
    steps.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let expected =
        [[0.0, 0.0, 1.0], [0.0, 253.0, 0.5], [0.0601 / 9.01, 0.0, 1.0], [0.01 + 0.03 / 9.01, 20.0, 0.23]];
    assert_eq!((trace.steps(), steps.len(), trace.requests()), (4, 4, Some(2)));
    steps.into_iter().zip(expected).for_each(|(step, expected)| assert_near(step, expected, 1e-12));

    let apart = read(&file, settings(|s| (s.step_ns, s.cores_apart) = (Some(100.0), true))).unwrap();
    let whole = predict(&apart, 1).workloads.remove(0).phases.remove(0);
    assert_near(measured(&whole, 0), [1.0 / 400.0, 20.0, 20.0 / 400.0], 1e-12);
    assert_near(measured(&whole, 1), [1.0 / 400.0, 253.0, 253.0 / 400.0], 1e-12);
}

/// Simulates the model itself: one core, and a controller with exponential service.
#[test]
fn a_trace_simulated_from_known_phases_gets_them_back() {
    const STEP: f64 = 200_000.0;
    let known = [(1, 60.0), (2, 25.0), (5, 12.0)];
    let order = [(0, 7), (2, 4), (1, 9), (0, 3), (1, 2), (2, 6)];
    let mut file = BINNED.to_owned();
    let mut time = 0.0;
    let mut random = fastrand::Rng::with_seed(5);
    for (requests, gap) in order.into_iter().flat_map(|(phase, steps)| vec![known[phase]; steps]) {
        let mut clock = 0.0;
        let mut queued = 0;
        let mut served = 0.0;
        let mut occupied = 0.0;
        while clock < STEP {
            let sends = f64::from(queued < requests) / gap;
            let drains = f64::from(queued > 0) / 9.01;
            let stay = -(1.0 - random.f64()).ln() / (sends + drains);
            clock += stay;
            occupied += stay * f64::from(queued);
            let departs = random.f64() * (sends + drains) < drains;
            (queued, served) = if departs { (queued - 1, served + 1.0) } else { (queued + 1, served) };
        }
        writeln!(file, "{time},{},{},{}", served / STEP, occupied / served, occupied / STEP).unwrap();
        time += STEP;
    }
    for criterion in [Criterion::Count, Criterion::Latency] {
        let scenario = scenario(&read(&file, TraceSettings::default()).unwrap(), 3, criterion, 2);
        assert!(scenario.to_json().contains("\"1x7 3x4 2x9 1x3 2x2 3x6\""));
        let prediction = scenario.predict(&()).unwrap();
        for (phase, (requests, gap)) in prediction.workloads[0].phases.iter().zip(known) {
            assert_eq!(phase.cores[0].requests, requests);
            assert_near([phase.cores[0].gap_ns.unwrap()], [gap], 0.02);
        }
        assert!(prediction.warnings[0].contains("a step of 200000 ns is coarse enough to hide bursts"));
    }
}

#[test]
fn the_synthetic_trace_gives_back_the_rates_of_its_parts() {
    let file: String = synthetic_trace(30_000).collect();
    let trace = read(&file, settings(|s| s.step_ns = Some(2000.0))).unwrap();
    let phases = predict(&trace, 8).workloads.remove(0).phases;
    let gaps: Vec<f64> = phases.iter().map(|phase| measured(phase, 0)[0].recip()).collect();
    // The other phases go to the steps between two parts, and to the long queues of the burstiest.
    for known in [400.0, 45.0, 17.0, 10.5] {
        assert!(gaps.iter().any(|gap| (gap / known - 1.0).abs() < 0.06), "{known} is not in {gaps:?}");
    }
}

#[test]
fn a_trace_has_no_more_phases_than_different_steps() {
    let rows = (0..50).map(|i| format!("{},{}\n", i * 100, if i % 5 == 0 { "0.05,12,0.6" } else { "0,0,0" }));
    let file = BINNED.to_owned() + &rows.collect::<String>();
    let phases = predict(&read(&file, TraceSettings::default()).unwrap(), 8).workloads.remove(0).phases;
    assert_near([phases.len() as f64, phases[0].share, phases[1].share], [2.0, 0.8, 0.2], 1e-12);
    let merged = predict(&read(&file, settings(|s| s.step_ns = Some(500.0))).unwrap(), 8).workloads.remove(0);
    assert_eq!(merged.phases.len(), 1);
    assert_near(measured(&merged.phases[0], 0), [0.01, 12.0, 0.12], 1e-12);
}

#[test]
fn traces_as_people_save_them_read_like_clean_ones() {
    let clean: String = synthetic_trace(6000).collect();
    let slowdown =
        |file: &[u8], settings| [predict(&read(file, settings).unwrap(), 8).runs[0].slowdown_percent];
    let expected = slowdown(clean.as_bytes(), TraceSettings::default());
    let rows = || clean[RAW.len()..].lines().map(|row| row.split(',').collect::<Vec<_>>());
    let european = clean.replace(',', ";").replace('.', ",");
    let variants: [Vec<u8>; 7] = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(),
        format!("\u{feff}{}", clean.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"Mesures d'\xe9t\xe9, run 2;;\n;;\n", european.as_bytes(), b";;\n\n"].concat(),
        clean.to_uppercase().replace("CORE_ID", "Core ID").replace('\n', "\n\n").trim().into(),
        european
            .lines()
            .flat_map(|line| ["\"", &line.replace(';', "\", \""), "\"\n"].concat().into_bytes())
            .collect(),
        (RAW.to_owned() + &rows().rev().map(|row| row.join(",") + ",R\n").collect::<String>()).into(),
        rows()
            .fold("type,access_latency,time,core_id\n".to_owned(), |file, row| {
                file + &["W", row[2], row[0], row[1]].join(",") + "\n"
            })
            .into(),
    ];
    for file in variants {
        assert_near(slowdown(&file, TraceSettings::default()), expected, 1e-9);
    }
    let in_ps = rows().fold(RAW.to_owned(), |file, row| file + &row.join(",").replace('.', "") + "0\n");
    assert_near(
        slowdown(in_ps.as_bytes(), settings(|s| s.latency_unit = LatencyUnit::Picoseconds)),
        expected,
        1e-9,
    );
    assert!(read(&in_ps, TraceSettings::default()).unwrap_err().message.contains("if the file is in ps"));
}

#[test]
fn a_fault_names_its_line_and_cause() {
    let crowded = "500,0,60\n".repeat(200);
    let endless = "1".repeat(200_000);
    for (header, rows, message) in [
        ("", "", "the file has no rows"),
        ("", "1,0,60\n", "line 1: the header is missing"),
        ("Run 4\ntime,core_id\n", "1,0\n", "line 2: the column access_latency is missing"),
        ("time_ns,latency_ns,requests_in_dram\n", "", "line 1: the column throughput_per_ns is missing"),
        (RAW, "", "the trace has a header, but no rows"),
        (RAW, "1,0,60\n\n2,0,slow\n", "line 4: access_latency: \"slow\" is not a number"),
        (RAW, "NaN,0,60\n", "line 2: time: \"NaN\" is not a number"),
        (RAW, "-1,0,60\n", "line 2: time: \"-1\" is negative"),
        (RAW, "1,0\n", "line 2: access_latency: is missing"),
        (RAW, "1,0,54,01\n", "line 2: has more cells than the header's 3"),
        (RAW, "\"1,000\",0,54.5\n", "line 2: time: \"1,000\" is ambiguous"),
        (RAW, "1,0,30\n", "line 2: access_latency: 30 ns is below the fixed DRAM latency of 45 ns"),
        (RAW, "1,0,60\n1e14,0,60\n", "line 3: the trace now spans 100000000001 steps"),
        (RAW, &crowded, "the step at time 0 ns: a throughput of 0.2 per ns is well above"),
        (RAW, &endless, "line 2: is too long"),
        (
            BINNED,
            "0,0.1,9,1\n10,0.5,9,1\n",
            "line 3: throughput_per_ns: a throughput of 0.5 per ns is well above",
        ),
        (BINNED, "0,0,0,0\n10,0,0,0\n30,0,0,0\n", "line 4: time_ns: is 20 ns after the row before"),
        (BINNED, "10,0,0,0\n0,0,0,0\n", "line 3: time_ns: 0 does not come after 10"),
        (BINNED, "0,0,0,0\n", "step_ns: one row does not show its step"),
    ] {
        let error = read([header, rows].concat(), TraceSettings::default()).unwrap_err();
        assert!(error.message.starts_with(message), "{error}");
    }
    let finer = read(format!("{BINNED}0,0,0,0\n1000,0,0,0\n"), settings(|s| s.step_ns = Some(100.0)));
    assert!(finer.unwrap_err().message.starts_with("step_ns: must be a whole multiple of the 1000 ns"));
}

/// The ranges come from an independent implementation, over several seeds and both criteria.
#[test]
#[ignore = "needs EXAQ_SHARED"]
fn real_traces_give_the_slowdowns_of_an_independent_implementation() {
    let folder = std::path::PathBuf::from(std::env::var_os("EXAQ_SHARED").unwrap()).join("outside/dram");
    for (name, ranges) in [
        ("last-32ms", [(5.7, 5.9), (12.6, 13.6)]),
        ("first-1ms", [(1.5, 1.5), (4.4, 4.6)]),
        ("first-500us", [(4.3, 5.0), (11.0, 12.8)]),
        ("whole-run", [(0.0, 0.1), (0.2, 0.3)]),
    ] {
        let file = std::fs::read(folder.join(format!("bodytrack-{name}.csv"))).unwrap();
        let trace = read(file, TraceSettings::default()).unwrap();
        for criterion in [Criterion::Count, Criterion::Latency] {
            for (copies, (low, high)) in (2..).zip(ranges) {
                let prediction = scenario(&trace, 8, criterion, copies).predict(&()).unwrap();
                let slowdown = prediction.runs[0].slowdown_percent;
                println!("{name}, {criterion:?}, {copies} copies: {slowdown:.3}");
                assert!((0.9 * low..=1.1 * high).contains(&slowdown));
                assert_eq!(
                    prediction.warnings.iter().any(|w| w.contains("hide bursts")),
                    name == "whole-run"
                );
            }
        }
    }
}

/// The ranges come from an independent implementation, which fits each step alone.
#[test]
#[ignore = "needs EXAQ_SHARED"]
fn bursts_are_found_in_coarse_real_traces() {
    let folder = std::path::PathBuf::from(std::env::var_os("EXAQ_SHARED").unwrap()).join("outside/dram");
    for (name, step_ns, expected) in [
        ("whole-run", 1e6, [0.8, 2.6]),
        ("last-32ms", 1e6, [3.7, 9.5]),
        ("first-500us", 5e5, [2.9, 12.0]),
        ("first-1ms", 1e6, [2.3, 9.8]),
    ] {
        let file = std::fs::read(folder.join(format!("bodytrack-{name}.csv"))).unwrap();
        let trace = read(file, settings(|s| s.step_ns = Some(step_ns))).unwrap();
        for criterion in [Criterion::Count, Criterion::Latency] {
            let mut scenario = scenario(&trace, 8, criterion, 2);
            scenario.bursts = true;
            let range = scenario.predict(&()).unwrap().runs[0].slowdown_range_percent.unwrap();
            println!("{name}, {criterion:?}: {range:.2?}");
            assert_near(range, expected, 1.0 / 3.0);
            assert!(name != "whole-run" || (range[0]..range[1]).contains(&2.2));
        }
    }
}

#[test]
fn a_fourth_column_may_be_spelled_with_decimals() {
    let file = include_str!("../cases/faults/trace-fourth-column.csv");
    let in_ps = settings(|s| s.latency_unit = LatencyUnit::Picoseconds);
    assert_eq!(read(file, in_ps).unwrap().requests(), Some(3));
    for stray in ["1,0,1,000.0", "1,0,54,2.5"] {
        assert!(read([RAW, stray].concat(), in_ps).unwrap_err().message.contains("more cells"), "{stray}");
    }
}
