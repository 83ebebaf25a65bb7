//! The counts of a batch of consecutive frames, from their outcomes or from the sums of a GPU.

use std::ops::Range;

use scldpc_core::Result;
use serde::{Deserialize, Serialize};

use super::{Failure, Outcome, Tally};

/// Bounds the memory of the outcomes that are not summed yet.
const MOST_OUTCOMES: u64 = 1 << 20;

/// One frame in full, with the sums of the frames between it and the previous listed frame. Those
/// frames were all decoded rightly, so only their iterations matter.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ListedFrame {
    /// The index of the frame among all frames of the point.
    pub frame: u64,
    /// What became of the frame.
    pub outcome: Outcome,
    /// The right frames just before this one.
    pub before: RightFrames,
}

/// The sums of some frames without errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct RightFrames {
    /// The number of frames.
    pub frames: u32,
    /// The number of iterations.
    pub iterations: u32,
    /// The sum of the square of each frame's iterations.
    pub iteration_squares: u32,
    /// The most iterations of any frame.
    pub max_iterations: u32,
}

/// The counts of the frames of a batch so far.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BatchCounts {
    first_frame: u64,
    most_failures: u64,
    /// The sums over all frames.
    pub tally: Tally,
    /// The first failures, each with the tally up to and including it, so that a point can end
    /// there.
    pub failures: Vec<(Failure, Tally)>,
}

impl BatchCounts {
    /// Starts a batch at `first_frame` that keeps up to `most_failures` of its failures.
    pub fn new(first_frame: u64, most_failures: u64) -> Self {
        Self { first_frame, most_failures, tally: Tally::default(), failures: vec![] }
    }

    /// Counts the next frames of the batch.
    pub fn add_outcomes(&mut self, outcomes: &[Outcome]) {
        outcomes.iter().for_each(|&outcome| self.add(outcome));
    }

    /// Counts the next frames of the batch, as a GPU has summed them.
    pub fn add_listed(&mut self, listed: &[ListedFrame]) {
        for &ListedFrame { outcome, before, .. } in listed {
            let tally = &mut self.tally;
            tally.frames += u64::from(before.frames);
            tally.iterations += u128::from(before.iterations);
            tally.iteration_squares += u128::from(before.iteration_squares);
            tally.max_iterations = tally.max_iterations.max(before.max_iterations);
            self.add(outcome);
        }
    }

    /// Counts the next frames of the batch, which `simulate` is asked for a part at a time.
    pub(crate) fn add_in_parts(
        &mut self,
        frames: Range<u64>,
        mut simulate: impl FnMut(Range<u64>) -> Result<Vec<Outcome>>,
    ) -> Result<()> {
        for first in frames.clone().step_by(MOST_OUTCOMES as usize) {
            let end = frames.end.min(first.saturating_add(MOST_OUTCOMES));
            self.add_outcomes(&simulate(first..end)?);
        }
        Ok(())
    }

    fn add(&mut self, outcome: Outcome) {
        let frame = self.first_frame + self.tally.frames;
        self.tally.add(outcome);
        if outcome.bit_errors > 0 && self.tally.frame_errors <= self.most_failures {
            self.failures.push((Failure::new(frame, outcome), self.tally));
        }
    }
}
