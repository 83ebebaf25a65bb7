//! Encodes on the CPU and hands the rest of the chain to the shaders.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::audit::Audited;
use super::cpu;
use super::engine::{Engine, Factory};
use super::stopwatch::{Stage, Stopwatch};
use crate::counts::Outcome;
use crate::decode::plan::Plan;
use crate::decode::{Arithmetic, Decoded, Precision, Settings};
use crate::experiment::Experiment;
use crate::experiment::Point;
use crate::gpu::{Batch, Decoder, Device, Role, Supervisor};
use crate::source::Codewords;
use crate::source::Source;
use crate::vector::SimdLevel;
use crate::{Result, lock};

struct Gpu {
    experiment: Arc<Experiment>,
    precision: Precision,
    /// One thread at a time submits.
    supervisor: Arc<Mutex<Supervisor>>,
    grain: usize,
    /// As last seen. Asking anew would wait for the other thread's batch.
    capacity: usize,
    /// `None` for the all-zero source.
    codewords: Option<Codewords>,
}

pub(super) fn factory(
    device: &Device,
    experiment: &Arc<Experiment>,
    settings: &Settings,
) -> Result<Factory> {
    let (code, decided) = (experiment.code(), experiment.decided_bits(settings));
    let position = code.chain().map_or(code.bits(), |chain| chain.columns * code.symbol_bits());
    let role = |(bit, &is_punctured): (usize, &bool)| {
        u32::from(is_punctured) * Role::PUNCTURED
            + u32::from(bit < decided && experiment.is_counted(bit)) * Role::COUNTED
            + u32::from(experiment.is_doped(bit)) * Role::KNOWN
            + (bit / position) as u32 * Role::POSITION
    };
    let roles = experiment.punctured().iter().enumerate().map(role).collect();
    let plan = Plan::by_circulant(code, settings);
    let supervisor = Supervisor::new(device, plan, settings, roles)?;
    let (grain, capacity, level) =
        (supervisor.grain(), supervisor.capacity(), SimdLevel::detect()?);
    let (experiment, supervisor) = (experiment.clone(), Arc::new(Mutex::new(supervisor)));
    let (precision, adapter) = (settings.precision, device.adapter().to_string());
    let auditors =
        (precision != Precision::F32).then(|| cpu::factory(level, &experiment, settings));
    Ok(Box::new(move || {
        let (experiment, supervisor) = (experiment.clone(), supervisor.clone());
        let is_random = experiment.source == Source::Random;
        let codewords = is_random.then(|| Codewords::new(experiment.encoder(), level, 64));
        let gpu = Box::new(Gpu { experiment, precision, supervisor, grain, capacity, codewords });
        match &auditors {
            Some(auditor) => Box::new(Audited { gpu, cpu: auditor(), adapter: adapter.clone() }),
            None => gpu,
        }
    }))
}

impl Gpu {
    /// Returns no outcomes after a fault, so that the caller comes to the same frames again.
    fn attempt<T>(
        &mut self,
        frames: usize,
        batch: impl FnOnce(&mut Decoder) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let mut supervisor = lock(&self.supervisor);
        let outcomes = supervisor.attempt(frames, batch)?;
        self.capacity = supervisor.capacity();
        Ok(outcomes.unwrap_or_default())
    }

    fn encode(&mut self, point: &Point, first_frame: u64, frames: usize) -> Option<Vec<u64>> {
        let (codewords, mut bits) = (self.codewords.as_mut()?, vec![]);
        for first in (first_frame / 64 * 64..first_frame + frames as u64).step_by(64) {
            bits.extend(codewords.fetch(self.experiment.encoder(), point.key, first));
        }
        Some(bits)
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
        let (early, mut outcomes) = (wanted.start % self.grain.min(64) as u64, vec![]);
        while let first_frame = wanted.start - early + outcomes.len() as u64
            && first_frame < wanted.end
        {
            let frames = (wanted.end - first_frame).min(self.capacity as u64) as usize;
            let bits = self.encode(point, first_frame, frames);
            clock.charge(Stage::Encoder);
            let Point { key, sampler, arithmetic, .. } = point;
            let batch = Batch {
                key: *key,
                sampler,
                arithmetic,
                first_frame,
                frames,
                codewords: bits.as_deref(),
            };
            let signed = self.attempt(frames, |decoder| decoder.simulate(&batch))?;
            outcomes.extend(signed.into_iter().map(|outcome| Outcome {
                bit_errors: outcome.bit_errors,
                symbol_errors: outcome.symbol_errors,
                position_errors: outcome.position_errors,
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
        let mut decoded = vec![];
        while let Some(batch) = frames[decoded.len()..].chunks(self.capacity).next() {
            decoded
                .extend(self.attempt(batch.len(), |decoder| decode(decoder, arithmetic, batch))?);
        }
        Ok(decoded)
    }
}
