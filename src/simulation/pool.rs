//! Taking and giving back places in pools.
//!
//! Pools are nested, so a job only knows the innermost one that it has a place in; it has one in all those
//! around that too. The branches of a request share one place in a pool, for as long as any of them needs it.
//!
//! Pools cause no deadlock: a job in a line is at no station, and holds places only in pools further out.

use super::job::State;
use super::replication::{Freed, Replication};
use std::collections::{BTreeMap, VecDeque};

/// One pool of a replication.
#[derive(Clone, Default)]
pub(super) struct Places {
    pub taken: usize,
    /// Up to when the places taken have been tallied.
    pub since: f64,
    pub line: VecDeque<usize>,
    /// By the job of a request whose branches have or want a place.
    shared: BTreeMap<usize, SharedPlace>,
}

#[derive(Clone, Default)]
struct SharedPlace {
    /// None while the first branch to ask is still in line.
    holders: usize,
    /// The branches that asked since.
    followers: Vec<usize>,
}

impl Replication<'_> {
    /// Trades the places of a job that is in no queue for those that it needs at `target`. If one is not to be
    /// had, the job is put in line, and this is false.
    #[inline]
    pub fn take_places(&mut self, id: usize, from: Option<usize>, target: usize) -> bool {
        self.pools.is_empty() || self.trade_places(id, from, target)
    }

    fn trade_places(&mut self, id: usize, from: Option<usize>, target: usize) -> bool {
        let needed = &self.plan.station_at(target).pools;
        self.give_back_places(id, needed);
        let held = self.jobs[id].pool.map_or(0, |pool| self.plan.pools[pool].depth + 1);
        let has_all = needed[held..].iter().all(|&pool| self.take_place(id, pool, target));
        if !has_all {
            self.watch(id, from, None, false);
        }
        has_all
    }

    /// Whether a job could go to `target` without waiting for a pool.
    pub fn can_take_places(&self, id: usize, target: usize) -> bool {
        let is_held = |pool: usize| self.plan.outward_from(self.jobs[id].pool).any(|held| held == pool);
        self.plan.station_at(target).pools.iter().all(|&pool| self.has_free_place(pool) || is_held(pool))
    }

    fn has_free_place(&self, pool: usize) -> bool {
        self.pools[pool].taken < self.plan.pools[pool].size && self.pools[pool].line.is_empty()
    }

    fn take_place(&mut self, id: usize, pool: usize, target: usize) -> bool {
        let job = &mut self.jobs[id];
        if let Some(branch) = job.branch {
            let all_shared = &mut self.pools[pool].shared;
            match all_shared.get_mut(&branch.request) {
                None => drop(all_shared.insert(branch.request, SharedPlace::default())),
                Some(shared) if shared.holders == 0 => {
                    shared.followers.push(id);
                    job.state = State::InLine { pool: None, target };
                    return false;
                }
                Some(shared) => {
                    shared.holders += 1;
                    job.pool = Some(pool);
                    return true;
                }
            }
        }
        let is_free = self.has_free_place(pool);
        if is_free {
            self.hand_out(id, pool);
        } else {
            self.jobs[id].state = State::InLine { pool: Some(pool as u32), target };
            self.pools[pool].line.push_back(id);
        }
        is_free
    }

    /// Gives a job a free place, and returns the branches that waited with it.
    fn hand_out(&mut self, id: usize, pool: usize) -> Vec<usize> {
        self.tally_places(pool);
        self.pools[pool].taken += 1;
        self.jobs[id].pool = Some(pool);
        let Some(shared) = self.shared_place(id, pool) else { return Vec::new() };
        shared.holders = 1;
        std::mem::take(&mut shared.followers)
    }

    fn shared_place(&mut self, id: usize, pool: usize) -> Option<&mut SharedPlace> {
        self.pools[pool].shared.get_mut(&self.jobs[id].branch?.request)
    }

    /// Hands the free places to those in line.
    pub fn serve_line(&mut self, pool: usize) {
        while self.pools[pool].taken < self.plan.pools[pool].size
            && let Some(first) = self.pools[pool].line.pop_front()
        {
            let followers = self.hand_out(first, pool);
            for id in [first].into_iter().chain(followers) {
                self.tally_time(id, 0.0);
                if let State::InLine { target, .. } =
                    std::mem::replace(&mut self.jobs[id].state, State::Ready)
                {
                    self.approach(id, None, target);
                }
            }
        }
    }

    /// Gives back all of a job's places but those in the pools to `keep`, which are listed from the outside in.
    #[inline]
    pub fn give_back_places(&mut self, id: usize, keep: &[usize]) {
        while let Some(pool) = self.jobs[id].pool
            && keep.get(self.plan.pools[pool].depth) != Some(&pool)
        {
            self.give_back(id, pool);
        }
    }

    fn give_back(&mut self, id: usize, pool: usize) {
        self.jobs[id].pool = self.plan.pools[pool].outer;
        if let Some(shared) = self.shared_place(id, pool) {
            shared.holders -= 1;
            if shared.holders > 0 {
                return;
            }
        }
        if let Some(branch) = self.jobs[id].branch {
            self.pools[pool].shared.remove(&branch.request);
        }
        self.tally_places(pool);
        self.pools[pool].taken -= 1;
        if !self.pools[pool].line.is_empty() {
            self.freed.push(Freed::Place(pool));
        }
    }

    /// At a fork, the places of a request pass to its branches.
    pub fn share_places(&mut self, request: usize, branches: &[usize]) {
        let innermost = self.jobs[request].pool.take();
        for pool in self.plan.outward_from(innermost) {
            self.pools[pool]
                .shared
                .insert(request, SharedPlace { holders: branches.len(), followers: Vec::new() });
        }
        for &id in branches {
            self.jobs[id].pool = innermost;
        }
    }

    /// At a join, those of the last branch pass back.
    pub fn inherit_places(&mut self, request: usize, last_branch: usize) {
        let innermost = self.jobs[last_branch].pool;
        for pool in self.plan.outward_from(innermost) {
            self.pools[pool].shared.remove(&request);
        }
        self.jobs[request].pool = innermost;
    }
}
