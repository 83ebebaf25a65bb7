//! The graph of a plan and the levels of a channel, as the shaders read it.

use bytemuck::{Pod, Zeroable};
use scldpc_engine::channel::Level;
use scldpc_engine::decode::plan::Plan;

use super::interface::GUIDE_BITS;

/// One layer of the plan. See `Layer` in state.wgsl.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LayerRecord {
    first_edge: u32,
    degree: u32,
    first_message: u32,
    end_independent: u32,
}

impl LayerRecord {
    pub fn all(plan: &Plan, ends: &[u32]) -> Vec<Self> {
        let layers = plan.layers.iter().zip(ends).map(|(layer, &end_independent)| Self {
            first_edge: layer.first_edge,
            degree: layer.degree,
            first_message: layer.first_message,
            end_independent,
        });
        layers.collect()
    }
}

/// One CPM of a binary H. See `Edge` in kernel.wgsl.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct CpmRecord {
    place: u32,
    wrap: u32,
    column: u32,
}

impl CpmRecord {
    pub fn all(plan: &Plan, slots: usize, packs: usize) -> Vec<Self> {
        let [z, slots, packs] = [plan.circulant, slots, packs].map(|size| size as u32);
        let edges = plan.edges.iter().map(|edge| Self {
            place: (edge.column % slots * z + edge.shift) * packs,
            wrap: (z - edge.shift) * packs,
            column: edge.column,
        });
        edges.collect()
    }
}

/// One nonzero entry of a non-binary H. See `Edge` in non_binary.wgsl.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct TermRecord {
    place: u32,
    column: u32,
    label: u32,
}

impl TermRecord {
    /// Returns a term for each row of each edge of the plan, or `None` if the code is binary.
    pub fn all(plan: &Plan) -> Option<Vec<Self>> {
        let (labels, z, mut terms) = (plan.labels.as_ref()?, plan.circulant, vec![]);
        // The edges are still in the order of H, wherever their layers have moved.
        let mut layers = plan.layers.clone();
        layers.sort_by_key(|layer| (layer.first_edge, layer.degree));
        for (index, layer) in layers.iter().enumerate() {
            for (k, edge) in plan.edges[layer.edges()].iter().enumerate() {
                terms.extend((index * z..).take(z).map(|row| labels.row(row)[k]).map(|term| {
                    Self {
                        place: edge.slot * (plan.order() * z) as u32 + term.column % z as u32,
                        column: edge.column,
                        label: term.label.into(),
                    }
                }));
            }
        }
        Some(terms)
    }
}

/// Returns the words of `Levels` in sampled.wgsl. The guide's last entry is the last level.
pub(super) fn guided_levels(levels: &[Level]) -> Vec<u32> {
    let levels = if levels.is_empty() { &[Level::default()] } else { levels };
    let first_level = |top: u64| {
        let uniform = top << (32 - GUIDE_BITS);
        levels.partition_point(|level| u64::from(level.last) < uniform).min(levels.len() - 1) as u32
    };
    [&Vec::from_iter((0..=1 << GUIDE_BITS).map(first_level)), bytemuck::cast_slice(levels)].concat()
}
