//! Exact solutions of multiclass queueing networks.

mod context;
mod error;
pub mod format;
mod model;
mod number;
pub mod study;

pub use context::{Monitor, Progress};
pub use error::{Error, ErrorKind, Place, Result};
pub use format::read;
pub use model::{Class, Model, Parameter, Servers, Station, Sweep};
pub use number::Number;
