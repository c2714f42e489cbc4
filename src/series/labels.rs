//! What tells the series of one metric apart, and gives their classes and stations their names.

use super::words::is_among;
use crate::format::sheet::folded;

/// Labels that say what is measured, the most telling first.
const METRICS: &str = "name_ metric metricname field series counter measurement";
const OF_CLASSES: &str = "handler route endpoint path uri url transaction operation label name \
    service deployment app container containername pod job";
/// The number at the end of such a name is that of a replica.
const CONTAINERS: &str = "deployment container containername pod podname";
const OF_STATIONS: &str = "service deployment app container containername pod podname name command \
    host hostname server node instance";
const OTHERS: &str = "cpu core mode state type method code status namespace device dev iface pid";

/// Pairs of a key, which is folded, and a value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Labels(Vec<(String, String)>);

impl Labels {
    /// Whether a column with this heading usually holds labels.
    pub fn is_key(heading: &str) -> bool {
        let key = folded(heading);
        // `CPU (%)` and `CPU(cores)` are no labels.
        !heading.contains('(')
            && [METRICS, OF_CLASSES, OF_STATIONS, OTHERS].iter().any(|keys| is_among(&key, keys))
    }

    pub fn add(&mut self, key: &str, value: &str) {
        // Prometheus's `__name__` is not the `name` of a container.
        let key = if key == "__name__" { "name_".into() } else { folded(key) };
        if !value.is_empty() {
            self.0.push((key, value.into()));
        }
    }

    /// Takes the labels out of `cpu{pod="a"}` or `cpu(host=a)`, and returns what is left.
    pub fn take_from<'a>(&mut self, text: &'a str) -> &'a str {
        let inside = text.strip_suffix(['}', ')']).and_then(|open| open.split_once(['{', '(']));
        let Some((metric, pairs)) = inside.filter(|(_, pairs)| pairs.contains('=')) else { return text };
        for (key, value) in pairs.split(',').filter_map(|pair| pair.split_once('=')) {
            self.add(key.trim(), value.trim_matches([' ', '"']));
        }
        metric.trim()
    }

    pub fn get(&self, wanted: &str) -> Option<&str> {
        self.0.iter().find(|(key, _)| key == wanted).map(|(_, value)| &**value)
    }

    fn first_of(&self, keys: &str) -> Option<&str> {
        keys.split_whitespace().find_map(|key| self.get(key))
    }

    pub fn without(&self, keys: &[&str]) -> Self {
        Self(self.0.iter().filter(|(key, _)| !keys.contains(&&**key)).cloned().collect())
    }

    pub fn metric(&self) -> Option<&str> {
        self.first_of(METRICS)
    }

    pub fn class(&self) -> Option<&str> {
        self.first_of(OF_CLASSES)
    }

    /// Whether they are those of requests, such as a route or a status.
    pub fn are_of_requests(&self) -> bool {
        self.first_of("handler route endpoint path uri url method code status").is_some()
    }

    pub fn are_of_a_container(&self) -> bool {
        self.first_of(CONTAINERS).or_else(|| self.first_of("service containerid")).is_some()
    }

    /// The same for all replicas of a service.
    pub fn station(&self, is_container: bool) -> Option<&str> {
        let name = without_pod_suffix(self.first_of(OF_STATIONS)?);
        let numbered = name.rsplit_once(['_', '-', '.']).filter(|(_, last)| last.parse::<u16>().is_ok());
        Some(numbered.filter(|_| is_container).map_or(name, |(service, _)| service))
    }

    /// The values of the labels in which the series of a file differ.
    pub fn in_words(&self, differs: impl Fn(&str) -> bool) -> String {
        let values: Vec<&str> =
            self.0.iter().filter(|(key, _)| differs(key)).map(|(_, value)| &**value).collect();
        values.join(" ")
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(key, value)| (&**key, &**value))
    }
}

/// Kubernetes names a deployment's pods like `web-5bf47bfff4-ddjmx`, with no vowel in either suffix.
pub(super) fn without_pod_suffix(name: &str) -> &str {
    let is_generated =
        |part: &str| part.bytes().all(|byte| b"bcdfghjklmnpqrstvwxz0123456789".contains(&byte));
    match name.rsplitn(3, '-').collect::<Vec<_>>()[..] {
        [pod, set, service] if pod.len() == 5 && set.len() > 5 && is_generated(pod) && is_generated(set) => {
            service
        }
        _ => name,
    }
}
