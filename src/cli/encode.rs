use clap::Args;

use super::options::{CodeArgument, FrameFiles};
use crate::Result;
use crate::experiment::Experiment;
use crate::format::frames::Content;

/// Encode your own bits, k for each frame, or k·p over GF(2^p)
#[derive(Args)]
#[command(after_help = "Example: scldpc encode tanner-155-64 data.txt --out codewords.npy")]
pub(super) struct Encode {
    #[command(flatten)]
    code: CodeArgument,
    #[command(flatten)]
    files: FrameFiles,
}

impl Encode {
    pub fn execute(self) -> Result<()> {
        let experiment = Experiment::new(self.code.construction()?.code)?;
        let (encoder, columns) = (experiment.encoder(), self.files.columns(experiment.code()));
        let encode = |data: Vec<f32>| {
            let word = encoder.encode(&Vec::from_iter(data.iter().map(|&bit| bit == 1.0)))?;
            Ok(columns.iter().map(|&column| word[column].into()).collect())
        };
        let data = self.files.read(Content::Bits, encoder.dimension())?;
        self.files.write(&data.into_iter().map(encode).collect::<Result<Vec<_>>>()?, Content::Bits)
    }
}
