//! The system's file, and its checks.

use super::geometric::Truncated;
use super::saved_text;
use crate::error::quoted;
use crate::format::fields::{Fields, Json};
use crate::format::text::check_size;
use crate::model::{MOST_STATIONS, non_negative, within_limit};
use crate::number::{Ratio, to_f64};
use crate::{Error, Number, Result};
use num_traits::{One, Signed};

pub(super) const LARGEST_CAPACITY: u64 = 1_000_000_000;
/// Lets through probabilities that a program printed from doubles.
const SUM_TOLERANCE: f64 = 1e-11;

/// Checked processors with bounded queues, and the routing between them.
#[derive(Clone, Debug)]
pub struct System {
    pub(super) arrival_rate: f64,
    pub(super) queues: Vec<Queue>,
}

#[derive(Clone, Debug)]
pub(super) struct Queue {
    pub name: String,
    probability: f64,
    pub service_rate: f64,
    pub load: f64,
    /// The load that an arrival rate of 1 would give, as a logarithm.
    pub ln_unit_load: f64,
    pub jobs: Truncated,
}

impl System {
    /// Reads a file in any common encoding, or a link to the page's Finite queues view. Also gives
    /// remarks on the reading, for the user.
    ///
    /// # Errors
    /// As [`from_json`](Self::from_json), or the link is damaged.
    pub fn read(bytes: &[u8]) -> Result<(Self, Vec<String>)> {
        check_size(bytes.len())?;
        let (text, notes) = saved_text(bytes, "finite", "system")?;
        Ok((Self::from_json(&text)?, notes))
    }

    /// Reads and checks the text of a finite-queues file.
    ///
    /// # Errors
    /// Names the line, or the queue and key, at fault.
    pub fn from_json(text: &str) -> Result<Self> {
        let fields = Json::parse(text)?.object()?;
        fields.check_version()?;
        fields.allow_only(&["version", "arrival_rate", "exit_probability", "queues"])?;
        let arrival_rate = fields.required("arrival_rate", not_negative)?;
        let exit = fields.required("exit_probability", |value| match probability(value)? {
            exit if exit.ratio().is_positive() => Ok(exit),
            _ => Err(Error::invalid("is 0, so no job would ever leave; it must be above 0")),
        })?;
        let items = fields.required("queues", |list| match list.items()? {
            items if items.is_empty() => Err(Error::invalid("is empty; add a queue")),
            items => within_limit(items.len(), MOST_STATIONS).map(|()| items),
        })?;

        let mut queues = Vec::new();
        for (index, item) in items.into_iter().enumerate() {
            let (fields, name) = item.named_object("queue", index)?;
            queues.push(queue(&fields, &name, &arrival_rate, &exit).map_err(|mut error| {
                error.place.station = Some(index);
                error.within(format_args!("queue {}", quoted(&name)))
            })?);
        }
        check_sum(exit.to_f64(), queues.iter().map(|queue| queue.probability).sum())?;
        Ok(Self { arrival_rate: arrival_rate.to_f64(), queues })
    }
}

fn queue(fields: &Fields<'_>, name: &str, arrival_rate: &Number, exit: &Number) -> Result<Queue> {
    fields.allow_only(&["name", "probability", "service_rate", "capacity"])?;
    let probability = fields.required("probability", probability)?;
    let service_rate = fields.required("service_rate", |value| match value.number()? {
        rate if rate.ratio().is_positive() => Ok(rate),
        rate => Err(Error::invalid(format!("is {rate}; it must be above 0"))),
    })?;
    let capacity = fields.required("capacity", |value| match value.count()? {
        0 => Err(Error::invalid("is 0; it counts the job in service too, so it must be at least 1")),
        capacity @ 1..=LARGEST_CAPACITY => Ok(capacity),
        capacity => Err(Error::invalid(format!("{capacity} is past the limit of 1,000,000,000"))),
    })?;
    let unit_load = probability.ratio() / (exit.ratio() * service_rate.ratio());
    let load = &unit_load * arrival_rate.ratio();
    if to_f64(&load).max(to_f64(&unit_load)) > 1e300 {
        return Err(Error::invalid("is so low that the load passes 1e300").in_key("service_rate"));
    }
    Ok(Queue {
        name: name.into(),
        probability: probability.to_f64(),
        service_rate: service_rate.to_f64(),
        load: to_f64(&load),
        ln_unit_load: ln(&unit_load),
        jobs: Truncated { ln_load: ln(&load), capacity },
    })
}

/// Subtracts 1 before rounding, so that a load next to 1 keeps its digits.
fn ln(load: &Ratio) -> f64 {
    match to_f64(load) {
        0.5..2.0 => to_f64(&(load - Ratio::one())).ln_1p(),
        far => far.ln(),
    }
}

fn not_negative(value: Json<'_>) -> Result<Number> {
    let number = value.number()?;
    non_negative(&number).map(|()| number)
}

fn probability(value: Json<'_>) -> Result<Number> {
    match not_negative(value)? {
        number if *number.ratio() > Ratio::one() => {
            Err(Error::invalid(format!("{number} is above 1; write 20% as 0.2")))
        }
        number => Ok(number),
    }
}

fn check_sum(exit: f64, queues: f64) -> Result<()> {
    if (exit + queues - 1.0).abs() <= SUM_TOLERANCE {
        return Ok(());
    }
    let shown = |x: f64| (x * 1e12).round() / 1e12;
    let mut error = Error::invalid(format!(
        "the probabilities add up to {}, not 1: the exit's is {}, and the queues' make {}; \
         a fraction such as 1/3 is allowed",
        shown(exit + queues),
        shown(exit),
        shown(queues)
    ));
    error.place.key = Some("probability".into());
    Err(error)
}
