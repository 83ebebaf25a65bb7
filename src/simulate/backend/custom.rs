//! Frames through a user's channel, which any engine can then decode.

use std::ops::Range;

use super::executor::{Executor, magnitude_moments};
use crate::Result;
use crate::channel::{CustomChannel, Key, Sampler};
use crate::decode::Decoded;
use crate::simulate::{Experiment, Outcome, Point};

/// The frames whose LLRs an integer decoder fits its step to.
const PILOTS: u64 = 8;
/// Bounds the memory of the frames that are decoded together.
const MOST_LLRS: u64 = 1 << 23;

impl Experiment {
    /// The word that a frame sends, and the LLR of each of its bits.
    fn through(
        &self,
        channel: CustomChannel,
        value: f64,
        frame: u64,
    ) -> Result<(Vec<bool>, Vec<f32>)> {
        let key = Key::new(self.seed, channel.at(value));
        let word = self.codeword(key, frame)?;
        let sent = word.iter().zip(self.punctured()).filter(|own| !own.1).map(|own| *own.0);
        let mut llrs =
            channel.llrs(&Vec::from_iter(sent), [value, self.rate()], key, frame)?.into_iter();
        let llr =
            |&is_punctured: &bool| if is_punctured { 0.0 } else { llrs.next().unwrap_or(0.0) };
        Ok((word, self.punctured().iter().map(llr).collect()))
    }

    pub(in crate::simulate) fn pilot_moments(
        &self,
        channel: CustomChannel,
        value: f64,
    ) -> Result<(f64, f64)> {
        let llrs = (0..PILOTS).map(|frame| Ok(self.through(channel, value, frame)?.1));
        Ok(magnitude_moments(&llrs.collect::<Result<Vec<_>>>()?.concat()))
    }
}

impl Executor {
    pub(super) fn simulate_custom(
        &mut self,
        channel: CustomChannel,
        value: f64,
        frames: Range<u64>,
    ) -> Result<Vec<Outcome>> {
        let experiment = &self.compiled.experiment;
        let arithmetic = experiment.arithmetic(&self.compiled.settings, channel.at(value))?;
        // Ties are broken below, so one that is left is an error.
        let sampler = Sampler { misleading: u64::MAX, ..Sampler::constant(0.0) };
        let point = Point {
            key: Key::new(experiment.seed, channel.at(value)),
            sampler,
            arithmetic,
            decided_bits: experiment.decided_bits(&self.compiled.settings),
            bias: None,
        };
        let (batch, mut outcomes) =
            ((MOST_LLRS / experiment.code().bits() as u64).clamp(1, 1024), vec![]);
        for first in frames.clone().step_by(batch as usize) {
            let frames = first..frames.end.min(first + batch);
            let all: Vec<_> = frames
                .clone()
                .map(|frame| experiment.through(channel, value, frame))
                .collect::<Result<_>>()?;
            let quantised =
                |(_, llrs): &(_, Vec<f32>)| experiment.quantised(&point.arithmetic, llrs);
            let decoded = self
                .engine
                .decode(&point.arithmetic, &Vec::from_iter(all.iter().map(quantised)))?;
            for ((frame, (word, llrs)), decoded) in frames.zip(all).zip(decoded) {
                let untied = decoded
                    .posteriors
                    .iter()
                    .zip(llrs)
                    .map(|(&own, llr)| if own == 0.0 { llr } else { own });
                let decoded = Decoded { posteriors: untied.collect(), ..decoded };
                outcomes.push(experiment.judge(&point, frame, &word, &decoded));
            }
        }
        Ok(outcomes)
    }
}
