//! Decisions: which upgrade helps most, the cheapest servers that meet some targets, and the room to grow.
//!
//! Each takes many solves, so `auto` stands for `quick` here. A model without product form is refused.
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
mod size;
mod solving;
mod targets;
mod upgrades;

pub use headroom::{Headroom, headroom};
pub use size::{Shortfall, SizeOutcome, Sizing, size};
pub use targets::Targets;
pub use upgrades::{Change, Effect, Upgrade, Upgrades, upgrades};
