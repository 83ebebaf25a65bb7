//! One thread's decoder, for simulated frames or a caller's own.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use super::engine::{Engine, Factory};
use super::stopwatch::{Stage, Stopwatch};
use super::{custom, retransmission};
use crate::Result;
use crate::channel::Channel;
use crate::counts::Outcome;
use crate::decode::Settings;
use crate::decode::{Arithmetic, Decoded};
use crate::error::require;
use crate::experiment::{Experiment, Point};
use crate::quantiser::magnitude_moments;

/// A decoder that is planned for a back end, and shared by the threads that run it.
pub(crate) struct Compiled {
    pub(super) experiment: Arc<Experiment>,
    pub(super) settings: Settings,
    pub(super) factory: Factory,
}

/// One decoder of one experiment on one back end, with the scratch memory of one thread.
pub struct Executor {
    compiled: Arc<Compiled>,
    engine: Box<dyn Engine>,
    /// The last channel point, after each transmission.
    attempts: Option<(Channel, Vec<Point<'static>>)>,
}

impl Executor {
    pub(crate) fn new(compiled: Arc<Compiled>) -> Self {
        Self { engine: (compiled.factory)(), compiled, attempts: None }
    }

    pub(crate) fn grain(&self) -> u64 {
        self.engine.grain()
    }

    pub(crate) fn device_time(&self) -> Option<Duration> {
        self.engine.device_time()
    }

    /// Encodes, sends, decodes and judges these frames of a channel point.
    pub fn simulate(&mut self, channel: Channel, frames: Range<u64>) -> Result<Vec<Outcome>> {
        self.simulate_timed(channel, frames, &mut Stopwatch::default())
    }

    pub(crate) fn simulate_timed(
        &mut self,
        channel: Channel,
        frames: Range<u64>,
        clock: &mut Stopwatch,
    ) -> Result<Vec<Outcome>> {
        if let Channel::Custom(custom, value) = channel {
            let Compiled { experiment, settings, .. } = &*self.compiled;
            return custom::simulate(
                &mut *self.engine,
                (experiment, settings),
                (custom, value),
                frames,
            );
        }
        let attempts = match self.attempts.take().filter(|held| held.0 == channel) {
            Some((_, attempts)) => attempts,
            None => self.compiled.experiment.attempts(&self.compiled.settings, channel)?,
        };
        let (_, attempts) = self.attempts.insert((channel, attempts));
        if frames.is_empty() {
            return Ok(vec![]);
        }
        clock.start();
        let outcomes = retransmission::simulate(&mut *self.engine, attempts, frames, clock);
        clock.charge(Stage::Decoder);
        outcomes
    }

    /// Decodes one frame that is in the decoder's units already.
    pub(crate) fn decode_units(
        &mut self,
        arithmetic: &Arithmetic,
        frame: Vec<f32>,
    ) -> Result<Decoded> {
        Ok(self.engine.decode(arithmetic, &[frame])?.remove(0))
    }

    /// Decodes frames of LLRs, ln P(0)/P(1), one for each bit of a codeword.
    ///
    /// Without a `quantiser_step`, an integer decoder fits its step to each frame.
    pub fn decode(&mut self, frames: &[Vec<f32>]) -> Result<Vec<Decoded>> {
        let (code, settings) = (self.compiled.experiment.code(), &self.compiled.settings);
        let bits = code.bits();
        for (index, frame) in frames.iter().enumerate() {
            require!(
                frame.len() == bits && !frame.iter().any(|llr| llr.is_nan()),
                "frame {index} (from 0) is not {bits} numbers",
                "give one LLR for each bit of a codeword, and 0 where nothing is known"
            );
        }
        let fitted =
            |frame| Ok((frame, Arithmetic::new(settings, code, magnitude_moments(frame))?));
        let fitted: Vec<_> = frames.iter().map(Vec::as_slice).map(fitted).collect::<Result<_>>()?;
        let mut decoded = vec![];
        for alike in fitted.chunk_by(|a, b| a.1.decodes_like(&b.1)) {
            let quantise = |(frame, arithmetic): &(&[f32], _)| {
                self.compiled.experiment.quantised(arithmetic, frame)
            };
            decoded.extend(
                self.engine.decode(&alike[0].1, &Vec::from_iter(alike.iter().map(quantise)))?,
            );
        }
        for (frame, (_, arithmetic)) in decoded.iter_mut().zip(&fitted) {
            frame
                .posteriors
                .iter_mut()
                .for_each(|value| *value *= arithmetic.quantiser.unit() as f32);
        }
        Ok(decoded)
    }
}
