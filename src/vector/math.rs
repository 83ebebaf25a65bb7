//! exp, ln and the normal quantile on vectors, as minimax polynomials.
//!
//! Every operation here is correctly rounded, so all vector levels agree to the last bit.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use fearless_simd::prelude::*;

const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;

/// z / (2p - 1) for the normal quantile z of p, in rising powers of sqrt(6 - ln 4p(1 - p)) - 3.75.
pub(crate) const QUANTILE_TERMS: [f32; 13] = [
    3.779_400_1,
    1.863_893_5,
    -0.149_858_37,
    0.038_687_166,
    0.009_401_619,
    -0.027_027_402,
    0.027_890_865,
    -0.014_319_433,
    -0.004_136_150_7,
    0.008_561_92,
    -0.001_880_817_9,
    -0.001_305_531_8,
    0.000_491_048_7,
];

#[inline(always)]
fn polynomial<S: Simd, const TERMS: usize>(x: S::f32s, rising: [f32; TERMS]) -> S::f32s {
    let mut sum = S::f32s::splat(x.token(), rising[TERMS - 1]);
    for term in (0..TERMS - 1).rev() {
        sum = sum.mul_add_precise(x, rising[term]);
    }
    sum
}

/// e^-x for x from 0 to 87, and exactly 1 at 0.
#[inline(always)]
pub(crate) fn exp_of_negative<S: Simd>(x: S::f32s) -> S::f32s {
    // Adding this leaves the nearest whole number in the low bits of the mantissa.
    const ROUNDER: f32 = (3 << (MANTISSA_BITS - 1)) as f32;
    let rounded = x.mul_add_precise(-LOG2_E, ROUNDER);
    let fraction = x.mul_sub_precise(-LOG2_E, rounded - ROUNDER);
    let terms = [1.0, 0.693_146_94, 0.240_222_42, 0.055_507_34, 0.009_671_519, 0.001_326_465_2];
    let power = polynomial::<S, _>(fraction, terms);
    S::f32s::from_bits(power.to_bits() + (rounded.to_bits() << MANTISSA_BITS))
}

/// ln x for a normal positive x, and exactly 0 at 1.
#[inline(always)]
pub(crate) fn ln<S: Simd>(x: S::f32s) -> S::f32s {
    let bits: S::i32s = x.bitcast();
    let exponent = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> MANTISSA_BITS;
    let near_zero = (bits - (exponent << MANTISSA_BITS)).bitcast::<S::f32s>() - 1.0;
    let terms = [
        0.999_999_94,
        -0.500_003_46,
        0.333_356_08,
        -0.249_715_48,
        0.198_841_91,
        -0.172_125_53,
        0.163_385_93,
        -0.103_788_525,
    ];
    let fraction = polynomial::<S, _>(near_zero, terms) * near_zero;
    exponent.to_float::<S::f32s>().mul_add_precise(LN_2, fraction)
}

/// The standard normal value at probability (u + ½) / 2³², which reaches ±6.3.
#[inline(always)]
pub(crate) fn normal_quantile<S: Simd>(uniform: S::u32s) -> S::f32s {
    // Working from the nearer end keeps the tails at full precision.
    let from_end: S::i32s = uniform.min(!uniform).bitcast();
    let twice_tail = (from_end.to_float::<S::f32s>() + 0.5) * (1.0 / (1u32 << 31) as f32);
    let depth = -ln::<S>(twice_tail * (-twice_tail + 2.0));
    let magnitude =
        polynomial::<S, _>((depth + 6.0).sqrt() - 3.75, QUANTILE_TERMS) * (-twice_tail + 1.0);
    magnitude.copysign(S::f32s::from_bits(!uniform))
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Fallback, f32x4, u32x4};
    use statrs::distribution::{ContinuousCDF, Normal};

    use super::*;

    #[test]
    fn exp_and_ln_match_double_precision() {
        let splat = |x: f32| f32x4::splat(Fallback::new(), x);
        for x in (0..8700).map(|step| step as f32 / 100.0) {
            let exact = f64::from(-x).exp();
            let power = exp_of_negative::<Fallback>(splat(x))[0];
            assert!((f64::from(power) / exact - 1.0).abs() < 2e-6, "exp(-{x}) = {power}");
            let logarithm = ln::<Fallback>(splat(exact as f32))[0];
            assert!((logarithm + x).abs() <= 3e-7 * x.max(1.0), "ln(exp(-{x})) = {logarithm}");
        }
    }

    #[test]
    fn the_quantile_holds_out_to_six_sigma() {
        let quantile = |u: u32| normal_quantile::<Fallback>(u32x4::splat(Fallback::new(), u))[0];
        for uniform in (0..3100).map(|step| (f64::from(step) / 100.0).exp2() as u32 - 1) {
            let exact = Normal::standard().inverse_cdf((f64::from(uniform) + 0.5) / 2f64.powi(32));
            assert!((f64::from(quantile(uniform)) - exact).abs() < 1e-5, "at {uniform}");
            assert_eq!(quantile(!uniform), -quantile(uniform));
        }
        assert!(quantile(0) < -6.3);
    }
}
