//! Four doubles side by side, and four complex numbers, for loops that run in vector registers.
//!
//! No operation is fused, so every processor gives the same bits.
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

mod complex;
#[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
#[path = "portable.rs"]
mod doubles;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
#[path = "simd128.rs"]
mod doubles;

pub(crate) use complex::Complexes;
pub(crate) use doubles::Doubles;
