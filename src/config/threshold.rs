//! What a config asks about the ensemble of its code.

use super::code::{self, Purpose};
use super::table::Table;
use super::{Config, channel, decoder};
use crate::Result;
use crate::analyse::threshold::{Ensemble, Question};
use crate::decode::{Rule, Schedule};

impl Config {
    /// The ensemble of the code, and one question for each decoder that has its own threshold.
    ///
    /// A protograph needs no `circulant` here. Iterations are unlimited and flooding, unless
    /// `[decoder]` has the keys that say otherwise.
    pub fn ensemble(&self, warnings: &mut Vec<String>) -> Result<(Ensemble, Vec<Question>)> {
        let (noise, code_node) = (channel::noise(&self.section("channel")?)?, self.code_node()?);
        let built = code::read(code_node, &self.folder, Purpose::Ensemble, warnings)?;
        let ensemble = Ensemble::of(&built.code).map_err(|error| code_node.blame(error))?;
        let node = self.section("decoder")?;
        let (keys, curves) =
            (Table::new(&node, decoder::KEYS)?, decoder::read(&node, &built.code, warnings)?);
        let is_other_rule = curves.iter().any(|curve| curve.settings.rule != Rule::SumProduct);
        if let Some(rule) = keys.peek("rule").filter(|_| is_other_rule) {
            warnings.push(format!("{}: thresholds are those of sum-product", rule.place));
        }
        let mut questions = vec![];
        for settings in curves.iter().map(|curve| &curve.settings) {
            let mut question = Question::new(noise);
            question.window = settings.window;
            question.is_layered = keys.has("schedule") && settings.schedule == Schedule::Layered;
            if keys.has("iterations") {
                question.iterations = Some(settings.iterations);
                question.extra_first_iterations = settings.extra_first_iterations;
            }
            if !questions.contains(&question) {
                questions.push(question);
            }
        }
        Ok((if built.is_stand_in { ensemble.without_lifting() } else { ensemble }, questions))
    }
}
