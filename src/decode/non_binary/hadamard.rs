//! The Walsh-Hadamard transform, which is the Fourier transform over GF(2^p).

use fearless_simd::prelude::*;

use super::beliefs::Beliefs;

/// Transforms the Q values of `source`, and hands the results to `sink`, number 0 first.
///
/// Stores bound its speed. So it works in registers, in at most two passes, and lets the caller's
/// work before and after join those passes.
#[inline(always)]
pub(super) fn transform<S: Simd, const Q: usize>(
    scratch: &mut Beliefs<S, Q>,
    source: impl FnMut(usize) -> S::f32s,
    sink: impl FnMut(usize, S::f32s),
) {
    match Q {
        16 => in_two_passes::<S, 4, 4>(scratch, source, sink),
        32 => in_two_passes::<S, 8, 4>(scratch, source, sink),
        64 => in_two_passes::<S, 8, 8>(scratch, source, sink),
        128 => in_two_passes::<S, 16, 8>(scratch, source, sink),
        256 => in_two_passes::<S, 16, 16>(scratch, source, sink),
        _ => in_registers::<S, Q>(source, sink),
    }
}

#[inline(always)]
fn in_two_passes<S: Simd, const ROW: usize, const COLUMN: usize>(
    scratch: &mut [S::f32s],
    mut source: impl FnMut(usize) -> S::f32s,
    mut sink: impl FnMut(usize, S::f32s),
) {
    for row in 0..COLUMN {
        in_registers::<S, ROW>(
            #[inline(always)]
            |column| source(row * ROW + column),
            #[inline(always)]
            |column, value| scratch[row * ROW + column] = value,
        );
    }
    for column in 0..ROW {
        in_registers::<S, COLUMN>(
            #[inline(always)]
            |row| scratch[row * ROW + column],
            #[inline(always)]
            |row, value| sink(row * ROW + column, value),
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
    mut source: impl FnMut(usize) -> S::f32s,
    mut sink: impl FnMut(usize, S::f32s),
) {
    let mut values = [source(0); N];
    unrolled!(for index in 0..N {
        if index > 0 {
            values[index] = source(index);
        }
    });
    butterflies::<S, N, 1>(&mut values);
    butterflies::<S, N, 2>(&mut values);
    butterflies::<S, N, 4>(&mut values);
    butterflies::<S, N, 8>(&mut values);
    unrolled!(for index in 0..N {
        sink(index, values[index]);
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
