//! The binding for JavaScript.
