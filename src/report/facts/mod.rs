//! The facts of a code, as `info` prints them.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::Result;
use crate::analyse::girth;
use crate::code::{Alphabet, Matrix};
use crate::config::{Construction, Theorems};
use crate::encode::Encoder;

/// Sizes are in symbols.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Facts {
    /// Columns of H.
    pub columns: usize,
    /// Rows of H, dependent ones included.
    pub rows: usize,
    /// The rank of H.
    pub rank: usize,
    /// The dimension.
    pub k: usize,
    /// The symbols that are sent.
    pub transmitted: usize,
    /// k over the symbols sent.
    pub rate: f64,
    /// The size of the symbol alphabet.
    pub field: usize,
    /// The primitive polynomial of a non-binary alphabet, as a bit mask.
    pub polynomial: Option<u32>,
    /// The length of the shortest cycle, if there is one.
    pub girth: Option<usize>,
    /// The circulant size, which is 1 without structure.
    pub circulant: usize,
    /// Nonzero entries of H.
    pub edges: usize,
    /// How many columns have each degree.
    pub column_degrees: BTreeMap<usize, usize>,
    /// How many rows have each degree.
    pub row_degrees: BTreeMap<usize, usize>,
    /// The coupling, if there is one.
    pub chain: Option<ChainFacts>,
    /// What is proven about a replicate-and-mask code.
    pub theorems: Option<Theorems>,
}

/// The facts of a coupled code.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ChainFacts {
    /// The number of positions.
    pub positions: usize,
    /// Rows of H in one position.
    pub rows: usize,
    /// Columns of H in one position.
    pub columns: usize,
    /// How many positions a check reaches back.
    pub memory: usize,
    /// The symbols of memory + 1 positions.
    pub constraint_length: usize,
    /// After how many positions the chain repeats, if that is known.
    pub period: Option<usize>,
    /// Whether the chain closes on itself.
    pub tail_biting: bool,
    /// The rate of an endless chain with independent checks, punctured like this one.
    pub design_rate: f64,
    /// The design rate less the true rate.
    pub rate_loss: f64,
}

impl Facts {
    /// Computes the rank and the girth.
    pub fn of(Construction { code, coupling, theorems, .. }: &Construction) -> Result<Self> {
        let matrix = code.matrix();
        let (encoder, girth) = rayon::join(|| Encoder::for_code(code), || girth(matrix));
        let (columns, k, transmitted) =
            (matrix.columns(), encoder?.dimension() / code.symbol_bits(), code.transmitted());
        let rate = k as f64 / transmitted as f64;
        let chain = coupling.map(|coupling| {
            let width = columns / coupling.positions;
            let design_rate =
                (columns as f64 - (coupling.positions * coupling.rows) as f64) / transmitted as f64;
            ChainFacts {
                positions: coupling.positions,
                rows: coupling.rows,
                columns: width,
                memory: coupling.memory,
                constraint_length: (coupling.memory + 1) * width,
                period: coupling.period,
                tail_biting: coupling.tail_biting,
                design_rate,
                rate_loss: design_rate - rate,
            }
        });
        Ok(Self {
            columns,
            rows: matrix.rows(),
            rank: columns - k,
            k,
            transmitted,
            rate,
            field: 1 << code.symbol_bits(),
            polynomial: code.alphabet().map(Alphabet::polynomial),
            girth,
            circulant: matrix.circulant(),
            edges: matrix.edges(),
            column_degrees: row_degrees(&matrix.transposed()),
            row_degrees: row_degrees(matrix),
            chain,
            theorems: *theorems,
        })
    }
}

fn row_degrees(matrix: &Matrix) -> BTreeMap<usize, usize> {
    let mut counts = BTreeMap::new();
    matrix
        .block_rows()
        .iter()
        .for_each(|row| *counts.entry(row.len()).or_default() += matrix.circulant());
    counts
}

impl fmt::Display for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = |name: &str, value: &dyn fmt::Display| writeln!(f, "{name:<19}{value}");
        let or =
            |value: Option<usize>, none: &str| value.map_or(none.into(), |value| value.to_string());
        let degrees = |counts: &BTreeMap<usize, usize>| {
            Vec::from_iter(
                counts.iter().map(|(degree, count)| format!("{count} of degree {degree}")),
            )
            .join(", ")
        };
        if let Some(Ok(alphabet)) = self.polynomial.map(|own| Alphabet::new(self.field, Some(own)))
        {
            line("field", &alphabet)?;
        }
        line("columns", &format!("{}: {}", self.columns, degrees(&self.column_degrees)))?;
        line("rows", &format!("{}: {}", self.rows, degrees(&self.row_degrees)))?;
        line("edges", &self.edges)?;
        line("rank", &self.rank)?;
        line("k", &self.k)?;
        line("transmitted", &self.transmitted)?;
        line("rate", &format!("{:.6}", self.rate))?;
        line("girth", &or(self.girth, "no cycles"))?;
        line("circulant", &self.circulant)?;
        if let Some(chain) = self.chain {
            let ending = if chain.tail_biting { "tail-biting" } else { "terminated" };
            line(
                "positions",
                &format!("{} of {} x {}, {ending}", chain.positions, chain.rows, chain.columns),
            )?;
            line("memory", &chain.memory)?;
            line("constraint length", &chain.constraint_length)?;
            line("period", &or(chain.period, "none within the chain"))?;
            line("rate loss", &format!("{:.6} from {:.6}", chain.rate_loss, chain.design_rate))?;
        }
        if let Some(theorems) = self.theorems {
            let verdict = |holds: bool| if holds { "holds" } else { "does not hold" };
            let bound = |bound: Option<usize>| {
                bound.map_or("does not apply".into(), |bound| format!("rank at most {bound}"))
            };
            line("2 x 2 constraint", &verdict(theorems.base_constraint))?;
            for (number, holds) in
                (1..).zip([theorems.theorem_1, theorems.theorem_2, theorems.theorem_3])
            {
                line(
                    &format!("Liu, Theorem {number}"),
                    &format!("its condition {}", verdict(holds)),
                )?;
            }
            line("Liu, Theorem 4", &bound(theorems.theorem_4_rank_bound))?;
            line("Liu, Theorem 5", &bound(theorems.theorem_5_rank_bound))?;
        }
        Ok(())
    }
}
