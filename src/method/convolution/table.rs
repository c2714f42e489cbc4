//! Passes over a table of all populations, whose rows run along the largest class.

use super::factor::{Factor, Numbers};
use crate::Result;
use crate::method::common::{Pace, lattice};
use crate::modular::{Lanes, vectorized};

/// By class; none where the demand is zero.
pub(super) type Demands = Vec<Option<Lanes>>;

struct Axis {
    class: usize,
    length: usize,
    stride: usize,
}

pub(super) struct Tables<'a> {
    /// The first has stride 1.
    axes: Vec<Axis>,
    points: usize,
    scratch: Vec<Lanes>,
    pub numbers: &'a Numbers<'a>,
    pub pace: Pace<'a>,
}

/// What a table F yields for one station.
pub(super) struct Sums {
    /// By n, the coefficient of z^N in uⁿF.
    pub moments: Vec<Lanes>,
    /// By class, that in `D_r z_r F f′/f`: its jobs at one copy.
    pub by_class: Vec<Lanes>,
}

impl<'a> Tables<'a> {
    pub fn new(populations: &[u64], numbers: &'a Numbers<'a>, pace: Pace<'a>) -> Self {
        let along = |class: usize| Axis { class, length: populations[class] as usize + 1, stride: 0 };
        let mut axes: Vec<Axis> = lattice::smallest_first(populations).into_iter().rev().map(along).collect();
        let mut points = 1;
        for axis in &mut axes {
            (axis.stride, points) = (points, points * axis.length);
        }
        Self { axes, points, scratch: Vec::new(), numbers, pace }
    }

    pub fn stride(&self, class: usize) -> usize {
        self.axes.iter().find(|axis| axis.class == class).map_or(0, |axis| axis.stride)
    }

    /// The table of exp(Z·z).
    pub fn of_delay(&mut self, think_times: &[Lanes]) -> Result<Vec<Lanes>> {
        let mut table = Vec::with_capacity(self.points);
        table.push(self.numbers.field.one());
        for axis in &self.axes {
            for &weight in &self.numbers.exponential(think_times[axis.class], axis.length - 1)[1..] {
                for point in 0..axis.stride {
                    table.push(self.numbers.field.times(table[point], weight));
                    self.pace.tick(2)?;
                }
            }
        }
        Ok(table)
    }

    /// Multiplies by `factor` at u = D·z: Horner's scheme for the numerator, then a pass for each pole.
    pub fn multiply(&mut self, table: &mut Vec<Lanes>, demands: &Demands, factor: &Factor) -> Result<()> {
        if factor.numerator.len() > 1 {
            let mut product = std::mem::take(&mut self.scratch);
            product.clear();
            product.resize(self.points, Lanes::ZERO);
            for &term in factor.numerator.iter().rev() {
                self.horner_step(&mut product, demands, term, table)?;
            }
            self.scratch = std::mem::replace(table, product);
        }
        (0..factor.poles).try_for_each(|_| self.add_single_server(table, demands))
    }

    /// The demands and strides that lead to the row at `start`. Returns how many lead to its first point.
    fn neighbours(&self, start: usize, demands: &Demands, found: &mut Vec<(Lanes, usize)>) -> usize {
        let leading = |axis: &Axis| Some((demands[axis.class]?, axis.stride));
        found.clear();
        found.extend(self.axes[1..].iter().filter(|axis| axis.jobs_at(start) > 0).filter_map(leading));
        let at_first = found.len();
        found.extend(leading(&self.axes[0]));
        at_first
    }

    /// Divides by 1 − u, in place: G(n) += Σ `D_r` G(n − `1_r`), upwards.
    fn add_single_server(&mut self, table: &mut [Lanes], demands: &Demands) -> Result<()> {
        let field = self.numbers.field;
        let length = self.axes[0].length;
        let mut terms = Vec::new();
        for start in (0..self.points).step_by(length) {
            let at_first = self.neighbours(start, demands, &mut terms);
            vectorized(
                #[inline(always)]
                || {
                    for point in start..start + length {
                        let terms = if point == start { &terms[..at_first] } else { &terms };
                        let sum = field.dot(terms.iter().map(|&(d, stride)| (d, table[point - stride])));
                        table[point] = field.add(table[point], sum);
                    }
                },
            );
            self.pace.tick(length * (self.axes.len() + 2))?;
        }
        Ok(())
    }

    /// product ← u·product + term·table, in place, downwards.
    fn horner_step(
        &mut self,
        product: &mut [Lanes],
        demands: &Demands,
        term: Lanes,
        table: &[Lanes],
    ) -> Result<()> {
        let field = self.numbers.field;
        let length = self.axes[0].length;
        let mut terms = Vec::new();
        for start in (0..self.points).step_by(length).rev() {
            let at_first = self.neighbours(start, demands, &mut terms);
            vectorized(
                #[inline(always)]
                || {
                    for point in (start..start + length).rev() {
                        let terms = if point == start { &terms[..at_first] } else { &terms };
                        let sum = field.dot(terms.iter().map(|&(d, stride)| (d, product[point - stride])));
                        product[point] = field.add(field.mul(term, table[point]), sum);
                    }
                },
            );
            self.pace.tick(length * (self.axes.len() + 2))?;
        }
        Ok(())
    }

    /// Sums `D^e/e! · G(N − e)` over the populations e at the station. `slope` is the series of f′/f.
    pub fn sums(&mut self, table: &[Lanes], demands: &Demands, slope: &[Lanes]) -> Result<Sums> {
        let Numbers { field, counts, factorials, .. } = self.numbers;
        let powers =
            |axis: &Axis| self.numbers.exponential(demands[axis.class].unwrap_or_default(), axis.length - 1);
        let powers: Vec<Vec<Lanes>> = self.axes.iter().map(powers).collect();
        // By |e|, what each of these jobs counts for.
        let shares = slope.iter().zip(factorials).map(|(&term, &factorial)| field.times(term, factorial));
        let shares: Vec<Lanes> = [Lanes::ZERO].into_iter().chain(shares).collect();
        let mut levels = vec![Lanes::ZERO; counts.len()];
        let mut by_class = vec![Lanes::ZERO; self.axes.len()];
        let length = self.axes[0].length;
        let mut held = vec![0; self.axes.len()];
        let mut terms = vec![Lanes::ZERO; length];
        for (row, constants) in table.rchunks(length).enumerate() {
            held.iter_mut().zip(&self.axes).for_each(|(held, axis)| *held = axis.jobs_at(row * length));
            let level: usize = held.iter().sum();
            vectorized(
                #[inline(always)]
                || {
                    let mut weight = field.one();
                    for (powers, &jobs) in powers.iter().zip(&held).filter(|(_, jobs)| **jobs > 0) {
                        weight = field.mul(weight, powers[jobs]);
                    }
                    for (i, term) in terms.iter_mut().enumerate() {
                        *term = field.mul(powers[0][i], constants[length - 1 - i]);
                        levels[level + i] = field.add(levels[level + i], field.mul(*term, weight));
                    }
                    let sum = field.dot(terms.iter().copied().zip(shares[level..].iter().copied()));
                    let sum = field.mul(sum, weight);
                    for (axis, &jobs) in self.axes.iter().zip(&held).filter(|(_, jobs)| **jobs > 0) {
                        by_class[axis.class] = field.add(by_class[axis.class], field.mul(sum, counts[jobs]));
                    }
                },
            );
            self.pace.tick(5 * (length + self.axes.len()))?;
        }
        let moments: Vec<Lanes> =
            levels.iter().zip(factorials).map(|(&sum, &f)| field.times(sum, f)).collect();
        // The rows' own class has the jobs that the others leave.
        let all = field.dot(slope.iter().copied().zip(moments[1..].iter().copied()));
        by_class[self.axes[0].class] = by_class.iter().fold(all, |rest, &jobs| field.sub(rest, jobs));
        Ok(Sums { moments, by_class })
    }
}

impl Axis {
    fn jobs_at(&self, point: usize) -> usize {
        point / self.stride % self.length
    }
}
