//! The FFT-based q-ary sum-product algorithm (FFT-QSPA), on probabilities.
//!
//! The distribution of a sum of symbols is the convolution of theirs, and so the product of their
//! spectra. An edge keeps the reciprocal of its message, so that its input is a product too.

use fearless_simd::prelude::*;

use super::beliefs::Beliefs;
use super::hadamard::transform;
use super::ring::Symbols;
use super::sweep::{CheckRule, Turn};
use super::{LEAST_MESSAGE, LEAST_POSTERIOR};

pub(super) struct SumProduct<S: Simd, const Q: usize> {
    /// Entry i is the product of the first i spectra.
    prefixes: Vec<Beliefs<S, Q>>,
    /// Entry i is the i-th spectrum from the end, and once emitted the product of the last i.
    suffixes: Vec<Beliefs<S, Q>>,
    /// For each edge, what makes its input sum to 1.
    scales: Vec<S::f32s>,
    scratch: Beliefs<S, Q>,
    /// Whether other checks change a posterior between `absorb` and `emit`.
    is_flooding: bool,
}

impl<S: Simd, const Q: usize> SumProduct<S, Q> {
    pub fn new(simd: S, degree: usize, is_flooding: bool) -> Self {
        let one = S::f32s::splat(simd, 1.0);
        let products = vec![[one; Q]; degree + 1];
        let (prefixes, scales) = (products.clone(), vec![one; degree]);
        Self { prefixes, suffixes: products, scales, scratch: [one; Q], is_flooding }
    }
}

impl<S: Simd, const Q: usize> CheckRule<S, Q> for SumProduct<S, Q> {
    #[inline(always)]
    fn absorb(&mut self, edge: Turn, posterior: &Symbols<S, Q>, kept: &Beliefs<S, Q>) {
        let [before, including] = pair(&mut self.prefixes, edge.earlier);
        let (spectrum, mut scale) = (&mut self.suffixes[edge.later + 1], kept[0]);
        transform::<S, Q>(
            &mut self.scratch,
            #[inline(always)]
            |value| posterior.get(value) * kept[value],
            #[inline(always)]
            |frequency, sum| {
                if frequency == 0 {
                    scale = sum.recip();
                }
                let sum = sum * scale;
                (spectrum[frequency], including[frequency]) = (sum, before[frequency] * sum);
            },
        );
        self.scales[edge.earlier] = scale;
    }

    #[inline(always)]
    fn emit(&mut self, edge: Turn, posterior: &mut Symbols<S, Q>, kept: &mut Beliefs<S, Q>) {
        let before = &self.prefixes[edge.earlier];
        let [after, including] = pair(&mut self.suffixes, edge.later);
        let mut scale = self.scales[edge.earlier];
        if self.is_flooding {
            let mut largest = S::f32s::splat(scale.token(), 0.0);
            for (value, &kept) in kept.iter().enumerate() {
                largest = largest.max(posterior.get(value) * kept);
            }
            scale = largest.recip();
        }
        transform::<S, Q>(
            &mut self.scratch,
            #[inline(always)]
            |frequency| {
                let after = after[frequency];
                including[frequency] *= after;
                before[frequency] * after
            },
            // The transform is its own inverse but for a factor of Q.
            #[inline(always)]
            |value, message| {
                let input = posterior.get(value) * kept[value] * scale;
                let updated = (input * message.max(Q as f32 * LEAST_MESSAGE)).max(LEAST_POSTERIOR);
                // Where the posterior saturates, the edge keeps only what it really added.
                kept[value] = input / updated;
                posterior.set(value, updated);
            },
        );
    }
}

#[inline(always)]
fn pair<T>(list: &mut [T], first: usize) -> &mut [T; 2] {
    list[first..].first_chunk_mut().expect("there is one more product than there are edges")
}
