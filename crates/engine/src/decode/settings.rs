//! The settings that define a decoder, and the checks of which settings go together.

use scldpc_core::code::{Chain, Code};
use scldpc_core::error::require;
use scldpc_core::{Result, limits};

use super::{
    Correction, EarlyStop, Precision, Rescue, Rule, Schedule, Voting, non_binary,
    ordered_statistics,
};

/// The settings of a decoder. The default is layered min-sum scaled by 0.75, in 8 bits, for 50
/// iterations.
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
    /// The bits of a channel LLR, including its sign, or `None` for the default of the precision.
    pub channel_bits: Option<u32>,
    /// The bits of a check-to-variable message, or `None` for one less than a posterior has.
    pub message_bits: Option<u32>,
    /// The bits of a posterior, or `None` for all bits of the number type.
    pub posterior_bits: Option<u32>,
    /// How many values a message of extended min-sum lists, or `None` for all.
    pub list_size: Option<usize>,
    /// How far the values outside the list of `list_size` lie behind its last value, as an LLR.
    pub list_offset: f64,
    /// The number of steps after which a window forgets its messages and the decisions behind it.
    pub reset_period: Option<usize>,
    /// The second stage, if any.
    pub rescue: Option<Rescue>,
    /// Whether an iteration leaves out the layers whose checks hold with high confidence.
    pub skip_settled: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            rule: Rule::USUAL,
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
            skip_settled: false,
        }
    }
}

impl Settings {
    /// Returns the default settings with another rule, in floats.
    pub fn with_rule(rule: Rule) -> Self {
        Self { rule, precision: Precision::F32, ..Self::default() }
    }

    /// Returns the bits of a channel LLR, a message and a posterior, or `None` for a float decoder.
    #[doc(hidden)]
    pub fn widths(&self) -> Option<[u32; 3]> {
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

    /// Whether the window starts afresh at this step.
    pub(crate) fn resets_at(&self, step: usize) -> bool {
        self.reset_period.is_some_and(|period| step.is_multiple_of(period))
    }

    /// The number of window steps: one for each position that is decided, or 1 without a window.
    pub fn steps(&self, code: &Code) -> usize {
        self.window.zip(code.chain()).map_or(1, |(window, chain)| chain.decided_positions(window))
    }

    /// Returns how many rows and columns of H, from the first, have only decided variable nodes in
    /// the end. That is all of them, except in an endless chain.
    #[doc(hidden)]
    pub fn decided(&self, code: &Code) -> (usize, usize) {
        match code.chain().filter(|chain| !chain.terminated) {
            Some(chain) => (self.steps(code) * chain.rows, self.steps(code) * chain.columns),
            None => (code.matrix().rows(), code.matrix().columns()),
        }
    }

    /// The number of rows in a layer. That is the circulant size, or 1 if the rows of a circulant
    /// share a column or straddle two positions.
    pub(crate) fn layer_rows(&self, code: &Code) -> usize {
        let (matrix, window) = (code.matrix(), self.window.and(code.chain()));
        let is_whole = |size: usize| size.is_multiple_of(matrix.circulant());
        let fits = window.is_none_or(|chain| is_whole(chain.rows) && is_whole(chain.columns));
        if fits && !matrix.has_sums() { matrix.circulant() } else { 1 }
    }

    /// Refuses values and combinations that no back end can run on this code.
    pub fn check(&self, code: &Code) -> Result<()> {
        match self.rule {
            Rule::MinSum { scale, offset }
            | Rule::SelfCorrected { scale, offset }
            | Rule::WeightedMajority { scale, offset } => {
                require!(
                    (0.01..=1.0).contains(&scale),
                    "`scale` = {scale} is out of range",
                    "use a value from 0.01 to 1, such as 0.75",
                    keys = ["scale"]
                );
                require!(
                    (0.0..=1000.0).contains(&offset),
                    "`offset` = {offset} is out of range",
                    "use an LLR from 0 to 1000, such as 0.5",
                    keys = ["offset"]
                );
            }
            Rule::SumProduct => {
                require!(
                    self.precision == Precision::F32,
                    "sum-product does not run in integers",
                    "set `precision = \"f32\"`, or use `rule = \"min-star\"`, which comes close",
                    keys = ["precision", "rule"]
                );
            }
            Rule::MinStar => {
                let least = Correction::LEAST_BYTE_STEP;
                require!(
                    self.precision != Precision::I8
                        || self.quantiser_step.is_none_or(|step| step >= least),
                    "`quantiser_step` is too fine for the correction table of min-star in 8 bits",
                    "use at least {least}, or `precision = \"i16\"`",
                    keys = ["quantiser_step", "precision"]
                );
            }
            Rule::Custom(_) => {
                require!(
                    self.precision == Precision::F32 && code.labels().is_none(),
                    "a custom rule runs in floats, on binary codes",
                    "use `Precision::F32`, as `Settings::with_rule` does"
                );
            }
            Rule::Voting(voting) => self.check_voting(voting, code)?,
        }
        if let EarlyStop::Soft(threshold) = self.early_stop {
            require!(
                (1e-30..0.5).contains(&threshold),
                "`soft_threshold` = {threshold} is out of range",
                "use an error probability from 1e-30 to below 0.5, such as 1e-6",
                keys = ["soft_threshold"]
            );
        }
        self.check_window(code)?;
        self.check_quantiser()?;
        self.check_rescue(code)?;
        self.check_schedule(code)?;
        self.check_alphabet(code)
    }

    fn check_voting(&self, voting: Voting, code: &Code) -> Result<()> {
        let rule = self.rule.name();
        require!(
            code.labels().is_none(),
            "`rule` = \"{rule}\" is for binary codes",
            "use \"weighted-majority\" over GF(q)",
            keys = ["rule"]
        );
        require!(
            self.window.is_none() && !matches!(self.early_stop, EarlyStop::Soft(_)),
            "{rule} takes neither a `window` nor a `soft_threshold`",
            "leave it out, or use min-sum or sum-product",
            keys = ["window", "soft_threshold"]
        );
        require!(
            voting != Voting::SoftReliability || self.precision != Precision::F32,
            "{rule} counts in integers, and `precision` is a float",
            "use \"i8\" or \"i16\"",
            keys = ["precision"]
        );
        Ok(())
    }

    fn check_schedule(&self, code: &Code) -> Result<()> {
        let is_by_column = self.schedule == Schedule::ColumnLayered;
        require!(
            !is_by_column || code.labels().is_none() && !self.rule.is_self_corrected(),
            "`schedule` = \"column-layered\" takes neither a non-binary code \
             nor self-corrected min-sum",
            "use \"layered\" or \"flooding\"",
            keys = ["schedule"]
        );
        require!(
            !self.skip_settled
                || code.labels().is_none() && !is_by_column && !self.rule.is_voting(),
            "`skip_settled` needs layered or flooding message passing on a binary code",
            "leave it out with a non-binary code, a voting rule or the column-layered schedule",
            keys = ["skip_settled"]
        );
        require!(
            !self.skip_settled || !matches!(self.early_stop, EarlyStop::Soft(_)),
            "`skip_settled` stops LLRs from growing before they reach a `soft_threshold`",
            "use `stop_rule = \"reliable\"` in place of the threshold",
            keys = ["skip_settled", "soft_threshold", "stop_rule"]
        );
        Ok(())
    }

    fn check_rescue(&self, code: &Code) -> Result<()> {
        let Some(rescue) = self.rescue else { return Ok(()) };
        require!(
            code.labels().is_none() && !self.rule.is_voting(),
            "`rescue` works only after a decoder that passes messages on a binary code",
            "leave it out, or change the rule",
            keys = ["rescue"]
        );
        if let Rescue::OrderedStatistics { order } = rescue {
            ordered_statistics::check_size(code.matrix(), order)?;
        }
        let trials = if let Rescue::Backtracking { trials } = rescue { trials } else { 1 };
        require!(
            trials > 0 && (u64::from(trials) + 1) * self.most_iterations(code) < u32::MAX.into(),
            "`trials` = {trials} is out of range",
            "use at least 1, and under 2^32 iterations for a frame with all its trials",
            keys = ["trials"]
        );
        Ok(())
    }

    fn most_iterations(&self, code: &Code) -> u64 {
        u64::from(self.iterations) * self.steps(code) as u64
            + u64::from(self.extra_first_iterations)
    }

    fn check_alphabet(&self, code: &Code) -> Result<()> {
        require!(
            code.labels().is_none() || !self.rule.is_self_corrected(),
            "this `rule` is for binary codes",
            "use \"sum-product\", \"min-star\" or \"min-sum\" over GF(q)",
            keys = ["rule"]
        );
        require!(
            code.labels().is_none()
                || self.rule != Rule::MinStar
                || self.precision != Precision::F32,
            "over GF(q), min-star runs only in integers",
            "use `precision = \"i8\"`, or `rule = \"sum-product\"`, which is min-star without rounding",
            keys = ["precision", "rule"]
        );
        require!(
            code.labels().is_some() || !matches!(self.rule, Rule::WeightedMajority { .. }),
            "this `rule` is for non-binary codes",
            "use \"min-sum\", which is the same on a binary code",
            keys = ["rule"]
        );
        if let Some(size) = self.list_size {
            let offset = self.list_offset;
            require!(
                size > 0 && code.labels().is_some() && matches!(self.rule, Rule::MinSum { .. }),
                "`list_size` = {size} does not fit this decoder",
                "use 1 or more, and only with min-sum on a non-binary code",
                keys = ["list_size"]
            );
            require!(
                (0.0..=1000.0).contains(&offset),
                "`list_offset` = {offset} is out of range",
                "use an LLR from 0 to 1000, such as 2",
                keys = ["list_offset"]
            );
        }
        code.labels()
            .map_or(Ok(()), |labels| non_binary::NonBinaryLayout::check_size(code, labels, self))
    }

    fn check_window(&self, code: &Code) -> Result<()> {
        require!(
            self.window != Some(0),
            "`window` is 0",
            "use at least 1 position",
            keys = ["window"]
        );
        require!(
            self.window.is_none() || code.chain().is_some(),
            "`window` needs a coupled code that is not tail-biting, and this code has no positions",
            "leave `window` out, or give `position = {{ rows = …, columns = … }}` in [code]",
            keys = ["window"]
        );
        require!(
            self.reset_period.is_none_or(|period| period > 0 && self.window.is_some()),
            "`reset_period` is 0, or there is no window whose steps it could count",
            "use at least 1, together with `window`",
            keys = ["reset_period", "window"]
        );
        require!(
            self.early_stop != EarlyStop::Reliable || self.window.is_some(),
            "the reliable `stop_rule` needs a window, whose steps it ends",
            "add a `window`, or stop on the syndrome, which loses nothing on the whole graph",
            keys = ["stop_rule", "window"]
        );
        if let Some(Chain { positions, terminated: false, .. }) = code.chain() {
            require!(
                self.window.is_some_and(|window| window < positions),
                "an endless chain needs a `window` that is shorter than its {positions} positions",
                "set `window` and enough `positions`, or leave out `terminated = false`",
                keys = ["window"]
            );
            require!(
                self.rescue.is_none(),
                "`rescue` looks for a whole codeword, which an endless chain never ends on",
                "leave it out, or leave out `terminated = false`",
                keys = ["rescue"]
            );
        }
        let (each, extra) = (u64::from(self.iterations), u64::from(self.extra_first_iterations));
        let limit = limits::ITERATIONS as u64;
        require!(
            each + extra <= limit && self.most_iterations(code) <= u32::MAX.into(),
            "`iterations` is too large",
            "use at most {limit} for a step, and under 2^32 for a frame",
            keys = ["iterations"]
        );
        Ok(())
    }

    fn check_quantiser(&self) -> Result<()> {
        let Some([channel, message, posterior]) = self.widths() else { return Ok(()) };
        let most = self.precision.bits();
        require!(
            (2..=most).contains(&posterior),
            "`posterior_bits` = {posterior} does not fit `precision`",
            "use 2 to {most} bits, or a wider `precision`",
            keys = ["posterior_bits", "precision"]
        );
        // The difference of two messages must fit the number type.
        let widest = posterior.min(most - 1);
        require!(
            (2..=widest).contains(&message),
            "`message_bits` = {message} is out of range",
            "use 2 to {widest} bits: no more than a posterior, and less than `precision`",
            keys = ["message_bits", "precision"]
        );
        require!(
            (2..=posterior).contains(&channel),
            "`channel_bits` = {channel} is out of range",
            "use 2 to {posterior} bits: no more than a posterior",
            keys = ["channel_bits"]
        );
        let step = self.quantiser_step.unwrap_or(1.0);
        require!(
            (1e-6..=1e6).contains(&step),
            "`quantiser_step` = {step} is out of range",
            "use an LLR from 1e-6 to 1e6, or leave it out to follow the channel",
            keys = ["quantiser_step"]
        );
        Ok(())
    }
}
