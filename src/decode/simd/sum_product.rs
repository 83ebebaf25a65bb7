//! Sum-product in likelihood ratios, which neither saturate like tanh nor cancel like ln tanh.
//!
//! An input of magnitude L is wrong with odds e^-L. The message to an edge is the log of the
//! odds that the other inputs hold an even number of wrong ones, and these odds come from one
//! product up to the edge and one back from the end.

use fearless_simd::prelude::*;

use super::CheckRule;
use crate::decode::Arithmetic;
use crate::vector::{Number, math};

/// Rounding can leave this much of a message, and an erasure must stay exactly zero.
pub(crate) const NOISE: f32 = 2e-6;

/// The weights of an even and of an odd number of wrong inputs.
#[derive(Clone, Copy)]
pub(crate) struct Parity<S: Simd> {
    even: S::f32s,
    odd: S::f32s,
    inputs: u32,
}

impl<S: Simd> Parity<S> {
    #[inline(always)]
    pub(super) fn of_nothing(simd: S) -> Self {
        Self { even: S::f32s::splat(simd, 1.0), odd: S::f32s::splat(simd, 0.0), inputs: 0 }
    }

    #[inline(always)]
    pub(super) fn include(&mut self, odds: S::f32s) {
        let Self { even, odd, inputs } = *self;
        (self.even, self.odd) = match inputs {
            0 => (even, odds),
            1 => (odds.mul_add_precise(odd, 1.0), odds + odd),
            _ => (odds.mul_add_precise(odd, even), odds.mul_add_precise(even, odd)),
        };
        self.inputs = inputs + 1;
        // Each input can double the weights.
        if self.inputs.is_multiple_of(32) {
            (self.even, self.odd) = (S::f32s::splat(odds.token(), 1.0), self.odd / self.even);
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct SumProduct<S: Simd> {
    pub(super) limit: S::f32s,
    /// e^-limit.
    least_odds: S::f32s,
}

impl<S: Simd> SumProduct<S> {
    /// The LLR that these inputs, of which there may be none, hold an even number of wrong ones.
    #[inline(always)]
    pub(super) fn magnitude(&self, inputs: Parity<S>) -> S::f32s {
        math::ln_ratio::<S>(inputs.even, inputs.odd.max(self.least_odds), -NOISE).max(0.0)
    }
}

impl<S: Simd> CheckRule<S> for SumProduct<S> {
    type Number = f32;
    /// The running product, and the product of the signs.
    type Summary = (Parity<S>, S::f32s);
    /// The edge's odds, and the product of the edges before it.
    type Note = (S::f32s, Parity<S>);
    type Long = Self;

    const WEIGHS_SLOWLY: bool = true;

    #[inline(always)]
    fn new(simd: S, arithmetic: &Arithmetic) -> Self {
        let limit = S::f32s::splat(simd, arithmetic.message_limit);
        Self { limit, least_odds: math::exp_of_negative::<S>(limit) }
    }

    #[inline(always)]
    fn long(self) -> Self {
        self
    }

    #[inline(always)]
    fn blank_note(simd: S) -> Self::Note {
        (f32::zeros(simd), Parity::of_nothing(simd))
    }

    #[inline(always)]
    fn open(&self) -> Self::Summary {
        (Parity::of_nothing(self.limit.token()), self.limit)
    }

    #[inline(always)]
    fn weigh(&self, input: S::f32s) -> S::f32s {
        math::exp_of_negative::<S>(input.abs().min(self.limit))
    }

    #[inline(always)]
    fn absorb(
        &self,
        (before, signs): &mut Self::Summary,
        input: S::f32s,
        odds: S::f32s,
    ) -> Self::Note {
        let note = (odds, *before);
        before.include(odds);
        *signs = f32::multiply_signs::<S>(*signs, input);
        note
    }

    #[inline(always)]
    fn close(&self, (after, _): &mut Self::Summary) {
        *after = Parity::of_nothing(self.limit.token());
    }

    #[inline(always)]
    fn emit(
        &self,
        (after, signs): &mut Self::Summary,
        input: S::f32s,
        note: Self::Note,
    ) -> S::f32s {
        let (odds, before) = note;
        let mut others = if before.inputs < after.inputs { *after } else { before };
        match (before.inputs, after.inputs) {
            (0, 0) => others.odd = self.least_odds,
            (0, _) | (_, 0) => {}
            (1, 2..) => others.include(before.odd),
            (_, 1) => others.include(after.odd),
            _ => {
                others.even = before.odd.mul_add_precise(after.odd, before.even * after.even);
                others.odd = before.odd.mul_add_precise(after.even, before.even * after.odd);
            }
        }
        after.include(odds);
        let magnitude = math::ln_ratio::<S>(others.even, others.odd, -NOISE).max(0.0);
        magnitude.copysign(f32::multiply_signs::<S>(*signs, input))
    }

    #[inline(always)]
    fn send(&self, posterior: S::f32s, old: S::f32s, new: S::f32s) -> (S::f32s, S::f32s) {
        (posterior + (new - old), new)
    }
}
