use std::path::PathBuf;

use clap::Args;

use super::options::Overrides;
use super::{emit, save, warning_of};
use crate::config::Config;
use crate::gpu::Shader;
use crate::{Error, Result};

/// Write the shaders of a config's first curve as WGSL and as SPIR-V; needs no GPU
#[derive(Args)]
#[command(
    after_help = "Example: scldpc shaders configs/quickstart.toml --out shaders-of-quickstart"
)]
pub(super) struct Shaders {
    /// A config file
    config: PathBuf,
    /// The folder for the files
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    /// For an adapter with no more than WebGPU guarantees, and not a current desktop GPU
    #[arg(long)]
    portable: bool,
}

impl Shaders {
    pub fn execute(self) -> Result<()> {
        let config = self.overrides.applied_to(Config::read(&self.config)?)?;
        let sweep = warning_of(|warnings| config.sweep(warnings))?;
        let shaders = Shader::all(sweep.experiment_of(0), &sweep.curves[0].settings, self.portable)
            .map_err(|error| error.in_file(&self.config))?;
        std::fs::create_dir_all(&self.out).map_err(|error| {
            Error::input(format!("cannot make this folder: {error}"))
                .in_file(&self.out)
                .remedy("choose another with `--out`")
        })?;
        for Shader { entry_point, wgsl, spirv } in shaders {
            for (extension, contents) in [("wgsl", wgsl.as_bytes()), ("spv", &spirv)] {
                let path = self.out.join(entry_point).with_extension(extension);
                save(&path, contents)?;
                emit(format!("{}\n", path.display()))?;
            }
        }
        Ok(())
    }
}
