//! The config of one result, with nothing left to a default.

use std::time::Duration;

use super::{Curve, PointResult, Stop, Sweep};
use crate::channel::Channel;
use crate::decode::EarlyStop;

impl Sweep {
    /// See [`super::Experiment::result_hash`].
    pub fn hash(&self, result: &PointResult) -> String {
        self.experiment.result_hash(&self.curves[result.curve].settings, result.channel)
    }

    /// The first curve whose result at a point has this hash.
    pub(crate) fn curve_of(&self, hash: &str, channel: Channel) -> Option<usize> {
        let is_own = |own: &Curve| {
            self.experiment.result_hash(&own.settings, channel).eq_ignore_ascii_case(hash)
        };
        self.curves.iter().position(is_own)
    }

    /// A config of this one curve and point, as an inline table of TOML.
    pub fn resolved_config(&self, result: &PointResult) -> String {
        let Stop { frame_errors, frames, time, budget, .. } = self.stop;
        let seconds = |time: Duration| time.as_secs_f64().to_string();
        let stop = [
            ("frame_errors", frame_errors.map(|count| count.to_string())),
            ("frames", frames.map(|count| count.to_string())),
            ("time", time.map(seconds)),
            ("budget", budget.map(seconds)),
        ];
        let stop = Vec::from_iter(present(stop));
        self.resolved_config_with(result, ("stop", (!stop.is_empty()).then(|| table(stop))))
    }

    /// With this table in the place of `[stop]`.
    pub(crate) fn resolved_config_with(
        &self,
        result: &PointResult,
        limits: (&str, Option<String>),
    ) -> String {
        let (experiment, (model, axis)) = (&self.experiment, result.channel.keys());
        let channel = [
            ("model", format!("{model:?}")),
            (axis, format!("{:?}", result.channel.value())),
            ("source", format!("{:?}", experiment.source.word())),
        ];
        let settings = &self.curves[result.curve].settings;
        let mut decoder = settings.keys();
        // This default is older than its key, and so is no part of the hash.
        if settings.window.is_some() && settings.early_stop == EarlyStop::Syndrome {
            decoder.push(("stop_rule", format!("{:?}", EarlyStop::RULES[0].0)));
        }
        table(present([
            ("seed", Some(experiment.seed.to_string())),
            ("errors_over", Some(format!("{:?}", experiment.errors_over.word()))),
            ("code", self.code_keys.clone()),
            ("channel", Some(table(channel))),
            ("decoder", Some(table(decoder))),
            limits,
        ]))
    }
}

fn present<'a>(
    entries: impl IntoIterator<Item = (&'a str, Option<String>)>,
) -> impl Iterator<Item = (&'a str, String)> {
    entries.into_iter().filter_map(|(key, value)| Some((key, value?)))
}

/// An inline table of these keys and values.
pub(crate) fn table<'a>(entries: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let entries = entries.into_iter().map(|(key, value)| format!("{key} = {value}"));
    format!("{{ {} }}", Vec::from_iter(entries).join(", "))
}
