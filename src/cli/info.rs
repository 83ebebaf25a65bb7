use clap::Args;

use super::emit;
use super::options::CodeArgument;
use crate::Result;
use crate::report::Facts;

/// Print the facts of a code
#[derive(Args)]
#[command(after_help = "Example: scldpc info rm-regular-10160 --set code.positions=100")]
pub(super) struct Info {
    #[command(flatten)]
    code: CodeArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Info {
    pub fn execute(self) -> Result<()> {
        let facts = Facts::of(&self.code.construction()?)?;
        emit(if self.json {
            format!("{:#}\n", serde_json::json!(facts))
        } else {
            facts.to_string()
        })
    }
}
