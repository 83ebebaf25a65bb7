//! Decodes failed frames again with one setting changed, to learn whether that setting is at fault.

use std::sync::Arc;

use scldpc_core::Result;
use scldpc_core::code::Code;
use scldpc_core::limits::ITERATIONS;
use scldpc_engine::channel::Channel;
use scldpc_engine::decode::{EarlyStop, Precision, Rule, Settings};
use scldpc_engine::experiment::Experiment;
use scldpc_engine::{SimdLevel, backend};

/// A decoder at a channel point, whose failed frames are decoded again with other settings.
pub struct Retry<'a> {
    /// The experiment in which the frames failed.
    pub experiment: &'a Arc<Experiment>,
    /// The settings of the decoder that failed.
    pub settings: &'a Settings,
    /// The channel point at which the frames failed.
    pub channel: Channel,
    /// The instruction set to decode with.
    pub level: SimdLevel,
}

impl Retry<'_> {
    /// Returns the frames that the `other` decoder gets right. There are none if that decoder is
    /// `None` or cannot run on this code.
    pub fn mended_by(&self, other: Option<Settings>, frames: &[u64]) -> Result<Vec<u64>> {
        let Some(other) = self.runnable(other).filter(|_| !frames.is_empty()) else {
            return Ok(vec![]);
        };
        let outcomes =
            backend::outcomes(self.experiment, &other, self.channel, frames, self.level)?;
        Ok(frames
            .iter()
            .zip(outcomes)
            .filter(|judged| judged.1.bit_errors == 0)
            .map(|judged| *judged.0)
            .collect())
    }

    /// Returns the `other` decoder if it can run on this code.
    pub(super) fn runnable(&self, other: Option<Settings>) -> Option<Settings> {
        other.filter(|settings| settings.check(self.experiment.code()).is_ok())
    }

    /// Returns the settings with many more iterations in the first step of the window, or `None` if
    /// the decoder has only one step.
    pub fn with_longer_first_step(&self) -> Option<Settings> {
        let Settings { iterations, extra_first_iterations: extra, .. } = *self.settings;
        let longer = (iterations + extra).saturating_mul(4).clamp(100, ITERATIONS as u32);
        (self.settings.steps(self.experiment.code()) > 1)
            .then(|| self.changed(|settings| settings.extra_first_iterations = longer))
    }

    /// Returns the settings without an early stop, or `None` if the decoder already stops on
    /// nothing but a whole codeword.
    pub fn without_early_stop(&self) -> Option<Settings> {
        let can_be_early = match self.settings.early_stop {
            EarlyStop::Never => false,
            EarlyStop::Syndrome => self.settings.window.is_some(),
            _ => true,
        };
        can_be_early.then(|| self.changed(|settings| settings.early_stop = EarlyStop::Never))
    }

    /// Returns the settings with four times the iterations (at least 100), and with no stop that
    /// could come too early.
    pub fn with_more_iterations(&self) -> Option<Settings> {
        let mut settings = self.without_early_stop().unwrap_or_else(|| self.settings.clone());
        settings.iterations = settings.iterations.saturating_mul(4).clamp(100, ITERATIONS as u32);
        Some(settings)
    }

    /// Returns the settings in floating point, or `None` if the decoder has no quantiser to blame.
    pub fn in_floats(&self) -> Option<Settings> {
        in_floats(self.settings, self.experiment.code())
    }

    /// Returns the settings with a slightly smaller quantiser step, which is equally good. Any
    /// change mends some frames by luck, and this decoder shows how many.
    pub fn with_another_step(&self) -> Option<Settings> {
        let step =
            self.experiment.point(self.settings, self.channel).ok()?.arithmetic.quantiser.step?;
        Some(self.changed(|settings| settings.quantiser_step = Some(0.95 * step)))
    }

    /// Returns an equally good decoder whose sums differ a little, or `None` if there is none.
    pub(super) fn equally_good(&self) -> Option<Settings> {
        let rule = match self.settings.rule {
            _ if self.settings.widths().is_some() => return self.with_another_step(),
            Rule::MinSum { scale, offset } => Rule::MinSum { scale: 0.98 * scale, offset },
            Rule::SelfCorrected { scale, offset } => {
                Rule::SelfCorrected { scale: 0.98 * scale, offset }
            }
            Rule::SumProduct => Rule::MinStar,
            Rule::MinStar => Rule::SumProduct,
            _ => return None,
        };
        self.runnable(Some(self.changed(|settings| settings.rule = rule)))
    }

    pub(super) fn changed(&self, change: impl FnOnce(&mut Settings)) -> Settings {
        let mut settings = self.settings.clone();
        change(&mut settings);
        settings
    }
}

/// Returns the same decoder in floating point, or `None` if it has no quantiser.
pub fn in_floats(settings: &Settings, code: &Code) -> Option<Settings> {
    let mut floats = settings.clone();
    // Over GF(q), min* without rounding is sum-product.
    if code.labels().is_some() && settings.rule == Rule::MinStar {
        floats.rule = Rule::SumProduct;
    }
    (floats.precision, floats.quantiser_step) = (Precision::F32, None);
    (floats.channel_bits, floats.message_bits, floats.posterior_bits) = (None, None, None);
    (settings.precision != Precision::F32 && !settings.rule.is_hard()).then_some(floats)
}
