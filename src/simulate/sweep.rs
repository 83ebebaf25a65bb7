//! A sweep of decoders over channel points, and its results.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use super::{
    Backend, Counted, Estimate, Experiment, Failure, Maker, Shard, Stop, StopReason, Tally,
};
use crate::Result;
use crate::channel::Channel;
use crate::decode::Settings;

/// Every curve at every point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// What is sent and counted.
    pub experiment: Arc<Experiment>,
    /// The decoders.
    pub curves: Vec<Curve>,
    /// The channel points, in the order in which they run.
    pub points: Vec<Channel>,
    /// When a point ends, for all shards together.
    pub stop: Stop,
    /// The part of each point's frames to run.
    pub shard: Shard,
    /// The `[code]` of the config as an inline table, for the results to carry.
    pub code_keys: Option<String>,
}

/// A decoder and its name in the results.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// The name.
    pub label: String,
    /// The decoder.
    pub settings: Settings,
}

impl Curve {
    /// A decoder under this name.
    pub fn new(label: impl Into<String>, settings: Settings) -> Self {
        Self { label: label.into(), settings }
    }
}

/// The counts of frames 0 to N - 1 of one curve at one point, or of a shard's first N frames.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointResult {
    /// An index into [`Sweep::curves`].
    pub curve: usize,
    /// The point.
    pub channel: Channel,
    /// The counts.
    pub tally: Tally,
    /// The time during which some thread worked on the point.
    pub elapsed: Duration,
    /// `None` until the point has reached a limit.
    pub stop_reason: Option<StopReason>,
    /// The first frames in error, up to [`crate::limits::KEPT_FAILURES`].
    pub failures: Arc<Vec<Failure>>,
    /// What computed the frames.
    pub makers: BTreeSet<Maker>,
}

impl PointResult {
    /// A result without frames.
    pub fn new(curve: usize, channel: Channel) -> Self {
        Self {
            curve,
            channel,
            tally: Tally::default(),
            elapsed: Duration::ZERO,
            stop_reason: None,
            failures: Arc::default(),
            makers: BTreeSet::new(),
        }
    }
}

impl Sweep {
    /// A sweep with the default limits.
    pub fn new(experiment: Experiment, curves: Vec<Curve>, points: Vec<Channel>) -> Self {
        Self {
            experiment: Arc::new(experiment),
            curves,
            points,
            stop: Stop::default(),
            shard: Shard::WHOLE,
            code_keys: None,
        }
    }

    /// Refuses, before any frame runs, whatever this back end could not finish.
    pub fn check(&self, backend: &Backend) -> Result<()> {
        self.stop.check()?;
        for Curve { settings, .. } in &self.curves {
            backend.check(&self.experiment, settings)?;
            for &channel in &self.points {
                self.experiment.arithmetic(settings, channel)?;
            }
        }
        Ok(())
    }

    /// The bit error rate of a result of this sweep.
    pub fn ber(&self, point: &PointResult) -> Estimate {
        point.tally.ber(self.counted(point).bits)
    }

    /// Its symbol error rate.
    pub fn ser(&self, point: &PointResult) -> Estimate {
        point.tally.ser(self.counted(point).symbols)
    }

    /// Its error rate by position. See [`Tally::position_error_rate`].
    pub fn position_error_rate(&self, point: &PointResult) -> Option<Estimate> {
        point.tally.position_error_rate(self.counted(point).positions)
    }

    /// What is counted of each frame of a result.
    pub fn counted(&self, point: &PointResult) -> Counted {
        self.experiment.counted(&self.curves[point.curve].settings)
    }

    /// The mean, standard deviation and maximum over frames of the iterations for each step.
    pub fn iterations(&self, point: &PointResult) -> [f64; 3] {
        point
            .tally
            .iterations_per_step(self.curves[point.curve].settings.steps(self.experiment.code()))
    }

    /// The LLR of one integer unit at a result's point, or `None` for a float decoder.
    pub fn quantiser_step(&self, point: &PointResult) -> Option<f64> {
        let settings = &self.curves[point.curve].settings;
        self.experiment.arithmetic(settings, point.channel).ok()?.quantiser.step
    }
}
