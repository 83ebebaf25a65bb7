//! The FFT-based q-ary sum-product algorithm (FFT-QSPA), on probabilities.
//!
//! The distribution of a sum of symbols is the convolution of theirs, and so the product of their
//! spectra. An edge keeps the reciprocal of its message, so that its input is a product too.

use fearless_simd::prelude::*;

use super::beliefs::Beliefs;
use super::hadamard::{ROW, in_registers, of_rows};
use super::ring::Symbols;
use super::sweep::{CheckRule, Turn};
use super::{LEAST_MESSAGE, LEAST_POSTERIOR};
use crate::decode::simd::by_degree;

pub(super) struct SumProduct<S: Simd, const Q: usize> {
    edges: Vec<Edge<S, Q>>,
    /// For `exclude`, where the registers will not do.
    room: Vec<S::f32s>,
    /// Whether other checks change a posterior between `absorb` and `emit`.
    is_flooding: bool,
}

#[derive(Clone)]
struct Edge<S: Simd, const Q: usize> {
    /// The input with its rows transformed, and once combined the message likewise.
    rows: Beliefs<S, Q>,
    /// What makes the input sum to 1.
    scale: S::f32s,
}

impl<S: Simd, const Q: usize> SumProduct<S, Q> {
    pub fn new(simd: S, degree: usize, is_flooding: bool) -> Self {
        let one = S::f32s::splat(simd, 1.0);
        let edges = vec![Edge { rows: [one; Q], scale: one }; degree];
        Self { edges, room: vec![one; 2 * degree * Q.div_ceil(ROW)], is_flooding }
    }

    #[inline(always)]
    fn combine_columns<const HEIGHT: usize>(&mut self, degree: usize) {
        by_degree!(S, degree, DEGREE => {
            if const { DEGREE * HEIGHT <= 24 } {
                return exclude(&mut self.edges[..DEGREE], &mut [[[self.room[0]; HEIGHT]; 2]; DEGREE]);
            }
        });
        let room = self.room.as_chunks_mut::<HEIGHT>().0.as_chunks_mut().0;
        exclude(&mut self.edges[..degree], &mut room[..degree]);
    }
}

/// Column by column, completes the spectra, gives each edge the product of the others', and takes
/// that half way back. `room` holds an edge's column, and the product of those before it.
#[inline(always)]
fn exclude<S: Simd, const Q: usize, const HEIGHT: usize>(
    edges: &mut [Edge<S, Q>],
    room: &mut [[[S::f32s; HEIGHT]; 2]],
) {
    let (ones, width) = ([S::f32s::splat(room[0][0][0].token(), 1.0); HEIGHT], Q / HEIGHT);
    for column in 0..width {
        let (mut before, mut after) = (ones, ones);
        for (Edge { rows, scale }, [own, product]) in edges.iter_mut().zip(&mut *room) {
            in_registers::<S, HEIGHT>(
                #[inline(always)]
                |row| rows[row * width + column],
                #[inline(always)]
                |row, sum| {
                    if row == 0 && column == 0 {
                        *scale = sum.recip();
                    }
                    (own[row], product[row]) = (sum * *scale, before[row]);
                    before[row] *= own[row];
                },
            );
        }
        for (Edge { rows, .. }, [own, product]) in edges.iter_mut().zip(&*room).rev() {
            in_registers::<S, HEIGHT>(
                #[inline(always)]
                |row| {
                    let others = product[row] * after[row];
                    after[row] *= own[row];
                    others
                },
                #[inline(always)]
                |row, sum| rows[row * width + column] = sum,
            );
        }
    }
}

impl<S: Simd, const Q: usize> CheckRule<S, Q> for SumProduct<S, Q> {
    #[inline(always)]
    fn absorb(&mut self, edge: Turn, posterior: &Symbols<S, Q>, kept: &Beliefs<S, Q>) {
        let rows = &mut self.edges[edge.earlier].rows;
        of_rows::<S, Q>(
            #[inline(always)]
            |value| posterior.get(value) * kept[value],
            #[inline(always)]
            |place, sum| rows[place] = sum,
        );
    }

    #[inline(always)]
    fn combine(&mut self, degree: usize) {
        match const { Q / ROW } {
            2 => self.combine_columns::<2>(degree),
            4 => self.combine_columns::<4>(degree),
            8 => self.combine_columns::<8>(degree),
            16 => self.combine_columns::<16>(degree),
            _ => self.combine_columns::<1>(degree),
        }
    }

    #[inline(always)]
    fn emit(&mut self, edge: Turn, posterior: &mut Symbols<S, Q>, kept: &mut Beliefs<S, Q>) {
        let Edge { ref rows, mut scale } = self.edges[edge.earlier];
        if self.is_flooding {
            let mut largest = S::f32s::splat(scale.token(), 0.0);
            for (value, &kept) in kept.iter().enumerate() {
                largest = largest.max(posterior.get(value) * kept);
            }
            scale = largest.recip();
        }
        of_rows::<S, Q>(
            #[inline(always)]
            |place| rows[place],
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
