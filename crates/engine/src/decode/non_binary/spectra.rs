//! The arithmetic of the FFT-based q-ary sum-product algorithm (FFT-QSPA), on probabilities.
//!
//! The distribution of a sum of symbols is the convolution of their distributions, so its spectrum
//! is the product of their spectra. An edge keeps the reciprocal of its message, so that its input
//! is a product too.

use std::ops::{Deref, DerefMut};

use fearless_simd::prelude::*;

use super::beliefs::Beliefs;
use super::hadamard::{ROW, in_registers, of_rows};
use super::{LEAST_MESSAGE, LEAST_POSTERIOR};
use crate::decode::simd::by_degree;
use crate::vector::stage;

/// A spectrum for each edge of a check.
pub(super) struct Spectra<S: Simd, const Q: usize> {
    edges: Vec<Spectrum<S, Q>>,
    /// Scratch memory for `exclude`, where the registers are too few.
    room: Vec<S::f32s>,
}

#[derive(Clone, Copy)]
pub(super) struct Spectrum<S: Simd, const Q: usize> {
    /// An edge's input with its rows transformed. After `combine`, it is the edge's message in the
    /// same form.
    rows: Beliefs<S, Q>,
    /// The factor that makes the input sum to 1.
    pub scale: S::f32s,
}

impl<S: Simd, const Q: usize> Spectrum<S, Q> {
    #[inline(always)]
    pub fn take_input(&mut self, input: impl FnMut(usize) -> S::f32s) {
        of_rows::<S, Q>(
            input,
            #[inline(always)]
            |place, sum| self.rows[place] = sum,
        );
    }

    /// Gives `sink` the message for each value.
    #[inline(always)]
    pub fn send_message(&self, sink: impl FnMut(usize, S::f32s)) {
        of_rows::<S, Q>(
            #[inline(always)]
            |place| self.rows[place],
            sink,
        );
    }
}

/// Returns the posterior from a scaled input and a message, and the reciprocal of the message for
/// the edge to keep. Where the posterior saturates, the edge keeps only what it really added.
#[inline(always)]
pub(super) fn join<S: Simd, const Q: usize>(input: S::f32s, message: S::f32s) -> [S::f32s; 2] {
    let posterior = (input * message.max(Q as f32 * LEAST_MESSAGE)).max(LEAST_POSTERIOR);
    [posterior, input / posterior]
}

impl<S: Simd, const Q: usize> Spectra<S, Q> {
    pub fn new(simd: S, degree: usize) -> Self {
        let one = S::f32s::splat(simd, 1.0);
        let edges = vec![Spectrum { rows: [one; Q], scale: one }; degree];
        Self { edges, room: vec![one; 2 * degree * Q.div_ceil(ROW)] }
    }

    /// Turns the inputs of the first `degree` edges into their messages.
    #[inline(always)]
    pub fn combine(&mut self, simd: S, degree: usize) {
        match const { Q / ROW } {
            0 => self.combine_columns::<1>(simd, degree),
            1 => self.combine_apart::<1>(simd, degree),
            2 => self.combine_apart::<2>(simd, degree),
            4 => self.combine_apart::<4>(simd, degree),
            8 => self.combine_apart::<8>(simd, degree),
            _ => self.combine_apart::<16>(simd, degree),
        }
    }

    /// Runs `combine_columns` without inlining it. A large field can afford the call, and its two
    /// kernels then share the code.
    #[inline(never)]
    fn combine_apart<const HEIGHT: usize>(&mut self, simd: S, degree: usize) {
        stage::update(
            simd,
            #[inline(always)]
            || self.combine_columns::<HEIGHT>(simd, degree),
        );
    }

    #[inline(always)]
    fn combine_columns<const HEIGHT: usize>(&mut self, simd: S, degree: usize) {
        by_degree!(S, degree, DEGREE => {
            if const { DEGREE * HEIGHT <= 24 } {
                return exclude(
                    simd,
                    &mut self.edges[..DEGREE],
                    &mut [[[self.room[0]; HEIGHT]; 2]; DEGREE],
                );
            }
        });
        let room = self.room.as_chunks_mut::<HEIGHT>().0.as_chunks_mut().0;
        exclude(simd, &mut self.edges[..degree], &mut room[..degree]);
    }
}

impl<S: Simd, const Q: usize> Deref for Spectra<S, Q> {
    type Target = [Spectrum<S, Q>];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.edges
    }
}

impl<S: Simd, const Q: usize> DerefMut for Spectra<S, Q> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.edges
    }
}

/// Gives each edge the product of the other edges' spectra.
///
/// Column by column, it completes the forward transform, multiplies, and does the column half of
/// the inverse transform. For each edge, `room` holds its column and the product of the columns of
/// the edges before it.
#[inline(always)]
pub(super) fn exclude<S: Simd, const Q: usize, const HEIGHT: usize>(
    simd: S,
    spectra: &mut [Spectrum<S, Q>],
    room: &mut [[[S::f32s; HEIGHT]; 2]],
) {
    let (ones, width) = ([S::f32s::splat(simd, 1.0); HEIGHT], Q / HEIGHT);
    for Spectrum { rows, scale } in &mut *spectra {
        in_registers::<S, HEIGHT>(
            #[inline(always)]
            |row| rows[row * width],
            #[inline(always)]
            |row, sum| {
                if row == 0 {
                    *scale = sum.recip();
                }
            },
        );
    }
    for column in 0..width {
        let (mut before, mut after) = (ones, ones);
        for (Spectrum { rows, scale }, [input, product]) in spectra.iter_mut().zip(&mut *room) {
            in_registers::<S, HEIGHT>(
                #[inline(always)]
                |row| rows[row * width + column],
                #[inline(always)]
                |row, sum| {
                    (input[row], product[row]) = (sum * *scale, before[row]);
                    before[row] *= input[row];
                },
            );
        }
        for (Spectrum { rows, .. }, [input, product]) in spectra.iter_mut().zip(&*room).rev() {
            in_registers::<S, HEIGHT>(
                #[inline(always)]
                |row| {
                    let others = product[row] * after[row];
                    after[row] *= input[row];
                    others
                },
                #[inline(always)]
                |row, sum| rows[row * width + column] = sum,
            );
        }
    }
}
