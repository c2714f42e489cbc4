//! A file's classes and stations, with their values still as text, since some may be `$variables`.

use super::marks::{SERVERS_MARK, THINK_TIME_MARK};
use crate::error::quoted;
use crate::format::xml::{attribute, child, elements, is};
use crate::model::{MOST_CLASSES, MOST_STATIONS, one_per_class, within_limit};
use crate::{Error, Result, Scheduling};
use roxmltree::Node;

pub(super) struct Outline<'a> {
    pub classes: Vec<ClassEntry<'a>>,
    pub stations: Vec<StationEntry<'a>>,
}

pub(super) struct ClassEntry<'a> {
    pub name: String,
    pub open: bool,
    /// The population, or the arrival rate.
    pub load: &'a str,
    pub priority: &'a str,
}

pub(super) struct StationEntry<'a> {
    pub name: String,
    pub tag: &'a str,
    pub kind: Kind,
    pub servers: &'a str,
    /// The servers that an `ldstation` was written for.
    pub marked_servers: Option<u64>,
    /// By class. At a load-dependent station, each is a list.
    pub service_times: Vec<&'a str>,
    pub visits: Vec<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Queue,
    LoadDependent,
    Priority(Scheduling),
    Delay,
    ThinkTime,
}

impl StationEntry<'_> {
    /// Whether JMVA itself knows its tag. Other tools invent some.
    pub fn is_standard(&self) -> bool {
        ["listation", "ldstation", "delaystation", "prsstation", "holstation"].contains(&self.tag)
    }
}

impl<'a> Outline<'a> {
    pub fn new(root: Node<'a, 'a>) -> Result<Self> {
        if !is(root, "model") {
            return Err(Error::invalid(format!(
                "this XML holds {}, not a model of JMVA or JSIM",
                quoted(root.tag_name().name())
            )));
        }
        let parameters = child(root, "parameters")?;
        let classes = elements(parameters, "classes")?;
        let stations = elements(parameters, "stations")?;
        within_limit(classes.len(), MOST_CLASSES).map_err(|e| e.in_key("classes"))?;
        within_limit(stations.len(), MOST_STATIONS).map_err(|e| e.in_key("stations"))?;
        let name_of = |node, kind: &str, index: usize| {
            attribute(node, "name").map_or_else(|| format!("{kind} {}", index + 1), String::from)
        };
        let mut outline = Self { classes: Vec::new(), stations: Vec::new() };
        for (r, &node) in classes.iter().enumerate() {
            let name = name_of(node, "class", r);
            outline.classes.push(class(node, &name).map_err(|e| e.in_class(r, &name))?);
        }
        for (k, node) in stations.into_iter().enumerate() {
            let name = name_of(node, "station", k);
            outline.stations.push(station(node, &name, classes.len()).map_err(|e| e.in_station(k, &name))?);
        }
        Ok(outline)
    }
}

fn class<'a>(node: Node<'a, 'a>, name: &str) -> Result<ClassEntry<'a>> {
    let open = is(node, "openclass");
    if !open && !is(node, "closedclass") {
        return Err(Error::invalid(format!("{} is no kind of class", quoted(node.tag_name().name()))));
    }
    let key = if open { "rate" } else { "population" };
    let load = attribute(node, key).ok_or_else(|| Error::invalid("is missing").in_key(key))?;
    Ok(ClassEntry { name: name.into(), open, load, priority: attribute(node, "priority").unwrap_or("0") })
}

fn station<'a>(node: Node<'a, 'a>, name: &str, classes: usize) -> Result<StationEntry<'a>> {
    let mut comments = node.children().filter(Node::is_comment).filter_map(|comment| comment.text());
    let marked = comments.clone().any(|comment| comment == THINK_TIME_MARK);
    let marked_servers = comments.find_map(|comment| comment.strip_prefix(SERVERS_MARK)?.trim().parse().ok());
    let kind = match node.tag_name().name().to_ascii_lowercase().as_str() {
        "listation" => Kind::Queue,
        "ldstation" => Kind::LoadDependent,
        "delaystation" if marked => Kind::ThinkTime,
        "delaystation" => Kind::Delay,
        "prsstation" => Kind::Priority(Scheduling::Preemptive),
        "holstation" => Kind::Priority(Scheduling::Priority),
        tag if tag.contains("prio") && tag.contains("preempt") && !tag.contains("non") => {
            Kind::Priority(Scheduling::Preemptive)
        }
        tag if tag.contains("prio") => Kind::Priority(Scheduling::Priority),
        tag => return Err(Error::refused(format!("{} is no kind of station that exaq knows", quoted(tag)))),
    };
    // Entries match classes by position: their names can be stale.
    let by_class = |tag: &str| -> Result<Vec<&'a str>> {
        let entries = elements(node, tag)?;
        one_per_class(entries.len(), classes).map_err(|e| e.in_key(tag))?;
        entries.into_iter().map(|entry| content(entry).map_err(|e| e.in_key(tag))).collect()
    };
    Ok(StationEntry {
        name: name.into(),
        tag: node.tag_name().name(),
        kind,
        servers: attribute(node, "servers").unwrap_or("1"),
        marked_servers,
        service_times: by_class("servicetimes")?,
        visits: by_class("visits")?,
    })
}

/// An element's text, which comments may surround but not split.
fn content<'a>(element: Node<'a, 'a>) -> Result<&'a str> {
    let texts = element.children().filter(Node::is_text).filter_map(|node| node.text());
    match texts.map(str::trim).filter(|text| !text.is_empty()).take(2).collect::<Vec<_>>()[..] {
        [] => Ok(""),
        [text] => Ok(text),
        _ => Err(Error::invalid("a value is split in two by a comment or an element")),
    }
}
