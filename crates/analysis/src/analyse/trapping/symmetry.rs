//! The rotations within circulants, and the shifts along a periodic chain, that map H to itself.

use scldpc_core::code::Code;

use super::{Shape, TrappingSet};
use crate::analyse::Tanner;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Symmetry {
    circulant: u32,
    /// The number of columns in one period of a chain, or in all of H if it has no period.
    period: u32,
    columns: u32,
}

impl Symmetry {
    pub fn of(code: &Code) -> Self {
        let (z, columns) = (code.matrix().circulant(), code.matrix().columns());
        let period = code.chain().and_then(|chain| Some(code.period()? * chain.columns));
        let period = period.filter(|period| period.is_multiple_of(z)).unwrap_or(columns);
        Self { circulant: z as u32, period: period as u32, columns: columns as u32 }
    }

    /// Returns variable nodes such that every set has a copy whose first variable node is one of
    /// them.
    pub fn roots(self) -> Vec<u32> {
        (0..self.period).step_by(self.circulant as usize).collect()
    }

    pub fn root_count(self) -> usize {
        self.period.div_ceil(self.circulant) as usize
    }

    /// Returns the first variable node of each block column, of which all others are rotations.
    pub fn firsts_of_blocks(self) -> Vec<u32> {
        (0..self.columns).step_by(self.circulant as usize).collect()
    }

    /// Returns the one set that stands for all copies of these variable nodes. They must be sorted,
    /// and there must be at least one.
    pub fn representative(self, graph: &Tanner, symbols: &[u32]) -> TrappingSet {
        let (symbols, copies) = self.orbit(symbols);
        TrappingSet { shape: Shape::of(graph, &symbols), symbols, copies }
    }

    /// Returns the variable nodes of the [representative](Self::representative), and the number of
    /// its copies.
    pub fn orbit(self, symbols: &[u32]) -> (Vec<u32>, u64) {
        let (z, back) = (self.circulant, symbols[0] / self.period * self.period);
        let earliest = Vec::from_iter(symbols.iter().map(|symbol| symbol - back));
        let in_first_block = earliest.iter().take_while(|&symbol| symbol / z == earliest[0] / z);
        let rotated = |symbol: &u32| {
            let mut rotated = Vec::from_iter(self.moved(&earliest, z - symbol % z, 0));
            rotated.sort_unstable();
            rotated
        };
        let mut rotations = Vec::from_iter(in_first_block.map(rotated));
        rotations.sort_unstable();
        // A set that some rotations leave as it is has fewer copies.
        let alike = rotations.iter().take_while(|&other| *other == rotations[0]).count() as u32;
        let symbols = rotations.swap_remove(0);
        let copies = u64::from(z / alike) * u64::from(self.shifts(&symbols));
        (symbols, copies)
    }

    /// Returns the variable nodes of one copy of a representative, in no particular order. Copies
    /// with a higher `index` lie further along the chain.
    pub fn copy(self, set: &TrappingSet, index: u64) -> impl Iterator<Item = u32> {
        let rotations = self.rotations(set);
        self.moved(&set.symbols, (index % rotations) as u32, (index / rotations) as u32)
    }

    /// Returns how many copies of a representative lie at each place along the chain.
    pub fn rotations(self, set: &TrappingSet) -> u64 {
        set.copies / u64::from(self.shifts(&set.symbols))
    }

    fn shifts(self, symbols: &[u32]) -> u32 {
        (self.columns - 1 - symbols[symbols.len() - 1]) / self.period + 1
    }

    fn moved(self, symbols: &[u32], turn: u32, periods: u32) -> impl Iterator<Item = u32> {
        let (z, on) = (self.circulant, periods * self.period);
        symbols.iter().map(move |symbol| on + symbol / z * z + (symbol + turn) % z)
    }
}
