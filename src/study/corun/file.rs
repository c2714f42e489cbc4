//! Reads a scenario file.

use super::limits::{MOST_CORES, MOST_PHASES, MOST_RUNS};
use super::scenario::{Criterion, Phase, Scenario, Traffic, Workload, in_phase, in_workload};
use crate::error::quoted;
use crate::format::fields::{Fields, Json};
use crate::model::within_limit;
use crate::{Error, Result};

const TRAFFIC_KEYS: [&str; 6] =
    ["requests", "gap_ns", "utilization", "throughput_per_ns", "latency_ns", "requests_in_dram"];

impl Scenario {
    /// Reads a scenario file's text. Whether its values make sense is for [`predict`](Self::predict).
    ///
    /// # Errors
    /// Names the line of bad JSON, or the key that is unknown or holds the wrong kind of value.
    pub fn from_json(text: &str) -> Result<Self> {
        let fields = Json::parse(text)?.object()?;
        fields.check_version()?;
        fields.allow_only(&[
            "version",
            "controller_ns",
            "controller_servers",
            "core_servers",
            "core_exponent",
            "fit",
            "default_requests",
            "workloads",
        ])?;
        let usual = Self::default();
        let mut scenario = Self {
            controller_ns: fields.optional("controller_ns", real)?.unwrap_or(usual.controller_ns),
            controller_servers: fields.optional("controller_servers", count)?.unwrap_or(1),
            core_servers: fields.optional("core_servers", count)?,
            core_exponent: fields.optional("core_exponent", real)?,
            fit: fields.optional("fit", criterion)?.unwrap_or_default(),
            default_requests: fields.optional("default_requests", count)?.unwrap_or(usual.default_requests),
            workloads: Vec::new(),
        };
        for (index, item) in fields.required("workloads", at_most(MOST_RUNS))?.into_iter().enumerate() {
            let default = format!("workload {}", index + 1);
            let fields = item.object().map_err(|e| e.within(&default))?;
            let name = fields.optional("name", Json::text).map_err(|e| e.within(&default))?;
            let name = name.unwrap_or(default);
            scenario.workloads.push(workload(&fields, &name).map_err(|e| in_workload(e, index, &name))?);
        }
        Ok(scenario)
    }
}

fn workload(fields: &Fields<'_>, name: &str) -> Result<Workload> {
    fields.allow_only(&["name", "copies", "start_ns", "stagger_ns", "phases", "step_ns", "sequence"])?;
    let phases = fields.required("phases", at_most(MOST_PHASES))?.into_iter().enumerate();
    Ok(Workload {
        name: name.into(),
        copies: fields.optional("copies", count)?.unwrap_or(1),
        start_ns: fields.optional("start_ns", real)?.unwrap_or(0.0),
        stagger_ns: fields.optional("stagger_ns", real)?.unwrap_or(0.0),
        phases: phases
            .map(|(index, item)| phase(item).map_err(|e| in_phase(e, index)))
            .collect::<Result<_>>()?,
        step_ns: fields.optional("step_ns", real)?,
        sequence: fields.optional("sequence", |value| value.text()?.parse())?,
    })
}

fn phase(item: Json<'_>) -> Result<Phase> {
    let fields = item.object()?;
    fields.allow_only(&[&TRAFFIC_KEYS[..], &["duration_ns", "cores"]].concat())?;
    let cores = fields.optional("cores", |list| {
        at_most(MOST_CORES)(list)?;
        list.list(|core| {
            let fields = core.object()?;
            fields.allow_only(&TRAFFIC_KEYS)?;
            traffic(&fields)
        })
    })?;
    Ok(Phase {
        duration_ns: fields.optional("duration_ns", real)?,
        combined: traffic(&fields)?,
        cores: cores.unwrap_or_default(),
    })
}

fn traffic(fields: &Fields<'_>) -> Result<Traffic> {
    Ok(Traffic {
        requests: fields.optional("requests", count)?,
        gap_ns: fields.optional("gap_ns", real)?,
        utilization: fields.optional("utilization", real)?,
        throughput_per_ns: fields.optional("throughput_per_ns", real)?,
        latency_ns: fields.optional("latency_ns", real)?,
        requests_in_dram: fields.optional("requests_in_dram", real)?,
    })
}

fn criterion(value: Json<'_>) -> Result<Criterion> {
    value.text()?.parse()
}

impl std::str::FromStr for Criterion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "count" => Ok(Self::Count),
            "latency" => Ok(Self::Latency),
            other => Err(Error::invalid(format!("must be \"count\" or \"latency\", not {}", quoted(other)))),
        }
    }
}

pub(crate) fn real(value: Json<'_>) -> Result<f64> {
    Ok(value.number()?.to_f64())
}

pub(crate) fn count(value: Json<'_>) -> Result<u32> {
    let count = value.count()?;
    u32::try_from(count).map_err(|_| Error::invalid(format!("{count} is far past the limit")))
}

fn at_most<'a>(limit: usize) -> impl Fn(Json<'a>) -> Result<Vec<Json<'a>>> {
    move |list| list.items().and_then(|items| within_limit(items.len(), limit).map(|()| items))
}
