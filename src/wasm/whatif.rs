//! The binding of the what-if panel.
