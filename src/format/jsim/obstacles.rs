//! The features of a file that exaq cannot model.

use crate::error::quoted;
use crate::{Error, Result};

/// Keeps the refusal short. Real files have far fewer kinds.
const MOST_FEATURES: usize = 12;

/// Each feature with the places that have it.
#[derive(Default)]
pub(super) struct Obstacles(Vec<(String, Vec<String>)>);

impl Obstacles {
    pub fn add(&mut self, feature: &str, place: &str) {
        let place = quoted(place);
        let has_room = self.0.len() < MOST_FEATURES;
        match self.0.iter_mut().find(|(known, _)| known == feature) {
            Some((_, places)) if !places.contains(&place) => places.push(place),
            None if has_room => self.0.push((feature.into(), vec![place])),
            _ => {}
        }
    }

    /// A refusal that names them all, if there are any.
    pub fn check(&self) -> Result<()> {
        let in_words = |(feature, places): &(String, Vec<String>)| match &places[..] {
            [only] => format!("{feature}, at {only}"),
            [first, second] => format!("{feature}, at {first} and {second}"),
            _ => format!("{feature}, at {} and {} more", places[0], places.len() - 1),
        };
        if self.0.is_empty() {
            return Ok(());
        }
        let features: Vec<String> = self.0.iter().map(in_words).collect();
        Err(Error::refused(format!("exaq cannot model what this JSIM file has: {}", features.join("; "))))
    }
}
