//! From a binary H to a non-binary one, by replacing its ones.

use super::random::Chooser;
use crate::Result;
use crate::code::{Alphabet, Code, Cpm};
use crate::error::require;

/// Which element replaces each one. All but the last are from Liu et al., section V.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Labelling {
    /// α^i throughout block column i.
    Powers,
    RandomByBlockColumn,
    RandomByColumn,
    RandomByCpm,
    /// α^j in column j of every block, which makes each CPM an α-multiplied one (Liang et al.,
    /// Algorithm 2).
    Dispersion,
}

impl Labelling {
    pub fn apply(self, code: &Code, alphabet: &Alphabet, seed: u64) -> Result<Code> {
        let (matrix, q) = (code.matrix(), alphabet.order());
        let z = matrix.circulant();
        require!(
            self != Self::Dispersion || z + 1 == q,
            "a dispersion over GF({q}) has circulants of size {q} - 1, and these are of size {z}",
            "leave `alphabet` out, or choose other `labels`"
        );
        let mut chooser = Chooser::new(seed);
        let mut draw = |count| Vec::from_iter((0..count).map(|_| chooser.below(q - 1)));
        let label = |exponent: &dyn Fn(usize, usize) -> usize| {
            let element = |row, column| alphabet.power(exponent(row, column));
            code.clone().with_labels(alphabet.clone(), element)
        };
        match self {
            Self::Powers => label(&|_, column| column / z),
            Self::Dispersion => label(&|_, column| column % z),
            Self::RandomByBlockColumn | Self::RandomByColumn => {
                let width = if self == Self::RandomByColumn { 1 } else { z };
                let exponents = draw(matrix.columns() / width);
                label(&|_, column| exponents[column / width])
            }
            Self::RandomByCpm => {
                let rows = matrix.block_rows();
                let exponents = Vec::from_iter(rows.iter().map(|cpms| draw(cpms.len())));
                label(&|row, column| {
                    let shift = ((column + z - row % z) % z) as u32;
                    let own = Cpm { column: (column / z) as u32, shift };
                    exponents[row / z][rows[row / z].partition_point(|&cpm| cpm < own)]
                })
            }
        }
    }

    /// Whether the labels only scale columns, which keeps the rank.
    pub fn keeps_rank(self) -> bool {
        self != Self::RandomByCpm
    }
}
