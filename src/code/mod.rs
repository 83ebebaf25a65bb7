//! What a code is: a parity-check matrix, its chain positions and its punctured symbols.
//!
//! A symbol of GF(2^p) is sent as p bits: bit `column * p + i` is its coefficient of α^i.

mod alphabet;
mod chain;
mod labels;
mod matrix;
mod symbolic;

use std::sync::Arc;

pub use alphabet::Alphabet;
pub use chain::Chain;
pub use labels::{Labels, Term};
pub use matrix::{Cpm, Matrix};
pub(crate) use symbolic::{Monomial, Symbolic};

use crate::Result;
use crate::error::require;

/// An LDPC code, binary or over GF(2^p).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    matrix: Matrix,
    labels: Option<Arc<Labels>>,
    chain: Option<Chain>,
    punctured: Vec<bool>,
}

impl Code {
    /// A binary block code that sends every symbol.
    pub fn new(matrix: Matrix) -> Self {
        Self { punctured: vec![false; matrix.columns()], labels: None, chain: None, matrix }
    }

    /// Replaces each one of H by the nonzero element that `label` gives for its row and column.
    pub fn with_labels(
        mut self,
        alphabet: Alphabet,
        label: impl Fn(usize, usize) -> u8,
    ) -> Result<Self> {
        self.labels = Some(Arc::new(Labels::new(&self.matrix, alphabet, label)?));
        Ok(self)
    }

    /// The binary code with a one for each nonzero entry.
    pub fn without_labels(self) -> Self {
        Self { labels: None, ..self }
    }

    /// The block code of the transpose of H.
    pub(crate) fn transposed(&self) -> Result<Self> {
        self.rearranged(self.matrix.transposed(), |row, column| (column, row))
    }

    /// A block code whose entries are those of this one, from the places that `origin` gives.
    fn rearranged(
        &self,
        matrix: Matrix,
        origin: impl Fn(usize, usize) -> (usize, usize),
    ) -> Result<Self> {
        let Some(labels) = self.labels() else { return Ok(Self::new(matrix)) };
        Self::new(matrix).with_labels(labels.alphabet().clone(), |row, column| {
            let (row, column) = origin(row, column);
            labels.at(row, column)
        })
    }

    /// The binary code that the bits of the symbols form.
    pub fn binary_image(&self) -> Result<Self> {
        let Some(labels) = self.labels() else { return Ok(self.clone()) };
        let (matrix, bits) = (labels.binary_image(|_| 1)?, self.symbol_bits());
        let scaled = |chain: Chain| Chain {
            rows: chain.rows * bits,
            columns: chain.columns * bits,
            ..chain
        };
        Ok(Self {
            chain: self.chain.map(scaled),
            punctured: self.punctured_bits(),
            ..Self::new(matrix)
        })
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
        let code = self.rearranged(matrix, |row, column| (row, kept[column]))?;
        let code = code.with_puncturing(|column| self.punctured[kept[column]])?;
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

    /// The parity-check matrix H, or the places of its nonzero entries.
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// The entries of H, unless the code is binary.
    pub fn labels(&self) -> Option<&Arc<Labels>> {
        self.labels.as_ref()
    }

    /// The field of the symbols, unless the code is binary.
    pub fn alphabet(&self) -> Option<&Alphabet> {
        self.labels().map(|labels| labels.alphabet())
    }

    /// The bits of one symbol.
    pub fn symbol_bits(&self) -> usize {
        self.alphabet().map_or(1, Alphabet::bits)
    }

    /// The bits of a codeword, punctured ones too.
    pub fn bits(&self) -> usize {
        self.matrix.columns() * self.symbol_bits()
    }

    /// For each bit, whether it is left unsent.
    pub fn punctured_bits(&self) -> Vec<bool> {
        let bits = self.symbol_bits();
        self.punctured.iter().flat_map(|&is_unsent| std::iter::repeat_n(is_unsent, bits)).collect()
    }

    /// Whether the signs of these LLRs, one for each bit, satisfy a check.
    ///
    /// An LLR of zero decides nothing and satisfies no check, so it favours no codeword.
    pub(crate) fn is_satisfied(&self, row: usize, llrs: &[f32]) -> bool {
        let bits = self.symbol_bits();
        let own = |column: usize| &llrs[column * bits..][..bits];
        let symbol =
            |column| own(column).iter().rfold(0, |high, &llr| high << 1 | u8::from(llr < 0.0));
        let syndrome = match self.labels() {
            Some(labels) => labels.syndrome(row, symbol),
            None => self.matrix.row(row).fold(0, |sum, column| sum ^ symbol(column)),
        };
        syndrome == 0 && self.matrix.row(row).all(|column| !own(column).contains(&0.0))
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
