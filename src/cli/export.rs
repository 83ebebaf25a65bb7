use std::path::PathBuf;

use clap::Args;

use super::options::CodeArgument;
use super::{save, say};
use crate::Result;
use crate::format::Format;

/// Write the parity-check matrix of a code
#[derive(Args)]
#[command(after_help = "Example: scldpc export rm-regular-10160 h.alist")]
pub(super) struct Export {
    #[command(flatten)]
    code: CodeArgument,
    /// The extension picks the format: .alist, .qc or .mtx
    file: PathBuf,
}

impl Export {
    pub fn execute(self) -> Result<()> {
        let (format, code) = (Format::of(&self.file)?, self.code.construction()?.code);
        let text = format.write(&code).map_err(|error| error.in_file(&self.file))?;
        let punctured = code.matrix().columns() - code.transmitted();
        if punctured > 0 && format != Format::Qc {
            say(format!("warning: only a .qc file can say that {punctured} symbols are punctured"));
        }
        save(&self.file, text.as_bytes())
    }
}
