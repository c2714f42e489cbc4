//! When more load is always worse, and more servers are always better, so that bisection misses nothing.

use crate::study::whatif::{Measure, Quantity};
use crate::{Model, Parameter, Station, Sweep};

/// With one class, every user or arrival adds to every queue, and every server takes from the time of a request.
/// Open classes without losses do not change each other's throughput, so the same holds for each of them.
/// Nothing is known where a station's speed can fall or jump.
pub(super) fn is_monotone(model: &Model, vary: &Sweep, measure: Measure) -> bool {
    if holds_back(vary) || model.stations.iter().any(|station| station.speeds.is_some()) {
        return false;
    }
    let is_alone = model.classes.len() == 1;
    let is_open = model.classes.iter().all(|class| class.arrival_rate.is_some());
    let is_independent = is_open && !model.stations.iter().any(Station::sheds_load);
    match measure.quantity {
        Quantity::QueueVariance | Quantity::Power => false,
        // Servers at one station send more of a closed or thinned class on to the others.
        _ if !vary.parameter.is_load() => {
            let is_of_whole_request = measure.quantity.is_time() && measure.station.is_none();
            is_independent || (is_alone && (is_of_whole_request || model.stations.len() == 1))
        }
        // More of a quick class can lower the mean time of all.
        time if time.is_time() && measure.class.is_none() && vary.class.is_some() => is_alone,
        _ => is_alone || is_independent,
    }
}

/// A small pool or capacity keeps jobs out, and so speeds up those that it lets in.
pub(super) fn holds_back(vary: &Sweep) -> bool {
    matches!(vary.parameter, Parameter::PoolSize | Parameter::Capacity)
}
