//! The decisions on symbols that have a frame in each lane, made once after each iteration.
//!
//! Finding the best of q values costs a fifth of an update. Here the checks of a symbol and the
//! export share that work, and a check is tested on the bits alone.

use fearless_simd::prelude::*;

use super::Layout;
use super::beliefs::{Beliefs, Contenders, Domain, contenders};
use super::ring::{Place, View};
use crate::decode::plan::Layer;

pub(super) struct Decisions<S: Simd> {
    /// For each slot of the ring.
    contenders: Vec<Contenders<S>>,
    is_known: Vec<bool>,
    /// For each column, its last edge in a sweep of the whole graph. Empty under a window.
    last_edges: Vec<usize>,
}

impl<S: Simd> Decisions<S> {
    /// `None` for a layout with a circulant, and for a field too small to gain.
    pub fn new(simd: S, layout: &Layout) -> Option<Self> {
        let (plan, blank) = (&layout.plan, [[S::f32s::splat(simd, 0.0); 2]; 8]);
        let mut last_edges = vec![];
        if plan.steps.len() == 1 {
            last_edges.resize(plan.block_columns, 0);
            (0..)
                .zip(&plan.edges)
                .for_each(|(index, edge)| last_edges[edge.column as usize] = index);
        }
        (plan.circulant == 1 && plan.order() >= 16).then(|| Self {
            last_edges,
            contenders: vec![blank; plan.column_slots],
            is_known: vec![false; plan.column_slots],
        })
    }

    pub fn forget(&mut self) {
        self.is_known.fill(false);
    }

    #[inline(always)]
    pub fn of<const Q: usize>(
        &mut self,
        column: u32,
        layout: &Layout,
        ring: &mut View<S, Q>,
        scratch: &mut Beliefs<S, Q>,
    ) -> &Contenders<S> {
        let slot = column as usize % self.is_known.len();
        if !std::mem::replace(&mut self.is_known[slot], true) {
            let symbols = ring.read(Place::of_column::<Q>(layout, column), 0);
            self.contenders[slot] = contenders::<S, Q>(
                #[inline(always)]
                |value| symbols.get(value),
                scratch,
            );
        }
        &self.contenders[slot]
    }

    /// Decides the symbols that this layer is the last to change, while they are in the first cache.
    #[inline(always)]
    pub fn settle<const Q: usize>(
        &mut self,
        layer: &Layer,
        layout: &Layout,
        ring: &mut View<S, Q>,
        scratch: &mut Beliefs<S, Q>,
    ) {
        for edge in layer.edges() {
            let column = layout.plan.edges[edge].column;
            if self.last_edges.get(column as usize) == Some(&edge) {
                self.of(column, layout, ring, scratch);
            }
        }
    }

    /// The lanes in which a check does not sum to zero, or involves a tie.
    #[inline(always)]
    pub fn failures<const Q: usize>(
        &mut self,
        (layer, domain): (&Layer, Domain),
        layout: &Layout,
        ring: &mut View<S, Q>,
        scratch: &mut Beliefs<S, Q>,
    ) -> u64 {
        let (mut syndrome, mut ties, bits) = ([0; 8], 0, Q.ilog2() as usize);
        for edge in layer.edges() {
            let multiples = layout.labels.alphabet().multiples(layout.factors.labels[edge]);
            let own = self.of(layout.plan.edges[edge].column, layout, ring, scratch);
            for (bit, &[zero, one]) in own[..bits].iter().enumerate() {
                let (ones, product) = (one.simd_gt(zero).to_bitmask(), multiples[1 << bit]);
                ties |= domain.is_tie::<S>([zero, one]).to_bitmask();
                for (place, sum) in syndrome[..bits].iter_mut().enumerate() {
                    *sum ^= ones * u64::from(product >> place & 1);
                }
            }
        }
        syndrome.into_iter().fold(ties, |failures, sum| failures | sum)
    }
}
