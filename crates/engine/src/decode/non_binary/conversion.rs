//! Moves frames into and out of the ring of posteriors. Outside the ring a frame has an LLR for
//! each bit, and inside it has beliefs in the values of each symbol.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;
use scldpc_core::encode::ones_of;

use super::NonBinaryLayout;
use super::beliefs::{Beliefs, Contenders, Domain, contenders};
use super::lane_mask::LaneMask;
use super::regrouping::Regrouping;
use super::ring::{PosteriorRing, present};
use crate::decode::simd::{LaneAssignment, Lanes};
use crate::decode::symbol_input;
use crate::vector::{load, stage, store};

pub(super) struct Conversion<S: Simd, const Q: usize> {
    simd: S,
    layout: Arc<NonBinaryLayout>,
    pub domain: Domain,
    regroupings: Option<[Regrouping<S, f32>; 2]>,
}

impl<S: Simd, const Q: usize> Conversion<S, Q> {
    const BITS: usize = Q.ilog2() as usize;
    const LEN: usize = S::f32s::LEN;

    pub fn new(simd: S, layout: &Arc<NonBinaryLayout>) -> Self {
        let regroupings = Regrouping::both_ways(simd, Self::BITS, layout.frames);
        Self { simd, layout: layout.clone(), domain: Domain::Probabilities, regroupings }
    }

    pub fn admit(
        &self,
        columns: Range<u32>,
        received: &[f32],
        assignment: &LaneAssignment<S, f32>,
        ring: &mut PosteriorRing<Q>,
    ) {
        let (simd, layout, domain) = (self.simd, &*self.layout, self.domain);
        let likelihoods =
            symbol_input::of(received, [layout.plan.bits(), Self::BITS], layout.frames);
        stage::transfer(
            simd,
            #[inline(always)]
            move || {
                let (mut ring, taken) = (
                    ring.view(simd, layout),
                    LaneMask::new(simd, Lanes::new(layout.frames).spread(assignment.to)),
                );
                for column in columns {
                    let place = &ring.of_column(layout, column);
                    for element in (0..layout.length()).step_by(Self::LEN) {
                        let first = layout.first_bit(column, element, Self::BITS);
                        let mut llrs = [S::f32s::splat(simd, 0.0); 8];
                        for (bit, llr) in llrs[..Self::BITS].iter_mut().enumerate() {
                            let waiting = load(simd, received, first + bit * Self::LEN);
                            *llr = assignment.merge(waiting, waiting);
                        }
                        if let Some([to_bits, _]) = &self.regroupings {
                            to_bits.apply(&mut llrs, Self::BITS);
                        }
                        let mut symbols = ring.at(place, element, taken);
                        if let Some(likelihoods) = likelihoods {
                            for value in 0..Q {
                                let waiting = self.gather(likelihoods, column, element, value);
                                symbols.set(
                                    value,
                                    domain.of_logarithm::<S>(assignment.merge(waiting, waiting)),
                                );
                            }
                        } else {
                            domain.spread::<S, Q>(
                                &llrs,
                                #[inline(always)]
                                |value, belief| symbols.set(value, belief),
                            );
                        }
                        if let Some(scales) = layout.scales(column) {
                            let mut beliefs = [S::f32s::splat(simd, 0.0); Q];
                            symbols.copy_to(&mut beliefs);
                            self.scale(scales, element, false, &mut beliefs);
                            for (value, &belief) in beliefs.iter().enumerate() {
                                symbols.set(value, belief);
                            }
                        }
                    }
                    ring.wrap_around(place);
                }
            },
        );
    }

    /// Gathers the likelihoods of one value for a vector of symbols.
    fn gather(&self, likelihoods: &[f32], column: u32, element: usize, value: usize) -> S::f32s {
        let (frames, first) =
            (self.layout.frames, column as usize * self.layout.length() + element);
        S::f32s::from_fn(self.simd, |lane| {
            let (symbol, frame) = ((first + lane) >> frames.ilog2(), (first + lane) & (frames - 1));
            likelihoods.get((symbol * Q + value) * frames + frame).copied().unwrap_or(0.0)
        })
    }

    pub fn export(&self, columns: Range<u32>, ring: &mut PosteriorRing<Q>, frames: &mut [f32]) {
        let (simd, layout) = (self.simd, &*self.layout);
        stage::transfer(
            simd,
            #[inline(always)]
            move || {
                let (mut ring, mut beliefs) =
                    (ring.view(simd, layout), [S::f32s::splat(simd, 0.0); Q]);
                for column in columns {
                    let place = &ring.of_column(layout, column);
                    for element in (0..layout.length()).step_by(Self::LEN) {
                        ring.read(place, element).copy_to(&mut beliefs);
                        if let Some(scales) = layout.scales(column) {
                            self.scale(scales, element, true, &mut beliefs);
                        }
                        let contenders = contenders::<S, Q>(
                            #[inline(always)]
                            |value| beliefs[value],
                        );
                        self.write(&contenders, column, element, frames);
                    }
                }
            },
        );
    }

    /// Puts the LLRs of a vector of symbols in their place in whole frames.
    #[inline(always)]
    fn write(&self, contenders: &Contenders<S>, column: u32, element: usize, frames: &mut [f32]) {
        let mut llrs = [contenders[0][0]; 8];
        for (llr, &contenders) in llrs[..Self::BITS].iter_mut().zip(contenders) {
            *llr = self.domain.llr::<S>(contenders);
        }
        if let Some([_, to_frames]) = &self.regroupings {
            to_frames.apply(&mut llrs, Self::BITS);
        }
        let first = self.layout.first_bit(column, element, Self::BITS);
        for (bit, &llr) in llrs[..Self::BITS].iter().enumerate() {
            store(llr, frames, first + bit * Self::LEN);
        }
    }

    /// Permutes each lane's beliefs from the values of its symbol to those of the symbol times its
    /// column's scale, or the other way if `is_back`.
    fn scale(&self, scales: &[u8], element: usize, is_back: bool, beliefs: &mut Beliefs<S, Q>) {
        let (layout, before) = (&self.layout, *beliefs);
        for lane in ones_of(present::<S>(layout, element)) {
            let scale = scales[(element + lane) >> layout.frames.ilog2()];
            for (value, &scaled) in layout.labels.alphabet().multiples(scale).iter().enumerate() {
                let (to, from) =
                    if is_back { (value, scaled.into()) } else { (scaled.into(), value) };
                beliefs[to % Q][lane] = before[from % Q][lane];
            }
        }
    }
}
