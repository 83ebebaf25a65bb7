//! Constructions of H. They compose as a base matrix, then a mask or a coupling.
//!
//! A base matrix over GF(q) is held in its dispersed form: α^s is the CPM of size q - 1 with
//! shift s, and zero is the zero block.

pub(crate) mod constraint;
pub(crate) mod coupling;
pub(crate) mod field_arrays;
pub(crate) mod geometry;
pub(crate) mod labelling;
pub(crate) mod lifting;
pub(crate) mod mask;
pub(crate) mod peg;
mod permutations;
pub(crate) mod random;
pub(crate) mod standards;
pub(crate) mod subarray;
