//! Predictions beside the main one: more copies, pairs of workloads, and one moment as a model.

use super::budget::Budget;
use super::fitted::{Fitted, busy_cores};
use super::network::{Core, CoreRate};
use super::scenario::Scenario;
use super::timeline::{Group, Span};
use crate::model::{MOST_CLASSES, within_limit};
use crate::{Class, Error, ErrorKind, Model, Number, Result, Servers, Station};
use serde::Serialize;

const COPIES: [u32; 6] = [1, 2, 3, 4, 6, 8];
/// A larger matrix could not be read.
const LARGEST_MATRIX: usize = 64;

/// Slowdowns in percent. What would take too long is left out.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
pub(crate) struct Comparisons {
    /// For each workload, pairs of a number of its copies, with nothing else running, and their mean.
    pub by_copies: Vec<Vec<(u32, Span)>>,
    /// Of one copy of the row's workload, started together with one copy of the column's.
    pub matrix: Option<Vec<Vec<Span>>>,
}

/// `None` for work that is refused.
pub(super) fn unless_refused<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind == ErrorKind::Refused => Ok(None),
        result => result.map(Some),
    }
}

impl Fitted<'_> {
    pub fn compare(&self) -> Result<Comparisons> {
        let count = self.workloads.len();
        let mut by_copies = vec![Vec::new(); count];
        let mut timeline = self.timeline(Budget::ASIDE);
        for copies in COPIES {
            for (index, curve) in by_copies.iter_mut().enumerate() {
                let delays = unless_refused(timeline.delays(&self.groups(index, copies), &mut || Ok(())))?;
                let mean = delays.map(|delays| Span::mean(&delays));
                curve.extend(mean.map(|delay| (copies, self.slowdown_percent(index, delay))));
            }
        }
        let matrix = if count > LARGEST_MATRIX { None } else { unless_refused(self.matrix())? };
        Ok(Comparisons { by_copies, matrix })
    }

    fn matrix(&self) -> Result<Vec<Vec<Span>>> {
        let count = self.workloads.len();
        let mut matrix = vec![vec![Span::between(0.0, 0.0); count]; count];
        let mut timeline = self.timeline(Budget::ASIDE);
        for (a, b) in (0..count).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            let delays = timeline.delays(&[self.together(a, 1), self.together(b, 1)], &mut || Ok(()))?;
            matrix[a][b] = self.slowdown_percent(a, delays[0]);
            matrix[b][a] = self.slowdown_percent(b, delays[1]);
        }
        Ok(matrix)
    }

    /// The slowdown of the first of some workloads that start together, each with its number of copies.
    pub(super) fn first_slowdown(&self, mix: &[(usize, u32)]) -> Result<Span> {
        let groups: Vec<Group<'_>> =
            mix.iter().map(|&(index, copies)| self.together(index, copies)).collect();
        let delays = self.timeline(Budget::ASIDE).delays(&groups, &mut || Ok(()))?;
        let (first, _) = mix[0];
        Ok(self.slowdown_percent(first, delays[0]))
    }
}

impl Scenario {
    /// The network while some phases run together. Each pair is the index of a workload and of the phase
    /// that one copy of it is in. Each busy core becomes a class and a station.
    ///
    /// # Errors
    /// As [`predict`](Self::predict), and if there is no such phase or all of them are idle.
    pub fn model(&self, phases: &[(usize, usize)]) -> Result<Model> {
        let fitted = Fitted::new(self, &())?;
        let mut cores: Vec<(String, Core)> = Vec::new();
        for (position, &(index, entry)) in phases.iter().enumerate() {
            let phase = fitted.workloads.get(index).and_then(|workload| workload.phases.get(entry));
            let phase = phase.ok_or_else(|| Error::invalid("the scenario has no such phase"))?;
            let copy = phases[..=position].iter().filter(|&&(other, _)| other == index).count();
            let mut name = fitted.workloads[index].name.clone();
            if phases.iter().filter(|&&(other, _)| other == index).count() > 1 {
                name = format!("{name} #{copy}");
            }
            for (core, number) in busy_cores(&phase.cores).zip(1..) {
                let mut name = if phase.cores.len() > 1 { format!("{name}.{number}") } else { name.clone() };
                while cores.iter().any(|(taken, _)| *taken == name) {
                    name.push('′');
                }
                cores.push((name, core));
            }
            within_limit(cores.len(), MOST_CLASSES).map_err(|e| e.within("the cores"))?;
        }
        if cores.is_empty() {
            return Err(Error::invalid("these phases send no requests; choose a busy one"));
        }

        let mut controller = Station::new("DRAM controller", vec![exact(self.controller_ns)?; cores.len()]);
        controller.servers = servers(self.controller_servers);
        let mut model = Model::new(Vec::new(), vec![controller]);
        model.name = Some("Phases that share a DRAM controller".into());
        model.time_unit = Some("ns".into());
        for (r, (name, core)) in cores.iter().enumerate() {
            let mut demands = vec![0.into(); cores.len()];
            demands[r] = exact(core.gap_ns)?;
            let mut station = Station::new(format!("{name} core"), demands);
            match fitted.machine.core_rate {
                CoreRate::Servers(count) => station.servers = servers(count),
                rate @ CoreRate::PowerLaw(_) => {
                    let speeds = (1..=core.requests).map(|k| exact(rate.speed(k, core.requests)));
                    station.speeds = Some(speeds.collect::<Result<_>>()?);
                }
            }
            model.classes.push(Class::closed(name, core.requests.into(), 0.into()));
            model.stations.push(station);
        }
        Ok(model)
    }
}

fn servers(count: u32) -> Option<Servers> {
    (count > 1).then_some(Servers::Count(count.into()))
}

/// The shortest decimal that reads back as `value`.
fn exact(value: f64) -> Result<Number> {
    if (1e-4..1e15).contains(&value) { value.to_string() } else { format!("{value:e}") }.parse()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::corun::Workload;

    #[test]
    fn each_comparison_is_the_prediction_for_its_own_mix() {
        let all = Scenario { bursts: true, ..Scenario::parsec() };
        let slowdown = |workloads: Vec<Workload>| {
            Scenario { workloads, ..all }.predict(&()).unwrap().runs[0].slowdown_percent
        };
        let comparisons = Fitted::new(&all, &()).unwrap().compare().unwrap();
        for (a, first) in all.workloads.iter().enumerate() {
            for (b, second) in all.workloads.iter().enumerate() {
                let expected = slowdown(vec![first.clone(), second.clone()]);
                assert!((comparisons.matrix.as_ref().unwrap()[a][b].middle - expected).abs() < 1e-9);
            }
            assert_eq!(comparisons.by_copies[a].len(), COPIES.len());
            for &(copies, found) in &comparisons.by_copies[a] {
                assert!((found.middle - slowdown(vec![Workload { copies, ..first.clone() }])).abs() < 1e-9);
            }
        }
    }
}
