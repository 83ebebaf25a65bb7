//! Fits a plan to a device, and assembles the shaders for it.

use bytemuck::{Pod, Zeroable};

use super::Device;
use crate::Result;
use crate::channel::{SEGMENT, STREAMS};
use crate::decode::plan::Plan;
use crate::decode::simd::NOISE;
use crate::decode::{Attenuation, EarlyStop, Precision, Rule, Schedule, Settings, SoftStop};
use crate::error::require;
use crate::vector::math::QUANTILE_TERMS;

/// The mark of a decoded frame.
pub(super) const DECODED: u32 = 0xDEC0_0000;
/// More than there are workgroups, so that one word counts heartbeats and finished workgroups.
pub(super) const HEARTBEAT: u32 = 1 << 16;
pub(super) const CHANNEL_THREADS: usize = 64;
/// The size of `Registers` in decode.wgsl.
pub(super) const REGISTER_BYTES: usize = 80;
/// A dispatch may overrun its fuel by one turn, and the two must stay under Mesa's 65,535 trips.
pub(super) const MOST_TRIPS: usize = 30_000;
/// More than this in one buffer gains nothing and crowds small cards.
const MOST_BUFFER_BYTES: u64 = 1 << 29;

/// What the channel shader needs to know of a symbol.
pub(crate) struct Role;

impl Role {
    pub const PUNCTURED: u32 = 1;
    pub const COUNTED: u32 = 2;
}

/// What changes from one channel point or batch to the next. See common.wgsl.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Parameters {
    pub key: [u32; 4],
    pub model: u32,
    pub first_frame_low: u32,
    pub first_frame_high: u32,
    pub frames: u32,
    pub last_misleading: u32,
    pub ever_misleading: u32,
    pub levels: u32,
    pub mean: f32,
    pub deviation: f32,
    pub channel_limit: f32,
    pub message_limit: f32,
    pub posterior_limit: f32,
    pub scale: f32,
    pub offset: f32,
    pub factor: u32,
    pub half: u32,
    pub deduction: u32,
    pub shift: u32,
    pub entries_per_unit: f32,
    pub fuel: u32,
}

/// How a plan lies on a device. Sizes are for one workgroup.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// Packs of four frames. A small circulant takes several, to give every thread a row.
    pub packs: usize,
    pub threads: usize,
    pub symbols: usize,
    /// The size of one pack of values.
    pub packed_bytes: usize,
    pub state_bytes: usize,
    /// Whether the posteriors fit in workgroup memory.
    pub on_chip: bool,
    /// A bound on the loop trips of one turn of the state machine.
    pub turn_trips: usize,
    pub most_workgroups: usize,
}

impl Shape {
    /// Refuses a plan that the device cannot hold.
    pub fn new(device: &Device, plan: &Plan, settings: &Settings) -> Result<Self> {
        Self::within(device.limits(), plan, settings)
    }

    fn within(limits: &wgpu::Limits, plan: &Plan, settings: &Settings) -> Result<Self> {
        let binding = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let binding = binding.min(MOST_BUFFER_BYTES) as usize;
        let packed_bytes = settings.precision.bits() as usize / 2;
        let rings = if settings.schedule == Schedule::Flooding { 2 } else { 1 };
        let column_bytes = plan.circulant * packed_bytes;
        let pack_state = (rings * plan.column_slots + plan.message_slots) * column_bytes;
        let pack_bytes = pack_state.max(plan.block_columns * column_bytes);
        let symbols = plan.block_columns * plan.circulant;
        // Batches start at multiples of 64 frames, which is 16 packs.
        let needed =
            (16 * pack_bytes).max(size_of_val(&plan.edges[..])).max(size_of_val(&plan.layers[..]));
        let (needed_mib, most_mib) = (needed >> 20, binding >> 20);
        require!(
            needed <= binding,
            "this code needs a GPU buffer of {needed_mib} MiB, and the limit is {most_mib} MiB",
            "use `--backend cpu`, a window, or a narrower `precision`"
        );
        let filling = 64usize.div_ceil(plan.circulant).next_power_of_two();
        let packs = filling.min(1 << (binding / pack_bytes).ilog2());
        let length = plan.circulant * packs;
        let threads = length.next_multiple_of(64).min(256);
        let turn_trips = 16 + length.div_ceil(threads) * (2 * plan.max_degree + 4);
        let degree = plan.max_degree;
        require!(
            turn_trips <= MOST_TRIPS && (settings.rule != Rule::SumProduct || degree <= 1024),
            "block rows of degree {degree} are too heavy for the shaders at this circulant size",
            "use `--backend cpu`"
        );
        let vote_bytes = 20 * packs + 128;
        let chip_bytes = rings * plan.column_slots * column_bytes * packs + vote_bytes;
        let largest = (pack_bytes * packs).max(threads * REGISTER_BYTES);
        let dispatchable = limits.max_compute_workgroups_per_dimension.min(HEARTBEAT - 1) as usize;
        Ok(Self {
            packs,
            threads,
            symbols,
            packed_bytes,
            state_bytes: pack_state * packs,
            on_chip: chip_bytes <= limits.max_compute_workgroup_storage_size as usize,
            turn_trips,
            most_workgroups: (binding / largest)
                .min(dispatchable / (packs * STREAMS).div_ceil(CHANNEL_THREADS)),
        })
    }

    /// The frames of a workgroup.
    pub fn frames(&self) -> usize {
        4 * self.packs
    }

    /// The frames that fill whole workgroups and whole words of codeword bits.
    pub fn grain(&self) -> usize {
        self.frames().max(64)
    }

    /// A model of the bytes of device memory that a frame reads and writes.
    ///
    /// Each symbol is sent, admitted, decided and counted, and each message is cleared. An
    /// update reads and writes its message. Off the chip it also reads and writes its posterior,
    /// and the stop test reads that again.
    pub fn modelled_traffic(&self, edges: usize, edge_updates: f64) -> f64 {
        let for_update = if self.on_chip { 2.0 } else { 5.0 };
        ((4 * self.symbols + edges) as f64 + for_update * edge_updates) * self.packed_bytes as f64
            / 4.0
    }

    /// The source of the entry points `transmit` and `count`.
    pub(super) fn channel_source(&self, plan: &Plan, settings: &Settings) -> String {
        let files =
            [include_str!("../../shaders/random.wgsl"), include_str!("../../shaders/channel.wgsl")];
        self.prelude(plan, settings) + &files.concat()
    }

    /// The source of the entry point `decode`.
    pub(super) fn decoder_source(&self, plan: &Plan, settings: &Settings) -> String {
        let rule = match settings.rule {
            Rule::MinSum { .. } => include_str!("../../shaders/min_sum.wgsl"),
            Rule::SumProduct => include_str!("../../shaders/sum_product.wgsl"),
        };
        let files = [
            rule,
            include_str!("../../shaders/kernel.wgsl"),
            include_str!("../../shaders/decode.wgsl"),
        ];
        self.prelude(plan, settings) + &files.concat()
    }

    fn prelude(&self, plan: &Plan, settings: &Settings) -> String {
        let numbers = [
            ("CIRCULANT", plan.circulant),
            ("BLOCK_COLUMNS", plan.block_columns),
            ("COLUMN_SLOTS", plan.column_slots),
            ("MESSAGE_SLOTS", plan.message_slots),
            ("MAX_DEGREE", plan.max_degree.max(1)),
            ("PACKS", self.packs),
            ("THREADS", self.threads),
            ("TURN_TRIPS", self.turn_trips),
            ("CHANNEL_THREADS", CHANNEL_THREADS),
            ("SEGMENT", SEGMENT),
            ("STREAMS", STREAMS),
            ("BUDGET", SoftStop::BUDGET as usize),
            ("STRONG", Attenuation::STRONG as usize),
            ("DECODED", DECODED as usize),
            ("HEARTBEAT", HEARTBEAT as usize),
            ("PUNCTURED", Role::PUNCTURED as usize),
            ("COUNTED", Role::COUNTED as usize),
        ];
        let switches = [
            ("ON_CHIP", self.on_chip),
            ("IS_FLOAT", settings.precision == Precision::F32),
            ("FLOODING", settings.schedule == Schedule::Flooding),
            ("SYNDROME_STOP", settings.early_stop == EarlyStop::Syndrome),
            ("SOFT_STOP", matches!(settings.early_stop, EarlyStop::Soft(_))),
        ];
        let terms = QUANTILE_TERMS.map(|term| format!("{term:e}f")).join(", ");
        let others = [
            ("NOISE", format!("{NOISE:e}f")),
            ("QUANTILE_TERMS", format!("array({terms})")),
            ("QUANTILE_DEGREE", (QUANTILE_TERMS.len() - 1).to_string()),
        ];
        let constants = (numbers.map(|(name, number)| (name, format!("{number}u"))).into_iter())
            .chain(switches.map(|(name, switch)| (name, switch.to_string())))
            .chain(others)
            .map(|(name, value)| format!("const {name} = {value};\n"));
        let lanes = match settings.precision {
            Precision::I8 => include_str!("../../shaders/lanes_i8.wgsl"),
            Precision::I16 => include_str!("../../shaders/lanes_i16.wgsl"),
            Precision::F32 => include_str!("../../shaders/lanes_f32.wgsl"),
        };
        constants.collect::<String>() + lanes + include_str!("../../shaders/common.wgsl")
    }
}

#[cfg(test)]
mod tests;
