//! The whole chain, one frame and one symbol at a time.

use std::ops::Range;
use std::sync::Arc;

use super::{Engine, Factory};
use crate::Result;
use crate::decode::{Arithmetic, Decoded, Settings, reference};
use crate::simulate::experiment::Point;
use crate::simulate::stopwatch::{Stage, Stopwatch};
use crate::simulate::{Experiment, Outcome};

#[derive(Clone)]
struct Reference {
    experiment: Arc<Experiment>,
    settings: Settings,
}

pub(super) fn factory(experiment: &Arc<Experiment>, settings: &Settings) -> Factory {
    let engine = Reference { experiment: experiment.clone(), settings: settings.clone() };
    Box::new(move || Box::new(engine.clone()))
}

impl Reference {
    fn outcome(&self, point: &Point, frame: u64, clock: &mut Stopwatch) -> Result<Outcome> {
        let (code, sent) = (self.experiment.code(), self.experiment.codeword(point.key, frame)?);
        clock.charge(Stage::Encoder);

        let uniforms = point.key.uniforms(frame, sent.len());
        let receive = |bit: usize| match (self.experiment.punctured()[bit], sent[bit]) {
            (true, _) => 0.0,
            (false, true) => -point.sampler.llr(uniforms[bit]),
            (false, false) => point.sampler.llr(uniforms[bit]),
        };
        let received = (0..sent.len()).map(receive).collect();
        clock.charge(Stage::Channel);

        let Decoded { posteriors, iterations, converged } =
            reference::decode(code, &self.settings, &point.arithmetic, received);
        let bits = (0..sent.len()).map(|bit| (bit, posteriors[bit], sent[bit]));
        let (bit_errors, symbol_errors) = self.experiment.errors(point, frame, bits);
        clock.charge(Stage::Decoder);
        Ok(Outcome { bit_errors, symbol_errors, iterations, converged })
    }
}

impl Engine for Reference {
    fn grain(&self) -> u64 {
        1
    }

    fn simulate(
        &mut self,
        point: &Point,
        frames: Range<u64>,
        clock: &mut Stopwatch,
    ) -> Result<Vec<Outcome>> {
        frames.map(|frame| self.outcome(point, frame, clock)).collect()
    }

    fn decode(&mut self, arithmetic: &Arithmetic, frames: &[Vec<f32>]) -> Result<Vec<Decoded>> {
        let decode =
            |frame| reference::decode(self.experiment.code(), &self.settings, arithmetic, frame);
        Ok(frames.iter().cloned().map(decode).collect())
    }
}
