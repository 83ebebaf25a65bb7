//! What the vector kernels share: the instruction set, number types, memory and mathematics.

mod aligned;
mod fused;
mod level;
pub(crate) mod math;
mod number;

pub(crate) use aligned::{Aligned, counted, mapped_bytes};
pub(crate) use fused::Fused;
pub use level::SimdLevel;
pub(crate) use level::{is_vectorised, with_simd};
pub(crate) use number::{Integer, Mask, Number, load, prefetch, store};
