//! The state of the frames in flight, and the passes over it.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;

use super::DOMAIN;
use super::edges::Edges;
use super::legs::{Leg, legs};
use crate::decode::non_binary::Layout;
use crate::decode::non_binary::choice::Choice;
use crate::decode::non_binary::decisions::Decisions;
use crate::decode::non_binary::spectra::Spectra;
use crate::decode::non_binary::suspect::Suspect;
use crate::decode::plan::Step;
use crate::decode::simd::{Passes, Seating};
use crate::decode::{Arithmetic, EarlyStop, Rule, Schedule, Settings, SoftStop};
use crate::vector::{Aligned, load};

pub(in crate::decode::non_binary) struct Relay<S: Simd, const Q: usize> {
    simd: S,
    layout: Arc<Layout>,
    legs: Arc<[Leg]>,
    edges: Edges<S, Q>,
    spectra: Spectra<S, Q>,
    /// The channel values of the frames that the next iteration starts, and their lanes.
    received: Aligned<f32>,
    fresh: u64,
    decisions: Decisions<S, Q>,
    suspect: Suspect,
}

impl<S: Simd, const Q: usize> Relay<S, Q> {
    const BITS: usize = Q.ilog2() as usize;
    const LEN: usize = S::f32s::LEN;

    /// `None` where it takes the general kernel.
    pub fn new(simd: S, layout: &Arc<Layout>, settings: &Settings) -> Option<Self> {
        let plan = &layout.plan;
        let serves = plan.circulant == 1
            && matches!(plan.steps[..], [whole] if whole.iterations > 0)
            && (settings.rule, settings.schedule) == (Rule::SumProduct, Schedule::Layered)
            && settings.early_stop == EarlyStop::Syndrome
            && settings.reset_period.is_none();
        if !serves {
            return None;
        }
        Some(Self {
            legs: legs(layout)?.into(),
            simd,
            layout: layout.clone(),
            edges: Edges::new(simd, layout),
            spectra: Spectra::new(simd, plan.max_degree),
            received: Aligned::zeroed(plan.bits() * Self::LEN),
            fresh: 0,
            decisions: Decisions::new(simd, plan.block_columns),
            suspect: Suspect::default(),
        })
    }

    /// Where whole frames have the bits of a column.
    #[inline(always)]
    fn first_bit(&self, column: u32) -> usize {
        self.layout.first_bit(column, 0, Self::BITS)
    }

    #[inline(always)]
    fn update(&mut self, legs: &[Leg], active: Choice<S>, current: Choice<S>) {
        let simd = self.simd;
        for (index, leg) in legs.iter().enumerate() {
            if self.fresh != 0 && leg.is_first {
                let received =
                    &self.received[self.first_bit(leg.column)..][..Self::BITS * Self::LEN];
                let mut llrs = [S::f32s::splat(simd, 0.0); 8];
                for (bit, llr) in llrs[..Self::BITS].iter_mut().enumerate() {
                    *llr = load(simd, received, bit * Self::LEN);
                }
                self.edges.start(leg, &llrs, Choice::new(simd, self.fresh));
            }
            self.edges.speak(leg, &mut self.spectra[index]);
        }
        self.spectra.combine(simd, legs.len());
        for (leg, spectrum) in legs.iter().zip(self.spectra.iter()).rev() {
            if leg.is_last {
                let posterior = self.edges.finish(leg, spectrum);
                self.decisions.record(leg.column as usize, posterior, DOMAIN, active);
            } else {
                self.edges.pass_on(leg, spectrum, current);
            }
        }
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
        let (simd, layout, legs) = (self.simd, self.layout.clone(), self.legs.clone());
        simd.vectorize(
            #[inline(always)]
            || {
                let (active, current) =
                    (Choice::new(simd, active), Choice::all_but(simd, self.fresh));
                for check in &layout.plan.layers {
                    self.update(&legs[check.edges()], active, current);
                }
            },
        );
        self.fresh = 0;
    }

    fn satisfied(&mut self, layers: Range<u32>, _: Option<&Step>, asked: u64) -> u64 {
        let Self { simd, layout, decisions, suspect, .. } = self;
        simd.vectorize(
            #[inline(always)]
            || {
                suspect.passing(
                    layers,
                    asked,
                    #[inline(always)]
                    |index, passing| {
                        passing & !decisions.failures(&layout.plan.layers[index], layout)
                    },
                )
            },
        )
    }

    fn reliable(&mut self, _: &SoftStop, _: &Step, _: u64) -> u64 {
        unreachable!("this kernel stops on the syndrome")
    }

    fn export(&mut self, columns: Range<u32>, frames: &mut [f32]) {
        let span = self.first_bit(columns.start)..self.first_bit(columns.end);
        frames[span.clone()].copy_from_slice(&self.decisions.llrs[span]);
    }

    fn whole_frames(&self) -> Option<&[f32]> {
        Some(&self.decisions.llrs)
    }
}
