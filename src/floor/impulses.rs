//! Lets the decoder show its traps: a few symbols get a blow, and the rest no noise at all.

use rayon::prelude::*;

use super::Subject;
use crate::Result;
use crate::analyse::trapping::{Grower, TrappingSet};
use crate::channel::{Channel, Sampler};
use crate::construct::random::Chooser;
use crate::simulate::Point;

/// A blow of 1 erases a symbol, and one of 2 inverts it. Stronger ones than this never happen.
const STRONGEST: f64 = 4.0;
/// In the search, the other symbols are this much weaker than their mean, as noise would make some.
const BACKGROUND: f64 = 0.6;
/// The energy of the blows is tuned until about this share of the trials fails.
const FAILING_SHARE: f64 = 0.04;
/// The edges, summed over its frames, of one round of trials.
const ROUND_WORK: usize = 1 << 29;
const BISECTIONS: usize = 8;

pub(super) struct Impulses<'a> {
    subject: &'a Subject,
    point: Point<'static>,
    mean: f64,
    /// The Euclidean length of the blow in a trial.
    length: f64,
    rounds: u64,
}

impl<'a> Impulses<'a> {
    pub fn new(subject: &'a Subject, channel: Channel) -> Result<Self> {
        let (mean, _) = subject.moments(channel)?;
        let point = subject.probe.experiment.point(&subject.probe.settings, channel)?;
        let mut impulses = Self { subject, point, mean, length: 2.0, rounds: 0 };
        let seeds = impulses.seeds(&[], 16);
        while impulses.length < 12.0
            && (impulses.failing(&seeds)?.len() as f64) < FAILING_SHARE * seeds.len() as f64
        {
            impulses.length *= 1.1;
        }
        Ok(impulses)
    }

    /// The sets that one round of trials ends on. Some trials start from parts of `parents`.
    pub fn round(&mut self, parents: &[&TrappingSet]) -> Result<Vec<TrappingSet>> {
        let seeds = self.seeds(parents, 1);
        let (mut failed, wanted) = (self.failing(&seeds)?, FAILING_SHARE * seeds.len() as f64);
        let excess = failed.len() as f64 / wanted;
        failed.truncate(4 * wanted as usize);
        let blow = |trial: u64| self.blow(&seeds[trial as usize], self.length, BACKGROUND);
        let point = self.quiet(BACKGROUND, &blow);
        let mut patterns = self.subject.probe.traps(&point, &failed)?;
        if self.subject.probe.settings.window.is_some() {
            // A window that decides too early leaves fewer errors than it takes to cause them.
            patterns.extend(failed.iter().map(|&trial| seeds[trial as usize].clone()));
        }
        self.length = (self.length * excess.clamp(0.1, 10.0).powf(-0.03)).min(12.0);
        Ok(self.subject.sets_in(&patterns))
    }

    /// For each set, the length of the least even blow on it that makes the decoder fail.
    pub fn distances(&self, sets: &[TrappingSet]) -> Result<Vec<Option<f64>>> {
        // The ends of a chain are stronger than the rest.
        let middle =
            |set: &TrappingSet| Vec::from_iter(self.subject.sent_symbols(set, set.copies / 2));
        let symbols = Vec::from_iter(sets.iter().map(middle));
        let strongest = |symbols: &Vec<u32>| STRONGEST * (symbols.len() as f64).sqrt();
        let mut brackets = Vec::from_iter(symbols.iter().map(|symbols| [0.0, strongest(symbols)]));
        for _ in 0..BISECTIONS {
            let lengths = Vec::from_iter(brackets.iter().map(|[low, high]| (low + high) / 2.0));
            let blow = |set: u64| self.blow(&symbols[set as usize], lengths[set as usize], 1.0);
            let failures =
                self.subject.probe.failures(&self.quiet(1.0, &blow), 0..sets.len() as u64)?;
            for (set, (bracket, &length)) in (0..).zip(brackets.iter_mut().zip(&lengths)) {
                let fails = failures.binary_search_by_key(&set, |failure| failure.frame).is_ok();
                bracket[usize::from(fails)] = length;
            }
        }
        let distance =
            |([_, high], symbols): ([f64; 2], _)| (high < strongest(symbols)).then_some(high);
        Ok(brackets.into_iter().zip(&symbols).map(distance).collect())
    }

    fn failing(&self, seeds: &[Vec<u32>]) -> Result<Vec<u64>> {
        let blow = |trial: u64| self.blow(&seeds[trial as usize], self.length, BACKGROUND);
        let failures =
            self.subject.probe.failures(&self.quiet(BACKGROUND, &blow), 0..seeds.len() as u64)?;
        Ok(failures.iter().map(|failure| failure.frame).collect())
    }

    fn blow(&self, symbols: &[u32], length: f64, background: f64) -> Vec<(u32, f64)> {
        let strength = (length / (symbols.len() as f64).sqrt()).min(STRONGEST);
        symbols.iter().map(|&symbol| (symbol, self.mean * background * (1.0 - strength))).collect()
    }

    fn quiet<'b>(
        &self,
        background: f64,
        blow: &'b (impl Fn(u64) -> Vec<(u32, f64)> + Sync),
    ) -> Point<'b> {
        let sampler =
            Sampler::constant(self.point.arithmetic.quantiser.quantise(self.mean * background));
        Point { sampler, bias: Some(blow), ..self.point.clone() }
    }

    /// The symbols to strike in each trial of a round, or of a fraction of one.
    fn seeds(&mut self, parents: &[&TrappingSet], fraction: usize) -> Vec<Vec<u32>> {
        let Subject { probe, graph, .. } = self.subject;
        let edges = probe.experiment.code().matrix().edges().max(1);
        let count = (ROUND_WORK / edges).clamp(1 << 10, 1 << 15) / fraction;
        self.rounds += 1;
        let seed = |grower: &mut Grower, trial: usize| {
            let chooser =
                &mut Chooser::new(probe.experiment.seed ^ self.rounds << 40 ^ (trial as u64) << 20);
            let root = chooser.below(graph.symbols()) as u32;
            match trial % 4 {
                0 => grower.star(root, chooser),
                1 if !parents.is_empty() => {
                    let parent = parents[chooser.below(parents.len())];
                    let copy = self.subject.symmetry.copy(parent, parent.copies / 2);
                    let mut part = Vec::from_iter(copy.filter(|_| chooser.below(2) == 0));
                    part.extend(part.is_empty().then_some(root));
                    grower.grow(&part, parent.symbols.len() + chooser.below(3), chooser)
                }
                _ => grower.grow(&[root], 2 + chooser.below(9), chooser),
            }
        };
        (0..count).into_par_iter().with_min_len(256).map_init(|| Grower::new(graph), seed).collect()
    }
}
