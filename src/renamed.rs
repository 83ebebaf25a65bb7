//! Names that a release had, and that programs may still use.

use std::sync::Arc;

use crate::backend::Replay;
use crate::channel::Channel;
use crate::code::{Chain, Code};
use crate::decode::Settings;
use crate::experiment::Experiment;
use crate::schedule::{PointResult, WorkerPool};
use crate::sweep::Sweep;
use crate::{Result, SimdLevel, config};

/// Back ends that share the frames of a sweep.
#[deprecated(note = "use `WorkerPool`")]
pub type Crew = WorkerPool;

impl Experiment {
    /// Decodes one frame of a point again.
    #[deprecated(note = "use `Replay::of`")]
    pub fn replay(
        self: &Arc<Self>,
        settings: &Settings,
        channel: Channel,
        frame: u64,
        level: SimdLevel,
    ) -> Result<Replay> {
        Replay::of(self, settings, channel, frame, level)
    }
}

impl Sweep {
    /// A config of this one curve and point.
    #[deprecated(note = "use `config::of_result`")]
    pub fn resolved_config(&self, result: &PointResult) -> String {
        config::of_result(self, result)
    }
}

impl Chain {
    /// After how many positions the symbols' checks repeat, if they do so within the chain.
    #[deprecated(note = "use `Code::period`")]
    pub fn period(&self, code: &Code) -> Option<usize> {
        code.period_in(*self)
    }
}
