//! Approximate min*, after Jones et al. With m the least magnitude of a check's inputs:
//!
//! ```text
//! to the edges with m    the boxplus of all magnitudes but one m
//! to the others          that ⊞ m
//! ```
//!
//! The weakest input so far is held back, and joins the others once a weaker one comes.

use fearless_simd::prelude::*;

use super::CheckRule;
use super::numerics::{FixedPoint, Numerics};
use super::sum_product::{Parity, SumProduct};
use crate::decode::{Arithmetic, Correction};
use crate::vector::{Integer, Number};

#[derive(Clone, Copy)]
pub(crate) struct MinStarSummary<Magnitude, Others, Values> {
    least: Magnitude,
    others: Others,
    signs: Values,
    /// The message to the weakest edge if that edge's input is positive. `to_others` is the same
    /// for any other edge.
    to_weakest: Values,
    to_others: Values,
}

impl<Magnitude, Others, Values: Copy> MinStarSummary<Magnitude, Others, Values> {
    #[inline(always)]
    fn new(least: Magnitude, others: Others, zeros: Values) -> Self {
        Self { least, others, signs: zeros, to_weakest: zeros, to_others: zeros }
    }
}

/// Approximate min* in integers. Its boxplus is the vector form of [`Correction::box_plus`].
#[derive(Clone, Copy)]
pub(crate) struct MinStar<S: Simd, N: Integer> {
    numbers: FixedPoint<S, N>,
    message_limit: N::Magnitude<S>,
    /// The correction table, repeated in every 16 bytes.
    table: S::u8s,
    spacing: u32,
    unit: u32,
}

impl<S: Simd, N: Integer> MinStar<S, N> {
    #[inline(always)]
    fn correction(&self, argument: N::Magnitude<S>) -> N::Magnitude<S> {
        let (simd, last) = (argument.token(), Correction::LAST);
        let entry = if N::BITS == 8 {
            argument.min(N::magnitudes(simd, last))
        } else {
            // The high byte of a lane gets the last entry, which is 0.
            (argument >> self.spacing).min(N::magnitudes(simd, last))
                | N::magnitudes(simd, last << 8)
        };
        self.table.swizzle_dyn_within_blocks(entry.to_bytes()).bitcast()
    }

    #[inline(always)]
    fn box_plus(&self, a: N::Magnitude<S>, b: N::Magnitude<S>) -> N::Magnitude<S> {
        let (lesser, greater) = (a.min(b), a.max(b));
        let loss = self.correction(greater - lesser) - self.correction(a + b);
        lesser.saturating_sub(if N::BITS == 8 { loss } else { loss << self.unit })
    }
}

impl<S: Simd, N: Integer> CheckRule<S> for MinStar<S, N> {
    type Number = N;
    /// The state of the check, and the number of inputs so far.
    type Summary = (MinStarSummary<N::Magnitude<S>, N::Magnitude<S>, N::Vector<S>>, u32);
    type Note = ();
    type Long = Self;

    const HAS_FAST_PATHS: bool = N::BITS == 8;

    #[inline(always)]
    fn new(simd: S, arithmetic: &Arithmetic) -> Self {
        let Correction { table, spacing, unit } = arithmetic.correction;
        Self {
            numbers: FixedPoint::new(simd, arithmetic),
            message_limit: N::magnitudes(simd, arithmetic.message_limit as u32),
            table: S::u8s::from_fn(simd, |byte| table[byte % table.len()]),
            spacing,
            unit,
        }
    }

    #[inline(always)]
    fn long(self) -> Self {
        self
    }

    #[inline(always)]
    fn blank_note(_: S) {}

    #[inline(always)]
    fn open(&self) -> Self::Summary {
        let limit = self.numbers.limit();
        (MinStarSummary::new(limit, limit, N::zeros(limit.token())), 0)
    }

    #[inline(always)]
    fn weigh(&self, input: N::Vector<S>) -> N::Vector<S> {
        input.abs().bitcast::<N::Magnitude<S>>().min(self.numbers.limit()).bitcast()
    }

    #[inline(always)]
    fn absorb(
        &self,
        (check, inputs): &mut Self::Summary,
        input: N::Vector<S>,
        weight: N::Vector<S>,
    ) {
        let magnitude: N::Magnitude<S> = weight.bitcast();
        let (least, passed) = (check.least.min(magnitude), check.least.max(magnitude));
        (check.least, check.others) = match inputs {
            0 => (magnitude, check.others),
            1 => (least, passed),
            _ => (least, self.box_plus(check.others, passed)),
        };
        check.signs = N::multiply_signs(check.signs, input);
        *inputs += 1;
    }

    #[inline(always)]
    fn close(&self, (check, _): &mut Self::Summary) {
        let of_all_inputs = self.box_plus(check.others, check.least).min(self.message_limit);
        check.to_weakest =
            N::times_sign(check.others.min(self.message_limit).bitcast(), check.signs);
        check.to_others = N::times_sign(of_all_inputs.bitcast(), check.signs);
    }

    #[inline(always)]
    fn emit(&self, (check, _): &mut Self::Summary, input: N::Vector<S>, (): ()) -> N::Vector<S> {
        let is_weakest = self.weigh(input).bitcast::<N::Magnitude<S>>().simd_eq(check.least);
        N::times_sign(is_weakest.select(check.to_weakest, check.to_others), input)
    }

    #[inline(always)]
    fn send(
        &self,
        posterior: N::Vector<S>,
        old: N::Vector<S>,
        new: N::Vector<S>,
    ) -> (N::Vector<S>, N::Vector<S>) {
        self.numbers.send(posterior, old, new)
    }
}

/// Approximate min* in floats, on the odds of sum-product. It takes two logarithms for each check,
/// where sum-product takes one for each edge.
#[derive(Clone, Copy)]
pub(crate) struct FloatMinStar<S: Simd>(SumProduct<S>);

impl<S: Simd> CheckRule<S> for FloatMinStar<S> {
    type Number = f32;
    /// The state of the check, and the odds of the weakest input, which are 0 before the first
    /// input.
    type Summary = (MinStarSummary<S::f32s, Parity<S>, S::f32s>, S::f32s);
    type Note = ();
    type Long = Self;

    const HAS_FAST_PATHS: bool = false;

    #[inline(always)]
    fn new(simd: S, arithmetic: &Arithmetic) -> Self {
        Self(SumProduct::new(simd, arithmetic))
    }

    #[inline(always)]
    fn long(self) -> Self {
        self
    }

    #[inline(always)]
    fn blank_note(_: S) {}

    #[inline(always)]
    fn open(&self) -> Self::Summary {
        let simd = self.0.limit.token();
        (
            MinStarSummary::new(self.0.limit, Parity::of_nothing(simd), f32::zeros(simd)),
            f32::zeros(simd),
        )
    }

    #[inline(always)]
    fn weigh(&self, input: S::f32s) -> S::f32s {
        self.0.weigh(input)
    }

    #[inline(always)]
    fn absorb(&self, (check, weakest): &mut Self::Summary, input: S::f32s, odds: S::f32s) {
        check.others.include(weakest.min(odds));
        (check.least, *weakest) = (check.least.min(input.abs()), weakest.max(odds));
        check.signs = f32::multiply_signs::<S>(check.signs, input);
    }

    #[inline(always)]
    fn close(&self, (check, weakest): &mut Self::Summary) {
        check.to_weakest = self.0.magnitude(check.others).copysign(check.signs);
        check.others.include(*weakest);
        check.to_others = self.0.magnitude(check.others).copysign(check.signs);
    }

    #[inline(always)]
    fn emit(&self, (check, _): &mut Self::Summary, input: S::f32s, (): ()) -> S::f32s {
        let is_weakest = input.abs().min(self.0.limit).simd_eq(check.least);
        f32::times_sign::<S>(is_weakest.select(check.to_weakest, check.to_others), input)
    }

    #[inline(always)]
    fn send(&self, posterior: S::f32s, old: S::f32s, new: S::f32s) -> (S::f32s, S::f32s) {
        self.0.send(posterior, old, new)
    }
}
