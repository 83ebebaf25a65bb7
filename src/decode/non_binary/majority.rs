//! Reliability-based majority logic: a check sends one value, and the weight of that vote.
//!
//! The value is the sum of the other inputs' best values. The weight is the least margin by which
//! any of those is best.

use fearless_simd::prelude::*;

use super::beliefs::Beliefs;
use super::logarithms::Logarithms;
use super::ring::Symbols;
use super::sweep::{CheckRule, Turn};
use crate::decode::Arithmetic;

pub(super) struct Majority<S: Simd> {
    logarithms: Logarithms,
    /// The best value of each input, and its margin.
    choices: Vec<(S::u32s, S::f32s)>,
    syndrome: S::u32s,
    /// The two least margins.
    weakest: [S::f32s; 2],
}

impl<S: Simd> Majority<S> {
    pub fn new(simd: S, degree: usize, arithmetic: &Arithmetic) -> Self {
        let (syndrome, margin) = (S::u32s::splat(simd, 0), S::f32s::splat(simd, 0.0));
        let (logarithms, choices) = (Logarithms::new(arithmetic), vec![(syndrome, margin); degree]);
        Self { logarithms, choices, syndrome, weakest: [margin; 2] }
    }
}

impl<S: Simd, const Q: usize> CheckRule<S, Q> for Majority<S> {
    #[inline(always)]
    fn absorb(&mut self, edge: Turn, posterior: &Symbols<S, Q>, kept: &Beliefs<S, Q>) {
        let simd = self.syndrome.token();
        let (mut choice, endless) = (S::u32s::splat(simd, 0), S::f32s::splat(simd, f32::INFINITY));
        if edge.earlier == 0 {
            (self.syndrome, self.weakest) = (choice, [endless; 2]);
        }
        let (mut best, mut second) = (-endless, -endless);
        for (value, &kept) in kept.iter().enumerate() {
            let belief = posterior.get(value) - kept;
            choice = belief.simd_gt(best).select(S::u32s::splat(simd, value as u32), choice);
            (best, second) = (best.max(belief), second.max(best.min(belief)));
        }
        let (margin, [least, next]) = (best - second, self.weakest);
        self.choices[edge.earlier] = (choice, margin);
        self.syndrome ^= choice;
        self.weakest = [least.min(margin), next.min(least.max(margin))];
    }

    #[inline(always)]
    fn emit(&mut self, edge: Turn, posterior: &mut Symbols<S, Q>, kept: &mut Beliefs<S, Q>) {
        let ((choice, margin), [least, next]) = (self.choices[edge.earlier], self.weakest);
        let weight = self.logarithms.attenuate::<S>(margin.simd_eq(least).select(next, least));
        let (vote, mut costs) = (self.syndrome ^ choice, [weight; Q]);
        for (value, cost) in (0u32..).zip(&mut costs) {
            *cost = vote.simd_eq(value).select(S::f32s::splat(weight.token(), 0.0), weight);
        }
        self.logarithms.send(&costs, posterior, kept);
    }
}
