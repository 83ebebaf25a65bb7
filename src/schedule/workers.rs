//! The threads of one process, which run whatever a queue hands them.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::time::{Duration, Instant};

use super::messages::{Assignment, Batch, Reply, Request, WorkQueue};
use super::pool::WorkerPool;
use super::simulation::Simulation;
use crate::backend::{Backend, Compiled, Executor, Maker, Stopwatch};
use crate::{Error, ErrorKind, Result, lock};

pub(crate) const TICK: Duration = Duration::from_millis(100);
/// Bounds the memory of the outcomes that a worker has not summed yet.
const MOST_OUTCOMES: u64 = 1 << 18;

pub(crate) struct Workers<'a> {
    curves: &'a [Simulation],
    pool: &'a WorkerPool,
    queue: &'a dyn WorkQueue,
    backends: Vec<Decoders<'a>>,
    fallback: Option<Decoders<'a>>,
    /// Whether all threads of the CPU have work.
    is_cpu_busy: AtomicBool,
    notices: Mutex<Vec<String>>,
    failure: OnceLock<Error>,
    /// Every worker times its stages on a copy of this, and adds them to the total.
    clock: Stopwatch,
    total: Mutex<Stopwatch>,
}

/// A back end, with each curve's decoder for as long as some worker uses it.
struct Decoders<'a> {
    backend: &'a Backend,
    compiled: Vec<Mutex<Weak<Compiled>>>,
    has_failed: AtomicBool,
}

/// Held by each worker. The channel carries nothing, and closes when the last one ends.
#[derive(Clone)]
struct Running<'a> {
    _alive: Sender<()>,
    queue: &'a dyn WorkQueue,
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        // The others would work on behind a gap that never closes.
        if std::thread::panicking() {
            self.queue.close();
        }
    }
}

impl<'a> Workers<'a> {
    pub fn new(
        curves: &'a [Simulation],
        pool: &'a WorkerPool,
        queue: &'a dyn WorkQueue,
        clock: Stopwatch,
    ) -> Self {
        let decoders = |backend| Decoders {
            backend,
            compiled: curves.iter().map(|_| Mutex::default()).collect(),
            has_failed: AtomicBool::new(false),
        };
        Self {
            curves,
            pool,
            queue,
            backends: pool.backends.iter().map(decoders).collect(),
            fallback: pool.fallback.as_ref().map(decoders),
            is_cpu_busy: pool.backends.iter().any(|backend| backend.device().is_none()).into(),
            notices: Mutex::default(),
            failure: OnceLock::new(),
            clock,
            total: Mutex::new(clock),
        }
    }

    /// Works until the queue has no more. `tick` gets the latest notices about ten times a second,
    /// and closes the queue by returning `Break`. Returns the sum of the workers' clocks.
    pub fn run(&self, mut tick: impl FnMut(&[String]) -> ControlFlow<()>) -> Result<Stopwatch> {
        let may_fall_back = self.fallback.is_some() && !self.is_cpu_busy.load(Ordering::Relaxed);
        let threads =
            self.pool.all_workers() + usize::from(may_fall_back) * self.pool.threads.get();
        let threads =
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
                self.queue.close();
                Error::failure(format!("cannot start {threads} threads: {error}"))
                    .remedy("use fewer")
            })?;
        threads.in_place_scope(|scope| {
            let (alive, all_ended) = mpsc::channel();
            let running = Running { _alive: alive, queue: self.queue };
            for decoders in &self.backends {
                self.start(scope, decoders, self.pool.workers(decoders.backend), &running);
            }
            drop(running);
            while all_ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if tick(&self.take_notices()).is_break() || self.pool.cancel.is_cancelled() {
                    self.queue.close();
                }
            }
        });
        self.failure.get().cloned().map_or(Ok(*lock(&self.total)), Err)
    }

    pub fn take_notices(&self) -> Vec<String> {
        let of_devices = self.pool.backends.iter().flat_map(Backend::take_notices);
        of_devices.chain(std::mem::take(&mut *lock(&self.notices))).collect()
    }

    fn start<'scope>(
        &'scope self,
        scope: &rayon::Scope<'scope>,
        decoders: &'scope Decoders,
        workers: usize,
        running: &Running<'scope>,
    ) {
        for running in vec![running.clone(); workers] {
            scope.spawn(move |scope| {
                let mut clock = self.clock;
                if let Err(error) = self.work(decoders, &mut clock) {
                    self.fall_back(scope, decoders, error, &running);
                }
                lock(&self.total).merge(&clock);
            });
        }
    }

    /// Puts the fallback in the place of a worker whose device has failed, or else ends the sweep.
    fn fall_back<'scope>(
        &'scope self,
        scope: &rayon::Scope<'scope>,
        failed: &Decoders,
        error: Error,
        running: &Running<'scope>,
    ) {
        match &self.fallback {
            Some(fallback)
                if error.kind() == ErrorKind::Device && !std::ptr::eq(fallback, failed) =>
            {
                if !failed.has_failed.swap(true, Ordering::Relaxed) {
                    let notice = format!("{}; continuing on {}", error.message(), fallback.backend);
                    lock(&self.notices).push(notice);
                }
                let was_busy = self.is_cpu_busy.swap(true, Ordering::Relaxed);
                self.start(
                    scope,
                    fallback,
                    if was_busy { 1 } else { self.pool.threads.get() },
                    running,
                );
            }
            _ => {
                _ = self.failure.set(error);
                self.queue.close();
            }
        }
    }

    fn work(&self, decoders: &Decoders, clock: &mut Stopwatch) -> Result<()> {
        let (mut held, mut done) = (None::<(usize, Executor)>, None);
        loop {
            let request = Request {
                done: done.take(),
                curve: held.as_ref().map(|held| held.0),
                grain: held.as_ref().map_or(1, |held| held.1.grain()),
                batch_time: decoders.backend.batch_time(),
            };
            match (self.queue.ask(request, clock), &mut held) {
                (Reply::Prepare(curve), _) => {
                    drop(held.take());
                    held = Some((curve, self.executor(decoders, curve)?));
                }
                (Reply::Run(assignment), Some((_, executor))) => {
                    let mut batch = Batch::new(Maker::of(decoders.backend));
                    if let Err(error) = self.simulate(executor, &assignment, &mut batch, clock) {
                        self.queue.give_up(assignment);
                        return Err(error);
                    }
                    done = Some((assignment, batch));
                }
                _ => return Ok(()),
            }
        }
    }

    fn simulate(
        &self,
        executor: &mut Executor,
        assignment: &Assignment,
        batch: &mut Batch,
        clock: &mut Stopwatch,
    ) -> Result<()> {
        let (start, channel) =
            (Instant::now(), self.curves[assignment.curve].points[assignment.point]);
        for first in assignment.frames.clone().step_by(MOST_OUTCOMES as usize) {
            let frames = first..assignment.frames.end.min(first + MOST_OUTCOMES);
            batch.extend(assignment, executor.simulate_timed(channel, frames, clock)?);
        }
        batch.time = start.elapsed();
        Ok(())
    }

    fn executor(&self, decoders: &Decoders, curve: usize) -> Result<Executor> {
        let (mut cached, Simulation { experiment, settings, .. }) =
            (lock(&decoders.compiled[curve]), &self.curves[curve]);
        let compiled = match cached.upgrade() {
            Some(compiled) => compiled,
            None => decoders.backend.compile(experiment, settings)?,
        };
        *cached = Arc::downgrade(&compiled);
        drop(cached);
        Ok(Executor::new(compiled))
    }
}
