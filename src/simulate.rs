//! Monte-Carlo simulation: what is sent, the back ends that decode it, and the counts.
//!
//! A back end is asked for frames a..b of a point and returns each frame's [`Outcome`]. The
//! scheduler adds outcomes up in frame order, and knows nothing else of it.

pub use crate::auto::fastest_pool;
pub use crate::backend::{Backend, Executor, Maker, Moment, Replay};
pub use crate::cluster::{Cluster, Load};
pub use crate::counts::{Estimate, Failure, Outcome, Tally};
pub use crate::experiment::{Counted, ErrorsOver, Experiment};
#[expect(deprecated, reason = "programs use the name")]
pub use crate::renamed::Crew;
pub use crate::schedule::{
    Cancel, GpuTraffic, Measurement, PointResult, Shard, Shares, Stop, StopReason, Update,
    WorkerPool,
};
pub use crate::source::Source;
pub use crate::sweep::{Curve, Sweep};
