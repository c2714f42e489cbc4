//! The `.jsimg` and `.jsimw` files of JSIM, the simulator of Java Modelling Tools.
//!
//! Its queues and delays become stations. Its sources, sinks, routers, loggers, forks and joins take no time, and
//! go into the classes' routing. Whatever exaq cannot model is collected, so that one refusal names all of it.

mod distribution;
mod file;
mod forks;
mod obstacles;
mod regions;
mod routing;
mod station;
mod what_if;

use super::xml::{attribute, parse_xml};
use crate::{Class, Error, Model, Number, Pool, Result};
use distribution::{Moments, tidy};
use file::{File, Kind};
use obstacles::Obstacles;
use routing::Paths;

/// Whether the root of this XML is JSIM's.
pub(super) fn recognizes(text: &str) -> bool {
    let root = text.split('<').skip(1).find(|tag| tag.starts_with(char::is_alphabetic));
    matches!(root.and_then(|tag| tag.split(|c: char| !c.is_alphabetic()).next()), Some("archive" | "sim"))
}

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Model> {
    let xml = parse_xml(text)?;
    let mut obstacles = Obstacles::default();
    let file = File::new(xml.root_element(), &mut obstacles)?;
    let mut reader = Reader { file: &file, paths: Vec::new(), model: Model::default(), obstacles, notes };
    let built = reader.build();
    // What is left out for an obstacle can make the rest look wrong.
    reader.obstacles.check().and(built)?;
    let mut model = reader.model;
    model.what_if.extend(what_if::read(xml.root_element(), &model, notes));
    Ok(model)
}

struct Reader<'a> {
    file: &'a File<'a>,
    /// By class.
    paths: Vec<Paths>,
    model: Model,
    obstacles: Obstacles,
    notes: &'a mut Vec<String>,
}

impl Reader<'_> {
    fn build(&mut self) -> Result<()> {
        let file = self.file;
        for (r, class) in file.classes.iter().enumerate() {
            let (class, paths) = match self.class(r) {
                // Such a node can be where its jobs come from. The other classes may show further obstacles.
                Err(_) if file.has_unknown_nodes() => (Class::default(), Paths::nowhere(0, file.nodes.len())),
                read => read.map_err(|e| e.in_class(r, class.name))?,
            };
            self.model.classes.push(class);
            self.paths.push(paths);
        }
        for (k, (n, node)) in file.stations().enumerate() {
            self.add_station(n).map_err(|e| e.in_station(k, node.name))?;
        }
        for n in 0..file.nodes.len() {
            self.check_junction(n)?;
        }
        self.add_regions()?;
        self.add_forks()?;
        for (r, class) in file.classes.iter().enumerate() {
            self.model.classes[r].routing = Some(self.routing(r).map_err(|e| e.in_class(r, class.name))?);
        }
        Ok(())
    }

    fn class(&mut self, r: usize) -> Result<(Class, Paths)> {
        let entry = &self.file.classes[r];
        let number = |key: &str| attribute(entry.element, key).unwrap_or("0").parse::<Number>();
        let mut class = Class { name: entry.name.into(), ..Class::default() };
        let priority = number("priority").and_then(|priority| priority.priority());
        class.priority = Some(priority.map_err(|e| e.in_key("priority"))?).filter(|&priority| priority != 0);
        let reference = attribute(entry.element, "referenceSource").unwrap_or_default();
        let start = self.file.find(reference).map_err(|e| e.within("its reference station"))?;
        if entry.is_open {
            let source = &self.file.nodes[start];
            let gaps = source.service(entry.name).filter(|_| source.kind == Kind::Source);
            let gaps =
                gaps.ok_or_else(|| Error::invalid("its reference station is no source of arrivals"))?;
            let Moments { mean, variability, family } = self.moments(gaps, source.name)?;
            class.arrival_rate = Some(tidy(mean.recip()).map_err(|e| e.in_key("arrival_rate"))?);
            class.distribution = family;
            class.variability = Some(tidy(variability)?).filter(|variability| *variability != 1.into());
        } else {
            class.population =
                Some(number("customers").and_then(|n| n.count()).map_err(|e| e.in_key("customers"))?);
        }
        Ok((class, self.paths_from(start, r)?))
    }

    /// The classes that reach node `n`.
    fn visitors(&self, n: usize) -> Vec<usize> {
        (0..self.paths.len()).filter(|&r| self.paths[r].reaches(n)).collect()
    }

    /// In JSIM a region may have the name of a station, or of another region.
    fn add_pool(&mut self, name: &str, size: u64, stations: Vec<String>) {
        let is_taken = self.model.pools.iter().any(|pool| pool.name == name);
        let name =
            if is_taken { format!("{name} (pool {})", self.model.pools.len() + 1) } else { name.into() };
        self.model.pools.push(Pool::new(name, size, stations));
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}
