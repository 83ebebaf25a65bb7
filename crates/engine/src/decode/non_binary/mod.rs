//! Decoders over GF(q), which keep q beliefs where a binary one keeps an LLR.
//!
//! From outside they look like binary decoders: an LLR goes in and comes out for each bit. The
//! output LLR compares the likeliest symbol with a 0 in that bit and the likeliest with a 1. So the
//! signs spell the likeliest symbol, and a zero marks a bit in which tied symbols differ.

mod beliefs;
mod check;
mod conversion;
mod decisions;
mod hadamard;
pub mod integers;
mod kernel;
mod lane_mask;
mod layout;
mod logarithms;
mod majority;
mod min_sum;
mod posterior_free;
mod regrouping;
mod ring;
mod spectra;
mod sum_product;
mod sweep;
mod test_order;

pub(crate) use kernel::decoder;
pub use layout::NonBinaryLayout;

/// The least probability in a message. The transform has rounding errors of about this size.
pub const LEAST_MESSAGE: f32 = 1e-7;
/// Posterior probabilities saturate here, which keeps their products within normal floats.
pub const LEAST_POSTERIOR: f32 = 1e-24;
/// Two probabilities whose ratio is at least this count as tied, since rounding could have made
/// either the larger.
pub const NEAR_TIE: f32 = 1.0 - 1e-5;
