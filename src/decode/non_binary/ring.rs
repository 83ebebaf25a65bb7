//! The posteriors of a window as a ring of block columns, and the way a check reaches them.
//!
//! The first vector of a plane stands again after its end. So any rotation of it is read and
//! written in whole vectors, and is mended once a layer is through.

use fearless_simd::prelude::*;

use super::Layout;
use crate::vector::{Aligned, load, store};

pub(super) struct Ring<const Q: usize> {
    values: Aligned<f32>,
    /// For each label h and each b, how far on the plane of b / h lies.
    planes: Vec<[u32; Q]>,
}

/// The symbols that a layer meets on one edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// Of the first plane.
    origin: usize,
    /// The element that the first check meets.
    turn: usize,
    label: u8,
}

/// The beliefs of a vector of symbols, by the value of label times symbol.
pub(super) struct Symbols<'a, S: Simd, const Q: usize> {
    values: &'a mut [f32],
    planes: &'a [u32; Q],
    /// The lanes that may be written.
    live: Choice<S>,
    simd: S,
}

/// Some lanes. Below AVX-512 they are hidden from the compiler as plain bits, because from a mask
/// it would make masked stores, and those of AVX2 are very slow on AMD's processors.
#[derive(Clone, Copy)]
pub(super) struct Choice<S: Simd> {
    mask: S::mask32s,
    bits: S::u32s,
}

impl<S: Simd> Choice<S> {
    const HAS_MASKS: bool = S::u8s::LEN == 64;

    #[inline(always)]
    pub fn new(simd: S, lanes: u64) -> Self {
        let mask = S::mask32s::from_bitmask(simd, lanes);
        let bits = mask.select(S::u32s::splat(simd, u32::MAX), S::u32s::splat(simd, 0));
        Self { mask, bits: if Self::HAS_MASKS { bits } else { std::hint::black_box(bits) } }
    }

    #[inline(always)]
    pub fn select(self, chosen: S::f32s, other: S::f32s) -> S::f32s {
        if Self::HAS_MASKS {
            return self.mask.select(chosen, other);
        }
        S::f32s::from_bits(chosen.to_bits() & self.bits | other.to_bits() & !self.bits)
    }
}

/// A ring, borrowed for one pass.
pub(super) struct View<'a, S, const Q: usize> {
    simd: S,
    values: &'a mut [f32],
    planes: &'a [[u32; Q]],
    /// Of a plane.
    length: usize,
}

impl<const Q: usize> Ring<Q> {
    pub fn new(layout: &Layout) -> Self {
        let mut planes = vec![[0; Q]; Q];
        for (label, planes) in (1..=u8::MAX).zip(&mut planes[1..]) {
            for (value, &product) in layout.labels.alphabet().multiples(label).iter().enumerate() {
                planes[usize::from(product)] = (value * layout.stride) as u32;
            }
        }
        Self { values: Aligned::zeroed(Q * layout.plan.column_slots * layout.stride), planes }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.values.copy_from_slice(&other.values);
    }

    #[inline(always)]
    pub fn view<S>(&mut self, simd: S, layout: &Layout) -> View<'_, S, Q> {
        View { simd, values: &mut self.values, planes: &self.planes, length: layout.length() }
    }
}

impl Place {
    #[inline(always)]
    pub fn of_edge<const Q: usize>(layout: &Layout, index: usize) -> Self {
        let (edge, label) = (layout.plan.edges[index], layout.factors.labels[index]);
        let turn = edge.shift as usize * layout.frames;
        Self { origin: Q * edge.slot as usize * layout.stride, turn, label }
    }

    /// The symbols of a block column in order, by their own values.
    #[inline(always)]
    pub fn of_column<const Q: usize>(layout: &Layout, column: u32) -> Self {
        let slot = column % layout.plan.column_slots as u32;
        Self { origin: Q * slot as usize * layout.stride, turn: 0, label: 1 }
    }
}

impl<S: Simd, const Q: usize> View<'_, S, Q> {
    /// The symbols of the checks from this element of a layer on.
    #[inline(always)]
    pub fn at(&mut self, place: Place, element: usize, live: Choice<S>) -> Symbols<'_, S, Q> {
        let turned = element + place.turn;
        let start = place.origin + turned.min(turned.wrapping_sub(self.length));
        let planes = &self.planes[usize::from(place.label)];
        Symbols { values: &mut self.values[start..], planes, live, simd: self.simd }
    }

    #[inline(always)]
    pub fn read(&mut self, place: Place, element: usize) -> Symbols<'_, S, Q> {
        let (mask, bits) = (S::mask32s::splat(self.simd, false), S::u32s::splat(self.simd, 0));
        self.at(place, element, Choice { mask, bits })
    }

    /// Once all vectors of a place are written, brings home what ran past the end of each plane.
    #[inline(always)]
    pub fn mend(&mut self, place: Place) {
        let (simd, lanes, length) = (self.simd, S::f32s::LEN, self.length);
        if length == lanes {
            return;
        }
        let first_past = length - place.turn;
        let past = first_past.next_multiple_of(lanes).min(length) - first_past;
        let is_past = S::mask32s::from_bitmask(simd, (1 << past) - 1);
        for &plane in &self.planes[1] {
            let plane = &mut self.values[place.origin + plane as usize..][..length + lanes];
            let first: S::f32s = is_past.select(load(simd, plane, length), load(simd, plane, 0));
            store(first, plane, 0);
            store(first, plane, length);
        }
    }
}

impl<S: Simd, const Q: usize> Symbols<'_, S, Q> {
    #[inline(always)]
    pub fn get(&self, value: usize) -> S::f32s {
        load(self.simd, self.values, self.planes[value] as usize)
    }

    #[inline(always)]
    pub fn copy_to(&self, beliefs: &mut [S::f32s; Q]) {
        for (value, belief) in beliefs.iter_mut().enumerate() {
            *belief = self.get(value);
        }
    }

    #[inline(always)]
    pub fn set(&mut self, value: usize, belief: S::f32s) {
        self.update(
            value,
            #[inline(always)]
            |_| belief,
        );
    }

    #[inline(always)]
    pub fn update(&mut self, value: usize, change: impl FnOnce(S::f32s) -> S::f32s) {
        let at = self.planes[value] as usize;
        let old = load(self.simd, self.values, at);
        store(self.live.select(change(old), old), self.values, at);
    }
}
