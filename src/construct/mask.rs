//! Masking: blocks of a base matrix are kept where a 0/1 matrix has its ones.

use crate::code::{Cpm, Matrix};
use crate::{Result, limits};

/// Tiles the plane with the base, and masks it from the upper left (Liu et al., Algorithm 2).
/// A mask of the base's own size is plain masking.
pub(crate) fn replicate_and_mask(base: &Matrix, mask: &Matrix) -> Result<Matrix> {
    let (z, height, width) = (base.circulant(), base.block_rows().len(), base.block_columns());
    let block = |row: usize, column: usize| base.block(row % height, column % width);
    let cpms =
        (0..mask.rows()).flat_map(|row| mask.row(row).map(move |column| block(row, column).len()));
    limits::check_matrix(
        mask.rows() * z,
        mask.columns() * z,
        cpms.sum::<usize>().saturating_mul(z),
    )?;
    let block_row = |row: usize| {
        let kept = |column: usize| {
            block(row, column).iter().map(move |cpm| Cpm { column: column as u32, ..*cpm })
        };
        mask.row(row).flat_map(kept).collect()
    };
    Matrix::new(z, mask.columns(), (0..mask.rows()).map(block_row).collect())
}
