//! The binding of the Algorithms view.
