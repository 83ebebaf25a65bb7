//! Lower bounds on the memory (Battaglioni, section 4.2) and on the circulant size.

use super::{Request, size_name};

/// A size below which there is no code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Bound {
    /// The least memory, or the least circulant size.
    pub least: usize,
    /// Where it comes from.
    pub source: &'static str,
    /// One that is not proven is shown, and never forbids a search.
    pub is_proven: bool,
}

impl Request {
    /// The bounds that apply, for a request that has passed its [`check`](Self::check).
    pub fn bounds(&self) -> Vec<Bound> {
        let Self { rows: c, columns: a, girth, .. } = *self;
        let (pairs, bound) = (
            |n: usize| n * n.saturating_sub(1) / 2,
            |least, source| Bound { least, source, is_proven: true },
        );
        // Without cycles of length 8, so many differences of differences are all distinct.
        let distinct = pairs(a) * if c == 2 { 1 } else { (c - 1).max(3) };
        let by_girth = match self.column_weight {
            None if self.is_block => vec![
                (6, bound(a, "a distinct difference for each column")),
                (8, bound((a - 1) * (c - 1) + 1, "the count of symbols next to a check")),
                (10, bound(2 * distinct + 1, "distinct differences of differences")),
            ],
            None => vec![
                (6, bound(a / 2, "Battaglioni's Lemma 4.2.1")),
                // Columns (0, x, 2x) without three x in progression beat this one for large a.
                (
                    if c > 2 { 8 } else { usize::MAX },
                    Bound {
                        is_proven: a <= 8,
                        ..bound(pairs(a).div_ceil(4), "Battaglioni's Lemma 4.2.3")
                    },
                ),
                (
                    10,
                    bound(
                        distinct.div_ceil(2),
                        if c == 2 {
                            "Battaglioni's Corollary 4.2.2"
                        } else {
                            "Battaglioni's Corollary 4.2.1"
                        },
                    ),
                ),
            ],
            Some(weight) => {
                let memory = |levels: usize| levels.div_ceil(c * c).saturating_sub(1);
                vec![
                    (6, bound(memory(a * pairs(weight) + pairs(c + 1)), "Battaglioni's (4.15)")),
                    (8, bound(memory(2 * a * pairs(weight)), "Battaglioni's (4.17)")),
                ]
            }
        };
        by_girth.into_iter().filter(|&(from, _)| girth >= from).map(|(_, bound)| bound).collect()
    }

    pub(super) fn proven_bound(&self) -> Bound {
        let proven = self.bounds().into_iter().filter(|bound| bound.is_proven);
        proven.max_by_key(|bound| bound.least).expect("girth 6 has a bound")
    }

    /// The bounds in sentences.
    pub fn bounds_in_words(&self) -> Vec<String> {
        let sentence = |Bound { least, source, is_proven }| {
            let doubt = if is_proven { "" } else { ", which fails for some large a" };
            format!("The {} is at least {least} by {source}{doubt}.", size_name(self.is_block))
        };
        self.bounds().into_iter().map(sentence).collect()
    }
}
