//! A systematic encoder for any H, rank deficient too.
//!
//! The information set is the first one in column order, so it is a property of H and not of
//! the method: the first k columns whenever they are one.
//!
//! A non-binary code is encoded through its binary image. The columns after a symbol span a
//! space over GF(q), which holds all of its bits' columns or none. So the information set of the
//! image consists of whole symbols, and is the first one over GF(q).

mod bit_span;
mod echelon;
mod information;
mod program;
mod triangle;

use std::cmp::Reverse;

use fearless_simd::{Level, dispatch};

pub(crate) use bit_span::ones_of;
use echelon::{Echelon, Equation};
use program::Program;
use triangle::Triangle;

use crate::Result;
use crate::code::{Code, Matrix};
use crate::error::require;

/// Turns k data bits into a codeword that holds them at its information columns.
#[derive(Clone, Debug)]
pub struct Encoder {
    columns: usize,
    information: Vec<usize>,
    program: Program,
}

impl Encoder {
    /// Finds the rank and the information set of H, and the sums that give the other columns.
    pub fn new(matrix: &Matrix) -> Result<Self> {
        if is_banded(matrix) { Self::banded(matrix) } else { Self::sparse(matrix) }
    }

    /// The encoder of any code. It works on bits, p of them for a symbol of GF(2^p).
    pub fn for_code(code: &Code) -> Result<Self> {
        let (matrix, Some(labels)) = (code.matrix(), code.labels()) else {
            return Self::new(code.matrix());
        };
        // A row gives the bits of a symbol one by one if that symbol's entry is 1.
        let last_entry = |row| labels.row(row).last().map_or(1, |term| term.label);
        let mut divisors = Vec::from_iter((0..matrix.rows()).map(last_entry));
        if is_banded(matrix) {
            return Self::banded(&labels.binary_image(|row| divisors[row])?);
        }
        for (column, row) in Triangle::new(matrix, information::parity_columns(matrix)?).peeled {
            divisors[row] = labels.at(row, column);
        }
        Self::sparse(&labels.binary_image(|row| divisors[row])?)
    }

    /// Eliminates within the band. Rows that start last go first, so none grows to the left.
    fn banded(matrix: &Matrix) -> Result<Self> {
        let mut rows = Vec::from_iter(0..matrix.rows());
        rows.sort_by_cached_key(|&row| Reverse(matrix.row(row).min()));
        let columns = matrix.columns();
        let equations = rows.into_iter().map(|row| Equation::sparse(matrix.row(row)));
        let echelon = Echelon::of(columns, equations)?;
        let is_parity = Vec::from_iter((0..columns).map(|column| echelon.is_pivot(column)));
        let mut program = Program::from_echelon(columns, echelon);
        // Where elimination has filled rows in, two sparse passes around a gap may be quicker.
        if program.terms() > 3 * matrix.edges() {
            let triangle = Triangle::new(matrix, is_parity.clone());
            if 2 * matrix.edges() + triangle.deferred.len() * triangle.leftover.len()
                < program.terms()
            {
                program = Program::from_triangle(matrix, &triangle)?;
            }
        }
        Ok(Self::with(&is_parity, program))
    }

    fn sparse(matrix: &Matrix) -> Result<Self> {
        let is_parity = information::parity_columns(matrix)?;
        let triangle = Triangle::new(matrix, is_parity.clone());
        Ok(Self::with(&is_parity, Program::from_triangle(matrix, &triangle)?))
    }

    fn with(is_parity: &[bool], program: Program) -> Self {
        let information = (0..is_parity.len()).filter(|&column| !is_parity[column]).collect();
        Self { columns: is_parity.len(), information, program }
    }

    /// The dimension k = n - rank(H), in bits.
    pub fn dimension(&self) -> usize {
        self.information.len()
    }

    /// The bits of a codeword that hold the data, rising.
    pub fn information(&self) -> &[usize] {
        &self.information
    }

    /// The codeword of k data bits.
    pub fn encode(&self, data: &[bool]) -> Result<Vec<bool>> {
        let (given, k) = (data.len(), self.dimension());
        require!(given == k, "{given} data bits were given", "this code takes {k} for a frame");
        let mut cells = vec![[0]; self.cells()];
        self.information.iter().zip(data).for_each(|(&column, &bit)| cells[column] = [bit.into()]);
        self.complete(Level::new(), &mut cells);
        Ok(cells[..self.columns].iter().map(|&[cell]| cell != 0).collect())
    }

    /// How many cells [`Self::complete`] needs: the columns, then scratch.
    pub(crate) fn cells(&self) -> usize {
        self.program.cells
    }

    /// Fills in the parity columns of `64 * WORDS` frames, one bit of each frame in a cell.
    pub(crate) fn complete<const WORDS: usize>(&self, level: Level, cells: &mut [[u64; WORDS]]) {
        dispatch!(level, _ => self.program.run(cells));
    }
}

fn is_banded(matrix: &Matrix) -> bool {
    let span = |row| {
        let ends = matrix.row(row).min().zip(matrix.row(row).max());
        ends.map_or(0, |(first, last)| last - first)
    };
    (0..matrix.rows()).map(span).sum::<usize>() / matrix.rows() <= matrix.columns() / 4
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::Xoshiro128PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    use super::*;

    /// Textbook elimination on dense columns, taken from the right.
    fn first_information_set(matrix: &Matrix) -> Vec<usize> {
        let transpose = matrix.transposed();
        let mut basis: Vec<u128> = vec![];
        let mut is_dependent = |column| {
            let vector = transpose.row(column).map(|row| 1 << row).sum();
            let reduced = basis.iter().fold(vector, |v: u128, b| v.min(v ^ b));
            basis.extend((reduced != 0).then_some(reduced));
            reduced == 0
        };
        let mut set: Vec<_> = (0..matrix.columns()).rev().filter(|&c| is_dependent(c)).collect();
        set.reverse();
        set
    }

    #[test]
    fn both_methods_encode_any_matrix_on_its_first_information_set() {
        let mut random = Xoshiro128PlusPlus::seed_from_u64(1);
        let mut below = |bound: usize| random.next_u32() as usize % bound;
        for _ in 0..400 {
            let (rows, columns, weight) = (1 + below(128), 1 + below(260), 1 + below(9));
            let row = |_| Vec::from_iter((0..columns).filter(|_| below(columns) < weight));
            let matrix = Matrix::from_rows(columns, (0..rows).map(row)).unwrap();
            for encoder in [Encoder::banded(&matrix).unwrap(), Encoder::sparse(&matrix).unwrap()] {
                assert_eq!(encoder.information(), first_information_set(&matrix));
                let data: Vec<_> = (0..encoder.dimension()).map(|_| below(2) == 1).collect();
                let word = encoder.encode(&data).unwrap();
                assert!(matrix.accepts(&word));
                assert_eq!(Vec::from_iter(encoder.information().iter().map(|&c| word[c])), data);
            }
        }
    }

    #[test]
    fn a_dependent_row_does_not_lower_the_dimension() {
        let matrix = Matrix::from_rows(3, [[0, 1], [1, 2], [0, 2]]).unwrap();
        let encoder = Encoder::new(&matrix).unwrap();
        assert_eq!(encoder.encode(&[true]).unwrap(), [true; 3]);
        assert!(encoder.encode(&[]).is_err());
    }
}
