//! One iteration: every check of a window step, a vector at a time.

use fearless_simd::prelude::*;

use super::NonBinaryLayout;
use super::check::{NonBinaryCheck, NonBinaryRule};
use super::lane_mask::LaneMask;
use super::ring::{RingPlace, View, present};
use crate::decode::plan::{Layer, Step};
use crate::vector::{load, stage, store};

pub(super) struct NonBinarySweep<'a, S: Simd, const Q: usize> {
    pub simd: S,
    pub layout: &'a NonBinaryLayout,
    pub ring: View<'a, S, Q>,
    /// In flooding, the ring as it was when the iteration began.
    pub snapshot: Option<View<'a, S, Q>>,
    /// All messages. The messages of one vector of checks lie together.
    pub messages: &'a mut [f32],
    /// Scratch memory for the places of one layer's edges.
    pub places: &'a mut [RingPlace<Q>],
    /// Scratch memory for the old messages of one vector of checks, which waiting frames keep.
    pub held: &'a mut [f32],
    /// The elements of a vector whose frames take part, as bits.
    pub active: u64,
    /// The elements whose frames are new, as bits, and the message that they start with.
    pub fresh: (u64, f32),
    /// Whether the frames that do not take part will go on later.
    pub has_waiting_frames: bool,
}

impl<S: Simd, const Q: usize> NonBinarySweep<'_, S, Q> {
    const LEN: usize = S::f32s::LEN;

    pub fn run(self, step: &Step, rule: &mut impl NonBinaryRule<S, Q>) {
        stage::update(
            self.simd,
            #[inline(always)]
            move || {
                // The sweep moves into a local, so that the compiler need not read its fields again
                // after each store through a pointer.
                let mut sweep = self;
                for layer in sweep.layout.plan.layers(step.first_layer..step.end_layer) {
                    sweep.update(layer, step, rule);
                }
            },
        );
    }

    #[inline(always)]
    fn update(&mut self, layer: &Layer, step: &Step, rule: &mut impl NonBinaryRule<S, Q>) {
        let (simd, layout, degree) = (self.simd, self.layout, layer.degree as usize);
        let first_undecided = layout.plan.edges_before(layer, step.first_column);
        let places = &mut self.places[..degree];
        for (place, edge) in places.iter_mut().zip(layer.edges()) {
            *place = self.ring.of_edge(layout, edge);
        }
        let (active, current) =
            (LaneMask::new(simd, self.active), LaneMask::all_but(simd, self.fresh.0));
        let mut rest = &mut self.messages[layout.messages::<S>(layer)];
        for element in (0..layout.length()).step_by(Self::LEN) {
            let messages;
            (messages, rest) = rest.split_at_mut(degree * Q * Self::LEN);
            if !LaneMask::<S>::IS_FREE && self.fresh.0 != 0 {
                let neutral = S::f32s::splat(simd, self.fresh.1);
                for kept in messages.chunks_exact_mut(Self::LEN) {
                    store(current.select(load(simd, kept, 0), neutral), kept, 0);
                }
            }
            if self.has_waiting_frames {
                self.held[..messages.len()].copy_from_slice(messages);
            }
            rule.update(&mut NonBinaryCheck {
                ring: self.ring.reborrow(),
                snapshot: self.snapshot.as_mut().map(View::reborrow),
                places,
                messages,
                first_undecided,
                element,
                live: LaneMask::new(simd, present::<S>(layout, element) & self.active),
                current,
            });
            if self.has_waiting_frames {
                for (new, old) in
                    messages.chunks_exact_mut(Self::LEN).zip(self.held.chunks_exact(Self::LEN))
                {
                    store(active.select(load(simd, new, 0), load(simd, old, 0)), new, 0);
                }
            }
        }
        for place in &places[first_undecided..] {
            self.ring.wrap_around(place);
        }
    }
}
