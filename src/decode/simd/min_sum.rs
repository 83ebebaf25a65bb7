//! Min-sum: out = (product of the other signs) · max(scale · least other magnitude - offset, 0).

use fearless_simd::prelude::*;

use super::CheckRule;
use crate::decode::{Arithmetic, Attenuation};
use crate::vector::{Integer, Number};

/// The two least magnitudes of a check's inputs and the product of their signs.
#[derive(Clone, Copy)]
pub(crate) struct Minima<Magnitude, Signs> {
    least: Magnitude,
    second: Magnitude,
    signs: Signs,
    /// The message to every edge but the weakest. `second` becomes the message to that one.
    usual: Magnitude,
}

impl<M: Copy, V> Minima<M, V> {
    #[inline(always)]
    fn absorb<S: Simd>(&mut self, magnitude: M)
    where
        M: SimdBase<S>,
    {
        self.second = self.second.min(self.least.max(magnitude));
        self.least = self.least.min(magnitude);
    }

    #[inline(always)]
    fn for_edge<S: Simd>(&self, own_magnitude: M) -> M
    where
        M: SimdBase<S>,
    {
        own_magnitude.simd_eq(self.least).select(self.second, self.usual)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct IntegerMinSum<S: Simd, N: Integer> {
    posterior_limit: N::Vector<S>,
    /// In fixed point, like the rest.
    message_limit: N::Wide<S>,
    factor: N::Wide<S>,
    half: N::Wide<S>,
    deduction: N::Wide<S>,
}

impl<S: Simd, N: Integer> IntegerMinSum<S, N> {
    #[inline(always)]
    fn in_fixed_point(&self, magnitude: N::Wide<S>) -> N::Wide<S> {
        let is_strong =
            (magnitude >> Attenuation::STRONG.ilog2()).min(N::splat_wide(magnitude.token(), 1));
        let scaled = magnitude * self.factor + self.half + is_strong;
        scaled.saturating_sub(self.deduction).min(self.message_limit)
    }

    /// Multiplies the even and the odd lanes apart, each in the room of both.
    #[inline(always)]
    pub fn attenuate(&self, magnitude: N::Magnitude<S>) -> N::Magnitude<S> {
        let bits = N::BITS as u32;
        let low = N::splat_wide(magnitude.token(), (1 << bits) - 1);
        let pairs: N::Wide<S> = magnitude.bitcast();
        let (even, odd) = (self.in_fixed_point(pairs & low), self.in_fixed_point(pairs >> bits));
        (even >> bits | odd & !low).bitcast()
    }
}

impl<S: Simd, N: Integer> CheckRule<S> for IntegerMinSum<S, N> {
    type Number = N;
    type Summary = Minima<N::Magnitude<S>, N::Vector<S>>;
    type Note = ();

    #[inline(always)]
    fn new(simd: S, arithmetic: &Arithmetic) -> Self {
        let splat = |value| N::Vector::<S>::splat(simd, N::from_f32(value));
        Self {
            posterior_limit: splat(arithmetic.posterior_limit),
            message_limit: N::splat_wide(simd, (arithmetic.message_limit as u32) << N::BITS),
            factor: N::splat_wide(simd, arithmetic.attenuation.factor),
            half: N::splat_wide(simd, arithmetic.attenuation.half),
            deduction: N::splat_wide(simd, arithmetic.attenuation.deduction),
        }
    }

    #[inline(always)]
    fn blank_note(_: S) {}

    #[inline(always)]
    fn open(&self) -> Self::Summary {
        let limit = self.posterior_limit.bitcast();
        Minima { least: limit, second: limit, signs: self.posterior_limit, usual: limit }
    }

    #[inline(always)]
    fn absorb(&self, check: &mut Self::Summary, input: N::Vector<S>) {
        check.absorb(input.abs().bitcast());
        check.signs = N::multiply_signs(check.signs, input);
    }

    #[inline(always)]
    fn close(&self, check: &mut Self::Summary) {
        (check.usual, check.second) = (self.attenuate(check.least), self.attenuate(check.second));
    }

    #[inline(always)]
    fn emit(&self, check: &mut Self::Summary, input: N::Vector<S>, (): ()) -> N::Vector<S> {
        let magnitude = check.for_edge(input.abs().bitcast());
        N::with_sign(magnitude.bitcast(), N::multiply_signs(check.signs, input))
    }

    #[inline(always)]
    fn input(&self, posterior: N::Vector<S>, message: N::Vector<S>) -> N::Vector<S> {
        N::saturating_sub(posterior, message)
    }

    #[inline(always)]
    fn send(
        &self,
        posterior: N::Vector<S>,
        old: N::Vector<S>,
        new: N::Vector<S>,
    ) -> (N::Vector<S>, N::Vector<S>) {
        let wanted = N::saturating_add(posterior, new - old);
        let updated = wanted.min(self.posterior_limit).max(-self.posterior_limit);
        (updated, updated - (posterior - old))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct FloatMinSum<S: Simd> {
    limit: S::f32s,
    scale: S::f32s,
    offset: S::f32s,
}

impl<S: Simd> CheckRule<S> for FloatMinSum<S> {
    type Number = f32;
    type Summary = Minima<S::f32s, S::f32s>;
    type Note = ();

    #[inline(always)]
    fn new(simd: S, arithmetic: &Arithmetic) -> Self {
        Self {
            limit: S::f32s::splat(simd, arithmetic.message_limit),
            scale: S::f32s::splat(simd, arithmetic.attenuation.scale),
            offset: S::f32s::splat(simd, arithmetic.attenuation.offset),
        }
    }

    #[inline(always)]
    fn blank_note(_: S) {}

    #[inline(always)]
    fn open(&self) -> Self::Summary {
        Minima { least: self.limit, second: self.limit, signs: self.limit, usual: self.limit }
    }

    #[inline(always)]
    fn absorb(&self, check: &mut Self::Summary, input: S::f32s) {
        check.absorb(input.abs());
        check.signs = f32::multiply_signs::<S>(check.signs, input);
    }

    #[inline(always)]
    fn close(&self, check: &mut Self::Summary) {
        check.usual = (check.least * self.scale - self.offset).max(0.0);
        check.second = (check.second * self.scale - self.offset).max(0.0);
    }

    #[inline(always)]
    fn emit(&self, check: &mut Self::Summary, input: S::f32s, (): ()) -> S::f32s {
        check.for_edge(input.abs()).copysign(f32::multiply_signs::<S>(check.signs, input))
    }
}
