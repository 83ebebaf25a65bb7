//! Small dense sets of symbols, grown at random for a decoder to try.

use crate::analyse::Tanner;
use crate::construct::random::Chooser;

/// How far past its intended size a set may grow while it gets no worse.
const OVERSHOOT: usize = 6;

pub(crate) struct Grower<'a> {
    graph: &'a Tanner,
    members: Vec<u32>,
    unsatisfied: Vec<u32>,
    /// For each symbol, the change in unsatisfied checks if it joined. Huge for a member.
    costs: Vec<i32>,
}

const MEMBER: i32 = 1 << 28;

impl<'a> Grower<'a> {
    pub fn new(graph: &'a Tanner) -> Self {
        let costs = graph.symbol_degrees().map(|degree| degree as i32).collect();
        Self { graph, members: vec![], unsatisfied: vec![], costs }
    }

    /// A symbol, and one more from each of its first few checks (Cole et al.).
    pub fn star(&self, centre: u32, chooser: &mut Chooser) -> Vec<u32> {
        let mut symbols = vec![centre];
        for &check in self.graph.checks_of(centre).iter().take(6) {
            let others = self.graph.symbols_of(check);
            let other = others[chooser.below((others.len() - 1).max(1))];
            symbols.push(if other == centre { others[others.len() - 1] } else { other });
        }
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    /// Adds whichever symbol leaves the fewest checks unsatisfied, up to this size and perhaps on.
    pub fn grow(&mut self, start: &[u32], size: usize, chooser: &mut Chooser) -> Vec<u32> {
        for &symbol in start {
            self.members.push(symbol);
            self.toggle(symbol, MEMBER);
        }
        let mut best = (usize::MAX, self.members.len());
        loop {
            if self.members.len() <= size || self.unsatisfied.len() < best.0 {
                best = (self.unsatisfied.len(), self.members.len());
            }
            let is_welcome = |&symbol: &u32| {
                self.members.len() < size
                    || self.members.len() < size + OVERSHOOT && self.costs[symbol as usize] <= 0
            };
            let Some(symbol) = self.cheapest(chooser).filter(is_welcome) else { break };
            self.members.push(symbol);
            self.toggle(symbol, MEMBER);
        }
        let mut symbols = std::mem::take(&mut self.members);
        symbols.iter().for_each(|&symbol| self.toggle(symbol, -MEMBER));
        symbols.truncate(best.1);
        symbols.sort_unstable();
        symbols
    }

    fn cheapest(&self, chooser: &mut Chooser) -> Option<u32> {
        let (mut best, salt) = (i64::from(MEMBER / 2) << 32, chooser.below(1 << 31) as u32);
        let mut choice = None;
        for &check in &self.unsatisfied {
            for &symbol in self.graph.symbols_of(check) {
                // A salted hash breaks ties, which is far cheaper than a draw for each.
                let lot = (symbol ^ salt).wrapping_mul(0x9E37_79B9 ^ salt << 1);
                let rank = i64::from(self.costs[symbol as usize]) << 32 | i64::from(lot);
                if rank < best {
                    (best, choice) = (rank, Some(symbol));
                }
            }
        }
        choice
    }

    fn toggle(&mut self, symbol: u32, surcharge: i32) {
        self.costs[symbol as usize] += surcharge;
        for &check in self.graph.checks_of(symbol) {
            let place = self.unsatisfied.iter().position(|&other| other == check);
            match place {
                Some(place) => _ = self.unsatisfied.swap_remove(place),
                None => self.unsatisfied.push(check),
            }
            let change = if place.is_some() { 2 } else { -2 };
            self.graph
                .symbols_of(check)
                .iter()
                .for_each(|&other| self.costs[other as usize] += change);
        }
    }
}
