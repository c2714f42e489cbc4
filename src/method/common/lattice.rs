//! The lattice of all populations from 0 to N, walked with only its recent points in memory.

use crate::number::COUNTLESS;

pub(in crate::method) fn points(populations: &[u64]) -> f64 {
    populations.iter().map(|&jobs| jobs as f64 + 1.0).product::<f64>().min(COUNTLESS)
}

/// The points that a [`Walk`] keeps.
pub(in crate::method) fn slots(populations: &[u64]) -> f64 {
    points(populations) / (populations.iter().copied().max().unwrap_or(0) as f64 + 1.0) + 1.0
}

/// The classes by their populations. They are few, and a general sort would add kilobytes to the page.
pub(in crate::method) fn smallest_first(populations: &[u64]) -> Vec<usize> {
    let mut classes: Vec<usize> = Vec::new();
    for (class, &jobs) in populations.iter().enumerate() {
        classes.insert(classes.partition_point(|&other| populations[other] <= jobs), class);
    }
    classes
}

/// Counts through the populations like an odometer, and gives each a slot in a ring. The largest class
/// turns slowest, which makes the ring shortest. It starts at the empty population, in slot 0.
pub(in crate::method) struct Walk {
    /// The fastest first.
    wheels: Vec<Wheel>,
    pub slots: usize,
    pub slot: usize,
}

#[derive(Clone, Copy)]
struct Wheel {
    class: usize,
    jobs: u64,
    population: u64,
    stride: usize,
}

/// A class that has jobs at the current point.
#[derive(Clone, Copy)]
pub(in crate::method) struct Present {
    pub class: usize,
    pub jobs: u64,
    /// The slot of the point with one of them fewer.
    pub before: usize,
}

impl Walk {
    pub fn new(populations: &[u64]) -> Self {
        let wheel = |class: usize| Wheel { class, jobs: 0, population: populations[class], stride: 1 };
        let mut wheels: Vec<Wheel> = smallest_first(populations).into_iter().map(wheel).collect();
        for i in 1..wheels.len() {
            wheels[i].stride = wheels[i - 1].stride * (wheels[i - 1].population as usize + 1);
        }
        Self { slots: wheels.last().map_or(0, |wheel| wheel.stride) + 1, wheels, slot: 0 }
    }

    /// Moves to the next point, unless this is the last.
    #[inline]
    pub fn step(&mut self) -> bool {
        let Some(turning) = self.wheels.iter().position(|wheel| wheel.jobs < wheel.population) else {
            return false;
        };
        self.wheels[turning].jobs += 1;
        self.wheels[..turning].iter_mut().for_each(|wheel| wheel.jobs = 0);
        self.slot = if self.slot + 1 == self.slots { 0 } else { self.slot + 1 };
        true
    }

    /// The slowest first, so that a processor can start on them while the previous point is unfinished.
    #[inline]
    pub fn present(&self) -> impl Iterator<Item = Present> {
        self.wheels.iter().rev().filter(|wheel| wheel.jobs > 0).map(|wheel| {
            let wrap = if self.slot < wheel.stride { self.slots } else { 0 };
            Present { class: wheel.class, jobs: wheel.jobs, before: self.slot + wrap - wheel.stride }
        })
    }

    /// The same, in the order of the classes.
    pub fn present_by_class(&self) -> Vec<Present> {
        (0..self.wheels.len()).filter_map(|class| self.present().find(|p| p.class == class)).collect()
    }

    /// Each class, with the jobs that it lacks of its population.
    pub fn absent(&self) -> impl Iterator<Item = (usize, usize)> {
        self.wheels.iter().map(|wheel| (wheel.class, (wheel.population - wheel.jobs) as usize))
    }

    /// The whole walk as legs of `(class, steps)`. Each ends one job of its class beyond where it began.
    pub fn legs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let legs = |wheel: Wheel| (0..wheel.population).map(move |_| (wheel.class, wheel.stride));
        self.wheels.clone().into_iter().flat_map(legs)
    }
}
