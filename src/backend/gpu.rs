//! Hands frames to the shaders.
//!
//! The channels are symmetric and ties are fair, so a frame has the same outcome whichever codeword
//! it carries. One core could not encode for a card, so the frames of a point carry its first 64
//! codewords in turn. The audit gives each frame its own.

use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::audit::Audited;
use super::cpu;
use super::engine::{Engine, Factory};
use super::stopwatch::{Stage, Stopwatch};
use crate::channel::Key;
use crate::counts::Outcome;
use crate::decode::{Arithmetic, Decoded, Precision, Settings};
use crate::experiment::{Experiment, Point};
use crate::gpu::{Batch, Decoder, Device, Program, Role, Supervisor};
use crate::source::{Codewords, Source};
use crate::vector::SimdLevel;
use crate::{Result, lock};

struct Gpu {
    experiment: Arc<Experiment>,
    precision: Precision,
    level: SimdLevel,
    /// One thread at a time submits.
    supervisor: Arc<Mutex<Supervisor>>,
    grain: usize,
    /// Those of the point in hand.
    codewords: Option<(Key, Vec<u64>)>,
    device_time: Duration,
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
    let program = Program::new(device, experiment, settings)?;
    let (grain, level, experiment) = (program.grain(), SimdLevel::detect()?, experiment.clone());
    let supervisor = Arc::new(Mutex::new(Supervisor::new(device, program, roles)));
    let (precision, adapter) = (settings.precision, device.adapter().to_string());
    let auditors =
        (precision != Precision::F32).then(|| cpu::factory(level, &experiment, settings));
    Ok(Box::new(move || {
        let gpu = Box::new(Gpu {
            experiment: experiment.clone(),
            precision,
            level,
            supervisor: supervisor.clone(),
            grain,
            codewords: None,
            device_time: Duration::ZERO,
        });
        match &auditors {
            Some(auditor) => Box::new(Audited::new(gpu, auditor(), adapter.clone())),
            None => gpu,
        }
    }))
}

impl Gpu {
    /// For each bit, that bit of the first 64 codewords of a point.
    fn encode(&self, key: Key) -> Vec<u64> {
        let encoder = self.experiment.encoder();
        match self.experiment.source {
            Source::Random => Codewords::new(encoder, self.level, 64).fetch(encoder, key, 0).into(),
            Source::Zero => vec![0; encoder.bits()],
        }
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
        let Point { key, ref sampler, ref modem, ref arithmetic, .. } = *point;
        let held = self.codewords.take().filter(|held| held.0 == key);
        let encoded = held.unwrap_or_else(|| (key, self.encode(key)));
        let (_, codewords) = &*self.codewords.insert(encoded);
        clock.charge(Stage::Encoder);
        // A thread has four frames, which must not straddle a word of codeword bits.
        let (early, mut outcomes) = (wanted.start % 4, vec![]);
        while let first_frame = wanted.start - early + outcomes.len() as u64
            && first_frame < wanted.end
        {
            let left = (wanted.end - first_frame).min(u32::MAX.into()) as usize;
            let (signed, time) = lock(&self.supervisor).attempt(left, |decoder, frames| {
                decoder.simulate(&Batch {
                    key,
                    sampler,
                    modem: modem.as_deref(),
                    arithmetic,
                    first_frame,
                    frames,
                    codewords,
                })
            })?;
            self.device_time += time;
            outcomes.extend(signed.into_iter().map(|outcome| Outcome {
                bit_errors: outcome.bit_errors,
                symbol_errors: outcome.symbol_errors,
                position_errors: outcome.position_errors,
                iterations: outcome.iterations,
                converged: outcome.converged(),
                retransmissions: 0,
            }));
            clock.charge(Stage::Decoder);
        }
        outcomes.drain(..early as usize);
        Ok(outcomes)
    }

    fn device_time(&self) -> Option<Duration> {
        Some(self.device_time)
    }

    fn decode(&mut self, arithmetic: &Arithmetic, frames: &[Vec<f32>]) -> Result<Vec<Decoded>> {
        let decode = match self.precision {
            Precision::I8 => Decoder::decode::<i8>,
            Precision::I16 => Decoder::decode::<i16>,
            Precision::F32 => Decoder::decode::<f32>,
        };
        let mut decoded = vec![];
        while let left @ [_, ..] = &frames[decoded.len()..] {
            let (batch, time) = lock(&self.supervisor).attempt(left.len(), |decoder, count| {
                decode(decoder, arithmetic, &left[..count])
            })?;
            decoded.extend(batch);
            self.device_time += time;
        }
        Ok(decoded)
    }
}
