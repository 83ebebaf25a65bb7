//! The choices that define a decoder, each on an axis of its own.

use super::{Rescue, Rule};
use crate::code::Code;

/// The order of updates within an iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schedule {
    /// Every check reads the posteriors of the previous iteration.
    Flooding,
    /// Checks go in the order of H, and each sees the work of those before it.
    Layered,
}

/// The number type of posteriors and messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// 8-bit integers.
    I8,
    /// 16-bit integers.
    I16,
    /// Single-precision floats.
    F32,
}

/// What ends a window step, or whole-graph decoding, before its iteration limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum EarlyStop {
    /// Nothing.
    Never,
    /// The checks in the window that involve the position to be decided are satisfied.
    /// Under a window this costs frames, and makes an error floor of its own.
    Syndrome,
    /// The mean of 1 / (1 + e^|LLR|) over the symbols to be decided is below this threshold.
    Soft(f64),
    /// For a window: the checks of its first half are satisfied, and no symbol to be decided has
    /// a weak LLR. This fails on hardly more frames than [`Self::Never`].
    Reliable,
}

impl EarlyStop {
    /// The values of `stop_rule` in a config.
    pub(crate) const RULES: [(&str, Self); 2] =
        [("target-syndrome", Self::Syndrome), ("reliable", Self::Reliable)];

    /// How many positions of a window, from its first, have checks that a stop depends on.
    pub(crate) fn tested_positions(self, window: usize, memory: usize) -> usize {
        let half = if self == Self::Reliable { window / 2 } else { 0 };
        half.max(memory + 1).min(window)
    }
}

/// A decoder. The default is layered min-sum scaled by 0.75, in 8 bits, for 50 iterations.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The check rule.
    pub rule: Rule,
    /// The order of updates.
    pub schedule: Schedule,
    /// The number type.
    pub precision: Precision,
    /// The most iterations, for each step when there is a window.
    pub iterations: u32,
    /// Further iterations that the first window step may take.
    pub extra_first_iterations: u32,
    /// What ends a step early.
    pub early_stop: EarlyStop,
    /// The window in positions, or `None` for the whole graph.
    pub window: Option<usize>,
    /// The LLR of one integer unit, or `None` to follow the channel point.
    pub quantiser_step: Option<f64>,
    /// Bits of a channel LLR, with its sign.
    pub channel_bits: Option<u32>,
    /// Bits of a check message.
    pub message_bits: Option<u32>,
    /// Bits of a posterior.
    pub posterior_bits: Option<u32>,
    /// How many values a message of extended min-sum lists, or `None` for all.
    pub list_size: Option<usize>,
    /// By what LLR the values outside that list lie behind its last.
    pub list_offset: f64,
    /// Every so many steps, a window forgets its messages and the decisions behind it.
    pub reset_period: Option<usize>,
    /// The second stage, if any.
    pub rescue: Option<Rescue>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            rule: Rule::MinSum { scale: 0.75, offset: 0.0 },
            schedule: Schedule::Layered,
            precision: Precision::I8,
            iterations: 50,
            extra_first_iterations: 0,
            early_stop: EarlyStop::Syndrome,
            window: None,
            quantiser_step: None,
            channel_bits: None,
            message_bits: None,
            posterior_bits: None,
            list_size: None,
            list_offset: 2.0,
            reset_period: None,
            rescue: None,
        }
    }
}

impl Precision {
    pub(crate) fn bits(self) -> u32 {
        match self {
            Self::I8 => 8,
            Self::I16 => 16,
            Self::F32 => 32,
        }
    }
}

impl Settings {
    /// The default decoder with another rule, in floats.
    pub fn with_rule(rule: Rule) -> Self {
        Self { rule, precision: Precision::F32, ..Self::default() }
    }

    /// The bits of a channel LLR, a message and a posterior. A float decoder has none.
    pub(crate) fn widths(&self) -> Option<[u32; 3]> {
        if self.rule.is_hard() {
            return Some([2; 3]);
        }
        let usual_channel: u32 = match self.precision {
            Precision::I8 => 6,
            Precision::I16 => 9,
            Precision::F32 => return None,
        };
        let posterior = self.posterior_bits.unwrap_or(self.precision.bits());
        let message = self.message_bits.unwrap_or(posterior.saturating_sub(1).max(2));
        let channel = usual_channel.min(posterior.saturating_sub(2).max(2));
        Some([self.channel_bits.unwrap_or(channel), message, posterior])
    }

    /// The `[decoder]` keys that apply, with their values in TOML and every default spelt out.
    /// The hash of a result is made of these, so their order and spelling must stay.
    pub(crate) fn keys(&self) -> Vec<(&'static str, String)> {
        let (word, number) =
            (|word: &str| format!("\"{word}\""), |value: f64| format!("{}", value + 0.0));
        let mut keys = vec![("rule", word(self.rule.name()))];
        if let Rule::MinSum { scale, offset } | Rule::WeightedMajority { scale, offset } = self.rule
        {
            keys.extend([("scale", number(scale)), ("offset", number(offset))]);
        }
        if let Some(size) = self.list_size {
            keys.extend([
                ("list_size", size.to_string()),
                ("list_offset", number(self.list_offset)),
            ]);
        }
        let schedule = if self.schedule == Schedule::Layered { "layered" } else { "flooding" };
        let kind = if self.precision == Precision::F32 { 'f' } else { 'i' };
        let (is_voting, is_hard) = (self.rule.is_voting(), self.rule.is_hard());
        let precision = word(&format!("{kind}{}", self.precision.bits()));
        let window = self.window.map_or(word("whole"), |window| window.to_string());
        let usual = [
            (!is_voting, "schedule", word(schedule)),
            (!is_hard, "precision", precision),
            (true, "iterations", self.iterations.to_string()),
            (true, "extra_first_iterations", self.extra_first_iterations.to_string()),
            (true, "early_stop", (self.early_stop != EarlyStop::Never).to_string()),
            (!is_voting, "window", window),
        ];
        keys.extend(usual.into_iter().filter(|key| key.0).map(|(_, key, value)| (key, value)));
        if let EarlyStop::Soft(threshold) = self.early_stop {
            keys.push(("soft_threshold", format!("{threshold:e}")));
        }
        if self.early_stop == EarlyStop::Reliable {
            keys.push(("stop_rule", word("reliable")));
        }
        if let Some(widths) = self.widths().filter(|_| !is_hard) {
            let names = ["channel_bits", "message_bits", "posterior_bits"].into_iter();
            let names = names.take(if is_voting { 1 } else { 3 });
            keys.extend(names.zip(widths.map(|bits| bits.to_string())));
            keys.extend(self.quantiser_step.map(|step| ("quantiser_step", number(step))));
        }
        keys.extend(self.reset_period.map(|period| ("reset_period", period.to_string())));
        keys.extend(self.rescue.map(|rescue| ("rescue", word(rescue.name()))));
        if let Some(Rescue::Backtracking { trials }) = self.rescue {
            keys.push(("trials", trials.to_string()));
        }
        keys
    }

    /// Whether the window starts afresh at this step.
    pub(crate) fn resets_at(&self, step: usize) -> bool {
        self.reset_period.is_some_and(|period| step.is_multiple_of(period))
    }

    /// How many times the decoder decides: once, or once for each position that counts.
    pub fn steps(&self, code: &Code) -> usize {
        self.window.zip(code.chain()).map_or(1, |(window, chain)| chain.decided_positions(window))
    }

    /// How many rows and columns of H, from the first, have only decided symbols in the end.
    /// That is all of them, except in an endless chain.
    pub(crate) fn decided(&self, code: &Code) -> (usize, usize) {
        match code.chain().filter(|chain| !chain.terminated) {
            Some(chain) => (self.steps(code) * chain.rows, self.steps(code) * chain.columns),
            None => (code.matrix().rows(), code.matrix().columns()),
        }
    }
}
