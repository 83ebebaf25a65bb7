//! An open adapter: giving it work, and waiting on it without trusting it.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, mpsc};
use std::time::Duration;

use bytemuck::Pod;
use wgpu::{BindGroup, Buffer, CommandEncoder, ComputePipeline, ShaderModule};

use super::Adapter;
use crate::{Error, Result};

/// Far longer than any dispatch is meant to take, even on a software driver.
const TIME_OUT: Duration = Duration::from_secs(120);

/// What has passed between the host and a device.
#[derive(Debug, Default)]
struct Counters {
    dispatches: AtomicU64,
    bytes: AtomicU64,
}

/// An open adapter.
#[derive(Clone, Debug)]
pub struct Device {
    adapter: Adapter,
    pub(super) device: wgpu::Device,
    queue: wgpu::Queue,
    fault: Arc<OnceLock<String>>,
    counters: Arc<Counters>,
}

impl Device {
    pub(super) fn new(adapter: Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        // Without a handler wgpu panics. The first fault is the cause of all later ones.
        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error| _ = on_error.set(error.to_string())));
        device.set_device_lost_callback(move |_, why| _ = on_loss.set(format!("lost: {why}")));
        Self { adapter, device, queue, fault, counters: Arc::default() }
    }

    /// The adapter that was opened.
    pub fn adapter(&self) -> &Adapter {
        &self.adapter
    }

    /// Fails if the device has reported any fault so far.
    pub(super) fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |fault| Err(gpu_failure(format!("GPU fault: {fault}"))))
    }

    /// The dispatches so far, and the bytes that have gone up or come down.
    pub(crate) fn traffic(&self) -> [u64; 2] {
        [&self.counters.dispatches, &self.counters.bytes].map(|counter| counter.load(Relaxed))
    }

    pub(super) fn module(&self, source: String) -> ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
    }

    pub(super) fn pipeline(&self, module: &ShaderModule, entry_point: &str) -> ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(entry_point),
            layout: None,
            module,
            entry_point: Some(entry_point),
            compilation_options: Default::default(),
            cache: None,
        })
    }

    /// Binds the buffers in order, from binding 0.
    pub(super) fn bind(&self, pipeline: &ComputePipeline, buffers: &[&Buffer]) -> BindGroup {
        let entry = |(binding, buffer)| wgpu::BindGroupEntry {
            binding,
            resource: Buffer::as_entire_binding(buffer),
        };
        let entries = &Vec::from_iter((0..).zip(buffers.iter().copied()).map(entry));
        let layout = &pipeline.get_bind_group_layout(0);
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
    }

    /// Takes effect before the next commands that are submitted.
    pub(super) fn write<T: Pod>(&self, buffer: &Buffer, offset: usize, values: &[T]) {
        self.counters.bytes.fetch_add(size_of_val(values) as u64, Relaxed);
        self.queue.write_buffer(buffer, offset as u64, bytemuck::cast_slice(values));
    }

    /// A table serves every frame of a code or a point, so it is not counted as their traffic.
    pub(super) fn write_table<T: Pod>(&self, buffer: &Buffer, entries: &[T]) {
        self.queue.write_buffer(buffer, 0, bytemuck::cast_slice(entries));
    }

    pub(super) fn commands(&self) -> CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    pub(super) fn dispatch(
        &self,
        commands: &mut CommandEncoder,
        pipeline: &ComputePipeline,
        bindings: &BindGroup,
        [x, y]: [usize; 2],
    ) {
        self.counters.dispatches.fetch_add(1, Relaxed);
        let mut pass = commands.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, bindings, &[]);
        pass.dispatch_workgroups(x as u32, y as u32, 1);
    }

    /// Runs the commands, and returns the first bytes of a buffer as they leave it.
    pub(super) fn submit_and_read(
        &self,
        mut commands: CommandEncoder,
        source: &Buffer,
        staging: &Buffer,
        bytes: usize,
    ) -> Result<Vec<u32>> {
        let bytes = bytes as u64;
        self.counters.bytes.fetch_add(bytes, Relaxed);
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
