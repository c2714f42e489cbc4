//! Gaussian elimination on one class's system, written out as sums of products over numbered cells.
//!
//! Every residual system uses the same rows and pivots, so their determinants agree in sign, and only the
//! entries that can be nonzero have cells. A row is reduced without division, as pivot·row − entry·other.
//! All pivots are then inverted together, for one modular inversion and three products each.

use crate::method::moments::mom::elimination::Row;
use crate::method::moments::mom::system::Term;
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

#[derive(Default)]
pub(super) struct Program {
    pub cells: Cell,
    pub entries: Vec<(Cell, BigInt)>,
    /// By row.
    pub right_sides: Vec<Cell>,
    pub instructions: Vec<Instruction>,
    /// The determinant, then its product with each unknown; all times `WEIGHT`.
    pub outputs: Vec<Cell>,
}

/// The cells of a reduced row.
struct Reduced {
    pivot: Cell,
    rest: Vec<(usize, Cell)>,
    /// For each reduction, the entry that it eliminated.
    eliminated: Vec<Cell>,
}

impl Program {
    pub fn new(rows: &[Row]) -> Self {
        let mut program = Self { cells: WEIGHT + 1, ..Self::default() };
        // The product of all that the rows were multiplied by.
        let scale = program.product(ONE, ONE);
        let mut reduced = Vec::new();
        for row in rows {
            reduced.push(program.reduce(row, rows, &reduced, scale));
        }
        let (determinant, inverses) = program.invert_pivots(&reduced, scale);
        let unknowns = program.substitute(rows, &reduced, &inverses);
        program.assign(determinant, (determinant, WEIGHT), []);
        for &unknown in &unknowns {
            program.assign(unknown, (unknown, determinant), []);
        }
        program.outputs = [determinant].into_iter().chain(unknowns).collect();
        program
    }

    fn cell(&mut self) -> Cell {
        self.cells += 1;
        self.cells - 1
    }

    fn entry(&mut self, term: &Term) -> Cell {
        let cell = self.cell();
        self.entries.push((cell, term.factor.clone()));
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
        if row.equation.times_jobs {
            return Reduced { pivot: JOBS, rest: Vec::new(), eliminated: Vec::new() };
        }
        let mut entries: Vec<(usize, Cell)> =
            row.equation.left.iter().map(|term| (term.column, self.entry(term))).collect();
        let find =
            |entries: &[(usize, Cell)], column: usize| entries.binary_search_by_key(&column, |entry| entry.0);
        let position = |entries: &[(usize, Cell)], term: &Term| {
            find(entries, term.column).expect("a nonzero entry has a cell")
        };
        let mut eliminated = Vec::new();
        for reduction in &row.reductions {
            let other = &reduced[reduction.by];
            let (_, factor) = entries.remove(position(&entries, &rows[reduction.by].pivot));
            for &(column, cell) in &entries {
                let above = find(&other.rest, column).ok().map(|at| (factor, other.rest[at].1));
                self.assign(cell, (cell, other.pivot), above);
            }
            for &(column, above) in &other.rest {
                if let Err(at) = find(&entries, column) {
                    let fill = self.cell();
                    self.instructions
                        .extend([Instruction::Subtract(factor, above), Instruction::Store(fill)]);
                    entries.insert(at, (column, fill));
                }
            }
            self.assign(scale, (scale, other.pivot), []);
            eliminated.push(factor);
        }
        let rest = row.rest.iter().map(|term| entries[position(&entries, term)]).collect();
        Reduced { pivot: entries[position(&entries, &row.pivot)].1, rest, eliminated }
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

    /// The cells of the unknowns.
    fn substitute(&mut self, rows: &[Row], reduced: &[Reduced], inverses: &[Cell]) -> Vec<Cell> {
        let sides: Vec<Cell> = rows.iter().map(|_| self.cell()).collect();
        let unknowns: Vec<Cell> = rows.iter().map(|_| self.cell()).collect();
        for ((row, own), &side) in rows.iter().zip(reduced).zip(&sides) {
            let known: Vec<_> =
                row.known.iter().map(|term| (self.entry(term), unknowns[term.column])).collect();
            self.assign(side, (side, ONE), known);
            for (reduction, &factor) in row.reductions.iter().zip(&own.eliminated) {
                self.assign(side, (side, reduced[reduction.by].pivot), [(factor, sides[reduction.by])]);
            }
            for &solved in &row.solves {
                let unknown = unknowns[rows[solved].pivot.column];
                let rest = reduced[solved].rest.iter().map(|&(column, entry)| (entry, unknowns[column]));
                self.assign(unknown, (sides[solved], ONE), rest);
                self.assign(unknown, (unknown, inverses[solved]), []);
            }
        }
        self.right_sides = sides;
        unknowns
    }
}
