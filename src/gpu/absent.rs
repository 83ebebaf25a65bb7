//! Stands in for the GPU back end in a build without the `gpu` feature.
//!
//! No adapter is ever found, so no value of these types exists.

mod fault;

use std::fmt;
use std::ops::Range;

pub use fault::Fault;
use scldpc_core::{Control, remedy};
use scldpc_engine::decode::Settings;
use scldpc_engine::experiment::Experiment;

use crate::{Error, Result};

/// A GPU.
#[derive(Clone, Debug)]
pub enum Adapter {}

/// An open adapter.
#[derive(Clone, Debug)]
pub enum Device {}

/// One entry point of the shaders.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shader {
    /// The name of the entry point.
    pub entry_point: &'static str,
    /// The WGSL source of the module that has the entry point.
    pub wgsl: String,
    /// The SPIR-V that wgpu makes of it.
    pub spirv: Vec<u8>,
}

pub(crate) enum Program {}

impl Shader {
    /// Always returns an error, since this build has no shaders.
    pub fn all(_: &Experiment, _: &Settings, _: bool) -> Result<Vec<Self>> {
        Err(no_adapter())
    }
}

impl Adapter {
    /// Returns no adapters, since this build has no GPU back end.
    pub fn all() -> Vec<Self> {
        vec![]
    }

    /// Always returns an error, since this build has no adapters.
    pub fn select(_: &[Self], _: &str) -> Result<Vec<Self>> {
        Err(no_adapter())
    }

    /// Whether the shaders would run on the CPU.
    pub fn is_software(&self) -> bool {
        match *self {}
    }

    /// The name and the version of the adapter's driver.
    pub fn driver(&self) -> String {
        match *self {}
    }

    pub(crate) fn is_discrete(&self) -> bool {
        match *self {}
    }

    pub(crate) fn is_nvidia(&self) -> bool {
        match *self {}
    }

    pub(crate) fn bus_address(&self) -> String {
        match *self {}
    }

    /// Opens the adapter with no more than WebGPU guarantees.
    pub fn open_with_default_limits(&self) -> Result<Device> {
        match *self {}
    }

    /// Opens the adapter.
    pub fn open(&self) -> Result<Device> {
        match *self {}
    }
}

impl fmt::Display for Adapter {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {}
    }
}

impl Device {
    /// The adapter that was opened.
    pub fn adapter(&self) -> &Adapter {
        match *self {}
    }

    /// Makes these batches go wrong, to test the recovery.
    pub fn inject(&self, _: Fault, _: Range<u64>) {
        match *self {}
    }

    pub(crate) fn take_notices(&self) -> Vec<String> {
        match *self {}
    }

    pub(crate) fn traffic(&self) -> [u64; 2] {
        match *self {}
    }
}

impl Program {
    pub fn new(device: &Device, _: &Experiment, _: &Settings) -> Result<Self> {
        match *device {}
    }

    pub fn filling_frames(&self) -> usize {
        match *self {}
    }

    pub fn most_bytes(&self) -> usize {
        match *self {}
    }

    pub fn modelled_traffic(&self, _: f64) -> f64 {
        match *self {}
    }
}

pub(crate) fn no_adapter() -> Error {
    Error::input("this build has no GPU back end")
        .remedy(remedy!["build with the default features, or use ", Control::CPU])
}
