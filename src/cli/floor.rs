use std::path::PathBuf;

use clap::Args;

use super::columns::aligned;
use super::options::{Overrides, Threads};
use super::{emit, say, warning_of};
use crate::config::Config;
use crate::counts::Estimate;
use crate::floor::{ClassShare, FloorEstimate, Study};
use crate::store::{FloorStore, Store};
use crate::{Result, SimdLevel};

/// Estimate the error floor of each curve by importance sampling on its trapping sets
#[derive(Args)]
#[command(after_help = "Example: scldpc floor configs/floor.toml --set channel.ebn0_db=[6,7,8]")]
pub(super) struct Floor {
    /// A config as for `run`; its `[floor]` says how hard to work, and `[stop]` does not apply
    config: PathBuf,
    /// The folder for the estimates; a run's results there are used and drawn too
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    threads: Threads,
}

impl Floor {
    pub fn execute(self) -> Result<()> {
        self.threads.start()?;
        let config = self.overrides.applied_to(Config::read(&self.config)?)?;
        let (sweep, options) = (warning_of(|warnings| config.sweep(warnings))?, config.floor()?);
        let (name, level) = (self.config.file_stem().unwrap_or_default(), SimdLevel::detect()?);
        Study::check(&sweep, level).map_err(|error| error.in_file(&self.config))?;
        let simulated = Store::results(&self.out, name, &sweep)?;
        let (mut store, mut estimates) = (FloorStore::open(&self.out, name)?, vec![]);
        for (index, curve) in sweep.curves.iter().enumerate() {
            let middle = sweep.points[sweep.points.len() / 2];
            say(format!(
                "{}: searching for trapping sets at {middle}, which can take minutes",
                curve.label
            ));
            let of_curve =
                simulated.iter().filter(|result| result.curve == index).cloned().collect();
            let mut study = Study::new(
                (sweep.experiment_of(index), &curve.settings),
                (middle, level),
                of_curve,
                options,
            )?;
            say(format!(
                "{} sets are near the error boundary",
                study.sets().map(|ranked| ranked.0.copies).sum::<u64>()
            ));
            for &point in &sweep.points {
                let estimate = study.estimate(point)?;
                emit(summary(&curve.label, &estimate))?;
                for doubt in &estimate.doubts {
                    say(format!("warning: do not trust the estimate at {point}: {doubt}"));
                }
                estimates.push((index, estimate));
                for kept in store.save((&sweep, options), &simulated, &estimates)? {
                    say(format!("kept the earlier estimate as {}", kept.display()));
                }
            }
        }
        let [csv, plot] = store.paths();
        say("note: the estimates cover only the sets that were found; other failures add to them");
        say(format!("wrote {} and {}", csv.display(), plot.display()));
        Ok(())
    }
}

fn summary(label: &str, estimate: &FloorEstimate) -> String {
    let rate = |Estimate { rate, low, high }| format!("{rate:.2e} ({low:.2e} to {high:.2e})");
    let cells = |&ClassShare { class: (a, b), sets, absorbing, distance, share }: &ClassShare| {
        let numbers =
            [sets.to_string(), absorbing.to_string(), format!("{:.1}", distance * distance)];
        [&[format!("({a}, {b})")][..], &numbers, &[format!("{:.1}%", 100.0 * share)]].concat()
    };
    let classes = estimate.classes.iter().filter(|class| class.share >= 0.005).map(cells);
    format!(
        "{label} at {}: BLER {}, BER {}\n{:.0} effective errors in {} biased frames\n{}\n",
        estimate.channel,
        rate(estimate.bler),
        rate(estimate.ber),
        estimate.effective_errors,
        estimate.frames,
        aligned(&["class", "sets", "absorbing", "distance²", "share"], classes, |column| column
            == 0)
    )
}
