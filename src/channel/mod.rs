//! Channels, and their frame-addressed randomness.
//!
//! Every built-in channel is symmetric. A symbol's LLR is drawn as if a 0 had been sent, and is
//! negated where the codeword has a 1.

mod custom;
mod model;
mod sampler;
mod search;
mod spec;
mod streams;
mod vector_noise;

pub use custom::{CustomChannel, Transmission};
pub use model::Channel;
pub(crate) use sampler::{Distribution, Level, Sampler, standard_normal};
pub(crate) use spec::{ChannelSpec, Model};
pub(crate) use streams::{Key, SEGMENT, STREAMS};
pub(crate) use vector_noise::VectorNoise;
