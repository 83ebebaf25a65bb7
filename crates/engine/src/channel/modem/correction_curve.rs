//! The table [`CORRECTIONS`] as a piecewise polynomial, which rounds to exactly its entries.
//!
//! A vector of look-ups in 2,048 entries takes a load for each lane. The coefficients of a few
//! pieces fit in registers instead, and a test holds the result to the table at every step.

use std::f64::consts::PI;

use fearless_simd::prelude::*;

use super::fixed_point::{CORRECTIONS, LLR_BITS, correction_at};
use crate::vector::{Fused, SmallTable};

const STEPS: usize = 2048;
/// The distance between two entries of the table, in the units of a cost.
const STEP: i32 = 1 << (LLR_BITS - 8);

pub(super) struct CorrectionCurve {
    /// For each power of the gap within a piece, from 0 up, the bits of each piece's coefficient.
    coefficients: Vec<SmallTable>,
    table: &'static [i32; STEPS],
}

impl CorrectionCurve {
    /// The number of coefficients with which this level's pieces are close enough. Without pieces,
    /// the level looks up the table.
    const fn terms<S: Simd>() -> usize {
        match SmallTable::entries::<S>() {
            0 => 0,
            8 => 6,
            _ => 4,
        }
    }

    pub fn new<S: Simd>() -> Self {
        let (pieces, terms) = (SmallTable::entries::<S>(), Self::terms::<S>());
        let mut coefficients = vec![SmallTable([0; 32]); terms];
        for piece in 0..pieces {
            for (power, of_step) in
                fit(piece * STEPS / pieces, STEPS / pieces, terms).into_iter().enumerate()
            {
                let of_gap = of_step as f32 / STEP.pow(power as u32) as f32;
                coefficients[power].0[piece] = of_gap.to_bits() as i32;
            }
        }
        Self { coefficients, table: &CORRECTIONS }
    }

    /// Returns [`super::fixed_point::min_star`] of each pair of vectors. Each step is taken for all
    /// pairs before the next, so that their long chains of instructions overlap.
    #[inline(always)]
    pub fn min_star<S: Simd, const COUNT: usize>(
        &self,
        a: [S::i32s; COUNT],
        b: [S::i32s; COUNT],
    ) -> [S::i32s; COUNT] {
        let (mut least, mut gaps) = (a, a);
        for at in 0..COUNT {
            least[at] = a[at].min(b[at]);
            gaps[at] = (a[at].max(b[at]) - least[at]).min((STEPS as i32 - 1) * STEP);
        }
        for (least, correction) in least.iter_mut().zip(self.at::<S, COUNT>(gaps)) {
            *least -= correction;
        }
        least
    }

    /// Returns the correction for each gap between two costs, which must lie within the table.
    #[inline(always)]
    fn at<S: Simd, const COUNT: usize>(&self, gaps: [S::i32s; COUNT]) -> [S::i32s; COUNT] {
        let (simd, mut corrections) = (gaps[0].token(), gaps);
        if const { Self::terms::<S>() == 0 } {
            for at in 0..COUNT {
                corrections[at] = S::i32s::from_fn(simd, |lane| {
                    self.table[(gaps[at][lane] / STEP) as usize % STEPS]
                });
            }
            return corrections;
        }
        let (terms, width) =
            (Self::terms::<S>(), (STEPS / SmallTable::entries::<S>()) as i32 * STEP);
        let coefficients = &self.coefficients[..terms];
        let zeros = [S::f32s::splat(simd, 0.0); COUNT];
        let (mut pieces, mut within, mut sums) = (gaps, zeros, zeros);
        for at in 0..COUNT {
            (pieces[at], within[at]) =
                (gaps[at] >> width.ilog2(), (gaps[at] & (width - STEP)).to_float());
            sums[at] = coefficients[terms - 1].at::<S>(pieces[at]).bitcast();
        }
        for term in (0..terms - 1).rev() {
            for at in 0..COUNT {
                sums[at] = sums[at]
                    .fma(within[at], coefficients[term].at::<S>(pieces[at]).bitcast::<S::f32s>());
            }
        }
        for at in 0..COUNT {
            corrections[at] = sums[at].to_int();
        }
        corrections
    }
}

/// Returns the coefficients of a polynomial in the step after `first`, whose whole part is the
/// entry of the table for `width` steps.
fn fit(first: usize, width: usize, terms: usize) -> Vec<f64> {
    // The polynomial meets the unrounded correction at the Chebyshev nodes, by Lagrange's formula.
    let node = |index: usize| {
        (1.0 - libm::cos(PI * (index as f64 + 0.5) / terms as f64)) / 2.0 * (width - 1) as f64
    };
    let mut coefficients = vec![0.0; terms];
    for index in 0..terms {
        let mut basis = vec![correction_at(first as f64 + node(index))];
        for other in (0..terms).filter(|&other| other != index) {
            let (lower, higher) = (basis.iter().chain(&[0.0]), [0.0].iter().chain(&basis));
            let term = |(lower, higher): (&f64, &f64)| {
                (higher - lower * node(other)) / (node(index) - node(other))
            };
            basis = lower.zip(higher).map(term).collect();
        }
        coefficients.iter_mut().zip(basis).for_each(|(sum, term)| *sum += term);
    }
    // The constant term then moves it as far as possible from every place where it would round
    // wrongly.
    let miss = |step: usize| {
        let value =
            coefficients.iter().rfold(0.0, |sum, coefficient| sum * step as f64 + coefficient);
        f64::from(CORRECTIONS[first + step]) - value
    };
    let [least, most] = [f64::min, f64::max].map(|pick| (0..width).map(miss).fold(miss(0), pick));
    coefficients[0] += (least + most) / 2.0 + 0.5;
    coefficients
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::{SimdLevel, with_simd};

    fn all_steps<S: Simd>(simd: S) -> Vec<i32> {
        let (curve, length) = (CorrectionCurve::new::<S>(), S::i32s::LEN);
        let from = |first: usize| {
            curve.at::<S, 1>([S::i32s::from_fn(simd, |lane| {
                (first + lane) as i32 * STEP + lane as i32
            })])
        };
        (0..STEPS).step_by(length).flat_map(|first| from(first)[0].as_slice().to_vec()).collect()
    }

    #[test]
    fn the_curve_is_the_table_at_every_step_and_level() {
        for level in SimdLevel::available() {
            assert!(with_simd!(level, simd => all_steps(simd)) == *CORRECTIONS, "{level}");
        }
    }
}
