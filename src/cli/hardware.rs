//! The arguments that choose back ends and adapters.

use std::num::NonZeroUsize;

use clap::{Args, ValueEnum};

use super::say;
use crate::backend::Backend;
use crate::error::require;
use crate::gpu::{Adapter, Device, Fault, no_adapter};
use crate::schedule::{Cancel, WorkerPool};
use crate::{Error, Result, SimdLevel};

/// Names the faults to inject into the first adapter, as in `lost:2,memory:5..`.
const FAULTS_VARIABLE: &str = "SCLDPC_GPU_FAULTS";
const FAULTS: [(&str, Fault); 5] = [
    ("lost", Fault::Lost),
    ("time-out", Fault::TimeOut),
    ("memory", Fault::OutOfMemory),
    ("marks", Fault::MissingMarks),
    ("wrong", Fault::WrongCounts),
];

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Choice {
    /// A hardware GPU if there is one that can run the job, else the CPU
    Auto,
    /// The vector kernels; SCLDPC_SIMD=scalar|avx2|avx512|neon caps their level
    Cpu,
    /// The compute shaders, on a software adapter if need be
    Gpu,
    /// The slow, plain decoder that defines the results
    Reference,
}

#[derive(Args)]
pub(super) struct Hardware {
    /// Where to decode
    #[arg(long, value_enum, default_value = "auto")]
    backend: Choice,
    /// A GPU by its index or a part of its name in `scldpc devices`, or `all`; `run` takes several
    #[arg(long = "adapter", value_name = "WHICH")]
    adapters: Vec<String>,
}

impl Hardware {
    /// The one back end for a job that `check` tries.
    pub fn backend(&self, check: impl Fn(&Backend) -> Result<()>) -> Result<Backend> {
        let mut backends = self.backends(check)?;
        let count = backends.len();
        require!(
            count == 1,
            "this command runs on one adapter, and {count} were named",
            "give one index"
        );
        Ok(backends.remove(0))
    }

    /// The pool for a job that `check` tries, with the CPU beside any GPUs if asked.
    pub fn pool(
        &self,
        threads: NonZeroUsize,
        with_cpu: bool,
        check: impl Fn(&Backend) -> Result<()>,
    ) -> Result<WorkerPool> {
        let (mut backends, cpu) = (self.backends(check)?, Backend::Cpu(SimdLevel::detect()?));
        let has_gpu = backends[0].device().is_some();
        backends.extend((has_gpu && with_cpu).then(|| cpu.clone()));
        let fallback = (has_gpu && self.backend == Choice::Auto).then_some(cpu);
        Ok(WorkerPool { backends, threads, fallback, cancel: Cancel::default() })
    }

    fn backends(&self, check: impl Fn(&Backend) -> Result<()>) -> Result<Vec<Backend>> {
        let cpu = Backend::Cpu(SimdLevel::detect()?);
        check(&cpu)?;
        require!(
            self.adapters.is_empty() || matches!(self.backend, Choice::Auto | Choice::Gpu),
            "`--adapter` names a GPU, and this `--backend` uses none",
            "leave one of them out"
        );
        let open = |adapter: &Adapter| {
            let backend = Backend::Gpu(adapter.open()?);
            check(&backend).map(|()| backend)
        };
        let usable = |adapter: &Adapter| {
            open(adapter)
                .map_err(|error| say(format!("not using {adapter}: {}", error.message())))
                .ok()
        };
        let gpus: Vec<_> = match self.backend {
            Choice::Cpu => vec![],
            Choice::Reference => return Ok(vec![Backend::Reference]),
            Choice::Gpu => {
                self.named(&at_least_one_adapter()?)?.iter().map(open).collect::<Result<_>>()?
            }
            Choice::Auto if self.adapters.is_empty() => Vec::from_iter(
                Adapter::all().iter().filter(|adapter| !adapter.is_software()).find_map(usable),
            ),
            Choice::Auto => self.named(&Adapter::all())?.iter().filter_map(usable).collect(),
        };
        match gpus.first().and_then(Backend::device) {
            Some(first) => inject_faults(first).map_err(|error| error.at(FAULTS_VARIABLE))?,
            None => return Ok(vec![cpu]),
        }
        Ok(gpus)
    }

    /// The adapters that were asked for, or else the first.
    fn named(&self, all: &[Adapter]) -> Result<Vec<Adapter>> {
        let named = self.adapters.iter().map(|wish| Adapter::select(all, wish));
        match self.adapters[..] {
            [] => Ok(all[..1].into()),
            _ => Ok(named.collect::<Result<Vec<_>>>()?.concat()),
        }
    }
}

fn at_least_one_adapter() -> Result<Vec<Adapter>> {
    Some(Adapter::all()).filter(|all| !all.is_empty()).ok_or_else(no_adapter)
}

fn inject_faults(device: &Device) -> Result<()> {
    let plan = std::env::var(FAULTS_VARIABLE).unwrap_or_default();
    for entry in plan.split(',').map(str::trim).filter(|entry| !entry.is_empty()) {
        let parse = |(name, batches): (&str, &str)| {
            let (_, fault) = FAULTS.into_iter().find(|fault| fault.0 == name)?;
            let first: u64 = batches.trim_end_matches("..").parse().ok()?;
            Some((
                fault,
                first..if batches.ends_with("..") { u64::MAX } else { first.saturating_add(1) },
            ))
        };
        let (fault, batches) = entry.split_once(':').and_then(parse).ok_or_else(|| {
            let names = FAULTS.map(|fault| fault.0).join(", ");
            Error::input(format!("`{}` is no fault", entry.escape_debug()))
                .remedy(format!("write FAULT:BATCH or FAULT:BATCH.. with one of {names}"))
        })?;
        say(format!("warning: {FAULTS_VARIABLE} injects `{entry}`"));
        device.inject(fault, batches);
    }
    Ok(())
}
