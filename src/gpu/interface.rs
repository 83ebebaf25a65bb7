//! What the host and the shaders must agree on.

use bytemuck::{Pod, Zeroable};
use scldpc_engine::decode::{Arithmetic, Attenuation};

/// What a heartbeat adds to the progress word. It is more than there are workgroups, so that one
/// word counts both heartbeats and finished workgroups.
pub(super) const HEARTBEAT: u32 = 1 << 16;
pub(super) const CHANNEL_THREADS: usize = 64;
/// The offset of the last field of `Registers` in decode.wgsl.
pub(super) const REGISTER_BYTES: usize = 100;
/// The size of `Registers` is a multiple of this.
pub(super) const REGISTER_ALIGNMENT: usize = 16;
/// The size of the three counters of `Report` in common.wgsl, in front of the outcomes.
pub(super) const HEADER_BYTES: usize = 12;
/// The top bits of a uniform that narrow the search for its level. See sampled.wgsl.
pub(super) const GUIDE_BITS: usize = 10;

/// The flags that tell the channel shader what it needs to know of a bit.
pub(crate) struct Role;

impl Role {
    pub const PUNCTURED: u32 = 1;
    pub const COUNTED: u32 = 2;
    pub const KNOWN: u32 = 4;
    /// The bit's position in a chain is stored as a multiple of this.
    pub const POSITION: u32 = 8;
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
    pub work_budget: u32,
    pub has_symbol_input: u32,
    pub settled_from: f32,
    pub correction_spacing: u32,
    pub correction_unit: u32,
    pub correction: [u8; 16],
    pub half_thresholds: [u16; 4],
    pub half_posterior_limit: [u16; 2],
    pub half_message_limit: [u16; 2],
    pub slope: f32,
    pub start: f32,
    pub first_listed: u32,
    pub end_listed: u32,
    pub stream_passes: u32,
    /// WGSL rounds the size of the struct up to a multiple of 16 bytes.
    pub padding: [u32; 3],
}

impl Parameters {
    /// Returns the parameters of the decoder, and leaves the others at zero.
    pub fn of(arithmetic: &Arithmetic) -> Self {
        let Attenuation { scale, offset, factor, half, deduction, shift } = arithmetic.attenuation;
        let soft_stop = arithmetic.soft_stop.as_ref();
        // Min-sum in halves clips no input, and instead limits its message to that of a clipped
        // one.
        let largest_message = match factor {
            0 => arithmetic.message_limit,
            _ => arithmetic.attenuate(arithmetic.posterior_limit),
        };
        Self {
            channel_limit: arithmetic.quantiser.limit,
            message_limit: arithmetic.message_limit,
            posterior_limit: arithmetic.posterior_limit,
            entries_per_unit: soft_stop.map_or(0.0, |rule| rule.entries_per_unit),
            scale,
            offset,
            factor,
            half,
            deduction,
            shift,
            has_symbol_input: arithmetic.has_symbol_input.into(),
            settled_from: arithmetic.settled_from,
            correction_spacing: arithmetic.correction.spacing,
            correction_unit: arithmetic.correction.unit,
            correction: arithmetic.correction.table,
            half_thresholds: arithmetic.correction.thresholds().map(half_bits),
            half_posterior_limit: [half_bits(arithmetic.posterior_limit); 2],
            half_message_limit: [half_bits(largest_message); 2],
            // In 8 bits, floor(m · slope + start) is the integer formula of min-sum for a magnitude
            // m up to 127. Its term (m + 128 - STRONG) / 128 stands for the 1 that a strong m adds.
            slope: (factor as f32 + 1.0 / 128.0) / 256.0,
            start: (half as f32 - deduction as f32 + 1.0 - Attenuation::STRONG as f32 / 128.0)
                / 256.0,
            ..Self::default()
        }
    }
}

/// Returns the bits of a half-precision float, which is exact for the values of an 8-bit decoder.
fn half_bits(value: f32) -> u16 {
    half::f16::from_f32(value).to_bits()
}
