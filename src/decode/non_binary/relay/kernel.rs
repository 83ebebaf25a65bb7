//! The state of the frames in flight, and the passes over it.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;

use super::legs::{Leg, legs};
use crate::decode::non_binary::Layout;
use crate::decode::non_binary::beliefs::Domain;
use crate::decode::non_binary::choice::Choice;
use crate::decode::non_binary::decisions::Decisions;
use crate::decode::non_binary::spectra::{Spectra, Spectrum, join};
use crate::decode::plan::{Layer, Step};
use crate::decode::simd::{Passes, Seating};
use crate::decode::{Arithmetic, SoftStop};
use crate::vector::{Aligned, load, store};

const DOMAIN: Domain = Domain::Probabilities;

pub(in crate::decode::non_binary) fn kernel<S: Simd, const Q: usize>(
    simd: S,
    layout: &Arc<Layout>,
) -> Box<dyn Passes<S, f32>> {
    let (plan, lanes) = (&layout.plan, S::f32s::LEN);
    let places = |factor: usize| {
        let multiples = layout.labels.alphabet().multiples(factor as u8);
        std::array::from_fn(|value| u16::from(multiples[value]) * lanes as u16)
    };
    Box::new(Relay::<S, Q> {
        simd,
        layout: layout.clone(),
        legs: legs(layout),
        multiples: (0..Q).map(places).collect(),
        edges: Aligned::zeroed(plan.edges.len() * Q * lanes),
        spectra: Spectra::new(simd, plan.max_degree),
        posterior: Aligned::zeroed(Q * lanes),
        received: Aligned::zeroed(plan.bits() * lanes),
        fresh: 0,
        decisions: Decisions::new(simd, plan.block_columns),
        suspect: 0,
    })
}

struct Relay<S: Simd, const Q: usize> {
    simd: S,
    layout: Arc<Layout>,
    legs: Vec<Leg>,
    /// For each factor and each value, where the vector of their product starts.
    multiples: Vec<[u16; Q]>,
    /// Q vectors for each edge: its input if it is its symbol's next, and else what it keeps.
    edges: Aligned<f32>,
    spectra: Spectra<S, Q>,
    /// Room for one symbol.
    posterior: Aligned<f32>,
    /// The channel values of the frames that the next iteration starts, and their lanes.
    received: Aligned<f32>,
    fresh: u64,
    decisions: Decisions<S, Q>,
    /// The check that last failed, and so is the likeliest to fail again.
    suspect: u32,
}

/// The mask changes nothing, and spares the loops a test of bounds.
#[inline(always)]
fn place<S: Simd, const Q: usize>(multiples: &[u16; Q], value: usize) -> usize {
    usize::from(multiples[value]) & ((Q - 1) * S::f32s::LEN)
}

impl<S: Simd, const Q: usize> Relay<S, Q> {
    const BITS: usize = Q.ilog2() as usize;
    const LEN: usize = S::f32s::LEN;
    /// The floats of one symbol.
    const SIZE: usize = Q * Self::LEN;

    #[inline(always)]
    fn beliefs(edge: usize) -> Range<usize> {
        edge * Self::SIZE..edge * Self::SIZE + Self::SIZE
    }

    /// Makes the channel's beliefs the input of a first edge, in the fresh lanes.
    #[inline(always)]
    fn start(&mut self, edge: usize) {
        let (simd, leg) = (self.simd, self.legs[edge]);
        let (received, input) = (
            &self.received[Decisions::<S, Q>::span(leg.column as usize)],
            &mut self.edges[Self::beliefs(edge)],
        );
        let (multiples, fresh) =
            (&self.multiples[usize::from(leg.label)], Choice::new(simd, self.fresh));
        let mut llrs = [S::f32s::splat(simd, 0.0); 8];
        for (bit, llr) in llrs[..Self::BITS].iter_mut().enumerate() {
            *llr = load(simd, received, bit * Self::LEN);
        }
        DOMAIN.spread::<S, Q>(
            &llrs,
            #[inline(always)]
            |value, belief| fresh.store(belief, input, place::<S, Q>(multiples, value)),
        );
    }

    #[inline(always)]
    fn update(&mut self, check: &Layer, active: Choice<S>, current: Choice<S>) {
        let simd = self.simd;
        for (index, edge) in check.edges().enumerate() {
            if self.fresh != 0 && self.legs[edge].is_first {
                self.start(edge);
            }
            let input = &self.edges[Self::beliefs(edge)];
            self.spectra[index].hear(
                #[inline(always)]
                |value| load(simd, input, value * Self::LEN),
            );
        }
        self.spectra.combine(simd, check.degree as usize);
        for (index, edge) in check.edges().enumerate().rev() {
            let leg = self.legs[edge];
            let [own, next] = self
                .edges
                .get_disjoint_mut([Self::beliefs(edge), Self::beliefs(leg.next as usize)])
                .expect("a symbol has two edges or more");
            let (own, next) = (&mut own[..Self::SIZE], &mut next[..Self::SIZE]);
            let (spectrum, onward) =
                (&self.spectra[index], &self.multiples[usize::from(leg.onward)]);
            if leg.is_last {
                let (home, posterior) =
                    (&self.multiples[usize::from(leg.home)], &mut self.posterior[..Self::SIZE]);
                Self::answer(
                    spectrum,
                    own,
                    #[inline(always)]
                    |value, belief| {
                        let at = place::<S, Q>(onward, value);
                        store(belief * load::<S, S::f32s>(simd, next, at), next, at);
                        store(belief, posterior, place::<S, Q>(home, value));
                    },
                );
                self.decisions.record(leg.column as usize, &self.posterior, DOMAIN, active);
            } else {
                Self::answer(
                    spectrum,
                    own,
                    #[inline(always)]
                    |value, belief| {
                        let at = place::<S, Q>(onward, value);
                        store(
                            current.select(belief * load::<S, S::f32s>(simd, next, at), belief),
                            next,
                            at,
                        );
                    },
                );
            }
        }
    }

    /// Replaces an edge's input by what it keeps, and gives `sink` the posterior of each value.
    #[inline(always)]
    fn answer(spectrum: &Spectrum<S, Q>, own: &mut [f32], mut sink: impl FnMut(usize, S::f32s)) {
        let scale = spectrum.scale;
        spectrum.answer(
            #[inline(always)]
            |value, message| {
                let input: S::f32s = load(scale.token(), own, value * Self::LEN);
                let [posterior, kept] = join::<S, Q>(input * scale, message);
                sink(value, posterior);
                store(kept, own, value * Self::LEN);
            },
        );
    }
}

impl<S: Simd, const Q: usize> Passes<S, f32> for Relay<S, Q> {
    fn tune(&mut self, _: &Arithmetic) {}

    fn admit(&mut self, _: Range<u32>, received: &[f32], seating: &Seating<S, f32>) {
        seating.merge_all(received, &mut self.received);
        self.fresh |= seating.to;
    }

    /// Those of fresh frames do not count.
    fn clear_messages(&mut self, _: Range<u32>) {}

    /// A frame that has stopped never goes on, so only its decisions hold still.
    fn iterate(&mut self, _: usize, active: u64, _: u64) {
        let (simd, layout) = (self.simd, self.layout.clone());
        simd.vectorize(
            #[inline(always)]
            || {
                let (active, current) =
                    (Choice::new(simd, active), Choice::all_but(simd, self.fresh));
                for check in &layout.plan.layers {
                    self.update(check, active, current);
                }
            },
        );
        self.fresh = 0;
    }

    fn satisfied(&mut self, layers: Range<u32>, _: Option<&Step>, asked: u64) -> u64 {
        let start = if layers.contains(&self.suspect) { self.suspect } else { layers.start };
        self.simd.vectorize(
            #[inline(always)]
            || {
                let mut passing = asked;
                for index in (start..layers.end).chain(layers.start..start) {
                    passing &= !self
                        .decisions
                        .failures(&self.layout.plan.layers[index as usize], &self.layout);
                    if passing == 0 {
                        self.suspect = index;
                        break;
                    }
                }
                passing
            },
        )
    }

    fn reliable(&mut self, _: &SoftStop, _: &Step, _: u64) -> u64 {
        unreachable!("this kernel stops on the syndrome")
    }

    fn export(&mut self, columns: Range<u32>, frames: &mut [f32]) {
        let [start, end] =
            [columns.start, columns.end].map(|column| column as usize * Self::BITS * Self::LEN);
        frames[start..end].copy_from_slice(&self.decisions.llrs[start..end]);
    }

    fn whole_frames(&self) -> Option<&[f32]> {
        Some(&self.decisions.llrs)
    }
}
