//! Reads a scenario file.

use super::limits::{MOST_CORES, MOST_PHASES, MOST_RUNS};
use super::scenario::{Criterion, Phase, Scenario, Traffic, Workload, in_phase, in_workload};
use super::trace::{LatencyUnit, Trace, TraceSettings};
use crate::error::quoted;
use crate::format::fields::{Fields, Json};
use crate::format::{link, text::Decoder};
use crate::model::within_limit;
use crate::study::finite::saved_text;
use crate::{Error, Result};

const TRAFFIC_KEYS: [&str; 6] =
    ["requests", "gap_ns", "utilization", "throughput_per_ns", "latency_ns", "requests_in_dram"];

impl Scenario {
    /// The limit on a scenario file, in bytes. It has room for the sequence of the longest trace.
    pub const LARGEST_FILE: usize = 64 << 20;

    /// Whether a file that starts with `head` is meant as a scenario or a link, rather than as a trace.
    #[must_use]
    pub fn recognizes(head: &[u8]) -> bool {
        let mut decoder = Decoder::default();
        let mut text = String::new();
        // The head may end inside a character, and other faults are for the file's reader to name.
        let _ = decoder.push(head, &mut text).and_then(|()| decoder.finish(&mut text));
        let start = text.trim_start();
        start.starts_with('{') || (link::is_link(start) && !start.contains([',', ';', '\t']))
    }

    /// Reads a scenario file in any common encoding, or a link to the page's Co-run view. Also gives
    /// remarks on the reading, for the user.
    ///
    /// # Errors
    /// As [`from_json`](Self::from_json), or the link is damaged.
    pub fn read(bytes: &[u8]) -> Result<(Self, Vec<String>)> {
        if bytes.len() > Self::LARGEST_FILE {
            return Err(Error::invalid("the scenario is past the limit of 64 MB"));
        }
        let (text, notes) = saved_text(bytes, "corun", "scenario")?;
        Ok((Self::from_json(&text)?, notes))
    }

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
            "bursts",
            "workloads",
        ])?;
        let usual = Self::default();
        let mut scenario = Self {
            controller_ns: fields.optional("controller_ns", Json::real)?.unwrap_or(usual.controller_ns),
            controller_servers: fields.optional("controller_servers", count)?.unwrap_or(1),
            core_servers: fields.optional("core_servers", count)?,
            core_exponent: fields.optional("core_exponent", Json::real)?,
            fit: fields.optional("fit", |value| value.text()?.parse())?.unwrap_or_default(),
            default_requests: fields.optional("default_requests", count)?.unwrap_or(usual.default_requests),
            bursts: fields.optional("bursts", flag)?.unwrap_or(false),
            workloads: Vec::new(),
        };
        for (index, item) in fields.required("workloads", at_most(MOST_RUNS))?.into_iter().enumerate() {
            let (fields, name) = item.named_object("workload", index)?;
            scenario.workloads.push(workload(&fields, &name).map_err(|e| in_workload(e, index, &name))?);
        }
        Ok(scenario)
    }
}

/// The page's form for reading a trace: its settings, and the number of phases.
pub(crate) fn trace_settings(text: &str) -> Result<(TraceSettings, u32)> {
    let fields = Json::parse(text)?.object()?;
    let usual = TraceSettings::default();
    let unit = fields.optional("latency_unit", |unit| unit.text()?.parse())?;
    let settings = TraceSettings {
        step_ns: fields.optional("step_ns", Json::real)?,
        fixed_latency_ns: fields.optional("fixed_latency_ns", Json::real)?.unwrap_or(usual.fixed_latency_ns),
        latency_unit: unit.unwrap_or(usual.latency_unit),
        cores_apart: fields.optional("cores_apart", flag)?.unwrap_or(false),
    };
    let phases = fields.optional("phases", count)?.unwrap_or(Trace::USUAL_PHASES);
    Trace::check_phases(phases).map(|()| (settings, phases))
}

fn workload(fields: &Fields<'_>, name: &str) -> Result<Workload> {
    fields.allow_only(&["name", "copies", "start_ns", "stagger_ns", "phases", "step_ns", "sequence"])?;
    let phases = fields.required("phases", at_most(MOST_PHASES))?.into_iter().enumerate();
    Ok(Workload {
        name: name.into(),
        copies: fields.optional("copies", count)?.unwrap_or(1),
        start_ns: fields.optional("start_ns", Json::real)?.unwrap_or(0.0),
        stagger_ns: fields.optional("stagger_ns", Json::real)?.unwrap_or(0.0),
        phases: phases
            .map(|(index, item)| phase(item).map_err(|e| in_phase(e, index)))
            .collect::<Result<_>>()?,
        step_ns: fields.optional("step_ns", Json::real)?,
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
        duration_ns: fields.optional("duration_ns", Json::real)?,
        combined: traffic(&fields)?,
        cores: cores.unwrap_or_default(),
    })
}

fn traffic(fields: &Fields<'_>) -> Result<Traffic> {
    Ok(Traffic {
        requests: fields.optional("requests", count)?,
        gap_ns: fields.optional("gap_ns", Json::real)?,
        utilization: fields.optional("utilization", Json::real)?,
        throughput_per_ns: fields.optional("throughput_per_ns", Json::real)?,
        latency_ns: fields.optional("latency_ns", Json::real)?,
        requests_in_dram: fields.optional("requests_in_dram", Json::real)?,
    })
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

impl std::str::FromStr for LatencyUnit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "ns" => Ok(Self::Nanoseconds),
            "ps" => Ok(Self::Picoseconds),
            other => Err(Error::invalid(format!("must be \"ns\" or \"ps\", not {}", quoted(other)))),
        }
    }
}

fn flag(value: Json<'_>) -> Result<bool> {
    let raw = value.raw();
    raw.parse().map_err(|_| Error::invalid(format!("expected true or false, not {}", quoted(raw))))
}

fn count(value: Json<'_>) -> Result<u32> {
    let count = value.count()?;
    u32::try_from(count).map_err(|_| Error::invalid(format!("{count} is far past the limit")))
}

fn at_most<'a>(limit: usize) -> impl Fn(Json<'a>) -> Result<Vec<Json<'a>>> {
    move |list| list.items().and_then(|items| within_limit(items.len(), limit).map(|()| items))
}
