//! From what a user asks for to the back ends and threads that do the work.

mod fastest;
mod faults;
mod grant;
mod nvidia;
mod share;
pub(crate) mod slurm;

use std::num::NonZeroUsize;
use std::time::Duration;

pub use fastest::fastest_pool;
pub(crate) use faults::inject_faults;
pub(crate) use grant::{grant, unreachable_card};
use scldpc_codes::construct::has_interleaved_circulants;
use scldpc_core::Control;
use scldpc_core::code::Code;
use scldpc_core::error::require;
use serde::Deserialize;
pub(crate) use share::DeviceShare;

use crate::backend::Backend;
use crate::gpu::{Adapter, no_adapter};
use crate::schedule::{PointResult, WorkerPool, all_cores};
use crate::sweep::Sweep;
use crate::{Result, SimdLevel};

/// The kind of back end that a user asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BackendChoice {
    /// The CPU and every GPU that helps. A decoder in floats gets only the fastest of them.
    #[default]
    Auto,
    /// The vector kernels.
    Cpu,
    /// The compute shaders, on a software adapter if there is no other.
    Gpu,
    /// The slow, plain decoder that defines the results.
    Reference,
}

/// Where a job may run. The default is every core, and every GPU that helps.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Hardware {
    /// The kind of back end.
    pub backend: BackendChoice,
    /// The GPUs to use, each by its index in [`Adapter::all`] or a part of its name, or `all`. If
    /// none is named, they are the GPUs that this process has been granted.
    pub adapters: Vec<String>,
    /// Whether the CPU decodes beside the GPUs even in floats, where the two round differently.
    pub with_cpu: bool,
    /// The number of threads that simulate. `None` takes one for each core.
    pub threads: Option<NonZeroUsize>,
    /// How long a failing GPU is tried again. `None` takes the default of a [`WorkerPool`].
    pub gpu_patience: Option<Duration>,
    /// Under MPI, the place of this rank on its node. Otherwise the place follows from the shard.
    pub(crate) share: Option<DeviceShare>,
}

impl Hardware {
    /// Chooses the back end for a job that runs on only one. `check` refuses a back end that cannot
    /// do the job.
    pub fn single_backend(
        &self,
        check: impl Fn(&Backend) -> Result<()>,
        warnings: &mut Vec<String>,
    ) -> Result<Backend> {
        let mut gpus = self.gpus(self.share.unwrap_or(DeviceShare::ALONE), &check, warnings)?;
        if self.is_automatic() {
            // An integrated GPU is slower than the CPU.
            gpus.retain(|gpu| gpu.device().is_some_and(|device| device.adapter().is_discrete()));
            gpus.truncate(1);
        }
        let count = gpus.len();
        require!(
            count <= 1,
            "this job runs on one adapter, and {count} were named",
            "give one index"
        );
        gpus.pop().map_or_else(|| self.without_gpu(), Ok)
    }

    /// Chooses the pool for a sweep, whose errors get `name` as their place. `saved` gives the
    /// results so far, and is called only if the choice depends on them.
    pub(crate) fn pool(
        &self,
        (sweep, name): (&Sweep, &str),
        saved: impl FnOnce() -> Result<Vec<PointResult>>,
        warnings: &mut Vec<String>,
    ) -> Result<WorkerPool> {
        let share = self.share.unwrap_or_else(|| DeviceShare::of_shard(sweep.shard));
        let check = |backend: &Backend| sweep.check(backend).map_err(|error| error.at(name));
        let (mut gpus, cpu) = (self.gpus(share, &check, warnings)?, self.without_gpu()?);
        warnings.extend(gpus.first().and_then(|gpu| slow_order_of_checks(sweep, gpu)));
        let threads = self.threads.unwrap_or_else(all_cores);
        let mut pool = if gpus.is_empty() {
            WorkerPool::new(cpu, threads)
        } else if self.is_automatic() && !self.with_cpu {
            fastest_pool(sweep, gpus, threads, &saved()?)?
        } else {
            gpus.extend(self.with_cpu.then(|| cpu.clone()));
            let fallback = (self.backend == BackendChoice::Auto).then(|| cpu.clone());
            WorkerPool { backends: gpus, fallback, ..WorkerPool::new(cpu, threads) }
        };
        pool.patience = self.gpu_patience.unwrap_or(pool.patience);
        sweep.check_memory(&pool).map_err(|error| error.at(name))?;
        Ok(pool)
    }

    fn is_automatic(&self) -> bool {
        self.backend == BackendChoice::Auto && self.adapters.is_empty()
    }

    fn without_gpu(&self) -> Result<Backend> {
        let level = SimdLevel::detect()?;
        let is_reference = self.backend == BackendChoice::Reference;
        Ok(if is_reference { Backend::Reference } else { Backend::Cpu(level) })
    }

    /// Opens the GPUs. Unless a GPU was demanded, one that cannot do the job is left out with a
    /// warning.
    fn gpus(
        &self,
        share: DeviceShare,
        check: &dyn Fn(&Backend) -> Result<()>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Backend>> {
        check(&Backend::Cpu(SimdLevel::detect()?))?;
        if matches!(self.backend, BackendChoice::Cpu | BackendChoice::Reference) {
            require!(
                self.adapters.is_empty(),
                "a GPU adapter is named, and this back end uses none",
                ["leave out ", Control::argument("adapter"), " or ", Control::argument("backend")]
            );
            return Ok(vec![]);
        }
        let mut gpus = vec![];
        for adapter in self.adapters(share, warnings)? {
            match adapter.open().map(Backend::Gpu).and_then(|gpu| check(&gpu).map(|()| gpu)) {
                Ok(gpu) => gpus.push(gpu),
                Err(error) if self.backend == BackendChoice::Gpu => return Err(error),
                Err(error) => warnings.push(format!("not using {adapter}: {}", error.message())),
            }
        }
        if let Some(first) = gpus.first().and_then(Backend::device) {
            inject_faults(first, warnings)?;
        }
        Ok(gpus)
    }

    /// The adapters that were named, or else those that fall to this process.
    fn adapters(&self, share: DeviceShare, warnings: &mut Vec<String>) -> Result<Vec<Adapter>> {
        let available = Adapter::all();
        warnings.extend(unreachable_card(&available));
        if available.is_empty() && self.adapters.is_empty() {
            return if self.backend == BackendChoice::Gpu {
                Err(no_adapter())
            } else {
                Ok(available)
            };
        }
        let granted = || -> Result<_> {
            let mut granted = match self.is_automatic() {
                true => Adapter::granted(&available),
                false => Adapter::granted_or_software(&available)?,
            };
            // No process is left with an integrated GPU while others have cards.
            if share != DeviceShare::ALONE && granted.iter().any(Adapter::is_discrete) {
                granted.retain(Adapter::is_discrete);
            }
            Ok(granted)
        };
        let named = |wish: &String| match wish.trim().eq_ignore_ascii_case("all") {
            true => granted(),
            false => Adapter::select(&available, wish),
        };
        Ok(match self.adapters[..] {
            [] if self.backend == BackendChoice::Gpu => share.part_of(granted()?)[..1].into(),
            [] => share.part_of(granted()?),
            _ => self.adapters.iter().map(named).collect::<Result<Vec<_>>>()?.concat(),
        })
    }
}

/// Returns a warning if this back end is a GPU, and a code would suit it far better in its
/// circulant form. That form has other counts, so it is never taken unasked.
pub(crate) fn slow_order_of_checks(sweep: &Sweep, backend: &Backend) -> Option<String> {
    let is_interleaved =
        |code: &Code| code.chain().is_none() && has_interleaved_circulants(code.matrix());
    let mut codes = sweep.experiments().map(|(_, experiment)| experiment.code());
    (backend.device().is_some() && codes.any(is_interleaved)).then(|| {
        "the circulants of this code are interleaved, as in DVB-S2, so a GPU cannot update their \
         checks side by side\n  help: add `reorder = \"circulant\"` to [code] for an equivalent code, \
         whose counts differ because its checks come in another order"
            .into()
    })
}
