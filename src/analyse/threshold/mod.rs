//! Where the waterfall of an ensemble lies: PEXIT on the Gaussian channel, and density evolution
//! on the BEC.

mod budget;
mod ensemble;
mod evolution;
mod strength;

pub use budget::Cost;
pub use ensemble::Ensemble;

use crate::Result;
use crate::error::require;

/// The channels that have a threshold here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Noise {
    /// BPSK over AWGN. The threshold is an Eb/N0 in dB, rounded up to 0.001.
    Gaussian,
    /// The BEC. The threshold is a probability, rounded down to 0.0001.
    Erasures,
}

/// The sum-product decoder whose threshold is asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Question {
    /// The channel.
    pub noise: Noise,
    /// The window in positions, or `None` for the whole graph.
    pub window: Option<usize>,
    /// Whether the window must decide every position in turn, or the first alone.
    pub is_sliding: bool,
    /// The most iterations of a step, if there is a limit.
    pub iterations: Option<u32>,
    /// Further iterations of the first step.
    pub extra_first_iterations: u32,
    /// Whether passing on the channel values uses up an iteration, as in Battaglioni's tables.
    pub counts_channel_pass: bool,
    /// Whether the iterations are layered, and not flooding.
    pub is_layered: bool,
    /// The mutual information to reach; see [`Self::target`].
    pub target: Option<f64>,
}

impl Question {
    /// The target that stands for convergence, and the highest one.
    pub const CONVERGED: f64 = 1.0 - 1e-9;

    /// About the whole graph, without a limit.
    pub fn new(noise: Noise) -> Self {
        Self {
            noise,
            window: None,
            is_sliding: false,
            iterations: None,
            extra_first_iterations: 0,
            counts_channel_pass: false,
            is_layered: false,
            target: None,
        }
    }

    /// The target in words.
    pub(crate) fn describe_target(&self) -> String {
        match self.target() {
            Self::CONVERGED => "convergence".into(),
            target => format!("information {target}"),
        }
    }

    /// The mutual information that each decided symbol must reach. Under a window or a limit
    /// none converges, and the default is Battaglioni's 0.99.
    pub fn target(&self) -> f64 {
        let is_limited = self.window.is_some() || self.iterations.is_some();
        self.target.unwrap_or(if is_limited { 0.99 } else { Self::CONVERGED })
    }
}

impl Ensemble {
    /// The rate that turns Es/N0 into Eb/N0. The first window does not see the termination.
    pub fn rate_for(&self, question: &Question) -> f64 {
        let is_first_window = question.window.is_some() && !question.is_sliding;
        if is_first_window { self.asymptotic_rate() } else { self.design_rate() }
    }

    /// What to add to a threshold in dB for the Eb/N0 of the chain as it is, with any termination.
    pub fn termination_loss_db(&self, question: &Question) -> f64 {
        10.0 * libm::log10(self.rate_for(question) / self.design_rate())
    }

    /// The worst channel on which the decoder succeeds, or `None` if it fails on all.
    pub fn threshold(&self, question: &Question) -> Result<Option<f64>> {
        let (noise, rate, target) = (question.noise, self.rate_for(question), question.target());
        require!(
            question.window.is_none_or(|window| window > 0 && self.chain.is_some()),
            "a window needs a terminated chain, and at least one position",
            "remove `window`, or give the code its `position`"
        );
        require!(
            self.chain
                .is_none_or(|chain| chain.terminated
                    || question.window.is_some_and(|w| w < chain.positions)),
            "an endless chain has a threshold only under a window that is shorter than it",
            "set `window` and enough `positions`, or leave out `terminated = false`"
        );
        require!(
            target > 0.0 && target <= Question::CONVERGED,
            "the target {target} is out of range",
            "use a mutual information above 0 and at most 0.999999999"
        );
        require!(
            rate > 0.0 || noise == Noise::Erasures,
            "the design rate is {rate:.3}, so there is no Eb/N0",
            "an ensemble counts every check; leave out redundant rows, or use more positions"
        );
        // A grid from the worst channel to the best.
        let (last, point): (i32, fn(f64) -> f64) = match noise {
            Noise::Gaussian => (50_000, |index| (index - 20_000.0) / 1e3),
            Noise::Erasures => (10_000, |index| (10_000.0 - index) / 1e4),
        };
        let (target, mut failing, mut passing) = (noise.strength_of(target), -1, last + 1);
        while passing - failing > 1 {
            let middle = i32::midpoint(failing, passing);
            let channel = noise.strength_at(point(middle.into()), rate);
            let succeeds = evolution::succeeds(self, question, channel, target);
            *(if succeeds { &mut passing } else { &mut failing }) = middle;
        }
        Ok((passing <= last).then(|| point(passing.into())))
    }
}
