//! The seam between the scheduler and the decoders. A back end takes frames from the source to
//! their outcomes.

mod again;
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
mod probe;
mod reference;
mod replay;
mod rescue;
mod stopwatch;
mod watch;

pub(crate) use again::outcomes;
pub use choice::Backend;
pub(crate) use executor::Compiled;
pub use executor::Executor;
pub use maker::Maker;
pub(crate) use probe::Probe;
pub use replay::{Moment, Replay};
pub(crate) use stopwatch::{Stage, Stopwatch};
