//! Decisions: which upgrade helps most, the cheapest servers that meet some targets, and the room to grow.
//!
//! Each takes many solves, so `auto` stands for `quick` here. Percentiles, and models without product form, are
//! simulated.
//!
//! ```
//! use exaq::study::plan::{SizeOutcome, Targets, size};
//!
//! let model = exaq::Model::from_json(
//!     r#"{ "classes": [{ "arrival_rate": 30 }], "stations": [{ "demands": [0.1] }, { "demands": [0.02] }] }"#,
//! )?;
//! let targets = Targets::read(&model, &[(None, "0.2")], None)?;
//! let SizeOutcome::Found(sizing) = size(&model, &targets, &exaq::Options::default(), &())? else { panic!() };
//! assert_eq!((sizing.cost, sizing.optimal), (6.0, true));
//! # Ok::<(), exaq::Error>(())
//! ```

mod headroom;
mod load;
mod size;
mod targets;
mod upgrades;

pub use headroom::{Headroom, headroom};
pub use load::growing_load;
pub use size::{Shortfall, SizeOutcome, Sizing, size};
pub use targets::Targets;
pub use upgrades::{Change, Effect, Upgrade, Upgrades, upgrades, upgrades_by};

use crate::model::Network;
use crate::{Error, Method, Model, Options, Result};

/// Plans change one station at a time, so their work grows at least with the square of this.
const MOST_STATIONS: usize = 200;

/// To these digits, and by `quick` unless a method is named.
fn planning_options(options: &Options, digits: u32) -> Result<Options> {
    options.check()?;
    let method = if options.method == Method::Auto { Method::Quick } else { options.method };
    Ok(Options { method, digits, ..options.clone() })
}

/// Checks all but the load, which may be more than the present servers can take.
fn checked_network(model: &Model) -> Result<Network> {
    let count = model.stations.len() + model.pools.len();
    if count > MOST_STATIONS {
        let what = if model.pools.is_empty() { "stations" } else { "stations and pools" };
        return Err(Error::refused(format!("{count} {what} are past planning's limit of {MOST_STATIONS}")));
    }
    Network::new(&model.without_arrivals())
}
