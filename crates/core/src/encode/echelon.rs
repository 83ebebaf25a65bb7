//! Gaussian elimination from the right, which never widens a band.

use fearless_simd::{Level, dispatch};

use super::bit_span::BitSpan;
use crate::error::require;
use crate::progress::checkpoint;
use crate::{Result, limits};

/// A set of bits whose sum is zero. Rows that elimination never touches stay sparse.
#[derive(Clone, Debug)]
pub(super) enum Equation {
    Sparse(Box<[u32]>),
    Dense(BitSpan),
}

impl Equation {
    pub fn sparse(terms: impl Iterator<Item = usize>) -> Self {
        Self::Sparse(terms.map(|term| term as u32).collect())
    }

    fn last_term(&self) -> Option<usize> {
        match self {
            Self::Sparse(terms) => terms.iter().max().map(|&term| term as usize),
            Self::Dense(span) => span.last_one(),
        }
    }

    pub fn for_each_term(&self, visit: impl FnMut(usize)) {
        match self {
            Self::Sparse(terms) => terms.iter().map(|&term| term as usize).for_each(visit),
            Self::Dense(span) => span.for_each_one(visit),
        }
    }
}

/// Equations in echelon form: each ends in a different column, its pivot.
///
/// The pivots are the columns that a greedy choice from the right finds independent,
/// whatever the order in which the equations arrive.
pub(super) struct Echelon {
    by_pivot: Vec<Option<Equation>>,
    bytes: usize,
}

impl Echelon {
    pub fn of(columns: usize, equations: impl Iterator<Item = Equation>) -> Result<Self> {
        let mut echelon = Self { by_pivot: vec![None; columns], bytes: 0 };
        for equation in equations {
            checkpoint();
            dispatch!(Level::new(), _ => echelon.insert(equation));
            check_dense_size(echelon.bytes)?;
        }
        Ok(echelon)
    }

    #[inline(always)]
    fn insert(&mut self, equation: Equation) {
        let mut span = match (equation.last_term(), equation) {
            (None, _) => return,
            (Some(last), equation @ Equation::Sparse(_)) if self.by_pivot[last].is_none() => {
                self.by_pivot[last] = Some(equation);
                return;
            }
            (_, Equation::Sparse(terms)) => BitSpan::from_ones(terms.iter().map(|&t| t as usize)),
            (_, Equation::Dense(span)) => span,
        };
        while let Some(last) = span.last_one() {
            match &self.by_pivot[last] {
                Some(Equation::Sparse(terms)) => span.flip(terms.iter().map(|&t| t as usize)),
                Some(Equation::Dense(other)) => span.add(other),
                None => {
                    self.bytes += span.bytes();
                    self.by_pivot[last] = Some(Equation::Dense(span));
                    return;
                }
            }
        }
    }

    pub fn is_pivot(&self, column: usize) -> bool {
        self.by_pivot[column].is_some()
    }

    /// Each pivot with its equation, from left to right: the order in which they can be solved.
    pub fn into_pivots(self) -> impl Iterator<Item = (usize, Equation)> {
        let slots = self.by_pivot.into_iter().enumerate();
        slots.filter_map(|(pivot, equation)| Some((pivot, equation?)))
    }
}

/// Refuses an elimination whose dense rows exceed the encoder's limit or the machine's memory.
pub(super) fn check_dense_size(bytes: usize) -> Result<()> {
    let limit = limits::memory().min(limits::ENCODER_BYTES as u64);
    let size = indicatif::HumanBytes(limit);
    require!(
        bytes as u64 <= limit,
        "elimination on this H needs more than {size}",
        "use a shorter code, one whose last columns are near triangular, or large circulants"
    );
    Ok(())
}
