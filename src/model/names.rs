//! Finding the stations that a pool or a fork names.

use super::Station;
use crate::error::quoted;
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct StationNames<'a> {
    pub count: usize,
    /// None for a name that several stations have.
    indices: BTreeMap<&'a str, Option<usize>>,
}

impl<'a> StationNames<'a> {
    pub fn new(stations: &'a [Station]) -> Self {
        let mut indices = BTreeMap::new();
        for (k, station) in stations.iter().enumerate() {
            indices.entry(&*station.name).and_modify(|index| *index = None).or_insert(Some(k));
        }
        Self { count: stations.len(), indices }
    }

    /// The indices of one or more different stations.
    pub fn find_all(&self, names: &[String]) -> Result<Vec<usize>> {
        if names.is_empty() {
            return Err(Error::invalid("a list is empty; name at least one station"));
        }
        let mut seen = BTreeSet::new();
        if let Some(name) = names.iter().find(|name| !seen.insert(*name)) {
            return Err(Error::invalid(format!("station {} is listed twice", quoted(name))));
        }
        names.iter().map(|name| self.find(name)).collect()
    }

    fn find(&self, name: &str) -> Result<usize> {
        let cause = match self.indices.get(name) {
            Some(&Some(k)) => return Ok(k),
            Some(None) => format!("several stations are named {}; rename one", quoted(name)),
            None => {
                let typed = quoted(name);
                let known = self.indices.keys().map(|known| quoted(known));
                let nearest = known.min_by_key(|known| strsim::levenshtein(&typed, known));
                let hint = nearest.map(|nearest| format!("; did you mean {nearest}?")).unwrap_or_default();
                format!("there is no station {typed}{hint}")
            }
        };
        Err(Error::invalid(cause))
    }
}

impl Error {
    /// Places the error in a pool or a fork, which is at `index` in the model's list `key`.
    pub(crate) fn in_member(mut self, key: &str, index: usize, noun: &str, name: &str) -> Self {
        self.place.key = Some(key.into());
        self.place.entry = Some(index);
        self.within(format_args!("{noun} {}", quoted(name)))
    }
}
