//! Work on another thread. Python waits for it in short turns, and so stays open to Ctrl-C.

use std::num::NonZeroUsize;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use scldpc::ErrorKind;
use scldpc::progress::Monitor;

const TURN: Duration = Duration::from_millis(50);

pub fn raised(error: scldpc::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => PyValueError::new_err(error.to_string()),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What work tells while it runs.
#[derive(Default)]
pub struct News {
    /// Its rows so far, as JSON, until Python has taken them.
    rows: Mutex<Option<String>>,
    warnings: Mutex<Vec<String>>,
}

impl News {
    pub fn show(&self, rows: impl FnOnce() -> String) {
        lock(&self.rows).get_or_insert_with(rows);
    }

    pub fn warn(&self, warnings: &[String]) {
        lock(&self.warnings).extend_from_slice(warnings);
    }

    /// Does something, and passes on its warnings.
    pub fn warning_of<T>(&self, action: impl FnOnce(&mut Vec<String>) -> T) -> T {
        let mut warnings = vec![];
        let result = action(&mut warnings);
        self.warn(&warnings);
        result
    }
}

type Outcome = Box<dyn FnOnce(Python) -> PyResult<Py<PyAny>> + Send>;

#[pyclass(frozen)]
pub struct Task {
    monitor: Monitor,
    news: Arc<News>,
    receiver: Mutex<Receiver<Outcome>>,
    outcome: Mutex<Option<Outcome>>,
    thread: Mutex<Option<JoinHandle<()>>>,
}

impl Task {
    /// Each task has a pool of its own, since a global one would not survive a fork.
    pub fn start<T>(
        threads: Option<NonZeroUsize>,
        work: impl FnOnce(&News) -> scldpc::Result<T> + Send + 'static,
    ) -> PyResult<Self>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let ((sender, receiver), monitor, news) =
            (sync_channel::<Outcome>(1), Monitor::default(), Arc::<News>::default());
        let (watched, told) = (monitor.clone(), news.clone());
        let thread = std::thread::Builder::new().spawn(move || {
            let result = watched.run(threads.unwrap_or_else(crate::all_cores), || work(&told));
            _ = sender.send(Box::new(|py| {
                pyo3::IntoPyObjectExt::into_py_any(result.map_err(raised)?, py)
            }));
        })?;
        Ok(Self {
            monitor,
            news,
            receiver: receiver.into(),
            outcome: None.into(),
            thread: Some(thread).into(),
        })
    }
}

#[pymethods]
impl Task {
    /// Waits for one turn without the GIL, and says whether the work has ended.
    fn wait(&self, py: Python) -> bool {
        match py.detach(|| lock(&self.receiver).recv_timeout(TURN)) {
            Ok(outcome) => *lock(&self.outcome) = Some(outcome),
            Err(RecvTimeoutError::Timeout) => return false,
            Err(RecvTimeoutError::Disconnected) => {}
        }
        // Python may fork next, and a thread that is ending holds locks.
        _ = lock(&self.thread).take().map(JoinHandle::join);
        true
    }

    fn result(&self, py: Python) -> PyResult<Py<PyAny>> {
        let outcome = lock(&self.outcome).take();
        outcome.ok_or_else(|| {
            PyRuntimeError::new_err("the work ended without a result; please report this")
        })?(py)
    }

    fn cancel(&self) {
        self.monitor.cancel();
    }

    fn status(&self) -> String {
        self.monitor.status()
    }

    fn take_rows(&self) -> Option<String> {
        lock(&self.news.rows).take()
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.news.warnings))
    }
}
