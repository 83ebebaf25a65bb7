//! The `devices` command, which lists the hardware that can decode.

use clap::Args;

use super::{emit, say, wording};
use crate::{Result, jobs};

/// List the GPU adapters of this machine, and the vector instructions of its CPU
#[derive(Args)]
#[command(after_help = "Example: SCLDPC_SIMD=avx2 scldpc devices")]
pub(super) struct DevicesCommand {}

impl DevicesCommand {
    pub fn execute(self) -> Result<()> {
        let jobs::Devices { level, levels, threads, adapters, warning } = jobs::devices()?;
        warning.iter().for_each(|warning| say(wording::of_warning(warning)));
        emit(format!("cpu  {level}, {threads} threads (levels: {})\n", levels.join(", ")))?;
        let adapters: String = (0..)
            .zip(adapters)
            .map(|(index, adapter)| format!("gpu  {index}: {adapter}\n"))
            .collect();
        emit(if adapters.is_empty() { "gpu  none\n" } else { &adapters })
    }
}
