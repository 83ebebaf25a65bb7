//! Layered FFT-QSPA on a whole graph over a large field, with a frame in each lane.
//!
//! Here the caches bound the speed, so this kernel keeps no posteriors. A check hands its symbol's
//! next check the input, which takes the place of the message that it was made with. New frames
//! enter at a symbol's first check, and it is decided at its last, each while in the L1 cache.
//!
//! Every sum and product is that of the general kernel, so both give the same bits.

mod edges;
mod kernel;
mod links;

use super::beliefs::Domain;

pub(super) use kernel::PosteriorFree;

const DOMAIN: Domain = Domain::Probabilities;
