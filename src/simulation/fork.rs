//! Forks and joins. Each branch is a job of its own, and the request's job rests until the last has ended.

use super::job::{Branch, Job, State};
use super::replication::Replication;
use super::route::Hop;

impl Replication<'_> {
    /// Starts the branches of a request that is in no queue. It has something to do in at least one.
    pub fn fork(&mut self, request: usize, mut from: Option<usize>, fork: usize) {
        let job = &mut self.jobs[request];
        let (class, position) = (job.class, job.position.of_branch());
        let (branches, chance) = self.plan.classes[class].route.enter_fork(fork, position, &mut job.stream);
        job.state = State::Forked { chance, running: branches as u32, is_lost: false };

        // Every branch has its share of the request's places before the first moves on and gives some back.
        let mut started = Vec::with_capacity(branches);
        for index in 0..branches as u32 {
            let stream = self.jobs[request].stream.split();
            let branch = Some(Branch { request, fork: fork as u32, index });
            started.push(self.jobs.add(Job { position, branch, ..Job::new(class, stream, self.now) }));
        }
        self.share_places(request, &started);

        // Branches with nothing to do end first, so that the last to end is one that was served.
        let mut hops: Vec<(usize, Hop)> = started.into_iter().map(|id| (id, self.next_hop(id))).collect();
        hops.sort_by_key(|&(_, hop)| hop != Hop::End);
        for (id, hop) in hops {
            self.steps += u64::from(hop == Hop::End);
            let from = from.take_if(|_| hop != Hop::End);
            self.go(id, from, hop);
        }
    }

    pub fn next_hop_of_branch(&mut self, id: usize) -> Hop {
        let Some(Branch { request, fork, index }) = self.jobs[id].branch else { return Hop::End };
        let State::Forked { chance, .. } = self.jobs[request].state else { return Hop::End };
        let job = &mut self.jobs[id];
        let route = &self.plan.classes[job.class].route;
        route.step_in_branch((fork as usize, index as usize), chance, &mut job.position, &mut job.stream)
    }

    /// Ends a branch that is in no queue. If one was lost, so is the request, once the others have ended too.
    pub fn join(&mut self, id: usize, from: Option<usize>, is_branch_lost: bool) {
        let Some(Branch { request, .. }) = self.jobs[id].branch else { return };
        let State::Forked { running, is_lost, .. } = &mut self.jobs[request].state else { return };
        *running -= 1;
        *is_lost |= is_branch_lost;
        let is_lost = *is_lost;
        if *running > 0 {
            self.watch(id, from, None, false);
            self.give_back_places(id, &[]);
            return self.jobs.remove(id);
        }
        self.inherit_places(request, id);
        let wait = self.jobs[id].wait;
        self.jobs.remove(id);
        let job = &mut self.jobs[request];
        job.state = State::Ready;
        job.since = self.now;
        job.wait += wait;
        if is_lost {
            self.watch(request, from, None, false);
            self.lose(request);
        } else {
            let hop = self.next_hop(request);
            self.go(request, from, hop);
        }
    }
}
