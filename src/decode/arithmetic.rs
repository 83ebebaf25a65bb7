//! The constants of a decoder at one channel point, which every executor shares.

use super::{EarlyStop, Precision, Rule, Settings, Voting};
use crate::Result;
use crate::channel::Quantiser;
use crate::code::Code;
use crate::error::require;

/// e^-80 is still a normal `f32`, and stands for an error probability of 2e-35.
const SUM_PRODUCT_LIMIT: f32 = 80.0;
/// Min-sum messages grow without end once a frame has converged. This keeps their rounding
/// error far below any channel LLR that matters.
const FLOAT_MESSAGE_LIMIT: f32 = 16384.0;

/// Values are in the decoder's units: quantiser steps, or plain LLRs for floats.
#[derive(Clone, Debug)]
pub(crate) struct Arithmetic {
    pub quantiser: Quantiser,
    pub message_limit: f32,
    /// Integer posteriors saturate here. Every rule clips its inputs here.
    pub posterior_limit: f32,
    pub attenuation: Attenuation,
    pub soft_stop: Option<SoftStop>,
    pub shortlist: Option<Shortlist>,
}

/// A message of extended min-sum lists its `size` best values, and any that tie with the last.
/// The rest count as `offset` worse than that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shortlist {
    pub size: usize,
    pub offset: f32,
}

/// What min-sum does to the least magnitude.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Attenuation {
    /// For floats: m · scale - offset, and at least 0.
    pub scale: f32,
    pub offset: f32,
    /// For integers: (m · factor + half - deduction) >> shift, and at least 0. `half` is just
    /// short of one half, and 1 more from [`Self::STRONG`] on.
    pub factor: u32,
    pub half: u32,
    pub deduction: u32,
    pub shift: u32,
}

impl Arithmetic {
    /// For channel LLRs of this mean and standard deviation.
    pub fn new(settings: &Settings, code: &Code, (mean, deviation): (f64, f64)) -> Result<Self> {
        let [channel_limit, message_limit, posterior_limit] = match settings.widths() {
            Some(widths) => widths.map(|bits| ((1 << (bits - 1)) - 1) as f32),
            None if settings.rule == Rule::SumProduct => [SUM_PRODUCT_LIMIT; 3],
            None => [FLOAT_MESSAGE_LIMIT / 4.0, FLOAT_MESSAGE_LIMIT, FLOAT_MESSAGE_LIMIT],
        };
        let fitting = || Quantiser::fitting_step(mean, deviation, channel_limit);
        let step = settings.widths().map(|_| settings.quantiser_step.unwrap_or_else(fitting));
        let quantiser = match settings.rule {
            Rule::Voting(Voting::HardReliability) => {
                Quantiser::sign_times(code.matrix().largest_column_degree().max(1) as f32)
            }
            rule if rule.is_hard() => Quantiser::sign_times(1.0),
            _ => Quantiser { step, limit: channel_limit },
        };
        let attenuation = match settings.rule {
            Rule::MinSum { scale, offset } | Rule::WeightedMajority { scale, offset } => {
                Attenuation::new(settings.precision, scale, offset / quantiser.unit())
            }
            Rule::SumProduct | Rule::Voting(_) | Rule::Custom(_) => Attenuation::default(),
        };
        let targets = code.matrix().columns() / settings.steps(code);
        let soft_stop = match settings.early_stop {
            EarlyStop::Soft(below) => Some(SoftStop::new(below, targets, step, posterior_limit)?),
            EarlyStop::Never | EarlyStop::Syndrome => None,
        };
        let offset =
            Quantiser { limit: posterior_limit, ..quantiser }.quantise(settings.list_offset);
        let shortlist = settings.list_size.map(|size| Shortlist { size, offset });
        Ok(Self { quantiser, message_limit, posterior_limit, attenuation, soft_stop, shortlist })
    }

    /// The magnitude that min-sum sends for this one.
    pub fn attenuate(&self, magnitude: f32) -> f32 {
        let (magnitude, attenuation) = (magnitude.min(self.posterior_limit), self.attenuation);
        let attenuated = match self.quantiser.step {
            None => (magnitude * attenuation.scale - attenuation.offset).max(0.0),
            Some(_) => attenuation.of_integer(magnitude as u32) as f32,
        };
        attenuated.min(self.message_limit)
    }

    /// Whether two quantiser steps of one decoder lead to the same sums and comparisons.
    pub fn decodes_like(&self, other: &Self) -> bool {
        (self.attenuation, &self.soft_stop, self.shortlist)
            == (other.attenuation, &other.soft_stop, other.shortlist)
    }
}

impl Attenuation {
    /// Ties round up from this magnitude on, and down below it. Always up costs low-rate codes
    /// 0.15 dB, whose weak messages min-sum overrates; always down costs high-rate codes 0.05 dB.
    pub const STRONG: u32 = 4;

    pub fn of_integer(self, least: u32) -> u32 {
        let rounding = self.half + u32::from(least >= Self::STRONG);
        (least * self.factor + rounding).saturating_sub(self.deduction) >> self.shift
    }

    fn new(precision: Precision, scale: f64, offset: f64) -> Self {
        if precision == Precision::F32 {
            return Self { scale: scale as f32, offset: offset as f32, ..Self::default() };
        }
        let shift = precision.bits();
        let one = f64::from(1u32 << shift);
        let fixed = |value: f64| (value * one).round().min(one * one - 1.0) as u32;
        let half = (1 << (shift - 1)) - 1;
        Self { factor: fixed(scale), half, deduction: fixed(offset), shift, ..Self::default() }
    }
}

/// The soft stop rule of Liu et al. in integers, so that every executor stops alike.
///
/// A symbol weighs its error probability, scaled so that the threshold comes to [`Self::BUDGET`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SoftStop {
    /// By magnitude. The last entry serves all larger ones.
    pub weights: Vec<u32>,
    pub entries_per_unit: f32,
}

impl SoftStop {
    pub const BUDGET: u32 = 1 << 30;

    fn new(threshold: f64, targets: usize, step: Option<f64>, limit: f32) -> Result<Self> {
        let (entries_per_unit, entries, spacing, middle) = match step {
            Some(step) => (1.0, limit as u32 + 1, step, 0.0),
            None => (64.0, u32::MAX, 1.0 / 64.0, 0.5),
        };
        let budget = f64::from(Self::BUDGET);
        let mut weights = vec![];
        while weights.last() != Some(&0) && weights.len() < entries as usize {
            let probability = 1.0 / (1.0 + libm::exp((weights.len() as f64 + middle) * spacing));
            let share = probability / threshold / targets as f64;
            weights.push((share.min(1.0) * budget).round() as u32);
        }
        let largest = f64::from(limit) * spacing;
        require!(
            weights.last().is_some_and(|&least| f64::from(least) * (targets as f64) < budget),
            "`soft_threshold` can never be reached: posteriors saturate at an LLR of {largest:.1}",
            "raise `soft_threshold` or `quantiser_step`, or use a wider `precision`"
        );
        Ok(Self { weights, entries_per_unit })
    }

    /// Whether the symbols with these posteriors are reliable enough to decide.
    #[inline(always)]
    pub fn is_met(&self, posteriors: impl IntoIterator<Item = f32>) -> bool {
        let mut sum = 0;
        posteriors.into_iter().all(|posterior| {
            sum += self.weight(posterior);
            sum < Self::BUDGET
        })
    }

    #[inline(always)]
    pub fn weight(&self, posterior: f32) -> u32 {
        let entry = (posterior.abs() * self.entries_per_unit) as usize;
        self.weights[entry.min(self.weights.len() - 1)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_soft_rule_compares_the_mean_error_probability_with_its_threshold() {
        // 1 / (1 + e^L) is 1e-6 at L = 13.82, and 4e-6 at L = 12.43.
        for (step, units) in [(None, 1.0), (Some(0.05), 20.0)] {
            let rule = SoftStop::new(1e-6, 4, step, 2000.0).unwrap();
            let is_met = |llrs: [f32; 4]| rule.is_met(llrs.map(|llr| llr * units));
            assert!(is_met([13.9, -13.9, 13.9, 13.9]) && !is_met([13.75; 4]));
            assert!(is_met([-12.5, 50.0, 50.0, 50.0]) && !is_met([12.35, 50.0, 50.0, 50.0]));
        }
        assert!(SoftStop::new(1e-6, 4, Some(0.1), 127.0).is_err());
    }
}
