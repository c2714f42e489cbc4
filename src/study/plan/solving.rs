//! How plans solve their models.

use crate::model::Network;
use crate::{Error, ErrorKind, Method, Model, Monitor, Options, Result, Servers, Solution, Station};

/// Plans change one station at a time, so their work grows at least with the square of this.
const MOST_STATIONS: usize = 200;

/// The means alone, and by `quick` unless a method is named.
pub(super) fn planning_options(options: &Options) -> Result<Options> {
    options.check()?;
    let method = match options.method {
        Method::Auto => Method::Quick,
        Method::Simulation => {
            let cause = "planning compares figures too close for a simulation; choose an analytic method";
            return Err(Error::refused(cause));
        }
        named => named,
    };
    Ok(Options { method, marginals: false, joint: false, percentiles: false, ..options.clone() })
}

/// Checks all but the load, which may be more than the present servers can take.
pub(super) fn checked_network(model: &Model) -> Result<Network> {
    if model.stations.len() > MOST_STATIONS {
        let count = model.stations.len();
        return Err(Error::refused(format!("{count} stations are past planning's limit of {MOST_STATIONS}")));
    }
    Network::new(&model.without_arrivals())
}

pub(super) fn check_product_form(model: &Model) -> Result<()> {
    if !model.may_lack_product_form() {
        return Ok(());
    }
    model.check_product_form().map_err(|mut error| {
        if error.kind == ErrorKind::Refused {
            error.message =
                format!("planning needs product form; {}. A sweep can simulate it", error.message);
        }
        error
    })
}

/// One of many solves, whose own progress means nothing to the user.
pub(super) fn solve(model: &Model, options: &Options, monitor: &dyn Monitor) -> Result<Solution> {
    check_product_form(model)?;
    crate::solve_with(model, options, &CancelOnly(monitor))
}

pub(super) struct CancelOnly<'a>(pub &'a dyn Monitor);

impl Monitor for CancelOnly<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }

    fn peak_bytes(&self) -> Option<u64> {
        self.0.peak_bytes()
    }
}

/// A station's servers, if more can be bought: it has neither infinitely many, nor `speeds`.
pub(super) fn countable_servers(station: &Station) -> Option<u64> {
    match station.servers {
        _ if station.speeds.is_some() => None,
        Some(Servers::Infinite) => None,
        Some(Servers::Count(servers)) => Some(servers),
        None => Some(1),
    }
}
