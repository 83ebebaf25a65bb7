//! Assembles the shaders for a plan.

use bytemuck::{Pod, Zeroable};

use super::Shape;
use super::layout::{CHANNEL_THREADS, DECODED, HEARTBEAT};
use crate::channel::{SEGMENT, STREAMS};
use crate::decode::non_binary::{LEAST_MESSAGE, LEAST_POSTERIOR, NEAR_TIE};
use crate::decode::plan::Plan;
use crate::decode::simd::NOISE;
use crate::decode::{Attenuation, EarlyStop, Precision, Rule, Schedule, Settings, SoftStop};
use crate::vector::math::QUANTILE_TERMS;

/// What the channel shader needs to know of a bit.
pub(crate) struct Role;

impl Role {
    pub const PUNCTURED: u32 = 1;
    pub const COUNTED: u32 = 2;
    pub const KNOWN: u32 = 4;
    /// Times the bit's position in a chain.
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
}

macro_rules! sources {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../shaders/", $name, ".wgsl"))),+)
    };
}

/// The source of the entry points `transmit`, `count` and `count_symbols`.
pub(super) fn channel_source(shape: &Shape, plan: &Plan, settings: &Settings) -> String {
    prelude(shape, plan, settings) + sources!("random", "channel")
}

/// The source of the entry point `decode`.
pub(super) fn decoder_source(shape: &Shape, plan: &Plan, settings: &Settings) -> String {
    let kernel = match (&plan.labels, settings.rule) {
        (Some(_), _) => sources!("non_binary"),
        (None, Rule::SumProduct) => sources!("sum_product", "kernel"),
        (None, _) => sources!("min_sum", "kernel"),
    };
    prelude(shape, plan, settings) + kernel + sources!("state", "decode")
}

fn prelude(shape: &Shape, plan: &Plan, settings: &Settings) -> String {
    let numbers = [
        ("CIRCULANT", plan.circulant),
        ("FRAME_BITS", shape.bits),
        ("SYMBOL_BITS", shape.symbol_bits),
        ("PLANES", shape.planes),
        (
            "POLYNOMIAL",
            plan.labels.as_ref().map_or(0, |labels| labels.alphabet().polynomial() as _),
        ),
        ("STATE", shape.state_bytes / shape.packed_bytes),
        ("ERROR_COUNTS", shape.error_counts()),
        ("COLUMN_SLOTS", plan.column_slots),
        ("MESSAGE_SLOTS", plan.message_slots),
        ("MAX_DEGREE", plan.max_degree.max(1)),
        ("PACKS", shape.packs),
        ("THREADS", shape.threads),
        ("TURN_TRIPS", shape.turn_trips),
        ("CHANNEL_THREADS", CHANNEL_THREADS),
        ("SEGMENT", SEGMENT),
        ("STREAMS", STREAMS),
        ("BUDGET", SoftStop::BUDGET as usize),
        ("STRONG", Attenuation::STRONG as usize),
        ("DECODED", DECODED as usize),
        ("HEARTBEAT", HEARTBEAT as usize),
        ("PUNCTURED", Role::PUNCTURED as usize),
        ("COUNTED", Role::COUNTED as usize),
        ("KNOWN", Role::KNOWN as usize),
        ("POSITION", Role::POSITION as usize),
        ("POSITIONS", shape.positions),
    ];
    let switches = [
        ("ON_CHIP", shape.on_chip),
        ("IS_FLOAT", settings.precision == Precision::F32),
        ("FLOODING", settings.schedule == Schedule::Flooding),
        ("TESTS_CHECKS", matches!(settings.early_stop, EarlyStop::Syndrome | EarlyStop::Reliable)),
        ("WEIGHS_LLRS", matches!(settings.early_stop, EarlyStop::Soft(_) | EarlyStop::Reliable)),
    ];
    let terms = QUANTILE_TERMS.map(|term| format!("{term:e}f")).join(", ");
    let floats = [
        ("NOISE", NOISE),
        ("LEAST_MESSAGE", LEAST_MESSAGE),
        ("LEAST_POSTERIOR", LEAST_POSTERIOR),
        ("NEAR_TIE", NEAR_TIE),
    ];
    let others = [
        ("QUANTILE_TERMS", format!("array({terms})")),
        ("QUANTILE_DEGREE", (QUANTILE_TERMS.len() - 1).to_string()),
    ];
    let constants = (numbers.map(|(name, number)| (name, format!("{number}u"))).into_iter())
        .chain(switches.map(|(name, switch)| (name, switch.to_string())))
        .chain(floats.map(|(name, float)| (name, format!("{float:e}f"))))
        .chain(others)
        .map(|(name, value)| format!("const {name} = {value};\n"));
    let lanes = match settings.precision {
        Precision::I8 => sources!("lanes_i8"),
        Precision::I16 => sources!("lanes_i16"),
        Precision::F32 => sources!("lanes_f32"),
    };
    constants.collect::<String>() + lanes + sources!("common")
}

#[cfg(test)]
mod tests;
