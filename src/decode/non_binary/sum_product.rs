//! The FFT-based q-ary sum-product algorithm (FFT-QSPA), on probabilities.
//!
//! The distribution of a sum of symbols is the convolution of theirs, and so the product of their
//! spectra. An edge keeps the reciprocal of its message, so that its input is a product too.

use fearless_simd::prelude::*;

use super::beliefs::Beliefs;
use super::hadamard;
use super::ring::Symbols;
use super::sweep::{CheckRule, Turn};
use super::{LEAST_MESSAGE, LEAST_POSTERIOR};
use crate::decode::simd::by_degree;

pub(super) struct SumProduct<S: Simd, const Q: usize> {
    edges: Vec<Edge<S, Q>>,
    /// Room for one frequency of a check of high degree.
    products: Vec<S::f32s>,
    /// Whether other checks change a posterior between `absorb` and `emit`.
    is_flooding: bool,
}

#[derive(Clone)]
struct Edge<S: Simd, const Q: usize> {
    /// Of the input, and once combined of the message.
    spectrum: Beliefs<S, Q>,
    /// What makes the input sum to 1.
    scale: S::f32s,
}

impl<S: Simd, const Q: usize> SumProduct<S, Q> {
    pub fn new(simd: S, degree: usize, is_flooding: bool) -> Self {
        let one = S::f32s::splat(simd, 1.0);
        let edges = vec![Edge { spectrum: [one; Q], scale: one }; degree];
        Self { edges, products: vec![one; degree], is_flooding }
    }
}

/// Replaces each spectrum by the product of the others. All are 1 at frequency 0.
#[inline(always)]
fn exclude<S: Simd, const Q: usize>(edges: &mut [Edge<S, Q>], products: &mut [S::f32s]) {
    let one = S::f32s::splat(products[0].token(), 1.0);
    for frequency in 1..Q {
        let (mut before, mut after) = (one, one);
        for (edge, product) in edges.iter().zip(&mut *products) {
            (*product, before) = (before, before * edge.spectrum[frequency]);
        }
        for (edge, &product) in edges.iter_mut().zip(&*products).rev() {
            let own = std::mem::replace(&mut edge.spectrum[frequency], product * after);
            after *= own;
        }
    }
}

impl<S: Simd, const Q: usize> CheckRule<S, Q> for SumProduct<S, Q> {
    #[inline(always)]
    fn absorb(&mut self, edge: Turn, posterior: &Symbols<S, Q>, kept: &Beliefs<S, Q>) {
        let own = &mut self.edges[edge.earlier];
        own.scale = hadamard::forward::<S, Q>(
            #[inline(always)]
            |value| posterior.get(value) * kept[value],
            &mut own.spectrum,
        );
    }

    #[inline(always)]
    fn combine(&mut self, degree: usize) {
        by_degree!(S, degree, DEGREE => {
            return exclude(&mut self.edges[..DEGREE], &mut [self.products[0]; DEGREE]);
        });
        exclude(&mut self.edges[..degree], &mut self.products[..degree]);
    }

    #[inline(always)]
    fn emit(&mut self, edge: Turn, posterior: &mut Symbols<S, Q>, kept: &mut Beliefs<S, Q>) {
        let Edge { ref mut spectrum, mut scale } = self.edges[edge.earlier];
        if self.is_flooding {
            let mut largest = S::f32s::splat(scale.token(), 0.0);
            for (value, &kept) in kept.iter().enumerate() {
                largest = largest.max(posterior.get(value) * kept);
            }
            scale = largest.recip();
        }
        hadamard::inverse::<S, Q>(
            spectrum,
            #[inline(always)]
            |value, message| {
                let message = message.max(Q as f32 * LEAST_MESSAGE);
                posterior.update(
                    value,
                    #[inline(always)]
                    |old| {
                        let input = old * kept[value] * scale;
                        let updated = (input * message).max(LEAST_POSTERIOR);
                        // Where the posterior saturates, the edge keeps only what it really added.
                        kept[value] = input / updated;
                        updated
                    },
                );
            },
        );
    }
}
