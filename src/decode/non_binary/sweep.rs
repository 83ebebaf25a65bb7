//! One iteration: every check of a window step, a vector at a time.

use fearless_simd::prelude::*;

use super::Layout;
use super::beliefs::Beliefs;
use super::decisions::Decisions;
use super::ring::{Choice, Place, Symbols, View};
use crate::decode::plan::{Layer, Step};

/// A check rule on vectors of checks. It sees each symbol times its label, so a check only asks
/// that they sum to zero.
///
/// A sweep calls `absorb` on the edges from first to last, then `combine`, and then `emit` from
/// last to first.
pub(super) trait CheckRule<S: Simd, const Q: usize> {
    /// Takes the input of an edge: its posterior without the message that the edge has `kept`.
    fn absorb(&mut self, edge: Turn, posterior: &Symbols<S, Q>, kept: &Beliefs<S, Q>);
    #[inline(always)]
    fn combine(&mut self, _degree: usize) {}
    /// Replaces the message of an edge, in the posterior too.
    fn emit(&mut self, edge: Turn, posterior: &mut Symbols<S, Q>, kept: &mut Beliefs<S, Q>);
}

/// Which edge of a check this is.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub earlier: usize,
    pub later: usize,
}

pub(super) struct Sweep<'a, S: Simd, const Q: usize> {
    pub simd: S,
    pub layout: &'a Layout,
    pub ring: View<'a, S, Q>,
    /// In flooding, the ring as it was when the iteration began.
    pub snapshot: Option<View<'a, S, Q>>,
    /// Where a test of the syndrome will want them.
    pub decisions: Option<&'a mut Decisions<S>>,
    /// Those of one vector of checks lie together.
    pub messages: &'a mut [Beliefs<S, Q>],
    /// Room for the places and the messages of one vector of checks.
    pub places: &'a mut [Place],
    pub held: &'a mut [Beliefs<S, Q>],
    /// The elements of a vector whose frames take part, as bits.
    pub active: u64,
    /// Those whose frames are new, and the message that they start with.
    pub fresh: (u64, S::f32s),
    /// Whether the frames that do not take part will go on later.
    pub has_waiting_frames: bool,
}

impl<S: Simd, const Q: usize> Sweep<'_, S, Q> {
    pub fn run(self, step: &Step, rule: &mut impl CheckRule<S, Q>) {
        self.simd.vectorize(
            #[inline(always)]
            move || {
                // A local, so that no store through a pointer makes the loops read it again.
                let mut sweep = self;
                for layer in sweep.layout.plan.layers(step.first_layer..step.end_layer) {
                    sweep.update(layer, step, rule);
                }
            },
        );
    }

    #[inline(always)]
    fn update(&mut self, layer: &Layer, step: &Step, rule: &mut impl CheckRule<S, Q>) {
        let (simd, layout, degree) = (self.simd, self.layout, layer.degree as usize);
        // These edges speak and do not listen.
        let decided = layout.plan.edges_before(layer, step.first_column);
        let (places, vectors) =
            (&mut self.places[..degree], layout.length().div_ceil(S::f32s::LEN));
        for (place, edge) in places.iter_mut().zip(layer.edges()) {
            *place = Place::of_edge::<Q>(layout, edge);
        }
        let messages =
            &mut self.messages[layer.first_message as usize * vectors..][..degree * vectors];
        let (turn, active) = (
            |edge: usize| Turn { earlier: edge, later: degree - 1 - edge },
            Choice::new(simd, self.active),
        );
        for (vector, kept) in messages.chunks_exact_mut(degree.max(1)).enumerate() {
            let element = vector * S::f32s::LEN;
            let live = Choice::new(simd, present::<S>(layout, element) & self.active);
            if let (fresh @ 1.., neutral) = self.fresh {
                let fresh = Choice::new(simd, fresh);
                for belief in kept.as_flattened_mut() {
                    *belief = fresh.select(neutral, *belief);
                }
            }
            if self.has_waiting_frames {
                self.held[..degree].copy_from_slice(kept);
            }

            let seen = self.snapshot.as_mut().unwrap_or(&mut self.ring);
            for (index, (&place, kept)) in places.iter().zip(&*kept).enumerate() {
                rule.absorb(turn(index), &seen.read(place, element), kept);
            }
            rule.combine(degree);
            for index in (decided..degree).rev() {
                rule.emit(
                    turn(index),
                    &mut self.ring.at(places[index], element, live),
                    &mut kept[index],
                );
            }

            if self.has_waiting_frames {
                for (new, &old) in kept.as_flattened_mut().iter_mut().zip(self.held.as_flattened())
                {
                    *new = active.select(*new, old);
                }
            }
        }
        for &place in &places[decided..] {
            self.ring.mend(place);
        }
        if let (Some(decisions), [scratch, ..]) = (&mut self.decisions, &mut *self.held) {
            decisions.settle(layer, layout, &mut self.ring, scratch);
        }
    }
}

/// The lanes of the vector from this element on that lie within a plane.
#[inline(always)]
pub(super) fn present<S: Simd>(layout: &Layout, element: usize) -> u64 {
    (1 << (layout.length() - element).min(S::f32s::LEN)) - 1
}
