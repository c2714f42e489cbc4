//! Small symmetric matrices, and their Cholesky factors.

use std::ops::{Index, IndexMut};

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A square matrix, indexed as `matrix[row][column]`.
#[derive(Clone)]
pub(crate) struct Matrix {
    size: usize,
    entries: Vec<f64>,
}

impl Matrix {
    pub fn zero(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size] }
    }

    pub fn from_fn(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        Self { size, entries: (0..size * size).map(|i| entry(i / size, i % size)).collect() }
    }

    /// Adds `factor` · v vᵀ.
    pub fn add_square(&mut self, factor: f64, vector: &[f64]) {
        for (row, a) in self.entries.chunks_exact_mut(self.size.max(1)).zip(vector) {
            let scaled = factor * a;
            for (entry, b) in row.iter_mut().zip(vector) {
                *entry += scaled * b;
            }
        }
    }

    /// The factor of this positive semidefinite matrix, after `ridge` is added to its diagonal. Only the lower
    /// triangle is read.
    pub fn cholesky(&self, ridge: f64) -> Cholesky {
        let mut rows = self.clone();
        for i in (0..self.size).rev() {
            // In exact arithmetic no pivot is below the ridge, but rounding can leave nothing of one.
            let least = ridge.max(1e-15 * self[i][i]).max(1e-200);
            let pivot = (rows[i][i] + ridge).max(least).sqrt();
            rows[i][i] = pivot;
            rows[i][i + 1..].fill(0.0);
            for r in 0..i {
                rows[i][r] /= pivot;
                for s in 0..=r {
                    rows[r][s] -= rows[i][r] * rows[i][s];
                }
            }
        }
        Cholesky { rows }
    }
}

impl Index<usize> for Matrix {
    type Output = [f64];
    #[inline]
    fn index(&self, row: usize) -> &[f64] {
        &self.entries[row * self.size..][..self.size]
    }
}

impl IndexMut<usize> for Matrix {
    #[inline]
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.size..][..self.size]
    }
}

/// A lower triangular L, which stands for the matrix A = Lᵀ L.
pub(crate) struct Cholesky {
    pub rows: Matrix,
}

impl Cholesky {
    /// L⁻ᵀ v: the combination of the rows that gives `vector`.
    pub fn coordinates(&self, vector: &[f64]) -> Vec<f64> {
        let mut rest = vector.to_vec();
        for i in (0..rest.len()).rev() {
            rest[i] /= self.rows[i][i];
            for r in 0..i {
                rest[r] -= rest[i] * self.rows[i][r];
            }
        }
        rest
    }

    /// vᵀ A⁻¹ v. For a unit vector, that is an entry on the diagonal of A⁻¹.
    pub fn inverse_form(&self, vector: &[f64]) -> f64 {
        let coordinates = self.coordinates(vector);
        dot(&coordinates, &coordinates)
    }

    /// A⁻¹ v.
    pub fn solve(&self, vector: &[f64]) -> Vec<f64> {
        let mut solution = self.coordinates(vector);
        for i in 0..solution.len() {
            solution[i] = (solution[i] - dot(&self.rows[i][..i], &solution)) / self.rows[i][i];
        }
        solution
    }

    /// ln √(det A).
    pub fn half_ln_determinant(&self) -> f64 {
        (0..self.rows.size).map(|i| self.rows[i][i].ln()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverts_a_matrix_whose_inverse_is_known() {
        // Its inverse is [[3, 2, 1], [2, 4, 2], [1, 2, 3]] / 4, and its determinant 4.
        let factor = Matrix::from_fn(3, |i, j| [1.5, -1.0, 0.0][i.abs_diff(j)]).cholesky(0.5);
        let column = factor.solve(&[1.0, 0.0, 0.0]);
        assert!(column.iter().zip([0.75, 0.5, 0.25]).all(|(found, right)| (found - right).abs() < 1e-15));
        assert!((factor.inverse_form(&[0.0, 1.0, 0.0]) - 1.0).abs() < 1e-15);
        assert!((factor.half_ln_determinant() - 2f64.ln()).abs() < 1e-15);
    }
}
