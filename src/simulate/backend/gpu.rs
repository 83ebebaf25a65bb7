//! Encodes on the CPU and hands the rest of the chain to the shaders.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Engine, Factory};
use crate::Result;
use crate::decode::plan::Plan;
use crate::decode::{Arithmetic, Decoded, Precision, Settings};
use crate::gpu::{Batch, Decoder, Device, Role};
use crate::simulate::codewords::Codewords;
use crate::simulate::experiment::Point;
use crate::simulate::stopwatch::{Stage, Stopwatch};
use crate::simulate::{Experiment, Outcome, Source};
use crate::vector::SimdLevel;

struct Gpu {
    experiment: Arc<Experiment>,
    precision: Precision,
    /// One thread at a time submits.
    decoder: Arc<Mutex<Decoder>>,
    grain: usize,
    capacity: usize,
    codewords: Codewords,
}

pub(super) fn factory(
    device: &Device,
    experiment: &Arc<Experiment>,
    settings: &Settings,
) -> Result<Factory> {
    let role = |(symbol, &is_punctured): (usize, &bool)| {
        u32::from(is_punctured) * Role::PUNCTURED
            + u32::from(experiment.is_counted(symbol)) * Role::COUNTED
    };
    let roles: Vec<_> = experiment.code().punctured().iter().enumerate().map(role).collect();
    let decoder =
        Decoder::new(device, &Plan::by_circulant(experiment.code(), settings), settings, &roles)?;
    let (grain, capacity, level) = (decoder.grain(), decoder.capacity(), SimdLevel::detect()?);
    let (experiment, decoder) = (experiment.clone(), Arc::new(Mutex::new(decoder)));
    let precision = settings.precision;
    Ok(Box::new(move || {
        let (experiment, decoder) = (experiment.clone(), decoder.clone());
        let codewords = Codewords::new(&experiment, level, 64);
        Box::new(Gpu { experiment, precision, decoder, grain, capacity, codewords })
    }))
}

impl Gpu {
    fn decoder(&self) -> MutexGuard<'_, Decoder> {
        self.decoder.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn encode(&mut self, point: &Point, first_frame: u64, frames: usize) -> Vec<u64> {
        let mut bits = vec![];
        for first in (first_frame..).step_by(64).take(frames.div_ceil(64)) {
            bits.extend(self.codewords.fetch(&self.experiment, point.key, first));
        }
        bits
    }
}

impl Engine for Gpu {
    fn grain(&self) -> u64 {
        self.grain as u64
    }

    fn simulate(
        &mut self,
        point: &Point,
        wanted: Range<u64>,
        clock: &mut Stopwatch,
    ) -> Result<Vec<Outcome>> {
        let (early, mut outcomes) = (wanted.start % 64, vec![]);
        for first_frame in (wanted.start - early..wanted.end).step_by(self.capacity) {
            let frames = (wanted.end - first_frame).min(self.capacity as u64) as usize;
            let is_random = self.experiment.source == Source::Random;
            let bits = is_random.then(|| self.encode(point, first_frame, frames));
            clock.charge(Stage::Encoder);
            let Point { key, sampler, arithmetic } = point;
            let batch = Batch {
                key: *key,
                sampler,
                arithmetic,
                first_frame,
                frames,
                codewords: bits.as_deref(),
            };
            outcomes.extend(self.decoder().simulate(&batch)?.into_iter().map(|outcome| Outcome {
                bit_errors: outcome.bit_errors,
                iterations: outcome.iterations,
                converged: outcome.converged(),
            }));
            clock.charge(Stage::Decoder);
        }
        Ok(outcomes.split_off(early as usize))
    }

    fn decode(&mut self, arithmetic: &Arithmetic, frames: &[Vec<f32>]) -> Result<Vec<Decoded>> {
        let decode = match self.precision {
            Precision::I8 => Decoder::decode::<i8>,
            Precision::I16 => Decoder::decode::<i16>,
            Precision::F32 => Decoder::decode::<f32>,
        };
        let batches = frames
            .chunks(self.capacity)
            .map(|batch| decode(&mut self.decoder(), arithmetic, batch));
        Ok(batches.collect::<Result<Vec<_>>>()?.concat())
    }
}
