use clap::Args;

use super::emit;
use crate::{Result, config};

/// Print the JSON Schema of a config, for an editor
#[derive(Args)]
#[command(after_help = "Example: scldpc schema > scldpc.schema.json")]
pub(super) struct Schema {}

impl Schema {
    pub fn execute(self) -> Result<()> {
        emit(config::schema() + "\n")
    }
}
