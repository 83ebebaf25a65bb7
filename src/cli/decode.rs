use std::sync::Arc;

use clap::{Args, ValueEnum};

use super::hardware::Hardware;
use super::options::{CodeArgument, FrameFiles};
use super::{say, warning_of};
use crate::decode::Decoded;
use crate::experiment::Experiment;
use crate::format::frames::Content;
use crate::{Error, Result};

/// Decode your own LLRs, ln P(0)/P(1), with the decoder of the config
#[derive(Args)]
#[command(mut_arg("backend", |backend| backend.default_value("cpu")))]
#[command(
    after_help = "Example: scldpc decode tanner-155-64 llrs.npy --set decoder.rule=sum-product"
)]
pub(super) struct Decode {
    #[command(flatten)]
    code: CodeArgument,
    #[command(flatten)]
    files: FrameFiles,
    /// What to write for each frame
    #[arg(long, value_enum, default_value = "data")]
    emit: Emit,
    #[command(flatten)]
    hardware: Hardware,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Emit {
    /// The k data bits
    Data,
    /// The decided codeword
    Codeword,
    /// The posterior LLRs
    Llrs,
}

impl Decode {
    pub fn execute(self) -> Result<()> {
        let config = self.code.config()?;
        let code = warning_of(|warnings| config.construction(warnings))?.code;
        let [curve] = &warning_of(|warnings| config.curves(&code, warnings))?[..] else {
            return Err(Error::input("the lists in [decoder] make several decoders")
                .remedy("pick one with `--set`"));
        };
        let experiment = Arc::new(Experiment::new(code)?);
        let backend =
            self.hardware.backend(|backend| backend.check(&experiment, &curve.settings))?;

        let columns = self.files.columns(experiment.code());
        let spread = |given: Vec<f32>| {
            let mut llrs = vec![0.0; experiment.code().bits()];
            // Two opposite certainties about a repeated bit must not make a NaN.
            let add = |sum: f32, llr: f32| if sum == -llr { 0.0 } else { sum + llr };
            columns
                .iter()
                .zip(given)
                .for_each(|(&column, llr)| llrs[column] = add(llrs[column], llr));
            llrs
        };
        let received =
            Vec::from_iter(self.files.read(Content::Llrs, columns.len())?.into_iter().map(spread));
        let decoded = backend.executor(&experiment, &curve.settings)?.decode(&received)?;
        backend.take_notices().iter().for_each(|notice| say(format!("warning: {notice}")));

        let emitted =
            if self.emit == Emit::Data { experiment.encoder().information() } else { &columns };
        let output = |(frame, received): (&Decoded, &Vec<f32>)| {
            let value = |&column: &usize| match (self.emit, frame.posteriors[column]) {
                (Emit::Llrs, posterior) => posterior + 0.0,
                (_, 0.0) => (received[column] < 0.0).into(),
                (_, posterior) => (posterior < 0.0).into(),
            };
            emitted.iter().map(value).collect()
        };
        let content = if self.emit == Emit::Llrs { Content::Llrs } else { Content::Bits };
        self.files.write(&Vec::from_iter(decoded.iter().zip(&received).map(output)), content)?;
        say(summary(&decoded));
        let (decided, all) =
            (curve.settings.decided(experiment.code()).1, experiment.code().matrix().columns());
        if decided < all {
            say(format!(
                "warning: this chain is endless, so from column {decided} on nothing is final or checked"
            ));
        }
        Ok(())
    }
}

fn summary(decoded: &[Decoded]) -> String {
    let failed: Vec<_> = (0..decoded.len()).filter(|&frame| !decoded[frame].converged).collect();
    let converged =
        format!("{} of {} frames satisfy every check", decoded.len() - failed.len(), decoded.len());
    match failed.chunks(20).next() {
        Some(first) => format!("{converged}; the first that do not (from 0) are {first:?}"),
        None => converged,
    }
}
