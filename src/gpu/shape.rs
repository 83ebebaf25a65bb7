//! Fits a plan to a device.

use super::Device;
use super::layout::{CHANNEL_THREADS, HEARTBEAT, REGISTER_BYTES, Term};
use crate::Result;
use crate::channel::STREAMS;
use crate::decode::plan::Plan;
use crate::decode::{Rule, Schedule, Settings};
use crate::error::require;

/// A dispatch may overrun its work budget by one turn, and the two must stay under Mesa's 65,535 trips.
const MOST_SOFTWARE_TRIPS: usize = 30_000;
/// More than this in one buffer gains nothing and crowds small cards.
const MOST_BUFFER_BYTES: u64 = 1 << 29;

/// How a plan lies on a device. Sizes are for one workgroup.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// Packs of four frames. A small circulant takes several, to give every thread a row.
    pub packs: usize,
    pub threads: usize,
    /// Of a frame, and of a symbol.
    pub bits: usize,
    pub symbol_bits: usize,
    /// Of a chain, and else 0.
    pub positions: usize,
    /// The values of a posterior: an LLR, or the probability of each element of the field.
    pub planes: usize,
    /// The size of one pack of values.
    pub packed_bytes: usize,
    pub state_bytes: usize,
    /// Whether the posteriors fit in workgroup memory.
    pub on_chip: bool,
    /// A bound on the loop trips of one turn of the state machine, and the most of a dispatch.
    pub turn_trips: usize,
    pub most_trips: usize,
    pub most_workgroups: usize,
}

impl Shape {
    /// Refuses a plan that the device cannot hold.
    pub fn new(device: &Device, plan: &Plan, settings: &Settings) -> Result<Self> {
        Self::within(device.limits(), device.adapter().is_software(), plan, settings)
    }

    pub(super) fn within(
        limits: &wgpu::Limits,
        is_software: bool,
        plan: &Plan,
        settings: &Settings,
    ) -> Result<Self> {
        let (is_binary, rule) = (plan.labels.is_none(), settings.rule.name());
        require!(
            is_binary || settings.rule == Rule::SumProduct,
            "the shaders have no {rule} for non-binary codes",
            "use `--backend cpu`, or `rule = \"sum-product\"`"
        );
        require!(
            !matches!(settings.rule, Rule::Voting(_) | Rule::Custom(_)),
            "the shaders have no {rule}",
            "use `--backend cpu`"
        );
        require!(
            settings.rescue.is_none() && settings.reset_period.is_none(),
            "the shaders have no `rescue` and no `reset_period`",
            "use `--backend cpu`"
        );
        let binding = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let binding = binding.min(MOST_BUFFER_BYTES) as usize;
        let (packed_bytes, degree) = (settings.precision.bits() as usize / 2, plan.max_degree);
        let (planes, symbol_bits) =
            (if is_binary { 1 } else { plan.order() }, plan.order().ilog2() as usize);
        let rings = if settings.schedule == Schedule::Flooding { 2 } else { 1 };
        let column_bytes = plan.circulant * planes * packed_bytes;
        let thread_scratch =
            if is_binary { 0 } else { (2 * degree.max(1) + 1) * planes * packed_bytes };
        let threads = |packs: usize| (plan.circulant * packs).next_multiple_of(64).min(256);
        let state_bytes = |packs| {
            (rings * plan.column_slots + plan.message_slots) * column_bytes * packs
                + threads(packs) * thread_scratch
        };
        // The codewords of 64 frames go up together, in half the room of one pack of floats.
        let largest = |packs: usize| {
            let frame_bytes = plan.bits() * (packed_bytes * packs).max(8);
            state_bytes(packs).max(frame_bytes).max(threads(packs) * REGISTER_BYTES)
        };
        let terms = if is_binary { 1 } else { plan.circulant };
        let edge_bytes = plan.edges.len() * terms * size_of::<Term>();
        let needed = largest(1).max(edge_bytes).max(size_of_val(&plan.layers[..]));
        let (needed_mib, most_mib) = (needed >> 20, binding >> 20);
        require!(
            needed <= binding,
            "this code needs a GPU buffer of {needed_mib} MiB, and the limit is {most_mib} MiB",
            "use `--backend cpu`, a window, or a narrower `precision`"
        );
        let filling = 64usize.div_ceil(plan.circulant).next_power_of_two();
        let fitting =
            (0..=filling.ilog2()).map(|power| 1 << power).rfind(|&packs| largest(packs) <= binding);
        let packs = fitting.unwrap_or(1);

        let check_trips = match is_binary {
            true => 2 * degree + 4,
            false => (degree + 1) * (symbol_bits + 4) * (planes + 4),
        };
        let turn_trips = 16 + (plan.circulant * packs).div_ceil(threads(packs)) * check_trips;
        // Only a software driver limits trips. On hardware the clock is the limit.
        let most_trips = MOST_SOFTWARE_TRIPS * if is_software { 1 } else { 32 };
        require!(
            turn_trips <= most_trips && (settings.rule != Rule::SumProduct || degree <= 1024),
            "block rows of degree {degree} are too heavy for the shaders at this size of circulant and field",
            "use `--backend cpu`"
        );
        let vote_bytes = 20 * packs + 128;
        let chip_bytes = rings * plan.column_slots * column_bytes * packs + vote_bytes;
        let dispatchable = limits.max_compute_workgroups_per_dimension.min(HEARTBEAT - 1) as usize;
        Ok(Self {
            packs,
            threads: threads(packs),
            bits: plan.bits(),
            symbol_bits,
            positions: plan.positions,
            planes,
            packed_bytes,
            state_bytes: state_bytes(packs),
            on_chip: chip_bytes <= limits.max_compute_workgroup_storage_size as usize,
            turn_trips,
            most_trips,
            most_workgroups: (binding / largest(packs))
                .min(dispatchable / (packs * STREAMS).div_ceil(CHANNEL_THREADS)),
        })
    }

    /// The frames of a workgroup.
    pub fn frames(&self) -> usize {
        4 * self.packs
    }

    /// The state and the frames, received and decided, of the largest batch.
    pub fn most_bytes(&self) -> usize {
        self.most_workgroups * (self.state_bytes + 2 * self.bits * self.packed_bytes * self.packs)
    }

    /// The frames that fill whole workgroups and, if so many fit, whole words of codeword bits.
    pub fn grain(&self) -> usize {
        self.frames().max(64).min(self.frames() << self.most_workgroups.ilog2())
    }

    /// Errors are counted in bits, in symbols where those differ, and in the positions of a chain.
    pub(super) fn error_counts(&self) -> usize {
        self.symbol_bits.min(2) + self.positions.min(1)
    }

    /// The words of `Outcome` in common.wgsl.
    pub(super) fn outcome_words(&self) -> usize {
        2 + self.error_counts()
    }

    /// A model of the bytes of device memory that a frame reads and writes.
    ///
    /// Each bit is sent, admitted, decided and counted, and each message is cleared. An update
    /// reads and writes its message. Off the chip it also reads and writes its posterior, and the
    /// stop test reads that again. A non-binary update passes over its scratch eight times.
    pub fn modelled_traffic(&self, edges: usize, edge_updates: f64) -> f64 {
        let for_update =
            if self.on_chip { 2.0 } else { 5.0 } + if self.planes > 1 { 8.0 } else { 0.0 };
        let values = (4 * self.bits) as f64
            + (edges as f64 + for_update * edge_updates) * self.planes as f64;
        values * self.packed_bytes as f64 / 4.0
    }
}
