//! Runs the shaders on either side of the decoder: the channel, and the counting of errors.

use scldpc_engine::backend::transfer::PACK;
use scldpc_engine::channel::modem::{SYMBOL_SEGMENT, TunedModem};
use scldpc_engine::channel::{Distribution, SEGMENT, STREAMS, Sampler, StreamKey};
use scldpc_engine::decode::Arithmetic;
use wgpu::{Buffer, CommandEncoder, ComputePipeline};

use super::buffers::{self, Bank, CachedTable};
use super::connection::Connection;
use super::interface::{CHANNEL_THREADS, Parameters};
use super::shape::WorkgroupShape;
use super::{Program, modem, shader, tables};

/// The most workgroups along one dimension of a grid that WebGPU guarantees.
const MOST_IN_A_ROW: usize = 65_535;

/// What the shaders need to know of one channel point.
#[derive(Clone, Copy)]
pub(crate) struct GpuPoint<'a> {
    pub key: StreamKey,
    pub sampler: &'a Sampler,
    pub modem: Option<&'a TunedModem>,
    pub arithmetic: &'a Arithmetic,
    /// For each bit, that bit of 64 codewords, which the frames carry in turn.
    pub codewords: &'a [u64],
}

impl GpuPoint<'_> {
    /// The number of segments of modulation symbols.
    fn symbol_segments(&self) -> usize {
        self.modem.map_or(0, |modem| modem.symbols.div_ceil(SYMBOL_SEGMENT))
    }
}

/// The pipelines of channel.wgsl, and their tables.
pub(super) struct LinkShaders {
    shape: WorkgroupShape,
    demodulate: Option<ComputePipeline>,
    transmit: ComputePipeline,
    count: ComputePipeline,
    count_symbols: Option<ComputePipeline>,
    roles: Buffer,
    mapping: Buffer,
    tuning: CachedTable,
    codewords: CachedTable,
    levels: CachedTable,
}

impl LinkShaders {
    pub fn new(device: &Connection, program: &Program, roles: &[u32]) -> Self {
        let (module, modem) = (device.module(shader::channel_source(program)), &program.modem);
        let pipeline = |entry_point| device.pipeline(&module, entry_point);
        Self {
            shape: program.shape,
            demodulate: modem.as_ref().map(|_| pipeline("demodulate")),
            transmit: pipeline("transmit"),
            count: pipeline("count"),
            count_symbols: (program.shape.symbol_bits > 1).then(|| pipeline("count_symbols")),
            roles: buffers::table(device, roles),
            mapping: buffers::table(device, &modem.as_ref().map_or(vec![], modem::both_ways)),
            tuning: CachedTable::default(),
            codewords: CachedTable::default(),
            levels: CachedTable::default(),
        }
    }

    /// Returns the parameters of all shaders at this point.
    pub fn parameters(&self, point: &GpuPoint) -> Parameters {
        let GpuPoint { key, sampler, arithmetic, .. } = *point;
        let (levels, mean, deviation) = match sampler.distribution {
            Distribution::Levels(ref levels) => (levels.len(), 0.0, 0.0),
            Distribution::Gaussian { mean, deviation, .. } => (0, mean, deviation),
        };
        let passes = 2 + self.count_symbols.iter().len();
        Parameters {
            key: key.words,
            model: key.model,
            last_misleading: sampler.misleading.saturating_sub(1) as u32,
            ever_misleading: (sampler.misleading > 0).into(),
            levels: levels as u32,
            mean,
            deviation,
            stream_passes: ((passes * self.segments() + point.symbol_segments()) * STREAMS) as u32,
            ..Parameters::of(arithmetic)
        }
    }

    /// Records the channel for the frames of these banks in `sending`, and returns the commands
    /// that count their errors once they are decoded.
    pub fn record(
        &mut self,
        device: &Connection,
        (point, banks): (&GpuPoint, &[Bank]),
        sending: &mut CommandEncoder,
    ) -> CommandEncoder {
        let levels = match &point.sampler.distribution {
            Distribution::Levels(levels) => &levels[..],
            Distribution::Gaussian { .. } => &[],
        };
        let levels = self.levels.holding(device, &tables::guided_levels(levels));
        let codewords = self.codewords.holding(device, point.codewords);
        let tuning = self.tuning.holding(device, &point.modem.map_or(vec![], modem::table));
        let dispatch = |commands: &mut _,
                        pipeline: &ComputePipeline,
                        bindings: &[u32],
                        segments| {
            let grid = |bank: &Bank| {
                let buffers = [
                    &bank.parameters.buffer,
                    &bank.frames,
                    &bank.report,
                    &codewords,
                    &self.roles,
                    if *pipeline == self.transmit { &levels } else { &bank.wrong_positions },
                    &tuning,
                    &self.mapping,
                    &bank.slot_llrs,
                ];
                let buffers = bindings.iter().map(|&binding| (binding, buffers[binding as usize]));
                let workgroups = (bank.load().div_ceil(PACK) * STREAMS).div_ceil(CHANNEL_THREADS);
                let rows = workgroups.div_ceil(MOST_IN_A_ROW);
                (device.bind(pipeline, buffers), [workgroups.div_ceil(rows), segments, rows])
            };
            device.dispatch(commands, pipeline, &Vec::from_iter(banks.iter().map(grid)));
        };
        let (mut to_transmit, mut to_count) = (&[0, 1, 2, 3, 4, 5][..], &[0, 1, 2, 3, 4, 5][..]);
        if let Some(pipeline) = &self.demodulate {
            // A symbol that is not sent has no likelihoods to replace those of the last batch.
            for bank in banks.iter().filter(|_| self.shape.has_symbol_input) {
                sending.clear_buffer(&bank.frames, 0, None);
            }
            dispatch(sending, pipeline, &[0, 1, 2, 3, 6, 7, 8], point.symbol_segments());
            (to_transmit, to_count) = (&[0, 1, 2, 3, 4, 6, 7, 8], &[0, 1, 2, 3, 4, 5, 6, 7, 8]);
        }
        dispatch(sending, &self.transmit, to_transmit, self.segments());
        let mut counting = device.commands();
        dispatch(&mut counting, &self.count, to_count, self.segments());
        if let Some(pipeline) = &self.count_symbols {
            dispatch(&mut counting, pipeline, &[0, 1, 2], self.segments());
        }
        counting
    }

    fn segments(&self) -> usize {
        self.shape.bits.div_ceil(SEGMENT)
    }
}
