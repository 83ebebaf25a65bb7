//! The decoder in WGSL compute shaders, through wgpu.
//!
//! The device makes the noise, decodes and counts. Only packed codewords go up, and only
//! outcomes come down.

mod adapter;
mod buffers;
mod connection;
mod decoder;
mod device;
mod fault;
mod layout;
mod shader;
mod shape;
mod supervisor;

pub use adapter::Adapter;
pub(crate) use adapter::no_adapter;
pub(crate) use decoder::{Batch, Decoder};
pub use device::Device;
pub use fault::Fault;
pub(crate) use shader::Role;
pub(crate) use shape::Shape;
pub(crate) use supervisor::Supervisor;
