//! Thresholds, distance, trapping sets, floors and designs. Each task gives JSON.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use scldpc::analyse::trapping::Bounds;
use scldpc::design::{Designer, Method, Request, Search};
use scldpc::store::Store;
use scldpc::{jobs, report};
use serde::Deserialize;
use serde_json::json;

use crate::Config;
use crate::code::Code;
use crate::simulation::split;
use crate::task::Task;

type Threads = Option<NonZeroUsize>;

fn parsed<'a, T: Deserialize<'a>>(json: &'a str) -> PyResult<T> {
    serde_json::from_str(json).map_err(|error| {
        let message = error.to_string();
        PyValueError::new_err(message.split(" at line ").next().unwrap_or_default().to_owned())
    })
}

#[pyfunction]
pub fn thresholds(config: &Config, options: &str, threads: Threads) -> PyResult<Task> {
    let (config, options) = (config.0.clone(), parsed(options)?);
    Task::start(threads, move |news| {
        Ok(json!(news.warning_of(|warnings| jobs::thresholds(&config, options, warnings))?)
            .to_string())
    })
}

#[pyfunction]
pub fn distance(code: &Code, effort: f64, seed: u64, threads: Threads) -> PyResult<Task> {
    let experiment = code.experiment.clone();
    Task::start(threads, move |_| {
        Ok(json!(scldpc::analyse::distance::distance(experiment.code(), effort, seed)?).to_string())
    })
}

#[pyfunction]
pub fn trapping_sets(
    config: &Config,
    size: usize,
    unsatisfied: u16,
    effort: f64,
    search: bool,
    threads: Threads,
) -> PyResult<Task> {
    let (config, bounds) = (config.0.clone(), Bounds { size, unsatisfied: unsatisfied.into() });
    Task::start(threads, move |news| {
        let census = news.warning_of(|warnings| {
            jobs::trapping_sets(&config, (bounds, effort), search, |_| Ok(vec![]), warnings)
        })?;
        Ok(json!(census).to_string())
    })
}

/// `saved` names the files of a simulation.
#[pyfunction]
pub fn floor(config: &Config, saved: Option<PathBuf>, threads: Threads) -> PyResult<Task> {
    let config = config.0.clone();
    Task::start(threads, move |news| {
        let (sweep, options) =
            (news.warning_of(|warnings| config.sweep(warnings))?, config.floor()?);
        let simulated =
            saved.as_deref().map(split).map(|(folder, name)| Store::results(folder, name, &sweep));
        let estimates =
            jobs::floors(&sweep, options, &simulated.transpose()?.unwrap_or_default(), |_| Ok(()))?;
        Ok(report::floor_json(&sweep, options, &estimates))
    })
}

#[derive(Deserialize)]
struct Wish {
    rows: usize,
    columns: usize,
    girth: usize,
    block: bool,
    size: Option<usize>,
    column_weight: Option<usize>,
    method: Method,
    seed: u64,
    positions: Option<NonZeroUsize>,
    seconds: f64,
}

#[pyfunction]
pub fn design(wish: &str, threads: Threads) -> PyResult<Task> {
    let wish: Wish = parsed(wish)?;
    let mut request = Request::new(wish.rows, wish.columns, wish.girth);
    (request.is_block, request.size, request.column_weight) =
        (wish.block, wish.size, wish.column_weight);
    (request.method, request.seed) = (wish.method, wish.seed);
    Task::start(threads, move |_| {
        let (mut search, start) = (Search::new(request)?, Instant::now());
        while !search.is_finished() && start.elapsed().as_secs_f64() < wish.seconds {
            search.advance()?;
        }
        let keys =
            |config: String| scldpc::config::Config::parse(&config).map(|config| config.to_json());
        let config = search
            .best()
            .map(|best| keys(best.config(wish.positions.map(NonZeroUsize::get))))
            .transpose()?;
        let (size, girth) = search.best().map(|best| (best.size(), best.girth())).unzip();
        Ok(json!({ "config": config, "size": size, "girth": girth, "is_met": search.is_met(), "findings": search.findings() }).to_string())
    })
}
