//! The information set of a code without a band, found without filling in its sparse H.

use super::bit_span::{BitSpan, ones_of};
use super::echelon::{Echelon, Equation};
use super::program::BitProgram;
use super::triangle::Triangle;
use crate::Result;
use crate::code::Matrix;

/// For each column, whether it holds parity: whether a greedy choice from the right finds it
/// independent.
///
/// The tail is the square matrix of the last columns of H, and is nearly invertible in most codes.
/// Its few dependent columns carry information. For each of its few dependent rows, a parity column
/// is sought further left, in the head.
pub(super) fn parity_columns(matrix: &Matrix) -> Result<Vec<bool>> {
    let head = matrix.columns().saturating_sub(matrix.rows());
    let (mut is_parity, on_head) = of_square_tail(matrix)?;
    let on_head = Echelon::of(head, on_head.into_iter().map(dense))?;
    (0..head).for_each(|column| is_parity[column] = on_head.is_pivot(column));
    Ok(is_parity)
}

/// Marks the parity columns of the tail, and returns as bit vectors the sums of rows that lie
/// wholly in the head.
pub(super) fn of_square_tail(matrix: &Matrix) -> Result<(Vec<bool>, Vec<Vec<u64>>)> {
    let columns = matrix.columns();
    let head = columns.saturating_sub(matrix.rows());
    let mut is_parity: Vec<_> = (0..columns).map(|column| column >= head).collect();
    let tail = Triangle::new(matrix, is_parity.clone());
    let sums = tail.leftover.len();
    let gap = Echelon::of(sums + tail.deferred.len(), tail.gap()?)?;

    let free = (sums..).zip(&tail.deferred).filter(|&(term, _)| !gap.is_pivot(term));
    let free: Vec<_> = free.map(|(_, &column)| column).collect();
    for column in dependent_columns(matrix, &is_parity, &free)? {
        is_parity[column] = false;
    }

    let rows_of = |(_, equation): (usize, Equation)| {
        let mut rows = vec![];
        equation.for_each_term(|term| rows.push(tail.leftover[term]));
        rows
    };
    let dependent_rows: Vec<_> = gap.into_pivots().filter(|p| p.0 < sums).map(rows_of).collect();
    Ok((is_parity, tail.substitute(&dependent_rows, &Vec::from_iter(0..head), 0)?))
}

/// The columns of the tail that depend on later columns. These are the columns at which a codeword
/// within the tail can start. Setting one `free` column at a time gives a basis of such codewords.
fn dependent_columns(matrix: &Matrix, is_tail: &[bool], free: &[usize]) -> Result<Vec<usize>> {
    if free.is_empty() {
        return Ok(vec![]);
    }
    let mut is_bound = is_tail.to_vec();
    free.iter().for_each(|&column| is_bound[column] = false);
    let program = BitProgram::from_triangle(matrix, &Triangle::new(matrix, is_bound))?;
    let (columns, width) = (matrix.columns(), matrix.rows().min(matrix.columns()));
    let reversed_codewords = |free: &[usize]| {
        let mut cells = vec![[0u64]; program.cells];
        free.iter().enumerate().for_each(|(bit, &column)| cells[column] = [1 << bit]);
        program.run(&mut cells);
        let mut words = vec![vec![0u64; width.div_ceil(64)]; free.len()];
        for (place, &[cell]) in cells[..columns].iter().rev().take(width).enumerate() {
            ones_of(cell).for_each(|bit| words[bit][place / 64] |= 1 << (place % 64));
        }
        words
    };
    let basis = Echelon::of(width, free.chunks(64).flat_map(reversed_codewords).map(dense))?;
    Ok(basis.into_pivots().map(|(place, _)| columns - 1 - place).collect())
}

fn dense(words: Vec<u64>) -> Equation {
    Equation::Dense(BitSpan::from_words(words))
}
