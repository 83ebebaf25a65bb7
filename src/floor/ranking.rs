//! The sets found so far, by their distance to the decoder's error boundary.

use std::collections::HashSet;

use super::impulses::Impulses;
use crate::Result;
use crate::analyse::trapping::TrappingSet;

/// Noise on the other symbols helps a set to win, so it acts as if it were about this much nearer.
pub(super) const NOISY_SHARE: f64 = 0.8;
/// The symbols of all copies of the sets that are kept. Each is read to weigh a failed frame.
const MOST_SYMBOLS: u64 = 2_000_000;
/// A set is dropped if, by its distance, the nearest one is e to this power more likely to win.
const MARGIN: f64 = 9.0;

pub(super) struct Ranked {
    pub set: TrappingSet,
    /// In amplitudes of a sent symbol.
    pub distance: f64,
}

pub(super) struct Ranking {
    /// Nearest first.
    pub sets: Vec<Ranked>,
    /// Whether sets within the margin had to be dropped.
    pub is_cut: bool,
    seen: HashSet<Vec<u32>>,
    /// Of the noise at the point of the search.
    deviation: f64,
}

impl Ranking {
    pub fn new(deviation: f64) -> Self {
        Self { sets: vec![], is_cut: false, seen: HashSet::new(), deviation }
    }

    /// Measures the sets that are new. Returns their share of what all sets promise.
    pub fn admit(&mut self, mut sets: Vec<TrappingSet>, impulses: &Impulses) -> Result<f64> {
        sets.retain(|set| {
            !self.seen.contains(&set.symbols) && self.seen.insert(set.symbols.clone())
        });
        let (distances, known) = (impulses.distances(&sets)?, self.sets.len());
        let ranked = |(set, distance): (_, Option<f64>)| Some(Ranked { set, distance: distance? });
        self.sets.extend(sets.into_iter().zip(distances).filter_map(ranked));

        let nearest = self.sets.iter().map(|own| own.distance).fold(f64::INFINITY, f64::min);
        let scale = (NOISY_SHARE / self.deviation).powi(2) / 2.0;
        let handicap = |own: &Ranked| scale * (own.distance.powi(2) - nearest.powi(2));
        let promise = |sets: &[Ranked]| -> f64 {
            sets.iter().map(|own| own.set.copies as f64 * libm::exp(-handicap(own))).sum()
        };
        let news = promise(&self.sets[known..]) / promise(&self.sets).max(f64::MIN_POSITIVE);

        self.sets.retain(|own| handicap(own) <= MARGIN);
        self.sets.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let mut symbols = 0;
        let has_room = |own: &&Ranked| {
            let fits = symbols < MOST_SYMBOLS;
            symbols += own.set.copies * own.set.symbols.len() as u64;
            fits
        };
        let kept = self.sets.iter().take_while(has_room).count();
        self.is_cut |= promise(&self.sets[kept..]) > 0.1 * promise(&self.sets);
        self.sets.truncate(kept);
        Ok(news)
    }
}
