//! The messages between a worker and the queue, whether they are in one process or on two machines.

use std::ops::Range;
use std::time::Duration;

use scldpc_engine::backend::Stopwatch;
use scldpc_engine::counts::BatchCounts;
use serde::{Deserialize, Serialize};

use crate::backend::Maker;

/// Where workers hand in their work and get more.
pub(crate) trait WorkQueue: Sync {
    fn ask(&self, request: WorkRequest, clock: &mut Stopwatch) -> Reply;
    /// Hands back frames that the worker's device could not run.
    fn give_up(&self, assignment: Assignment);
    /// Lets the batches in flight finish, and hands out no more.
    fn close(&self);
}

/// A worker's request for frames, with the batch that it has just finished.
#[derive(Serialize, Deserialize)]
pub(crate) struct WorkRequest {
    pub done: Option<(Assignment, Batch)>,
    /// The curve whose decoder the worker holds.
    pub curve: Option<usize>,
    /// Batches are efficient in multiples of this many frames.
    pub grain: u64,
    /// How long a batch should take.
    pub batch_time: Duration,
    /// For a helper, the curves that it keeps out of. A helper gets frames only where it saves
    /// time.
    pub helper_except: Option<Vec<usize>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Reply {
    /// Build the decoder of this curve, and ask again.
    Prepare(usize),
    Run(Assignment),
    /// A helper is of no use just now.
    Wait,
    Leave,
}

/// Frames that one worker has to run.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Assignment {
    pub task: usize,
    /// The index of the curve in the sweep.
    pub curve: usize,
    /// The index of the point in that curve.
    pub point: usize,
    pub frames: Range<u64>,
    /// How many frames of this shard come before these frames.
    pub place: u64,
    /// How many failures among these frames the queue could have a use for.
    pub listed: u64,
    /// The frames a second of a worker that is no helper, on this point.
    pub usual_pace: f64,
}

/// The outcomes of an assignment. The worker sums them, which keeps that work away from the queue.
#[derive(Serialize, Deserialize)]
pub(crate) struct Batch {
    pub counts: BatchCounts,
    /// The time that the batch took. On a GPU, only the time of the device counts.
    pub time: Duration,
    pub maker: Maker,
}

impl Assignment {
    /// Returns the counts of this assignment before its first frame.
    pub fn no_counts(&self) -> BatchCounts {
        BatchCounts::new(self.frames.start, self.listed)
    }
}
