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
    /// For each slot of the ring, the lanes without a weak LLR.
    strong: Vec<u64>,
    /// For each layer, the span of the layers that share a column with it.
    neighbours: Vec<Range<u32>>,
    /// The layers whose columns may have changed in this iteration.
    disturbed: Vec<Range<u32>>,
    /// For each slot of the ring, and how many are not 0.
    owed_turns: Vec<u32>,
    owing: usize,
    /// Room for the turns that are made up at once.
    turns: Vec<Route>,
    /// The least magnitude of an LLR that is not weak.
    pub bound: f32,
    /// Whether the posteriors are still those that [`Self::review`] saw.
    pub is_current: bool,
}

impl Settled {
    pub fn new(layout: &Layout) -> Self {
        let plan = &*layout.plan;
        let mut of_columns = vec![(u32::MAX, 0); plan.block_columns];
        for (index, layer) in (0..).zip(&plan.layers) {
            for edge in &plan.edges[layer.edges()] {
                let (first, end) = &mut of_columns[edge.column as usize];
                (*first, *end) = (index.min(*first), index + 1);
            }
        }
        let neighbours = (0..).zip(&plan.layers).map(|(index, layer)| {
            let all = plan.edges[layer.edges()].iter().map(|edge| of_columns[edge.column as usize]);
            all.fold(index..index + 1, |so_far, (first, end)| union(&so_far, &(first..end)))
        });
        Self {
            lanes: vec![0; plan.layers.len()],
            strong: vec![0; plan.column_slots],
            neighbours: neighbours.collect(),
            disturbed: vec![],
            owed_turns: vec![0; plan.column_slots],
            owing: 0,
            turns: vec![],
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
        let (plan, lanes) = (&*layout.plan, &self.lanes[..step.end_layer as usize]);
        let count = |from: u32, updating: u64| {
            lanes[from as usize..]
                .iter()
                .take_while(|&&settled| active & !settled == updating)
                .count() as u32
        };
        let start = first + count(first, 0);
        let updating = lanes.get(start as usize).map(|settled| active & !settled);
        let layers = start..start + updating.map_or(0, |updating| count(start, updating));

        let (skipped, length) = (plan.edges_of_layers(first..start), layout.length() as u32);
        let (owed_turns, mut owing) = (&mut self.owed_turns[..], self.owing);
        for (edge, route) in plan.edges[skipped.clone()].iter().zip(&layout.routes.onward[skipped])
        {
            if edge.column >= step.first_column {
                let owed = &mut owed_turns[edge.slot as usize];
                owing += usize::from(*owed == 0);
                *owed = (*owed + route.turn).min((*owed + route.turn).wrapping_sub(length));
                owing -= usize::from(*owed == 0);
            }
        }
        self.owing = owing;
        let Some(updating) = updating else {
            self.catch_up(0..plan.column_slots, layout, posteriors);
            return None;
        };
        let slots =
            plan.edges[plan.edges_of_layers(layers.clone())].iter().map(|edge| edge.slot as usize);
        self.catch_up(slots, layout, posteriors);
        let disturbed = self.neighbours[start as usize..layers.end as usize]
            .iter()
            .fold(layers.clone(), |so_far, next| union(&so_far, next));
        match self.disturbed.last_mut().filter(|last| last.end >= disturbed.start) {
            Some(last) => *last = union(last, &disturbed),
            None => self.disturbed.push(disturbed),
        }
        Some((layers, updating))
    }

    fn catch_up<S: Simd, N: Number>(
        &mut self,
        mut slots: impl Iterator<Item = usize>,
        layout: &Layout,
        posteriors: &mut Columns<S, N>,
    ) {
        while self.owing > 0
            && let Some(slot) = slots.find(|&slot| self.owed_turns[slot] != 0)
        {
            let turn = std::mem::take(&mut self.owed_turns[slot]);
            self.turns.push(Route { origin: (slot * layout.stride) as u32, turn });
            self.owing -= 1;
        }
        posteriors.turn(&self.turns);
        self.turns.clear();
    }

    /// Finds the settled layers after an iteration. One weak LLR rules out all layers of a column,
    /// so few get as far as the test of their checks.
    pub fn review<S: Simd, N: Number>(
        &mut self,
        (simd, layout, step): (S, &Layout, &Step),
        posteriors: &Columns<S, N>,
    ) {
        let (plan, lanes, bound) = (&*layout.plan, posteriors.lanes, N::from_f32(self.bound));
        let within = |layers: &Range<u32>| {
            layers.start.max(step.first_layer) as usize..layers.end.min(step.end_layer) as usize
        };
        with_geometry!(simd, &layout.geometry, N, geometry => {
            posteriors.find_strong(bound, &mut self.strong);
            for layers in self.disturbed.drain(..) {
                for index in within(&layers) {
                    let (layer, mut settled) = (&plan.layers[index], lanes.all());
                    // In a chain, the last columns are the youngest and the weakest.
                    for edge in plan.edges[layer.edges()].iter().rev() {
                        settled &= self.strong[edge.slot as usize];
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
            }
        });
        self.is_current = true;
    }
}

/// With whatever lies between them.
fn union(a: &Range<u32>, b: &Range<u32>) -> Range<u32> {
    a.start.min(b.start)..a.end.max(b.end)
}
