//! Builds the library for the browser, and the page around it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use wasm_bindgen_cli_support::Bindgen;

use crate::setup::{self, Toolchain};
use crate::shell::{node_tool, run, side_by_side};
use crate::{notices, package};

/// Where the page's sources find the WebAssembly, its glue and its types.
const GENERATED: &str = "www/src/engine/generated";
const TARGET: &str = "wasm32-unknown-unknown";
/// The 1 GiB that a solve may take, and room for fragmentation, stacks and results.
const MAX_MEMORY: u64 = 2 << 30;
/// Even when it optimizes for size, LLVM inlines a function that is marked `#[inline]` up to a cost of 325, and most
/// of the standard library is. The download has a budget, and the inner loops say `#[inline(always)]` where they need more.
const INLINE_ONLY_SHORT_FUNCTIONS: [&str; 2] =
    ["-Cllvm-args=-inline-threshold=10", "-Cllvm-args=-inlinehint-threshold=15"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Optimized.
    Release,
    /// Only ever the threaded engine, compiled incrementally.
    Dev,
}

/// A build of the library for the browser.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    /// Shared memory and a pool of workers; needs cross-origin isolation.
    Threads,
    /// One thread; runs anywhere.
    Plain,
}

impl Engine {
    fn name(self) -> &'static str {
        match self {
            Self::Threads => "threads",
            Self::Plain => "plain",
        }
    }

    /// Each engine has its own, since a change of flags would rebuild everything.
    fn target_dir(self) -> PathBuf {
        Path::new("target/wasm").join(self.name())
    }

    /// Where it ends up, with its glue and types.
    fn folder(self) -> PathBuf {
        Path::new(GENERATED).join(self.name())
    }

    fn rustflags(self) -> Result<Vec<String>> {
        let mut flags = vec![format!("-Clinker={}", setup::linker()?.display())];
        flags.push("-Ctarget-feature=+simd128".into());
        if self == Self::Threads {
            flags.push("-Ctarget-feature=+atomics,+bulk-memory".into());
            flags.push(format!("-Clink-arg=--max-memory={MAX_MEMORY}"));
            flags.extend(["shared-memory", "import-memory"].map(|option| format!("-Clink-arg=--{option}")));
            let exports = ["wasm_init_tls", "tls_size", "tls_align", "tls_base", "heap_base"];
            flags.extend(exports.map(|symbol| format!("-Clink-arg=--export=__{symbol}")));
        }
        Ok(flags)
    }

    /// A cargo subcommand on the library, set up for this engine.
    pub fn cargo(self, toolchain: &Toolchain, subcommand: &str, mode: Mode) -> Result<Command> {
        let mut cargo = toolchain.cargo()?;
        cargo.args([subcommand, "--lib", "--no-default-features", "--profile", profile(mode)]);
        cargo
            .args(["--target", TARGET, "-Zbuild-std=std,panic_abort", "--target-dir"])
            .arg(self.target_dir());
        if self == Self::Threads {
            cargo.args(["--features", "threads"]);
        }
        let mut flags = self.rustflags()?;
        if mode == Mode::Release {
            // Smaller sorts and number formatting, and no source paths for panics.
            cargo.arg("-Zbuild-std-features=optimize_for_size");
            flags.push("-Zlocation-detail=none".into());
        }
        // This form outranks any RUSTFLAGS that the user has set for native builds.
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
        Ok(cargo)
    }

    /// Compiles the engine, and leaves it with its glue and types among the page's sources.
    fn build(self, toolchain: &Toolchain, mode: Mode) -> Result<()> {
        eprintln!(
            "Compiling the {} engine to WebAssembly, with Rust's standard library. The first time takes a few minutes, \
             most of them on the last crate.",
            self.name()
        );
        let mut rustc = self.cargo(toolchain, "rustc", mode)?;
        run(rustc.args(["--crate-type", "cdylib", "--"]).args(INLINE_ONLY_SHORT_FUNCTIONS))?;
        let compiled = self.target_dir().join(TARGET).join(profile(mode)).join("exaq.wasm");
        let folder = self.folder();
        let modified = |file: &Path| fs::metadata(file).and_then(|file| file.modified()).ok();
        let stamp = folder.join(format!(".{}", profile(mode)));
        if modified(&stamp) > modified(&compiled) {
            return Ok(());
        }
        remove(&folder)?;
        Bindgen::new()
            .input_path(compiled)
            .web(true)?
            .typescript(true)
            .omit_default_module_path(false)
            .remove_producers_section(true)
            .remove_name_section(mode == Mode::Release)
            .generate(&folder)?;
        Ok(fs::write(stamp, "")?)
    }
}

fn profile(mode: Mode) -> &'static str {
    match mode {
        Mode::Release => "page",
        Mode::Dev => "page-dev",
    }
}

fn remove(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    Ok(())
}

/// Leaves the whole site in `dist/`, and completes the npm package in `pkg/`.
pub fn build(mode: Mode) -> Result<()> {
    if mode == Mode::Dev {
        return build_page(mode);
    }
    setup::node_modules()?;
    let toolchain = Toolchain::with_source()?;
    setup::linker()?;
    side_by_side(|| Engine::Threads.build(&toolchain, mode), || Engine::Plain.build(&toolchain, mode))?;
    bundle()?;
    run(&mut node_tool("vite build --config www/vite.single.config.ts --logLevel warn"))?;
    notices::add_to_site()?;
    package::complete(&Engine::Plain.folder())
}

/// Leaves the page in `dist/` with the threaded engine alone, which is all that a browser on this machine needs.
pub fn build_page(mode: Mode) -> Result<()> {
    setup::node_modules()?;
    Engine::Threads.build(&Toolchain::with_source()?, mode)?;
    // One left from an earlier build would not match the page.
    remove(&Engine::Plain.folder())?;
    bundle()?;
    notices::add_to_site()
}

fn bundle() -> Result<()> {
    run(&mut node_tool("vite build www --logLevel warn"))
}

/// Generates the library's TypeScript types, if no build has yet.
pub fn ensure_types() -> Result<()> {
    if Path::new(GENERATED).exists() { setup::node_modules() } else { build(Mode::Dev) }
}

/// Serves `dist/` as a plain static host would, with no special headers.
pub fn serve(options: &[String]) -> Result<()> {
    run(node_tool("vite preview www").args(options))
}
