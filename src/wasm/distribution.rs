//! The binding of the distribution panel.
