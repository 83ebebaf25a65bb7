//! The Walsh-Hadamard transform, which is the Fourier transform over GF(2^p).

use fearless_simd::prelude::*;

use super::beliefs::Beliefs;

/// Transforms the Q values of `source` into `spectrum`, divided by their sum. Returns the divisor's
/// reciprocal.
///
/// Stores bound the speed of both directions. So they work in registers, in at most two passes,
/// and let the caller's work before and after join those passes.
#[inline(always)]
pub(super) fn forward<S: Simd, const Q: usize>(
    mut source: impl FnMut(usize) -> S::f32s,
    spectrum: &mut Beliefs<S, Q>,
) -> S::f32s {
    let mut scale = spectrum[0];
    transform::<S, Q>(
        spectrum,
        #[inline(always)]
        |_, value| source(value),
        #[inline(always)]
        |spectrum, frequency, sum| {
            if frequency == 0 {
                scale = sum.recip();
            }
            spectrum[frequency] = sum * scale;
        },
    );
    scale
}

/// Hands `sink` the values of a spectrum times Q, and destroys it.
#[inline(always)]
pub(super) fn inverse<S: Simd, const Q: usize>(
    spectrum: &mut Beliefs<S, Q>,
    mut sink: impl FnMut(usize, S::f32s),
) {
    transform::<S, Q>(
        spectrum,
        #[inline(always)]
        |spectrum, frequency| spectrum[frequency],
        #[inline(always)]
        |_, value, sum| sink(value, sum),
    );
}

/// Between the passes the values lie in `room`, where `source` and `sink` may use their own places.
/// Result 0 comes first.
#[inline(always)]
fn transform<S: Simd, const Q: usize>(
    room: &mut Beliefs<S, Q>,
    source: impl FnMut(&[S::f32s], usize) -> S::f32s,
    sink: impl FnMut(&mut [S::f32s], usize, S::f32s),
) {
    match Q {
        32 => in_two_passes::<S, 8, 4>(room, source, sink),
        64 => in_two_passes::<S, 8, 8>(room, source, sink),
        128 => in_two_passes::<S, 16, 8>(room, source, sink),
        256 => in_two_passes::<S, 16, 16>(room, source, sink),
        _ => in_registers::<S, Q>(room, source, sink),
    }
}

#[inline(always)]
fn in_two_passes<S: Simd, const ROW: usize, const COLUMN: usize>(
    room: &mut [S::f32s],
    mut source: impl FnMut(&[S::f32s], usize) -> S::f32s,
    mut sink: impl FnMut(&mut [S::f32s], usize, S::f32s),
) {
    for row in 0..COLUMN {
        in_registers::<S, ROW>(
            room,
            #[inline(always)]
            |room, column| source(room, row * ROW + column),
            #[inline(always)]
            |room, column, value| room[row * ROW + column] = value,
        );
    }
    for column in 0..ROW {
        in_registers::<S, COLUMN>(
            room,
            #[inline(always)]
            |room, row| room[row * ROW + column],
            #[inline(always)]
            |room, row, value| sink(room, row * ROW + column, value),
        );
    }
}

/// A loop of at most 16 turns. Left to the compiler, one with a long body stays a loop, and
/// then keeps its array in memory.
macro_rules! unrolled {
    (for $index:ident in 0..$count:ident $body:block) => {
        unrolled!($index, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($index:ident, $count:ident, $body:block, $($turn:literal)*) => {$(
        if const { $turn < $count } {
            let $index: usize = $turn;
            $body
        }
    )*};
}

#[inline(always)]
fn in_registers<S: Simd, const N: usize>(
    room: &mut [S::f32s],
    mut source: impl FnMut(&[S::f32s], usize) -> S::f32s,
    mut sink: impl FnMut(&mut [S::f32s], usize, S::f32s),
) {
    let mut values = [source(room, 0); N];
    unrolled!(for index in 0..N {
        if index > 0 {
            values[index] = source(room, index);
        }
    });
    butterflies::<S, N, 1>(&mut values);
    butterflies::<S, N, 2>(&mut values);
    butterflies::<S, N, 4>(&mut values);
    butterflies::<S, N, 8>(&mut values);
    unrolled!(for index in 0..N {
        sink(room, index, values[index]);
    });
}

#[inline(always)]
fn butterflies<S: Simd, const N: usize, const SPAN: usize>(values: &mut [S::f32s; N]) {
    for pair in 0..if SPAN < N { N / 2 } else { 0 } {
        let low = pair + pair / SPAN * SPAN;
        let (a, b) = (values[low], values[low + SPAN]);
        (values[low], values[low + SPAN]) = (a + b, a - b);
    }
}
