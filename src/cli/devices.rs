use clap::Args;

use super::emit;
use crate::gpu::Adapter;
use crate::schedule::all_cores;
use crate::{Result, SimdLevel};

/// List the vector level of the CPU and the GPU adapters
#[derive(Args)]
#[command(after_help = "Example: SCLDPC_SIMD=avx2 scldpc devices")]
pub(super) struct Devices {}

impl Devices {
    pub fn execute(self) -> Result<()> {
        let levels =
            Vec::from_iter(SimdLevel::available().iter().map(SimdLevel::to_string)).join(", ");
        emit(format!(
            "cpu  {}, {} threads (levels: {levels})\n",
            SimdLevel::detect()?,
            all_cores()
        ))?;
        let adapters: String = (0..)
            .zip(Adapter::all())
            .map(|(index, adapter)| format!("gpu  {index}: {adapter}\n"))
            .collect();
        emit(if adapters.is_empty() { "gpu  none\n" } else { &adapters })
    }
}
