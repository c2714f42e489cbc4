//! The benchmarks. Run them on a quiet machine; they print ratios, and fail only if something breaks.

use std::path::Path;

use anyhow::Result;

use crate::check;
use crate::shell::{command, run};
use crate::site::{self, Mode};

pub fn everything(options: &[String]) -> Result<()> {
    site::build(Mode::Release)?;
    run(&mut command("cargo build --release"))?;
    match std::env::var_os("EXAQ_SHARED") {
        Some(shared) => baselines(&Path::new(&shared).join("baselines"))?,
        None => eprintln!("EXAQ_SHARED is not set, so the comparisons with the baselines are skipped."),
    }
    if options.is_empty() {
        run(&mut command("cargo bench --bench inner_loop"))?;
    }
    check::browser(Mode::Release, &[&["--config=tests/bench".to_owned()], options].concat())
}

fn baselines(folder: &Path) -> Result<()> {
    for name in ["prototype", "contour", "cubature"] {
        let mut build = command("cargo build --release --locked --target-dir target/bench --manifest-path");
        run(build.arg(folder.join(name).join("Cargo.toml")))?;
    }
    run(command("cc -O3 -march=native -o target/bench/mva").arg(folder.join("mva.c")))
}

pub fn climb(options: &[String]) -> Result<()> {
    run(command("cargo bench --bench climb --").args(options))
}

pub fn calibrate(options: &[String]) -> Result<()> {
    run(command("cargo bench --bench calibrate --").args(options))
}
