//! Who runs at one moment, and a memory of their speeds.

use std::collections::HashMap;

/// The members of all remembered mixes together. Past this, they are forgotten and solved anew.
const MOST_REMEMBERED: usize = 1 << 22;

/// Some copies of one entry of a list: of the stages, or of the sources.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Member {
    pub index: u32,
    pub copies: u32,
}

/// Members in rising order of their index, so that equal mixes look alike.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Mix {
    members: Vec<Member>,
}

impl Mix {
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    pub fn clear(&mut self) {
        self.members.clear();
    }

    /// Where `index` is, or would go.
    pub fn position(&self, index: u32) -> usize {
        self.members.partition_point(|member| member.index < index)
    }

    pub fn add(&mut self, index: u32, copies: u32) {
        let at = self.position(index);
        match self.members.get_mut(at) {
            Some(member) if member.index == index => member.copies += copies,
            _ if copies == 0 => {}
            _ => self.members.insert(at, Member { index, copies }),
        }
    }
}

/// For each mix, the speed of each member as a share of its speed alone.
#[derive(Default)]
pub(super) struct Speeds {
    known: HashMap<Mix, Vec<f64>>,
    size: usize,
}

impl Speeds {
    pub fn remembered_or<E>(
        &mut self,
        mix: &Mix,
        solve: impl FnOnce() -> Result<Vec<f64>, E>,
    ) -> Result<&[f64], E> {
        if !self.known.contains_key(mix) {
            if self.size > MOST_REMEMBERED {
                *self = Self::default();
            }
            self.size += mix.members.len() + 8;
            self.known.insert(mix.clone(), solve()?);
        }
        Ok(&self.known[mix])
    }
}
