//! What the user should know of a fit.

use super::intervals::Intervals;
use super::outcome::Fit;
use super::settings::{Background, Load};
use super::station::StationFit;
use crate::Measured;
use crate::error::quoted;
use crate::number::dot;
use crate::units::{duration_in_words, rounded_in_words, short_list};

/// With a lower R², the classes explain little of a station's utilization.
const POOR_FIT: f64 = 0.7;
/// A lower background is not worth a note.
const SLIGHT_BACKGROUND: f64 = 0.005;
/// A background is large from this share of the measured utilization.
const LARGE_BACKGROUND: f64 = 0.25;
/// Two stations are alike if their busy servers differ by less than this share, on average.
const TWINS: f64 = 0.1;
/// A margin is too wide if it leaves this part of a station's load in doubt.
const LOOSE: f64 = 0.5;

/// Names for a sentence, or none if there are none.
pub(super) fn listed<'a>(names: impl IntoIterator<Item = &'a String>) -> Option<String> {
    Some(short_list(names.into_iter().map(|name| quoted(name)))).filter(|list| !list.is_empty())
}

pub(super) struct Notes<'a> {
    pub fit: &'a Fit,
    pub intervals: &'a Intervals,
    pub stations: &'a [StationFit],
    /// By class, the mean throughput.
    pub rates: &'a [f64],
    pub background: Background,
}

impl Notes<'_> {
    /// The warnings, and the other notes.
    pub fn all(&self) -> (Vec<String>, Vec<String>) {
        let each = || 0..self.stations.len();
        let (mut warnings, mut notes) = self.on_stations();
        warnings.extend(each().filter_map(|k| self.on_change(k)));
        warnings.extend(self.on_twins());
        notes.extend(self.on_classes());
        notes.extend(each().flat_map(|k| self.on_rows(k)));
        (warnings, notes)
    }

    /// Two monitors may have watched one processor under two names.
    fn on_twins(&self) -> Option<String> {
        let stations = &self.intervals.stations;
        let are_alike = |&(k, other): &(usize, usize)| {
            let both =
                stations[k].busy.iter().zip(&stations[other].busy).filter(|&(a, b)| (a + b).is_finite());
            let (apart, busy) =
                both.fold((0.0, 0.0), |(apart, busy), (a, b)| (apart + (a - b).abs(), busy + a));
            apart < TWINS * busy
        };
        let (k, other) =
            (0..stations.len()).flat_map(|k| (0..k).map(move |other| (other, k))).find(are_alike)?;
        Some(format!(
            "{} are as busy as each other, and a request visits both. If they are one machine, keep only one; if \
             they are replicas, give them one name.",
            listed([&stations[k].name, &stations[other].name])?
        ))
    }

    fn on_classes(&self) -> Vec<String> {
        let Intervals { classes, time_unit, .. } = self.intervals;
        let that = |holds: &dyn Fn(usize) -> bool| {
            listed((0..classes.len()).filter(|&r| holds(r)).map(|r| &classes[r].name))
        };
        let about =
            |holds: &dyn Fn(usize) -> bool, sentence: &str| Some(sentence.replace("{}", &that(holds)?));
        let any = |holds: &dyn Fn(&[usize]) -> bool| {
            self.stations.iter().any(|own| holds(&own.regression.inseparable))
        };
        let is_like_background = |r: usize| any(&|terms| terms == [r, classes.len()]);
        let notes = [
            about(
                &is_like_background,
                "The throughput of {} never varies, so its work cannot be told from the background. Its \
                 margin spans from none of that to all of it.",
            ),
            about(
                &|r| any(&|terms| terms.contains(&r)) && !is_like_background(r),
                "The throughputs of {} move together exactly, so their work cannot be told apart. Only \
                 their joint load at this mix is known; measure another mix, or make them one class.",
            ),
            about(
                &|r| self.stations.iter().any(|own| own.regression.together.contains(&r)),
                "The throughputs of {} move together with others, so their work is hard to tell apart, and \
                 the margins are wider. Intervals with another mix would narrow them.",
            ),
            about(
                &|r| self.rates[r] == 0.0,
                "There are no requests of {}, so the work is unknown, and set to 0.",
            ),
            that(&|r| !classes[r].has_unit).map(|names| match time_unit {
                Some(unit) => format!("With no unit given, {names} is taken to be per {}.", unit.symbol),
                None => {
                    "The throughputs have no unit of time. The work is in whichever they count by.".into()
                }
            }),
        ];
        notes.into_iter().flatten().collect()
    }

    fn on_change(&self, k: usize) -> Option<String> {
        let (change, intervals) = (self.stations[k].change.as_ref()?, self.intervals);
        let name = quoted(&intervals.stations[k].name);
        let unit = intervals.time_unit.map_or(String::new(), |unit| format!(" {}", unit.symbol));
        let changes = change.terms.iter().take(3).map(|&(term, before, after)| {
            let [before, after] = [before, after].map(rounded_in_words);
            match intervals.classes.get(term) {
                Some(class) => {
                    format!("the work of {} changes from {before} to {after}{unit}", quoted(&class.name))
                }
                None => format!("the background changes from {before} to {after} busy cores"),
            }
        });
        let (time, changes) = (intervals.in_words(change.at), changes.collect::<Vec<_>>().join(", and "));
        Some(format!("At {name}, near {time}, {changes}. Its fit uses only the time after that."))
    }

    fn on_rows(&self, k: usize) -> Vec<String> {
        let StationFit { lag, outliers, windows, regression, .. } = &self.stations[k];
        let intervals = self.intervals;
        let name = quoted(&intervals.stations[k].name);
        let mut notes = Vec::new();
        if *lag != 0 {
            let count = lag.unsigned_abs();
            let time = if intervals.clock.has_seconds() {
                duration_in_words(count as f64 * intervals.step)
            } else {
                format!("{count} of the rows")
            };
            let direction = if *lag > 0 { "lags behind" } else { "runs ahead of" };
            notes.push(format!(
                "The utilization of {name} {direction} the load by {time}, which the fit allows for."
            ));
        }
        if let Some(&first) = outliers.first() {
            let which = match outliers.len() {
                1 => format!("the interval at {}", intervals.in_words(first)),
                count => format!("{count} intervals, the first at {},", intervals.in_words(first)),
            };
            notes.push(format!(
                "The fit of {name} leaves out {which} as wild: far from what all others show."
            ));
        }
        if regression.saturated_rows > 0 {
            let outcome = if regression.uses_saturated {
                "Too few others remain, so its fit uses all of them, and its work may be too low"
            } else {
                "Its fit uses only the others"
            };
            let (some, all) = (regression.saturated_rows, windows.len());
            notes.push(format!("{name} was saturated in {some} of {all} intervals. {outcome}."));
        }
        notes
    }

    fn on_stations(&self) -> (Vec<String>, Vec<String>) {
        let Fit { margins, background, r_squared, .. } = self.fit;
        let stations = &self.intervals.stations;
        let that = |holds: &dyn Fn(usize) -> bool| {
            listed((0..stations.len()).filter(|&k| holds(k)).map(|k| &stations[k].name))
        };
        let about =
            |holds: &dyn Fn(usize) -> bool, sentence: &str| Some(sentence.replace("{}", &that(holds)?));
        let is_steady =
            |k: usize| !self.stations[k].regression.has_background && self.background != Background::Zero;
        let is_left_out =
            |k: usize| self.background == Background::Apart && background[k] >= SLIGHT_BACKGROUND;
        let unexplained = |k: usize| {
            let idle = self.stations[k].regression.coefficients[self.rates.len()];
            if is_left_out(k) { idle / (idle + self.load(k)) } else { 0.0 }
        };
        let most = (0..self.stations.len()).map(unexplained).fold(0.0, f64::max);
        let [large, slight, steady, few, poor, loose] = [
            that(&|k| unexplained(k) >= LARGE_BACKGROUND).map(|names| {
                format!(
                    "The model leaves out much of the measured utilization of {names}: up to {:.0}% of it is \
                     a background that no class explains. Before you plan with it, keep that as a class or \
                     find its cause.",
                    100.0 * most
                )
            }),
            about(
                &|k| is_left_out(k) && unexplained(k) < LARGE_BACKGROUND,
                "The model leaves out the background load of {}.",
            ),
            about(
                &is_steady,
                "The load does not vary enough to show a background at {}, so all utilization is put down \
                 to the requests, as in the utilization law. If there is one, the work is less.",
            ),
            about(&|k| margins[k].iter().all(Option::is_none), "The rows are too few to give margins at {}."),
            about(
                &|k| !is_steady(k) && r_squared[k].is_some_and(|share| share < POOR_FIT),
                "The throughputs explain little of the utilization of {}. A class may be missing, the \
                 clocks may differ, or the rows may be of different systems.",
            ),
            about(&|k| self.is_loose(k), "Some margins at {} are too wide to plan with."),
        ];
        (
            [large, poor, loose].into_iter().flatten().collect(),
            [slight, steady, few].into_iter().flatten().collect(),
        )
    }

    /// The servers that the requests keep busy at station `k`.
    fn load(&self, k: usize) -> f64 {
        dot(&self.fit.demands[k], self.rates)
    }

    /// Whether the doubt about one class's load is a large part of the load of all.
    fn is_loose(&self, k: usize) -> bool {
        let mut margins = self.fit.margins[k].iter().zip(self.rates);
        margins.any(|(margin, rate)| margin.unwrap_or(0.0) * rate > LOOSE * self.load(k))
    }
}

pub(super) fn load_note(measured: &Measured, load: Load, is_closed: bool, time_unit: Option<&str>) -> String {
    let [mean, peak] = [&measured.mean, &measured.peak]
        .map(|own| rounded_in_words(own.users.filter(|_| is_closed).unwrap_or(own.throughput)));
    let rate = format!("requests per {}", time_unit.unwrap_or("unit of time"));
    let unit = if is_closed { "users" } else { &rate };
    match load {
        Load::Mean => format!("The model has the mean load, {mean} {unit}. The peak was {peak}."),
        Load::Peak => format!("The model has the peak load, {peak} {unit}. The mean was {mean}."),
    }
}
