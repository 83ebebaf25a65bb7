//! Measures the throughput of encoder, channel and decoder together.

use std::num::NonZeroUsize;
use std::time::Duration;

use scldpc_core::progress::checkpoint;
use serde::Serialize;

use crate::Result;
use crate::backend::Backend;
use crate::config::Config;
use crate::hardware::{Hardware, slow_order_of_checks};
use crate::schedule::Measurement;
use crate::sweep::Sweep;

macro_rules! workloads {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../configs/bench/", $name, ".toml")))),*]
    };
}

const WORKLOADS: [(&str, &str); 6] =
    workloads!["coupled", "coupled-sum-product", "ethernet", "unstructured", "wifi", "dvb-s2"];

/// The configs that are measured when a user gives none, each with its name.
pub fn built_in_workloads() -> Result<Vec<(String, Config)>> {
    WORKLOADS.iter().map(|&(name, text)| Ok((name.into(), Config::parse(text)?))).collect()
}

/// A config whose codes are built and whose back end is chosen, ready to be measured.
#[non_exhaustive]
pub struct Workload {
    /// What the results call the config.
    pub name: String,
    /// The back end that will be measured.
    pub backend: Backend,
    sweep: Sweep,
}

/// The speed of one curve at one point.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Throughput {
    /// The name of the workload.
    pub workload: String,
    /// The label of the curve.
    pub curve: String,
    /// The channel point, with its unit.
    pub point: String,
    /// The back end, with its vector level or its adapter.
    pub backend: String,
    /// The threads that simulated.
    pub threads: NonZeroUsize,
    /// What was measured.
    #[serde(flatten)]
    pub measurement: Measurement,
}

impl Workload {
    /// Checks the config, and chooses one back end that can run it.
    pub fn new(
        name: String,
        config: &Config,
        hardware: &Hardware,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let sweep = config.sweep(warnings)?;
        let backend = hardware.single_backend(|backend| sweep.check(backend), warnings)?;
        warnings.extend(slow_order_of_checks(&sweep, &backend));
        Ok(Self { name, backend, sweep })
    }

    /// Measures every curve at every point, each for this long.
    pub fn measure(&self, threads: NonZeroUsize, time: Duration) -> Result<Vec<Throughput>> {
        let (Self { name, backend, sweep }, mut rows) = (self, vec![]);
        for (index, curve) in sweep.curves.iter().enumerate() {
            for point in sweep.points_of(index) {
                checkpoint();
                rows.push(Throughput {
                    workload: name.clone(),
                    curve: curve.label.clone(),
                    point: point.to_string(),
                    backend: backend.to_string(),
                    threads,
                    measurement: sweep.measure(curve, point, backend, threads, time)?,
                });
            }
        }
        Ok(rows)
    }
}
