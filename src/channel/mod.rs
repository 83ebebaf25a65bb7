//! Channels, their frame-addressed randomness, and the quantiser.
//!
//! Every built-in channel is symmetric. A symbol's LLR is drawn as if a 0 had been sent, and is
//! negated where the codeword has a 1.

mod custom;
mod model;
mod quantiser;
mod sampler;
mod search;
mod streams;
mod vector_noise;

pub use custom::{CustomChannel, Transmission};
pub use model::Channel;
pub(crate) use quantiser::Quantiser;
pub(crate) use sampler::{Distribution, Level, Sampler, standard_normal};
pub(crate) use streams::{Key, SEGMENT, STREAMS};
pub(crate) use vector_noise::VectorNoise;
