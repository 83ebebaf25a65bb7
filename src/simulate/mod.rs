//! Monte-Carlo simulation: what is sent, the back ends that decode it, and the counts.
//!
//! A back end is asked for frames a..b of a point and returns each frame's [`Outcome`]. The
//! scheduler folds outcomes in frame order and knows nothing else of it.

mod backend;
mod cluster;
mod codewords;
mod crew;
mod experiment;
mod identity;
mod interval;
mod measurement;
mod memory;
mod orders;
mod point;
mod queue;
mod replay;
mod resolved;
mod scheduler;
mod shard;
mod stop;
mod stopwatch;
mod sweep;
mod tally;
mod task;
mod workshop;

pub(crate) use backend::Probe;
pub use backend::{Backend, Executor};
pub use cluster::{Cluster, Load};
pub(crate) use crew::all_cores;
pub use crew::{Cancel, Crew, Maker};
pub use experiment::{Counted, ErrorsOver, Experiment, Source};
pub(crate) use identity::digest;
pub use interval::Estimate;
pub use measurement::{GpuTraffic, Measurement, Shares};
pub(crate) use point::Point;
pub use replay::{Moment, Replay};
pub(crate) use resolved::table as inline_table;
pub use scheduler::Update;
pub use shard::Shard;
pub use stop::{Stop, StopReason};
pub use sweep::{Curve, PointResult, Sweep};
pub(crate) use tally::is_zero;
pub use tally::{Failure, Outcome, Tally};
