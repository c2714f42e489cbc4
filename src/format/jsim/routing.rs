//! From the nodes' routing strategies to a class's routing matrix.

use super::Reader;
use super::distribution::tidy;
use super::file::{Kind, Parameter};
use crate::error::quoted;
use crate::{Error, Number, Result};

/// Where one class goes.
pub(super) struct Paths {
    /// Its source, or the reference station of a closed class.
    pub start: usize,
    /// By node, the next nodes with their chances. There are none for a node that it never reaches.
    pub next: Vec<Option<Vec<(usize, f64)>>>,
}

impl Paths {
    pub fn nowhere(start: usize, nodes: usize) -> Self {
        Self { start, next: vec![None; nodes] }
    }

    pub fn reaches(&self, n: usize) -> bool {
        self.next[n].is_some()
    }

    pub fn successors(&self, n: usize) -> impl Iterator<Item = usize> {
        self.next[n].iter().flatten().map(|&(to, _)| to)
    }

    pub fn predecessors(&self, n: usize) -> impl Iterator<Item = usize> {
        (0..self.next.len()).filter(move |&from| self.successors(from).any(|to| to == n))
    }
}

impl Reader<'_> {
    pub fn paths_from(&mut self, start: usize, r: usize) -> Result<Paths> {
        let mut paths = Paths::nowhere(start, self.file.nodes.len());
        let mut open = vec![start];
        while let Some(n) = open.pop() {
            if !paths.reaches(n) {
                let name = quoted(self.file.nodes[n].name);
                paths.next[n] =
                    Some(self.ways_on(n, r).map_err(|e| e.within(format_args!("routing at {name}")))?);
                open.extend(paths.successors(n));
            }
        }
        Ok(paths)
    }

    /// All the links of a fork have equal chances here.
    fn ways_on(&mut self, n: usize, r: usize) -> Result<Vec<(usize, f64)>> {
        let (node, class) = (&self.file.nodes[n], &self.file.classes[r]);
        // JSIM never sends a closed job to a sink.
        let is_allowed = |&to: &usize| class.is_open || self.file.nodes[to].kind != Kind::Sink;
        let links: Vec<usize> = node.links.iter().copied().filter(is_allowed).collect();
        let strategy = node.setting("RoutingStrategy", class.name);
        let mut chances: Vec<(usize, f64)> = links.iter().map(|&to| (to, 1.0 / links.len() as f64)).collect();
        match strategy.map(Parameter::kind) {
            Some("ClassSwitchRoutingStrategy") => self.obstacles.add("class switching", node.name),
            _ if links.len() <= 1 => {}
            None | Some("RandomStrategy") => {}
            Some("EmpiricalStrategy") => {
                let entries = strategy.into_iter().flat_map(Parameter::parts).flat_map(Parameter::parts);
                chances = entries.map(|entry| self.chance(entry)).collect::<Result<_>>()?;
                chances.retain(|(to, chance)| *chance > 0.0 && links.contains(to));
                chances.truncate(links.len());
            }
            Some("DisabledRoutingStrategy") => chances.clear(),
            Some(kind) if kind.contains("RoundRobin") => self.obstacles.add("round-robin routing", node.name),
            Some(_) => {
                let name = quoted(strategy.map_or("", Parameter::name));
                self.obstacles.add(&format!("routing by state, as by {name}"), node.name);
            }
        }
        let sum: f64 = chances.iter().map(|(_, chance)| chance).sum();
        if !chances.is_empty() && (sum - 1.0).abs() > 1e-6 {
            self.note(format!(
                "The probabilities of the routing at {} were scaled to sum to 1.",
                quoted(node.name)
            ));
        }
        Ok(chances.into_iter().map(|(to, chance)| (to, chance / sum)).collect())
    }

    fn chance(&self, entry: Parameter<'_>) -> Result<(usize, f64)> {
        let [station, probability] = entry.parts().collect::<Vec<_>>()[..] else {
            return Err(Error::invalid("an entry needs a station and a probability"));
        };
        match probability.number()? {
            chance @ 0.0..=1.0 => Ok((self.file.find(station.value())?, chance)),
            chance => Err(Error::invalid(format!("{chance:?} is no probability"))),
        }
    }

    /// Class `r`'s matrix. A closed class's request ends where it would come to its reference station again.
    pub fn routing(&mut self, r: usize) -> Result<Vec<Vec<Number>>> {
        let (nodes, paths) = (&self.file.nodes, &self.paths[r]);
        // Place 0 is the start and the end, and place n + 1 is node n.
        let mut flow = vec![vec![0.0; nodes.len() + 1]; nodes.len() + 1];
        flow[0][paths.start + 1] = 1.0;
        for (n, ways) in paths.next.iter().enumerate() {
            if ways.as_ref().is_some_and(Vec::is_empty) && nodes[n].kind != Kind::Sink {
                return Err(Error::invalid(format!(
                    "its jobs have no way on from {}",
                    quoted(nodes[n].name)
                )));
            }
            for &(to, chance) in ways.iter().flatten() {
                let ends = to == paths.start || nodes[to].kind == Kind::Sink;
                flow[n + 1][if ends { 0 } else { to + 1 }] += chance;
            }
        }
        for n in (0..nodes.len()).filter(|&n| !nodes[n].is_station()) {
            bypass(&mut flow, n + 1);
        }
        let places: Vec<usize> = [0].into_iter().chain(self.file.stations().map(|(n, _)| n + 1)).collect();
        for fork in &self.model.forks {
            let first = self.file.find(&fork.branches[0][0])? + 1;
            if flow[first][first] > 0.0 {
                self.obstacles.add("a join that leads straight back to its fork", &fork.name);
            }
        }
        places.iter().map(|&from| places.iter().map(|&to| tidy(flow[from][to])).collect()).collect()
    }
}

/// Sends all that goes to `place` straight on to where it would go from there.
fn bypass(flow: &mut [Vec<f64>], place: usize) {
    let mut onward = flow[place].clone();
    onward[place] = 0.0;
    let leaving: f64 = onward.iter().sum();
    for row in flow.iter_mut().filter(|row| row[place] > 0.0 && leaving > 0.0) {
        let share = std::mem::take(&mut row[place]) / leaving;
        for (chance, onward) in row.iter_mut().zip(&onward) {
            *chance += share * onward;
        }
    }
}
