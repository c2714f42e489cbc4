//! How fast phases advance beside each other, when some of them come in bursts.
//!
//! A bursty phase is *active* for the share f of its time alone, and sends nothing otherwise. While some are active
//! together, the network gives each a speed v of at most 1. A phase then takes 1 + Σ p·(1/v − 1) times as long,
//! summed over the *patterns* of who is active with it, where p is the share of its time alone in that pattern.
//!
//! | Bursts | p, for two equal copies |
//! | --- | --- |
//! | Independent | f²: each copy is active by a chance of its own |
//! | In step | f: all bursts start together, and the shorter ones end first |
//!
//! So with f = 0.2 and v = 2/3, two copies take from 2% to 10% longer.

use super::budget::Budget;
use super::mix::{Member, Mix, Speeds};
use super::network::{Core, Machine};
use crate::Result;
use crate::number::binomial;

/// Past this many patterns, steady phases stand in for independent bursts.
pub(super) const MOST_PATTERNS: f64 = 256.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Overlap {
    Independent,
    InStep,
}

/// The cores of a phase, while they are active.
#[derive(Clone, Default)]
pub(super) struct Source {
    pub cores: Vec<Core>,
    /// Of all its cores, when the workload runs alone.
    pub throughput: f64,
}

/// A source, by its index, and the share f of the time for which it is active.
#[derive(Clone, Copy)]
pub(super) struct Activity {
    pub source: u32,
    pub share: f64,
}

/// A phase, in the three ways to take it. Without bursts they are the same.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub steady: Activity,
    pub independent: Activity,
    pub in_step: Activity,
}

/// Some copies of a phase in a mix.
struct Party {
    activity: Activity,
    copies: u32,
}

/// Solves the network of each mix of sources once.
pub(super) struct Controller<'a> {
    machine: &'a Machine,
    sources: &'a [Source],
    pub budget: Budget<'a>,
    speeds: Speeds,
    /// How many networks were solved.
    pub solved: u64,
    /// Whether some mix had more than [`MOST_PATTERNS`].
    pub had_too_many_patterns: bool,
}

impl<'a> Controller<'a> {
    pub fn new(machine: &'a Machine, sources: &'a [Source], budget: Budget<'a>) -> Self {
        Self { machine, sources, budget, speeds: Speeds::default(), solved: 0, had_too_many_patterns: false }
    }

    pub fn is_idle(&self, stage: Stage) -> bool {
        self.sources[stage.steady.source as usize].cores.is_empty()
    }

    /// The mean speed of each member of a mix of `stages`.
    pub fn mean_speeds(&mut self, stages: &[Stage], mix: &Mix, overlap: Overlap) -> Result<Vec<f64>> {
        let parties = |activity: fn(Stage) -> Activity| -> Vec<Party> {
            let party =
                |&Member { index, copies }| Party { activity: activity(stages[index as usize]), copies };
            mix.members().iter().map(party).collect()
        };
        if overlap == Overlap::InStep {
            return self.in_step(&parties(|stage| stage.in_step));
        }
        // Steady phases are the limit of many independent bursts. They also keep within the controller's capacity,
        // which p alone would not: it ignores that bursts which are slowed last longer, and so meet more often.
        let steady = self.in_step(&parties(|stage| stage.steady))?;
        let Some(independent) = self.independent(&parties(|stage| stage.independent))? else {
            self.had_too_many_patterns = true;
            return Ok(steady);
        };
        Ok(steady.into_iter().zip(independent).map(|(steady, independent)| steady.min(independent)).collect())
    }

    fn in_step(&mut self, parties: &[Party]) -> Result<Vec<f64>> {
        let mut ends: Vec<f64> = parties.iter().map(|party| party.activity.share).collect();
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        let mut delays = vec![0.0; parties.len()];
        let mut start = 0.0;
        for end in ends {
            let active =
                parties.iter().map(|party| if party.activity.share >= end { party.copies } else { 0 });
            self.add_delays(&mut delays, parties, &active.collect::<Vec<_>>(), end - start)?;
            start = end;
        }
        Ok(speeds_with(delays))
    }

    /// `None` if there are too many patterns.
    fn independent(&mut self, parties: &[Party]) -> Result<Option<Vec<f64>>> {
        let patterns: f64 = parties.iter().map(|party| f64::from(party.counts())).product();
        if patterns > MOST_PATTERNS {
            return Ok(None);
        }
        let mut delays = vec![0.0; parties.len()];
        for pattern in 0..patterns as u32 {
            let active = active_copies(parties, pattern);
            let chance = parties.iter().zip(&active).map(|(party, &active)| party.chance(active)).product();
            self.add_delays(&mut delays, parties, &active, chance)?;
        }
        Ok(Some(speeds_with(delays)))
    }

    /// Adds p·(1/v − 1) for a pattern that lasts the `share` of the time, with these `active` copies of each party.
    fn add_delays(
        &mut self,
        delays: &mut [f64],
        parties: &[Party],
        active: &[u32],
        share: f64,
    ) -> Result<()> {
        self.budget.spend(50.0 * (parties.len() + 2) as f64)?;
        let mut mix = Mix::default();
        for (party, &copies) in parties.iter().zip(active) {
            mix.add(party.activity.source, copies);
        }
        let speeds = self.speeds(&mix)?;
        for ((delay, party), &copies) in delays.iter_mut().zip(parties).zip(active) {
            if copies > 0 {
                let own_share = share * f64::from(copies) / f64::from(party.copies);
                *delay += own_share * (1.0 / speeds[mix.position(party.activity.source)] - 1.0);
            }
        }
        Ok(())
    }

    /// A source's speed is its shared throughput divided by its throughput alone.
    fn speeds(&mut self, mix: &Mix) -> Result<&[f64]> {
        let Self { machine, sources, budget, speeds, solved, .. } = self;
        speeds.remembered_or(mix, || {
            if let [] | [Member { copies: 1, .. }] = mix.members() {
                return Ok(vec![1.0]);
            }
            let mut cores = Vec::new();
            for member in mix.members() {
                cores.extend(sources[member.index as usize].cores.iter().map(|&core| (core, member.copies)));
            }
            let mut flows = budget.solve(machine, &cores)?.into_iter();
            *solved += 1;
            let speed = |member: &Member| {
                let source = &sources[member.index as usize];
                let shared: f64 = flows.by_ref().take(source.cores.len()).map(|flow| flow.throughput).sum();
                // Sharing never speeds a workload up, whatever the last digit says.
                (shared / source.throughput).min(1.0)
            };
            Ok(mix.members().iter().map(speed).collect())
        })
    }
}

impl Party {
    /// How many values the number of its active copies can take.
    fn counts(&self) -> u32 {
        if self.activity.share < 1.0 { self.copies + 1 } else { 1 }
    }

    /// That just so many of its copies are `active`, if each is by a chance of its own.
    fn chance(&self, active: u32) -> f64 {
        let share = self.activity.share;
        let idle = self.copies - active;
        binomial(self.copies.into(), active.into())
            * share.powi(active as i32)
            * (1.0 - share).powi(idle as i32)
    }
}

/// The digits of `pattern`, in mixed radix, are the idle copies of each party.
fn active_copies(parties: &[Party], mut pattern: u32) -> Vec<u32> {
    let mut active = Vec::new();
    for party in parties {
        active.push(party.copies - pattern % party.counts());
        pattern /= party.counts();
    }
    active
}

fn speeds_with(delays: Vec<f64>) -> Vec<f64> {
    delays.into_iter().map(|delay| 1.0 / (1.0 + delay)).collect()
}
