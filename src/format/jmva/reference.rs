//! JMVA shows a class's figures per visit to its reference station, and exaq per request.

use super::outline::Outline;
use crate::error::quoted;
use crate::format::xml::{attribute, children};
use crate::number::significant;
use crate::{Model, Number};
use num_traits::{One, Zero};
use roxmltree::Node;
use serde::{Deserialize, Serialize};

/// A class of a `.jmva` file that does not visit its reference station exactly once.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Reference {
    /// The index of the class.
    pub class: usize,
    /// The name of the class.
    pub name: String,
    /// The visits of one request to the reference station.
    pub visits: f64,
}

impl Reference {
    /// A sentence with the figures that JMVA shows for the class, given exaq's.
    #[must_use]
    pub fn figures_in_jmva(&self, throughput: f64, response_time: Option<f64>) -> String {
        let time = response_time
            .map(|time| format!(" and a response time of {}", significant(time / self.visits, 4)));
        format!(
            "For {}, JMVA shows a throughput of {}{}, per visit to the reference station.",
            quoted(&self.name),
            significant(throughput * self.visits, 4),
            time.unwrap_or_default()
        )
    }
}

/// The classes whose figures differ in JMVA, each with a note. `model` must still have the file's visits.
pub(super) fn references<'a>(
    root: Node<'a, 'a>,
    outline: &Outline<'_>,
    model: &Model,
    notes: &mut Vec<String>,
) -> Vec<Reference> {
    let lists = children(root, "parameters").flat_map(|parameters| children(parameters, "ReferenceStation"));
    let entries = lists.flat_map(|list| children(list, "Class"));
    let mut references = Vec::new();
    // Like all entries, they match the classes by position.
    for (r, (class, entry)) in outline.classes.iter().zip(entries).enumerate() {
        let name = attribute(entry, "refStation");
        let Some(station) = model.stations.iter().find(|station| Some(&*station.name) == name) else {
            continue;
        };
        let differs = |visits: &&Number| !visits.ratio().is_one() && !visits.ratio().is_zero();
        let Some(visits) = station.visits.as_ref().map(|visits| &visits[r]).filter(differs) else { continue };
        let visits = Number::from_ratio(visits.ratio().clone());
        notes.push(format!(
            "A request of {} makes {visits} visits to its reference station {}. JMVA counts those visits, so \
             its throughput is {visits} times exaq's, and its response time exaq's divided by {visits}.",
            quoted(&class.name),
            quoted(&station.name)
        ));
        references.push(Reference { class: r, name: class.name.clone(), visits: visits.to_f64() });
    }
    references
}
