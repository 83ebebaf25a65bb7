//! One curve at one point: which of its frames are handed out, and the sum of their outcomes.
//!
//! Batches may finish in any order and overshoot a limit. A point counts them only up to the first
//! gap and up to the frame that ends it, so its counts never depend on the order or the overshoot.
//! Frames are numbered here within the shard.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use scldpc_core::limits;
use scldpc_engine::counts::{BatchCounts, Tally};

use super::messages::Batch;
use super::{PointResult, Stop, StopReason};

pub(super) struct PointTask {
    result: PointResult,
    issued: u64,
    /// Frames that a worker gave up, and that must be handed out again.
    returned: Vec<Range<u64>>,
    /// Finished batches that wait for an earlier one, by their first frame.
    parked: BTreeMap<u64, Batch>,
    /// The number of batches that workers are running.
    in_flight: u64,
    /// The time from which the running batches are not yet counted in `result.elapsed`.
    busy_since: Instant,
    /// The frames a second in the last batch of a worker that is no helper, or 0.
    pub usual_pace: f64,
}

impl PointTask {
    /// Makes a task that goes on from a result that is within the limits.
    pub fn new(result: PointResult, stop: &Stop) -> Self {
        let mut task = Self {
            issued: result.tally.frames,
            result,
            returned: vec![],
            parked: BTreeMap::new(),
            in_flight: 0,
            busy_since: Instant::now(),
            usual_pace: 0.0,
        };
        task.fold(stop);
        task
    }

    pub fn result(&self) -> PointResult {
        PointResult { elapsed: self.elapsed(), ..self.result.clone() }
    }

    pub fn tally(&self) -> &Tally {
        &self.result.tally
    }

    pub fn has_ended(&self) -> bool {
        self.result.stop_reason.is_some()
    }

    pub fn in_flight(&self) -> u64 {
        self.in_flight
    }

    pub fn elapsed(&self) -> Duration {
        let is_running = self.in_flight > 0 && !self.has_ended();
        self.result.elapsed + if is_running { self.busy_since.elapsed() } else { Duration::ZERO }
    }

    pub fn time_left(&self, stop: &Stop) -> Duration {
        stop.time.map_or(Duration::MAX, |limit| limit.saturating_sub(self.elapsed()))
    }

    /// Whether frames may be handed out.
    pub fn is_open(&self, stop: &Stop) -> bool {
        !(self.has_ended() || self.unissued(stop).is_empty() || self.time_left(stop).is_zero())
    }

    /// The frames that are next to be handed out.
    pub fn unissued(&self, stop: &Stop) -> Range<u64> {
        self.returned.last().cloned().unwrap_or(self.issued..stop.frames.unwrap_or(u64::MAX))
    }

    /// How many of the [unissued](Self::unissued) frames the point is expected to need.
    pub fn wanted(&self, stop: &Stop) -> u64 {
        let (open, Tally { frames, frame_errors, .. }) = (self.unissued(stop), *self.tally());
        let expected = stop.frame_errors.map_or(u64::MAX, |limit| {
            let frames_per_error = (frames + 1) as f64 / (frame_errors + 1) as f64;
            frames.saturating_add(((limit - frame_errors) as f64 * frames_per_error).ceil() as u64)
        });
        if self.is_open(stop) { expected.min(open.end).saturating_sub(open.start) } else { 0 }
    }

    /// Hands out the first of the unissued frames. Returns how many of their failures could end the
    /// point or be kept.
    pub fn issue(&mut self, frames: Range<u64>, stop: &Stop) -> u64 {
        match self.returned.pop() {
            Some(returned) => self
                .returned
                .extend((frames.end < returned.end).then_some(frames.end..returned.end)),
            None => self.issued = frames.end,
        }
        if self.in_flight == 0 {
            self.busy_since = Instant::now();
        }
        self.in_flight += 1;
        let to_go = stop.frame_errors.map(|limit| limit - self.tally().frame_errors);
        let within_reach = to_go.filter(|&errors| errors <= frames.end - self.tally().frames);
        within_reach.unwrap_or(0).max(self.room_for_failures() as u64)
    }

    /// Takes back frames that were handed out, with their outcomes unless the worker gave up.
    pub fn receive(&mut self, frames: Range<u64>, batch: Option<Batch>, stop: &Stop) {
        if self.has_ended() {
            return;
        }
        (self.result.elapsed, self.busy_since) = (self.elapsed(), Instant::now());
        self.in_flight -= 1;
        match batch {
            Some(batch) => _ = self.parked.insert(frames.start, batch),
            None => self.returned.push(frames),
        }
        self.returned.sort_by_key(|frames| std::cmp::Reverse(frames.start));
        self.fold(stop);
    }

    fn room_for_failures(&self) -> usize {
        limits::KEPT_FAILURES.saturating_sub(self.result.failures.len())
    }

    fn fold(&mut self, stop: &Stop) {
        let errors = stop.frame_errors.unwrap_or(u64::MAX);
        while self.tally().frame_errors < errors
            && let Some(Batch { mut counts, maker, .. }) =
                self.parked.remove(&self.result.tally.frames)
        {
            let to_go = errors - self.tally().frame_errors;
            if to_go <= counts.tally.frame_errors {
                counts.failures.truncate(to_go as usize);
                counts.tally = counts.failures[to_go as usize - 1].1;
            }
            self.result.makers.insert(maker);
            self.count(counts);
        }
        self.result.stop_reason = if self.tally().frame_errors == errors {
            Some(StopReason::FrameErrors)
        } else if stop.frames == Some(self.tally().frames) {
            Some(StopReason::Frames)
        } else {
            (self.in_flight == 0 && self.time_left(stop).is_zero()).then_some(StopReason::Time)
        };
        if self.has_ended() {
            self.parked.clear();
        }
    }

    fn count(&mut self, BatchCounts { tally, mut failures, .. }: BatchCounts) {
        self.result.tally.merge(&tally);
        failures.truncate(self.room_for_failures());
        if !failures.is_empty() {
            Arc::make_mut(&mut self.result.failures).extend(failures.iter().map(|pair| pair.0));
        }
    }
}
