//! The threads of one process, which run whatever a desk hands them.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::time::{Duration, Instant};

use super::backend::Compiled;
use super::orders::{Batch, Claim, Desk, Order, Request};
use super::stopwatch::Stopwatch;
use super::{Backend, Crew, Executor, Maker, Sweep};
use crate::{Error, ErrorKind, Result, lock};

pub(super) const TICK: Duration = Duration::from_millis(100);
/// Bounds the memory of the outcomes that a worker has not summed yet.
const MOST_OUTCOMES: u64 = 1 << 18;

pub(super) struct Workshop<'a> {
    sweep: &'a Sweep,
    crew: &'a Crew,
    desk: &'a dyn Desk,
    stations: Vec<Station<'a>>,
    fallback: Option<Station<'a>>,
    /// Whether all threads of the CPU have work.
    is_cpu_busy: AtomicBool,
    notices: Mutex<Vec<String>>,
    failure: OnceLock<Error>,
    /// Every worker times its stages on a copy of this, and adds them to the total.
    clock: Stopwatch,
    total: Mutex<Stopwatch>,
}

/// A back end, with each curve's decoder for as long as some worker uses it.
struct Station<'a> {
    backend: &'a Backend,
    compiled: Vec<Mutex<Weak<Compiled>>>,
    has_failed: AtomicBool,
}

/// Held by each worker. The channel carries nothing, and closes when the last one ends.
#[derive(Clone)]
struct Presence<'a> {
    _alive: Sender<()>,
    desk: &'a dyn Desk,
}

impl Drop for Presence<'_> {
    fn drop(&mut self) {
        // The others would work on behind a gap that never closes.
        if std::thread::panicking() {
            self.desk.close();
        }
    }
}

impl<'a> Workshop<'a> {
    pub fn new(sweep: &'a Sweep, crew: &'a Crew, desk: &'a dyn Desk, clock: Stopwatch) -> Self {
        let station = |backend| Station {
            backend,
            compiled: sweep.curves.iter().map(|_| Mutex::default()).collect(),
            has_failed: AtomicBool::new(false),
        };
        Self {
            sweep,
            crew,
            desk,
            stations: crew.backends.iter().map(station).collect(),
            fallback: crew.fallback.as_ref().map(station),
            is_cpu_busy: crew.backends.iter().any(|backend| backend.device().is_none()).into(),
            notices: Mutex::default(),
            failure: OnceLock::new(),
            clock,
            total: Mutex::new(clock),
        }
    }

    /// Works until the desk has no more. `tick` gets the latest notices about ten times a second,
    /// and closes the desk by returning `Break`. Returns the sum of the workers' clocks.
    pub fn run(&self, mut tick: impl FnMut(&[String]) -> ControlFlow<()>) -> Result<Stopwatch> {
        let may_fall_back = self.fallback.is_some() && !self.is_cpu_busy.load(Ordering::Relaxed);
        let threads =
            self.crew.all_workers() + usize::from(may_fall_back) * self.crew.threads.get();
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
                self.desk.close();
                Error::failure(format!("cannot start {threads} threads: {error}"))
                    .remedy("use fewer")
            })?;
        pool.in_place_scope(|scope| {
            let (alive, all_ended) = mpsc::channel();
            let presence = Presence { _alive: alive, desk: self.desk };
            for station in &self.stations {
                self.start(scope, station, self.crew.workers(station.backend), &presence);
            }
            drop(presence);
            while all_ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if tick(&self.take_notices()).is_break() || self.crew.cancel.is_cancelled() {
                    self.desk.close();
                }
            }
        });
        self.failure.get().cloned().map_or(Ok(*lock(&self.total)), Err)
    }

    pub fn take_notices(&self) -> Vec<String> {
        let of_devices = self.crew.backends.iter().flat_map(Backend::take_notices);
        of_devices.chain(std::mem::take(&mut *lock(&self.notices))).collect()
    }

    fn start<'scope>(
        &'scope self,
        scope: &rayon::Scope<'scope>,
        station: &'scope Station,
        workers: usize,
        presence: &Presence<'scope>,
    ) {
        for presence in vec![presence.clone(); workers] {
            scope.spawn(move |scope| {
                let mut clock = self.clock;
                if let Err(error) = self.work(station, &mut clock) {
                    self.stand_in(scope, station, error, &presence);
                }
                lock(&self.total).merge(&clock);
            });
        }
    }

    /// Puts the fallback in the place of a worker whose device has failed, or else ends the sweep.
    fn stand_in<'scope>(
        &'scope self,
        scope: &rayon::Scope<'scope>,
        failed: &Station,
        error: Error,
        presence: &Presence<'scope>,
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
                    if was_busy { 1 } else { self.crew.threads.get() },
                    presence,
                );
            }
            _ => {
                _ = self.failure.set(error);
                self.desk.close();
            }
        }
    }

    fn work(&self, station: &Station, clock: &mut Stopwatch) -> Result<()> {
        let (mut held, mut done) = (None::<(usize, Executor)>, None);
        loop {
            let request = Request {
                done: done.take(),
                curve: held.as_ref().map(|held| held.0),
                grain: held.as_ref().map_or(1, |held| held.1.grain()),
                batch_time: station.backend.batch_time(),
            };
            match (self.desk.ask(request, clock), &mut held) {
                (Order::Prepare(curve), _) => {
                    drop(held.take());
                    held = Some((curve, self.executor(station, curve)?));
                }
                (Order::Run(claim), Some((_, executor))) => {
                    let mut batch = Batch::new(Maker::of(station.backend));
                    if let Err(error) = self.simulate(executor, &claim, &mut batch, clock) {
                        self.desk.give_up(claim);
                        return Err(error);
                    }
                    done = Some((claim, batch));
                }
                _ => return Ok(()),
            }
        }
    }

    fn simulate(
        &self,
        executor: &mut Executor,
        claim: &Claim,
        batch: &mut Batch,
        clock: &mut Stopwatch,
    ) -> Result<()> {
        let (start, channel) = (Instant::now(), self.sweep.points[claim.point]);
        for first in claim.frames.clone().step_by(MOST_OUTCOMES as usize) {
            let frames = first..claim.frames.end.min(first + MOST_OUTCOMES);
            batch.extend(claim, executor.simulate_timed(channel, frames, clock)?);
        }
        batch.time = start.elapsed();
        Ok(())
    }

    fn executor(&self, station: &Station, curve: usize) -> Result<Executor> {
        let (mut cached, Sweep { experiment, curves, .. }) =
            (lock(&station.compiled[curve]), self.sweep);
        let compiled = match cached.upgrade() {
            Some(compiled) => compiled,
            None => station.backend.compile(experiment, &curves[curve].settings)?,
        };
        *cached = Arc::downgrade(&compiled);
        drop(cached);
        Ok(Executor::new(compiled))
    }
}
