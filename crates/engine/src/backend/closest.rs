//! The decisions of the iteration that left the fewest checks unsatisfied.
//!
//! A decoder that fails often passes through a small trapping set and then leaves it again.

use fearless_simd::prelude::*;
use scldpc_core::code::Matrix;
use scldpc_core::encode::ones_of;

use crate::decode::simd::{Finished, FrameIo, Group, LaneAssignment, Lanes, WindowState};
use crate::vector::{Number, load, stage};

/// Wraps a [`FrameIo`], and keeps for each frame the signs of the decisions that left the fewest
/// checks unsatisfied.
pub(super) struct Tracked<'a, S, T> {
    simd: S,
    io: T,
    matrix: &'a Matrix,
    /// A window sees only part of a frame, so under a window only the final decisions count.
    has_window: bool,
    lanes: Lanes,
    /// For each symbol of the closest decisions, the lanes in which it is negative and the lanes in
    /// which it is zero.
    best: Vec<[u64; 2]>,
    fewest: [usize; 64],
    pub signs: Vec<Vec<f32>>,
}

impl<'a, S: Simd, T> Tracked<'a, S, T> {
    pub fn new(simd: S, io: T, matrix: &'a Matrix, has_window: bool, lanes: Lanes) -> Self {
        let (best, fewest) = (vec![[0; 2]; matrix.columns()], [usize::MAX; 64]);
        Self { simd, io, matrix, has_window, lanes, best, fewest, signs: vec![] }
    }

    fn observe<N: Number>(&mut self, posteriors: &[N]) {
        let now = stage::stop_test(
            self.simd,
            #[inline(always)]
            || self.decisions(posteriors),
        );
        let mut unsatisfied = [0; 64];
        for row in 0..self.matrix.rows() {
            let add = |[odd, tied]: [u64; 2], column: usize| {
                [odd ^ now[column][0], tied | now[column][1]]
            };
            let [odd, tied] = self.matrix.row(row).fold([0; 2], add);
            ones_of(odd | tied).for_each(|lane| unsatisfied[lane] += 1);
        }
        let mut closer = 0;
        for (lane, (fewest, count)) in self.fewest.iter_mut().zip(unsatisfied).enumerate() {
            closer |= u64::from(count < *fewest) << lane;
            *fewest = count.min(*fewest);
        }
        for (best, now) in self.best.as_flattened_mut().iter_mut().zip(now.as_flattened()) {
            *best = *best & !closer | now & closer;
        }
    }

    #[inline(always)]
    fn decisions<N: Number>(&self, posteriors: &[N]) -> Vec<[u64; 2]> {
        let (count, length) = (self.lanes.count, N::Vector::<S>::LEN);
        let mut decisions = vec![[0; 2]; self.best.len()];
        for (vector, symbols) in decisions.chunks_mut(length / count).enumerate() {
            let values: N::Vector<S> = load(self.simd, posteriors, vector * length);
            let negative = values.simd_lt(N::default()).to_bitmask();
            let zero = values.simd_eq(N::default()).to_bitmask();
            for (index, symbol) in symbols.iter_mut().enumerate() {
                *symbol = [negative, zero].map(|bits| bits >> (index * count) & self.lanes.all());
            }
        }
        decisions
    }
}

impl<S: Simd, N: Number, T: FrameIo<S, N>> FrameIo<S, N> for Tracked<'_, S, T> {
    fn receive(&mut self, received: &mut [N]) -> Option<Group> {
        self.fewest.fill(usize::MAX);
        self.io.receive(received)
    }

    fn assign_lanes(&mut self, _: &LaneAssignment<S, N>) {}

    fn deliver(&mut self, posteriors: &[N], finished: &[Finished]) {
        self.observe(posteriors);
        for frame in finished {
            let sign = |bits: &[u64; 2]| match bits.map(|bits| bits >> frame.lane & 1) {
                [1, _] => -1.0,
                [_, 1] => 0.0,
                _ => 1.0,
            };
            self.signs.push(self.best.iter().map(sign).collect());
        }
    }

    fn is_watching(&self) -> bool {
        !self.has_window
    }

    fn watch(&mut self, posteriors: &[N], _: WindowState) {
        self.observe(posteriors);
    }
}
