//! How many threads and frames a workgroup has, and where their posteriors lie.

use scldpc_engine::backend::transfer::Record;
use scldpc_engine::channel::modem::TunedModem;
use scldpc_engine::decode::plan::Plan;
use scldpc_engine::decode::{EarlyStop, Schedule, Settings};

use super::band::BandSchedule;
use super::interface::{REGISTER_ALIGNMENT, REGISTER_BYTES};

/// The threads of a wave on the widest cards. A workgroup has one to four waves.
const WAVE: usize = 64;
/// The most workgroup memory for each thread with which a SIMD of RDNA 2 still holds enough waves
/// to hide the latency of its loads.
const CHIP_BYTES_A_THREAD: usize = 136;
/// Device memory is read in pieces of this size.
const SECTOR_BYTES: usize = 32;
/// Up to this order of the field, the beliefs about one symbol stay in the registers.
const LARGEST_SMALL_FIELD: usize = 16;

/// Where the posteriors are during a dispatch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Placement {
    /// All posteriors are in workgroup memory.
    Chip,
    /// The posteriors are in device memory, except for the band of a chain that is being updated.
    Band,
    /// All posteriors are in device memory.
    Device,
}

/// The layout of a workgroup. All sizes are for one workgroup.
#[derive(Clone, Copy, Debug)]
pub(super) struct WorkgroupShape {
    /// The number of packs of four frames. A small code takes several, to give every thread a row.
    pub packs: usize,
    pub threads: usize,
    /// Whether layers that share no column run at once.
    pub together: bool,
    pub placement: Placement,
    /// Whether a lane gets its next frame while the other lanes of its pack go on.
    pub refills_lanes: bool,
    /// Whether messages are reset in a pass of their own. Otherwise a fresh frame ignores them.
    pub clears_messages: bool,
    /// The number of slots in the ring of block columns.
    pub slots: usize,
    /// The number of bits in a frame.
    pub bits: usize,
    pub symbol_bits: usize,
    /// The bits of all modulation symbols, if there is a modem.
    pub modem_slots: usize,
    /// Whether the likelihoods of the symbols follow the bits of a frame.
    pub has_symbol_input: bool,
    /// The number of positions of a chain, or 0 for any other code.
    pub positions: usize,
    /// The values of a posterior: an LLR, or the belief in each element of the field.
    pub planes: usize,
    /// The size of one pack of values.
    pub packed_bytes: usize,
    /// The packs that hold one value of a message. Over GF(q) a message has 32 bits in any
    /// precision.
    pub digits: usize,
    pub state_bytes: usize,
    /// What fresh frames read in place of messages. All workgroups share it, and none writes it.
    pub shared_bytes: usize,
    /// The number of layers that have a flag for being settled: the layers of a window, or none.
    pub layer_slots: usize,
}

impl WorkgroupShape {
    /// Chooses the layout. `run` is the mean number of consecutive independent layers. The limits
    /// are the bytes of workgroup memory and of a buffer.
    pub fn new(
        plan: &Plan,
        settings: &Settings,
        modem: Option<&TunedModem>,
        run: usize,
        [chip, buffer]: [usize; 2],
    ) -> Self {
        let run = if plan.circulant < WAVE { run } else { 1 };
        let with = |packs| Self {
            modem_slots: modem.map_or(0, |modem| modem.mapping.slots.len()),
            has_symbol_input: modem.is_some_and(|modem| modem.gives_symbols),
            ..Self::with_packs(plan, settings, packs, run, chip)
        };
        let mut shape = with(WAVE.div_ceil(plan.circulant * run).next_power_of_two());
        if shape.placement == Placement::Device {
            let coalescing = SECTOR_BYTES.div_ceil(plan.circulant * shape.packed_bytes);
            shape = with(shape.packs.max(coalescing.next_power_of_two()));
        }
        while shape.packs > 1 && shape.largest_buffer() > buffer {
            shape = with(shape.packs / 2);
        }
        shape
    }

    fn with_packs(plan: &Plan, settings: &Settings, packs: usize, run: usize, chip: usize) -> Self {
        let length = plan.circulant * packs;
        let turns = (length * run).div_ceil(4 * WAVE);
        let widest = if run > 1 { 1 } else { turns };
        let threads = (length * run).div_ceil(widest).next_multiple_of(WAVE).min(4 * WAVE);
        let packed_bytes = settings.precision.bits() as usize / 2;
        let planes = if plan.labels.is_none() { 1 } else { plan.order() };
        let slot_bytes = length * planes * packed_bytes;
        let rings = if settings.schedule == Schedule::Flooding { 2 } else { 1 };

        let vote_bytes = 24 * packs + 32;
        let fits = |slots: usize| {
            rings * slots * slot_bytes + vote_bytes <= chip.min(CHIP_BYTES_A_THREAD * threads)
        };
        let may_use_band = plan.labels.is_none()
            && (run, turns, rings) == (1, 1, 1)
            && settings.window.is_none()
            && !settings.skip_settled
            && plan.steps[0].iterations > 0
            && matches!(settings.early_stop, EarlyStop::Syndrome | EarlyStop::Never);
        let band =
            || may_use_band.then(|| BandSchedule::of(plan).slots).filter(|&slots| fits(slots));
        let (placement, slots) = if fits(plan.column_slots) {
            (Placement::Chip, plan.column_slots)
        } else {
            band().map_or((Placement::Device, plan.column_slots), |slots| (Placement::Band, slots))
        };
        let degree = plan.max_degree.max(1);
        let digits = if planes == 1 { 1 } else { 32 / settings.precision.bits() as usize };
        let scratch_bytes =
            if planes == 1 { 0 } else { threads * (2 * degree + 3) * planes * packed_bytes };
        let clears_messages = settings.window.is_some() || planes > 1;
        Self {
            packs,
            threads,
            together: run > 1,
            placement,
            // The frames of a window move through the chain together. A band keeps its posteriors
            // in the elements of its pack, which the frames of another pack cannot share.
            refills_lanes: settings.window.is_none()
                && placement != Placement::Band
                && settings.early_stop != EarlyStop::Never
                && plan.steps[0].iterations > 0,
            clears_messages,
            slots,
            bits: plan.bits(),
            symbol_bits: plan.order().ilog2() as usize,
            modem_slots: 0,
            has_symbol_input: false,
            positions: plan.positions,
            planes,
            packed_bytes,
            digits,
            state_bytes: (rings * slots + digits * plan.message_slots) * slot_bytes + scratch_bytes,
            shared_bytes: usize::from(!clears_messages) * degree * slot_bytes,
            layer_slots: if settings.skip_settled { plan.steps[0].end_layer as usize } else { 0 },
        }
    }

    /// The frames that a workgroup holds at a time, which are called a group.
    pub fn frames(&self) -> usize {
        4 * self.packs
    }

    pub fn frame_values(&self) -> usize {
        self.bits + usize::from(self.has_symbol_input) * self.bits / self.symbol_bits * self.planes
    }

    pub fn frame_bytes(&self) -> usize {
        self.frame_values() * self.packs * self.packed_bytes
    }

    pub fn modem_bytes(&self) -> usize {
        self.modem_slots * self.frames() * size_of::<i32>()
    }

    /// Each thread's share of the words that say which layers are settled.
    pub fn unsettled_words(&self) -> usize {
        (self.layer_slots * self.packs).div_ceil(self.threads).max(1)
    }

    pub fn register_bytes(&self) -> usize {
        self.threads
            * (REGISTER_BYTES + 4 * self.unsettled_words()).next_multiple_of(REGISTER_ALIGNMENT)
    }

    /// The size of the records of a group of frames, if the host has to see them all.
    pub fn record_bytes(&self) -> usize {
        self.frames() * size_of::<Record>()
    }

    /// The bytes that a group of frames takes in the largest of the buffers that grow with a batch.
    pub fn group_buffer(&self) -> usize {
        self.frame_bytes().max(self.modem_bytes()).max(self.record_bytes())
    }

    /// The bytes that a workgroup takes in the largest of the buffers that grow with the
    /// workgroups.
    pub fn workgroup_buffer(&self) -> usize {
        (self.state_bytes + self.shared_bytes).max(self.register_bytes())
    }

    pub fn largest_buffer(&self) -> usize {
        self.group_buffer().max(self.workgroup_buffer())
    }

    /// The bytes of a workgroup and of one group of frames.
    pub fn bytes(&self) -> usize {
        let of_group = self.frame_bytes() + self.modem_bytes() + self.record_bytes();
        self.state_bytes + self.register_bytes() + of_group
    }

    pub fn has_beliefs_in_registers(&self) -> bool {
        self.planes <= LARGEST_SMALL_FIELD
    }

    /// The number of error counts of a frame. Errors are counted in bits, in symbols where those
    /// differ from bits, and in the positions of a chain.
    pub fn error_counts(&self) -> usize {
        self.symbol_bits.min(2) + self.positions.min(1)
    }

    /// The words of `Outcome` in common.wgsl.
    pub fn outcome_words(&self) -> usize {
        2 + self.error_counts()
    }
}
