//! Finds the tools that the tasks need, and installs those that are missing.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell::{command, find, node_tool, output, run};

/// A Rust toolchain that has the standard library's source, which threads need rebuilt with atomics.
pub struct Toolchain {
    /// The folder of its `cargo` and `rustc`.
    bin: PathBuf,
}

impl Toolchain {
    /// Prefers the user's own toolchain; Debian's serves where rustup cannot fetch the source.
    pub fn with_source() -> Result<Self> {
        if let Some(toolchain) = Self::installed() {
            return Ok(toolchain);
        }
        eprintln!("Installing the source of Rust's standard library, to rebuild it for WebAssembly.");
        if run(&mut command("rustup component add rust-src")).is_err() {
            apt_install("rustc-web rust-web-src cargo-web rust-web-clippy")
                .context("install rust-src with rustup, or your system's package of Rust's source")?;
        }
        Self::installed().context("the standard library's source is still missing")
    }

    fn installed() -> Option<Self> {
        ["rustc", "/usr/bin/rustc"].into_iter().find_map(|rustc| {
            let sysroot = PathBuf::from(output(Command::new(rustc).args(["--print", "sysroot"]))?);
            let source = sysroot.join("lib/rustlib/src/rust/library/std");
            source.is_dir().then(|| Self { bin: sysroot.join("bin") })
        })
    }

    /// This toolchain's cargo, allowed to rebuild the standard library.
    pub fn cargo(&self) -> Result<Command> {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let path = std::iter::once(self.bin.clone()).chain(std::env::split_paths(&path));
        let mut cargo = Command::new(self.bin.join("cargo"));
        cargo.env("PATH", std::env::join_paths(path)?).env("RUSTC", self.bin.join("rustc"));
        cargo.env("RUSTC_BOOTSTRAP", "1").env_remove("CARGO");
        Ok(cargo)
    }

    /// Makes sure that clippy is there for this toolchain.
    pub fn ensure_clippy(&self) -> Result<()> {
        if self.bin.join("cargo-clippy").with_extension(std::env::consts::EXE_EXTENSION).exists() {
            return Ok(());
        }
        if self.bin == Path::new("/usr/bin") {
            apt_install("rust-web-clippy")
        } else {
            component("clippy", "clippy")
        }
    }
}

/// The linker for WebAssembly. rustup ships one; Debian's Rust only links to a package that may be absent.
pub fn linker() -> Result<PathBuf> {
    let shipped = output(&mut command("rustc --print target-libdir"))
        .map(|lib| Path::new(&lib).with_file_name("bin").join("rust-lld"))
        .map(|linker| linker.with_extension(std::env::consts::EXE_EXTENSION));
    if let Some(linker) = shipped.filter(|linker| linker.exists()).or_else(|| find("rust-lld")) {
        return Ok(linker);
    }
    apt_install("lld")?;
    find("wasm-ld").context("no linker for WebAssembly: install lld")
}

/// Makes sure that `cargo SUBCOMMAND` works.
pub fn component(subcommand: &str, name: &str) -> Result<()> {
    if output(&mut command(&format!("cargo {subcommand} --version"))).is_none() {
        eprintln!("Installing {name}.");
        run(&mut command(&format!("rustup component add {name}")))?;
    }
    Ok(())
}

/// What the bundler and the linter both run on. Under any other Node, npm leaves out the bundler's native part
/// without a word.
fn check_node() -> Result<()> {
    const NEEDED: &str = "the page needs Node 20 from 20.19, 22 from 22.13, or 24 or later";
    let version = output(&mut command("node --version")).context(NEEDED)?;
    ensure!(is_suitable_node(&version), "{NEEDED}, and this is {version}");
    Ok(())
}

fn is_suitable_node(version: &str) -> bool {
    let numbers: Vec<u32> =
        version.trim_start_matches('v').split('.').map_while(|part| part.parse().ok()).collect();
    let [major, minor, ..] = numbers[..] else { return false };
    matches!((major, minor), (20, 19..) | (22, 13..) | (24.., _))
}

/// Installs the npm packages, unless those of this very lock file are there and work.
pub fn node_modules() -> Result<()> {
    check_node()?;
    let stamp = "node_modules/.installed-lock.json";
    let lock = fs::read("package-lock.json")?;
    let bundler_loads = || output(&mut command("node --eval import('rolldown')")).is_some();
    if fs::read(stamp).is_ok_and(|installed| installed == lock) && bundler_loads() {
        return Ok(());
    }
    eprintln!("Installing the page's npm packages into node_modules.");
    let npm = if cfg!(windows) { "npm.cmd" } else { "npm" };
    run(command(npm).args(["ci", "--no-audit", "--no-fund"]))?;
    Ok(fs::write(stamp, lock)?)
}

/// The Chromium for tests: `$CHROMIUM`, or the system's. `None` stands for Playwright's own.
pub fn chromium() -> Result<Option<PathBuf>> {
    // Each test opens a profile, which costs the whole browser twice what it costs the shell.
    const SHELL: &str = "chromium-headless-shell";
    if let Some(browser) = std::env::var_os("CHROMIUM").map(PathBuf::from).or_else(|| find(SHELL)) {
        return Ok(Some(browser));
    }
    eprintln!("Installing Chromium's headless shell, for the browser tests.");
    if let Err(error) = apt_install(SHELL) {
        eprintln!("Looking for another Chromium: {error}");
    }
    let browser = [SHELL, "chromium", "chromium-browser", "google-chrome"].into_iter().find_map(find);
    if browser.is_none() {
        run(&mut node_tool("playwright install --only-shell chromium"))
            .context("set CHROMIUM to a browser's path")?;
    }
    Ok(browser)
}

/// The Firefox for tests: `$FIREFOX`, or the system's. Without one, its tests are skipped.
pub fn firefox() -> Option<PathBuf> {
    let installed = || ["firefox-esr", "firefox"].into_iter().find_map(find);
    std::env::var_os("FIREFOX").map(PathBuf::from).or_else(installed).or_else(|| {
        eprintln!("Installing Firefox, for the browser tests.");
        apt_install("firefox-esr")
            .inspect_err(|error| eprintln!("Skipping Firefox's tests: {error}"))
            .ok()?;
        installed()
    })
}

/// Installs Debian packages, named with spaces between them.
pub fn apt_install(packages: &str) -> Result<()> {
    ensure!(find("apt-get").is_some(), "cannot install {packages} without apt-get");
    eprintln!("Installing Debian's packages: {packages}.");
    let sudo = if output(&mut command("id -u")).as_deref() == Some("0") { "" } else { "sudo" };
    run(&mut command(&format!("{sudo} apt-get update -qq")))?;
    let install = format!("{sudo} apt-get install -qq --yes --no-install-recommends {packages}");
    run(command(&install).env("DEBIAN_FRONTEND", "noninteractive"))
}

#[cfg(test)]
mod tests {
    use super::is_suitable_node;

    #[test]
    fn node_must_suit_the_bundler_and_the_linter() {
        assert!(["v20.19.0", "v22.13.0", "v24.1.0"].into_iter().all(is_suitable_node));
        assert!(
            !["v18.20.4", "v20.18.3", "v21.7.3", "v22.12.0", "v23.11.0", ""]
                .into_iter()
                .any(is_suitable_node)
        );
    }
}
