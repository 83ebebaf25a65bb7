use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::columns::aligned;
use super::options::{CodeArgument, Threads, effort};
use super::{emit, say, warning_of};
use crate::analyse::trapping::{Bounds, Census, Shape, enumerate};
use crate::config::Config;
use crate::error::require;
use crate::store::Store;
use crate::{Result, SimdLevel, floor};

/// Where the decoder searches, unless the config has a point of the Gaussian channel.
const USUAL_POINT: &str = "channel={ebn0_db=5}";

/// Count the leafless elementary trapping sets of a code, and mark the absorbing ones
#[derive(Args)]
#[command(
    after_help = "Example: scldpc trapping-sets tanner-155-64 --max-size 8 --max-unsatisfied 4"
)]
pub(super) struct TrappingSets {
    #[command(flatten)]
    code: CodeArgument,
    /// The most symbols in a set, a
    #[arg(long, value_name = "A", value_parser = clap::value_parser!(u8).range(1..=48))]
    max_size: u8,
    /// The most unsatisfied checks, b
    #[arg(long, value_name = "B")]
    max_unsatisfied: u16,
    /// Scale the work; with 1, the enumeration and the decoder's search take up to a minute each
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = effort)]
    effort: f64,
    /// Let the decoder search even if the enumeration is exhaustive, to find sets of other kinds
    #[arg(long)]
    search: bool,
    /// The folder with the results of a config, whose stored failures join the search
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    #[command(flatten)]
    threads: Threads,
    /// Print JSON, with one set for all its rotations and shifts
    #[arg(long)]
    json: bool,
}

impl TrappingSets {
    pub fn execute(self) -> Result<()> {
        self.threads.start()?;
        let config = self.code.config()?;
        let code = warning_of(|warnings| config.construction(warnings))?.code;
        require!(
            code.labels().is_none(),
            "trapping sets are counted in binary codes",
            "add `--set code.alphabet=2` to count those of the graph without its labels"
        );
        code.require_plain("the count of trapping sets")?;
        let bounds =
            Bounds { size: self.max_size.into(), unsatisfied: self.max_unsatisfied.into() };
        let mut census = enumerate(&code, bounds, self.effort);
        if !census.is_exhaustive {
            say("warning: the enumeration needs more `--effort`, so the decoder searches instead");
        }
        if self.search || !census.is_exhaustive {
            self.search(config, bounds, &mut census)?;
        }
        emit(if self.json { format!("{}\n", as_json(&census)) } else { as_text(&census) })
    }

    fn search(&self, mut config: Config, bounds: Bounds, census: &mut Census) -> Result<()> {
        let last = config.points().ok().and_then(|points| points.last().copied());
        if last.is_none_or(|point| point.probability().is_some()) {
            config.set(USUAL_POINT)?;
        }
        let (sweep, level) = (config.sweep(&mut vec![])?, SimdLevel::detect()?);
        let results = Store::results(&self.out, self.code.stem(), &sweep)?;
        for (index, curve) in sweep.curves.iter().enumerate() {
            let failed =
                Vec::from_iter(results.iter().filter(|result| result.curve == index).cloned());
            let (point, known) =
                (sweep.points[sweep.points.len() - 1], std::mem::take(&mut census.sets));
            let stored: usize = failed.iter().map(|result| result.failures.len()).sum();
            say(format!(
                "searching with {} at {point}, and in {stored} stored failures",
                curve.label
            ));
            let decoder = (&*sweep.experiment, &curve.settings);
            census.sets =
                floor::search(decoder, (point, level), &failed, (bounds, self.effort), known)?;
        }
        Ok(())
    }
}

const KINDS: [fn(&Shape) -> bool; 3] = [
    |shape| shape.is_leafless_elementary,
    |shape| shape.is_leafless_elementary && shape.is_absorbing,
    |shape| !shape.is_leafless_elementary,
];

fn as_json(census: &Census) -> Value {
    let [counts, absorbing, others] = KINDS.map(|kind| {
        Value::from_iter(
            census.counts(kind).into_iter().map(|((a, b), count)| (format!("{a},{b}"), count)),
        )
    });
    let (exhaustive, sets) = (census.is_exhaustive, &census.sets);
    json!({ "exhaustive": exhaustive, "counts": counts, "absorbing": absorbing, "others": others, "sets": sets })
}

fn as_text(census: &Census) -> String {
    let kinds = KINDS.map(|kind| census.counts(kind));
    let shown = if kinds[2].is_empty() { 2 } else { 3 };
    let cells = |class @ (a, b): (usize, usize)| {
        let counts =
            kinds[..shown].iter().map(|counts| counts.get(&class).unwrap_or(&0).to_string());
        [format!("({a}, {b})")].into_iter().chain(counts).collect()
    };
    let header = &["class", "leafless elementary", "absorbing", "of other kinds"][..=shown];
    let table =
        aligned(header, census.counts(|_| true).into_keys().map(cells), |column| column == 0);
    let verdict =
        if census.is_exhaustive { "exhaustive" } else { "not exhaustive: there may be more" };
    format!("{table}The list of leafless elementary sets is {verdict}.\n")
}
