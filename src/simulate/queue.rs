//! Who works on which frames, and the fold of their outcomes in frame order.
//!
//! Batches may finish in any order and overshoot a limit. A point counts them only up to the
//! first gap and up to the frame that ends it, so its counts never depend on either.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::{Outcome, PointResult, Stop, StopReason, Tally};
use crate::channel::Channel;

/// Bounds the memory of a batch's outcomes.
const MOST_BATCH_FRAMES: u64 = 1 << 18;

pub(super) struct Queue {
    /// Curve by curve, each with all its points.
    tasks: Vec<Task>,
    /// Tasks before this one hand out no more frames.
    first_open: usize,
    stop: Stop,
    workers: u64,
    batch_time: Duration,
}

struct Task {
    result: PointResult,
    /// Set when an earlier point has ended the curve.
    is_dropped: bool,
    issued: u64,
    /// Finished batches that wait for an earlier one, by their first frame.
    parked: BTreeMap<u64, Batch>,
    /// Batches that are out, and since when there have been any.
    in_flight: usize,
    busy_since: Instant,
    /// Frames a second of one worker.
    pace: f64,
}

/// Frames that one worker has to run.
pub(super) struct Claim {
    task: usize,
    pub channel: Channel,
    pub frames: Range<u64>,
    start: Instant,
}

/// The outcomes of a claim. The worker sums them, which keeps that work outside the lock.
pub(super) struct Batch {
    outcomes: Vec<Outcome>,
    tally: Tally,
}

impl Batch {
    pub fn new(outcomes: Vec<Outcome>) -> Self {
        let mut tally = Tally::default();
        outcomes.iter().for_each(|&outcome| tally.add(outcome));
        Self { outcomes, tally }
    }
}

impl Queue {
    pub fn new(
        curves: usize,
        points: &[Channel],
        stop: Stop,
        workers: usize,
        batch_time: Duration,
    ) -> Self {
        let task = |curve, channel| Task {
            result: PointResult {
                curve,
                channel,
                tally: Tally::default(),
                elapsed: Duration::ZERO,
                stop_reason: None,
            },
            is_dropped: false,
            issued: 0,
            parked: BTreeMap::new(),
            in_flight: 0,
            busy_since: Instant::now(),
            pace: 0.0,
        };
        let tasks =
            (0..curves).flat_map(|curve| points.iter().map(move |&point| task(curve, point)));
        Self { tasks: tasks.collect(), first_open: 0, stop, workers: workers as u64, batch_time }
    }

    /// The task that most needs a worker, with its curve, or `None` when all work is out.
    ///
    /// That is the first whose batches in flight are not expected to end it. If all are, a
    /// spare batch on the first open one costs nothing and may save a wait.
    pub fn next_task(&mut self) -> Option<(usize, usize)> {
        while self.tasks.get(self.first_open)?.allowed(&self.stop) == 0 {
            self.first_open += 1;
        }
        let is_wanted = |&task: &usize| self.tasks[task].wanted(&self.stop) > 0;
        let task = (self.first_open..self.tasks.len()).find(is_wanted).unwrap_or(self.first_open);
        Some((task, self.tasks[task].result.curve))
    }

    /// The next frames of a task, in a multiple of `grain` unless they are its last.
    pub fn claim(&mut self, index: usize, grain: u64) -> Claim {
        let (task, start) = (&mut self.tasks[index], Instant::now());
        let time_left =
            self.stop.time.map_or(Duration::MAX, |limit| limit.saturating_sub(task.elapsed()));
        let timely = (task.pace * self.batch_time.min(time_left).as_secs_f64()) as u64;
        let share = task.wanted(&self.stop).div_ceil(self.workers);
        let size = timely.min(share).clamp(1, MOST_BATCH_FRAMES).next_multiple_of(grain);
        let frames = task.issued..task.issued + size.min(task.frames_left(&self.stop));
        task.issued = frames.end;
        if task.in_flight == 0 {
            task.busy_since = start;
        }
        task.in_flight += 1;
        Claim { task: index, channel: task.result.channel, frames, start }
    }

    pub fn complete(&mut self, claim: Claim, batch: Batch) {
        let task = &mut self.tasks[claim.task];
        if task.result.stop_reason.is_some() {
            return;
        }
        (task.result.elapsed, task.busy_since) = (task.elapsed(), Instant::now());
        task.in_flight -= 1;
        task.pace = batch.tally.frames as f64 / claim.start.elapsed().as_secs_f64().max(1e-9);
        task.parked.insert(claim.frames.start, batch);
        task.fold(&self.stop);

        let PointResult { curve, tally, stop_reason, .. } = task.result;
        let is_low = |limit| (tally.frame_errors as f64) < limit * tally.frames as f64;
        if stop_reason.is_some() && self.stop.bler.is_some_and(is_low) {
            let later = self.tasks[claim.task + 1..].iter_mut();
            later
                .take_while(|task| task.result.curve == curve)
                .for_each(|task| task.is_dropped = true);
        }
    }

    /// Lets the batches in flight finish, and hands out no more.
    pub fn close(&mut self) {
        self.first_open = self.tasks.len();
    }

    /// The points that have counted a frame.
    pub fn results(&self) -> Vec<PointResult> {
        let counted =
            self.tasks.iter().filter(|task| !task.is_dropped && task.result.tally.frames > 0);
        counted.map(|task| PointResult { elapsed: task.elapsed(), ..task.result }).collect()
    }
}

impl Task {
    fn elapsed(&self) -> Duration {
        let is_running = self.in_flight > 0 && self.result.stop_reason.is_none();
        self.result.elapsed + if is_running { self.busy_since.elapsed() } else { Duration::ZERO }
    }

    fn is_out_of_time(&self, stop: &Stop) -> bool {
        stop.time.is_some_and(|limit| self.elapsed() >= limit)
    }

    fn frames_left(&self, stop: &Stop) -> u64 {
        stop.frames.unwrap_or(u64::MAX) - self.issued
    }

    /// How many more frames may be handed out.
    fn allowed(&self, stop: &Stop) -> u64 {
        let is_over =
            self.is_dropped || self.result.stop_reason.is_some() || self.is_out_of_time(stop);
        if is_over { 0 } else { self.frames_left(stop) }
    }

    /// How many more frames the point is expected to need.
    fn wanted(&self, stop: &Stop) -> u64 {
        let Tally { frames, frame_errors, .. } = self.result.tally;
        let expected = stop.frame_errors.map_or(u64::MAX, |limit| {
            let frames_per_error = (frames + 1) as f64 / (frame_errors + 1) as f64;
            frames.saturating_add(((limit - frame_errors) as f64 * frames_per_error).ceil() as u64)
        });
        expected.saturating_sub(self.issued).min(self.allowed(stop))
    }

    fn fold(&mut self, stop: &Stop) {
        let (tally, errors) = (&mut self.result.tally, stop.frame_errors.unwrap_or(u64::MAX));
        while tally.frame_errors < errors
            && let Some(batch) = self.parked.remove(&tally.frames)
        {
            if tally.frame_errors + batch.tally.frame_errors < errors {
                tally.merge(&batch.tally);
                continue;
            }
            let mut outcomes = batch.outcomes.into_iter();
            while tally.frame_errors < errors
                && let Some(outcome) = outcomes.next()
            {
                tally.add(outcome);
            }
        }
        self.result.stop_reason = if tally.frame_errors == errors {
            Some(StopReason::FrameErrors)
        } else if stop.frames == Some(tally.frames) {
            Some(StopReason::Frames)
        } else {
            (self.in_flight == 0 && self.is_out_of_time(stop)).then_some(StopReason::Time)
        };
        if self.result.stop_reason.is_some() {
            self.parked.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::Xoshiro128PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    use super::*;

    /// Runs a queue whose batches finish in random order. At probability p, frames 1/p - 1,
    /// 2/p - 1 and so on fail.
    fn shuffled_run(
        seed: u64,
        points: &[Channel],
        stop: Stop,
    ) -> Vec<(u64, u64, Option<StopReason>)> {
        let mut random = Xoshiro128PlusPlus::seed_from_u64(seed);
        let (workers, grain) = (1 + seed as usize % 9, 1 + seed % 70);
        let mut queue = Queue::new(2, points, stop, workers, Duration::from_secs(seed % 2));
        let mut in_flight = vec![];
        loop {
            while in_flight.len() < workers
                && let Some((task, _)) = queue.next_task()
            {
                in_flight.push(queue.claim(task, grain));
            }
            if in_flight.is_empty() {
                let counts =
                    |r: &PointResult| (r.tally.frames, r.tally.frame_errors, r.stop_reason);
                return queue.results().iter().map(counts).collect();
            }
            let claim = in_flight.swap_remove(random.next_u32() as usize % in_flight.len());
            let period = claim.channel.value().recip().round() as u64;
            let outcome = |frame: u64| Outcome {
                bit_errors: (frame % period == period - 1).into(),
                ..Outcome::default()
            };
            let batch = Batch::new(claim.frames.clone().map(outcome).collect());
            queue.complete(claim, batch);
        }
    }

    #[test]
    fn points_end_on_the_exact_frame_in_whatever_order_batches_finish() {
        let points = [1.0, 0.1, 0.01, 0.001, 0.5].map(Channel::Bec);
        let stop =
            Stop { frame_errors: Some(13), frames: Some(1001), time: None, bler: Some(0.005) };
        let (by_errors, by_frames) = (Some(StopReason::FrameErrors), Some(StopReason::Frames));
        let curve = [
            (13, 13, by_errors),
            (130, 13, by_errors),
            (1001, 10, by_frames),
            (1001, 1, by_frames),
        ];
        for seed in 0..200 {
            assert_eq!(shuffled_run(seed, &points, stop), [curve, curve].concat(), "seed {seed}");
        }
    }
}
