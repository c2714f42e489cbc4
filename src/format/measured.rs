//! The key `measured` of a model file.

use super::fields::Json;
use crate::{LoadLevel, Measured, Result};

pub(super) fn read(value: Json<'_>) -> Result<Measured> {
    let fields = value.object()?;
    fields.allow_only(&["source", "classes", "mean", "peak", "levels"])?;
    Ok(Measured {
        source: fields.optional("source", Json::text)?.unwrap_or_default(),
        classes: fields.optional("classes", |names| names.list(Json::text))?.unwrap_or_default(),
        mean: fields.required("mean", level)?,
        peak: fields.required("peak", level)?,
        levels: fields.required("levels", |levels| levels.list(level))?,
    })
}

fn level(value: Json<'_>) -> Result<LoadLevel> {
    let fields = value.object()?;
    fields.allow_only(&["users", "throughput", "response_time", "mix", "servers"])?;
    Ok(LoadLevel {
        users: fields.optional("users", Json::real)?,
        throughput: fields.required("throughput", Json::real)?,
        response_time: fields.optional("response_time", Json::real)?,
        mix: fields.optional("mix", |shares| shares.list(Json::real))?.unwrap_or_default(),
        servers: fields.optional("servers", Json::count)?,
    })
}
