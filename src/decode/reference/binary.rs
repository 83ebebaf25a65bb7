//! Plain min-sum and sum-product on a binary code.

use std::ops::Range;

use super::graph::Graph;
use crate::code::Code;
use crate::decode::{Arithmetic, Precision, Rule, Schedule, Settings};

pub(super) struct Decoder<'a> {
    code: &'a Code,
    settings: &'a Settings,
    arithmetic: &'a Arithmetic,
    received: Vec<f32>,
    posteriors: Vec<f32>,
    /// From each check to each of its variable nodes.
    messages: Vec<Vec<f32>>,
}

impl Graph for Decoder<'_> {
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

impl<'a> Decoder<'a> {
    pub fn new(
        code: &'a Code,
        settings: &'a Settings,
        arithmetic: &'a Arithmetic,
        received: Vec<f32>,
    ) -> Self {
        let matrix = code.matrix();
        let messages = (0..matrix.rows()).map(|row| vec![0.0; matrix.row(row).len()]).collect();
        Self { code, settings, arithmetic, posteriors: received.clone(), received, messages }
    }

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
