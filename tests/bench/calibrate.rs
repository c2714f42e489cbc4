//! Fits the rates in `src/method/rates.rs` again: `cargo xtask calibrate [--write]`.
//!
//! Each method solves models of several shapes on one thread, each grown until its estimate is worth timing. The
//! geometric mean of time over estimate is the factor for all of that method's rates. The spread shows whether its
//! counts of operations still describe it; if that is wide, the formula needs work, and not the rates.

use exaq::{Class, Method, Model, Options, Servers, Station};
use std::time::Instant;

const RATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/method/rates.rs");
const WORTH_TIMING: f64 = 0.05;
const TOO_LONG: f64 = 2.0;

#[derive(Clone, Copy)]
struct Shape {
    classes: u64,
    stations: u64,
    servers: u64,
}

fn shapes(method: Method) -> Vec<Shape> {
    let sizes: &[[u64; 3]] = match method {
        Method::Schweitzer | Method::Linearizer => {
            &[[20, 300, 1], [50, 200, 1], [100, 1000, 1], [200, 2000, 1]]
        }
        Method::Contour => &[[6, 4, 1], [6, 8, 4], [6, 6, 32]],
        Method::Cubature => &[[30, 20, 4], [100, 12, 8], [300, 12, 1]],
        _ => &[[2, 8, 1], [3, 5, 1], [4, 4, 1], [6, 3, 1], [3, 4, 3]],
    };
    sizes.iter().map(|&[classes, stations, servers]| Shape { classes, stations, servers }).collect()
}

fn model(shape: Shape, jobs: u64) -> Model {
    let mut rng = fastrand::Rng::with_seed(1);
    let classes =
        (0..shape.classes).map(|r| Class::closed(r.to_string(), jobs, (100 * jobs).into())).collect();
    let station = |k: u64| {
        let mut station =
            Station::new(k.to_string(), (0..shape.classes).map(|_| rng.u64(1..1000).into()).collect());
        station.servers = Some(Servers::Count(shape.servers));
        station
    };
    Model::new(classes, (0..shape.stations).map(station).collect())
}

/// The best of three times, over the estimate. There is none if the method cannot treat the shape.
fn ratio(method: Method, shape: Shape) -> Option<f64> {
    let mut options = Options::default();
    options.method = method;
    options.threads = Some(1);
    let mut jobs = if matches!(method, Method::Contour | Method::Cubature) { 200 } else { 2 };
    while jobs < 1_000_000 {
        let model = model(shape, jobs);
        let estimate = exaq::estimate(&model, &options).ok()?.seconds;
        if estimate > TOO_LONG {
            return None;
        }
        if estimate >= WORTH_TIMING {
            let mut best = f64::MAX;
            for _ in 0..3 {
                let started = Instant::now();
                exaq::solve(&model, &options).ok()?;
                best = best.min(started.elapsed().as_secs_f64());
            }
            return Some(best / estimate);
        }
        jobs += jobs.div_ceil(4);
    }
    None
}

fn module_of(method: Method) -> String {
    format!("mod {} {{", method.to_string().replace('-', "_"))
}

/// `source` with each constant in the method's module times `factor`.
fn scaled(source: &str, method: Method, factor: f64) -> String {
    let mut inside = false;
    let mut lines = Vec::new();
    for line in source.lines() {
        inside = line.ends_with(&module_of(method)) || (inside && line != "}");
        lines.push(match line.split_once(" = ").filter(|_| inside) {
            Some((name, rate)) => {
                let rate: f64 = rate.trim_end_matches(';').parse().expect("a rate is a plain number");
                format!("{name} = {:.1e};", rate * factor)
            }
            None => line.to_owned(),
        });
    }
    lines.join("\n") + "\n"
}

fn main() -> std::io::Result<()> {
    let mut source = std::fs::read_to_string(RATES)?;
    println!("| Method | Time ÷ estimate | By shape |\n| --- | --- | --- |");
    for method in Method::all() {
        let ratios: Vec<f64> = shapes(method).into_iter().filter_map(|shape| ratio(method, shape)).collect();
        if ratios.is_empty() {
            println!("| {method} | no shape fits | |");
            continue;
        }
        let factor = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        println!("| {method} | {factor:.2} | {ratios:.2?} |");
        source = scaled(&source, method, factor);
    }
    if std::env::args().any(|argument| argument == "--write") {
        std::fs::write(RATES, source)?;
    }
    Ok(())
}
