//! The protograph of a code, which stands for all its liftings.

use std::ops::Range;

use crate::Result;
use crate::code::{Chain, Code};
use crate::error::require;

/// A protograph with its punctured columns and its chain. Parallel edges are repeated.
#[derive(Clone, Debug)]
pub struct Ensemble {
    pub(super) rows: Vec<Vec<u32>>,
    pub(super) punctured: Vec<bool>,
    /// The doped ones among them, which are in no row, and need no decoding.
    doped: Vec<usize>,
    /// In rows and columns of the protograph.
    pub(super) chain: Option<Chain>,
    /// The symbols that a column stands for, in latencies and budgets.
    pub(super) lifting: usize,
}

impl Ensemble {
    /// Has a node for each block of a binary code, or for each symbol where blocks are cut.
    pub fn of(code: &Code) -> Result<Self> {
        require!(
            code.labels().is_none(),
            "thresholds are computed for binary codes",
            "add `--set code.alphabet=2` for that of the graph without its labels"
        );
        let z = code.matrix().circulant();
        let is_in_blocks = code.punctured().chunks(z).all(|block| !block.contains(&!block[0]))
            && code.chain().is_none_or(|chain| chain.rows % z == 0 && chain.columns % z == 0);
        let matrix = if is_in_blocks { code.matrix() } else { &code.matrix().expanded() };
        let (z, rows) = (matrix.circulant(), matrix.block_rows().iter());
        let in_blocks =
            |chain: Chain| Chain { rows: chain.rows / z, columns: chain.columns / z, ..chain };
        Ok(Self {
            rows: rows.map(|row| row.iter().map(|cpm| cpm.column).collect()).collect(),
            punctured: code.punctured().iter().step_by(z).copied().collect(),
            doped: code.doped().iter().step_by(z).map(|column| column / z).collect(),
            chain: code.chain().map(in_blocks),
            lifting: z,
        })
    }

    /// For a code that was lifted only to be built.
    pub(crate) fn without_lifting(self) -> Self {
        Self { lifting: 1, ..self }
    }

    /// The rate if all checks are independent, with the termination and the puncturing.
    pub fn design_rate(&self) -> f64 {
        self.rate_with(self.rows.iter().filter(|row| !row.is_empty()).count())
    }

    /// Likewise, but of an endless chain.
    pub fn asymptotic_rate(&self) -> f64 {
        self.chain.map_or(self.design_rate(), |chain| self.rate_with(chain.rows * chain.positions))
    }

    fn rate_with(&self, checks: usize) -> f64 {
        let sent = self.punctured.iter().filter(|&&is_punctured| !is_punctured).count();
        ((self.punctured.len() - self.doped.len()) as f64 - checks as f64) / sent as f64
    }

    /// For each step of a window, its rows and the columns that it decides.
    pub(super) fn steps(&self, window: Option<usize>) -> Vec<[Range<usize>; 2]> {
        let Some((chain, window)) = self.chain.zip(window) else {
            return vec![[0..self.rows.len(), 0..self.punctured.len()]];
        };
        let row = |position: usize| position.saturating_mul(chain.rows).min(self.rows.len());
        let step = |t: usize| [row(t)..row(t.saturating_add(window)), chain.columns_of(t..t + 1)];
        (0..chain.decided_positions(window)).map(step).collect()
    }

    /// The strength of each column before the first iteration.
    pub(super) fn received(&self, channel: f64) -> Vec<f64> {
        let sent = |&is_punctured: &bool| if is_punctured { 0.0 } else { channel };
        let mut strengths = Vec::from_iter(self.punctured.iter().map(sent));
        self.doped.iter().for_each(|&column| strengths[column] = f64::INFINITY);
        strengths
    }
}
