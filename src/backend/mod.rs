//! The seam between the scheduler and the decoders. A back end takes frames from the source to
//! their outcomes.

#[cfg(feature = "gpu")]
mod audit;
mod choice;
mod closest;
mod cpu;
mod custom;
mod engine;
mod executor;
#[cfg(feature = "gpu")]
mod gpu;
mod link;
mod maker;
mod parallel;
mod reference;
mod repeat;
mod replay;
mod rescue;
mod retransmission;
mod stopwatch;
mod watch;

pub use choice::Backend;
pub(crate) use executor::Compiled;
pub use executor::Executor;
pub use maker::Maker;
pub(crate) use parallel::ParallelDecoder;
pub(crate) use repeat::outcomes;
pub use replay::{Moment, Replay};
pub(crate) use stopwatch::{Stage, Stopwatch};
