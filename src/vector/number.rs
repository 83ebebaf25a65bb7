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
