//! The `exaq` command: it converts arguments, calls the library, and prints.

mod command;

use clap::Parser;
use exaq::ErrorKind;
use std::process::ExitCode;

const INTERNAL_ERROR: u8 = 70;

/// Solves multiclass queueing networks, exactly or with a known error.
#[derive(Parser)]
#[command(version)]
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Command {
    /// Solve a model
    Solve(command::solve::Arguments),
    /// Combine the shards of a solve into its result
    Combine(command::combine::Arguments),
    /// Write a model in another format
    Convert(command::convert::Arguments),
    /// Solve a model at each value of one or two parameters
    Sweep(command::sweep::Arguments),
    /// Fit a model to the files of a load test or a monitor, and check it against them
    Fit(command::fit::Arguments),
    /// Rank what one more server or replica, a larger pool, or less demand does
    Upgrades(command::plan::UpgradesArguments),
    /// Find the cheapest servers, replicas and pool sizes that meet some limits
    Size(command::plan::SizeArguments),
    /// Find the most users, or the highest arrival rate, within some limits
    Headroom(command::plan::HeadroomArguments),
    /// List the joint distribution of the jobs at two stations, as CSV
    Pair(command::pair::Arguments),
    /// Predict how programs slow each other down through shared memory
    Corun(command::corun::Arguments),
    /// Find the variance of the load across finite queues
    Finite(command::finite::Arguments),
}

fn main() -> ExitCode {
    let run = || match Command::parse() {
        Command::Solve(arguments) => command::solve::run(&arguments),
        Command::Combine(arguments) => command::combine::run(&arguments),
        Command::Convert(arguments) => command::convert::run(&arguments),
        Command::Sweep(arguments) => command::sweep::run(&arguments),
        Command::Fit(arguments) => command::fit::run(&arguments),
        Command::Upgrades(arguments) => command::plan::upgrades(&arguments),
        Command::Size(arguments) => command::plan::size(&arguments),
        Command::Headroom(arguments) => command::plan::headroom(&arguments),
        Command::Pair(arguments) => command::pair::run(&arguments),
        Command::Corun(arguments) => command::corun::run(&arguments),
        Command::Finite(arguments) => command::finite::run(&arguments),
    };
    match std::panic::catch_unwind(run) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        // The reader, such as `head`, has all that it wants.
        Ok(Err(error)) if error.downcast_ref().is_some_and(is_closed_pipe) => ExitCode::SUCCESS,
        Ok(Err(error)) => {
            eprintln!("exaq: {error}");
            let internal =
                error.downcast_ref().is_some_and(|error: &exaq::Error| error.kind == ErrorKind::Internal);
            if internal { INTERNAL_ERROR.into() } else { ExitCode::FAILURE }
        }
        Err(_) => INTERNAL_ERROR.into(),
    }
}

fn is_closed_pipe(error: &std::io::Error) -> bool {
    error.kind() == std::io::ErrorKind::BrokenPipe
}
