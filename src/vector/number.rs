//! The number types of the decoders, so that one kernel serves `i8`, `i16` and `f32`.

use std::ops::Neg;

use bytemuck::Pod;
use fearless_simd::prelude::*;

/// A type that holds LLRs. Between modules they travel as `f32`, which is exact for all three.
pub(crate) trait Number: Pod + SimdElement + From<i8> + Into<f32> + Send + Sync {
    const IS_FLOAT: bool;

    type Vector<S: Simd>: SimdBase<S, Element = Self, ByteVector = S::u8s>
        + Neg<Output = Self::Vector<S>>;

    fn from_f32(value: f32) -> Self;

    #[inline(always)]
    fn zeros<S: Simd>(simd: S) -> Self::Vector<S> {
        SimdBase::splat(simd, Self::default())
    }

    /// A vector that is zero exactly where one of these is. `so_far` is not negative.
    fn keep_zeros<S: Simd>(so_far: Self::Vector<S>, next: Self::Vector<S>) -> Self::Vector<S>;

    /// The lanes whose sign bit is set.
    fn is_negative<S: Simd>(vector: Self::Vector<S>) -> Mask<S, Self>;

    /// A vector whose signs are the products of the signs of two others.
    #[inline(always)]
    fn multiply_signs<S: Simd>(a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S> {
        Bytes::from_bytes(a.to_bytes() ^ b.to_bytes())
    }

    #[inline(always)]
    fn with_sign<S: Simd>(magnitude: Self::Vector<S>, sign: Self::Vector<S>) -> Self::Vector<S> {
        Self::is_negative(sign).select(-magnitude, magnitude)
    }
}

pub(crate) type Mask<S, N> = <<N as Number>::Vector<S> as SimdBase<S>>::Mask;

/// What integer min-sum needs beyond [`Number`].
pub(crate) trait Integer: Number {
    /// Magnitudes are unsigned, so that the most negative value has one.
    type Magnitude<S: Simd>: SimdInt<S, ByteVector = S::u8s, Mask = Mask<S, Self>>;
    /// Lanes of twice the width, for products.
    type Wide<S: Simd>: SimdInt<S, ByteVector = S::u8s>;

    fn splat_wide<S: Simd>(simd: S, value: u32) -> Self::Wide<S>;
    fn saturating_add<S: Simd>(a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn saturating_sub<S: Simd>(a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
}

macro_rules! integer {
    ($number:ty, $vector:ident, $magnitude:ident, $wide:ident, $wide_element:ty) => {
        impl Number for $number {
            const IS_FLOAT: bool = false;
            type Vector<S: Simd> = S::$vector;

            #[inline(always)]
            fn from_f32(value: f32) -> Self {
                value as Self
            }

            #[inline(always)]
            fn is_negative<S: Simd>(vector: S::$vector) -> Mask<S, Self> {
                vector.simd_lt(0)
            }

            #[inline(always)]
            fn keep_zeros<S: Simd>(so_far: S::$vector, next: S::$vector) -> S::$vector {
                so_far.cast_unsigned().min(next.cast_unsigned()).cast_signed()
            }
        }

        impl Integer for $number {
            type Magnitude<S: Simd> = S::$magnitude;
            type Wide<S: Simd> = S::$wide;

            #[inline(always)]
            fn splat_wide<S: Simd>(simd: S, value: u32) -> S::$wide {
                S::$wide::splat(simd, value as $wide_element)
            }

            #[inline(always)]
            fn saturating_add<S: Simd>(a: S::$vector, b: S::$vector) -> S::$vector {
                a.saturating_add(b)
            }

            #[inline(always)]
            fn saturating_sub<S: Simd>(a: S::$vector, b: S::$vector) -> S::$vector {
                a.saturating_sub(b)
            }
        }
    };
}
integer!(i8, i8s, u8s, u16s, u16);
integer!(i16, i16s, u16s, u32s, u32);

impl Number for f32 {
    const IS_FLOAT: bool = true;
    type Vector<S: Simd> = S::f32s;

    #[inline(always)]
    fn from_f32(value: f32) -> Self {
        value
    }

    #[inline(always)]
    fn is_negative<S: Simd>(vector: S::f32s) -> S::mask32s {
        vector.is_sign_negative()
    }

    #[inline(always)]
    fn keep_zeros<S: Simd>(so_far: S::f32s, next: S::f32s) -> S::f32s {
        so_far.min(next.abs())
    }

    #[inline(always)]
    fn with_sign<S: Simd>(magnitude: S::f32s, sign: S::f32s) -> S::f32s {
        magnitude.copysign(sign)
    }
}

/// The vector that starts at element `at`.
#[inline(always)]
pub(crate) fn load<S: Simd, V: SimdBase<S>>(simd: S, values: &[V::Element], at: usize) -> V {
    V::from_slice(simd, &values[at..at + V::LEN])
}

#[inline(always)]
pub(crate) fn store<S: Simd, V: SimdBase<S>>(vector: V, values: &mut [V::Element], at: usize) {
    vector.store_slice(&mut values[at..at + V::LEN]);
}

/// Asks for the cache line of element `at`, which may lie past the end.
#[inline(always)]
pub(crate) fn prefetch<S: Simd, T>(simd: S, values: &[T], at: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
        fearless_simd::kernel!(
            #[inline(always)]
            fn hint(sse2: Sse2, address: *const i8) {
                std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
            }
        );
        hint(sse2, values.as_ptr().wrapping_add(at).cast());
    }
}
