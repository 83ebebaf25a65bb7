//! The plain decoder: one frame, one check at a time, straight from H. It defines the results.

use std::ops::Range;

use super::{
    Arithmetic, Decoded, EarlyStop, Precision, Rule, Schedule, Settings, SoftStop, non_binary,
    voting,
};
use crate::code::Code;

/// The posteriors and messages of one frame.
pub(super) trait Graph {
    /// Updates each check once. Symbols before `first_open` are decided: they speak and do not listen.
    fn iterate(&mut self, rows: Range<usize>, first_open: usize);
    /// Clears all messages, and returns all symbols to their channel values.
    fn reset(&mut self);
    /// The LLR that the decision on a symbol is right.
    fn certainty(&self, column: usize) -> f32;
    /// A tie decides nothing and satisfies no check, so it favours no codeword.
    fn is_satisfied(&self, row: usize) -> bool;
    /// One for each bit.
    fn llrs(&self) -> Vec<f32>;
}

/// Decodes one frame of channel values. These and the posteriors are in the decoder's units.
pub(crate) fn decode(
    code: &Code,
    settings: &Settings,
    arithmetic: &Arithmetic,
    received: Vec<f32>,
) -> Decoded {
    decode_watched(code, settings, arithmetic, received, |_| {})
}

/// The signs after the iteration that left the fewest checks unsatisfied, or a window's last ones.
pub(crate) fn closest(
    code: &Code,
    settings: &Settings,
    arithmetic: &Arithmetic,
    received: Vec<f32>,
) -> Vec<f32> {
    let mut moments = vec![];
    let last = decode_watched(code, settings, arithmetic, received, |graph| {
        moments.extend((settings.steps(code) == 1).then(|| graph.llrs()));
    });
    let unsatisfied = |llrs: &Vec<f32>| {
        (0..code.matrix().rows()).filter(|&row| !code.is_satisfied(row, llrs)).count()
    };
    let closest = moments.into_iter().min_by_key(unsatisfied).unwrap_or(last.posteriors);
    closest.into_iter().map(voting::reference::sign).collect()
}

fn decode_watched(
    code: &Code,
    settings: &Settings,
    arithmetic: &Arithmetic,
    received: Vec<f32>,
    mut after_iteration: impl FnMut(&dyn Graph),
) -> Decoded {
    let matrix = code.matrix();
    let graph: &mut dyn Graph = match (code.labels(), settings.rule) {
        (Some(labels), _) => &mut non_binary::reference::Decoder::new(
            (matrix, labels),
            settings,
            arithmetic,
            &received,
        ),
        (None, Rule::Voting(rule)) => {
            &mut voting::reference::Decoder::new(code, rule, arithmetic.quantiser.limit, received)
        }
        (None, _) => {
            let messages = (0..matrix.rows()).map(|row| vec![0.0; matrix.row(row).len()]).collect();
            &mut Binary {
                code,
                settings,
                arithmetic,
                posteriors: received.clone(),
                received,
                messages,
            }
        }
    };
    let may_stop = |graph: &dyn Graph, rows: Range<usize>, targets: Range<usize>| {
        let is_reliable =
            |rule: &SoftStop| rule.is_met(targets.clone().map(|column| graph.certainty(column)));
        let involves_target = |&row: &usize| matrix.row(row).any(|c| targets.contains(&c));
        let is_satisfied = |row| graph.is_satisfied(row);
        arithmetic.soft_stop.iter().all(is_reliable)
            && match (settings.early_stop, settings.window.zip(code.chain())) {
                (EarlyStop::Soft(_), _) => true,
                (EarlyStop::Syndrome, _) => rows.filter(involves_target).all(is_satisfied),
                (EarlyStop::Reliable, Some((window, chain))) => {
                    let positions = settings.early_stop.tested_positions(window, chain.memory);
                    rows.take(positions.saturating_mul(chain.rows)).all(is_satisfied)
                }
                (EarlyStop::Never | EarlyStop::Reliable, _) => false,
            }
    };
    let (mut iterations, mut decided) = (0, vec![]);
    for step in 0..settings.steps(code) {
        let (rows, targets) = match settings.window.zip(code.chain()) {
            Some((window, chain)) => (
                chain.rows_of(step..step.saturating_add(window), matrix),
                chain.columns_of(step..step + 1),
            ),
            None => (0..matrix.rows(), 0..matrix.columns()),
        };
        if settings.resets_at(step) {
            decided.extend_from_slice(
                &graph.llrs()[decided.len()..targets.start * code.symbol_bits()],
            );
            graph.reset();
        }
        let extra = if step == 0 { settings.extra_first_iterations } else { 0 };
        for _ in 0..settings.iterations + extra {
            graph.iterate(rows.clone(), targets.start);
            iterations += 1;
            after_iteration(graph);
            if may_stop(graph, rows.clone(), targets.clone()) {
                break;
            }
        }
    }
    decided.extend_from_slice(&graph.llrs()[decided.len()..]);
    let converged = (0..settings.decided(code).0).all(|row| code.is_satisfied(row, &decided));
    Decoded { posteriors: decided, iterations, converged }
}

struct Binary<'a> {
    code: &'a Code,
    settings: &'a Settings,
    arithmetic: &'a Arithmetic,
    received: Vec<f32>,
    posteriors: Vec<f32>,
    /// From each check to each of its symbols.
    messages: Vec<Vec<f32>>,
}

impl Graph for Binary<'_> {
    fn iterate(&mut self, rows: Range<usize>, first_open: usize) {
        let matrix = self.code.matrix();
        let snapshot =
            (self.settings.schedule == Schedule::Flooding).then(|| self.posteriors.clone());
        for row in rows {
            let seen = snapshot.as_ref().unwrap_or(&self.posteriors);
            let edges = matrix.row(row).zip(&self.messages[row]);
            let inputs: Vec<_> = edges.map(|(column, message)| seen[column] - message).collect();
            for (edge, column) in matrix.row(row).enumerate() {
                if column >= first_open {
                    let others = inputs[..edge].iter().chain(&inputs[edge + 1..]).copied();
                    self.send(row, edge, column, self.check_message(others));
                }
            }
        }
    }

    fn reset(&mut self) {
        self.messages.iter_mut().for_each(|messages| messages.fill(0.0));
        self.posteriors.clone_from(&self.received);
    }

    fn certainty(&self, column: usize) -> f32 {
        self.posteriors[column].abs()
    }

    fn is_satisfied(&self, row: usize) -> bool {
        self.code.is_satisfied(row, &self.posteriors)
    }

    fn llrs(&self) -> Vec<f32> {
        self.posteriors.clone()
    }
}

impl Binary<'_> {
    fn check_message(&self, others: impl Iterator<Item = f32> + Clone) -> f32 {
        let Arithmetic { message_limit, posterior_limit, .. } = *self.arithmetic;
        if let Rule::Custom(rule) = self.settings.rule {
            return rule.message(&Vec::from_iter(others), message_limit);
        }
        let sign: f32 = others.clone().map(f32::signum).product();
        let magnitudes = others.map(|input| input.abs().min(posterior_limit));
        let magnitude = match self.settings.rule {
            Rule::SumProduct => magnitudes.map(f64::from).fold(f64::INFINITY, box_plus) as f32,
            _ => self.arithmetic.attenuate(magnitudes.fold(posterior_limit, f32::min)),
        };
        sign * magnitude.min(message_limit)
    }

    /// Replaces a message. An integer posterior may saturate, and the edge then keeps only what
    /// was really added: taking off more than that later is what makes 8-bit decoders collapse.
    fn send(&mut self, row: usize, edge: usize, column: usize, message: f32) {
        let (kept, posterior) = (&mut self.messages[row][edge], &mut self.posteriors[column]);
        let wanted = *posterior + (message - *kept);
        let limit = self.arithmetic.posterior_limit;
        let is_float = self.settings.precision == Precision::F32;
        *posterior = if is_float { wanted } else { wanted.clamp(-limit, limit) };
        *kept = message - (wanted - *posterior);
    }
}

/// The LLR of the sum of two bits whose LLRs are not negative, in a form that never saturates.
fn box_plus(a: f64, b: f64) -> f64 {
    let correction = (-(a + b)).exp().ln_1p() - (-(a - b).abs()).exp().ln_1p();
    (a.min(b) + correction).max(0.0)
}
