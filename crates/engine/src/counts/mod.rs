//! The outcomes of frames, their sums, and the error rates with their confidence intervals.

mod batch;
mod bursts;
mod interval;
mod tally;

pub use batch::{BatchCounts, ListedFrame, RightFrames};
pub use interval::Estimate;
pub use tally::{Failure, Outcome, Tally, is_zero};
