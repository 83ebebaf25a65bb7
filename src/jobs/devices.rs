//! What this machine can decode on.

use std::num::NonZeroUsize;

use serde::Serialize;

use crate::gpu::Adapter;
use crate::hardware::unreachable_card;
use crate::schedule::all_cores;
use crate::{Result, SimdLevel};

/// The CPU and the GPUs of this machine.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Devices {
    /// The vector level that the CPU back end uses.
    pub level: String,
    /// Every vector level that the CPU has.
    pub levels: Vec<String>,
    /// The threads that a run takes by default.
    pub threads: NonZeroUsize,
    /// The GPU adapters, in the order of their indices.
    pub adapters: Vec<String>,
    /// Why a card of this machine cannot be used, if there is such a card.
    pub warning: Option<String>,
}

/// Lists the vector levels of the CPU and the GPU adapters.
pub fn devices() -> Result<Devices> {
    let adapters = Adapter::all();
    Ok(Devices {
        level: SimdLevel::detect()?.to_string(),
        levels: SimdLevel::available().iter().map(SimdLevel::to_string).collect(),
        threads: all_cores(),
        adapters: adapters.iter().map(Adapter::to_string).collect(),
        warning: unreachable_card(&adapters),
    })
}
