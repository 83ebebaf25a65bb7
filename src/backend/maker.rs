//! What computed some frames.

use serde::{Deserialize, Serialize};

use super::choice::Backend;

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
