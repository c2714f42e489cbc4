//! A file's classes, nodes and connections.
//!
//! A node has three *sections*, for input, service and output. Their parameters are Java objects, each with the
//! name of its class, and with a value or further parameters.

use super::obstacles::Obstacles;
use crate::error::quoted;
use crate::format::xml::{attribute, child, children, is};
use crate::model::{MOST_CLASSES, within_limit};
use crate::{Error, Result};
use std::collections::BTreeMap;

pub(super) type Element<'a> = roxmltree::Node<'a, 'a>;

const MOST_NODES: usize = 400;
/// Of the routing between all nodes, for all classes together.
const MOST_ROUTES: usize = 1_000_000;

pub(super) struct File<'a> {
    pub sim: Element<'a>,
    pub classes: Vec<ClassEntry<'a>>,
    pub nodes: Vec<Node<'a>>,
    indices: BTreeMap<&'a str, usize>,
}

pub(super) struct ClassEntry<'a> {
    pub name: &'a str,
    pub is_open: bool,
    pub element: Element<'a>,
}

pub(super) struct Node<'a> {
    pub name: &'a str,
    pub kind: Kind,
    /// The nodes that it is connected to.
    pub links: Vec<usize>,
    element: Element<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Source,
    Sink,
    Server,
    SharedServer,
    Delay,
    Fork,
    Join,
    /// Jobs pass straight through.
    Router,
    /// It is among the obstacles.
    Unknown,
}

#[derive(Clone, Copy)]
pub(super) struct Parameter<'a>(Element<'a>);

impl<'a> File<'a> {
    pub fn new(root: Element<'a>, obstacles: &mut Obstacles) -> Result<Self> {
        let sim = if is(root, "sim") { root } else { child(root, "sim")? };
        let class = |element| ClassEntry {
            name: attribute(element, "name").unwrap_or_default(),
            is_open: attribute(element, "type") == Some("open"),
            element,
        };
        let classes: Vec<ClassEntry<'a>> = children(sim, "userClass").map(class).collect();
        let count = children(sim, "node").count();
        within_limit(classes.len(), MOST_CLASSES).map_err(|e| e.in_key("classes"))?;
        within_limit(count, MOST_NODES).map_err(|e| e.in_key("stations"))?;
        within_limit(classes.len() * count * count, MOST_ROUTES)
            .map_err(|e| e.within("routes between stations"))?;

        let mut file = Self { sim, classes, nodes: Vec::new(), indices: BTreeMap::new() };
        for element in children(sim, "node") {
            let name = attribute(element, "name").unwrap_or_default();
            if file.indices.insert(name, file.nodes.len()).is_some() {
                return Err(Error::invalid(format!("two stations are named {}", quoted(name))));
            }
            let kind = kind(element).unwrap_or_else(|feature| {
                obstacles.add(&feature, name);
                Kind::Unknown
            });
            file.nodes.push(Node { name, kind, links: Vec::new(), element });
        }
        for connection in children(sim, "connection") {
            let end = |key| {
                file.find(attribute(connection, key).unwrap_or_default())
                    .map_err(|e| e.within("a connection"))
            };
            let (from, to) = (end("source")?, end("target")?);
            if !file.nodes[from].links.contains(&to) {
                file.nodes[from].links.push(to);
            }
        }
        Ok(file)
    }

    pub fn find(&self, name: &str) -> Result<usize> {
        let unknown = || Error::invalid(format!("there is no station {}", quoted(name)));
        self.indices.get(name).copied().ok_or_else(unknown)
    }

    pub fn has_unknown_nodes(&self) -> bool {
        self.nodes.iter().any(|node| node.kind == Kind::Unknown)
    }

    /// The nodes that take time, with their indices.
    pub fn stations(&self) -> impl Iterator<Item = (usize, &Node<'a>)> {
        self.nodes.iter().enumerate().filter(|(_, node)| node.is_station())
    }
}

/// Or else the feature that it stands for.
fn kind(node: Element<'_>) -> Result<Kind, String> {
    let name = |section| attribute(section, "className").unwrap_or_default();
    let sections: Vec<&str> = children(node, "section").map(name).collect();
    Ok(match sections[..] {
        ["JobSink"] => Kind::Sink,
        ["RandomSource", "ServiceTunnel", "Router"] => Kind::Source,
        ["Queue", "Server" | "PreemptiveServer", "Router"] => Kind::Server,
        ["Queue", "PSServer", "Router"] => Kind::SharedServer,
        ["Queue", "Delay", "Router"] => Kind::Delay,
        ["Queue", "ServiceTunnel" | "LogTunnel", "Router"] => Kind::Router,
        ["Queue", "ServiceTunnel", "Fork"] => Kind::Fork,
        ["Join", "ServiceTunnel", "Router"] => Kind::Join,
        ["Storage" | "Enabling", ..] => return Err("the places and transitions of a Petri net".into()),
        [_, "ClassSwitch", _] => return Err("class switching".into()),
        ["Semaphore", ..] => return Err("a semaphore".into()),
        ["Join", _, "Fork"] => return Err("a scaler".into()),
        [_, server, _] if server.contains("Polling") => return Err("a polling server".into()),
        _ => return Err(format!("a station of the kind {}", quoted(&sections.join(" ")))),
    })
}

impl<'a> Node<'a> {
    pub fn is_station(&self) -> bool {
        matches!(self.kind, Kind::Server | Kind::SharedServer | Kind::Delay)
    }

    /// Of all its sections.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter<'a>> {
        children(self.element, "section").flat_map(|section| children(section, "parameter")).map(Parameter)
    }

    pub fn parameter(&self, name: &str) -> Option<Parameter<'a>> {
        self.parameters().find(|parameter| parameter.name() == name)
    }

    /// What a class has in the list of this name, or of this Java class.
    pub fn setting(&self, list: &str, class: &str) -> Option<Parameter<'a>> {
        let list =
            self.parameter(list).or_else(|| self.parameters().find(|parameter| parameter.kind() == list))?;
        let label = children(list.0, "refClass").find(|label| label.text().unwrap_or_default() == class)?;
        label.next_sibling_element().map(Parameter)
    }

    /// A class's service times, or at a source its times between arrivals.
    pub fn service(&self, class: &str) -> Option<Parameter<'a>> {
        self.setting("ServerStrategy", class).or_else(|| self.setting("ServiceStrategy", class))
    }

    /// A count that is −1, or absent, for no limit.
    pub fn limit(&self, name: &str) -> Result<Option<u64>> {
        limit(self.parameter(name).map(Parameter::value)).map_err(|e| e.within(name))
    }
}

pub(super) fn limit(text: Option<&str>) -> Result<Option<u64>> {
    text.filter(|text| text.trim() != "-1").map(|text| text.parse::<crate::Number>()?.count()).transpose()
}

impl<'a> Parameter<'a> {
    pub fn name(self) -> &'a str {
        attribute(self.0, "name").unwrap_or_default()
    }

    /// Its Java class, without the package.
    pub fn kind(self) -> &'a str {
        attribute(self.0, "classPath").and_then(|path| path.rsplit('.').next()).unwrap_or_default()
    }

    pub fn value(self) -> &'a str {
        children(self.0, "value").next().and_then(|value| value.text()).unwrap_or_default()
    }

    pub fn number(self) -> Result<f64> {
        Ok(self.value().parse::<crate::Number>().map_err(|e| e.within(quoted(self.name())))?.to_f64())
    }

    pub fn parts(self) -> impl Iterator<Item = Self> {
        children(self.0, "subParameter").map(Self)
    }

    /// Itself, and its parts at any depth.
    pub fn all_within(self) -> impl Iterator<Item = Self> {
        self.0.descendants().filter(|&node| is(node, "subParameter") || is(node, "parameter")).map(Self)
    }
}
