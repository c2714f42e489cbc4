//! What the users and the response times add to the demands: a think time, a delay, and the model's load.

use super::levels::{Level, mean_by_mix};
use super::predictor::Predictor;
use crate::number::median;
use crate::units::rounded_in_words;
use crate::{Class, LoadLevel, Model, Number, Result, Servers, Solution, Station};

/// Up to this utilization there is little queueing, so what else a request takes shows best.
const LIGHT: f64 = 0.5;
/// Beyond this it does not show at all.
const HEAVY: f64 = 0.9;
/// A delay gets a station from this share of the response time.
const LEAST_DELAY: f64 = 0.1;
/// Users are of different kinds if, on average, this share of a level's requests is not as in the whole test.
const MIX_VARIES: f64 = 0.07;

/// By Little's law, at each level that has users and response times.
pub(super) fn think_times(levels: &[Level]) -> impl Iterator<Item = f64> {
    levels
        .iter()
        .filter_map(|Level { load, .. }| Some((load.users? / load.throughput - load.response_time?).max(0.0)))
}

/// Each level counts by how well it shows the think time: little, if its users spend most of their time waiting.
pub(super) fn think_time(levels: &[Level]) -> Option<f64> {
    let timed = levels.iter().map(|level| &level.load).filter(|load| load.response_time.is_some());
    let weights: Vec<f64> = timed.filter_map(|load| Some((load.throughput / load.users?).powi(2))).collect();
    let sum: f64 = think_times(levels).zip(&weights).map(|(time, weight)| time * weight).sum();
    (!weights.is_empty()).then(|| sum / weights.iter().sum::<f64>())
}

/// Users who each choose among all requests keep one mix at every level. Those of separate classes do not.
pub(super) fn has_one_mix(levels: &[Level], mean: &LoadLevel) -> bool {
    let distance =
        |level: &Level| level.load.mix.iter().zip(&mean.mix).map(|(a, b)| (a - b).abs()).sum::<f64>() / 2.0;
    let requests: f64 = levels.iter().map(|level| level.load.throughput).sum();
    levels.iter().map(|level| level.load.throughput * distance(level)).sum::<f64>() <= MIX_VARIES * requests
}

/// By class, of a station that has them.
pub(super) fn demands(station: &Station) -> Vec<f64> {
    station.demands.iter().flatten().map(Number::to_f64).collect()
}

/// A model whose classes are still open.
pub(super) struct Workload<'a> {
    pub model: &'a mut Model,
    pub levels: &'a [Level],
}

impl Workload<'_> {
    /// With users who think this long, or with arrivals.
    fn solve(&self, level: &LoadLevel, think_time: Option<f64>) -> Result<Option<Solution>> {
        let names: Vec<String> = self.model.classes.iter().map(|class| class.name.clone()).collect();
        let mut predictor = Predictor::new(self.model, &names)?;
        predictor.think_time = think_time;
        predictor.solve(level, &())
    }

    /// By class. Each station stretches the demands of all classes alike.
    fn response_times(&self, level: &LoadLevel, solution: &Solution) -> Vec<f64> {
        let mut times = vec![0.0; self.model.classes.len()];
        for (demands, residence) in self.model.stations.iter().map(demands).zip(&solution.residence_time) {
            let stretch = (residence[0].unwrap_or(0.0) / mean_by_mix(level, &demands)).max(1.0);
            times.iter_mut().zip(demands).for_each(|(time, demand)| *time += demand * stretch.min(1e12));
        }
        times
    }

    /// The light levels, or else the lightest, unless even that is heavy.
    fn light_levels(&self) -> Vec<&Level> {
        let utilization = |level: &Level| {
            let each = self.model.stations.iter().map(|station| {
                let servers = level.load.servers.unwrap_or(station.server_count()) * station.instances();
                level.load.throughput * mean_by_mix(&level.load, &demands(station)) / servers as f64
            });
            each.fold(0.0, f64::max)
        };
        let lightest = self.levels.iter().map(utilization).fold(f64::INFINITY, f64::min);
        self.levels.iter().filter(|level| utilization(level) <= lightest.clamp(LIGHT, HEAVY)).collect()
    }

    /// By class, what the stations leave of the `measured` time. In a closed model, that time away from them lowers
    /// their queues, so it is found by iteration.
    fn unexplained(&self, level: &Level, measured: f64, think_time: Option<f64>) -> Result<Option<Vec<f64>>> {
        let mut rest = 0.0;
        let mut times = Vec::new();
        for _ in 0..if think_time.is_some() { 8 } else { 1 } {
            let Some(solution) = self.solve(&level.load, think_time.map(|own| own + rest))? else {
                return Ok(None);
            };
            times = self.response_times(&level.load, &solution);
            rest = (measured - mean_by_mix(&level.load, &times)).max(0.0);
        }
        let of_class =
            |(time, measured): (&f64, &Option<f64>)| measured.map_or(rest, |own| (own - time).max(0.0));
        Ok(Some(times.iter().zip(&level.response_times).map(of_class).collect()))
    }

    /// Where no response times were measured: all the time between a user's requests that the stations do not take.
    pub fn think_time_by_throughput(&self) -> Result<f64> {
        let mut times = Vec::new();
        for level in self.light_levels() {
            let Some(users) = level.load.users else { continue };
            times
                .extend(self.unexplained(level, users / level.load.throughput, Some(0.0))?.map(|own| own[0]));
        }
        Ok(median(times).unwrap_or(0.0))
    }

    /// By class, what the stations do not explain of the response times at light load, if that is worth a station.
    pub fn delay(&self, think_time: Option<f64>) -> Result<Option<Vec<f64>>> {
        let (mut delays, mut shares) = (Vec::new(), Vec::new());
        for level in self.light_levels() {
            let Some(measured) = level.load.response_time else { continue };
            let Some(delay) = self.unexplained(level, measured, think_time)? else { continue };
            shares.push(mean_by_mix(&level.load, &delay) / measured);
            delays.push(delay);
        }
        let by_class =
            (0..self.model.classes.len()).map(|r| median(delays.iter().map(|own| own[r])).unwrap_or(0.0));
        Ok(median(shares).filter(|&share| share >= LEAST_DELAY).map(|_| by_class.collect()))
    }

    /// Gives the classes the users of `load`, in the proportion that keeps its mix.
    pub fn close(&mut self, load: &LoadLevel, think_time: f64) -> Result<()> {
        let solution = self.solve(load, Some(think_time))?;
        let times = solution.map(|solution| self.response_times(load, &solution)).unwrap_or_default();
        let share = |r: usize| {
            load.mix.get(r).map_or(1.0, |share| share * (think_time + times.get(r).unwrap_or(&0.0)))
        };
        let whole: f64 = (0..self.model.classes.len()).map(share).sum();
        // Rounding the running total keeps the sum.
        let (mut total, mut given) = (0.0, 0);
        for (r, class) in self.model.classes.iter_mut().enumerate() {
            total += load.users.unwrap_or(1.0) * share(r) / whole;
            let users = (total.round() as u64).saturating_sub(given);
            given += users;
            *class = Class::closed(&class.name, users, Number::with_digits(think_time, 4)?);
        }
        Ok(())
    }
}

/// A station without a queue, whose name no other has.
pub(super) fn delay_station(model: &Model, delays: &[f64]) -> Result<Station> {
    let is_taken = model.stations.iter().any(|station| station.name == "delay");
    let name = if is_taken { "other delay" } else { "delay" };
    let demands = delays.iter().map(|&delay| Number::with_digits(delay, 4)).collect::<Result<_>>()?;
    Ok(Station { servers: Some(Servers::Infinite), ..Station::new(name, demands) })
}

pub(super) fn think_note(levels: &[Level], think_time: f64, time_unit: Option<&str>) -> String {
    let words = |time: f64| format!("{} {}", rounded_in_words(time), time_unit.unwrap_or("units of time"));
    let (least, most) = think_times(levels)
        .fold((f64::INFINITY, 0.0f64), |(least, most), own| (least.min(own), most.max(own)));
    let cycle =
        levels.first().and_then(|level| Some(level.load.users? / level.load.throughput)).unwrap_or(0.0);
    let [usual, shortest, longest] = [think_time, least, most].map(words);
    let doubt = if least.is_infinite() {
        " No response times were measured, so that includes any delay.".into()
    } else if most - least > 0.3 * cycle {
        format!(
            " It varies from {shortest} to {longest} between the levels, so they may not be steady users."
        )
    } else {
        String::new()
    };
    format!("The users think for {usual} between requests.{doubt}")
}
