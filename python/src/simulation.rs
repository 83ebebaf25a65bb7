//! Sweeps and searches for an SNR, with their saved state.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use scldpc::gpu::Adapter;
use scldpc::jobs::{SnrSearch, Target};
use scldpc::simulate::{Backend, Shard, Sweep, WorkerPool, fastest_pool};
use scldpc::store::Store;
use scldpc::{SimdLevel, report};

use crate::Config;
use crate::task::{Task, raised};

pub fn backend_named(name: &str) -> PyResult<Backend> {
    match name {
        "cpu" => SimdLevel::detect().map(Backend::Cpu).map_err(raised),
        "reference" => Ok(Backend::Reference),
        "gpu" => match &Adapter::all()[..] {
            [] => Err(PyRuntimeError::new_err("there is no GPU adapter; use backend=\"cpu\"")),
            all => Adapter::granted_or_software(all)
                .and_then(|granted| granted[0].open())
                .map(Backend::Gpu)
                .map_err(raised),
        },
        _ => Err(PyValueError::new_err(format!(
            "there is no back end {name:?} here; use \"cpu\", \"gpu\" or \"reference\""
        ))),
    }
}

/// Where to simulate, and where to save.
#[derive(FromPyObject)]
pub struct Place {
    backend: String,
    threads: Option<NonZeroUsize>,
    /// The path of the files, without an extension.
    out: Option<PathBuf>,
}

impl Place {
    /// `None` leaves the choice until the sweep is known.
    fn backend(&self) -> PyResult<Option<Backend>> {
        (self.backend != "auto").then(|| backend_named(&self.backend)).transpose()
    }

    fn open(
        &self,
        backend: Option<Backend>,
        sweep: &Sweep,
    ) -> scldpc::Result<(WorkerPool, Option<Store>)> {
        let files = self.out.as_deref().map(split);
        let threads = self.threads.unwrap_or_else(crate::all_cores);
        let pool = match backend {
            Some(backend) => WorkerPool::new(backend, threads),
            None => {
                let granted = Adapter::granted(&Adapter::all());
                let opened = granted.iter().filter_map(|adapter| adapter.open().ok());
                let gpus =
                    opened.map(Backend::Gpu).filter(|gpu| sweep.check(gpu).is_ok()).collect();
                let saved =
                    files.map(|(folder, name)| Store::results(folder, name, sweep)).transpose()?;
                fastest_pool(sweep, gpus, threads, &saved.unwrap_or_default())?
            }
        };
        pool.backends.iter().try_for_each(|backend| sweep.check(backend))?;
        sweep.check_memory(&pool)?;
        Ok((pool, files.map(|(folder, name)| Store::open(folder, name, sweep.shard)).transpose()?))
    }
}

pub fn split(out: &Path) -> (&Path, &std::ffi::OsStr) {
    (out.parent().unwrap_or(out), out.file_name().unwrap_or_default())
}

#[pyfunction]
pub fn simulate(config: &Config, place: Place, shard: Option<&str>) -> PyResult<Task> {
    let (config, backend) = (config.0.clone(), place.backend()?);
    let shard = shard
        .map(str::parse::<Shard>)
        .transpose()
        .map_err(|error| PyValueError::new_err(error.to_string()))?;
    Task::start(None, move |news| {
        let mut sweep = news.warning_of(|warnings| config.sweep(warnings))?;
        sweep.shard = shard.unwrap_or(Shard::WHOLE);
        news.warn(&scldpc::jobs::warnings_about_codes(&sweep));
        let (pool, mut store) = place.open(backend, &sweep)?;
        let earlier = store
            .as_ref()
            .map(|store| news.warning_of(|warnings| store.earlier(&sweep, &pool, warnings)));
        let (mut latest, points) = (vec![], sweep.curves.len() * sweep.points.len());
        let outcome = sweep.resume(&pool, earlier.unwrap_or_default(), |update| {
            latest = update.results.to_vec();
            news.warn(update.notices);
            news.show(|| format!("[{points}, {}]", report::json(&sweep, &latest)));
            if let Some(store) = store.as_mut().filter(|store| store.is_save_due()) {
                news.warn(&Vec::from_iter(
                    store.save_state(&sweep, &latest).err().map(|error| error.to_string()),
                ));
            }
            ControlFlow::Continue(())
        });
        if let Some(store) = store.as_mut().filter(|_| !latest.is_empty()) {
            let kept = store.save(&sweep, &latest)?;
            news.warn(&Vec::from_iter(
                kept.iter().map(|path| format!("kept the earlier result as {}", path.display())),
            ));
            news.warning_of(|warnings| store.save_plot(&sweep, &latest, warnings))?;
        }
        Ok(report::json(&sweep, &outcome?))
    })
}

#[pyfunction]
pub fn required_snr(config: &Config, place: Place, rate: &str, value: f64) -> PyResult<Task> {
    let (config, backend) = (config.0.clone(), place.backend()?);
    let target = match rate {
        "bler" => Target::Bler(value),
        "ber" => Target::Ber(value),
        _ => Target::PositionErrorRate(value),
    };
    Task::start(None, move |news| {
        let mut search = news.warning_of(|warnings| SnrSearch::new(&config, target, warnings))?;
        news.warn(&scldpc::jobs::warnings_about_codes(&search.sweep));
        let (pool, mut store) = place.open(backend, &search.sweep)?;
        let answers = search.run(&pool, store.as_mut(), |update| {
            news.warn(update.notices);
            ControlFlow::Continue(())
        })?;
        Ok(serde_json::json!(answers).to_string())
    })
}
