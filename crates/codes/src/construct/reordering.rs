//! Finds the circulants of an H whose rows and columns are written in an interleaved order.
//!
//! DVB-S2 lists row 0 of every block row, then row 1 of each, and so on. It orders its parity
//! columns in the same way. Its accumulator does not wrap around, so one circulant lacks a one.

use scldpc_core::code::Matrix;
use scldpc_core::error::require;
use scldpc_core::keys::Named;
use scldpc_core::{Error, Result};

use super::construction::Construction;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reordering {
    Circulant,
}

impl Named for Reordering {
    const WORDS: &[(&str, Self)] = &[("circulant", Self::Circulant)];
}

/// An order of rows or columns in blocks of `z`, in which those from `start` to `end` are
/// interleaved.
#[derive(Clone, Copy)]
struct Interleaving {
    z: usize,
    start: usize,
    end: usize,
}

impl Interleaving {
    /// The interleaved index of the row or column that has index `new` in the circulant form.
    fn old(self, new: usize) -> usize {
        let Self { z, start, end } = self;
        new.checked_sub(start).map_or(new, |at| start + at % z * ((end - start) / z) + at / z)
    }

    /// The inverse of [`Self::old`].
    fn new_place(self, old: usize) -> usize {
        let (Self { z, start, end }, blocks) = (self, (self.end - self.start) / self.z);
        if (start..end).contains(&old) {
            start + (old - start) % blocks * z + (old - start) / blocks
        } else {
            old
        }
    }
}

impl Reordering {
    /// Permutes the rows and columns of H into circulants. A code that already consists of
    /// circulants stays as it is.
    pub fn apply(self, built: Construction) -> Result<Construction> {
        let matrix = built.code.matrix();
        if matrix.circulant() > 1 {
            return Ok(built);
        }
        require!(
            built.code.chain().is_none(),
            "reordering a chain would mix its positions",
            "remove `reorder`"
        );
        let (rows, columns) = (matrix.rows(), matrix.columns());
        let ([of_rows, of_columns], missing) = interleaving_of(matrix).ok_or_else(|| {
            Error::input("H is not an interleaved array of circulants")
                .remedy("remove `reorder`; it undoes only the order of DVB-S2 and orders like it")
        })?;
        let old_rows = Vec::from_iter((0..rows).map(|row| of_rows.old(row)));
        let old_columns = Vec::from_iter((0..columns).map(|column| of_columns.old(column)));
        let code = built.code.permuted(&old_rows, &old_columns)?.with_recovered_circulant();
        let incomplete_circulant = (missing > 0).then_some(of_rows.z);
        Ok(Construction { incomplete_circulant, ..Construction::block(code) })
    }
}

/// Whether `reorder = "circulant"` would turn this H into circulants.
pub fn has_interleaved_circulants(matrix: &Matrix) -> bool {
    matrix.circulant() == 1 && interleaving_of(matrix).is_some()
}

/// Finds orders of the rows and columns that make H an array of circulants, with the ones it lacks.
fn interleaving_of(matrix: &Matrix) -> Option<([Interleaving; 2], usize)> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let sizes = (2..=rows.min(columns)).rev().filter(|z| rows % z == 0 && columns % z == 0);
    let mut candidates = sizes.flat_map(|z| {
        let starts = [[0, columns.saturating_sub(rows)], [0, 0], [0, columns], [rows, 0]];
        starts.map(|[row, column]| {
            [
                Interleaving { z, start: row, end: rows },
                Interleaving { z, start: column, end: columns },
            ]
        })
    });
    candidates.find_map(|orders| Some((orders, missing_ones(matrix, orders)?)))
}

/// How many ones H lacks to be an array of circulants in these orders, if that is at most one.
fn missing_ones(matrix: &Matrix, [rows, columns]: [Interleaving; 2]) -> Option<usize> {
    let (z, mut missing) = (rows.z, 0);
    let cpms_of_row = |row: usize| {
        let places = matrix.row(rows.old(row)).map(|column| columns.new_place(column));
        let mut cpms =
            Vec::from_iter(places.map(|column| (column / z, (column + z - row % z) % z)));
        cpms.sort_unstable();
        cpms
    };
    for first in (0..matrix.rows()).step_by(z) {
        let whole = std::cmp::max_by_key(cpms_of_row(first), cpms_of_row(first + 1), Vec::len);
        for cpms in (first..first + z).map(cpms_of_row) {
            missing += whole.len().checked_sub(cpms.len())?;
            if missing > 1 || cpms.iter().any(|cpm| whole.binary_search(cpm).is_err()) {
                return None;
            }
        }
    }
    Some(missing)
}
