//! The reference decoder over GF(q): one check at a time, on logarithms in double precision.

use std::ops::Range;

use scldpc_core::code::{Labels, Matrix};

use super::graph::FrameGraph;
use crate::decode::non_binary::{LEAST_MESSAGE, LEAST_POSTERIOR, NEAR_TIE};
use crate::decode::{Arithmetic, Correction, Rule, Schedule, Settings, Shortlist, symbol_input};

/// The logarithm of each value's probability, up to a constant.
type LogBeliefs = Vec<f64>;

pub(super) struct NonBinaryReference<'a> {
    labels: &'a Labels,
    settings: &'a Settings,
    arithmetic: &'a Arithmetic,
    received: Vec<LogBeliefs>,
    posteriors: Vec<LogBeliefs>,
    /// The message from each check node to each of its variable nodes.
    messages: Vec<Vec<LogBeliefs>>,
}

impl<'a> NonBinaryReference<'a> {
    pub fn new(
        (matrix, labels): (&Matrix, &'a Labels),
        settings: &'a Settings,
        arithmetic: &'a Arithmetic,
        received: &[f32],
    ) -> Self {
        let (q, bits) = (labels.alphabet().order(), labels.alphabet().bits());
        let blank = |row| vec![vec![0.0; q]; labels.row(row).len()];
        let messages = (0..matrix.rows()).map(blank).collect();
        let mut decoder =
            Self { labels, settings, arithmetic, received: vec![], posteriors: vec![], messages };
        let length = matrix.columns() * bits;
        let likelihoods = symbol_input::of(received, [length, bits], 1);
        for (column, llrs) in received[..length].chunks(bits).enumerate() {
            let belief = |value: usize| {
                if let Some(likelihoods) = likelihoods {
                    return likelihoods[column * q + value].into();
                }
                let ones = (0..bits).filter(|bit| value >> bit & 1 == 1);
                -ones.map(|bit| f64::from(llrs[bit])).sum::<f64>()
            };
            decoder.posteriors.push(decoder.saturated((0..q).map(belief).collect()));
        }
        Self { received: decoder.posteriors.clone(), ..decoder }
    }

    fn saturated(&self, beliefs: LogBeliefs) -> LogBeliefs {
        let least = match self.settings.rule {
            Rule::SumProduct => f64::from(LEAST_POSTERIOR).ln(),
            _ => -f64::from(self.arithmetic.posterior_limit),
        };
        normalised(beliefs).into_iter().map(|belief| belief.max(least)).collect()
    }

    /// Returns the beliefs in the sum of these symbols, by the decoder's check rule. The first
    /// `earlier` of them come before the edge that gets the message.
    fn check_message(&self, others: &[&LogBeliefs], earlier: usize) -> LogBeliefs {
        let q = self.labels.alphabet().order();
        let costs = match self.settings.rule {
            Rule::SumProduct => return fourier_sum(q, others),
            Rule::MinSum { .. } => cheapest_sums(q, others, self.arithmetic.shortlist),
            Rule::MinStar => return self.min_star_sum(others.split_at(earlier)),
            Rule::SelfCorrected { .. } | Rule::Voting(_) | Rule::Custom(_) => {
                unreachable!("the settings refuse a binary rule over GF(q)")
            }
            Rule::WeightedMajority { .. } => {
                let vote = others.iter().fold(0, |sum, input| sum ^ ranking(input)[0]);
                let weight = others.iter().map(|input| margin(input)).fold(f64::INFINITY, f64::min);
                (0..q).map(|value| if value == vote { 0.0 } else { weight }).collect()
            }
        };
        costs.into_iter().map(|cost| -f64::from(self.arithmetic.attenuate(cost as f32))).collect()
    }

    /// Returns the message of min*. The earlier inputs are added from the first on, the later ones
    /// from the last back, and then the two sums.
    fn min_star_sum(&self, (earlier, later): (&[&LogBeliefs], &[&LogBeliefs])) -> LogBeliefs {
        let Arithmetic { correction, message_limit, .. } = *self.arithmetic;
        let (q, most) = (
            self.labels.alphabet().order(),
            Correction::largest_cost(self.settings.precision.bits()),
        );
        let costs =
            |beliefs: &&LogBeliefs| Vec::from_iter(beliefs.iter().map(|&belief| -belief as u32));
        let add = |a: Vec<u32>, b: Vec<u32>| {
            let sums = Vec::from_iter((0..q).map(|sum| {
                let mut terms = Vec::from_iter((0..q).map(|x| (a[x] + b[x ^ sum]).min(most)));
                while terms.len() > 1 {
                    let either = |pair: &[u32]| correction.either(pair[0], pair[1]).min(most);
                    terms = terms.chunks(2).map(either).collect();
                }
                terms[0]
            }));
            let least = sums.iter().copied().min().unwrap_or(0);
            Vec::from_iter(sums.into_iter().map(|cost| cost - least))
        };
        let sides =
            [earlier.iter().map(costs).reduce(add), later.iter().rev().map(costs).reduce(add)];
        let surely_zero = || Vec::from_iter((0..q).map(|value| if value == 0 { 0 } else { most }));
        let sum = sides.into_iter().flatten().reduce(add).unwrap_or_else(surely_zero);
        sum.into_iter().map(|cost| -f64::from(cost).min(message_limit.into())).collect()
    }

    /// Replaces a message. Where the posterior saturates, the edge keeps only what it really added.
    fn send(&mut self, row: usize, edge: usize, column: usize, message: impl Fn(usize) -> f64) {
        let rest = normalised(difference(&self.posteriors[column], &self.messages[row][edge]));
        let wanted = rest.iter().enumerate().map(|(value, belief)| belief + message(value));
        self.posteriors[column] = self.saturated(wanted.collect());
        self.messages[row][edge] = difference(&self.posteriors[column], &rest);
    }

    fn is_tie(&self, llr: f64) -> bool {
        llr.abs()
            <= if self.settings.rule == Rule::SumProduct { -f64::from(NEAR_TIE).ln() } else { 0.0 }
    }
}

impl FrameGraph for NonBinaryReference<'_> {
    fn iterate(&mut self, rows: Range<usize>, first_open: usize) {
        let (labels, alphabet) = (self.labels, self.labels.alphabet());
        let snapshot =
            (self.settings.schedule == Schedule::Flooding).then(|| self.posteriors.clone());
        for row in rows {
            let (seen, mut inputs) = (snapshot.as_ref().unwrap_or(&self.posteriors), vec![]);
            for (term, message) in labels.row(row).iter().zip(&self.messages[row]) {
                let input = normalised(difference(&seen[term.column as usize], message));
                let mut of_product = input.clone();
                for (&product, belief) in alphabet.multiples(term.label).iter().zip(input) {
                    of_product[usize::from(product)] = belief;
                }
                inputs.push(of_product);
            }
            for (edge, term) in labels.row(row).iter().enumerate() {
                if term.column as usize >= first_open {
                    let others = Vec::from_iter(inputs[..edge].iter().chain(&inputs[edge + 1..]));
                    let (sum, products) =
                        (self.check_message(&others, edge), alphabet.multiples(term.label));
                    self.send(row, edge, term.column as usize, |value| {
                        sum[usize::from(products[value])]
                    });
                }
            }
        }
    }

    fn reset(&mut self) {
        self.messages.iter_mut().flatten().for_each(|message| message.fill(0.0));
        self.posteriors.clone_from(&self.received);
    }

    fn certainty(&self, column: usize) -> f32 {
        let beliefs = &self.posteriors[column];
        if self.settings.rule != Rule::SumProduct {
            return margin(beliefs) as f32;
        }
        let rest: f64 = ranking(beliefs)[1..].iter().map(|&value| beliefs[value].exp()).sum();
        (-rest.ln()).max(0.0) as f32
    }

    fn is_satisfied(&self, row: usize) -> bool {
        let is_decided = |column: u32| !self.is_tie(margin(&self.posteriors[column as usize]));
        self.labels.row(row).iter().all(|term| is_decided(term.column))
            && self.labels.syndrome(row, |column| ranking(&self.posteriors[column])[0] as u8) == 0
    }

    fn llrs(&self) -> Vec<f32> {
        let llr = |beliefs: &LogBeliefs, bit: usize| {
            let best = |wanted| {
                let values = (0..beliefs.len()).filter(|value| value >> bit & 1 == wanted);
                values.map(|value| beliefs[value]).fold(f64::NEG_INFINITY, f64::max)
            };
            let llr = best(0) - best(1);
            if self.is_tie(llr) { 0.0 } else { llr as f32 }
        };
        let bits = 0..self.labels.alphabet().bits();
        self.posteriors
            .iter()
            .flat_map(|beliefs| bits.clone().map(|bit| llr(beliefs, bit)))
            .collect()
    }
}

fn difference(a: &LogBeliefs, b: &LogBeliefs) -> LogBeliefs {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// Shifts beliefs so that the best value is at 0.
fn normalised(beliefs: LogBeliefs) -> LogBeliefs {
    let best = beliefs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    beliefs.into_iter().map(|belief| belief - best).collect()
}

/// Returns the values, from the best down.
fn ranking(beliefs: &LogBeliefs) -> Vec<usize> {
    let mut values = Vec::from_iter(0..beliefs.len());
    values.sort_unstable_by(|&a, &b| beliefs[b].total_cmp(&beliefs[a]));
    values
}

fn margin(beliefs: &LogBeliefs) -> f64 {
    let ranking = ranking(beliefs);
    beliefs[ranking[0]] - beliefs[ranking[1]]
}

fn fourier_sum(q: usize, inputs: &[&LogBeliefs]) -> LogBeliefs {
    let mut product = vec![1.0; q];
    for input in inputs {
        let spectrum = hadamard(input.iter().map(|belief| belief.exp()).collect());
        product
            .iter_mut()
            .zip(&spectrum)
            .for_each(|(product, factor)| *product *= factor / spectrum[0]);
    }
    hadamard(product)
        .into_iter()
        .map(|sum| (sum / q as f64).max(LEAST_MESSAGE.into()).ln())
        .collect()
}

fn hadamard(mut values: Vec<f64>) -> Vec<f64> {
    for bit in 0..values.len().ilog2() {
        for low in (0..values.len()).filter(|value| value >> bit & 1 == 0) {
            let (a, b) = (values[low], values[low | 1 << bit]);
            (values[low], values[low | 1 << bit]) = (a + b, a - b);
        }
    }
    values
}

/// Returns the cost of each value of the sum of the inputs. Every input and every partial sum is
/// truncated to its list.
fn cheapest_sums(q: usize, inputs: &[&LogBeliefs], shortlist: Option<Shortlist>) -> Vec<f64> {
    let (size, offset) = shortlist.map_or((q, 0.0), |list| (list.size.min(q), list.offset.into()));
    let last_listed = |beliefs: &LogBeliefs| beliefs[ranking(beliefs)[size - 1]];
    let list = |beliefs: &LogBeliefs| {
        let last = last_listed(beliefs);
        Vec::from_iter(beliefs.iter().copied().enumerate().filter(|&(_, belief)| belief >= last))
    };
    let mut sums = vec![f64::NEG_INFINITY; q];
    sums[0] = 0.0;
    for input in inputs {
        let (so_far, next) = (list(&sums), list(input));
        sums.fill(f64::NEG_INFINITY);
        for (a, of_a) in so_far {
            next.iter().for_each(|(b, of_b)| sums[a ^ b] = sums[a ^ b].max(of_a + of_b));
        }
    }
    let last = last_listed(&sums);
    sums.into_iter().map(|belief| if belief < last { offset - last } else { -belief }).collect()
}
