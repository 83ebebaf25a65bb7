//! Approximate triangulation of a sparse system (Richardson and Urbanke, "Efficient Encoding
//! of Low-Density Parity-Check Codes").
//!
//! Peeling solves most unknowns one after another, each from a check in which it is the only
//! unknown left. Where no such check exists, an unknown is deferred to a small dense system, the
//! gap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bit_span::{BitSpan, ones_of};
use super::echelon::{Equation, check_dense_size};
use crate::Result;
use crate::code::Matrix;

/// The unknown columns of H, split into those that peeling solves and those of the gap.
pub(super) struct Triangle<'a> {
    matrix: &'a Matrix,
    /// Each peeled column with the row that gives it, in the order of solution.
    pub peeled: Vec<(usize, usize)>,
    /// The unknown columns of the gap.
    pub deferred: Vec<usize>,
    /// The rows of the gap.
    pub leftover: Vec<usize>,
}

impl<'a> Triangle<'a> {
    /// Triangulates H for the unknown columns, which `is_open` marks.
    pub fn new(matrix: &'a Matrix, mut is_open: Vec<bool>) -> Self {
        let transpose = matrix.transposed();
        let open_in = |row| matrix.row(row).filter(|&column| is_open[column]).count();
        let mut open_count: Vec<_> = (0..matrix.rows()).map(open_in).collect();
        // Of the rows with the fewest open columns, the one that changed last goes first. Deferring
        // columns near each other sets off more peeling than deferring scattered ones.
        let entry = |(row, &count)| (Reverse(count), 0, Reverse(row));
        let mut queue = BinaryHeap::from_iter(open_count.iter().enumerate().map(entry));
        let mut is_used = vec![false; matrix.rows()];
        let (mut peeled, mut deferred) = (vec![], vec![]);
        while let Some((Reverse(count), _, Reverse(row))) = queue.pop() {
            if count == 0 || count != open_count[row] {
                continue;
            }
            // Deferring the column whose rows are nearest to being solved lets peeling go on
            // longest.
            let nearly_solved = |&column: &usize| {
                transpose.row(column).map(|row| 1.0 / (open_count[row] as f64).powi(2)).sum::<f64>()
            };
            let open = matrix.row(row).filter(|&column| is_open[column]);
            let column = open
                .max_by(|a, b| nearly_solved(a).total_cmp(&nearly_solved(b)))
                .expect("the row's count of open columns is above zero");
            if count == 1 {
                peeled.push((column, row));
                is_used[row] = true;
            } else {
                deferred.push(column);
            }
            is_open[column] = false;
            for row in transpose.row(column) {
                open_count[row] -= 1;
                queue.push((Reverse(open_count[row]), deferred.len(), Reverse(row)));
            }
        }
        deferred.extend((0..matrix.columns()).filter(|&column| is_open[column]));
        let leftover = (0..matrix.rows()).filter(|&row| !is_used[row]).collect();
        Self { matrix, peeled, deferred, leftover }
    }

    /// Adds up each list of rows in `sums`, and substitutes the peeled columns away. Returns each
    /// result as a bit vector in which bit `offset + i` is the coefficient of `columns[i]`.
    pub fn substitute(
        &self,
        sums: &[Vec<usize>],
        columns: &[usize],
        offset: usize,
    ) -> Result<Vec<Vec<u64>>> {
        let width = (offset + columns.len()).div_ceil(64);
        check_dense_size(sums.len() * width * 8)?;
        let mut equations = vec![vec![0; width]; sums.len()];
        // One pass serves 64 sums, each in its own bit of a column's word.
        for (sums, equations) in sums.chunks(64).zip(equations.chunks_mut(64)) {
            let mut involved = vec![0u64; self.matrix.columns()];
            for (bit, rows) in sums.iter().enumerate() {
                let ones = rows.iter().flat_map(|&row| self.matrix.row(row));
                ones.for_each(|column| involved[column] ^= 1 << bit);
            }
            for &(pivot, row) in self.peeled.iter().rev() {
                let sums_with_pivot = involved[pivot];
                self.matrix.row(row).for_each(|column| involved[column] ^= sums_with_pivot);
            }
            for (place, &column) in (offset..).zip(columns) {
                for bit in ones_of(involved[column]) {
                    equations[bit][place / 64] |= 1 << (place % 64);
                }
            }
        }
        Ok(equations)
    }

    /// The equations of the gap. Term i stands for the sum of leftover row i while the deferred
    /// columns are zero. The terms after those are the deferred columns.
    pub fn gap(&self) -> Result<impl Iterator<Item = Equation>> {
        let rows: Vec<_> = self.leftover.iter().map(|&row| vec![row]).collect();
        let equations = self.substitute(&rows, &self.deferred, rows.len())?;
        Ok(equations.into_iter().enumerate().map(|(index, mut words)| {
            words[index / 64] |= 1 << (index % 64);
            Equation::Dense(BitSpan::from_words(words))
        }))
    }
}
