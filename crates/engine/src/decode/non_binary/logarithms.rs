//! The arithmetic that min-sum and majority logic share, on logarithms. It runs in floats, which
//! also hold the values of the integer precisions exactly. Only min-sum with a `list_size` and
//! majority logic need that, since [`super::integers`] runs the other integer decoders.

use std::ops::Sub;

use fearless_simd::prelude::*;

use super::beliefs::Beliefs;
use super::check::EdgeBeliefs;
use crate::decode::{Arithmetic, Attenuation};

#[derive(Clone, Copy)]
pub(super) struct Logarithms {
    attenuation: Attenuation,
    is_float: bool,
    message_limit: f32,
    posterior_limit: f32,
}

impl Logarithms {
    pub fn new(arithmetic: &Arithmetic) -> Self {
        let Arithmetic { attenuation, message_limit, posterior_limit, .. } = *arithmetic;
        let is_float = arithmetic.quantiser.step.is_none();
        Self { attenuation, is_float, message_limit, posterior_limit }
    }

    /// Returns the variable-to-check message: the posterior without the edge's message, shifted so
    /// that its best value is 0.
    #[inline(always)]
    pub fn input<S: Simd, const Q: usize>(edge: &EdgeBeliefs<S, Q>) -> Beliefs<S, Q> {
        let mut input = [edge.input(0, Sub::sub); Q];
        for (value, belief) in input.iter_mut().enumerate() {
            *belief = edge.input(value, Sub::sub);
        }
        let best = best::<S, Q>(&input);
        for belief in &mut input {
            *belief -= best;
        }
        input
    }

    /// Scales and offsets a cost, which says how far a value lies behind the best one.
    #[inline(always)]
    pub fn attenuate<S: Simd>(&self, cost: S::f32s) -> S::f32s {
        let Attenuation { scale, offset, factor, half, deduction, shift } = self.attenuation;
        let cost = cost.min(self.posterior_limit);
        if self.is_float {
            return (cost * scale - offset).max(0.0);
        }
        let cost: S::u32s = cost.to_int::<S::i32s>().bitcast();
        let scaled = cost * factor + half;
        let scaled = cost.simd_ge(Attenuation::STRONG).select(scaled + 1, scaled);
        let reduced: S::i32s = ((scaled.max(deduction) - deduction) >> shift).bitcast();
        reduced.to_float::<S::f32s>().min(self.message_limit)
    }

    /// Replaces the message of an edge by a message with these costs, and updates the posterior.
    #[inline(always)]
    pub fn send<S: Simd, const Q: usize>(
        &self,
        costs: &Beliefs<S, Q>,
        edge: &mut EdgeBeliefs<S, Q>,
    ) {
        let input = Self::input(edge);
        let mut best = input[0] - costs[0];
        for value in 1..Q {
            best = best.max(input[value] - costs[value]);
        }
        for value in 0..Q {
            let updated = (input[value] - costs[value] - best).max(-self.posterior_limit);
            // Where the posterior saturates, the edge keeps only what it really added.
            edge.set(value, updated, updated - input[value]);
        }
    }
}

#[inline(always)]
fn best<S: Simd, const Q: usize>(beliefs: &Beliefs<S, Q>) -> S::f32s {
    let mut best = beliefs[0];
    for &belief in beliefs {
        best = best.max(belief);
    }
    best
}
