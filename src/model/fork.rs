//! Forks: calls that a request makes at the same time.

use super::names::StationNames;
use crate::error::quoted;
use crate::{Error, Result};
use serde::Serialize;

/// A request that reaches one of a fork's stations runs all its branches at once, and goes on when the last
/// has ended.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Fork {
    /// Its name.
    pub name: String,
    /// For each branch, the names of its stations in order. A station is in one branch at most.
    pub branches: Vec<Vec<String>>,
}

impl Fork {
    /// A fork whose branches go through the stations with these names.
    pub fn new(name: impl Into<String>, branches: Vec<Vec<String>>) -> Self {
        Self { name: name.into(), branches }
    }
}

/// The checked forks of a model, by their indices.
pub(crate) struct Forks {
    /// By fork and branch, the stations in order.
    pub branches: Vec<Vec<Vec<usize>>>,
    /// By station, the fork that it is in.
    pub around: Vec<Option<usize>>,
}

impl Forks {
    pub(super) fn new(forks: &[Fork], names: &StationNames<'_>) -> Result<Self> {
        let mut checked = Self { branches: Vec::new(), around: vec![None; names.count] };
        for (f, fork) in forks.iter().enumerate() {
            let added = checked.add(fork, names);
            added.map_err(|e| e.within("branches").in_member("forks", f, "fork", &fork.name))?;
        }
        Ok(checked)
    }

    fn add(&mut self, fork: &Fork, names: &StationNames<'_>) -> Result<()> {
        if fork.branches.is_empty() {
            return Err(Error::invalid("the list is empty; give the stations of each branch"));
        }
        let mut branches = Vec::new();
        for branch in &fork.branches {
            let stations = names.find_all(branch)?;
            for (&k, name) in stations.iter().zip(branch) {
                if self.around[k].replace(self.branches.len()).is_some() {
                    let name = quoted(name);
                    return Err(Error::invalid(format!("station {name} is already in another branch")));
                }
            }
            branches.push(stations);
        }
        self.branches.push(branches);
        Ok(())
    }

    pub fn stations(&self, fork: usize) -> impl Iterator<Item = usize> + Clone {
        self.branches[fork].iter().flatten().copied()
    }

    /// The time of a request that takes `time_at(k)` at each station k, with only the longest branch of
    /// each fork.
    pub fn longest_path<T>(&self, time_at: impl Fn(usize) -> T) -> T
    where
        T: std::iter::Sum + PartialOrd,
    {
        let longer = |a: T, b: T| if b > a { b } else { a };
        let longest_branch = |branches: &Vec<Vec<usize>>| {
            branches.iter().map(|branch| branch.iter().map(|&k| time_at(k)).sum()).reduce(longer)
        };
        let in_series = (0..self.around.len()).filter(|&k| self.around[k].is_none()).map(&time_at);
        in_series.chain(self.branches.iter().filter_map(longest_branch)).sum()
    }
}
