//! The layers that an iteration leaves out: those whose checks all held after the last one, with no
//! weak LLR among their variable nodes.
//!
//! A layer also rotates its columns for the next one. Where it is left out, the column owes that
//! turn, and all that it owes is made up at once when it is next needed.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::Layout;
use super::columns::Columns;
use super::geometry::{Route, with_geometry};
use super::syndrome::Syndrome;
use crate::decode::plan::Step;
use crate::vector::Number;

pub(super) struct Settled {
    /// For each layer, the lanes in which it is settled.
    lanes: Vec<u64>,
    /// By slot of the ring.
    columns: Vec<Column>,
    is_any_owing: bool,
    /// The least magnitude of an LLR that is not weak.
    pub bound: f32,
    /// Whether the posteriors are still those that [`Self::review`] saw.
    pub is_current: bool,
}

#[derive(Clone, Copy, Default)]
struct Column {
    /// The lanes without a weak LLR, once that is known.
    strong: Option<u64>,
    has_changed: bool,
    owed_turn: u32,
}

impl Settled {
    pub fn new(layout: &Layout) -> Self {
        Self {
            lanes: vec![0; layout.plan.layers.len()],
            columns: vec![Column::default(); layout.plan.column_slots],
            is_any_owing: false,
            bound: 0.0,
            is_current: false,
        }
    }

    /// Makes these layers take part in the next iteration of these lanes.
    pub fn forget(&mut self, layers: Range<u32>, lanes: u64) {
        self.lanes[layers.start as usize..layers.end as usize]
            .iter_mut()
            .for_each(|own| *own &= !lanes);
    }

    /// Whether the checks of a layer are known to hold in all these lanes.
    #[inline(always)]
    pub fn holds(&self, layer: u32, lanes: u64) -> bool {
        self.is_current && lanes & !self.lanes[layer as usize] == 0
    }

    /// The next layers from `first` on that the same lanes update, with those lanes. Their columns
    /// are turned for them. After the last, all columns are as if no layer had been left out.
    pub fn next_run<S: Simd, N: Number>(
        &mut self,
        (layout, step): (&Layout, &Step),
        first: u32,
        active: u64,
        posteriors: &mut Columns<S, N>,
    ) -> Option<(Range<u32>, u64)> {
        let (plan, length) = (&*layout.plan, layout.length() as u32);
        let updating = |layer: u32| active & !self.lanes[layer as usize];
        let start =
            (first..step.end_layer).find(|&layer| updating(layer) != 0).unwrap_or(step.end_layer);
        let skipped = plan.edges_of_layers(first..start);
        self.is_any_owing |= !skipped.is_empty();
        for (edge, route) in plan.edges[skipped.clone()].iter().zip(&layout.routes.onward[skipped])
        {
            if edge.column >= step.first_column {
                let owed = &mut self.columns[edge.slot as usize].owed_turn;
                *owed = (*owed + route.turn).min((*owed + route.turn).wrapping_sub(length));
            }
        }
        let mut catch_up = |slot: usize, column: &mut Column| {
            let turn = std::mem::take(&mut column.owed_turn);
            if turn != 0 {
                posteriors.turn(&[Route { origin: (slot * layout.stride) as u32, turn }]);
            }
        };
        if start == step.end_layer {
            if std::mem::take(&mut self.is_any_owing) {
                self.columns
                    .iter_mut()
                    .enumerate()
                    .for_each(|(slot, column)| catch_up(slot, column));
            }
            return None;
        }
        let lanes = updating(start);
        let end = (start..step.end_layer)
            .find(|&layer| updating(layer) != lanes)
            .unwrap_or(step.end_layer);
        for edge in &plan.edges[plan.edges_of_layers(start..end)] {
            let column = &mut self.columns[edge.slot as usize];
            (column.strong, column.has_changed) = (None, true);
            catch_up(edge.slot as usize, column);
        }
        Some((start..end, lanes))
    }

    /// Finds the settled layers after an iteration. One weak vector rules out all layers of a column,
    /// so few get as far as the test of their checks.
    pub fn review<S: Simd, N: Number>(
        &mut self,
        (simd, layout, step): (S, &Layout, &Step),
        posteriors: &Columns<S, N>,
    ) {
        let (plan, lanes, bound) = (&*layout.plan, posteriors.lanes, N::from_f32(self.bound));
        with_geometry!(simd, &layout.geometry, N, geometry => {
            for index in step.first_layer as usize..step.end_layer as usize {
                let (layer, mut settled) = (&plan.layers[index], lanes.all());
                let slots = plan.edges[layer.edges()].iter().map(|edge| edge.slot as usize);
                if layer.degree > 0 && !slots.clone().any(|slot| self.columns[slot].has_changed) {
                    continue;
                }
                for slot in slots.rev() {
                    let strong = self.columns[slot].strong.get_or_insert_with(
                        #[inline(always)]
                        || posteriors.at_least(bound, slot),
                    );
                    settled &= *strong;
                    if settled == 0 {
                        break;
                    }
                }
                if settled != 0 {
                    let mut syndrome = Syndrome::<S, N, _>::new(simd, geometry);
                    let routes = layout.routes.resting_from(layer, layout.vectors::<S, N>());
                    syndrome.include(&posteriors.ring, routes, layer.degree as usize, 1, false);
                    settled &= !lanes.owners(syndrome.failures());
                }
                self.lanes[index] = settled;
            }
        });
        self.columns.iter_mut().for_each(|column| column.has_changed = false);
        self.is_current = true;
    }
}
