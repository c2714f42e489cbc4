//! The binding for JavaScript: it converts values and calls the library.
//!
//! Models arrive as JSON text, so that their numbers stay exact. An [`Error`] is thrown as a plain object.

// wasm-bindgen passes arguments by value.
#![allow(clippy::needless_pass_by_value)]

mod chart;
mod editor;
mod files;
mod job;
mod network;
mod upload;

mod corun;
mod distribution;
mod fit;
mod lab;
mod plan;
mod simulation;
mod whatif;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::{Error, Result};

/// A value for JavaScript, of the type that is generated for it.
fn to_js<T: Serialize + Tsify>(value: &T) -> Result<Ts<T>> {
    let converted = value.serialize(&serde_wasm_bindgen::Serializer::json_compatible());
    converted.map(Ts::new_unchecked).map_err(unconvertible)
}

fn from_js<T: DeserializeOwned + Tsify>(value: &Ts<T>) -> Result<T> {
    serde_wasm_bindgen::from_value(value.js_value()).map_err(unconvertible)
}

fn unconvertible(error: serde_wasm_bindgen::Error) -> Error {
    Error::invalid(error.to_string().trim_start_matches("Error: "))
}

/// Streams a partial result to the page. Only the job's own thread can, not those of the pool.
fn emit<T: Serialize + Tsify>(callback: &js_sys::Function, value: &T) -> Result<()> {
    let sent = callback.call1(&JsValue::NULL, &to_js(value)?.js_value());
    sent.map(drop).map_err(|_| Error::internal("a partial result could not be sent"))
}

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        to_js(&error).map_or_else(|_| error.message.into(), |error| error.js_value())
    }
}
