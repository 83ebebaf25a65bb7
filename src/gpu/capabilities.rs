//! What a device offers to the shaders.

#[derive(Clone, Debug)]
pub(super) struct Capabilities {
    pub limits: wgpu::Limits,
    pub has_f16: bool,
    pub is_software: bool,
    /// The most bytes to ask for. A card with less refuses the allocation.
    pub memory: u64,
}

impl Capabilities {
    /// What WebGPU guarantees everywhere.
    pub fn portable() -> Self {
        Self { limits: Default::default(), has_f16: false, is_software: false, memory: 1 << 36 }
    }

    /// What current cards of AMD, Intel and NVIDIA have in common under Vulkan.
    pub fn desktop() -> Self {
        let limits = wgpu::Limits {
            max_buffer_size: i32::MAX as u64,
            max_storage_buffer_binding_size: i32::MAX as u64,
            max_compute_workgroup_storage_size: 48 << 10,
            ..Default::default()
        };
        Self { limits, has_f16: true, ..Self::portable() }
    }
}
