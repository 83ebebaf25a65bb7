//! What the host and the shaders must agree on.

use bytemuck::{Pod, Zeroable};

use crate::decode::plan::Plan;

/// The mark of a decoded frame.
pub(super) const DECODED: u32 = 0xDEC0_0000;
/// More than there are workgroups, so that one word counts heartbeats and finished workgroups.
pub(super) const HEARTBEAT: u32 = 1 << 16;
pub(super) const CHANNEL_THREADS: usize = 64;
/// The size of `Registers` in decode.wgsl.
pub(super) const REGISTER_BYTES: usize = 80;
/// The word of progress in front of the outcomes.
pub(super) const HEADER_BYTES: usize = 4;

/// One nonzero entry of a non-binary H. See `Edge` in non_binary.wgsl.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Term {
    place: u32,
    column: u32,
    label: u32,
}

impl Term {
    /// Each row of each edge of the plan, unless the code is binary.
    pub fn all(plan: &Plan) -> Option<Vec<Self>> {
        let (labels, z, mut terms) = (plan.labels.as_ref()?, plan.circulant, vec![]);
        for (index, layer) in plan.layers.iter().enumerate() {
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
