//! A code with its encoder.

use std::sync::Arc;

use numpy::ndarray::{Array2, ArrayView2};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;
use scldpc::config::Construction;
use scldpc::report::Facts;
use scldpc::simulate::Experiment;

use crate::Config;
use crate::task::{Task, raised};

type Indices<'py> = Bound<'py, PyArray1<usize>>;

#[pyclass(frozen)]
pub struct Code {
    construction: Arc<Construction>,
    pub experiment: Arc<Experiment>,
}

#[pymethods]
impl Code {
    #[staticmethod]
    fn build(config: &Config) -> PyResult<Task> {
        let config = config.0.clone();
        Task::start(None, move |news| {
            let construction = news.warning_of(|warnings| config.construction(warnings))?;
            news.warn(&scldpc::analyse::doubts(&construction.code));
            let experiment = Experiment::new(construction.code.clone())?.into();
            Ok(Self { construction: construction.into(), experiment })
        })
    }

    /// The bits of a codeword, of its data and of a syndrome.
    fn sizes(&self) -> (usize, usize, usize) {
        let code = self.experiment.code();
        (
            code.bits(),
            self.experiment.encoder().dimension(),
            code.matrix().rows() * code.symbol_bits(),
        )
    }

    fn rate(&self) -> f64 {
        self.experiment.rate()
    }

    fn information<'py>(&self, py: Python<'py>) -> Indices<'py> {
        PyArray1::from_slice(py, self.experiment.encoder().information())
    }

    fn sent<'py>(&self, py: Python<'py>) -> Indices<'py> {
        self.experiment.code().sent_bits().concat().into_pyarray(py)
    }

    /// The entries of H, their columns, where each row starts among them, and the number of columns.
    fn matrix<'py>(
        &self,
        py: Python<'py>,
    ) -> (Bound<'py, PyArray1<u8>>, Indices<'py>, Indices<'py>, usize) {
        let code = self.experiment.code();
        let (mut entries, mut columns, mut starts) = (vec![], vec![], vec![0]);
        for row in 0..code.matrix().rows() {
            entries.extend(
                code.matrix()
                    .row(row)
                    .map(|column| code.labels().map_or(1, |labels| labels.at(row, column))),
            );
            columns.extend(code.matrix().row(row));
            starts.push(columns.len());
        }
        (
            entries.into_pyarray(py),
            columns.into_pyarray(py),
            starts.into_pyarray(py),
            code.matrix().columns(),
        )
    }

    fn facts(&self) -> PyResult<Task> {
        let construction = self.construction.clone();
        Task::start(None, move |_| Ok(serde_json::json!(Facts::of(&construction)?).to_string()))
    }

    fn encode<'py>(
        &self,
        py: Python<'py>,
        data: PyReadonlyArray2<u8>,
    ) -> PyResult<Bound<'py, PyArray2<u8>>> {
        let data = data.as_array();
        let words = py.detach(|| {
            self.experiment
                .encoder()
                .encode_all(&rows_of(data))
                .map(|words| array_of(&words, self.sizes().0))
        });
        Ok(words.map_err(raised)?.into_pyarray(py))
    }

    fn syndrome<'py>(
        &self,
        py: Python<'py>,
        words: PyReadonlyArray2<u8>,
    ) -> PyResult<Bound<'py, PyArray2<u8>>> {
        let (words, code) = (words.as_array(), self.experiment.code());
        let syndromes: scldpc::Result<Vec<_>> =
            py.detach(|| rows_of(words).iter().map(|word| code.syndrome(word)).collect());
        Ok(array_of(&syndromes.map_err(raised)?, self.sizes().2).into_pyarray(py))
    }
}

pub fn rows_of(bits: ArrayView2<u8>) -> Vec<Vec<bool>> {
    bits.rows().into_iter().map(|row| row.iter().map(|&bit| bit != 0).collect()).collect()
}

fn array_of(rows: &[Vec<bool>], width: usize) -> Array2<u8> {
    Array2::from_shape_fn((rows.len(), width), |(row, column)| rows[row][column].into())
}
