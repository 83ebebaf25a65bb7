//! How the beliefs of a non-binary code lie in vectors.
//!
//! As in the binary kernel, lanes run along the circulant and across F frames. A block column has
//! one plane of beliefs for each element of the field, so multiplying by a label only picks another
//! plane.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;
use scldpc_core::code::{Code, Labels};
use scldpc_core::error::require;
use scldpc_core::{Result, limits};

use crate::decode::plan::{Layer, Plan};
use crate::decode::{Schedule, Settings};

/// The largest state for which each lane gets a separate frame. That layout needs no rotation, and
/// is the fastest while its state fits the L2 cache.
const FLAT_STATE_BYTES: usize = 1 << 19;
/// The number of lanes in the widest vector, which is also the number of floats in a cache line.
const LINE: usize = 16;

/// The memory layout of a non-binary decoder, which is planned once and shared by all threads.
pub struct NonBinaryLayout {
    /// The layers and window steps of the decoder.
    pub plan: Arc<Plan>,
    /// F, the number of interleaved frames: a power of two, at most the lanes of a vector.
    pub frames: usize,
    pub(super) labels: Arc<Labels>,
    pub(super) factors: Factors,
    /// The distance from one plane to the next, in floats.
    pub(super) stride: usize,
}

/// Each entry of H as the label of its CPM times the scale of its column.
///
/// The kernel decodes the scaled symbols, so that all lanes of a CPM share one label.
pub(super) struct Factors {
    /// The label of each edge of the plan.
    pub labels: Vec<u8>,
    /// The scale of each column of H.
    pub scales: Vec<u8>,
    /// For each block column, whether any of its scales is not 1.
    is_scaled: Vec<bool>,
}

impl NonBinaryLayout {
    /// Chooses the layout for vectors with this many lanes.
    pub fn new(code: &Code, labels: &Arc<Labels>, settings: &Settings, lanes: usize) -> Self {
        let plan = Plan::by_circulant(code, settings);
        let z = plan.circulant;
        let flat_bytes = (plan.column_slots + plan.message_slots) * z * lanes * 4 * plan.order();
        // The frames of a window decoder wait for the slowest at every step, so it is better off
        // with few frames.
        let prefers_flat = flat_bytes <= FLAT_STATE_BYTES && plan.steps.len() == 1;
        let fills_vectors = |&frames: &usize| {
            z * frames > 3 * lanes && (z * frames).next_multiple_of(lanes) * 7 <= z * frames * 8
        };
        let frames = (0..lanes.ilog2()).map(|power| 1 << power).find(fills_vectors);
        let along_circulant = frames.filter(|_| !prefers_flat).zip(Factors::of(&plan, labels));
        let labels = labels.clone();
        if let Some((frames, factors)) = along_circulant {
            // An extra cache line repeats the first. An odd number of lines spreads the planes over
            // the whole cache.
            let stride = (((z * frames).div_ceil(LINE) + 1) | 1) * LINE;
            return Self { plan: Arc::new(plan), frames, labels, factors, stride };
        }
        let plan = Plan::flat(code, settings);
        let factors = Factors::of(&plan, &labels).expect("a CPM of one entry has one label");
        Self { plan: Arc::new(plan), frames: lanes, labels, factors, stride: lanes }
    }

    /// Returns the bytes that one thread needs on the widest vectors, for its beliefs and for its
    /// received and decided frames.
    pub fn bytes(code: &Code, labels: &Arc<Labels>, settings: &Settings) -> u64 {
        let Self { plan, stride, frames, .. } = Self::new(code, labels, settings, LINE);
        let rings = if settings.schedule == Schedule::Flooding { 2 } else { 1 };
        let planes = (rings * plan.column_slots + plan.message_slots) * plan.order();
        4 * (planes as u64 * stride as u64 + 2 * (code.bits() * frames) as u64)
    }

    /// Refuses a decoder whose state would exceed the memory limit.
    pub fn check_size(code: &Code, labels: &Arc<Labels>, settings: &Settings) -> Result<()> {
        // Most codes are so far below the limit that a rough bound shows it without a plan.
        let slots = code.matrix().edges() + 4 * code.matrix().columns();
        if 4 * (slots * LINE) as u64 * labels.alphabet().order() as u64 <= limits::DECODER_BYTES {
            return Ok(());
        }
        let needed = Self::bytes(code, labels, settings);
        let (needed_gib, limit_gib) = (needed >> 30, limits::DECODER_BYTES >> 30);
        require!(
            needed <= limits::DECODER_BYTES,
            "this decoder needs {needed_gib} GiB for each thread, and the limit is {limit_gib}",
            "use a window, a shorter code or a smaller alphabet"
        );
        Ok(())
    }

    /// The number of elements in a plane.
    #[inline(always)]
    pub(super) fn length(&self) -> usize {
        self.plan.circulant * self.frames
    }

    /// Returns the range of floats that holds the messages of a layer.
    #[inline(always)]
    pub(super) fn messages<S: Simd>(&self, layer: &Layer) -> Range<usize> {
        let floats = self.message_floats::<S>();
        layer.first_message as usize * floats
            ..(layer.first_message + layer.degree) as usize * floats
    }

    /// The number of floats in the messages on one edge of a layer.
    #[inline(always)]
    pub(super) fn message_floats<S: Simd>(&self) -> usize {
        self.labels.alphabet().order() * self.length().next_multiple_of(S::f32s::LEN)
    }

    /// Returns the slot of a block column in the ring. A whole graph needs no division.
    #[inline(always)]
    pub(super) fn slot(&self, column: u32) -> usize {
        let slots = self.plan.column_slots as u32;
        (if column < slots { column } else { column % slots }) as usize
    }

    /// Returns the index in whole frames of the first bit of the vector that starts at this element
    /// of a block column.
    #[inline(always)]
    pub(super) fn first_bit(&self, column: u32, element: usize, bits: usize) -> usize {
        (column as usize * self.length() + element) * bits
    }

    /// Returns the scale of each symbol of a block column, or `None` if all are 1.
    #[inline(always)]
    pub(super) fn scales(&self, column: u32) -> Option<&[u8]> {
        let z = self.plan.circulant;
        self.factors.is_scaled[column as usize]
            .then(|| &self.factors.scales[column as usize * z..][..z])
    }
}

impl Factors {
    /// Returns `None` if the labels of some CPM do not differ just by the scales of their columns.
    pub fn of(plan: &Plan, labels: &Labels) -> Option<Self> {
        let (z, alphabet) = (plan.circulant, labels.alphabet());
        let mut scales: Vec<Option<u8>> = vec![None; plan.block_columns * z];
        let mut by_edge = vec![];
        for (index, layer) in plan.layers.iter().enumerate() {
            for edge in 0..layer.degree as usize {
                let mut terms = (index * z..).take(z).map(|row| labels.row(row)[edge]).peekable();
                let first = *terms.peek()?;
                let label =
                    alphabet.divide(first.label, scales[first.column as usize].unwrap_or(1));
                for term in terms {
                    let scale = scales[term.column as usize]
                        .get_or_insert_with(|| alphabet.divide(term.label, label));
                    (alphabet.multiply(label, *scale) == term.label).then_some(())?;
                }
                by_edge.push(label);
            }
        }
        let scales = Vec::from_iter(scales.iter().map(|scale| scale.unwrap_or(1)));
        let is_scaled =
            scales.chunks(z).map(|block| block.iter().any(|&scale| scale != 1)).collect();
        Some(Self { labels: by_edge, scales, is_scaled })
    }
}
