//! Checks that some files are exactly the shards of one solve, and names all that is wrong at once.

use super::file::Shard;
use crate::error::quoted;
use crate::{Error, Result};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The shards in their order; there is at least one.
pub(super) fn whole_set(files: &[(&str, &[u8])]) -> Result<Vec<Shard>> {
    let mut faults = Vec::new();
    let mut jobs = BTreeMap::<String, Vec<(usize, Shard)>>::new();
    let names: Vec<_> = files.iter().map(|(name, _)| name.escape_debug()).collect();
    let name = |file: usize| &names[file];
    for (file, (_, bytes)) in files.iter().enumerate() {
        match Shard::read(bytes) {
            Ok(shard) => jobs.entry(shard.job()).or_default().push((file, shard)),
            Err(cause) => faults.push(format!("{} is damaged, or is no shard: {cause}", name(file))),
        }
    }
    // The solve that most files belong to is taken to be the one meant.
    let mut jobs: Vec<_> = jobs.into_values().collect();
    jobs.sort_by_key(|members| (Reverse(members.len()), members.first().map(|&(file, _)| file)));
    let mut jobs = jobs.into_iter();
    let members = jobs.next().unwrap_or_default();
    for (file, stranger) in jobs.flatten() {
        let (_, member) = &members[0];
        faults.push(format!("{} is foreign: it {}", name(file), difference(&stranger, member)));
    }
    let count = members.first().map_or(0, |(_, shard)| shard.count);
    let mut present = BTreeMap::<u32, (usize, Shard)>::new();
    for (file, shard) in members {
        match present.get(&shard.index) {
            Some((first, _)) => {
                faults.push(format!("{} repeats shard {} of {}", name(file), shard.index, name(*first)));
            }
            None => drop(present.insert(shard.index, (file, shard))),
        }
    }
    let missing: Vec<String> =
        (1..=count).filter(|i| !present.contains_key(i)).map(|i| i.to_string()).collect();
    if !missing.is_empty() {
        faults.push(format!(
            "missing of {count} shards, and all that needs to run again: {}",
            missing.join(",")
        ));
    }
    if files.is_empty() {
        faults.push("there are no files".into());
    }
    if faults.is_empty() {
        return Ok(present.into_values().map(|(_, shard)| shard).collect());
    }
    Err(Error::invalid(format!("the shards do not combine:\n  {}", faults.join("\n  "))))
}

fn difference(stranger: &Shard, member: &Shard) -> String {
    if stranger.model.to_json() != member.model.to_json() {
        let name = stranger.model.name.as_deref().map(|name| format!(", {}", quoted(name)));
        format!("is of another model{}", name.unwrap_or_default())
    } else if stranger.count != member.count {
        format!("is one of {} shards, not of {}", stranger.count, member.count)
    } else {
        "was solved with other options".into()
    }
}
