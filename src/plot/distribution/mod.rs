//! Queue-length distributions, cut down to what a page can draw.

mod bulk;
pub mod marginals;
pub mod pair;
