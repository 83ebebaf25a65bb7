//! Who works on which frames of which point.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use scldpc_core::lock;
use scldpc_engine::backend::{FrameStage, Stopwatch};

use super::messages::{Assignment, Batch, Reply, WorkQueue, WorkRequest};
use super::task::PointTask;
use super::{PointResult, Shard, Stop, StopReason};

/// Under a deadline, points take turns. Each point gets at least this many turns, and no turn is
/// longer than `LONGEST_TURN`.
const TURNS: u32 = 8;
const LONGEST_TURN: Duration = Duration::from_secs(60);
/// A batch lasts at least this long times the number of workers, so that the load on the queue does
/// not grow with a cluster.
const TIME_FOR_WORKER: Duration = Duration::from_millis(1);
/// Longer batches would lose too much work when the process is killed.
const LONGEST_BATCH: Duration = Duration::from_secs(2);

/// A GPU takes seconds to compile its shaders, so it helps only in a sweep of at least this length.
const LEAST_SWEEP_FOR_HELPERS: Duration = Duration::from_secs(10);

pub(crate) struct Queue {
    /// A task for each curve and point, ordered by curve and then by point.
    tasks: Vec<PointTask>,
    points: usize,
    /// For each curve, its last point under the limit on the BLER.
    ends: Vec<usize>,
    /// For each curve, what its last point will be if the running points keep their error rates.
    likely_ends: Vec<usize>,
    /// Tasks before this one hand out no more frames.
    first_open: usize,
    is_closed: bool,
    stop: Stop,
    shard: Shard,
    workers: u64,
    start: Instant,
    budget: Option<Duration>,
}

impl Queue {
    /// Makes a queue that goes on from these results, one for each curve and point.
    pub fn new(
        results: Vec<PointResult>,
        points: usize,
        stop: Stop,
        shard: Shard,
        workers: usize,
    ) -> Self {
        let (stop, curves) = (shard.share_of(stop), results.len() / points.max(1));
        let mut queue = Self {
            ends: vec![points; curves],
            likely_ends: vec![points; curves],
            tasks: results.into_iter().map(|result| PointTask::new(result, &stop)).collect(),
            points,
            first_open: 0,
            is_closed: false,
            stop,
            shard,
            workers: workers as u64,
            start: Instant::now(),
            budget: stop.time_for_sweep(),
        };
        (0..queue.tasks.len()).for_each(|task| queue.apply_bler_limit(task));
        queue
    }

    pub fn answer(&mut self, request: WorkRequest) -> Reply {
        let last = request.done.map(|(assignment, batch)| {
            let pace = batch.counts.tally.frames as f64 / batch.time.as_secs_f64().max(1e-9);
            if request.helper_except.is_none() {
                self.tasks[assignment.task].usual_pace = pace;
            }
            self.receive(&assignment, Some(batch));
            (assignment.task, pace)
        });
        let Some(mut task) = self.next_task() else { return Reply::Leave };
        if let Some(except) = &request.helper_except {
            let is_served = |task: usize| {
                !except.contains(&(task / self.points))
                    && self.is_worth_help(task, request.batch_time)
            };
            let Some(served) = self.neediest(is_served) else { return Reply::Wait };
            task = served;
        }
        if request.curve != Some(task / self.points) {
            return Reply::Prepare(task / self.points);
        }
        // Workers differ in speed, so each goes by its own last batch.
        let pace = last.filter(|last| last.0 == task).map_or(0.0, |last| last.1);
        let share = match request.helper_except {
            Some(_) => pace / (pace + self.usual_pace(task)),
            None => 1.0 / self.workers.max(self.tasks[task].in_flight() + 1) as f64,
        };
        Reply::Run(self.assign(task, [pace, share], request.grain, request.batch_time))
    }

    /// The results of the points that have counted a frame or have none to count.
    pub fn results(&self) -> Vec<PointResult> {
        let has_counts = |task: &&PointTask| task.tally().frames > 0 || task.has_ended();
        let tasks = (0..self.tasks.len()).filter(|&task| !self.is_past(&self.ends, task));
        let result = |task: &PointTask| {
            let mut result = task.result();
            if task.in_flight() == 0 && self.time_left().is_zero() {
                result.stop_reason.get_or_insert(StopReason::Budget);
            }
            result
        };
        tasks.map(|task| &self.tasks[task]).filter(has_counts).map(result).collect()
    }

    fn time_left(&self) -> Duration {
        self.budget.map_or(Duration::MAX, |budget| budget.saturating_sub(self.start.elapsed()))
    }

    fn turn(&self) -> Duration {
        let share = |budget: Duration| (budget / TURNS / self.tasks.len() as u32).min(LONGEST_TURN);
        self.budget.map_or(Duration::MAX, share)
    }

    fn is_past(&self, ends: &[usize], task: usize) -> bool {
        task % self.points > ends[task / self.points]
    }

    /// The task that most needs a worker, or `None` when all work is out.
    ///
    /// If the batches in flight are expected to end all tasks, a spare batch on the first open task
    /// costs nothing and may save a wait.
    fn next_task(&mut self) -> Option<usize> {
        if self.is_closed || self.time_left().is_zero() {
            return None;
        }
        while !self.tasks.get(self.first_open)?.is_open(&self.stop)
            || self.is_past(&self.ends, self.first_open)
        {
            self.first_open += 1;
        }
        Some(self.neediest(|_| true).unwrap_or(self.first_open))
    }

    /// Returns the first of these tasks whose batches in flight are not expected to end it. Under a
    /// deadline it returns the one of them that has had the fewest turns.
    fn neediest(&self, is_among: impl Fn(usize) -> bool) -> Option<usize> {
        let mut wanted = (self.first_open..self.tasks.len()).filter(|&task| {
            !self.is_past(&self.likely_ends, task)
                && self.tasks[task].wanted(&self.stop) > 0
                && is_among(task)
        });
        let turns = |&task: &usize| self.tasks[task].elapsed().div_duration_f64(self.turn()) as u64;
        if self.budget.is_some() { wanted.min_by_key(turns) } else { wanted.next() }
    }

    /// The frames a second of all workers but the helpers.
    fn usual_pace(&self, task: usize) -> f64 {
        self.tasks[task].usual_pace * self.workers as f64
    }

    /// Whether the other workers would still be busy with a task when a helper's batch comes back.
    fn is_worth_help(&self, index: usize, batch_time: Duration) -> bool {
        let task = &self.tasks[index];
        let alone =
            Duration::try_from_secs_f64(task.wanted(&self.stop) as f64 / self.usual_pace(index));
        let left =
            alone.unwrap_or(Duration::MAX).min(task.time_left(&self.stop)).min(self.time_left());
        task.usual_pace > 0.0
            && left >= 2 * batch_time
            && left.saturating_add(self.start.elapsed()) >= LEAST_SWEEP_FOR_HELPERS
    }

    /// Assigns the next frames of a task, in a multiple of `grain` unless they end a block or the
    /// point. They are at most this `share` of the frames that the point is expected to need.
    fn assign(
        &mut self,
        index: usize,
        [pace, share]: [f64; 2],
        grain: u64,
        batch_time: Duration,
    ) -> Assignment {
        self.workers = self.workers.max(self.tasks[index].in_flight() + 1);
        let stretched = (TIME_FOR_WORKER * self.workers as u32).min(LONGEST_BATCH);
        let time = batch_time.max(stretched).min(self.turn()).min(self.time_left());
        let task = &mut self.tasks[index];
        let timely = (pace * time.min(task.time_left(&self.stop)).as_secs_f64()) as u64;
        let size = timely.min((task.wanted(&self.stop) as f64 * share).ceil() as u64).max(1);

        let open = task.unissued(&self.stop);
        let block = self.shard.block_from(open.start);
        // A resumed point can start anywhere, and its batches fall back into step.
        let end = (block.start + size).next_multiple_of(grain).min(block.end);
        let size = (end - block.start).min(open.end - open.start);
        Assignment {
            task: index,
            curve: index / self.points,
            point: index % self.points,
            frames: block.start..block.start + size,
            place: open.start,
            usual_pace: task.usual_pace,
            listed: task.issue(open.start..open.start + size, &self.stop),
        }
    }

    fn receive(&mut self, assignment: &Assignment, batch: Option<Batch>) {
        if batch.is_none() {
            self.first_open = self.first_open.min(assignment.task);
        }
        let in_shard =
            assignment.place..assignment.place + (assignment.frames.end - assignment.frames.start);
        self.tasks[assignment.task].receive(in_shard, batch, &self.stop);
        self.apply_bler_limit(assignment.task);
    }

    /// Ends a curve at a point whose BLER is below the limit. While such a point still runs and is
    /// clearly below, the later points get no turns.
    fn apply_bler_limit(&mut self, index: usize) {
        let Some(limit) = self.stop.bler else { return };
        let (task, point) = (&self.tasks[index], index % self.points);
        let curve = index / self.points;
        let (end, likely_end) = (&mut self.ends[curve], &mut self.likely_ends[curve]);
        let (errors, allowed) =
            (task.tally().frame_errors as f64, limit * task.tally().frames as f64);
        if task.has_ended() && errors < allowed {
            *end = point.min(*end);
        }
        if !task.has_ended() && errors + 2.0 * errors.sqrt() + 4.0 < allowed {
            *likely_end = point.min(*likely_end);
        } else if *likely_end == point {
            *likely_end = self.points;
        }
        *likely_end = (*likely_end).min(*end);
    }
}

impl WorkQueue for Mutex<Queue> {
    fn ask(&self, request: WorkRequest, clock: &mut Stopwatch) -> Reply {
        let mut queue = lock(self);
        clock.start();
        let reply = queue.answer(request);
        clock.charge(FrameStage::Serial);
        reply
    }

    fn give_up(&self, assignment: Assignment) {
        lock(self).receive(&assignment, None);
    }

    fn close(&self) {
        lock(self).is_closed = true;
    }
}

#[cfg(test)]
mod tests;
