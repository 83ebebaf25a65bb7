//! The posteriors of a window as a ring of block columns, and the way a check reaches them.

use fearless_simd::prelude::*;

use super::Layout;
use crate::decode::plan::Edge;
use crate::vector::{Aligned, load, store};

/// The planes of every slot, after a spare one for a single vector of symbols.
pub(super) struct Ring<const Q: usize> {
    values: Aligned<f32>,
    /// For each label h and each b, how far on the plane of b / h lies. Label 0 serves the spare.
    planes: Vec<[u32; Q]>,
}

/// The symbols that a vector of checks meets on one edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// Of lane 0 in the first plane.
    start: usize,
    /// Where lane 0 would lie for the lanes that wrap around to the start of a plane.
    wrapped_start: usize,
    /// The lanes that do not wrap.
    unwrapped: u64,
    /// The lanes that may be written.
    live: u64,
    label: u8,
    is_whole: bool,
}

/// The beliefs of a vector of symbols, by the value of label times symbol.
pub(super) struct Symbols<'a, S, const Q: usize> {
    simd: S,
    values: &'a mut [f32],
    planes: &'a [u32; Q],
}

/// A ring, borrowed for one pass.
pub(super) struct View<'a, S, const Q: usize> {
    simd: S,
    values: &'a mut [f32],
    planes: &'a [[u32; Q]],
}

impl<const Q: usize> Ring<Q> {
    pub fn new<S: Simd>(layout: &Layout) -> Self {
        let mut planes = vec![std::array::from_fn(|b| (b * S::f32s::LEN) as u32); Q];
        for (label, planes) in (1..=u8::MAX).zip(&mut planes[1..]) {
            for (value, &product) in layout.labels.alphabet().multiples(label).iter().enumerate() {
                planes[usize::from(product)] = (value * layout.stride) as u32;
            }
        }
        // The last plane may be read a vector too far.
        let floats = origin::<S, Q>(layout, layout.plan.column_slots as u32) + S::f32s::LEN;
        Self { values: Aligned::zeroed(floats), planes }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.values.copy_from_slice(&other.values);
    }

    #[inline(always)]
    pub fn view<S>(&mut self, simd: S) -> View<'_, S, Q> {
        View { simd, values: &mut self.values, planes: &self.planes }
    }
}

#[inline(always)]
fn origin<S: Simd, const Q: usize>(layout: &Layout, slot: u32) -> usize {
    Q * (S::f32s::LEN + slot as usize * layout.stride)
}

impl Place {
    /// For the checks from this element of a layer on. `live` has a bit for each lane.
    #[inline(always)]
    pub fn new<S: Simd, const Q: usize>(
        layout: &Layout,
        (edge, label): (&Edge, u8),
        element: usize,
        live: u64,
    ) -> Self {
        let (lanes, length) = (S::f32s::LEN, layout.length());
        let turned = element + edge.shift as usize * layout.frames;
        let within = if turned < length { turned } else { turned - length };
        let (start, room) = (origin::<S, Q>(layout, edge.slot) + within, length - within);
        let unwrapped = (1 << room.min(lanes)) - 1;
        let wrapped_start = if room < lanes { start - length } else { start };
        let is_whole = unwrapped & live == (1 << lanes) - 1;
        Self { start, wrapped_start, unwrapped, live, label, is_whole }
    }
}

impl<S: Simd, const Q: usize> View<'_, S, Q> {
    /// The symbols from this element of a block column on, by their own values.
    #[inline(always)]
    pub fn column(&mut self, layout: &Layout, column: u32, element: usize) -> Symbols<'_, S, Q> {
        let start = origin::<S, Q>(layout, column % layout.plan.column_slots as u32) + element;
        Symbols { simd: self.simd, values: &mut self.values[start..], planes: &self.planes[1] }
    }

    /// Symbols that are not one whole vector in each plane are gathered in the spare.
    #[inline(always)]
    pub fn open(&mut self, place: Place) -> Symbols<'_, S, Q> {
        let (simd, label) = (self.simd, usize::from(place.label));
        if !place.is_whole {
            let unwrapped = S::mask32s::from_bitmask(simd, place.unwrapped);
            for (value, &plane) in self.planes[label].iter().enumerate() {
                let before: S::f32s = load(simd, self.values, place.start + plane as usize);
                let after = load(simd, self.values, place.wrapped_start + plane as usize);
                store(unwrapped.select(before, after), self.values, value * S::f32s::LEN);
            }
        }
        let (start, label) = if place.is_whole { (place.start, label) } else { (0, 0) };
        Symbols { simd, values: &mut self.values[start..], planes: &self.planes[label] }
    }

    /// Puts back what [`Self::open`] has gathered, in the live lanes.
    #[inline(always)]
    pub fn close(&mut self, place: Place) {
        if place.is_whole {
            return;
        }
        let Place { start, wrapped_start, unwrapped, live, label, .. } = place;
        for (start, lanes) in [(start, live & unwrapped), (wrapped_start, live & !unwrapped)] {
            if lanes == 0 {
                continue;
            }
            let lanes = S::mask32s::from_bitmask(self.simd, lanes);
            for (value, &plane) in self.planes[usize::from(label)].iter().enumerate() {
                let new: S::f32s = load(self.simd, self.values, value * S::f32s::LEN);
                let old = load(self.simd, self.values, start + plane as usize);
                store(lanes.select(new, old), self.values, start + plane as usize);
            }
        }
    }
}

impl<S: Simd, const Q: usize> Symbols<'_, S, Q> {
    #[inline(always)]
    pub fn get(&self, value: usize) -> S::f32s {
        load(self.simd, self.values, self.planes[value] as usize)
    }

    #[inline(always)]
    pub fn set(&mut self, value: usize, belief: S::f32s) {
        store(belief, self.values, self.planes[value] as usize);
    }
}
