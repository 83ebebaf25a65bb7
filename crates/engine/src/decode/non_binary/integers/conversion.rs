//! Moves frames into and out of the planes. Outside them a frame has an LLR for each bit, and
//! inside it has a cost for each value of each symbol.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;

use super::IntegerLayout;
use crate::decode::non_binary::regrouping::Regrouping;
use crate::decode::simd::{Columns, LaneAssignment};
use crate::decode::symbol_input;
use crate::vector::{Aligned, Integer, load, stage, store};

/// About this many symbols are converted at a time, so that their costs stay in the cache.
const PART: usize = 1024;

pub(super) struct Conversion<S: Simd, N: Integer> {
    simd: S,
    layout: Arc<IntegerLayout>,
    regroupings: Option<[Regrouping<S, N>; 2]>,
    /// The scale of each element's column, or nothing if all scales are 1.
    scales: Vec<N>,
    /// The number of block columns in a part.
    part: usize,
    /// The costs of a part with its rows in order, as one plane after the other.
    in_order: Aligned<N>,
    /// The distance from one plane of `in_order` to the next.
    stride: usize,
    /// The costs of one vector of symbols, and room for as many more.
    costs: [Vec<N::Vector<S>>; 2],
}

impl<S: Simd, N: Integer> Conversion<S, N> {
    const LEN: usize = N::Vector::<S>::LEN;

    pub fn new(simd: S, layout: &Arc<IntegerLayout>) -> Self {
        let (q, frames, length) = (layout.order(), layout.lanes.frames, layout.lanes.length());
        let (part, mut scales) = (PART.div_ceil(length), vec![]);
        if layout.factors.scales.iter().any(|&scale| scale != 1) {
            let of_elements =
                layout.factors.scales.iter().flat_map(|&scale| std::iter::repeat_n(scale, frames));
            scales.extend(of_elements.chain([1; 64]).map(|scale| N::from_i32(scale.into())));
        }
        let stride = (part * length).next_multiple_of(Self::LEN) + 2 * Self::LEN;
        Self {
            simd,
            layout: layout.clone(),
            regroupings: Regrouping::both_ways(simd, q.ilog2() as usize, frames),
            scales,
            part,
            in_order: Aligned::zeroed(q * stride),
            stride,
            costs: [(); 2].map(|()| vec![N::zeros(simd); q]),
        }
    }

    /// Divides block columns into parts, and lists each with the range of its elements.
    fn parts(
        &self,
        columns: Range<u32>,
    ) -> impl Iterator<Item = (Range<u32>, Range<usize>)> + use<S, N> {
        let (part, length) = (self.part, self.layout.lanes.length());
        columns.clone().step_by(part).map(move |first| {
            let end = columns.end.min(first + part as u32);
            (first..end, first as usize * length..end as usize * length)
        })
    }

    /// Starts these block columns of the newly assigned frames at their channel values. No cost
    /// exceeds `limit`.
    pub fn admit(
        &mut self,
        (columns, limit): (Range<u32>, N),
        received: &[N],
        assignment: &LaneAssignment<S, N>,
        planes: &mut [Columns<S, N>],
    ) {
        let (bits, frames) = (self.layout.order().ilog2() as usize, self.layout.lanes.frames);
        let likelihoods = symbol_input::of(received, [self.layout.lanes.plan.bits(), bits], frames);
        for (columns, elements) in self.parts(columns) {
            stage::transfer(
                self.simd,
                #[inline(always)]
                || {
                    for element in elements.clone().step_by(Self::LEN) {
                        match likelihoods {
                            Some(likelihoods) => self.costs_from_likelihoods(likelihoods, element),
                            None => self.costs_from_llrs(&received[element * bits..], limit),
                        }
                        self.scale(element, false);
                        for (plane, &costs) in
                            self.in_order.chunks_exact_mut(self.stride).zip(&self.costs[0])
                        {
                            store(costs, plane, element - elements.start);
                        }
                    }
                },
            );
            for (plane, costs) in planes.iter_mut().zip(self.in_order.chunks_exact(self.stride)) {
                plane.admit(columns.clone(), costs, assignment);
            }
        }
    }

    /// Writes the LLRs of these block columns to their place in whole frames.
    pub fn export(&mut self, columns: Range<u32>, planes: &[Columns<S, N>], frames: &mut [N]) {
        let bits = self.layout.order().ilog2() as usize;
        for (columns, elements) in self.parts(columns) {
            for (plane, costs) in planes.iter().zip(self.in_order.chunks_exact_mut(self.stride)) {
                plane.export(columns.clone(), costs);
            }
            stage::transfer(
                self.simd,
                #[inline(always)]
                || {
                    for element in elements.clone().step_by(Self::LEN) {
                        for (costs, plane) in
                            self.costs[0].iter_mut().zip(self.in_order.chunks_exact(self.stride))
                        {
                            *costs = load(self.simd, plane, element - elements.start);
                        }
                        self.scale(element, true);
                        self.write_llrs(&mut frames[element * bits..]);
                    }
                },
            );
        }
    }

    /// Sets the cost of each value to the sum of the LLRs that speak against it.
    #[inline(always)]
    fn costs_from_llrs(&mut self, llrs: &[N], limit: N) {
        let (zero, costs) = (N::zeros(self.simd), &mut self.costs[0]);
        let (bits, mut by_bit) = (costs.len().ilog2() as usize, [zero; 8]);
        for (bit, llr) in by_bit[..bits].iter_mut().enumerate() {
            *llr = load(self.simd, llrs, bit * Self::LEN);
        }
        if let Some([to_bits, _]) = &self.regroupings {
            to_bits.apply(&mut by_bit, bits);
        }
        costs[0] = zero;
        for (bit, &llr) in by_bit[..bits].iter().enumerate() {
            let (zeros, ones) = costs.split_at_mut(1 << bit);
            for (with_zero, with_one) in zeros.iter_mut().zip(ones) {
                *with_one = N::saturating_add(*with_zero, llr.max(zero)).min(limit);
                *with_zero = N::saturating_add(*with_zero, (-llr).max(zero)).min(limit);
            }
        }
    }

    fn costs_from_likelihoods(&mut self, likelihoods: &[N], first: usize) {
        let (frames, q) = (self.layout.lanes.frames, self.layout.order());
        for (value, costs) in self.costs[0].iter_mut().enumerate() {
            *costs = -N::Vector::<S>::from_fn(self.simd, |lane| {
                let (symbol, frame) =
                    ((first + lane) >> frames.ilog2(), (first + lane) & (frames - 1));
                likelihoods.get((symbol * q + value) * frames + frame).copied().unwrap_or_default()
            });
        }
    }

    /// Writes for each bit how much the best value with a 1 there costs more than the best with a
    /// 0. It overwrites the costs.
    #[inline(always)]
    fn write_llrs(&mut self, llrs: &mut [N]) {
        let costs = &mut self.costs[0];
        let (bits, mut by_bit) = (costs.len().ilog2() as usize, [N::zeros(self.simd); 8]);
        for (bit, llr) in by_bit[..bits].iter_mut().enumerate().rev() {
            let (zeros, ones) = costs.split_at_mut(1 << bit);
            let (mut best_zero, mut best_one) = (zeros[0], ones[0]);
            for (with_zero, &with_one) in zeros.iter_mut().zip(&*ones) {
                (best_zero, best_one) = (best_zero.min(*with_zero), best_one.min(with_one));
                *with_zero = (*with_zero).min(with_one);
            }
            *llr = best_one - best_zero;
        }
        if let Some([_, to_frames]) = &self.regroupings {
            to_frames.apply(&mut by_bit, bits);
        }
        for (bit, &llr) in by_bit[..bits].iter().enumerate() {
            store(llr, llrs, bit * Self::LEN);
        }
    }

    /// Permutes each lane's costs from the values of its symbol to those of the symbol times its
    /// column's scale, or the other way if `is_back`.
    #[inline(always)]
    fn scale(&mut self, element: usize, is_back: bool) {
        if self.scales.is_empty() {
            return;
        }
        let (scales, [costs, before]) =
            (load::<S, N::Vector<S>>(self.simd, &self.scales, element), &mut self.costs);
        before.copy_from_slice(costs);
        for scale in 2..costs.len() {
            let has_scale = scales.simd_eq(N::from_i32(scale as i32));
            if has_scale.any_true() {
                for (value, &scaled) in
                    self.layout.labels.alphabet().multiples(scale as u8).iter().enumerate()
                {
                    let (to, from) =
                        if is_back { (value, scaled.into()) } else { (scaled.into(), value) };
                    costs[to] = has_scale.select(before[from], costs[to]);
                }
            }
        }
    }
}
