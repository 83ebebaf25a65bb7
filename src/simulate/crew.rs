//! The hardware that works on a sweep.

use std::fmt;
use std::num::NonZeroUsize;

use serde::{Deserialize, Serialize};

use super::Backend;

/// Back ends that share the frames of a sweep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Crew {
    /// At least one.
    pub backends: Vec<Backend>,
    /// Threads on the CPU. Each GPU takes one of them, and a second that mostly waits.
    pub threads: NonZeroUsize,
    /// Takes over from a GPU that keeps failing. Without one, the sweep ends in an error.
    pub fallback: Option<Backend>,
}

/// What computed some of the frames of a result.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Maker {
    /// [`Backend::name`].
    pub backend: String,
    /// The vector level or the adapter.
    pub device: String,
    /// The version of this crate.
    pub version: String,
}

impl Crew {
    /// One back end, and no fallback.
    pub fn new(backend: Backend, threads: NonZeroUsize) -> Self {
        Self { backends: vec![backend], threads, fallback: None }
    }

    /// How many threads work for one of the back ends.
    pub(super) fn workers(&self, backend: &Backend) -> usize {
        let gpus = self.backends.iter().filter(|backend| backend.device().is_some()).count();
        match backend.device() {
            // One encodes while the other's batch decodes.
            Some(_) => self.threads.get().min(2),
            None => self.threads.get().saturating_sub(gpus).max(1),
        }
    }

    pub(super) fn all_workers(&self) -> usize {
        self.backends.iter().map(|backend| self.workers(backend)).sum()
    }
}

impl fmt::Display for Crew {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let backends = Vec::from_iter(self.backends.iter().map(Backend::to_string));
        write!(f, "back end: {}; threads: {}", backends.join(" + "), self.threads)
    }
}

impl Maker {
    /// This version on that back end.
    pub fn of(backend: &Backend) -> Self {
        let device = match backend {
            Backend::Reference => "reference".into(),
            Backend::Cpu(level) => level.to_string(),
            Backend::Gpu(device) => device.adapter().to_string(),
        };
        Self { backend: backend.name().into(), device, version: env!("CARGO_PKG_VERSION").into() }
    }

    /// Whether the two give the same floats. All vector levels do.
    pub fn rounds_like(&self, other: &Self) -> bool {
        self.backend == other.backend && (self.backend == "cpu" || self.device == other.device)
    }
}
