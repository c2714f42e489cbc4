//! The model at one value of a sweep's parameter.

use super::names::StationNames;
use super::validate::{non_negative, validate};
use super::{Forks, Model, Parameter, Servers, Station, Sweep, routing, within_limit};
use crate::number::{Ratio, whole};
use crate::{Error, Number, Result};
use num_traits::{One, Signed, Zero};

impl Sweep {
    /// The model with the parameter at `value`. Shares of jobs are rounded to whole jobs.
    ///
    /// # Errors
    /// Says why the sweep does not fit the model, or the value not the parameter.
    pub fn apply(&self, model: &Model, value: &Number) -> Result<Model> {
        self.check(model)?;
        non_negative(value)?;
        let mut point = Model { what_if: Vec::new(), ..model.clone() };
        let scale = |number: &mut Number| *number = Number::from_ratio(number.ratio() * value.ratio());
        match (self.parameter, self.class, self.station) {
            (Parameter::Population, Some(r), _) => point.classes[r].population = Some(value.count()?),
            (Parameter::TotalPopulation, ..) => share_out(&mut point, value.count()?, None),
            (Parameter::ClassMix, Some(r), _) => set_share(&mut point, r, value)?,
            (Parameter::ThinkTime, Some(r), _) => point.classes[r].think_time = Some(value.clone()),
            (Parameter::ArrivalRate, Some(r), _) => point.classes[r].arrival_rate = Some(value.clone()),
            (Parameter::ArrivalRate, None, _) => {
                point.classes.iter_mut().filter_map(|class| class.arrival_rate.as_mut()).for_each(scale);
            }
            (Parameter::Demand, Some(r), Some(k)) => set_demand(&mut point, k, r, value)?,
            (Parameter::Demand, None, Some(k)) => {
                let Station { demands, service_times, .. } = &mut point.stations[k];
                demands.iter_mut().chain(service_times).flatten().for_each(scale);
            }
            (Parameter::Servers, _, Some(k)) => {
                point.stations[k].servers = Some(Servers::Count(value.count()?));
            }
            (Parameter::Replicas, _, Some(k)) => point.stations[k].replicas = Some(value.count()?),
            (Parameter::Capacity, _, Some(k)) => point.stations[k].capacity = Some(value.count()?),
            (Parameter::Timeout, _, Some(k)) => point.stations[k].timeout = Some(value.clone()),
            (Parameter::PoolSize, ..) => point.pools[self.pool.unwrap_or(0)].size = value.count()?,
            (Parameter::Load, ..) => {
                point.classes.iter_mut().filter_map(|class| class.arrival_rate.as_mut()).for_each(scale);
                for users in point.classes.iter_mut().filter_map(|class| class.population.as_mut()) {
                    let scaled = value.ratio() * whole(*users);
                    *users = Number::from_ratio(scaled.round()).count()?.max(scaled.is_positive().into());
                }
            }
            _ => return Err(Error::internal("a checked sweep lacks its class or station")),
        }
        Ok(point)
    }

    /// Checks that the model has the parameter. A saturated model passes: some points may be stable.
    pub(crate) fn check(&self, model: &Model) -> Result<()> {
        use Parameter::{
            ArrivalRate, Capacity, ClassMix, Demand, Load, PoolSize, Population, Replicas, Servers,
            ThinkTime, Timeout, TotalPopulation,
        };
        validate(model)?;
        within_limit(self.values.len(), Self::MOST_POINTS).map_err(|e| e.in_key("values"))?;
        let class = self.class.map(|r| model.classes.get(r));
        let station = self.station.map(|k| model.stations.get(k));
        let closed = model.classes.iter().filter(|class| class.population.is_some()).count();
        let is_of_station = matches!(self.parameter, Demand | Servers | Replicas | Timeout | Capacity);
        let cause = match (self.parameter, class, station) {
            (_, Some(None), _) => "names a class that the model does not have",
            (_, _, Some(None)) => "names a station that the model does not have",
            _ if self.pool >= Some(model.pools.len()) => "names a pool that the model does not have",
            (Population | ClassMix | ThinkTime, None, _) => "needs a class",
            (_, _, None) if is_of_station => "needs a station",
            (PoolSize, ..) if self.pool.is_none() => "needs a pool",
            (TotalPopulation | Load | Servers | Replicas | PoolSize | Timeout | Capacity, Some(_), _) => {
                "takes no class"
            }
            (_, _, Some(_)) if !is_of_station => "takes no station",
            (parameter, ..) if parameter != PoolSize && self.pool.is_some() => "takes no pool",
            (Replicas, _, Some(Some(station))) if station.copies > Some(1) => {
                "needs a station without copies"
            }
            (Population | ClassMix | ThinkTime, Some(Some(class)), _) if class.population.is_none() => {
                "needs a closed class, with a population"
            }
            (ArrivalRate, Some(Some(class)), _) if class.population.is_some() => "needs an open class",
            (ArrivalRate, ..) if closed == model.classes.len() => "needs an open class",
            (TotalPopulation, ..) if closed == 0 => "needs a closed class, with a population",
            (ClassMix, ..) if closed < 2 => "needs two closed classes",
            (Servers, _, Some(Some(station))) if station.speeds.is_some() => {
                "needs a station with servers, not speeds"
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("this what-if {cause}")))
    }
}

impl Model {
    /// Whether it has a station that does less work with more jobs.
    pub(crate) fn has_falling_speeds(&self) -> bool {
        let mut lists = self.stations.iter().filter_map(|station| station.speeds.as_ref());
        lists.any(|speeds| !speeds.is_sorted_by_key(Number::ratio))
    }

    /// The model with its open classes idle, which has demands even if the model itself is saturated.
    pub(crate) fn without_arrivals(&self) -> Self {
        let mut idle = self.clone();
        let rates = idle.classes.iter_mut().filter_map(|class| class.arrival_rate.as_mut());
        rates.filter(|rate| rate.ratio().is_positive()).for_each(|rate| *rate = 0.into());
        idle
    }
}

fn set_share(model: &mut Model, r: usize, share: &Number) -> Result<()> {
    if *share.ratio() > Ratio::one() {
        return Err(Error::invalid(format!("{share} is above 1; a share runs from 0 to 1")));
    }
    let total = model.jobs();
    let own = Number::from_ratio((share.ratio() * whole(total)).round()).count()?;
    share_out(model, total - own, Some(r));
    model.classes[r].population = Some(own);
    Ok(())
}

/// Deals `total` jobs to the closed classes in proportion to their populations, or evenly if all are
/// empty. Sainte-Laguë's rule never takes a job from a class as the total grows, so curves stay smooth.
fn share_out(model: &mut Model, total: u64, except: Option<usize>) {
    let others = model.classes.iter_mut().enumerate().filter(|(r, _)| Some(*r) != except);
    let mut populations: Vec<&mut u64> = others.filter_map(|(_, class)| class.population.as_mut()).collect();
    let empty = populations.iter().all(|jobs| **jobs == 0);
    let weights: Vec<u128> =
        populations.iter().map(|jobs| if empty { 1 } else { u128::from(**jobs) }).collect();
    // The rule strays from a class's quota by less than a job for each class, so it can start just below.
    let start = u128::from(total.saturating_sub(weights.len() as u64));
    let sum = weights.iter().sum::<u128>();
    let mut jobs: Vec<u128> = weights.iter().map(|weight| start * weight / sum).collect();
    for _ in jobs.iter().sum::<u128>()..total.into() {
        let behind =
            |&a: &usize, &b: &usize| (weights[b] * (2 * jobs[a] + 1)).cmp(&(weights[a] * (2 * jobs[b] + 1)));
        let next = (0..jobs.len()).min_by(behind).expect("a checked sweep has a closed class");
        jobs[next] += 1;
    }
    for (population, jobs) in populations.iter_mut().zip(jobs) {
        **population = jobs as u64;
    }
}

/// Where a station has service times, the visits stay and the time changes.
fn set_demand(model: &mut Model, k: usize, r: usize, demand: &Number) -> Result<()> {
    let station = &model.stations[k];
    let visits = match (&station.visits, &model.classes[r].routing) {
        (Some(visits), _) => visits[r].ratio().clone(),
        (_, Some(matrix)) => {
            let forks = Forks::new(&model.forks, &StationNames::new(&model.stations))?;
            let copies = whole(station.copies.unwrap_or(1));
            &routing::visits(model, &forks, r, matrix)?[k] / copies
        }
        _ => Ratio::one(),
    };
    if visits.is_zero() {
        let cause = "never visits the station, so it has no demand there to vary";
        return Err(Error::invalid(cause).in_class(r, &model.classes[r].name));
    }
    let Station { demands, service_times, .. } = &mut model.stations[k];
    for times in demands.iter_mut().chain(service_times) {
        times[r] = Number::from_ratio(demand.ratio() / &visits);
    }
    Ok(())
}
