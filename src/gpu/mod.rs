//! The decoder in WGSL compute shaders, through wgpu.
//!
//! The device makes the noise, decodes and counts. Only packed codewords go up, and only
//! outcomes come down.

mod adapter;
mod buffers;
mod decoder;
mod device;
mod shader;

pub use adapter::Adapter;
pub(crate) use decoder::{Batch, Decoder};
pub use device::Device;
pub(crate) use shader::{Role, Shape};
