//! The buffers of one decoder, which are reused from batch to batch.

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages};

use super::Shape;
use super::connection::Connection;
use super::layout::{HEADER_BYTES, REGISTER_BYTES};

/// Room for the frames of some workgroups.
pub(super) struct FrameBuffers {
    pub workgroups: usize,
    pub codewords: Buffer,
    pub frames: Buffer,
    pub state: Buffer,
    pub registers: Buffer,
    pub wrong_positions: Buffer,
    pub report: Buffer,
    pub report_staging: Buffer,
}

impl FrameBuffers {
    pub fn new(device: &Connection, shape: &Shape, workgroups: usize) -> Self {
        let frames = workgroups * shape.frames();
        let report_bytes = HEADER_BYTES + frames * 4 * shape.outcome_words();
        let storage = |bytes| {
            let usage = BufferUsages::STORAGE | BufferUsages::COPY_DST | BufferUsages::COPY_SRC;
            blank(device, bytes, usage)
        };
        Self {
            workgroups,
            codewords: storage(frames.div_ceil(64) * shape.bits * 8),
            frames: storage(workgroups * shape.packs * shape.bits * shape.packed_bytes),
            state: storage(workgroups * shape.state_bytes),
            registers: storage(workgroups * shape.threads * REGISTER_BYTES),
            wrong_positions: storage(4 * (workgroups * shape.packs * shape.positions).max(1)),
            report: storage(report_bytes),
            report_staging: staging(device, report_bytes),
        }
    }
}

/// A table that goes up again only when it changes.
#[derive(Default)]
pub(super) struct Table(Option<(Vec<u8>, Buffer)>);

impl Table {
    pub fn holding<T: Pod>(&mut self, device: &Connection, entries: &[T]) -> Buffer {
        let bytes: &[u8] = bytemuck::cast_slice(entries);
        self.0.take_if(|(held, _)| held != bytes);
        self.0.get_or_insert_with(|| (bytes.to_vec(), table(device, entries))).1.clone()
    }
}

/// A struct of words, of which only the changed ones go up.
pub(super) struct Uniform<T> {
    pub buffer: Buffer,
    held: T,
}

impl<T: Pod> Uniform<T> {
    pub fn new(device: &Connection) -> Self {
        let usage = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        Self { buffer: blank(device, size_of::<T>(), usage), held: T::zeroed() }
    }

    pub fn set(&mut self, device: &Connection, value: T) {
        let both = [std::mem::replace(&mut self.held, value), value];
        let (old, new) = bytemuck::cast_slice::<T, u32>(&both).split_at(size_of::<T>() / 4);
        for word in (0..new.len()).filter(|&word| old[word] != new[word]) {
            device.write(&self.buffer, 4 * word, &new[word..=word]);
        }
    }
}

fn blank(device: &Connection, bytes: usize, usage: BufferUsages) -> Buffer {
    let size = bytes as u64;
    let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
    device.device.create_buffer(&descriptor)
}

/// A buffer that the host can read.
pub(super) fn staging(device: &Connection, bytes: usize) -> Buffer {
    blank(device, bytes, BufferUsages::MAP_READ | BufferUsages::COPY_DST)
}

/// A table for the shaders. An empty one gets a zero entry, since a binding cannot be empty.
pub(super) fn table<T: Pod>(device: &Connection, entries: &[T]) -> Buffer {
    let bytes = size_of_val(entries).max(size_of::<T>());
    let buffer = blank(device, bytes, BufferUsages::STORAGE | BufferUsages::COPY_DST);
    device.write_table(&buffer, entries);
    buffer
}
