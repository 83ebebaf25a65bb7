//! The state of the frames in flight, and the passes over it.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;

use super::columns::Columns;
use super::rule::Vector;
use super::{CheckRule, Lanes, Layout, Seating};
use crate::decode::plan::{Edge, Layer, Plan, Step};
use crate::decode::{Schedule, SoftStop};
use crate::encode::ones_of;
use crate::vector::{Mask, Number, load, store};

pub(super) struct Kernel<S: Simd, R: CheckRule<S>> {
    simd: S,
    plan: Arc<Plan>,
    lanes: Lanes,
    posteriors: Columns<S, R::Number>,
    /// In flooding, the posteriors as they were when the iteration began.
    snapshot: Option<Columns<S, R::Number>>,
    /// By layer, then vector of the circulant, then edge.
    messages: Vec<Vector<S, R>>,
    /// One layer's posteriors and snapshot, rotated into the order of its messages.
    aligned: [Vec<Vector<S, R>>; 2],
    notes: Vec<R::Note>,
    /// The layer that last failed its checks, and so is the likeliest to fail again.
    suspect: u32,
}

/// Which lanes an iteration changes.
#[derive(Clone, Copy)]
pub(super) enum Participants {
    /// All of them. These lanes hold a new frame, whose old messages count as zero.
    AllWithFresh(u64),
    /// Only these.
    Only(u64),
}

impl<S: Simd, R: CheckRule<S>> Kernel<S, R> {
    const LEN: usize = Vector::<S, R>::LEN;

    pub fn new(simd: S, layout: &Layout, schedule: Schedule) -> Self {
        let (plan, posteriors) = (layout.plan.clone(), Columns::new(simd, layout));
        let zeros = |columns: usize| vec![Self::zero(simd); columns * posteriors.vectors];
        Self {
            simd,
            lanes: Lanes::new(layout.frames),
            snapshot: (schedule == Schedule::Flooding).then(|| posteriors.clone()),
            messages: zeros(plan.message_slots),
            aligned: [zeros(plan.max_degree.max(1)), zeros(plan.max_degree)],
            notes: vec![R::blank_note(simd); plan.max_degree],
            suspect: 0,
            posteriors,
            plan,
        }
    }

    #[inline(always)]
    fn zero(simd: S) -> Vector<S, R> {
        SimdBase::splat(simd, R::Number::default())
    }

    /// One iteration over the layers of a step.
    pub fn iterate(&mut self, rule: &R, step: &Step, participants: Participants) {
        if let Some(snapshot) = &mut self.snapshot {
            snapshot.copy_from(&self.posteriors);
        }
        match (self.posteriors.is_flat(), self.snapshot.is_some()) {
            (true, false) => self.sweep::<true, false>(*rule, step, participants),
            (true, true) => self.sweep::<true, true>(*rule, step, participants),
            (false, false) => self.sweep::<false, false>(*rule, step, participants),
            (false, true) => self.sweep::<false, true>(*rule, step, participants),
        }
    }

    fn sweep<const FLAT: bool, const FLOODING: bool>(
        &mut self,
        rule: R,
        step: &Step,
        participants: Participants,
    ) {
        let Self { simd, plan, lanes, posteriors, snapshot, messages, aligned, notes, .. } = self;
        let simd = *simd;
        simd.vectorize(
            #[inline(always)]
            || {
                let (fresh, active) = match participants {
                    Participants::AllWithFresh(fresh) => (fresh, lanes.all()),
                    Participants::Only(active) => (0, active),
                };
                let fresh: Mask<S, R::Number> = lanes.mask::<S, R::Number>(simd, fresh);
                let active: Mask<S, R::Number> = lanes.mask::<S, R::Number>(simd, active);
                let zero = Self::zero(simd);
                let vectors = if FLAT { 1 } else { posteriors.vectors };
                for layer in plan.layers(step.first_layer..step.end_layer) {
                    let edges = plan.edges_of(layer);
                    let (degree, decided) =
                        (edges.len(), plan.edges_before(layer, step.first_column));
                    if !FLAT {
                        align(posteriors, edges, &mut aligned[0]);
                        if let Some(snapshot) = snapshot.as_ref().filter(|_| FLOODING) {
                            align(snapshot, edges, &mut aligned[1]);
                        }
                    }
                    let before = snapshot.as_mut().map_or(&[][..], |snapshot| snapshot.flat());
                    for vector in 0..vectors {
                        let first = layer.first_message as usize * vectors + vector * degree;
                        let messages = &mut messages[first..][..degree];
                        let notes = &mut notes[..degree];
                        let own = &aligned[0][vector * degree..][..degree];
                        let old = &aligned[1][vector * degree..][..degree];
                        macro_rules! read {
                            ($k:ident) => {{
                                let at = edges[$k].slot as usize * Self::LEN;
                                let now =
                                    if FLAT { load(simd, posteriors.flat(), at) } else { own[$k] };
                                let seen = match (FLOODING, FLAT) {
                                    (false, _) => now,
                                    (true, true) => load(simd, before, at),
                                    (true, false) => old[$k],
                                };
                                let message = fresh.select(zero, messages[$k]);
                                (now, message, rule.input(seen, message))
                            }};
                        }
                        let mut check = rule.open();
                        for k in 0..degree {
                            let (_, _, input) = read!(k);
                            notes[k] = rule.absorb(&mut check, input);
                        }
                        rule.close(&mut check);
                        for k in (decided..degree).rev() {
                            let (now, old, input) = read!(k);
                            let new = active.select(rule.emit(&mut check, input, notes[k]), old);
                            let (posterior, message) = rule.send(now, old, new);
                            messages[k] = message;
                            if FLAT {
                                store(
                                    posterior,
                                    posteriors.flat(),
                                    edges[k].slot as usize * Self::LEN,
                                );
                            } else {
                                posteriors.write(edges[k].slot, vector, posterior);
                            }
                        }
                    }
                    if !FLAT {
                        edges[decided..].iter().for_each(|&edge| posteriors.finish(edge));
                    }
                }
            },
        );
    }

    /// Those of the `asked` lanes that satisfy every one of these layers that `counts`.
    pub fn satisfied(
        &mut self,
        layers: Range<u32>,
        counts: impl Fn(&Plan, &Layer) -> bool,
        asked: u64,
    ) -> u64 {
        let Self { simd, plan, lanes, posteriors, aligned, suspect, .. } = self;
        let simd = *simd;
        simd.vectorize(
            #[inline(always)]
            || {
                let start = if layers.contains(suspect) { *suspect } else { layers.start };
                let (mut failed, zero) = (0, Self::zero(simd));
                for index in (start..layers.end).chain(layers.start..start) {
                    let layer = &plan.layers[index as usize];
                    if !counts(plan, layer) {
                        continue;
                    }
                    let edges = plan.edges_of(layer);
                    let mut ties = zero.simd_ne(zero);
                    if posteriors.is_flat() {
                        let mut signs = zero;
                        for edge in edges {
                            let value: Vector<S, R> =
                                load(simd, posteriors.flat(), edge.slot as usize * Self::LEN);
                            signs = R::Number::multiply_signs(signs, value);
                            ties |= value.simd_eq(zero);
                        }
                        failed |= (ties | R::Number::is_negative(signs)).to_bitmask();
                    } else {
                        let signs = &mut aligned[0][..posteriors.vectors];
                        signs.fill(zero);
                        for &edge in edges {
                            posteriors.read(
                                edge,
                                #[inline(always)]
                                |vector, value| {
                                    signs[vector] = R::Number::multiply_signs(signs[vector], value);
                                    ties |= value.simd_eq(zero);
                                },
                            );
                        }
                        for &signs in signs.iter() {
                            ties |= R::Number::is_negative(signs);
                        }
                        failed |= lanes.owners(ties.to_bitmask());
                    }
                    if asked & !failed == 0 {
                        *suspect = index;
                        break;
                    }
                }
                asked & !failed
            },
        )
    }

    /// Those of the `asked` lanes in which the columns to be decided meet the soft stop rule.
    pub fn reliable(&self, rule: &SoftStop, step: &Step, asked: u64) -> u64 {
        let is_reliable = |&lane: &usize| {
            let slots = self.slots(step.first_column..step.end_decided);
            rule.is_met(slots.flat_map(|(_, slot)| self.posteriors.lane(slot as usize, lane)))
        };
        ones_of(asked).filter(is_reliable).map(|lane| 1 << lane).sum()
    }

    /// For each block column, its first element in a whole frame and its slot.
    #[inline(always)]
    fn slots(&self, columns: Range<u32>) -> impl Iterator<Item = (usize, u32)> + use<S, R> {
        let (length, slots) = (self.posteriors.length, self.plan.column_slots as u32);
        let mut slot = columns.start % slots;
        columns.map(move |column| {
            let own = slot;
            slot = if slot + 1 == slots { 0 } else { slot + 1 };
            (column as usize * length, own)
        })
    }

    /// Starts these block columns of the newly seated frames at their channel values.
    pub fn admit(
        &mut self,
        columns: Range<u32>,
        received: &[R::Number],
        seating: &Seating<S, R::Number>,
    ) {
        let (simd, slots) = (self.simd, self.slots(columns));
        let Self { posteriors, aligned: [aligned, _], .. } = self;
        simd.vectorize(
            #[inline(always)]
            || {
                for (first, slot) in slots {
                    if posteriors.is_flat() {
                        let (ring, at) = (posteriors.flat(), slot as usize * Self::LEN);
                        store(
                            seating.merge(load(simd, received, first), load(simd, ring, at)),
                            ring,
                            at,
                        );
                        continue;
                    }
                    let unrotated = Edge { slot, shift: 0 };
                    align(posteriors, &[unrotated], aligned);
                    for (vector, &seated) in aligned[..posteriors.vectors].iter().enumerate() {
                        let waiting = load(simd, received, first + vector * Self::LEN);
                        posteriors.write(slot, vector, seating.merge(waiting, seated));
                    }
                    posteriors.finish(unrotated);
                }
            },
        );
    }

    pub fn clear_messages(&mut self, layers: Range<u32>) {
        let (vectors, zero) = (self.posteriors.vectors, Self::zero(self.simd));
        for layer in self.plan.layers(layers) {
            let first = layer.first_message as usize * vectors;
            self.messages[first..][..layer.degree as usize * vectors].fill(zero);
        }
    }

    /// Copies these block columns to their place in a whole frame. It may write on into the next.
    pub fn export(&mut self, columns: Range<u32>, decided: &mut [R::Number]) {
        let (simd, slots, posteriors) = (self.simd, self.slots(columns), &mut self.posteriors);
        simd.vectorize(
            #[inline(always)]
            || {
                for (first, slot) in slots {
                    if posteriors.is_flat() {
                        let at = slot as usize * Self::LEN;
                        store(load::<S, Vector<S, R>>(simd, posteriors.flat(), at), decided, first);
                        continue;
                    }
                    posteriors.read(
                        Edge { slot, shift: 0 },
                        #[inline(always)]
                        |vector, value| store(value, decided, first + vector * Self::LEN),
                    );
                }
            },
        );
    }

    /// The posteriors of whole frames, which are copied to `scratch` unless they lie in order.
    pub fn whole_frames<'a>(&'a mut self, scratch: &'a mut [R::Number]) -> &'a [R::Number] {
        if self.posteriors.is_flat() {
            return self.posteriors.flat();
        }
        self.export(0..self.plan.block_columns as u32, scratch);
        scratch
    }
}

/// Gathers the columns of a layer, each rotated by its shift, vector by vector.
#[inline(always)]
fn align<S: Simd, N: Number>(
    columns: &Columns<S, N>,
    edges: &[Edge],
    aligned: &mut [N::Vector<S>],
) {
    for (k, &edge) in edges.iter().enumerate() {
        columns.read(
            edge,
            #[inline(always)]
            |vector, value| aligned[vector * edges.len() + k] = value,
        );
    }
}
