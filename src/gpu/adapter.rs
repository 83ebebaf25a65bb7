//! Finding the adapters of this machine.

use std::fmt;

use pollster::block_on;
use wgpu::DeviceType;

use super::Device;
use super::device::gpu_failure;
use crate::Result;

/// A GPU, or a software driver that stands in for one.
#[derive(Clone, Debug)]
pub struct Adapter(wgpu::Adapter);

impl Adapter {
    /// The adapters that run compute shaders, the most capable kind first.
    pub fn all() -> Vec<Self> {
        let descriptor = wgpu::InstanceDescriptor {
            flags: wgpu::InstanceFlags::empty(),
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        };
        let instance = wgpu::Instance::new(descriptor.with_env());
        let mut adapters = block_on(instance.enumerate_adapters(wgpu::Backends::all()));
        adapters.retain(|adapter| {
            let flags = adapter.get_downlevel_capabilities().flags;
            flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
        });
        adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
            DeviceType::DiscreteGpu => 0,
            DeviceType::IntegratedGpu => 1,
            DeviceType::VirtualGpu | DeviceType::Other => 2,
            DeviceType::Cpu => 3,
        });
        adapters.into_iter().map(Self).collect()
    }

    /// Whether the shaders would run on the CPU, which proves results and not speed.
    pub fn is_software(&self) -> bool {
        self.0.get_info().device_type == DeviceType::Cpu
    }

    /// Opens the adapter with everything that it offers.
    pub fn open(&self) -> Result<Device> {
        self.open_with(self.0.limits())
    }

    /// Opens the adapter with no more than WebGPU guarantees everywhere.
    pub fn open_with_default_limits(&self) -> Result<Device> {
        self.open_with(wgpu::Limits::default())
    }

    fn open_with(&self, required_limits: wgpu::Limits) -> Result<Device> {
        let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
        let (device, queue) = block_on(self.0.request_device(&descriptor))
            .map_err(|error| gpu_failure(format!("cannot open {self}: {error}")))?;
        Ok(Device::new(self.clone(), device, queue))
    }
}

impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let info = self.0.get_info();
        let kind = if self.is_software() { "software" } else { "hardware" };
        write!(f, "{} ({}, {kind} adapter)", info.name, info.backend)
    }
}
