//! Numbers the multisets that index a basis: queues that are added, or jobs that are removed.

use std::cmp::Reverse;

/// All multisets up to a size, the smaller ones first. Each is an ascending list of kinds.
pub(crate) struct Multisets {
    sets: Vec<Vec<usize>>,
}

impl Multisets {
    /// `limits` tells how often each kind may occur.
    pub fn new(limits: &[u64], largest: usize) -> Self {
        let mut sets = vec![Vec::new()];
        let mut next = 0;
        while let Some(set) = sets.get(next).filter(|set| set.len() < largest).cloned() {
            for (kind, &limit) in limits.iter().enumerate().skip(set.last().copied().unwrap_or(0)) {
                if count(&set, kind) < limit {
                    sets.push([&set[..], &[kind]].concat());
                }
            }
            next += 1;
        }
        Self { sets }
    }

    pub fn sets(&self) -> &[Vec<usize>] {
        &self.sets
    }

    pub fn index(&self, set: &[usize]) -> Option<usize> {
        self.sets.binary_search_by(|other| (other.len(), &other[..]).cmp(&(set.len(), set))).ok()
    }

    /// The index of a set with one more of `kind`, if that is within the limits.
    pub fn with(&self, index: usize, kind: usize) -> Option<usize> {
        let mut set = self.sets[index].clone();
        set.insert(set.partition_point(|&other| other < kind), kind);
        self.index(&set)
    }

    /// The indices in groups that have the same kinds, those with the most kinds first. An equation
    /// reaches only its own group and earlier ones, so in this order a system is block triangular.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let kinds: Vec<Vec<usize>> = self.sets.iter().map(|set| kinds(set)).collect();
        let mut indices: Vec<usize> = (0..self.sets.len()).collect();
        indices.sort_unstable_by_key(|&index| (Reverse(kinds[index].len()), &kinds[index], Reverse(index)));
        indices.chunk_by(|&a, &b| kinds[a] == kinds[b]).map(<[usize]>::to_vec).collect()
    }
}

pub(crate) fn count(set: &[usize], kind: usize) -> u64 {
    (set.partition_point(|&other| other <= kind) - set.partition_point(|&other| other < kind)) as u64
}

pub(crate) fn kinds(set: &[usize]) -> Vec<usize> {
    let mut kinds = set.to_vec();
    kinds.dedup();
    kinds
}
