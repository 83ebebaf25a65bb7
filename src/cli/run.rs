use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use clap::Args;

use super::options::{BackendChoice, Overrides, all_cores, thread_count};
use super::progress::Progress;
use super::{say, warning_of};
use crate::config::Config;
use crate::report::files::{self, ResultFiles};
use crate::simulate::{Backend, PointResult, Sweep};
use crate::{Error, Result, report};

const SAVE_PERIOD: Duration = Duration::from_secs(5);
const INTERRUPTED: u8 = 130;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Simulate, and write each config's curves as a CSV and a plot
#[derive(Args)]
#[command(after_help = "Example: scldpc run configs/quickstart.toml --set decoder.window=12")]
pub(super) struct Run {
    /// Config files; all are checked before the first one runs
    #[arg(required = true)]
    configs: Vec<PathBuf>,
    /// The folder for the CSV and SVG of each config; earlier results there are renamed, never lost
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    /// Where to decode
    #[arg(long, value_enum, default_value = "auto")]
    backend: BackendChoice,
    /// Threads that simulate [default: all cores]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    threads: Option<NonZeroUsize>,
}

impl Run {
    pub fn execute(self) -> Result<ExitCode> {
        let checked: Vec<_> =
            self.configs.iter().map(|path| self.check(path)).collect::<Result<_>>()?;
        let reserve = |(path, (sweep, backend)): (&PathBuf, _)| {
            let stem = path.file_stem().unwrap_or_default();
            if self.configs.iter().filter(|other| other.file_stem() == Some(stem)).count() > 1 {
                return Err(Error::input("two configs have this name, so their results would too")
                    .in_file(path)
                    .remedy("rename one, or run them into different folders"));
            }
            let title = stem.to_string_lossy().into_owned();
            Ok(Job { title, sweep, backend, files: ResultFiles::reserve(&self.out, stem)? })
        };
        let jobs: Vec<_> = self.configs.iter().zip(checked).map(reserve).collect::<Result<_>>()?;

        // A second signal does not wait for the batches in flight.
        let on_signal = || {
            if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(INTERRUPTED.into());
            }
        };
        if let Err(error) = ctrlc::set_handler(on_signal) {
            say(format!("warning: Ctrl-C will not save the last seconds: {error}"));
        }
        let threads = self.threads.unwrap_or_else(all_cores);
        for job in jobs {
            job.run(threads)?;
            if IS_INTERRUPTED.load(Ordering::Relaxed) {
                return Ok(INTERRUPTED.into());
            }
        }
        Ok(ExitCode::SUCCESS)
    }

    fn check(&self, path: &Path) -> Result<(Sweep, Backend)> {
        let config = self.overrides.applied_to(Config::read(path)?)?;
        let sweep = warning_of(|warnings| config.sweep(warnings))?;
        let backend = self
            .backend
            .open(|backend| sweep.check(backend).map_err(|error| error.in_file(path)))?;
        Ok((sweep, backend))
    }
}

struct Job {
    title: String,
    sweep: Sweep,
    backend: Backend,
    files: ResultFiles,
}

impl Job {
    fn run(&self, threads: NonZeroUsize) -> Result<()> {
        let Self { title, sweep, backend, files } = self;
        let experiment = &sweep.experiment;
        let (n, k) = (experiment.code().transmitted(), experiment.encoder().dimension());
        say(format!(
            "{title}: ({n}, {k}) code of rate {:.4}; back end: {backend}; threads: {threads}",
            experiment.rate()
        ));

        let mut progress = Progress::new(sweep);
        let (mut latest, mut last_save, mut has_saved) = (vec![], Instant::now(), false);
        let outcome = sweep.run(backend, threads, |results| {
            progress.update(results);
            latest = results.to_vec();
            if last_save.elapsed() >= SAVE_PERIOD {
                last_save = Instant::now();
                // The disk may have room again by the end, which is too early to give up.
                if let Err(error) = self.save(results, &mut has_saved, &progress) {
                    progress.say(&format!("warning: {error}"));
                }
            }
            if IS_INTERRUPTED.load(Ordering::Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        progress.finish(&latest);
        self.save(&latest, &mut has_saved, &progress).inspect_err(|_| {
            say("the results could not be saved, so they follow on standard output");
            _ = super::emit(report::csv(sweep, backend, &latest));
        })?;
        if has_saved {
            files::replace(&files.plot, report::svg(title, sweep, &latest).as_bytes())?;
            say(format!("wrote {} and {}", files.csv.display(), files.plot.display()));
        }
        outcome.map(drop)
    }

    /// Earlier results make way only once there is something to put in their place.
    fn save(
        &self,
        results: &[PointResult],
        has_saved: &mut bool,
        progress: &Progress,
    ) -> Result<()> {
        if results.is_empty() {
            return Ok(());
        }
        if !*has_saved {
            for kept in files::move_aside(&[&self.files.csv, &self.files.plot])? {
                progress.say(&format!("kept the earlier result as {}", kept.display()));
            }
            *has_saved = true;
        }
        files::replace(&self.files.csv, &report::csv(&self.sweep, &self.backend, results))
    }
}
