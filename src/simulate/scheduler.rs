//! Runs a sweep: a queue of its points, and a rayon pool that works it off.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::Mutex;

use super::queue::Queue;
use super::stopwatch::Stopwatch;
use super::workshop::Workshop;
use super::{Crew, PointResult, Sweep};
use crate::error::require;
use crate::{Result, lock};

/// How a sweep stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Update<'a> {
    /// The results so far, by curve and point.
    pub results: &'a [PointResult],
    /// The faults that were survived since the last update, in words for the user.
    pub notices: &'a [String],
}

impl Sweep {
    /// Runs every point to its limit, and returns the results by curve and point.
    ///
    /// `progress` is called about ten times a second, and once more at the end, also before an
    /// error is returned. It stops the sweep early by returning `Break`, as [`Crew::cancel`] does.
    pub fn run(
        &self,
        crew: &Crew,
        progress: impl FnMut(Update) -> ControlFlow<()>,
    ) -> Result<Vec<PointResult>> {
        self.resume(crew, vec![], progress)
    }

    /// Like [`Self::run`], going on from earlier results of this sweep. A result that the limits
    /// do not [admit](super::Stop::admits) is computed anew.
    pub fn resume(
        &self,
        crew: &Crew,
        earlier: Vec<PointResult>,
        progress: impl FnMut(Update) -> ControlFlow<()>,
    ) -> Result<Vec<PointResult>> {
        self.check_crew(crew)?;
        let queue = self.queue(earlier, crew.all_workers());
        self.work_off(&queue, crew, Stopwatch::default(), progress)?;
        Ok(lock(&queue).results())
    }

    pub(super) fn check_crew(&self, crew: &Crew) -> Result<()> {
        require!(!crew.backends.is_empty(), "the crew has no back end", "give it at least one");
        crew.backends.iter().chain(&crew.fallback).try_for_each(|backend| self.check(backend))?;
        self.check_memory(crew)
    }

    pub(super) fn queue(&self, earlier: Vec<PointResult>, workers: usize) -> Mutex<Queue> {
        let (limits, place) = (self.shard.share_of(self.stop), |result: &PointResult| {
            (result.curve, result.channel.value().to_bits())
        });
        let admitted =
            earlier.into_iter().filter(|result| limits.admits(&result.tally, result.stop_reason));
        let mut earlier: HashMap<_, _> = admitted.map(|result| (place(&result), result)).collect();
        let fresh = (0..self.curves.len())
            .flat_map(|curve| self.points.iter().map(move |&point| PointResult::new(curve, point)));
        let results = fresh.map(|fresh| earlier.remove(&place(&fresh)).unwrap_or(fresh)).collect();
        Mutex::new(Queue::new(results, self.points.len(), self.stop, self.shard, workers))
    }

    /// Lets this process work until the queue has no more to hand out.
    pub(super) fn work_off(
        &self,
        queue: &Mutex<Queue>,
        crew: &Crew,
        clock: Stopwatch,
        mut progress: impl FnMut(Update) -> ControlFlow<()>,
    ) -> Result<Stopwatch> {
        let mut tick = |notices: &[String]| {
            let results = lock(queue).results();
            progress(Update { results: &results, notices })
        };
        let workshop = Workshop::new(self, crew, queue, clock);
        let total = workshop.run(&mut tick);
        _ = tick(&workshop.take_notices());
        total
    }
}
