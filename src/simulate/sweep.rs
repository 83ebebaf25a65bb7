//! A sweep of decoders over channel points, and its results.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::{Backend, Estimate, Experiment, Tally};
use crate::Result;
use crate::channel::Channel;
use crate::decode::Settings;
use crate::error::require;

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
    /// When a point ends.
    pub stop: Stop,
}

/// A decoder and its name in the results.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// The name.
    pub label: String,
    /// The decoder.
    pub settings: Settings,
}

/// A point ends at the first limit that it reaches. A limit of `None` does not apply.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// Ends with exactly the frame that makes this many errors.
    pub frame_errors: Option<u64>,
    /// Ends with exactly this many frames.
    pub frames: Option<u64>,
    /// Ends once the point has been worked on for this long.
    pub time: Option<Duration>,
    /// A curve ends after its first point whose BLER is below this.
    pub bler: Option<f64>,
}

impl Default for Stop {
    /// 100 frame errors or a million frames. No time limit, so the counts can be reproduced.
    fn default() -> Self {
        Self { frame_errors: Some(100), frames: Some(1_000_000), time: None, bler: None }
    }
}

/// The limit that ended a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// [`Stop::frame_errors`].
    FrameErrors,
    /// [`Stop::frames`].
    Frames,
    /// [`Stop::time`].
    Time,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::FrameErrors => "frame_errors",
            Self::Frames => "frames",
            Self::Time => "time",
        })
    }
}

/// The counts of frames 0 to N - 1 of one curve at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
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
}

impl Stop {
    /// Refuses limits under which no point would start, or none would end.
    pub fn check(&self) -> Result<()> {
        require!(
            self.frame_errors.is_some() || self.frames.is_some() || self.time.is_some(),
            "no limit would ever end a point",
            "set `frame_errors`, `frames` or `time`"
        );
        require!(
            self.frame_errors != Some(0)
                && self.frames != Some(0)
                && self.time != Some(Duration::ZERO),
            "a limit of 0 leaves nothing to simulate",
            "raise the limit, or leave it out"
        );
        Ok(())
    }

    /// How much longer a point should take at its rates so far, if they tell.
    pub fn time_left(&self, point: &PointResult) -> Option<Duration> {
        let at_pace = |limit: u64, done: u64| {
            let share = limit.saturating_sub(done) as f64 / done as f64;
            Duration::try_from_secs_f64(point.elapsed.as_secs_f64() * share).ok()
        };
        let by_errors =
            self.frame_errors.and_then(|limit| at_pace(limit, point.tally.frame_errors));
        let by_frames = self.frames.and_then(|limit| at_pace(limit, point.tally.frames));
        let by_time = self.time.map(|limit| limit.saturating_sub(point.elapsed));
        [by_errors, by_frames, by_time].into_iter().flatten().min()
    }
}

impl Sweep {
    /// A sweep with the default limits.
    pub fn new(experiment: Experiment, curves: Vec<Curve>, points: Vec<Channel>) -> Self {
        Self { experiment: Arc::new(experiment), curves, points, stop: Stop::default() }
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
        point.tally.ber(self.experiment.counted_symbols())
    }

    /// The mean, standard deviation and maximum over frames of the iterations for each step.
    pub fn iterations(&self, point: &PointResult) -> [f64; 3] {
        let steps = self.curves[point.curve].settings.steps(self.experiment.code());
        let (mean, deviation) = point.tally.iteration_moments();
        [mean, deviation, point.tally.max_iterations.into()].map(|total| total / steps as f64)
    }

    /// The LLR of one integer unit at a result's point, or `None` for a float decoder.
    pub fn quantiser_step(&self, point: &PointResult) -> Option<f64> {
        let settings = &self.curves[point.curve].settings;
        self.experiment.arithmetic(settings, point.channel).ok()?.quantiser.step
    }
}
