//! The decoder in WGSL compute shaders, through wgpu.
//!
//! The device makes the noise, decodes and counts. Only sums and failed frames are downloaded.

mod adapter;
mod band;
mod budget;
mod buffers;
mod capabilities;
mod capacity;
mod connection;
mod decoder;
mod device;
mod export;
mod fault;
mod independence;
mod interface;
mod link;
mod modem;
mod program;
mod shader;
mod shape;
mod supervisor;
mod tables;
mod unrolled;

pub use adapter::Adapter;
pub(crate) use adapter::no_adapter;
pub(crate) use decoder::GpuDecoder;
pub use device::Device;
pub use export::Shader;
pub use fault::Fault;
pub(crate) use interface::Role;
pub(crate) use link::GpuPoint;
pub(crate) use program::Program;
pub(crate) use supervisor::Supervisor;
