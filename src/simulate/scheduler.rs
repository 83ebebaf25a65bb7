//! Keeps a rayon pool busy with the batches of a sweep.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::time::Duration;

use super::backend::Compiled;
use super::queue::{Batch, Queue};
use super::stopwatch::{Stage, Stopwatch};
use super::{Backend, Executor, PointResult, Sweep};
use crate::{Error, Result};

const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

impl Sweep {
    /// Runs every point to its limit, and returns the results by curve and point.
    ///
    /// `progress` sees the results so far about ten times a second, and once more at the end,
    /// also before an error is returned. It stops the sweep early by returning `Break`.
    pub fn run(
        &self,
        backend: &Backend,
        threads: NonZeroUsize,
        progress: impl FnMut(&[PointResult]) -> ControlFlow<()>,
    ) -> Result<Vec<PointResult>> {
        self.run_timed(backend, threads, Stopwatch::default(), progress).map(|(results, _)| results)
    }

    /// Every worker times its stages on a copy of `clock`, and the sum of them comes back.
    pub(super) fn run_timed(
        &self,
        backend: &Backend,
        threads: NonZeroUsize,
        clock: Stopwatch,
        mut progress: impl FnMut(&[PointResult]) -> ControlFlow<()>,
    ) -> Result<(Vec<PointResult>, Stopwatch)> {
        self.check(backend)?;
        let workers = backend.workers(threads.get());
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(workers).build().map_err(|error| {
                Error::failure(format!("cannot start {workers} threads: {error}"))
                    .remedy("use fewer")
            })?;
        let queue =
            Queue::new(self.curves.len(), &self.points, self.stop, workers, backend.batch_time());
        let shared = Shared {
            sweep: self,
            backend,
            queue: Mutex::new(queue),
            compiled: self.curves.iter().map(|_| Mutex::default()).collect(),
            failure: OnceLock::new(),
            total: Mutex::new(clock),
        };
        pool.in_place_scope(|scope| {
            // The channel carries nothing. It closes when the last worker ends, however it ends.
            let (alive, all_ended) = mpsc::channel::<()>();
            for alive in vec![alive; workers] {
                scope.spawn(|_| {
                    let mut own = clock;
                    shared.work(&mut own).unwrap_or_else(|error| shared.fail(error));
                    lock(&shared.total).merge(&own);
                    drop(alive);
                });
            }
            while all_ended.recv_timeout(PROGRESS_PERIOD) == Err(RecvTimeoutError::Timeout) {
                let results = lock(&shared.queue).results();
                if progress(&results).is_break() {
                    lock(&shared.queue).close();
                }
            }
        });
        let results = lock(&shared.queue).results();
        _ = progress(&results);
        let total = *lock(&shared.total);
        shared.failure.into_inner().map_or(Ok((results, total)), Err)
    }
}

struct Shared<'a> {
    sweep: &'a Sweep,
    backend: &'a Backend,
    queue: Mutex<Queue>,
    /// Each curve's decoder, for as long as some worker uses it.
    compiled: Vec<Mutex<Weak<Compiled>>>,
    failure: OnceLock<Error>,
    total: Mutex<Stopwatch>,
}

impl Shared<'_> {
    fn work(&self, clock: &mut Stopwatch) -> Result<()> {
        let mut held: Option<(usize, Executor)> = None;
        loop {
            let mut queue = lock(&self.queue);
            clock.start();
            let Some((task, curve)) = queue.next_task() else { return Ok(()) };
            if let Some((_, executor)) = held.as_mut().filter(|held| held.0 == curve) {
                let claim = queue.claim(task, executor.grain());
                clock.charge(Stage::Serial);
                drop(queue);
                let batch = Batch::new(executor.simulate_timed(
                    claim.channel,
                    claim.frames.clone(),
                    clock,
                )?);
                let mut queue = lock(&self.queue);
                clock.start();
                queue.complete(claim, batch);
                clock.charge(Stage::Serial);
            } else {
                drop((queue, held.take()));
                held = Some((curve, self.executor(curve)?));
            }
        }
    }

    fn executor(&self, curve: usize) -> Result<Executor> {
        let mut cached = lock(&self.compiled[curve]);
        let compiled = match cached.upgrade() {
            Some(compiled) => compiled,
            None => {
                self.backend.compile(&self.sweep.experiment, &self.sweep.curves[curve].settings)?
            }
        };
        *cached = std::sync::Arc::downgrade(&compiled);
        drop(cached);
        Ok(Executor::new(compiled))
    }

    fn fail(&self, error: Error) {
        _ = self.failure.set(error);
        lock(&self.queue).close();
    }
}

/// A worker's panic reaches the caller through the scope; the others need not add their own.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
