//! How arguments name classes, stations and choices.

use super::Result;
use exaq::Model;
use serde::de::{DeserializeOwned, IntoDeserializer, value};

/// A name as in a model file, where hyphens may stand for the underscores.
pub fn variant<T: DeserializeOwned>(name: &str) -> std::result::Result<T, value::Error> {
    T::deserialize(name.replace('-', "_").into_deserializer())
}

pub fn class(model: &Model, wanted: Option<&str>) -> Result<Option<usize>> {
    let names = model.classes.iter().map(|class| &class.name);
    wanted.map(|wanted| among("class", wanted, names)).transpose()
}

pub fn station(model: &Model, wanted: Option<&str>) -> Result<Option<usize>> {
    wanted.map(|wanted| station_index(model, wanted)).transpose()
}

pub fn pool(model: &Model, wanted: Option<&str>) -> Result<Option<usize>> {
    wanted.map(|wanted| among("pool", wanted, model.pools.iter().map(|pool| &pool.name))).transpose()
}

pub fn station_index(model: &Model, wanted: &str) -> Result<usize> {
    among("station", wanted, model.stations.iter().map(|station| &station.name))
}

/// The index of `wanted` among `names`, by name or by number from 1.
fn among<'a>(kind: &str, wanted: &str, names: impl Iterator<Item = &'a String>) -> Result<usize> {
    let names: Vec<&String> = names.collect();
    let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
    let found = names.iter().position(|&name| name == wanted).or_else(numbered);
    Ok(found.ok_or_else(|| format!("the model has no {kind} {wanted:?}"))?)
}

/// Parts `NAME=VALUE`, in which the name may be missing, or have an `=` of its own.
pub fn assignment(text: &str) -> (Option<&str>, &str) {
    text.rsplit_once('=').map_or((None, text), |(name, value)| (Some(name.trim()), value.trim()))
}
