//! A decoder for a caller's own frames.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};

use numpy::{PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use scldpc::decode::{Decoded, Settings};
use scldpc::simulate::{Backend, Executor, Experiment};

use crate::Config;
use crate::code::{Code, rows_of};
use crate::simulation::backend_named;
use crate::task::{Task, lock};

#[pyclass(frozen)]
pub struct Decoder(Arc<Shared>);

struct Shared {
    experiment: Arc<Experiment>,
    settings: Settings,
    backend: Backend,
    threads: NonZeroUsize,
    /// The scratch memory of the threads that are not at work.
    idle: Mutex<Vec<Executor>>,
}

/// Frames as they were received, with what the decoder made of them.
#[pyclass(frozen)]
struct Batch {
    experiment: Arc<Experiment>,
    columns: Vec<usize>,
    received: Vec<Vec<f32>>,
    decoded: Vec<Decoded>,
}

#[pymethods]
impl Decoder {
    #[staticmethod]
    fn build(
        code: &Code,
        config: &Config,
        backend: &str,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Task> {
        let (experiment, config, backend) =
            (code.experiment.clone(), config.0.clone(), backend_named(backend)?);
        let threads = if backend.device().is_some() {
            NonZeroUsize::MIN
        } else {
            threads.unwrap_or_else(crate::all_cores)
        };
        Task::start(None, move |news| {
            let settings =
                news.warning_of(|warnings| config.decoder(experiment.code(), warnings))?;
            let idle = vec![backend.executor(&experiment, &settings)?].into();
            Ok(Self(Shared { experiment, settings, backend, threads, idle }.into()))
        })
    }

    fn threads(&self) -> NonZeroUsize {
        self.0.threads
    }

    /// The task gives a batch.
    fn decode(
        &self,
        py: Python,
        llrs: PyReadonlyArray2<f32>,
        with_punctured: bool,
        syndromes: Option<PyReadonlyArray2<u8>>,
    ) -> PyResult<Task> {
        let (shared, code, llrs) = (self.0.clone(), self.0.experiment.code(), llrs.as_array());
        let syndromes = syndromes.map(|own| rows_of(own.as_array()));
        let columns =
            if with_punctured { (0..code.bits()).collect() } else { code.sent_bits().concat() };
        if llrs.ncols() != columns.len()
            || syndromes.as_ref().is_some_and(|own| own.len() != llrs.nrows())
        {
            return Err(PyValueError::new_err("the arrays do not fit the code"));
        }
        let is_whole = columns.iter().copied().eq(0..code.bits());
        let received = py.detach(|| {
            Vec::from_iter(llrs.rows().into_iter().map(|row| match is_whole {
                true => row.to_vec(),
                false => code.combine(columns.iter().copied().zip(row.iter().copied())),
            }))
        });
        Task::start(Some(NonZeroUsize::MIN), move |news| {
            let decoded = shared.on_all_threads(&received, syndromes.as_deref())?;
            news.warn(&shared.backend.take_notices());
            Ok(Batch { experiment: shared.experiment.clone(), columns, received, decoded })
        })
    }
}

impl Shared {
    fn on_all_threads(
        &self,
        frames: &[Vec<f32>],
        syndromes: Option<&[Vec<bool>]>,
    ) -> scldpc::Result<Vec<Decoded>> {
        let share = frames.len().div_ceil(self.threads.get()).max(1);
        let part = |first: usize| {
            let own = first..frames.len().min(first + share);
            let idle = lock(&self.idle).pop();
            let mut executor =
                idle.map_or_else(|| self.backend.executor(&self.experiment, &self.settings), Ok)?;
            let decoded = match syndromes {
                Some(syndromes) => {
                    executor.decode_to_syndromes(&frames[own.clone()], &syndromes[own])
                }
                None => executor.decode(&frames[own]),
            };
            lock(&self.idle).push(executor);
            decoded
        };
        std::thread::scope(|scope| {
            let others = Vec::from_iter(
                (share..frames.len()).step_by(share).map(|first| scope.spawn(move || part(first))),
            );
            let mut decoded = part(0)?;
            for other in others {
                decoded
                    .extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
            }
            Ok(decoded)
        })
    }
}

#[pymethods]
impl Batch {
    /// Each array has a row for each frame, and is contiguous.
    fn write(
        &self,
        py: Python,
        mut bits: PyReadwriteArray2<u8>,
        mut words: PyReadwriteArray2<u8>,
        mut llrs: PyReadwriteArray2<f32>,
        mut iterations: PyReadwriteArray1<u32>,
        mut converged: PyReadwriteArray1<bool>,
    ) -> PyResult<()> {
        let (information, columns) = (self.experiment.encoder().information(), &self.columns);
        let (bits, words, llrs) =
            (bits.as_slice_mut()?, words.as_slice_mut()?, llrs.as_slice_mut()?);
        let ends = iterations.as_slice_mut()?.iter_mut().zip(converged.as_slice_mut()?);
        let rows = bits
            .chunks_mut(information.len())
            .zip(words.chunks_mut(columns.len()))
            .zip(llrs.chunks_mut(columns.len()));
        py.detach(|| {
            for ((frame, received), (((bits, word), llrs), end)) in
                self.decoded.iter().zip(&self.received).zip(rows.zip(ends))
            {
                let decisions = Vec::from_iter(
                    (0..received.len()).map(|bit| u8::from(frame.decision(bit, received))),
                );
                pick(bits, information, &decisions);
                pick(word, columns, &decisions);
                pick(llrs, columns, &frame.posteriors);
                (*end.0, *end.1) = (frame.iterations, frame.converged);
            }
        });
        Ok(())
    }
}

fn pick<T: Copy>(target: &mut [T], columns: &[usize], values: &[T]) {
    target.iter_mut().zip(columns).for_each(|(own, &column)| *own = values[column]);
}
