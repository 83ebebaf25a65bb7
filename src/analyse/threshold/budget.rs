//! What a decoder costs, and the ways to spend a budget (Battaglioni, 3.1.5, 3.3.1 and 5.1).

use super::{Ensemble, Question};
use crate::error::require;
use crate::{Error, Result, limits};

/// The bits of a message in the count of operations.
const MESSAGE_BITS: f64 = 8.0;

/// The price of a decoder that uses all its iterations.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// The symbols that must arrive before the first is decided.
    pub latency: u64,
    /// The latency times the iterations, which is what a budget limits.
    pub complexity: Option<u64>,
    /// Binary operations for each decided symbol.
    pub operations_per_bit: Option<f64>,
}

impl Ensemble {
    /// Without a limit on the iterations, only the latency is known.
    pub fn cost(&self, question: &Question) -> Cost {
        let columns = self.punctured.len();
        let (visits, held) = match self.chain.zip(question.window) {
            Some((chain, window)) => (window, window.saturating_mul(chain.columns).min(columns)),
            None => (1, columns),
        };
        let degree = self.rows.iter().map(Vec::len).sum::<usize>() as f64 / columns as f64;
        let each = MESSAGE_BITS * (8.0 * degree + 12.0 * self.asymptotic_rate() - 11.0) + degree;
        let (latency, iterations) = ((held * self.lifting) as u64, question.iterations);
        Cost {
            latency,
            complexity: iterations.map(|count| latency * u64::from(count)),
            operations_per_bit: iterations.map(|count| visits as f64 * f64::from(count) * each),
        }
    }

    /// The question with each window and iteration limit whose complexity is within the budget,
    /// and of which neither could grow. Windows rise.
    pub fn within_budget(&self, question: &Question, budget: u64) -> Result<Vec<Question>> {
        let chain = self.chain.ok_or_else(|| {
            Error::input("a budget is spent on a window, and this code is no terminated chain")
                .remedy("use a coupled code, or give this one its `position`")
        })?;
        let position = (chain.columns * self.lifting) as u64;
        let iterations =
            |window: usize| (budget / (position * window as u64)).min(limits::ITERATIONS as u64);
        let shortest = chain.memory + 1;
        let longest = (chain.positions - usize::from(!chain.terminated)).max(shortest);
        let least = position * shortest as u64;
        require!(
            budget >= least,
            "a budget of {budget} pays for no iteration of the shortest window, {shortest} positions",
            "use at least {least}"
        );
        let is_full = |&window: &usize| {
            iterations(window) > if window < longest { iterations(window + 1) } else { 0 }
        };
        let asked = |window| Question {
            window: Some(window),
            iterations: Some(iterations(window) as u32),
            ..*question
        };
        Ok((shortest..=longest).filter(is_full).map(asked).collect())
    }
}
