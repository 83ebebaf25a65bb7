//! The choices that define a decoder, each on an axis of its own.

use super::non_binary;
use crate::code::Code;
use crate::error::require;
use crate::{Result, limits};

/// How a check computes its messages.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// The magnitude is max(scale · m - offset, 0), where m is the least of the other inputs.
    /// Over GF(q) this is extended min-sum, and m is the least cost of a value.
    MinSum {
        /// Above 0 and at most 1.
        scale: f64,
        /// In LLR units.
        offset: f64,
    },
    /// Belief propagation: tanh(out / 2) is the product of tanh(in / 2) over the other inputs.
    /// Over GF(q) this is FFT-QSPA.
    SumProduct,
    /// For non-binary codes: a vote for the value that satisfies the check, which weighs
    /// max(scale · m - offset, 0). m is the least margin of the other inputs' best values.
    WeightedMajority {
        /// Above 0 and at most 1.
        scale: f64,
        /// In LLR units.
        offset: f64,
    },
}

impl Rule {
    /// Its word in a config.
    pub fn name(self) -> &'static str {
        match self {
            Self::MinSum { .. } => "min-sum",
            Self::SumProduct => "sum-product",
            Self::WeightedMajority { .. } => "weighted-majority",
        }
    }
}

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
    Syndrome,
    /// The mean of 1 / (1 + e^|LLR|) over the symbols to be decided is below this threshold.
    Soft(f64),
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
            list_offset: 1.0,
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
    /// The bits of a channel LLR, a message and a posterior. A float decoder has none.
    pub(crate) fn widths(&self) -> Option<[u32; 3]> {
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
        keys.extend([
            ("schedule", word(schedule)),
            ("precision", word(&format!("{kind}{}", self.precision.bits()))),
            ("iterations", self.iterations.to_string()),
            ("extra_first_iterations", self.extra_first_iterations.to_string()),
            ("early_stop", (self.early_stop != EarlyStop::Never).to_string()),
            ("window", self.window.map_or(word("whole"), |window| window.to_string())),
        ]);
        if let EarlyStop::Soft(threshold) = self.early_stop {
            keys.push(("soft_threshold", format!("{threshold:e}")));
        }
        if let Some(widths) = self.widths() {
            let names = ["channel_bits", "message_bits", "posterior_bits"];
            keys.extend(names.into_iter().zip(widths.map(|bits| bits.to_string())));
            keys.extend(self.quantiser_step.map(|step| ("quantiser_step", number(step))));
        }
        keys
    }

    /// How many times the decoder decides: once, or once for each position.
    pub fn steps(&self, code: &Code) -> usize {
        self.window.and(code.chain()).map_or(1, |chain| chain.positions)
    }

    /// Refuses values and combinations that no executor can run on this code.
    pub fn check(&self, code: &Code) -> Result<()> {
        match self.rule {
            Rule::MinSum { scale, offset } | Rule::WeightedMajority { scale, offset } => {
                require!(
                    (0.01..=1.0).contains(&scale),
                    "`scale` = {scale} is out of range",
                    "use a value from 0.01 to 1, such as 0.75"
                );
                require!(
                    (0.0..=1000.0).contains(&offset),
                    "`offset` = {offset} is out of range",
                    "use an LLR from 0 to 1000, such as 0.5"
                );
            }
            Rule::SumProduct => {
                require!(
                    self.precision == Precision::F32,
                    "sum-product does not run in integers",
                    "set `precision = \"f32\"`, or use `rule = \"min-sum\"`"
                );
            }
        }
        if let EarlyStop::Soft(threshold) = self.early_stop {
            require!(
                (1e-30..0.5).contains(&threshold),
                "`soft_threshold` = {threshold} is out of range",
                "use an error probability from 1e-30 to below 0.5, such as 1e-6"
            );
        }
        self.check_window(code)?;
        self.check_quantiser()?;
        self.check_alphabet(code)
    }

    fn check_alphabet(&self, code: &Code) -> Result<()> {
        require!(
            code.labels().is_some() || !matches!(self.rule, Rule::WeightedMajority { .. }),
            "this `rule` is for non-binary codes",
            "use \"min-sum\", which is the same on a binary code"
        );
        if let Some(size) = self.list_size {
            let offset = self.list_offset;
            require!(
                size > 0 && code.labels().is_some() && matches!(self.rule, Rule::MinSum { .. }),
                "`list_size` = {size} does not fit this decoder",
                "use 1 or more, and only with min-sum on a non-binary code"
            );
            require!(
                (0.0..=1000.0).contains(&offset),
                "`list_offset` = {offset} is out of range",
                "use an LLR from 0 to 1000, such as 1"
            );
        }
        code.labels().map_or(Ok(()), |labels| non_binary::Layout::check_size(code, labels, self))
    }

    fn check_window(&self, code: &Code) -> Result<()> {
        require!(self.window != Some(0), "`window` is 0", "use at least 1 position");
        require!(
            self.window.is_none() || code.chain().is_some(),
            "`window` needs a terminated coupled code, and this code has no positions",
            "leave `window` out, or give `position = {{ rows = …, columns = … }}` in [code]"
        );
        let (each, extra) = (u64::from(self.iterations), u64::from(self.extra_first_iterations));
        let limit = limits::ITERATIONS as u64;
        require!(
            each + extra <= limit && each * self.steps(code) as u64 + extra <= u32::MAX.into(),
            "`iterations` is too large",
            "use at most {limit} for a step, and under 2^32 for a frame"
        );
        Ok(())
    }

    fn check_quantiser(&self) -> Result<()> {
        let Some([channel, message, posterior]) = self.widths() else { return Ok(()) };
        let most = self.precision.bits();
        require!(
            (2..=most).contains(&posterior),
            "`posterior_bits` = {posterior} does not fit `precision`",
            "use 2 to {most} bits, or a wider `precision`"
        );
        // The difference of two messages must fit the number type.
        let widest = posterior.min(most - 1);
        require!(
            (2..=widest).contains(&message),
            "`message_bits` = {message} is out of range",
            "use 2 to {widest} bits: no more than a posterior, and less than `precision`"
        );
        require!(
            (2..=posterior).contains(&channel),
            "`channel_bits` = {channel} is out of range",
            "use 2 to {posterior} bits: no more than a posterior"
        );
        let step = self.quantiser_step.unwrap_or(1.0);
        require!(
            (1e-6..=1e6).contains(&step),
            "`quantiser_step` = {step} is out of range",
            "use an LLR from 1e-6 to 1e6, or leave it out to follow the channel"
        );
        Ok(())
    }
}
