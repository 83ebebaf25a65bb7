use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::columns::aligned;
use super::hardware::Hardware;
use super::interrupt::{INTERRUPTED, Interrupt};
use super::look::Look;
use super::options::{CodeArgument, thread_count};
use super::placement::Place;
use super::run::warn_of_codes;
use super::{emit, save, say, warning_of};
use crate::Result;
use crate::jobs::{self, SnrSearch, Target};
use crate::picture::Label;
use crate::plot::required_snr::{chart, key_among};
use crate::schedule::{Shard, all_cores};
use crate::store::Store;
use crate::table::{as_text, serialised};

/// Find the Eb/N0 at which each curve reaches an error rate; run it again to go on
#[derive(Args)]
#[command(after_help = "Example: scldpc required-snr configs/quickstart.toml --bler 1e-2")]
pub(super) struct RequiredSnr {
    #[command(flatten)]
    code: CodeArgument,
    #[command(flatten)]
    target: Rates,
    /// The folder for the answers, their plot and the points behind them
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// Draw against this key of a list, or `latency` [default: the first key that is a number]
    #[arg(long, value_name = "KEY")]
    against: Option<String>,
    /// Draw into this .svg, .png, .pdf or .tex instead
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    #[command(flatten)]
    look: Look,
    #[command(flatten)]
    hardware: Hardware,
    /// Threads that simulate [default: all cores]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    threads: Option<NonZeroUsize>,
    /// Print JSON: the first curve, and all under `curves`
    #[arg(long)]
    json: bool,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
struct Rates {
    /// The block error rate to reach
    #[arg(long, value_name = "RATE")]
    bler: Option<f64>,
    /// The bit error rate to reach
    #[arg(long, value_name = "RATE")]
    ber: Option<f64>,
    /// The error rate by position to reach, for an endless chain
    #[arg(long, value_name = "RATE")]
    position_error_rate: Option<f64>,
}

impl RequiredSnr {
    /// Returns the exit status.
    pub fn execute(self) -> Result<u8> {
        let Rates { bler, ber, position_error_rate } = self.target;
        let target = bler
            .map(Target::Bler)
            .or(ber.map(Target::Ber))
            .or(position_error_rate.map(Target::PositionErrorRate));
        let target = target.expect("clap requires one");
        self.draw.as_deref().map(Look::check).transpose()?;
        let mut search =
            warning_of(|warnings| SnrSearch::new(&self.code.config()?, target, warnings))?;
        let (sweep, name) = (search.sweep.clone(), self.name(".search"));
        let key =
            key_among(sweep.curves.iter().map(|curve| &*curve.label), self.against.as_deref())?;
        let hardware = (self.threads.unwrap_or_else(all_cores), Place::ALONE);
        let saved = || Store::results(&self.out, &name, &sweep);
        let pool = self.hardware.pool(
            &sweep,
            hardware,
            false,
            (|backend: &_| sweep.check(backend), saved),
        )?;
        warn_of_codes(self.code.stem().as_ref(), &sweep);

        let (mut store, interrupt) =
            (Store::open(&self.out, &name, Shard::WHOLE)?, Interrupt::listen());
        say(format!(
            "seeking {target}, with {} errors at each last point; {pool}",
            sweep.stop.frame_errors.unwrap_or(100)
        ));
        interrupt.defer();
        let answers = search.run(&pool, Some(&mut store), |update| {
            update.notices.iter().for_each(|notice| say(format!("warning: {notice}")));
            interrupt.age().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
        })?;
        if answers.len() < sweep.curves.len() {
            let so_far = if answers.is_empty() { String::new() } else { table(&answers) };
            say(format!("{so_far}the counts are saved; the same command goes on"));
            return Ok(INTERRUPTED);
        }
        let mut object = json!(answers[0]);
        object["curves"] = json!(answers);
        emit(if self.json { format!("{object:#}\n") } else { table(&answers) })?;
        for answer in answers.iter().filter(|answer| !answer.warning.is_empty()) {
            say(format!("warning: {}: {}", answer.curve, answer.warning));
        }
        for kept in store.save(&sweep, &search.results)? {
            say(format!("kept the earlier result as {}", kept.display()));
        }
        warning_of(|warnings| store.save_plot(&sweep, &search.results, warnings))?;
        self.write(&answers, target, key)?;
        say(format!("the points are in {}", store.csv().display()));
        Ok(0)
    }

    fn name(&self, ending: &str) -> OsString {
        OsString::from_iter([self.code.stem(), ending.as_ref()])
    }

    fn write(&self, answers: &[jobs::RequiredSnr], target: Target, key: &str) -> Result<()> {
        let csv = self.out.join(self.name(".required-snr.csv"));
        let rows = answers
            .iter()
            .map(|own| jobs::RequiredSnr { curve: as_text(&own.curve), ..own.clone() });
        save(&csv, &serialised(rows))?;
        let figure = self.draw.clone().unwrap_or_else(|| csv.with_extension("svg"));
        let mut style = self.look.style(&figure);
        if self.look.title.is_none() && style.width.is_none() {
            style.title = Label::plain(&format!("{} at {target}", self.code.stem().display()));
        }
        save(&figure, &chart(answers, key, &style).file(&figure)?)?;
        say(format!("wrote {} and {}", csv.display(), figure.display()));
        Ok(())
    }
}

fn table(answers: &[jobs::RequiredSnr]) -> String {
    let cells = |own: &jobs::RequiredSnr| {
        let decibels = [own.ebn0_db, own.ebn0_db_low, own.ebn0_db_high]
            .map(|db| db.map_or("none".into(), |db| format!("{db:.3}")));
        [&[own.curve.clone()][..], &decibels, &[own.latency.to_string(), own.frames.to_string()]]
            .concat()
    };
    aligned(
        &["curve", "Eb/N0", "from", "to", "latency", "frames"],
        answers.iter().map(cells),
        |column| column == 0,
    )
}
