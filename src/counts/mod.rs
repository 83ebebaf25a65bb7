//! What became of frames, their sums, and the rates that follow with their intervals.

mod interval;
mod tally;

pub use interval::Estimate;
pub(crate) use tally::is_zero;
pub use tally::{Failure, Outcome, Tally};
