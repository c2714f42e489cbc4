//! From a fork, the stations behind it and its join to a fork of the model.

use super::Reader;
use super::file::{Kind, Parameter};
use super::routing::Paths;
use crate::{Fork, Result};

/// The nodes between a fork and its join.
#[derive(PartialEq)]
struct Branches {
    nodes: Vec<Vec<usize>>,
    join: usize,
}

impl Reader<'_> {
    /// Each class then goes from the fork to its first station, and from there to the join.
    pub fn add_forks(&mut self) -> Result<()> {
        let nodes = &self.file.nodes;
        for (n, node) in nodes.iter().enumerate().filter(|(_, node)| node.kind == Kind::Fork) {
            let visitors = self.visitors(n);
            self.check_tasks(n, &visitors)?;
            let Some(Branches { nodes: branches, join }) = self.shared_branches(n, &visitors) else {
                continue;
            };
            self.check_join(join, &visitors, branches.len());
            let stations = |branch: &Vec<usize>| -> Vec<usize> {
                branch.iter().copied().filter(|&n| nodes[n].is_station()).collect()
            };
            let stations: Vec<Vec<usize>> =
                branches.iter().map(stations).filter(|branch| !branch.is_empty()).collect();
            let Some(&first) = stations.first().and_then(|branch| branch.first()) else { continue };
            for &r in &visitors {
                let next = &mut self.paths[r].next;
                branches.iter().flatten().for_each(|&inner| next[inner] = None);
                next[n] = Some(vec![(first, 1.0)]);
                next[first] = Some(vec![(join, 1.0)]);
            }
            let names = |branch: &Vec<usize>| branch.iter().map(|&n| nodes[n].name.to_owned()).collect();
            let fork = Fork::new(node.name, stations.iter().map(names).collect());
            if let Some(size) = node.limit("block")? {
                self.add_pool(node.name, size, fork.branches.concat());
            }
            self.model.forks.push(fork);
        }
        Ok(())
    }

    /// The fork must send one task down each link.
    fn check_tasks(&mut self, fork: usize, visitors: &[usize]) -> Result<()> {
        let node = &self.file.nodes[fork];
        if node.parameter("isSimplifiedFork").is_none_or(|flag| flag.value() == "true") {
            if node.limit("jobsPerLink")?.is_some_and(|tasks| tasks != 1) {
                self.obstacles.add("a fork that sends several tasks down a link", node.name);
            }
            return Ok(());
        }
        for strategy in self.settings(node, "ForkStrategy", visitors) {
            let mut figures =
                strategy.all_within().filter(|part| matches!(part.name(), "probability" | "numbers"));
            let is_plain = strategy.kind() == "ProbabilitiesFork"
                && strategy.parts().flat_map(Parameter::parts).count() == node.links.len()
                && figures.all(|figure| figure.number() == Ok(1.0));
            if !is_plain {
                self.obstacles.add("a fork that picks its branches or its tasks at random", node.name);
            }
        }
        Ok(())
    }

    fn check_join(&mut self, join: usize, visitors: &[usize], branches: usize) {
        let node = &self.file.nodes[join];
        for strategy in self.settings(node, "JoinStrategy", visitors) {
            let needs_all =
                || strategy.parts().all(|needed| ["-1", &branches.to_string()].contains(&needed.value()));
            if strategy.kind() != "NormalJoin" && !(strategy.kind() == "PartialJoin" && needs_all()) {
                self.obstacles.add("a join that waits for only some tasks (a quorum or a guard)", node.name);
            }
        }
    }

    /// Those that all `visitors` have, and that no job enters but through the fork.
    fn shared_branches(&mut self, fork: usize, visitors: &[usize]) -> Option<Branches> {
        let mut all = visitors.iter().map(|&r| self.branches(fork, &self.paths[r]));
        let feature = match all.next()? {
            Err(feature) => feature,
            Ok(first) if all.any(|other| other.as_ref() != Ok(&first)) => {
                "a fork whose branches differ by class"
            }
            Ok(first) => {
                let is_entered = |n: usize, paths: &Paths| {
                    let ways_in = paths.predecessors(n).count();
                    paths.start == n || ways_in > usize::from(paths.reaches(fork))
                };
                if !first.nodes.iter().flatten().any(|&n| self.paths.iter().any(|paths| is_entered(n, paths)))
                {
                    return Some(first);
                }
                "a branch of a fork that jobs also enter from elsewhere"
            }
        };
        self.obstacles.add(feature, self.file.nodes[fork].name);
        None
    }

    /// Or else the feature that is in the way.
    fn branches(&self, fork: usize, paths: &Paths) -> Result<Branches, &'static str> {
        let mut branches = Vec::new();
        let mut joins = Vec::new();
        for mut n in paths.successors(fork) {
            let mut branch = Vec::new();
            while self.file.nodes[n].kind != Kind::Join {
                n = match paths.successors(n).collect::<Vec<_>>()[..] {
                    _ if n == fork || branch.contains(&n) => return Err("a fork without a join"),
                    _ if self.file.nodes[n].kind == Kind::Fork => return Err("a fork within a fork"),
                    [] => return Err("a fork without a join"),
                    [next] => {
                        branch.push(n);
                        next
                    }
                    _ => return Err("routing within a branch of a fork"),
                };
            }
            branches.push(branch);
            joins.push(n);
        }
        joins.dedup();
        match joins[..] {
            [join] => Ok(Branches { nodes: branches, join }),
            _ => Err("a fork whose branches do not meet in one join"),
        }
    }
}
