//! Gaussian elimination on one class's system, written out as sums of products over numbered cells.
//!
//! Every residual system uses the same rows and pivots, so their determinants agree in sign, and only the
//! entries that can be nonzero have cells. A row is reduced without division, as pivot·row − entry·other.
//! All pivots are then inverted together, for one modular inversion and three products each.

use super::tuning::Switches;
use crate::method::moments::elimination::Row;
use crate::method::moments::system::Term;
use num_bigint::BigInt;

pub(super) type Cell = u32;

pub(super) const ONE: Cell = 0;
/// The class's jobs so far.
pub(super) const JOBS: Cell = 1;
/// The modulus's inverse of the product of the other moduli, which single-radix conversion needs.
pub(super) const WEIGHT: Cell = 2;

pub(super) enum Instruction {
    Add(Cell, Cell),
    Subtract(Cell, Cell),
    /// Ends a sum of the products since the last `Store`.
    Store(Cell),
    Invert(Cell),
}

/// A nonzero entry of A.
pub(super) struct Entry {
    pub cell: Cell,
    pub value: BigInt,
}

#[derive(Default)]
pub(super) struct Program {
    pub cells: Cell,
    pub entries: Vec<Entry>,
    /// Overwrites the entries. It reads `JOBS`, unless it is to be reused.
    pub elimination: Vec<Instruction>,
    /// By row.
    pub right_sides: Vec<Cell>,
    /// From the right sides to the unknowns. It may overwrite `JOBS`.
    pub substitution: Vec<Instruction>,
    pub unknowns: Vec<Cell>,
    /// Multiplies the unknowns by `WEIGHT`, and by the determinant if there is one.
    pub weighting: Vec<Instruction>,
    /// Times `WEIGHT`. The tight bound has no room for it.
    pub determinant: Option<Cell>,
    /// The list that is being written.
    instructions: Vec<Instruction>,
}

/// The cells of a reduced row.
struct Reduced {
    pivot: Cell,
    rest: Vec<Place>,
    /// For each reduction, the entry that it eliminated.
    eliminated: Vec<Cell>,
}

/// The cell of a row's entry in `column`.
#[derive(Clone, Copy)]
struct Place {
    column: usize,
    cell: Cell,
}

fn find(places: &[Place], column: usize) -> Result<usize, usize> {
    places.binary_search_by_key(&column, |place| place.column)
}

fn position(places: &[Place], term: &Term) -> usize {
    find(places, term.column).expect("a nonzero entry has a cell")
}

impl Program {
    pub fn new(rows: &[Row], switches: Switches) -> Self {
        let mut program = Self { cells: WEIGHT + 1, ..Self::default() };
        // Only the jobs change from step to step. To reuse the elimination, their rows are divided by them.
        let jobs_pivot = if switches.reuse_elimination { ONE } else { JOBS };
        // The product of all that the rows were multiplied by.
        let scale = program.product(ONE, ONE);
        let mut reduced = Vec::new();
        for row in rows {
            reduced.push(if row.equation.times_jobs {
                Reduced { pivot: jobs_pivot, rest: Vec::new(), eliminated: Vec::new() }
            } else {
                program.reduce(row, rows, &reduced, scale)
            });
        }
        let (determinant, inverses) = program.invert_pivots(&reduced, scale);
        program.assign(determinant, (determinant, WEIGHT), []);
        program.determinant = (!switches.tight_bound).then_some(determinant);
        program.elimination = std::mem::take(&mut program.instructions);

        program.right_sides = rows.iter().map(|_| program.cell()).collect();
        if switches.reuse_elimination {
            program.divide_by_jobs(rows);
        }
        let unknowns = program.substitute(rows, &reduced, &inverses);
        program.substitution = std::mem::take(&mut program.instructions);

        let factor = program.determinant.unwrap_or(WEIGHT);
        for &unknown in &unknowns {
            program.assign(unknown, (unknown, factor), []);
        }
        program.weighting = std::mem::take(&mut program.instructions);
        Self { unknowns, ..program }
    }

    fn cell(&mut self) -> Cell {
        self.cells += 1;
        self.cells - 1
    }

    fn entry(&mut self, term: &Term) -> Cell {
        let cell = self.cell();
        self.entries.push(Entry { cell, value: term.factor.clone() });
        cell
    }

    fn assign(&mut self, target: Cell, (a, b): (Cell, Cell), minus: impl IntoIterator<Item = (Cell, Cell)>) {
        self.instructions.push(Instruction::Add(a, b));
        self.instructions.extend(minus.into_iter().map(|(a, b)| Instruction::Subtract(a, b)));
        self.instructions.push(Instruction::Store(target));
    }

    fn product(&mut self, a: Cell, b: Cell) -> Cell {
        let cell = self.cell();
        self.assign(cell, (a, b), []);
        cell
    }

    fn reduce(&mut self, row: &Row, rows: &[Row], reduced: &[Reduced], scale: Cell) -> Reduced {
        let terms = row.equation.left.iter();
        let mut places: Vec<Place> =
            terms.map(|term| Place { column: term.column, cell: self.entry(term) }).collect();
        let mut eliminated = Vec::new();
        for reduction in &row.reductions {
            let other = &reduced[reduction.by];
            let factor = places.remove(position(&places, &rows[reduction.by].pivot)).cell;
            for &Place { column, cell } in &places {
                let above = find(&other.rest, column).ok().map(|at| (factor, other.rest[at].cell));
                self.assign(cell, (cell, other.pivot), above);
            }
            for above in &other.rest {
                if let Err(at) = find(&places, above.column) {
                    let fill = self.cell();
                    self.instructions
                        .extend([Instruction::Subtract(factor, above.cell), Instruction::Store(fill)]);
                    places.insert(at, Place { column: above.column, cell: fill });
                }
            }
            self.assign(scale, (scale, other.pivot), []);
            eliminated.push(factor);
        }
        let rest = row.rest.iter().map(|term| places[position(&places, term)]).collect();
        Reduced { pivot: places[position(&places, &row.pivot)].cell, rest, eliminated }
    }

    /// The determinant, and each pivot's inverse.
    fn invert_pivots(&mut self, reduced: &[Reduced], scale: Cell) -> (Cell, Vec<Cell>) {
        // These start as the products of the pivots before each.
        let mut inverses = vec![self.product(ONE, ONE)];
        for (index, row) in reduced.iter().enumerate() {
            inverses.push(self.product(inverses[index], row.pivot));
        }
        let all = inverses[reduced.len()];
        let running = self.product(all, scale);
        self.instructions.push(Instruction::Invert(running));
        let determinant = self.product(running, all);
        self.assign(determinant, (determinant, all), []);
        self.assign(running, (running, scale), []);
        for (row, &inverse) in reduced.iter().zip(&inverses).rev() {
            self.assign(inverse, (inverse, running), []);
            self.assign(running, (running, row.pivot), []);
        }
        (determinant, inverses)
    }

    fn divide_by_jobs(&mut self, rows: &[Row]) {
        self.instructions.push(Instruction::Invert(JOBS));
        for (row, side) in rows.iter().zip(self.right_sides.clone()) {
            if row.equation.times_jobs {
                self.assign(side, (side, JOBS), []);
            }
        }
    }

    /// The cells of the unknowns.
    fn substitute(&mut self, rows: &[Row], reduced: &[Reduced], inverses: &[Cell]) -> Vec<Cell> {
        let sides = self.right_sides.clone();
        let unknowns: Vec<Cell> = rows.iter().map(|_| self.cell()).collect();
        for ((row, own), &side) in rows.iter().zip(reduced).zip(&sides) {
            let known = row.known.iter().map(|term| (self.entry(term), unknowns[term.column])).collect();
            self.subtract_from(side, known);
            for (reduction, &factor) in row.reductions.iter().zip(&own.eliminated) {
                self.assign(side, (side, reduced[reduction.by].pivot), [(factor, sides[reduction.by])]);
            }
            for &solved in &row.solves {
                let rest = reduced[solved].rest.iter().map(|place| (place.cell, unknowns[place.column]));
                self.subtract_from(sides[solved], rest.collect());
                self.assign(unknowns[rows[solved].pivot.column], (sides[solved], inverses[solved]), []);
            }
        }
        unknowns
    }

    fn subtract_from(&mut self, target: Cell, products: Vec<(Cell, Cell)>) {
        if !products.is_empty() {
            self.assign(target, (target, ONE), products);
        }
    }
}
