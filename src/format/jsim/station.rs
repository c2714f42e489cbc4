//! From a queue or a delay to a station.

use super::Reader;
use super::distribution::{Moments, tidy};
use super::file::{Kind, Node, Parameter};
use crate::error::quoted;
use crate::{Error, Result, Scheduling, Servers, Station, Variability};

/// The lists whose distributions are read, or matter only with a setting that is checked.
const KNOWN_TIMES: [&str; 4] = ["ServiceStrategy", "ServerStrategy", "Impatience", "retrialDistributions"];

impl<'a> Reader<'a> {
    pub fn add_station(&mut self, n: usize) -> Result<()> {
        let node = &self.file.nodes[n];
        let visitors = self.visitors(n);
        let mut times = vec![Moments::ZERO; self.file.classes.len()];
        for &r in &visitors {
            let class = self.file.classes[r].name;
            let service = node.service(class).ok_or_else(|| Error::invalid("has no service time"));
            times[r] = service
                .and_then(|service| self.moments(service, node.name))
                .map_err(|e| e.in_class(r, class))?;
        }
        let mut station = Station {
            name: node.name.into(),
            service_times: Some(times.iter().map(|time| tidy(time.mean)).collect::<Result<_>>()?),
            distribution: times.iter().find_map(|time| time.family),
            ..Station::default()
        };
        let variabilities: Vec<_> = times.iter().map(|time| tidy(time.variability)).collect::<Result<_>>()?;
        if variabilities.iter().any(|variability| *variability != 1.into()) {
            station.variability = Some(Variability::ByClass(variabilities));
        }
        station.servers = match node.limit("maxJobs")? {
            None => Some(Servers::Infinite),
            Some(servers) => (servers != 1).then_some(Servers::Count(servers)),
        };
        if node.kind != Kind::Delay {
            station.scheduling = Some(self.scheduling(node, &visitors));
            self.check_servers(node)?;
        }
        if node.kind == Kind::Server && visitors.iter().any(|&r| times[r].mean == 0.0) {
            self.note(format!(
                "A class without a service time at {} passes it by, and does not queue.",
                quoted(node.name)
            ));
        }
        self.read_capacity(node, &visitors, &mut station)?;
        self.read_impatience(node, &visitors, &mut station)?;
        self.model.stations.push(station);
        Ok(())
    }

    /// Each class's entry in a list of the node.
    pub fn settings(&self, node: &Node<'a>, list: &str, classes: &[usize]) -> Vec<Parameter<'a>> {
        classes.iter().filter_map(|&r| node.setting(list, self.file.classes[r].name)).collect()
    }

    fn scheduling(&mut self, node: &Node<'a>, visitors: &[usize]) -> Scheduling {
        if node.kind == Kind::SharedServer {
            let weights = self.settings(node, "serviceWeights", visitors);
            let is_even = weights.iter().all(|weight| weight.value() == weights[0].value());
            for strategy in self.settings(node, "PSStrategy", visitors) {
                if strategy.kind() != "EPSStrategy" && !(strategy.kind() == "DPSStrategy" && is_even) {
                    self.obstacles.add("processor sharing by weights or priorities", node.name);
                }
            }
            return Scheduling::Ps;
        }
        let mut found = None;
        for strategy in self.settings(node, "QueuePutStrategy", visitors) {
            let scheduling = match strategy.kind() {
                "TailStrategy" | "FCFSPRStrategy" => Scheduling::Fcfs,
                "TailStrategyPriority" => Scheduling::Priority,
                "FCFSPRStrategyPriority" => Scheduling::Preemptive,
                other => {
                    let name = other.replace("Head", "LCFS").replace("Strategy", " ");
                    self.obstacles.add(&format!("the scheduling {}", quoted(name.trim())), node.name);
                    continue;
                }
            };
            if found.replace(scheduling).is_some_and(|other| other != scheduling) {
                self.obstacles.add("scheduling that differs by class", node.name);
            }
        }
        found.unwrap_or(Scheduling::Fcfs)
    }

    fn check_servers(&mut self, node: &Node<'a>) -> Result<()> {
        if node.limit("maxRunning")?.is_some() {
            self.obstacles.add("a limit on the jobs that share a processor", node.name);
        }
        for parameter in node.parameters() {
            let has_other_than =
                |usual: &str| parameter.all_within().any(|part| ![usual, ""].contains(&part.value()));
            let feature = match parameter.name() {
                "numberOfVisits" if has_other_than("1") => "several services in one visit".into(),
                "classParallelism" if has_other_than("1") => "jobs that take several servers".into(),
                "serverNames" if parameter.parts().count() > 1 => "servers of several types".into(),
                "serverCompatibilities" if has_other_than("true") => "servers of several types".into(),
                _ if parameter.kind().contains("Polling") => "a polling server".into(),
                _ if parameter.kind() == "LCFSstrategy" => r#"the scheduling "LCFS""#.into(),
                name if !KNOWN_TIMES.contains(&name)
                    && parameter.all_within().any(|part| part.name() == "distrPar") =>
                {
                    format!("the times {}", quoted(name))
                }
                _ => continue,
            };
            self.obstacles.add(&feature, node.name);
        }
        Ok(())
    }

    /// A node that takes no time must not hold jobs back either.
    pub fn check_junction(&mut self, n: usize) -> Result<()> {
        let node = &self.file.nodes[n];
        if matches!(node.kind, Kind::Router | Kind::Fork) && node.limit("size")?.is_some() {
            self.obstacles.add("a capacity at a router or a fork", node.name);
        }
        Ok(())
    }

    fn read_capacity(&mut self, node: &Node<'a>, visitors: &[usize], station: &mut Station) -> Result<()> {
        let Some(size) = node.limit("size")? else { return Ok(()) };
        let rule = |r: usize| {
            node.setting("dropStrategies", self.file.classes[r].name).map_or("drop", Parameter::value)
        };
        if visitors.iter().all(|&r| rule(r) == "waiting queue") {
            self.note(format!(
                "The jobs that wait for room at {} are in the line of a pool of that name.",
                quoted(node.name)
            ));
            self.add_pool(node.name, size, vec![node.name.into()]);
            return Ok(());
        }
        station.capacity = Some(size);
        if self.model.most_jobs(visitors) <= size {
            return Ok(());
        }
        for &r in visitors {
            let feature = match (rule(r), self.file.classes[r].is_open) {
                ("drop", true) | ("BAS blocking", false) => continue,
                ("drop", false) => "dropping the jobs of a closed class",
                ("BAS blocking", true) => "blocking of an open class (BAS)",
                ("waiting queue", _) => "a full queue at which only some classes wait",
                _ => "retrials",
            };
            self.obstacles.add(feature, node.name);
        }
        Ok(())
    }

    fn read_impatience(&mut self, node: &Node<'a>, visitors: &[usize], station: &mut Station) -> Result<()> {
        let mut timeouts = Vec::new();
        for setting in self.settings(node, "Impatience", visitors) {
            match setting.kind() {
                "Reneging" => timeouts.push(self.moments(setting, node.name)?),
                "Balking" => self.obstacles.add("balking", node.name),
                _ => {}
            }
        }
        let Some(&timeout) = timeouts.first() else { return Ok(()) };
        if timeouts.len() < visitors.len() || timeouts.iter().any(|other| *other != timeout) {
            self.obstacles.add("reneging that differs by class", node.name);
        } else if node.kind != Kind::Server || visitors.iter().any(|&r| !self.file.classes[r].is_open) {
            self.obstacles.add("reneging of a closed class, or from service", node.name);
        }
        station.timeout = Some(tidy(timeout.mean)?);
        station.timeout_variability = Some(tidy(timeout.variability)?);
        Ok(())
    }
}
