//! The order of a trace's phases, written like `1x120 3 2x5`: phase 1 for 120 steps, phase 3 for one, ….

use crate::error::quoted;
use crate::{Error, Result};
use serde::{Serialize, Serializer};
use std::{fmt, str::FromStr};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Sequence {
    pub stretches: Vec<Stretch>,
}

/// Some steps in a row of one phase.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stretch {
    /// Its index.
    pub phase: u32,
    pub steps: u32,
}

/// The number of steps in each of `phases` phases.
pub(crate) fn steps_by_phase(sequence: &str, phases: usize) -> Result<Vec<f64>> {
    let mut totals = vec![0.0; phases];
    for Stretch { phase, steps } in sequence.parse::<Sequence>()?.stretches {
        let total = totals.get_mut(phase as usize);
        *total.ok_or_else(|| Error::invalid("the sequence names a phase that is missing"))? +=
            f64::from(steps);
    }
    Ok(totals)
}

impl FromIterator<u32> for Sequence {
    fn from_iter<I: IntoIterator<Item = u32>>(phases: I) -> Self {
        let mut stretches: Vec<Stretch> = Vec::new();
        for phase in phases {
            match stretches.last_mut() {
                Some(last) if last.phase == phase => last.steps += 1,
                _ => stretches.push(Stretch { phase, steps: 1 }),
            }
        }
        Self { stretches }
    }
}

impl FromStr for Sequence {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let stretch = |word: &str| {
            let (phase, steps) = word.split_once('x').unwrap_or((word, "1"));
            Some(Stretch {
                phase: phase.parse::<u32>().ok()?.checked_sub(1)?,
                steps: steps.parse().ok().filter(|&steps| steps > 0)?,
            })
        };
        let stretches = text.split_ascii_whitespace().map(|word| {
            stretch(word).ok_or_else(|| {
                Error::invalid(format!("{} is not like 3 or 3x20, for 20 steps of phase 3", quoted(word)))
            })
        });
        Ok(Self { stretches: stretches.collect::<Result<_>>()? })
    }
}

impl fmt::Display for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, &Stretch { phase, steps }) in self.stretches.iter().enumerate() {
            write!(f, "{}{}", if index == 0 { "" } else { " " }, phase + 1)?;
            if steps > 1 {
                write!(f, "x{steps}")?;
            }
        }
        Ok(())
    }
}

impl Serialize for Sequence {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_string())
    }
}
