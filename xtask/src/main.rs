//! The project's tasks: `cargo xtask` lists them.

mod bench;
mod check;
mod notices;
mod package;
mod setup;
mod shell;
mod site;

use anyhow::{Result, bail};
use site::Mode;

const USAGE: &str = "\
Usage: cargo xtask TASK

  build [--dev]             Build the static site into dist/
  serve [--dev] [--port N]  Build the page with its threaded engine alone, and serve it
  test                      Run every check
  clippy                    Check the formatting and lints of the Rust, natively and for WebAssembly
  lint                      Check the formatting, lints and types of the TypeScript
  browser [--dev] [SPEC]... Build the site and run browser tests; other options go to Playwright
  bench [NAME]...           Run the benchmarks, or those of some files
  calibrate [--write]       Time each method against its estimates, and with --write fit its rates again
  climb [METHOD]...         Hunt for a stated error that is too small; it takes --solves N and --seed S

--dev makes one quick, unoptimized build with threads. Each task installs what it needs, and says so.";

fn main() -> Result<()> {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let mode = if arguments.iter().any(|argument| argument == "--dev") { Mode::Dev } else { Mode::Release };
    arguments.retain(|argument| argument != "--dev");
    std::env::set_current_dir(shell::root())?;

    match arguments.split_first().map(|(task, rest)| (task.as_str(), rest)) {
        Some(("build", [])) => site::build(mode),
        Some(("serve", options)) => site::build_page(mode).and_then(|()| site::serve(options)),
        Some(("test", [])) => check::everything(),
        Some(("clippy", [])) => check::clippy(),
        Some(("bench", options)) => bench::everything(options),
        Some(("climb", options)) => bench::climb(options),
        Some(("calibrate", options)) => bench::calibrate(options),
        Some(("lint", [])) => site::ensure_types().and_then(|()| check::typescript()),
        Some(("browser", options)) => site::build(mode).and_then(|()| check::browser(mode, options)),
        None | Some(("help" | "--help", _)) => {
            println!("{USAGE}");
            Ok(())
        }
        Some(_) => bail!("no such task or option\n\n{USAGE}"),
    }
}
