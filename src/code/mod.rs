//! What a code is: a parity-check matrix, its chain positions and its punctured symbols.

mod chain;
mod matrix;

pub use chain::Chain;
pub use matrix::{Cpm, Matrix};

use crate::Result;
use crate::error::require;

/// A binary LDPC code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    matrix: Matrix,
    chain: Option<Chain>,
    punctured: Vec<bool>,
}

impl Code {
    /// A block code that sends every symbol.
    pub fn new(matrix: Matrix) -> Self {
        Self { punctured: vec![false; matrix.columns()], chain: None, matrix }
    }

    /// Divides the code into positions of this size, in rows and columns of H.
    pub fn with_positions(mut self, rows: usize, columns: usize) -> Result<Self> {
        self.chain = Some(Chain::new(&self.matrix, rows, columns)?);
        Ok(self)
    }

    /// Divides the code into positions, if H has the shape of a chain.
    pub fn with_detected_positions(mut self) -> Self {
        self.chain = Chain::detect(&self.matrix);
        self
    }

    /// The same code, with an unstructured H in the largest circulants that it consists of.
    pub fn with_recovered_circulant(mut self) -> Self {
        if self.matrix.circulant() == 1 {
            self.matrix = self.matrix.with_largest_circulant();
        }
        self
    }

    /// Fixes these symbols at zero, which takes their columns out of H.
    ///
    /// A chain stays one if every position loses equally many.
    pub fn shortened(&self, is_shortened: impl Fn(usize) -> bool) -> Result<Self> {
        let kept: Vec<_> =
            (0..self.matrix.columns()).filter(|&column| !is_shortened(column)).collect();
        let row = |row| self.matrix.row(row).filter_map(|column| kept.binary_search(&column).ok());
        let matrix = Matrix::from_rows(kept.len(), (0..self.matrix.rows()).map(row))?;
        let code = Self::new(matrix).with_puncturing(|column| self.punctured[kept[column]])?;
        let even_chain = self.chain.filter(|chain| {
            let position = |(index, column): (usize, &usize)| {
                (index * chain.positions / kept.len(), column / chain.columns)
            };
            kept.len().is_multiple_of(chain.positions)
                && kept.iter().enumerate().map(position).all(|(new, old)| new == old)
        });
        match even_chain {
            Some(chain) => code.with_positions(chain.rows, kept.len() / chain.positions),
            None => Ok(code),
        }
    }

    /// Leaves these columns unsent, in place of any that were.
    pub fn with_puncturing(mut self, is_punctured: impl Fn(usize) -> bool) -> Result<Self> {
        self.punctured = (0..self.matrix.columns()).map(is_punctured).collect();
        require!(self.transmitted() > 0, "every symbol is punctured", "send at least one");
        Ok(self)
    }

    /// The parity-check matrix H.
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// The positions, if this is a terminated coupled code.
    pub fn chain(&self) -> Option<Chain> {
        self.chain
    }

    /// For each column, whether it is left unsent.
    pub fn punctured(&self) -> &[bool] {
        &self.punctured
    }

    /// The number of symbols sent.
    pub fn transmitted(&self) -> usize {
        self.punctured.iter().filter(|&&punctured| !punctured).count()
    }
}
