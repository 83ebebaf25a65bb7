//! The LLRs of the bits of each symbol, found once after each iteration, for layouts with a frame
//! in each lane.
//!
//! Finding the best of q values costs a tenth of an update. Here all checks of a symbol and the
//! export share that work, and a check is tested on the bits alone.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::NonBinaryLayout;
use super::beliefs::{Domain, contenders};
use super::lane_mask::LaneMask;
use super::ring::PosteriorRing;
use crate::decode::plan::Layer;
use crate::vector::{Aligned, load, stage};

pub(super) struct Decisions<S: Simd, const Q: usize> {
    simd: S,
    /// The LLRs, slot by slot. For a whole graph, that is also their order in whole frames.
    pub llrs: Aligned<f32>,
    is_known: Vec<bool>,
}

impl<S: Simd, const Q: usize> Decisions<S, Q> {
    const BITS: usize = Q.ilog2() as usize;
    const LEN: usize = S::f32s::LEN;

    pub fn new(simd: S, slots: usize) -> Self {
        // Errors are counted in whole words of 64 elements, which may read past the last slot.
        let llrs = Aligned::zeroed(Self::span(slots).start + 64);
        Self { simd, llrs, is_known: vec![false; slots] }
    }

    pub fn of(&self, slot: usize) -> &[f32] {
        &self.llrs[Self::span(slot)]
    }

    #[inline(always)]
    fn span(slot: usize) -> Range<usize> {
        let floats = Self::BITS * Self::LEN;
        slot * floats..slot * floats + floats
    }

    /// Decides some lanes of a slot from its Q vectors of beliefs.
    #[inline(always)]
    pub fn record(&mut self, slot: usize, beliefs: &[f32], domain: Domain, lanes: LaneMask<S>) {
        let (simd, beliefs) = (self.simd, &beliefs[..Q * Self::LEN]);
        let bits = contenders::<S, Q>(
            #[inline(always)]
            |value| load(simd, beliefs, value * Self::LEN),
        );
        let llrs = &mut self.llrs[Self::span(slot)];
        for (bit, &contenders) in bits[..Self::BITS].iter().enumerate() {
            lanes.store(domain.llr::<S>(contenders), llrs, bit * Self::LEN);
        }
    }

    pub fn forget(&mut self) {
        self.is_known.fill(false);
    }

    /// Decides the symbol in a slot of the ring, unless it has been decided since the last
    /// `forget`.
    #[inline(never)]
    pub fn consult(&mut self, slot: usize, ring: &PosteriorRing<Q>, domain: Domain) {
        if !std::mem::replace(&mut self.is_known[slot], true) {
            let simd = self.simd;
            stage::stop_test(
                simd,
                #[inline(always)]
                || self.record(slot, ring.symbol::<S>(slot), domain, LaneMask::new(simd, u64::MAX)),
            );
        }
    }

    /// Returns the lanes in which a check does not sum to zero, or involves a tie.
    #[inline(always)]
    pub fn failures(&self, check: &Layer, layout: &NonBinaryLayout) -> u64 {
        let (simd, all_llrs) = (self.simd, &*self.llrs);
        let (mut sum, mut least) = (S::i32s::splat(simd, 0), S::f32s::splat(simd, 1.0));
        let labels = &layout.factors.labels[check.edges()];
        for (edge, &label) in layout.plan.edges[check.edges()].iter().zip(labels) {
            let llrs = &all_llrs[Self::span(edge.slot as usize)];
            let multiples = &layout.labels.alphabet().multiples(label)[..Q];
            for bit in 0..Self::BITS {
                let llr: S::f32s = load(simd, llrs, bit * Self::LEN);
                sum ^= (llr.bitcast::<S::i32s>() >> 31) & i32::from(multiples[1 << bit]);
                least = least.min(llr.abs());
            }
        }
        (least.simd_eq(0.0) | sum.simd_ne(0)).to_bitmask()
    }
}
