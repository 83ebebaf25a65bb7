//! The posteriors of a window, block column by block column.

use fearless_simd::prelude::*;

use super::Layout;
use crate::decode::plan::Edge;
use crate::vector::{Aligned, Number, load, store};

/// A ring of block columns, each of Z·F elements.
///
/// A column stays rotated as the last layer left it, so every store is aligned. Its first
/// vector is repeated after its end, so one unaligned load reads it at any rotation. The last
/// vector of a column therefore repeats some rows, which are computed twice and to no harm.
#[derive(Clone)]
pub(super) struct Columns<S, N> {
    simd: S,
    values: Aligned<N>,
    /// For each slot, the row of the circulant that comes first.
    rotations: Vec<u32>,
    frames: usize,
    /// Elements of a column.
    pub length: usize,
    /// Vectors of a column.
    pub vectors: usize,
    stride: usize,
}

impl<S: Simd, N: Number> Columns<S, N> {
    const LEN: usize = N::Vector::<S>::LEN;

    pub fn new(simd: S, &Layout { ref plan, frames }: &Layout) -> Self {
        let length = plan.circulant * frames;
        let vectors = length.div_ceil(Self::LEN);
        let stride = (vectors + usize::from(plan.circulant > 1)) * Self::LEN;
        let values = Aligned::zeroed((plan.column_slots * stride).next_multiple_of(64));
        let rotations = vec![0; if plan.circulant > 1 { plan.column_slots } else { 0 }];
        Self { simd, values, rotations, frames, length, vectors, stride }
    }

    /// With circulant size 1, a column is one vector and nothing rotates.
    #[inline(always)]
    pub fn is_flat(&self) -> bool {
        self.rotations.is_empty()
    }

    /// The posteriors of a flat ring, slot by slot.
    #[inline(always)]
    pub fn flat(&mut self) -> &mut [N] {
        &mut self.values
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.values.copy_from_slice(&other.values);
        self.rotations.copy_from_slice(&other.rotations);
    }

    /// The vectors of a column as the rows of this edge's layer meet them.
    #[inline(always)]
    pub fn read(&self, edge: Edge, mut visit: impl FnMut(usize, N::Vector<S>)) {
        let column = &self.values[edge.slot as usize * self.stride..][..self.stride];
        let turn = (edge.shift as usize).wrapping_sub(self.rotations[edge.slot as usize] as usize);
        let turn = turn.wrapping_mul(self.frames);
        let mut at = turn.min(turn.wrapping_add(self.length));
        for vector in 0..self.vectors {
            visit(vector, load(self.simd, column, at));
            at = (at + Self::LEN).min((at + Self::LEN).wrapping_sub(self.length));
        }
    }

    /// Sets one vector of a column. [`Self::finish`] must follow the last.
    #[inline(always)]
    pub fn write(&mut self, slot: u32, vector: usize, value: N::Vector<S>) {
        store(value, &mut self.values, slot as usize * self.stride + vector * Self::LEN);
    }

    /// Completes a column that was written in the order of this edge's rows.
    #[inline(always)]
    pub fn finish(&mut self, edge: Edge) {
        let column = &mut self.values[edge.slot as usize * self.stride..][..self.stride];
        store(load::<S, N::Vector<S>>(self.simd, column, 0), column, self.length);
        self.rotations[edge.slot as usize] = edge.shift;
    }

    /// The posteriors of one lane in a column, in no particular order.
    #[inline(always)]
    pub fn lane(&self, slot: usize, lane: usize) -> impl Iterator<Item = f32> {
        let column = &self.values[slot * self.stride..][..self.length];
        column[lane..].iter().step_by(self.frames).map(|&value| value.into())
    }
}
