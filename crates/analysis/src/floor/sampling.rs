//! Makes the samples of a final plan: whole populations, and blocks of plain frames.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use scldpc_core::Result;
use scldpc_core::progress::checkpoint;
use scldpc_engine::backend::{Executor, Stopwatch};
use scldpc_engine::channel::Channel;
use scldpc_engine::counts::BatchCounts;

use super::Method;
use super::causes::{GivenFailures, examine};
use super::diagnosis::PlainFailures;
use super::estimation::Problem;
use super::importance::{Hit, Mixture, Tilted};
use super::link::{Level, Purpose};
use super::plan::{Plan, Rung};
use super::sample::{Counts, Sample};
use super::sets::{Class, Ranked};
use super::splitting::{Particle, Population, Rates, systematic};

/// If importance sampling works alone, a sample has this many times the usual tilted frames.
const FACTOR_WITHOUT_SPLITTING: u64 = 16;
/// Between two points, a level has tilted frames only if they made up this share of the pilot's
/// BLER or BER there.
const LEAST_SAMPLED_SHARE: f64 = 0.01;
/// Only the first so many samples of a point examine their failures.
const EXAMINING_SAMPLES: u32 = 12;
/// The edges of all frames that one sample examines.
const EXAMINED_EDGES: usize = 200_000;
/// The most failures that a sample of plain frames lists.
const LISTED: usize = 32;

/// A final plan with everything that follows from it.
pub(super) struct Sampler<'a> {
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub points: Vec<Channel>,
    mixture: Mixture,
}

/// What a population has found at one point.
pub(super) struct AtPoint<'a> {
    pub point: usize,
    pub level: &'a Level<'a>,
    pub rates: Rates,
    /// Failing frames whose weights sum to the BLER.
    pub failures: Vec<Particle>,
    decoded: [u64; 2],
    by_class: Vec<(Class, f64)>,
}

impl<'a> Sampler<'a> {
    pub fn new(problem: &'a Problem, plan: &'a Plan, sets: &[Ranked]) -> Result<Self> {
        let mixture = match plan.ladder.first() {
            Some(rung) => Mixture::new(&problem.studied, &*problem.level(rung)?.model, sets),
            None => Mixture::default(),
        };
        Ok(Self { problem, plan, points: plan.points(&problem.goal, problem.axis), mixture })
    }

    /// Simulates one block of the frames that a run has at this point.
    pub fn plain(&self, point: usize, index: u32, frames: u64) -> Result<Sample> {
        let (link, start, first) = (&self.problem.link, Instant::now(), u64::from(index) * frames);
        let (mut executor, channel) = (Executor::new(link.compiled.clone()), self.points[point]);
        let mut counted = BatchCounts::new(first, LISTED as u64);
        // A GPU needs many frames at once, while a core should look for a cancellation often.
        let grains = if executor.device_time().is_some() { 256 } else { 16 };
        let batch = (grains * executor.grain()).min(frames);
        for from in (first..first + frames).step_by(batch as usize) {
            checkpoint();
            let part = from..(from + batch).min(first + frames);
            executor.count(channel, part, &mut counted, &mut Stopwatch::default())?;
        }
        let BatchCounts { tally, failures, .. } = counted;
        let failures = Vec::from_iter(failures.iter().map(|(failure, _)| failure.frame));
        let (retry, count) = (link.retry(channel), self.examined_count(index).min(failures.len()));
        let examined = examine(&retry, &PlainFailures(&retry, &failures[..count]))?;
        let counts = Counts::Plain { tally: Box::new(tally), failures };
        Ok(Sample { counts, examined, seconds: start.elapsed().as_secs_f64() })
    }

    /// Runs a population down to the level `last`, and hands each point's sample to `take`.
    pub fn weighted(
        &self,
        index: u32,
        last: usize,
        take: &mut dyn FnMut(usize, Sample) -> Result<()>,
    ) -> Result<()> {
        let mut start = Instant::now();
        self.population(index, last, &mut |found| {
            let AtPoint { point, level, rates, decoded, .. } = found;
            let picks = self.picks(&found, index, self.examined_count(index));
            let frames = picks.into_iter().map(|pick| found.failures[pick].noise.clone()).collect();
            let examined =
                examine(&level.link.retry(level.channel), &GivenFailures::new(level, frames))?;
            let seconds = std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64();
            let counts = Counts::Weighted { rates, decoded, by_class: found.by_class };
            take(point, Sample { counts, examined, seconds })
        })
    }

    /// Picks so many of a population's failures by their weights.
    pub fn picks(&self, found: &AtPoint, index: u32, count: usize) -> Vec<usize> {
        let lot = self.problem.link.streams(index, found.point, Purpose::Examining).lot();
        let weights = Vec::from_iter(found.failures.iter().map(|failure| failure.weight));
        systematic(&weights, count, lot)
    }

    /// Runs a population down to the level `last`, and shows `visit` what it finds at each point.
    pub fn population(
        &self,
        index: u32,
        last: usize,
        visit: &mut dyn FnMut(AtPoint) -> Result<()>,
    ) -> Result<()> {
        let ladder = &self.plan.ladder[..=last];
        if self.problem.options.method == Method::Importance {
            return (0..=last).try_for_each(|depth| self.tilted_alone(index, depth, visit));
        }
        let levels: Vec<_> =
            ladder.iter().map(|rung| self.problem.level(rung)).collect::<Result<_>>()?;
        let (mut population, mut decoded) =
            (Population::start(&levels[0], index, self.plan.start_frames)?, [0; 2]);
        for (depth, (rung, level)) in ladder.iter().zip(&levels).enumerate() {
            let before = depth.checked_sub(1).map(|depth| &levels[depth]);
            let tilting = rung
                .tilting
                .as_ref()
                .filter(|_| is_worth_tilting(rung) && !self.mixture.is_empty());
            let frames = match rung.point {
                Some(_) => level.link.workload.tilted_frames_at_a_point(),
                None => level.link.workload.tilted_frames(),
            };
            let importance = tilting.map(|tilting| tilting.at(level, &self.mixture, frames));
            let starts = population.pick(before, importance)?;
            let findings = population.advance(
                &starts.particles,
                (before, level, levels.get(depth + 1)),
                rung.beta,
            )?;
            // The tests at the next level are counted with that level, so that the counts of a
            // point are the same whether or not the population goes on.
            for [frames, failed] in before.into_iter().chain([level]).map(Level::take_counts) {
                decoded = [decoded[0] + frames, decoded[1] + failed];
            }
            if let Some(point) = rung.point {
                let by_class = by_class(&starts.hits, 1.0 / findings.overlap);
                let (rates, decoded) = (findings.rates, std::mem::take(&mut decoded));
                visit(AtPoint {
                    point,
                    level,
                    rates,
                    failures: findings.samples,
                    decoded,
                    by_class,
                })?;
            }
        }
        Ok(())
    }

    /// Samples the point of a level, if it has one, by importance sampling alone.
    fn tilted_alone(
        &self,
        index: u32,
        depth: usize,
        visit: &mut dyn FnMut(AtPoint) -> Result<()>,
    ) -> Result<()> {
        let rung = &self.plan.ladder[depth];
        let Some(point) = rung.point else { return Ok(()) };
        let (level, mut rates) = (&self.problem.level(rung)?, Rates::default());
        let (mut hits, mut failures) = (vec![], vec![]);
        if let Some(tilting) = rung.tilting.as_ref().filter(|_| !self.mixture.is_empty()) {
            let tilted = Tilted::new(level, &self.mixture, &tilting.proposal);
            let streams = level.link.streams(index, depth, Purpose::Tilted);
            let (frames, count) =
                (level.link.workload.tilted_frames(), level.link.workload.particles());
            hits = tilted.hits(streams, FACTOR_WITHOUT_SPLITTING * frames, (None, 1.0))?;
            hits.iter().for_each(|hit| rates.add(hit.weight, hit.outcome));
            let weights = Vec::from_iter(hits.iter().map(|hit| hit.weight));
            let lot = level.link.streams(index, depth, Purpose::Resampling).lot();
            let particle = |pick: usize| Particle {
                noise: Arc::from(tilted.draw(streams, hits[pick].frame)),
                outcome: hits[pick].outcome,
                weight: rates.frames / count as f64,
            };
            failures = systematic(&weights, count, lot).into_iter().map(particle).collect();
        }
        let (decoded, by_class) = (level.take_counts(), by_class(&hits, 1.0));
        visit(AtPoint { point, level, rates, failures, decoded, by_class })
    }

    /// Returns how many failures the sample with this index examines.
    fn examined_count(&self, index: u32) -> usize {
        let edges = self.problem.link.experiment.code().matrix().edges().max(1);
        if index < EXAMINING_SAMPLES { (EXAMINED_EDGES / edges).clamp(6, 24) } else { 0 }
    }
}

fn is_worth_tilting(Rung { point, rates, sampled, .. }: &Rung) -> bool {
    point.is_some()
        || (sampled.frames / rates.frames).max(sampled.bits / rates.bits) >= LEAST_SAMPLED_SHARE
}

/// Sums the weights of tilted frames by their class, each times a factor.
fn by_class(hits: &[Hit], factor: f64) -> Vec<(Class, f64)> {
    let mut sums = BTreeMap::new();
    for (hit, (class, _)) in hits.iter().filter_map(|hit| Some((hit, hit.nearest?))) {
        *sums.entry(class).or_default() += factor * hit.weight;
    }
    sums.into_iter().collect()
}
