//! What the user says of a recording: corrections of its columns, and the model that is wanted.

use super::notes::listed;
use crate::error::quoted;
use crate::series::{Column, Role};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// How to fit. Start from `FitSettings::default()`.
///
/// A column is given by its heading, its name or a word of these, or as `#3` by its number among those of all files.
/// `*` stands for all that the setting applies to. Times are in seconds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FitSettings {
    /// By column, what it holds.
    pub roles: BTreeMap<String, Role>,
    /// By column, the name of its class or station. Those of one name are added up. `*` names all classes.
    pub names: BTreeMap<String, String>,
    /// By column of utilization, its cores.
    pub servers: BTreeMap<String, u64>,
    /// The only columns of utilization to use, unless it is empty.
    pub hosts: Vec<String>,
    /// By the name of a file, what is added to its times.
    pub shifts: BTreeMap<String, f64>,
    /// Whether the model has users who think. That is refused unless they were counted.
    pub closed: bool,
    /// Whether it has them if they were counted.
    pub closed_if_counted: bool,
    /// The model's load.
    pub load: Load,
    /// What becomes of the utilization that no class explains.
    pub background: Background,
    /// The length of the intervals that are fitted. By default it is chosen from the data.
    pub window: Option<f64>,
    /// What is left out at the start, such as a warm-up.
    pub skip: f64,
    /// The time after the start from which the rest is left out.
    pub until: Option<f64>,
}

/// Which of the measured loads a model gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Load {
    /// The mean over all intervals.
    #[default]
    Mean,
    /// The most users, or else the throughputs of the busiest stretch.
    Peak,
}

/// What becomes of the utilization that no class explains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Background {
    /// It is fitted, and left out of the model.
    #[default]
    Apart,
    /// It is fitted, and one more open class brings it.
    Class,
    /// There is taken to be none.
    Zero,
}

impl FitSettings {
    pub(super) fn check(&self) -> Result<()> {
        let times = [("window", self.window), ("skip", Some(self.skip)), ("until", self.until)];
        for (key, time) in
            times.into_iter().chain(self.shifts.values().map(|shift| ("shifts", Some(shift.abs()))))
        {
            if time.is_some_and(|time| !(0.0..=1e10).contains(&time)) {
                return Err(Error::invalid("must be from 0 to 1e10 seconds").in_key(key));
            }
        }
        Ok(())
    }

    /// Returns for each column whether its servers were given.
    pub(super) fn correct(&self, columns: &mut [Column]) -> Result<Vec<bool>> {
        for (wanted, &role) in &self.roles {
            for index in select(columns, wanted, "column", |_| true)? {
                (columns[index].role, columns[index].other_role) = (role, None);
            }
        }
        let mut are_given = vec![false; columns.len()];
        let (for_all, for_some): (Vec<_>, Vec<_>) =
            self.servers.iter().partition(|&(wanted, _)| wanted == "*");
        for (wanted, &servers) in for_all.into_iter().chain(for_some) {
            if !(1..=1_000_000_000).contains(&servers) {
                return Err(Error::invalid("must be from 1 to 1,000,000,000").in_key("servers"));
            }
            for index in select(columns, wanted, "station", Role::is_utilization)? {
                (columns[index].servers, are_given[index]) = (servers, true);
            }
        }
        let hosts = self.hosts.iter().map(|wanted| select(columns, wanted, "host", Role::is_utilization));
        let hosts = hosts.collect::<Result<Vec<_>>>()?.concat();
        let mut names = Vec::new();
        for (wanted, name) in &self.names {
            let applies = |role: Role| role.is_throughput() || (wanted != "*" && role.is_utilization());
            names.extend(
                select(columns, wanted, "class or station", applies)?.into_iter().map(|index| (index, name)),
            );
        }
        for (index, name) in names.into_iter().filter(|(_, name)| !name.trim().is_empty()) {
            columns[index].name = name.trim().into();
        }
        for (index, column) in columns.iter_mut().enumerate() {
            if column.role.is_utilization() && !hosts.is_empty() && !hosts.contains(&index) {
                column.role = Role::Ignored;
            }
        }
        Ok(are_given)
    }
}

/// The indices of the columns that `wanted` stands for, among those whose role `applies`.
fn select(
    columns: &[Column],
    wanted: &str,
    kind: &str,
    applies: impl Fn(Role) -> bool,
) -> Result<Vec<usize>> {
    let eligible: Vec<usize> = (0..columns.len()).filter(|&index| applies(columns[index].role)).collect();
    let that = |holds: &dyn Fn(&Column) -> bool| -> Vec<usize> {
        eligible.iter().copied().filter(|&index| holds(&columns[index])).collect()
    };
    let position = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
    if let Some(index) = wanted.strip_prefix('#').and_then(position).filter(|&index| index < columns.len()) {
        return Ok(eligible.into_iter().filter(|&own| own == index).collect());
    }
    if wanted == "*" {
        return Ok(eligible);
    }
    let has_word = |text: &str| text.split([' ', '_', ':']).any(|word| word.eq_ignore_ascii_case(wanted));
    let of_one_name = |found: Vec<usize>| {
        if found.iter().all(|&index| columns[index].name == columns[found[0]].name) {
            found
        } else {
            Vec::new()
        }
    };
    let ways = [
        that(&|own| own.heading == wanted),
        that(&|own| own.name == wanted),
        position(wanted).and_then(|at| eligible.get(at).copied()).into_iter().collect(),
        of_one_name(that(&|own| has_word(&own.name))),
        of_one_name(that(&|own| has_word(&own.heading))),
    ];
    ways.into_iter().find(|found| !found.is_empty()).ok_or_else(|| {
        let present = listed(eligible.iter().map(|&index| &columns[index].name)).unwrap_or("none".into());
        Error::invalid(format!("there is no {kind} {}; the files have {present}", quoted(wanted)))
    })
}
