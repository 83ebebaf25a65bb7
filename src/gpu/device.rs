//! Finding an adapter, opening it, and waiting on it without trusting it.

use std::fmt;
use std::sync::{Arc, OnceLock, mpsc};
use std::time::Duration;

use pollster::block_on;
use wgpu::DeviceType;

use crate::{Error, Result};

/// Far longer than any dispatch is meant to take, even on a software driver.
const TIME_OUT: Duration = Duration::from_secs(120);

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
        // Without a handler wgpu panics. The first fault is the cause of all later ones.
        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error| _ = on_error.set(error.to_string())));
        device.set_device_lost_callback(move |_, why| _ = on_loss.set(format!("lost: {why}")));
        Ok(Device { adapter: self.clone(), device, queue, fault })
    }
}

impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let info = self.0.get_info();
        let kind = if self.is_software() { "software" } else { "hardware" };
        write!(f, "{} ({}, {kind} adapter)", info.name, info.backend)
    }
}

/// An open adapter.
#[derive(Clone, Debug)]
pub struct Device {
    adapter: Adapter,
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    fault: Arc<OnceLock<String>>,
}

impl Device {
    /// The adapter that was opened.
    pub fn adapter(&self) -> &Adapter {
        &self.adapter
    }

    /// Fails if the device has reported any fault so far.
    pub(super) fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |fault| Err(gpu_failure(format!("GPU fault: {fault}"))))
    }

    /// Runs the commands, and returns the first bytes of a buffer as they leave it.
    pub(super) fn submit_and_read(
        &self,
        mut commands: wgpu::CommandEncoder,
        source: &wgpu::Buffer,
        staging: &wgpu::Buffer,
        bytes: usize,
    ) -> Result<Vec<u32>> {
        let bytes = bytes as u64;
        commands.copy_buffer_to_buffer(source, 0, staging, 0, bytes);
        let submission_index = self.queue.submit([commands.finish()]);
        self.check()?;
        let (sender, mapped) = mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, ..bytes, move |result| _ = sender.send(result));
        let wait = wgpu::PollType::Wait { submission_index, timeout: Some(TIME_OUT) };
        self.device.poll(wait).map_err(no_answer)?;
        // Another thread's poll may be the one that runs the callback.
        mapped.recv_timeout(TIME_OUT).map_err(no_answer)?.map_err(no_answer)?;
        self.check()?;
        let view = staging.get_mapped_range(..bytes).map_err(no_answer)?;
        let words = bytemuck::pod_collect_to_vec(&view[..]);
        drop(view);
        staging.unmap();
        Ok(words)
    }
}

fn no_answer(cause: impl fmt::Display) -> Error {
    gpu_failure(format!("the GPU gave no answer: {cause}"))
}

pub(super) fn gpu_failure(message: impl Into<String>) -> Error {
    Error::failure(message).remedy("check the driver, or use `--backend cpu`")
}
