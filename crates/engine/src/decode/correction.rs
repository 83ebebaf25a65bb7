//! The boxplus of two magnitudes in integers, which min* builds on.
//!
//! ```text
//! a ⊞ b = min(a, b) - f(|a - b|) + f(a + b)      f(x) = ln(1 + e^-x)
//! ```
//!
//! Over GF(q), min* uses the same f to add probabilities that are given as costs.

/// The correction term f in quantiser steps, as a table of 16 bytes that one vector shuffle can
/// look up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Correction {
    /// The values of f, which fall to 0 at the last entry. That entry serves all larger arguments.
    pub table: [u8; 16],
    /// An entry stands for 2^`spacing` arguments, and counts in units of 2^`unit`. Both are 0 in
    /// `i8`.
    pub spacing: u32,
    pub unit: u32,
}

impl Correction {
    pub const LAST: u32 = 15;
    /// The finest quantiser step in `i8`. Bytes have no cheap shift, so their table has an entry
    /// for each step. With this step the table reaches an LLR of about 2, where f has fallen to a
    /// fifth.
    pub const LEAST_BYTE_STEP: f64 = 0.125;
    /// The least distance between two entries as an LLR, where the spacing can be chosen.
    const WIDTH: f64 = 0.2;

    pub fn new(step: f64, is_for_bytes: bool) -> Self {
        let spacing =
            if is_for_bytes { 0 } else { libm::log2(Self::WIDTH / step).ceil().min(12.0) as u32 };
        let unit = spacing.saturating_sub(6);
        let exact = |entry: u32| {
            let middle = f64::from(entry << spacing) + f64::from((1 << spacing) - 1) / 2.0;
            libm::log1p(libm::exp(-middle * step)) / step / f64::from(1 << unit)
        };
        // Only differences of entries matter.
        let entry = |entry: usize| (exact(entry as u32) - exact(Self::LAST)).round() as u8;
        Self { table: std::array::from_fn(entry), spacing, unit }
    }

    /// Returns the step nearest to `step` at which the table of `i8` neither ends early nor rounds
    /// to nothing. Its upper bound still lets the channel values reach an LLR of at least 11.
    pub fn fitted_byte_step(step: f64, channel_limit: f32) -> f64 {
        step.clamp(0.18, (11.0 / f64::from(channel_limit)).max(0.35))
    }

    /// Returns the table of `i8` as four thresholds: f(x) is the number of them that exceed x. No
    /// step from [`Self::LEAST_BYTE_STEP`] on makes f larger than 4.
    pub fn thresholds(&self) -> [f32; 4] {
        [1, 2, 3, 4].map(|least| self.table.iter().filter(|&&entry| entry >= least).count() as f32)
    }

    pub fn box_plus(&self, a: u32, b: u32) -> u32 {
        a.min(b).saturating_sub(self.at(a.abs_diff(b)) - self.at(a + b))
    }

    /// Returns the cost that one of two events happens, where a cost is minus the logarithm of a
    /// probability. It has f(0) added, which keeps every cost positive and changes no difference.
    pub fn either(&self, a: u32, b: u32) -> u32 {
        a.min(b) + (self.at(0) - self.at(a.abs_diff(b)))
    }

    /// The cost at which min* over GF(q) saturates within a check, in numbers of this many bits. It
    /// is far above any message, and in bytes it lets seven bits tell how far two costs are apart.
    #[inline(always)]
    pub const fn largest_cost(bits: u32) -> u32 {
        7 << (bits - 4)
    }

    fn at(&self, argument: u32) -> u32 {
        u32::from(self.table[(argument >> self.spacing).min(Self::LAST) as usize]) << self.unit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_thresholds_give_every_table_of_bytes() {
        for step in (0..400).map(|index| Correction::LEAST_BYTE_STEP + 0.005 * f64::from(index)) {
            let correction = Correction::new(step, true);
            let above = |x| correction.thresholds().iter().filter(|&&end| end > x as f32).count();
            assert!((0..16).map(above).eq(correction.table.map(usize::from)), "step {step}");
        }
    }

    #[test]
    fn the_table_follows_the_tanh_rule_at_any_step() {
        let cases = [(0.125, true), (0.3, true), (2.0, true), (0.04, false), (0.0005, false)];
        for (step, is_for_bytes) in cases {
            let correction = Correction::new(step, is_for_bytes);
            let magnitudes = || (0..60).map(|index| (f64::from(index) * 0.17 / step) as u32);
            for (a, b) in magnitudes().flat_map(|a| magnitudes().map(move |b| (a, b))) {
                let tanh = |units: u32| (f64::from(units) * step / 2.0).tanh();
                let exact = 2.0 * (tanh(a) * tanh(b)).atanh();
                let found = f64::from(correction.box_plus(a, b)) * step;
                assert!((found - exact).abs() <= step + 0.13, "{a} ⊞ {b} at a step of {step}");
                assert!(a > 0 || found == 0.0);
            }
        }
    }
}
