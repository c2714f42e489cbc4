//! From a finite capacity region to a pool, or to a capacity if it drops jobs.

use super::Reader;
use super::file::{Element, Kind, limit};
use crate::Result;
use crate::error::quoted;
use crate::format::xml::{attribute, children};
use crate::model::{MOST_POOLS, within_limit};

impl<'a> Reader<'a> {
    pub fn add_regions(&mut self) -> Result<()> {
        let regions = || children(self.file.sim, "blockingRegion");
        within_limit(regions().count(), MOST_POOLS).map_err(|e| e.within("regions"))?;
        for region in regions().collect::<Vec<_>>() {
            let name = attribute(region, "name").unwrap_or("region");
            self.add_region(region, name).map_err(|e| e.within(format_args!("region {}", quoted(name))))?;
        }
        Ok(())
    }

    fn add_region(&mut self, region: Element<'a>, name: &str) -> Result<()> {
        let member = |entry| self.file.find(attribute(entry, "nodeName").unwrap_or_default());
        let mut nodes: Vec<usize> = children(region, "regionNode").map(member).collect::<Result<_>>()?;
        nodes.sort_unstable();
        nodes.dedup();
        let visitors: Vec<usize> =
            (0..self.paths.len()).filter(|&r| nodes.iter().any(|&n| self.paths[r].reaches(n))).collect();
        let Some(size) = self.size_of(region, name, &visitors)? else { return Ok(()) };
        let stations = self.file.stations().enumerate().filter(|(_, (n, _))| nodes.contains(n));
        let stations: Vec<usize> = stations.map(|(k, _)| k).collect();
        let drops = |&r: &usize| self.of_class(region, "dropRules", "dropThisClass", r) == Some("true");
        if stations.is_empty() || self.model.most_jobs(&visitors) <= size {
            return Ok(());
        }
        if !visitors.iter().any(drops) {
            for r in visitors {
                self.keep_requests_whole(r, &nodes, name);
            }
            let names = stations.iter().map(|&k| self.model.stations[k].name.clone()).collect();
            self.add_pool(name, size, names);
        } else if let [k] = stations[..]
            && visitors.iter().all(|r| drops(r) && self.file.classes[*r].is_open)
        {
            let station = &mut self.model.stations[k];
            station.capacity = Some(station.capacity.map_or(size, |own| own.min(size)));
        } else {
            self.obstacles
                .add("a region that drops jobs, with several stations or with classes that stay", name);
        }
        Ok(())
    }

    /// The most jobs in the region, if it has a limit.
    fn size_of(&mut self, region: Element<'a>, name: &str, visitors: &[usize]) -> Result<Option<u64>> {
        let mut size =
            limit(children(region, "globalConstraint").find_map(|entry| attribute(entry, "maxJobs")))?;
        for &r in visitors {
            match limit(self.of_class(region, "classConstraint", "maxJobsPerClass", r))? {
                Some(own) if visitors.len() == 1 => size = Some(size.map_or(own, |all| all.min(own))),
                Some(own) if size.is_none_or(|all| own < all) && self.model.most_jobs(&[r]) > own => {
                    self.obstacles.add("a region with a limit for each class", name);
                }
                _ => {}
            }
        }
        for setting in region.descendants().flat_map(|entry| entry.attributes()) {
            match (setting.name(), setting.value()) {
                ("weight", "1") | (_, "-1") => {}
                ("weight", _) if size.is_some() => {
                    self.obstacles.add("a region that weighs its classes", name);
                }
                (key, _) if key.starts_with("maxMemory") || key.ends_with("PerGroup") => {
                    self.obstacles.add("a region with limits on memory or on groups", name);
                }
                _ => {}
            }
        }
        Ok(size)
    }

    fn of_class(&self, region: Element<'a>, tag: &str, key: &str, r: usize) -> Option<&'a str> {
        let is_own = |entry: &Element<'a>| attribute(*entry, "jobClass") == Some(self.file.classes[r].name);
        attribute(children(region, tag).find(is_own)?, key)
    }

    /// A job of JSIM gives its place back when it leaves the region's `nodes`, and a request of exaq when it ends
    /// or comes to a station outside. So a closed class's request is made to begin where it enters the region.
    fn keep_requests_whole(&mut self, r: usize, nodes: &[usize], name: &str) {
        let paths = &mut self.paths[r];
        for _ in nodes {
            match paths.predecessors(paths.start).collect::<Vec<_>>()[..] {
                [only]
                    if nodes.contains(&paths.start)
                        && nodes.contains(&only)
                        && paths.successors(only).count() == 1 =>
                {
                    paths.start = only;
                }
                _ => break,
            }
        }
        let is_inside = |n: usize| nodes.contains(&n);
        if is_inside(paths.start) && paths.predecessors(paths.start).any(is_inside) {
            self.obstacles.add("a region within which a closed class returns to its reference station", name);
        }
        let is_detour = |n: usize| {
            let is_junction = matches!(self.file.nodes[n].kind, Kind::Router | Kind::Fork | Kind::Join);
            is_junction
                && n != paths.start
                && !is_inside(n)
                && paths.predecessors(n).any(is_inside)
                && paths.successors(n).any(is_inside)
        };
        if (0..self.file.nodes.len()).any(is_detour) {
            self.obstacles.add("a region that jobs leave and enter again at once", name);
        }
    }
}
