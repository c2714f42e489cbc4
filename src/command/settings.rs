//! The flags of every subcommand that solves.

use super::Result;
use exaq::{Method, Options};

#[derive(clap::Args)]
pub struct Settings {
    /// auto, quick, contour, cubature, vertex, convolution, lbanc, recal, mva, mom, mom-modular, comom, dac, schweitzer,
    /// linearizer or simulation
    #[arg(long, value_name = "NAME", default_value_t)]
    method: Method,
    /// The digits wanted of a result that is not exact
    #[arg(long, value_name = "N", default_value_t = Options::default().digits)]
    digits: u32,
    #[command(flatten)]
    resources: Resources,
    #[command(flatten)]
    simulation: Simulation,
}

#[derive(clap::Args)]
struct Simulation {
    /// Also simulate the percentiles of the response times
    #[arg(long, help_heading = "Simulation")]
    percentiles: bool,
    /// Stop once the margins of throughputs and mean response times are within this share of them
    #[arg(long, value_name = "P", default_value_t = Options::default().precision, help_heading = "Simulation")]
    precision: f64,
    /// Stop after about this many services in any case
    #[arg(long, value_name = "N", default_value_t = Options::default().max_visits, help_heading = "Simulation")]
    max_visits: u64,
    /// One seed gives one result, for any number of workers
    #[arg(long, value_name = "N", default_value_t = Options::default().seed, help_heading = "Simulation")]
    seed: u64,
}

#[derive(clap::Args)]
pub struct Resources {
    /// The number of workers [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Refuse work estimated to need more, such as 500M or 16GiB [default: 4GiB]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
}

impl Settings {
    /// Starts the pool of workers too, so call it once.
    pub fn options(&self) -> Result<Options> {
        let mut options = self.resources.options()?;
        options.method = self.method;
        options.digits = self.digits;
        options.percentiles = self.simulation.percentiles;
        options.precision = self.simulation.precision;
        options.max_visits = self.simulation.max_visits;
        options.seed = self.simulation.seed;
        Ok(options)
    }
}

impl Resources {
    /// Starts the pool of workers too, so call it once.
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.threads = self.threads.map(usize::from);
        options.max_memory = self.max_memory.unwrap_or(options.max_memory);
        if let Some(threads) = options.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
        }
        Ok(options)
    }
}

/// `KB`, `MB`, … are powers of 1000; `KiB`, `MiB`, … and the bare `K`, `M`, … are powers of 1024.
fn size(text: &str) -> std::result::Result<u64, String> {
    let text = text.to_ascii_lowercase();
    let (amount, unit) = text.split_at(text.find(['k', 'm', 'g', 't', 'b']).unwrap_or(text.len()));
    let power =
        unit.chars().next().and_then(|prefix| "kmgt".find(prefix)).map_or(0, |index| index as i32 + 1);
    let base = match (power, &unit[usize::from(power > 0)..]) {
        (0, "" | "b") | (1.., "" | "i" | "ib") => Some(1024f64),
        (1.., "b") => Some(1000f64),
        _ => None,
    };
    match (amount.trim().parse::<f64>(), base) {
        (Ok(amount), Some(base)) if amount.is_finite() && amount >= 0.0 => {
            Ok((amount * base.powi(power)) as u64)
        }
        _ => Err("write a size such as 500M, 2GB or 16GiB".into()),
    }
}
