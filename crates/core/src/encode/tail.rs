//! The end of a banded H, where a terminated chain has more rows than columns.
//!
//! Elimination turns those rows dense, and its time grows with the cube of their number. But no
//! other row reaches the columns of the tail, so the tail can be triangulated by itself.

use std::cmp::Reverse;

use super::bit_span::BitSpan;
use super::echelon::Equation;
use super::information;
use super::program::BitProgram;
use super::triangle::Triangle;
use crate::Result;
use crate::code::Matrix;

/// The last columns of H, and the equally many rows that reach them.
pub(super) struct Tail {
    pub first_column: usize,
    /// The first column that the rows reach, rounded down to a whole word.
    pub origin: usize,
    /// For each column of the tail, whether it holds parity.
    pub is_parity: Vec<bool>,
    /// The sums of its rows that lie wholly in front of the tail.
    pub on_head: Vec<Equation>,
    /// Sets the parity columns of the tail. Its cells count from `origin`.
    pub program: BitProgram,
}

impl Tail {
    /// Solves the tail, if somewhere the rows outnumber the columns by `least_surplus`.
    pub fn of(matrix: &Matrix, least_surplus: i32) -> Result<Option<Self>> {
        let Some(first_column) = first_column(matrix, least_surplus) else { return Ok(None) };
        let reaches_tail = |&row: &usize| matrix.row(row).max() >= Some(first_column);
        let rows = Vec::from_iter((0..matrix.rows()).filter(reaches_tail));
        let reached = rows.iter().flat_map(|&row| matrix.row(row)).fold(first_column, usize::min);
        let origin = reached / 64 * 64;
        let shifted = |&row: &usize| Vec::from_iter(matrix.row(row).map(|column| column - origin));
        let part = Matrix::from_rows(matrix.columns() - origin, rows.iter().map(shifted))?;
        let (is_parity, on_head) = information::of_square_tail(&part)?;
        let in_place = |words| Equation::Dense(BitSpan::from_words_at(origin / 64, words));
        Ok(Some(Self {
            first_column,
            origin,
            is_parity: is_parity[first_column - origin..].to_vec(),
            on_head: on_head.into_iter().map(in_place).collect(),
            program: BitProgram::from_triangle(&part, &Triangle::new(&part, is_parity))?,
        }))
    }
}

/// The surplus at a column is the number of rows that reach it or a later column, less the number
/// of those columns. Returns the nearest column in front of the largest surplus at which it is
/// zero.
fn first_column(matrix: &Matrix, least_surplus: i32) -> Option<usize> {
    let mut surplus = vec![-1; matrix.columns()];
    (0..matrix.rows()).filter_map(|row| matrix.row(row).max()).for_each(|last| surplus[last] += 1);
    for column in (1..surplus.len()).rev() {
        surplus[column - 1] += surplus[column];
    }
    let (peak, &largest) = surplus.iter().enumerate().min_by_key(|&(_, &rows)| Reverse(rows))?;
    surplus[..peak].iter().rposition(|&rows| rows == 0).filter(|_| largest >= least_surplus)
}
