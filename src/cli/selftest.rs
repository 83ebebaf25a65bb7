//! The `selftest` command, which compares each back end with the reference decoder.

use std::time::Duration;

use clap::Args;

use super::columns::aligned;
use super::observer::{Job, Terminal};
use super::options::duration;
use super::{emit, say};
use crate::jobs::{self, GpuWorth, SelfTest, SelfTestCase, StressTest};
use crate::{Error, Result};

/// Check every back end of this machine against the reference decoder and under load, and time them
#[derive(Args)]
#[command(after_help = "Example: scldpc selftest --time 2s")]
pub(super) struct SelftestCommand {
    /// How long to run each speed measurement; 0 skips the measurements
    #[arg(long, default_value = "0.5s", value_parser = duration)]
    time: Duration,
}

impl SelftestCommand {
    pub fn execute(self) -> Result<()> {
        let announce = |name: &str| say(format!("testing {name}"));
        let SelfTest { machine, backends, cases, stress, worth, failures } =
            jobs::selftest(self.time, &mut Terminal::new(Job::Checks), announce)?;
        let mut report = machine.join("\n") + "\n";
        let titles = Vec::from_iter(backends.iter().map(String::as_str));
        let header = [&["against the reference", "frames in error"], &titles[..]].concat();
        report += &table(&header, cases.iter().map(verdicts));
        report += &table(
            &["under a full load", "GPU", "frames", "result"],
            stress.iter().map(under_load),
        );
        let header = [&["frames/s of a core or a GPU"], &titles[..]].concat();
        report += &table(&header, cases.iter().filter_map(speeds));
        let header = ["workload", "GPU", "frames/s", "of one core", "worth in cores"];
        report += &table(&header, worth.iter().map(in_cores));
        report.extend(failures.iter().map(|failure| format!("\nFAILED {failure}")));
        emit(report + if failures.is_empty() { "\nAll back ends agree.\n" } else { "\n" })?;
        match failures.len() {
            0 => Ok(()),
            count => Err(Error::failure(format!("{count} checks failed"))
                .remedy("do not use those back ends, and send the report to the bug tracker")),
        }
    }
}

/// Returns a table after an empty line, or nothing if there are no rows.
fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut rows = rows.peekable();
    match rows.peek() {
        Some(_) => format!("\n{}", aligned(header, rows, |column| column == 0)),
        None => String::new(),
    }
}

fn verdict(passed: bool) -> String {
    if passed { "ok" } else { "FAILED" }.into()
}

fn under_load(test: &StressTest) -> Vec<String> {
    vec![test.name.into(), test.backend.clone(), test.frames.to_string(), verdict(test.passed)]
}

fn in_cores(worth: &GpuWorth) -> Vec<String> {
    // A software adapter is worth a small part of a core.
    let digits = if worth.cores < 1.0 { 3 } else { 1 };
    vec![
        worth.workload.clone(),
        worth.backend.clone(),
        format!("{:.0}", worth.gpu_frames_per_second),
        format!("{:.0}", worth.core_frames_per_second),
        format!("{:.digits$}", worth.cores),
    ]
}

/// Returns the row that says whether each back end passed a case.
fn verdicts(case: &SelfTestCase) -> Vec<String> {
    let mut cells = vec![case.name.into(), format!("{} of {}", case.frame_errors, case.frames)];
    cells.extend(case.passed.iter().copied().map(verdict));
    cells
}

/// Returns the row with the speed of each back end, if the case was timed.
fn speeds(case: &SelfTestCase) -> Option<Vec<String>> {
    let cell = |speed: &Option<f64>| speed.map_or(String::new(), |speed| format!("{speed:.0}"));
    let cells = case.frames_per_second.as_ref()?.iter().map(cell);
    Some([case.name.into()].into_iter().chain(cells).collect())
}
