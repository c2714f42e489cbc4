//! The class-oriented basis, and its equations.
//!
//! While class r gains jobs, the basis holds G(N − d) and each G(+k, N − d), where the shift d removes up
//! to M jobs of the classes before r. Shifts beyond a class's population are left out: their constants
//! are 0. The equations are those of `mom::basis` with nothing added: class r's population
//! constraint at every shift, and the others where one more job can be removed.
//!
//! In pro-CoMoM, the same basis holds the weights of n jobs at a tagged station, which is none of the
//! network's queues. The population constraints gain a term in the weights of n − 1 jobs.

use crate::method::moments::multisets::{Multisets, count, kinds};
use crate::method::moments::scaled::ScaledNetwork;
use crate::method::moments::system::{Equation, Source, System};
use num_bigint::BigInt;

pub(super) struct Shape<'a> {
    pub network: &'a ScaledNetwork,
    /// The tagged station's demands. The right sides then read, after the basis before the step, two lists
    /// by shift of weights with n − 1 jobs: before the step, and after it.
    pub tagged: Option<&'a [BigInt]>,
}

impl Shape<'_> {
    /// The paper's M: the most jobs that a shift removes. The means need at least one.
    pub fn depth(&self) -> usize {
        (self.network.queues.len() + usize::from(self.tagged.is_some())).max(1)
    }

    /// The entries for one shift.
    pub fn width(&self) -> usize {
        self.network.queues.len() + 1
    }

    fn shifts(&self, classes: &[usize], depth: usize) -> Multisets {
        Multisets::new(&classes.iter().map(|&r| self.network.populations[r]).collect::<Vec<_>>(), depth)
    }

    pub fn system(&self, classes: &[usize]) -> System {
        let (&current, earlier) = classes.split_last().expect("a system adds a class");
        let basis = Basis { shape: self, earlier, current, shifts: self.shifts(earlier, self.depth()) };
        let sets = basis.shifts.sets();
        let mut equations: Vec<Equation> =
            (0..sets.len()).map(|shift| basis.current_population(shift)).collect();
        for group in basis.shifts.groups() {
            for &shift in group.iter().filter(|&&shift| sets[shift].len() < self.depth()) {
                equations.extend((0..self.network.queues.len()).map(|queue| basis.convolution(shift, queue)));
            }
            for &shift in &group {
                equations.extend(
                    kinds(&sets[shift]).into_iter().map(|kind| basis.earlier_population(shift, kind)),
                );
            }
        }
        let next_depth = if classes.len() < self.network.classes() { self.depth() } else { 1 };
        let carried = basis.carried(&self.shifts(classes, next_depth));
        System { unknowns: sets.len() * self.width(), equations, carried }
    }
}

struct Basis<'a> {
    shape: &'a Shape<'a>,
    earlier: &'a [usize],
    current: usize,
    /// Their kinds are indices into `earlier`.
    shifts: Multisets,
}

impl Basis<'_> {
    fn plain(&self, shift: usize) -> usize {
        shift * self.shape.width()
    }

    fn added(&self, shift: usize, queue: usize) -> usize {
        self.plain(shift) + 1 + queue
    }

    /// The columns and factors on the right of a class's population constraint.
    fn visits(&self, shift: usize, class: usize) -> impl Iterator<Item = (usize, BigInt)> {
        let network = self.shape.network;
        let at_queues = network.queues.iter().enumerate();
        at_queues
            .map(move |(k, queue)| (self.added(shift, k), &queue.demands[class] * queue.copies))
            .chain([(self.plain(shift), network.think_times[class].clone())])
    }

    /// The term for a job of `class` at the tagged station. `list` is 0 before the step, and 1 after.
    fn add_tagged(&self, equation: &mut Equation, shift: usize, class: usize, list: usize) {
        if let Some(demands) = self.shape.tagged {
            let column = self.shifts.sets().len() * (self.shape.width() + list) + shift;
            equation.add_right(column, demands[class].clone());
        }
    }

    fn current_population(&self, shift: usize) -> Equation {
        let mut equation = Equation::jobs_times(self.plain(shift));
        self.visits(shift, self.current).for_each(|(column, factor)| equation.add_right(column, factor));
        self.add_tagged(&mut equation, shift, self.current, 0);
        equation
    }

    /// The constraint whose right side is at `shift`, which holds `kind`.
    fn earlier_population(&self, shift: usize, kind: usize) -> Equation {
        let class = self.earlier[kind];
        let mut equation = Equation::default();
        let mut smaller = self.shifts.sets()[shift].clone();
        smaller.remove(smaller.partition_point(|&other| other < kind));
        let jobs = self.shape.network.populations[class] - count(&smaller, kind);
        equation.add_left(self.shifts.index(&smaller).map(|smaller| self.plain(smaller)), jobs.into());
        self.visits(shift, class).for_each(|(column, factor)| equation.add_left(column, -factor));
        self.add_tagged(&mut equation, shift, class, 1);
        equation
    }

    fn convolution(&self, shift: usize, queue: usize) -> Equation {
        let demands = &self.shape.network.queues[queue].demands;
        let mut equation = Equation::default();
        equation.add_left(self.added(shift, queue), 1.into());
        equation.add_left(self.plain(shift), (-1).into());
        for (kind, &class) in self.earlier.iter().enumerate() {
            equation.add_left(
                self.shifts.with(shift, kind).map(|larger| self.added(larger, queue)),
                -&demands[class],
            );
        }
        equation.add_right(self.added(shift, queue), demands[self.current].clone());
        equation
    }

    /// A shift of the next basis that removes j jobs of the current class is the basis of j steps before.
    fn carried(&self, next: &Multisets) -> Vec<Source> {
        let sources = |set: &Vec<usize>| {
            let age = count(set, self.earlier.len()) as usize;
            let shift = self.shifts.index(&set[..set.len() - age]).expect("part of a shift is a shift");
            (self.plain(shift)..self.plain(shift + 1)).map(move |column| Source { age, column })
        };
        next.sets().iter().flat_map(sources).collect()
    }
}
