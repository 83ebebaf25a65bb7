//! The traits that a back end implements.

use std::ops::Range;
use std::time::Duration;

use scldpc_core::Result;

use super::stopwatch::Stopwatch;
use crate::counts::{BatchCounts, Outcome};
use crate::decode::{Arithmetic, Decoded};
use crate::experiment::OperatingPoint;

/// The decoder of one worker on one back end. It takes and returns values in the decoder's units:
/// quantiser steps, or plain LLRs for floats.
pub trait Engine: Send {
    /// Returns the number of frames that a batch should be a multiple of to be efficient.
    fn grain(&self) -> u64;
    /// Sends and decodes these frames of a point, and returns their outcomes in order. The time
    /// that each stage takes is charged to `clock`.
    fn simulate(
        &mut self,
        point: &OperatingPoint,
        frames: Range<u64>,
        clock: &mut Stopwatch,
    ) -> Result<Vec<Outcome>>;
    /// Decodes frames of channel values.
    fn decode(&mut self, arithmetic: &Arithmetic, frames: &[Vec<f32>]) -> Result<Vec<Decoded>>;

    /// Simulates like [`Self::simulate`], and adds the frames to `counts`. A GPU sums the frames
    /// itself, and never hands over all their outcomes.
    fn count(
        &mut self,
        point: &OperatingPoint,
        frames: Range<u64>,
        counts: &mut BatchCounts,
        clock: &mut Stopwatch,
    ) -> Result<()> {
        counts.add_in_parts(frames, |part| self.simulate(point, part, clock))
    }

    /// Returns how long a GPU has worked for this engine so far, not counting waits for other
    /// threads. An engine on the CPU returns `None`.
    fn device_time(&self) -> Option<Duration> {
        None
    }
}

/// An engine that can reproduce and examine single frames of a binary code.
pub(super) trait Inspectable: Engine {
    /// Returns the channel values that `simulate` draws for these frames, as if the zero word were
    /// sent.
    fn noise(&self, point: &OperatingPoint, frames: &[u64]) -> Vec<Vec<f32>>;
    /// Decodes each frame, and returns its signs after the iteration that left the fewest checks
    /// unsatisfied. A window decoder returns its final signs.
    fn closest(&mut self, arithmetic: &Arithmetic, frames: &[Vec<f32>]) -> Vec<Vec<f32>>;
}

/// Makes an engine for each worker, from a plan that all workers share.
pub type Factory<E = dyn Engine> = Box<dyn Fn() -> Box<E> + Send + Sync>;
