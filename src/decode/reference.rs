//! The plain decoder: one frame, one check at a time, straight from H. It defines the results.

use std::ops::Range;

use super::{Arithmetic, Attenuation, Decoded, EarlyStop, Precision, Rule, Schedule, Settings};
use crate::code::{Code, Matrix};

/// Decodes one frame of channel values. These and the posteriors are in the decoder's units.
pub(crate) fn decode(
    code: &Code,
    settings: &Settings,
    arithmetic: &Arithmetic,
    received: Vec<f32>,
) -> Decoded {
    let matrix = code.matrix();
    let messages = (0..matrix.rows()).map(|row| vec![0.0; matrix.row(row).len()]).collect();
    let mut decoder = Decoder { matrix, settings, arithmetic, posteriors: received, messages };
    let mut iterations = 0;
    for step in 0..settings.steps(code) {
        let (rows, targets) = match settings.window.zip(code.chain()) {
            Some((window, chain)) => (
                chain.rows_of(step..step.saturating_add(window), matrix),
                chain.columns_of(step..step + 1),
            ),
            None => (0..matrix.rows(), 0..matrix.columns()),
        };
        let extra = if step == 0 { settings.extra_first_iterations } else { 0 };
        for _ in 0..settings.iterations + extra {
            decoder.iterate(rows.clone(), targets.start);
            iterations += 1;
            if decoder.may_stop(rows.clone(), targets.clone()) {
                break;
            }
        }
    }
    let converged = (0..matrix.rows()).all(|row| decoder.is_satisfied(row));
    Decoded { posteriors: decoder.posteriors, iterations, converged }
}

struct Decoder<'a> {
    matrix: &'a Matrix,
    settings: &'a Settings,
    arithmetic: &'a Arithmetic,
    posteriors: Vec<f32>,
    /// From each check to each of its symbols.
    messages: Vec<Vec<f32>>,
}

impl Decoder<'_> {
    /// Updates each check once. Symbols before `first_open` are decided: they speak and do not listen.
    fn iterate(&mut self, rows: Range<usize>, first_open: usize) {
        let snapshot =
            (self.settings.schedule == Schedule::Flooding).then(|| self.posteriors.clone());
        for row in rows {
            let seen = snapshot.as_ref().unwrap_or(&self.posteriors);
            let edges = self.matrix.row(row).zip(&self.messages[row]);
            let inputs: Vec<_> = edges.map(|(column, message)| seen[column] - message).collect();
            for (edge, column) in self.matrix.row(row).enumerate() {
                if column >= first_open {
                    let others = inputs[..edge].iter().chain(&inputs[edge + 1..]).copied();
                    self.send(row, edge, column, self.check_message(others));
                }
            }
        }
    }

    fn check_message(&self, others: impl Iterator<Item = f32> + Clone) -> f32 {
        let Arithmetic { message_limit, posterior_limit, attenuation, .. } = *self.arithmetic;
        let sign: f32 = others.clone().map(f32::signum).product();
        let magnitudes = others.map(|input| input.abs().min(posterior_limit));
        let magnitude = match self.settings.rule {
            Rule::MinSum { .. } => {
                self.attenuate(magnitudes.fold(posterior_limit, f32::min), attenuation)
            }
            Rule::SumProduct => magnitudes.map(f64::from).fold(f64::INFINITY, box_plus) as f32,
        };
        sign * magnitude.min(message_limit)
    }

    fn attenuate(&self, least: f32, attenuation: Attenuation) -> f32 {
        match self.settings.precision {
            Precision::F32 => (least * attenuation.scale - attenuation.offset).max(0.0),
            _ => attenuation.of_integer(least as u32) as f32,
        }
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

    fn may_stop(&self, rows: Range<usize>, targets: Range<usize>) -> bool {
        if let Some(soft_stop) = &self.arithmetic.soft_stop {
            return soft_stop.is_met(self.posteriors[targets].iter().copied());
        }
        let involves_target = |&row: &usize| self.matrix.row(row).any(|c| targets.contains(&c));
        self.settings.early_stop == EarlyStop::Syndrome
            && rows.filter(involves_target).all(|row| self.is_satisfied(row))
    }

    /// A posterior of zero decides nothing and satisfies no check, so it favours no codeword.
    fn is_satisfied(&self, row: usize) -> bool {
        let posteriors = self.matrix.row(row).map(|column| self.posteriors[column]);
        posteriors.clone().all(|llr| llr != 0.0)
            && posteriors.filter(|&llr| llr < 0.0).count() % 2 == 0
    }
}

/// The LLR of the sum of two bits whose LLRs are not negative, in a form that never saturates.
fn box_plus(a: f64, b: f64) -> f64 {
    let correction = (-(a + b)).exp().ln_1p() - (-(a - b).abs()).exp().ln_1p();
    (a.min(b) + correction).max(0.0)
}
