//! Not built yet.

use super::{Accuracy, Algorithm, Engine};
use crate::Error;

pub(super) const ALGORITHM: Algorithm = Algorithm {
    accuracy: Accuracy::Approximate,
    cost: |_| Err(Error::refused("it is not built yet")),
    engine: Engine::Direct(|_, _| Err(Error::refused("it is not built yet"))),
};
