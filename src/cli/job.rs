//! The run of one config, from the saved counts to the last message.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::dry_run::heading;
use super::interrupt::{INTERRUPTED, Interrupt};
use super::progress::Progress;
use super::ranks::Ranks;
use super::saver::Saver;
use super::{say, warning_of};
use crate::cluster::{Cluster, Load};
use crate::floor::review;
use crate::schedule::{PointResult, Update, WorkerPool};
use crate::store::Store;
use crate::sweep::Sweep;
use crate::{Result, SimdLevel};

/// How long the batches in flight may take after a signal. Open MPI kills its ranks after 1 s.
const GRACE: Duration = Duration::from_millis(500);

/// The look at the failures takes a twentieth of a run's time, or a moment after a short run.
const REVIEW_SHARE: u32 = 20;
const LEAST_REVIEW: Duration = Duration::from_millis(250);

pub(super) struct Job {
    pub title: String,
    pub sweep: Sweep,
    pub pool: WorkerPool,
    /// Of all ranks, only the first has one.
    pub store: Option<Store>,
}

impl Job {
    pub fn sharing_the_time(mut self, sharers: usize) -> Self {
        let stop = &mut self.sweep.stop;
        if let Some(end) = &mut stop.until
            && let Ok(left) = end.duration_since(std::time::SystemTime::now())
        {
            *end -= left - left / sharers as u32;
        }
        self
    }

    /// Returns the exit status.
    pub fn run(mut self, ranks: &Ranks, interrupt: &Interrupt) -> Result<u8> {
        match (self.store.take(), &ranks.0) {
            (Some(store), cluster) => self.lead(store, cluster.as_ref(), interrupt)?,
            (None, Some(cluster)) => self.follow(cluster, interrupt)?,
            (None, None) => unreachable!("a process without ranks is the first of them"),
        }
        Ok(interrupt.age().map_or(0, |_| INTERRUPTED))
    }

    fn lead(&self, store: Store, cluster: Option<&Cluster>, interrupt: &Interrupt) -> Result<()> {
        let Self { sweep, pool, .. } = self;
        let earlier = warning_of(|warnings| Ok(store.earlier(sweep, pool, warnings)))?;
        self.announce(cluster, &earlier);
        let (mut progress, mut saver) = (Progress::new(sweep), Saver::new(sweep, store));
        let (mut latest, start) = (vec![], Instant::now());
        let on_update = |Update { results, notices }: Update| {
            notices.iter().for_each(|notice| progress.say(&format!("warning: {notice}")));
            progress.update(results);
            latest = results.to_vec();
            if interrupt.age() >= Some(GRACE) {
                progress.finish(results);
                saver.finish(results).unwrap_or_else(|error| say(format!("error: {error}")));
                Interrupt::exit();
            }
            let is_saving = saver.save_if_due(results, |message| progress.say(message));
            if is_saving && interrupt.age().is_none() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let outcome = match cluster {
            Some(cluster) => {
                cluster.lead(sweep, pool, earlier, on_update).map(|(_, load)| Some(load))
            }
            None => sweep.resume(pool, earlier, on_update).map(|_| None),
        };
        progress.finish(&latest);
        self.report_transmissions(&latest);
        self.remark_on(&latest);
        if let Ok(Some(load)) = outcome {
            say(describe(load, start.elapsed()));
        }
        let saved = saver.finish(&latest);
        if interrupt.age().is_none() {
            self.review(&latest, start.elapsed());
        }
        if let (Err(error), Err(_)) = (&outcome, &saved) {
            say(format!("error: {error}"));
        }
        saved.and(outcome.map(drop))
    }

    fn follow(&self, cluster: &Cluster, interrupt: &Interrupt) -> Result<()> {
        cluster.follow(&self.sweep, &self.pool, |Update { notices, .. }| {
            notices
                .iter()
                .for_each(|notice| say(format!("warning: rank {}: {notice}", cluster.rank())));
            match interrupt.age() {
                None => ControlFlow::Continue(()),
                // Rank 0 has saved by now, and may be gone.
                Some(age) if age >= 3 * GRACE => Interrupt::exit(),
                Some(_) => ControlFlow::Break(()),
            }
        })
    }

    fn announce(&self, cluster: Option<&Cluster>, earlier: &[PointResult]) {
        let Self { title, sweep, pool, .. } = self;
        let mut line = heading(title, sweep, pool);
        line.extend(cluster.map(|cluster| format!("; ranks: {}", cluster.size())));
        line.extend(
            sweep
                .stop
                .time_for_sweep()
                .map(|time| format!("; budget: {}", super::status::clock(time))),
        );
        say(line);
        if !earlier.is_empty() {
            let frames: u128 = earlier.iter().map(|result| u128::from(result.tally.frames)).sum();
            say(format!("going on from {frames} saved frames of {} points", earlier.len()));
        }
    }

    /// The results are saved by now, and stand whatever becomes of this.
    fn review(&self, results: &[PointResult], elapsed: Duration) {
        let time = (elapsed / REVIEW_SHARE).max(LEAST_REVIEW);
        let findings =
            SimdLevel::detect().and_then(|level| review(&self.sweep, results, time, level));
        for finding in findings.unwrap_or_default() {
            say(format!("warning: {}: {finding}", self.sweep.curves[finding.curve].label));
        }
    }

    fn report_transmissions(&self, results: &[PointResult]) {
        for result @ PointResult { tally, curve, channel, .. } in
            results.iter().filter(|result| result.tally.frames > 0)
        {
            let Some(throughput) = self.sweep.throughput(result) else { continue };
            let counts = 1..=self.sweep.experiment_of(*curve).code().transmission_count();
            let blers = counts.map(|count| {
                format!("{:.2e}", tally.errors_after(count) as f64 / tally.frames as f64)
            });
            say(format!(
                "{} at {channel}: BLER after each transmission {}; {throughput:.4} bits a symbol",
                self.sweep.curves[*curve].label,
                Vec::from_iter(blers).join(", ")
            ));
        }
    }

    fn remark_on(&self, results: &[PointResult]) {
        let is_mixed = |result: &&PointResult| {
            let first = result.makers.first();
            self.sweep.quantiser_step(result).is_none()
                && result
                    .makers
                    .iter()
                    .any(|maker| first.is_some_and(|first| !maker.rounds_like(first)))
        };
        match results.iter().filter(is_mixed).count() {
            0 => {}
            mixed => say(format!(
                "warning: {mixed} points are in floats from unlike devices, so no other run would repeat their counts"
            )),
        }
    }
}

fn describe(Load { messages, bytes, time }: Load, elapsed: Duration) -> String {
    format!(
        "rank 0 handled {messages} messages, {:.1} a second, each {} bytes with its answer and {:.0} µs",
        messages as f64 / elapsed.as_secs_f64(),
        bytes / messages.max(1),
        time.as_secs_f64() * 1e6 / messages.max(1) as f64
    )
}
