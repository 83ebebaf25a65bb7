//! Finding the adapters of this machine.

use std::fmt;

use pollster::block_on;
use scldpc_core::{Control, limits, remedy};
use wgpu::DeviceType;

use super::capabilities::Capabilities;
use super::fault::gpu_failure;
use crate::{Error, Result};

/// Past this share of a card's free memory, in percent, an allocation is refused. Drivers would
/// otherwise go on in the host's memory, at a fraction of the speed.
const MEMORY_SHARE: u8 = 80;
/// NVIDIA's vendor number on the PCI bus.
const NVIDIA: u32 = 0x10DE;

/// A GPU, or a software driver that stands in for one.
#[derive(Clone, Debug)]
pub struct Adapter {
    pub(super) inner: wgpu::Adapter,
    /// How many adapters before this one have exactly the same description.
    twin: usize,
}

impl Adapter {
    /// The adapters that run compute shaders, the most capable kind first.
    pub fn all() -> Vec<Self> {
        let descriptor = wgpu::InstanceDescriptor {
            flags: wgpu::InstanceFlags::empty(),
            memory_budget_thresholds: wgpu::MemoryBudgetThresholds {
                for_resource_creation: Some(MEMORY_SHARE),
                for_device_loss: None,
            },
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
        let adapter = |(index, inner): (usize, &wgpu::Adapter)| {
            let twins =
                adapters[..index].iter().filter(|other| other.get_info() == inner.get_info());
            Self { inner: inner.clone(), twin: twins.count() }
        };
        adapters.iter().enumerate().map(adapter).collect()
    }

    /// Returns those of the `available` adapters that a user means by an index, a part of a name,
    /// or `all`.
    ///
    /// A card that two graphics APIs list is taken once, and `all` takes a software adapter only
    /// if there is no other.
    pub fn select(available: &[Self], wish: &str) -> Result<Vec<Self>> {
        let wish = wish.trim().to_lowercase();
        let is_meant = |&(index, adapter): &(usize, &Self)| match wish.parse::<usize>() {
            Ok(wanted) if wanted < 100 => index == wanted,
            _ if wish == "all" => adapter.is_software() == available[0].is_software(),
            _ => adapter.to_string().to_lowercase().contains(&wish),
        };
        let mut meant = Vec::from_iter(
            available.iter().enumerate().filter(is_meant).map(|pair| pair.1.clone()),
        );
        let api = meant.first().map(|first| first.inner.get_info().backend).ok_or_else(|| {
            Error::input(format!("there is no adapter `{}`", wish.escape_debug())).remedy(remedy![
                Control::Command("devices"),
                " lists the adapters with their indices"
            ])
        })?;
        meant.retain(|adapter| adapter.inner.get_info().backend == api);
        Ok(meant)
    }

    /// Finds this adapter again in a new wgpu instance, since a lost device can take the old
    /// instance with it.
    pub(super) fn found_again(&self) -> Result<Self> {
        let is_same = |other: &Self| {
            (other.inner.get_info(), other.twin) == (self.inner.get_info(), self.twin)
        };
        Self::all().into_iter().find(is_same).ok_or_else(|| gpu_failure("the adapter is gone"))
    }

    /// Whether the shaders would run on the CPU, which proves results and not speed.
    pub fn is_software(&self) -> bool {
        self.inner.get_info().device_type == DeviceType::Cpu
    }

    /// The name and the version of the adapter's driver.
    pub fn driver(&self) -> String {
        let info = self.inner.get_info();
        format!("{} {}", info.driver, info.driver_info).trim().into()
    }

    /// Whether the adapter is a card with its own memory.
    pub(crate) fn is_discrete(&self) -> bool {
        self.inner.get_info().device_type == DeviceType::DiscreteGpu
    }

    pub(crate) fn is_nvidia(&self) -> bool {
        self.inner.get_info().vendor == NVIDIA
    }

    /// The PCI address, which sorts the cards of a machine as the tools of their makers number
    /// them.
    pub(crate) fn bus_address(&self) -> String {
        self.inner.get_info().device_pci_bus_id
    }

    pub(super) fn capabilities(&self) -> Capabilities {
        let features = self.inner.features();
        Capabilities {
            limits: self.inner.limits(),
            has_f16: features.contains(wgpu::Features::SHADER_F16),
            has_coherent: features.contains(wgpu::Features::MEMORY_DECORATION_COHERENT),
            is_software: self.is_software(),
            memory: if self.is_discrete() {
                Capabilities::desktop().memory
            } else {
                limits::memory() / 4
            },
        }
    }
}

impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let info = self.inner.get_info();
        let kind = if self.is_software() { "software" } else { "hardware" };
        write!(f, "{} ({}, {kind} adapter)", info.name, info.backend)
    }
}

pub(crate) fn no_adapter() -> Error {
    Error::failure("there is no GPU adapter")
        .remedy(remedy!["install a Vulkan, Metal or DirectX 12 driver (without a GPU, Debian's mesa-vulkan-drivers), or use ", Control::CPU])
}
