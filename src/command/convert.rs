//! `exaq convert`.

use super::Result;

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: &Arguments) -> Result {
    Err("not built yet".into())
}
