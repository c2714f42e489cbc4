//! Hunts for a stated error that is too small: `cargo xtask climb [METHOD]... [--solves N] [--seed S]`.
//!
//! Each climb starts from a random model of one family, and keeps every small change that raises the true error over
//! the stated one. A model whose ratio passes 1 is printed, for `tests/cases/understated`, and fails the task.

#[path = "../rust/common/climbing.rs"]
mod climbing;

use climbing::{Climb, FAMILIES};
use exaq::Method;
use rayon::prelude::*;
use std::process::ExitCode;

const STEPS: u64 = 50;

fn main() -> ExitCode {
    let mut methods = Vec::new();
    let mut solves = 20_000;
    let mut seed = 0;
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    while let Some(argument) = arguments.next() {
        let mut number =
            || arguments.next().and_then(|text| text.parse::<u64>().ok()).expect("a number follows");
        match argument.as_str() {
            "--solves" => solves = number(),
            "--seed" => seed = number(),
            name => methods.push(name.parse::<Method>().expect("the name of a method")),
        }
    }
    if methods.is_empty() {
        methods = vec![Method::Contour, Method::Cubature];
    }
    let understated: usize = methods.into_iter().map(|method| hunt(method, solves, seed)).sum();
    if understated == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Returns the number of climbs that passed 1.
fn hunt(method: Method, solves: u64, seed: u64) -> usize {
    let each = solves.div_ceil(STEPS * FAMILIES.len() as u64);
    let mut understated = 0;
    println!("\n| `{method}` on | Solves | With a stated error | With their digits | Highest ratio |");
    println!("| --- | --- | --- | --- | --- |");
    for (index, family) in (0..).zip(&FAMILIES) {
        let climb = |number: u64| Climb::run(method, family, (seed << 32) + (index << 24) + number, STEPS);
        let climbs: Vec<Climb> = (0..each).into_par_iter().map(climb).collect();
        let stated: u64 = climbs.iter().map(|climb| climb.stated).sum();
        let with_digits: u64 = climbs.iter().map(|climb| climb.with_digits).sum();
        let highest = climbs.iter().map(|climb| climb.ratio).fold(0.0, f64::max);
        println!("| {} | {} | {stated} | {with_digits} | {highest:.2} |", family.name, each * STEPS);
        for Climb { ratio, summit, .. } in climbs.iter().filter(|climb| climb.ratio > 1.0) {
            eprintln!("{ratio:.2} times the stated error, at {} digits: {}", summit.digits, summit.json());
            understated += 1;
        }
    }
    understated
}
