//! Runs batches of frames through the shaders, and believes only what they sign.

use std::time::{Duration, Instant};

use wgpu::{Buffer, CommandEncoder, ComputePipeline};

use super::buffers::{self, FrameBuffers, Table, Uniform};
use super::connection::{Connection, OUT_OF_MEMORY};
use super::fault::gpu_failure;
use super::layout::{CHANNEL_THREADS, DECODED, HEADER_BYTES, HEARTBEAT, Term};
use super::shader::{self, Parameters};
use super::{Fault, Shape};
use crate::Result;
use crate::channel::{Distribution, Key, SEGMENT, STREAMS, Sampler};
use crate::decode::plan::Plan;
use crate::decode::{Arithmetic, Attenuation, Decoded, Settings};
use crate::vector::Number;

/// Long enough to hide the round trip to the host, and far from a driver's watchdog.
const DISPATCH_TIME: Duration = Duration::from_millis(100);
/// In one submission.
const MOST_DISPATCHES: u32 = 63;

/// What the device reports of a frame. See common.wgsl.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub iterations: u32,
    marks: u32,
    pub bit_errors: u32,
    pub symbol_errors: u32,
    pub position_errors: u32,
}

impl Outcome {
    fn of(words: &[u32], has_positions: bool) -> Self {
        let (words, position_errors) = match words.split_last() {
            Some((&last, rest)) if has_positions => (rest, last),
            _ => (words, 0),
        };
        let (bit_errors, symbol_errors) = (words[2], words[words.len() - 1]);
        Self { iterations: words[0], marks: words[1], bit_errors, symbol_errors, position_errors }
    }

    pub fn converged(self) -> bool {
        self.marks & 1 == 1
    }
}

/// Frames of one channel point.
pub(crate) struct Batch<'a> {
    pub key: Key,
    pub sampler: &'a Sampler,
    pub arithmetic: &'a Arithmetic,
    /// A multiple of 64, or of the grain if that is less.
    pub first_frame: u64,
    /// At most [`super::Supervisor::capacity`].
    pub frames: usize,
    /// For each 64 frames and each bit of a codeword, one bit of each frame. `None` sends zeros.
    pub codewords: Option<&'a [u64]>,
}

pub(crate) struct Decoder {
    device: Connection,
    shape: Shape,
    transmit: ComputePipeline,
    decode: ComputePipeline,
    count: ComputePipeline,
    count_symbols: Option<ComputePipeline>,
    parameters: Uniform<Parameters>,
    /// Steps, layers and edges.
    plan: [Buffer; 3],
    roles: Buffer,
    levels: Table,
    soft_weights: Table,
    buffers: FrameBuffers,
    /// Fuel times workgroups that the device gets through in [`DISPATCH_TIME`].
    pace: f64,
    /// What is to go wrong with the next batch.
    pub(super) injected: Option<Fault>,
}

impl Decoder {
    pub(super) fn new(
        device: &Connection,
        shape: Shape,
        plan: &Plan,
        settings: &Settings,
        roles: &[u32],
    ) -> Result<Self> {
        let channel = device.module(shader::channel_source(&shape, plan, settings));
        let decoder = device.module(shader::decoder_source(&shape, plan, settings));
        let decoder = Self {
            device: device.clone(),
            shape,
            transmit: device.pipeline(&channel, "transmit"),
            decode: device.pipeline(&decoder, "decode"),
            count: device.pipeline(&channel, "count"),
            count_symbols: (shape.symbol_bits > 1)
                .then(|| device.pipeline(&channel, "count_symbols")),
            parameters: Uniform::new(device),
            plan: [
                buffers::table(device, &plan.steps),
                buffers::table(device, &plan.layers),
                match Term::all(plan) {
                    Some(terms) => buffers::table(device, &terms),
                    None => buffers::table(device, &plan.edges),
                },
            ],
            roles: buffers::table(device, roles),
            levels: Table::default(),
            soft_weights: Table::default(),
            buffers: FrameBuffers::new(device, &shape, 1),
            pace: 1e4,
            injected: None,
        };
        device.check().map(|()| decoder)
    }

    pub(super) fn is_sound(&self) -> bool {
        self.device.check().is_ok()
    }

    /// Sends, decodes and counts a batch.
    pub fn simulate(&mut self, batch: &Batch) -> Result<Vec<Outcome>> {
        let Batch { key, sampler, first_frame, .. } = *batch;
        let (levels, mean, deviation) = match sampler.distribution {
            Distribution::Levels(ref levels) => (&levels[..], 0.0, 0.0),
            Distribution::Gaussian { mean, deviation, .. } => (&[][..], mean, deviation),
        };
        let parameters = Parameters {
            key: key.words,
            model: key.model,
            first_frame_low: first_frame as u32,
            first_frame_high: (first_frame >> 32) as u32,
            last_misleading: sampler.misleading.saturating_sub(1) as u32,
            ever_misleading: (sampler.misleading > 0).into(),
            levels: levels.len() as u32,
            mean,
            deviation,
            ..decoder_parameters(batch.arithmetic, batch.frames)
        };
        let mut commands = self.begin(batch.frames)?;
        let FrameBuffers { codewords, frames, report, wrong_positions, .. } = &self.buffers;
        match batch.codewords {
            Some(bits) => self.device.write(codewords, 0, bits),
            None => commands.clear_buffer(codewords, 0, None),
        }
        commands.clear_buffer(wrong_positions, 0, None);
        let levels = self.levels.holding(&self.device, levels);
        let shared = [&self.parameters.buffer, frames, report, codewords, &self.roles, &levels];
        let sending = self.device.bind(&self.transmit, &shared);
        let counting = self.device.bind(&self.count, &[&shared[..5], &[wrong_positions]].concat());
        let counting_symbols = self
            .count_symbols
            .clone()
            .map(|pipeline| (self.device.bind(&pipeline, &shared[..3]), pipeline));
        let streams = batch.frames.div_ceil(self.shape.frames()) * self.shape.packs * STREAMS;
        let grid = [streams.div_ceil(CHANNEL_THREADS), self.shape.bits.div_ceil(SEGMENT)];

        self.device.dispatch(&mut commands, &self.transmit, &sending, grid);
        self.decode_to_end(commands, parameters, batch.arithmetic)?;
        let mut commands = self.device.commands();
        self.device.dispatch(&mut commands, &self.count, &counting, grid);
        if let Some((bindings, pipeline)) = &counting_symbols {
            self.device.dispatch(&mut commands, pipeline, bindings, grid);
        }
        self.outcomes(commands, batch.frames, (1 + self.shape.error_counts()) * grid[1] * STREAMS)
    }

    /// Decodes a batch of channel values, in the decoder's units.
    pub fn decode<N: Number>(
        &mut self,
        arithmetic: &Arithmetic,
        received: &[Vec<f32>],
    ) -> Result<Vec<Decoded>> {
        let commands = self.begin(received.len())?;
        let (together, bits) = (self.shape.frames(), self.shape.bits);
        let place =
            |frame: usize, bit| (frame / together * bits + bit) * together + frame % together;
        let mut values = vec![N::default(); received.len().next_multiple_of(together) * bits];
        for (frame, received) in received.iter().enumerate() {
            (0..bits).for_each(|bit| values[place(frame, bit)] = N::from_f32(received[bit]));
        }
        self.device.write(&self.buffers.frames, 0, &values);
        self.decode_to_end(commands, decoder_parameters(arithmetic, received.len()), arithmetic)?;

        let bytes = size_of_val(&values[..]);
        let staging = buffers::staging(&self.device, bytes);
        let words = self.device.submit_and_read(
            self.device.commands(),
            &self.buffers.frames,
            &staging,
            bytes,
        )?;
        let values: &[N] = bytemuck::cast_slice(&words);
        let decoded = |(frame, outcome): (usize, Outcome)| Decoded {
            posteriors: (0..bits).map(|bit| values[place(frame, bit)].into()).collect(),
            iterations: outcome.iterations,
            converged: outcome.converged(),
        };
        Ok(self
            .outcomes(self.device.commands(), received.len(), 0)?
            .into_iter()
            .enumerate()
            .map(decoded)
            .collect())
    }

    /// Makes room for these frames and wipes what the last batch left.
    fn begin(&mut self, frames: usize) -> Result<CommandEncoder> {
        match self.injected {
            Some(Fault::Lost) => self.device.device.destroy(),
            Some(Fault::TimeOut) => self.device.time_out = Duration::ZERO,
            Some(Fault::OutOfMemory) if frames > self.shape.grain() => {
                self.device.condemn(OUT_OF_MEMORY)
            }
            _ => {}
        }
        let workgroups = frames.div_ceil(self.shape.frames());
        if workgroups > self.buffers.workgroups {
            let room = workgroups.next_power_of_two().min(self.shape.most_workgroups);
            self.buffers = FrameBuffers::new(&self.device, &self.shape, room);
        }
        let mut commands = self.device.commands();
        commands.clear_buffer(&self.buffers.registers, 0, None);
        commands.clear_buffer(&self.buffers.report, 0, None);
        self.device.check().map(|()| commands)
    }

    /// Appends dispatches of the decoder to these commands until every workgroup is done.
    fn decode_to_end(
        &mut self,
        mut commands: CommandEncoder,
        parameters: Parameters,
        arithmetic: &Arithmetic,
    ) -> Result<()> {
        let weights = arithmetic.soft_stop.as_ref().map_or(&[][..], |rule| &rule.weights);
        let weights = self.soft_weights.holding(&self.device, weights);
        let FrameBuffers { frames, state, registers, report, report_staging, .. } = &self.buffers;
        let [steps, layers, edges] = &self.plan;
        let bound = [
            &self.parameters.buffer,
            frames,
            report,
            steps,
            layers,
            edges,
            &weights,
            state,
            registers,
        ];
        let bindings = self.device.bind(&self.decode, &bound);
        let workgroups = parameters.frames.div_ceil(self.shape.frames() as u32);
        let most = self.shape.most_trips;
        let (mut heartbeats, mut running) = (0u32, workgroups);
        while running > 0 {
            let wanted = (self.pace / f64::from(workgroups)).max(self.shape.turn_trips as f64);
            // What one dispatch may not spend goes to several, before the host looks again.
            let work_budget = (wanted as usize).min(most) as u32;
            // An odd number never adds a multiple of 2^16 heartbeats, which a dead device would match.
            let dispatches = ((wanted / f64::from(work_budget)) as u32).min(MOST_DISPATCHES) | 1;
            self.parameters.set(&self.device, Parameters { work_budget, ..parameters });
            for _ in 0..dispatches {
                self.device.dispatch(
                    &mut commands,
                    &self.decode,
                    &bindings,
                    [workgroups as usize, 1],
                );
            }
            let start = Instant::now();
            let progress =
                self.device.submit_and_read(commands, report, report_staging, HEADER_BYTES)?[0];
            heartbeats = (heartbeats + dispatches * workgroups) % HEARTBEAT;
            if progress / HEARTBEAT != heartbeats || progress % HEARTBEAT > workgroups {
                return Err(gpu_failure("the GPU did not run a dispatch to its end"));
            }
            running = workgroups - progress % HEARTBEAT;
            // Only a round in which most workgroups spent all their work budget tells the pace.
            let speed_up = DISPATCH_TIME.div_duration_f64(start.elapsed()).min(4.0);
            if 2 * running > workgroups
                || speed_up < 1.0
                || wanted < self.pace.min(most as f64) / 64.0
            {
                self.pace = f64::from(work_budget) * f64::from(dispatches * workgroups) * speed_up;
            }
            commands = self.device.commands();
        }
        Ok(())
    }

    fn outcomes(
        &self,
        mut commands: CommandEncoder,
        frames: usize,
        streams: usize,
    ) -> Result<Vec<Outcome>> {
        let FrameBuffers { report, report_staging, .. } = &self.buffers;
        let bytes = HEADER_BYTES + frames * 4 * self.shape.outcome_words();
        if self.injected == Some(Fault::MissingMarks) {
            commands.clear_buffer(report, 0, None);
        }
        let words = self.device.submit_and_read(commands, report, report_staging, bytes)?;
        let outcomes = words[HEADER_BYTES / 4..]
            .chunks(self.shape.outcome_words())
            .map(|words| Outcome::of(words, self.shape.positions > 0));
        let mut outcomes = verified(outcomes.collect(), streams as u32)?;
        if self.injected == Some(Fault::WrongCounts) {
            outcomes.iter_mut().for_each(|outcome| outcome.bit_errors += 1);
        }
        Ok(outcomes)
    }
}

fn decoder_parameters(arithmetic: &Arithmetic, frames: usize) -> Parameters {
    let Attenuation { scale, offset, factor, half, deduction, shift } = arithmetic.attenuation;
    Parameters {
        frames: frames as u32,
        channel_limit: arithmetic.quantiser.limit,
        message_limit: arithmetic.message_limit,
        posterior_limit: arithmetic.posterior_limit,
        entries_per_unit: arithmetic.soft_stop.as_ref().map_or(0.0, |rule| rule.entries_per_unit),
        scale,
        offset,
        factor,
        half,
        deduction,
        shift,
        ..Parameters::default()
    }
}

/// A batch counts only if every frame was decoded and every stream of it was seen.
fn verified(outcomes: Vec<Outcome>, streams: u32) -> Result<Vec<Outcome>> {
    let is_signed = |outcome: &Outcome| outcome.marks & !1 == DECODED + 2 * streams;
    match outcomes.iter().all(is_signed) {
        true => Ok(outcomes),
        false => Err(gpu_failure("the GPU returned frames that it had not finished")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_without_all_marks_is_never_counted() {
        let whole = Outcome::of(&[3, DECODED + 2 * 32 + 1, 0], false);
        assert!(verified(vec![whole], 32).is_ok());
        for broken in [0, 2 * 32, DECODED, DECODED + 2 * 31].map(|marks| Outcome { marks, ..whole })
        {
            assert!(verified(vec![whole, broken], 32).is_err());
        }
    }
}
