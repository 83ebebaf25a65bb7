//! An encoder as a list of sums, run on many frames at once with one bit of each in a word.

use super::bit_span::BitSpan;
use super::echelon::{Echelon, Equation};
use super::triangle::Triangle;
use crate::Result;
use crate::code::Matrix;

/// Steps that each set a cell to a sum of other cells, in order. The first cells are the columns of
/// H, and the rest are scratch.
#[derive(Clone, Debug, Default)]
pub(super) struct BitProgram {
    pub cells: usize,
    steps: Vec<SumStep>,
    /// The terms of all sparse steps, one step after the other.
    sparse: Vec<u32>,
    dense: Vec<BitSpan>,
}

/// Sets the cell `target` to the sum of the other terms. Term i is the cell `offset + i`.
#[derive(Clone, Debug)]
struct SumStep {
    target: u32,
    offset: u32,
    /// The number of terms in `sparse`, or `None` for a step that takes the next entry of `dense`.
    terms: Option<u32>,
}

impl BitProgram {
    /// The program that solves an echelon form of H from left to right.
    pub fn from_echelon(columns: usize, echelon: Echelon) -> Self {
        let mut program = Self { cells: columns, ..Self::default() };
        program.solve(echelon, 0, 0);
        program
    }

    /// The program that peels with the deferred columns at zero, solves the gap for those columns,
    /// and peels again.
    pub fn from_triangle(matrix: &Matrix, triangle: &Triangle) -> Result<Self> {
        let (sums, unknowns) = (triangle.leftover.len(), triangle.deferred.len());
        let scratch = matrix.columns();
        let mut program = Self { cells: scratch + sums + unknowns, ..Self::default() };
        let peel = |program: &mut Self| {
            triangle.peeled.iter().for_each(|&(column, row)| program.set(column, matrix.row(row)));
        };
        if unknowns > 0 {
            triangle.deferred.iter().for_each(|&column| program.set(column, [].into_iter()));
            peel(&mut program);
            for (cell, &row) in (scratch..).zip(&triangle.leftover) {
                program.set(cell, matrix.row(row));
            }
            program.solve(Echelon::of(sums + unknowns, triangle.gap()?)?, scratch, sums);
            for (cell, &column) in (scratch + sums..).zip(&triangle.deferred) {
                program.set(column, [cell].into_iter());
            }
        }
        peel(&mut program);
        Ok(program)
    }

    /// Adds the steps of a program whose first cell is the cell `origin` of this one.
    pub fn append(&mut self, later: Self, origin: usize) {
        self.cells = self.cells.max(origin + later.cells);
        self.steps.extend(later.steps.into_iter().map(|step| SumStep {
            target: step.target + origin as u32,
            offset: step.offset + origin as u32,
            ..step
        }));
        self.sparse.extend(later.sparse);
        self.dense.extend(later.dense);
    }

    /// The number of additions in one run.
    pub fn terms(&self) -> usize {
        self.sparse.len() + self.dense.iter().map(BitSpan::count_ones).sum::<usize>()
    }

    fn set(&mut self, target: usize, terms: impl Iterator<Item = usize>) {
        self.set_from(0, target, terms);
    }

    /// Adds a sparse step, whose target and terms count from the cell `offset`.
    fn set_from(&mut self, offset: usize, target: usize, terms: impl Iterator<Item = usize>) {
        let first = self.sparse.len();
        self.sparse.extend(terms.filter(|&term| term != target).map(|term| term as u32));
        let terms = Some((self.sparse.len() - first) as u32);
        self.steps.push(SumStep { target: (offset + target) as u32, offset: offset as u32, terms });
    }

    fn solve(&mut self, echelon: Echelon, offset: usize, first_unknown: usize) {
        for (pivot, equation) in echelon.into_pivots().filter(|&(pivot, _)| pivot >= first_unknown)
        {
            match equation {
                Equation::Sparse(terms) => {
                    self.set_from(offset, pivot, terms.iter().map(|&term| term as usize))
                }
                Equation::Dense(span) => {
                    self.steps.push(SumStep {
                        target: (offset + pivot) as u32,
                        offset: offset as u32,
                        terms: None,
                    });
                    self.dense.push(span);
                }
            }
        }
    }

    #[inline(always)]
    pub fn run<const WORDS: usize>(&self, cells: &mut [[u64; WORDS]]) {
        let (mut sparse, mut dense) = (&self.sparse[..], self.dense.iter());
        for &SumStep { target, offset, terms } in &self.steps {
            let mut sum = [0; WORDS];
            if let Some(count) = terms {
                let (terms, later) = sparse.split_at(count as usize);
                for &term in terms {
                    add(&mut sum, &cells[offset as usize + term as usize]);
                }
                sparse = later;
            } else if let Some(span) = dense.next() {
                // A dense equation names its own target. Clearing the target makes that term add
                // nothing.
                cells[target as usize] = sum;
                span.for_each_one(
                    #[inline(always)]
                    |term| add(&mut sum, &cells[offset as usize + term]),
                );
            }
            cells[target as usize] = sum;
        }
    }
}

#[inline(always)]
fn add<const WORDS: usize>(sum: &mut [u64; WORDS], cell: &[u64; WORDS]) {
    sum.iter_mut().zip(cell).for_each(|(sum, word)| *sum ^= word);
}
