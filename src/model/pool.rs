//! Pools: limits on the requests within a group of stations.

use super::names::StationNames;
use super::validate::{count, non_negative, within_limit};
use crate::error::quoted;
use crate::{Error, Number, Result};
use serde::Serialize;
use std::cmp::Reverse;

pub(crate) const MOST_POOLS: usize = 1_000;

/// Threads, connections or the like. A request holds one place for as long as it is at any of the pool's
/// stations, and waits in line while there is none.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Pool {
    /// Its name, which no other pool has.
    pub name: String,
    /// The number of places.
    pub size: u64,
    /// The names of its stations. Two pools are nested, or have none in common.
    pub stations: Vec<String>,
    /// The price of one place. Only a pool that has one is sized. It does not change the solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Number>,
}

impl Pool {
    /// A pool of `size` places around the stations with these names.
    pub fn new(name: impl Into<String>, size: u64, stations: Vec<String>) -> Self {
        Self { name: name.into(), size, stations, cost: None }
    }

    fn checked_stations(&self, names: &StationNames<'_>) -> Result<Vec<usize>> {
        count(self.size, 1).map_err(|e| e.within("size"))?;
        self.cost.iter().try_for_each(non_negative).map_err(|e| e.within("cost"))?;
        names.find_all(&self.stations).map_err(|e| e.within("stations"))
    }
}

/// The checked pools of a model, by their indices.
pub(crate) struct Pools {
    /// By pool.
    pub stations: Vec<Vec<usize>>,
    /// By station, its pools from the outermost to the innermost.
    pub around: Vec<Vec<usize>>,
}

impl Pools {
    pub(super) fn new(pools: &[Pool], names: &StationNames<'_>) -> Result<Self> {
        within_limit(pools.len(), MOST_POOLS).map_err(|e| e.in_key("pools"))?;
        let in_pool = |error: Error, p: usize| error.in_member("pools", p, "pool", &pools[p].name);
        let checked = |p: usize| pools[p].checked_stations(names).map_err(|e| in_pool(e, p));
        let stations: Vec<Vec<usize>> = (0..pools.len()).map(checked).collect::<Result<_>>()?;

        // Outer pools come first, so all stations of the next pool must so far be in the same ones.
        // Of two pools with the same stations, the one listed first is the outer.
        let mut order: Vec<usize> = (0..pools.len()).collect();
        order.sort_by_key(|&p| Reverse(stations[p].len()));
        let mut around = vec![Vec::new(); names.count];
        for p in order {
            for pair in stations[p].windows(2) {
                if let Some(other) = in_only_one(&around[pair[0]], &around[pair[1]]) {
                    let cause = format!(
                        "overlaps pool {}; one must have all the stations of the other, or none",
                        quoted(&pools[other].name)
                    );
                    return Err(in_pool(Error::invalid(cause), p));
                }
            }
            for &k in &stations[p] {
                around[k].push(p);
            }
        }
        if let Some(p) =
            (0..pools.len()).find(|&p| pools[..p].iter().any(|other| other.name == pools[p].name))
        {
            return Err(in_pool(Error::invalid("another pool has this name; rename one"), p));
        }
        Ok(Self { stations, around })
    }
}

/// A pool that is around just one of two stations, given those around each.
fn in_only_one(first: &[usize], second: &[usize]) -> Option<usize> {
    let shared = first.iter().zip(second).take_while(|(a, b)| a == b).count();
    first.get(shared).or(second.get(shared)).copied()
}
