//! 8-bit min-sum for vectors that can look up a table of 128 bytes in one instruction.
//!
//! With attenuation that cheap on every edge, the least of the other magnitudes is best found
//! as the lesser of the least before the edge and the least after it. That takes fewer
//! instructions than two minima and a comparison, and gives the same integers.

use fearless_simd::prelude::*;

use super::{CheckRule, IntegerMinSum};
use crate::decode::{Arithmetic, Settings};
use crate::vector::Number;

#[derive(Clone, Copy)]
pub(crate) struct TableMinSum<S: Simd> {
    /// The message for each least magnitude.
    table: [S::u8s; 2],
}

impl<S: Simd> TableMinSum<S> {
    pub const IS_FAST: bool = S::u8s::LEN == 64;

    /// Whether the posteriors use all 8 bits, so that the hardware saturates them.
    pub fn serves(settings: &Settings) -> bool {
        settings.precision.bits() == 8
            && settings.widths().is_some_and(|[_, _, posterior]| posterior == 8)
    }
}

impl<S: Simd> CheckRule<S> for TableMinSum<S> {
    type Number = i8;
    /// The least magnitude so far, and the product of the signs.
    type Summary = (S::u8s, S::i8s);
    /// The least magnitude before the edge.
    type Note = S::u8s;

    fn new(simd: S, arithmetic: &Arithmetic) -> Self {
        let rule = IntegerMinSum::<S, i8>::new(simd, arithmetic);
        Self {
            table: [0, 64]
                .map(|first| rule.attenuate(S::u8s::from_fn(simd, |at| first + at as u8))),
        }
    }

    #[inline(always)]
    fn blank_note(simd: S) -> S::u8s {
        S::u8s::splat(simd, 127)
    }

    #[inline(always)]
    fn open(&self) -> Self::Summary {
        let simd = self.table[0].token();
        (Self::blank_note(simd), i8::zeros(simd))
    }

    #[inline(always)]
    fn absorb(&self, (least, signs): &mut Self::Summary, input: S::i8s) -> S::u8s {
        *signs ^= input;
        std::mem::replace(least, least.min(input.unsigned_abs()))
    }

    #[inline(always)]
    fn close(&self, (least, _): &mut Self::Summary) {
        *least = Self::blank_note(least.token());
    }

    #[inline(always)]
    fn emit(&self, (after, signs): &mut Self::Summary, input: S::i8s, before: S::u8s) -> S::i8s {
        let least = before.min(std::mem::replace(after, after.min(input.unsigned_abs())));
        let magnitude = self.table[0].concat_swizzle_dyn(self.table[1], least);
        i8::with_sign::<S>(magnitude.cast_signed(), *signs ^ input)
    }

    #[inline(always)]
    fn input(&self, posterior: S::i8s, message: S::i8s) -> S::i8s {
        posterior.saturating_sub(message)
    }

    #[inline(always)]
    fn send(&self, posterior: S::i8s, old: S::i8s, new: S::i8s) -> (S::i8s, S::i8s) {
        let updated = posterior.saturating_add(new - old).max(-127);
        (updated, updated - (posterior - old))
    }
}
