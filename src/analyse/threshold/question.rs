//! The decoder and the channel that a threshold is for.

use super::Noise;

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

    /// The mutual information that each decided variable node must reach. Under a window or a limit
    /// none converges, and the default is Battaglioni's 0.99.
    pub fn target(&self) -> f64 {
        let is_limited = self.window.is_some() || self.iterations.is_some();
        self.target.unwrap_or(if is_limited { 0.99 } else { Self::CONVERGED })
    }
}
