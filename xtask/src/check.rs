//! The checks.

use anyhow::Result;

use crate::setup::{self, Toolchain};
use crate::shell::{command, node_tool, run, side_by_side};
use crate::site::{self, Engine, Mode};

pub fn everything() -> Result<()> {
    rustfmt()?;
    let native = || native_clippy().and_then(|()| rust_tests());
    let page = || {
        page_clippy()?;
        site::build(Mode::Release)?;
        typescript()
    };
    side_by_side(native, page)?;
    // Alone, since a browser's tests have time limits.
    browser(Mode::Release, &[])?;
    eprintln!("All checks passed.");
    Ok(())
}

pub fn clippy() -> Result<()> {
    rustfmt()?;
    native_clippy()?;
    page_clippy()
}

/// It installs clippy too, so that no two installations run side by side.
fn rustfmt() -> Result<()> {
    setup::component("fmt", "rustfmt")?;
    setup::component("clippy", "clippy")?;
    run(&mut command("cargo fmt --all --check"))
}

fn native_clippy() -> Result<()> {
    run(&mut command("cargo clippy --workspace --all-targets -- -D warnings"))
}

/// Only the page's build has the binding and the charts.
fn page_clippy() -> Result<()> {
    let toolchain = Toolchain::with_source()?;
    toolchain.ensure_clippy()?;
    run(Engine::Threads.cargo(&toolchain, "clippy", Mode::Release)?.args(["--", "-D", "warnings"]))
}

fn rust_tests() -> Result<()> {
    run(&mut command("cargo test --package xtask"))?;
    // The unit tests compile the library a second time, and are too short to repay optimizing it.
    for which in ["--lib --config profile.dev.package.exaq.opt-level=0", "--test rust", "--doc"] {
        let mut test = command(&format!("cargo test {which}"));
        if std::env::var_os("EXAQ_SHARED").is_some() {
            test.args(["--", "--include-ignored"]);
        }
        run(&mut test)?;
    }
    Ok(())
}

pub fn typescript() -> Result<()> {
    run(&mut node_tool("prettier --check --log-level warn ."))?;
    run(&mut node_tool("tsc"))?;
    run(&mut node_tool("eslint"))
}

/// Runs Playwright on the site in `dist/`.
pub fn browser(mode: Mode, options: &[String]) -> Result<()> {
    let mut playwright = node_tool("playwright test");
    playwright.args(options);
    if mode == Mode::Dev {
        playwright.args(["--grep-invert", "@release"]);
    }
    if let Some(chromium) = setup::chromium()? {
        playwright.env("CHROMIUM", chromium);
    }
    if let Some(firefox) = setup::firefox() {
        playwright.env("FIREFOX", firefox);
    }
    run(&mut playwright)
}
