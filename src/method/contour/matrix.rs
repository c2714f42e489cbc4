//! Symmetric matrices with a row for each class.

use std::ops::{Index, IndexMut};

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[derive(Clone)]
pub(super) struct Matrix {
    size: usize,
    entries: Vec<f64>,
}

impl Matrix {
    pub fn zero(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size] }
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

    /// Cholesky's factor of this matrix, after `ridge` is added to its diagonal.
    pub fn root(&self, ridge: f64) -> Root {
        let mut rows = self.clone();
        for i in (0..self.size).rev() {
            // Beside a far larger direction, rounding can leave nothing of a pivot.
            let pivot = (rows[i][i] + ridge).max(1e-15 * self[i][i]).max(1e-200).sqrt();
            rows[i][i] = pivot;
            rows[i][i + 1..].fill(0.0);
            for r in 0..i {
                rows[i][r] /= pivot;
                for s in 0..=r {
                    rows[r][s] -= rows[i][r] * rows[i][s];
                }
            }
        }
        Root { rows }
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
pub(super) struct Root {
    pub rows: Matrix,
}

impl Root {
    /// The combination of the rows that gives `vector`.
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

    /// vᵀ A⁻¹ v.
    pub fn squared_length(&self, vector: &[f64]) -> f64 {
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

    /// Half the logarithm of A's determinant.
    pub fn ln_volume(&self) -> f64 {
        (0..self.rows.size).map(|i| self.rows[i][i].ln()).sum()
    }
}
