//! Monte-Carlo simulation: what is sent, the back ends that decode it, and the counts.
//!
//! A back end is asked for frames a..b of a point and returns each frame's [`Outcome`]. The
//! scheduler folds outcomes in frame order and knows nothing else of it.

mod backend;
mod codewords;
mod experiment;
mod interval;
mod measurement;
mod queue;
mod scheduler;
mod stopwatch;
mod sweep;
mod tally;

pub use backend::{Backend, Executor};
pub use experiment::{ErrorsOver, Experiment, Source};
pub use interval::Estimate;
pub use measurement::{GpuTraffic, Measurement, Shares};
pub use sweep::{Curve, PointResult, Stop, StopReason, Sweep};
pub use tally::{Outcome, Tally};
