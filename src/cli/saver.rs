//! Saving a run, and what it does if it cannot.

use super::{emit, save, say, warning_of};
use crate::schedule::PointResult;
use crate::store::Store;
use crate::sweep::Sweep;
use crate::{Error, Result, report};

/// A network file system can stumble. So many failures in a row end the run.
const MOST_FAILURES: usize = 3;

pub(super) struct Saver<'a> {
    sweep: &'a Sweep,
    store: Store,
    failures_in_a_row: usize,
    /// Whether the CSV could not be replaced last time, as when a spreadsheet holds it on Windows.
    is_csv_stale: bool,
    /// What has ended the run.
    failure: Option<Error>,
}

impl<'a> Saver<'a> {
    pub fn new(sweep: &'a Sweep, store: Store) -> Self {
        Self { sweep, store, failures_in_a_row: 0, is_csv_stale: false, failure: None }
    }

    /// Returns whether the run may go on.
    pub fn save_if_due(&mut self, results: &[PointResult], tell: impl Fn(&str)) -> bool {
        if self.store.is_save_due() && !results.is_empty() && self.failure.is_none() {
            match self.save(results, &tell) {
                Ok(()) => self.failures_in_a_row = 0,
                Err(error) if self.failures_in_a_row + 1 < MOST_FAILURES => {
                    self.failures_in_a_row += 1;
                    tell(&format!("warning: {}; trying again", error.message()));
                }
                Err(error) => self.failure = Some(error),
            }
        }
        self.failure.is_none()
    }

    /// Saves for the last time, with the plot.
    pub fn finish(&mut self, results: &[PointResult]) -> Result<()> {
        if results.is_empty() {
            say("no frame was counted, and no file was written");
            return Ok(());
        }
        self.save(results, |message| say(message)).inspect_err(|_| {
            say("the last save is whole; the latest counts follow on standard output");
            _ = emit(report::csv(self.sweep, results));
        })?;
        let mut csv = self.store.csv();
        if self.is_csv_stale {
            csv.set_extension("latest.csv");
            save(&csv, &report::csv(self.sweep, results))?;
        }
        match warning_of(|warnings| self.store.save_plot(self.sweep, results, warnings)) {
            Ok(()) => say(format!("wrote {} and {}", csv.display(), self.store.plot().display())),
            Err(error) => say(format!("warning: {error}\nwrote {}", csv.display())),
        }
        self.failure.take().map_or(Ok(()), Err)
    }

    fn save(&mut self, results: &[PointResult], tell: impl Fn(&str)) -> Result<()> {
        self.store.save_state(self.sweep, results)?;
        let kept = self.store.save_csv(self.sweep, results);
        match (&kept, self.is_csv_stale) {
            (Ok(kept), _) => kept
                .iter()
                .for_each(|kept| tell(&format!("kept the earlier result as {}", kept.display()))),
            (Err(error), false) => tell(&format!(
                "warning: {}: {}\n  the counts are saved, and the run goes on; close any program that has this file open",
                self.store.csv().display(),
                error.message()
            )),
            (Err(_), true) => {}
        }
        self.is_csv_stale = kept.is_err();
        Ok(())
    }
}
