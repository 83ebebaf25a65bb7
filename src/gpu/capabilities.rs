//! What a device offers to the shaders.

#[derive(Clone, Debug)]
pub(super) struct Capabilities {
    pub limits: wgpu::Limits,
    pub has_f16: bool,
    /// Whether a buffer can be marked `@coherent`. Only Metal before 3.2 lacks the mark, and its
    /// buffers are coherent within a workgroup anyway.
    pub has_coherent: bool,
    pub is_software: bool,
    /// The most bytes to ask for. A card with less refuses the allocation.
    pub memory: u64,
}

impl Capabilities {
    /// What WebGPU guarantees everywhere, under Vulkan.
    pub fn portable() -> Self {
        Self {
            limits: Default::default(),
            has_f16: false,
            has_coherent: true,
            is_software: false,
            memory: 1 << 36,
        }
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
