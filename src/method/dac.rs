//! Not built yet.

use super::{Accuracy, Algorithm, Engine};
use crate::Error;

pub(super) const ALGORITHM: Algorithm = Algorithm {
    accuracy: Accuracy::Floating,
    cost: |_| Err(Error::refused("it is not built yet")),
    engine: Engine::Direct(|_, _| Err(Error::refused("it is not built yet"))),
};

/// The joint distribution of the jobs at all stations. It serializes as a list of `{ jobs, probability }`.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Joint(());

impl Joint {
    /// The distribution of a network without jobs.
    pub(crate) fn without_jobs(_stations: usize) -> Self {
        Self(())
    }
}
