use clap::Args;
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use super::columns::aligned;
use super::options::{CodeArgument, Threads};
use super::{emit, warning_of};
use crate::Result;
use crate::analyse::shannon_limit_db;
use crate::analyse::threshold::{Ensemble, Noise, Question};
use crate::error::require;

/// Predict the waterfall: PEXIT on the Gaussian channel, density evolution on the BEC
#[derive(Args)]
#[command(after_help = "Example: scldpc threshold compact-h1 --budget 6000")]
pub(super) struct Threshold {
    #[command(flatten)]
    code: CodeArgument,
    /// Slide the window over the whole chain, where else the first window alone is judged
    #[arg(long)]
    sliding: bool,
    /// The mutual information to reach [default: 0.99 with a window or a limit, else convergence]
    #[arg(long, value_name = "I")]
    target: Option<f64>,
    /// Find the best window and iterations, of which symbols times iterations is at most this
    #[arg(long, value_name = "C")]
    budget: Option<u64>,
    /// Count the passing on of the channel values as an iteration, as Battaglioni's tables do
    #[arg(long)]
    count_channel_pass: bool,
    #[command(flatten)]
    threads: Threads,
    /// Print JSON: the best decoder, and all under `decoders`
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Answer {
    threshold: Option<f64>,
    shannon_limit: Option<f64>,
    rate: f64,
    /// An Eb/N0 like that of `run`.
    threshold_at_design_rate: Option<f64>,
    design_rate: f64,
    window: Option<usize>,
    iterations: Option<u32>,
    schedule: Option<&'static str>,
    target: f64,
    latency: u64,
    complexity: Option<u64>,
    operations_per_bit: Option<f64>,
}

impl Threshold {
    pub fn execute(self) -> Result<()> {
        self.threads.start()?;
        let (ensemble, mut questions) =
            warning_of(|warnings| self.code.config()?.ensemble(warnings))?;
        for question in &mut questions {
            (question.is_sliding, question.target) = (self.sliding, self.target);
            question.counts_channel_pass = self.count_channel_pass;
        }
        if let Some(budget) = self.budget {
            questions = ensemble.within_budget(&questions[0], budget)?;
        }
        require!(
            !self.sliding || questions.iter().any(|question| question.window.is_some()),
            "there is no window to slide",
            "add one, as in `--set decoder.window=8`, or a `--budget`"
        );
        let answers = questions.par_iter().map(|question| Answer::to(question, &ensemble));
        let (answers, noise) = (answers.collect::<Result<Vec<_>>>()?, questions[0].noise);
        let sign = if noise == Noise::Gaussian { 1.0 } else { -1.0 };
        // Only thresholds at one rate compare.
        let loss = |answer: &Answer| {
            answer
                .threshold_at_design_rate
                .or(answer.threshold)
                .map_or(f64::MAX, |threshold| sign * threshold)
        };
        let best = answers.iter().min_by(|a, b| loss(a).total_cmp(&loss(b))).unwrap_or(&answers[0]);
        if self.json {
            let mut object = json!(best);
            object["decoders"] = json!(answers);
            return emit(format!("{object:#}\n"));
        }
        let header = [
            "window",
            "iterations",
            "latency",
            "complexity",
            "operations/bit",
            "rate",
            "Shannon limit",
            "threshold",
            "",
        ];
        let is_marked = |answer: &Answer| {
            answers.len() > 1 && answer.threshold.is_some() && std::ptr::eq(answer, best)
        };
        let rows = answers.iter().map(|answer| answer.cells(noise, is_marked(answer)));
        emit(aligned(&header, rows, |_| false) + &explanation(&questions, &ensemble))
    }
}

/// What the thresholds ask for and which rate they use, once for each kind of decoder.
fn explanation(questions: &[Question], ensemble: &Ensemble) -> String {
    let mut lines = Vec::<String>::new();
    for question in questions {
        let (decoder, symbols) = match (question.window, question.is_sliding) {
            (None, _) => ("On the whole graph", "every symbol"),
            (_, true) => ("Under a window", "every position"),
            (_, false) => ("Under a window", "the first position"),
        };
        let mut line = format!("{decoder}, {symbols} must reach {}", question.describe_target());
        let (rate, loss) = (ensemble.design_rate(), ensemble.termination_loss_db(question));
        line += &match question.noise {
            Noise::Gaussian if loss > 0.0 && loss.is_finite() => format!(
                ", and Eb/N0 uses the rate of the endless chain.\nAdd {loss:.3} dB for the terminated rate {rate:.4}, as in `run` and `plot`.\n"
            ),
            Noise::Gaussian => {
                format!(", and Eb/N0 uses the design rate {:.4}.\n", ensemble.rate_for(question))
            }
            Noise::Erasures => ".\n".into(),
        };
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    format!("\n{}", lines.concat())
}

impl Answer {
    fn to(question: &Question, ensemble: &Ensemble) -> Result<Self> {
        let (rate, cost) = (ensemble.rate_for(question), ensemble.cost(question));
        let schedule = if question.is_layered { "layered" } else { "flooding" };
        let (threshold, design_rate) = (ensemble.threshold(question)?, ensemble.design_rate());
        let loss = if question.noise == Noise::Gaussian {
            ensemble.termination_loss_db(question)
        } else {
            0.0
        };
        Ok(Self {
            threshold,
            threshold_at_design_rate: threshold.map(|db| db + loss).filter(|db| db.is_finite()),
            design_rate,
            shannon_limit: match question.noise {
                Noise::Gaussian => shannon_limit_db(rate),
                Noise::Erasures => (0.0..=1.0).contains(&rate).then_some(1.0 - rate),
            },
            rate,
            window: question.window,
            iterations: question.iterations,
            schedule: question.iterations.map(|_| schedule),
            target: question.target(),
            latency: cost.latency,
            complexity: cost.complexity,
            operations_per_bit: cost.operations_per_bit,
        })
    }

    fn cells(&self, noise: Noise, is_best: bool) -> Vec<String> {
        let point = |value: Option<f64>| match (value, noise) {
            (None, _) => "none".into(),
            (Some(db), Noise::Gaussian) => format!("{db:.3} dB"),
            (Some(probability), Noise::Erasures) => format!("{probability:.4}"),
        };
        let limit = self.iterations.zip(self.schedule);
        vec![
            self.window.map_or("whole".into(), |window| window.to_string()),
            limit.map_or("unlimited".into(), |(count, schedule)| format!("{count} {schedule}")),
            self.latency.to_string(),
            self.complexity.map_or("-".into(), |complexity| complexity.to_string()),
            self.operations_per_bit.map_or("-".into(), |operations| format!("{operations:.0}")),
            format!("{:.4}", self.rate),
            point(self.shannon_limit),
            point(self.threshold),
            if is_best { "best" } else { "" }.into(),
        ]
    }
}
