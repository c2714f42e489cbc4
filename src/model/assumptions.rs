//! What a solution takes for granted where the model is silent or inexact, and the user might not.

use super::routing::{COUNTED_AT_FIRST_STATION, is_rounded, lacks_start};
use super::{Model, Network};

impl Network {
    /// Sentences for a solution's notes. They name nothing, since a renaming does not solve again.
    pub fn assumptions(&self, model: &Model) -> Vec<String> {
        let mut matrices = model.classes.iter().filter_map(|class| class.routing.as_deref());
        let notes = [
            (
                (0..self.nodes.len()).any(|k| self.depends_on_sharing(model, k)),
                "Processor sharing is assumed. First come, first served would give other figures.",
            ),
            (matrices.clone().any(|matrix| lacks_start(model, matrix)), COUNTED_AT_FIRST_STATION),
            (
                matrices.any(|matrix| matrix.iter().any(|row| is_rounded(row))),
                "Rows of routing that sum to within a millionth of 1 were scaled to sum to exactly 1.",
            ),
        ];
        notes.into_iter().filter(|&(applies, _)| applies).map(|(_, note)| note.into()).collect()
    }

    /// The order of service makes no difference if no job ever waits, or if all take equally long.
    fn depends_on_sharing(&self, model: &Model, k: usize) -> bool {
        let station = &model.stations[k];
        if station.scheduling.is_some() || !self.can_queue(model, k) {
            return false;
        }
        let visitors = self.visitors(model, &[k]);
        visitors.iter().any(|&r| station.service_time(r) != station.service_time(visitors[0]))
    }
}
