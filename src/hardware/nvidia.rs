//! What NVIDIA's driver and container runtime tell of cards, apart from Vulkan.

use std::path::Path;

pub(super) const NO_ADAPTER: &str =
    "this machine has an NVIDIA card, but Vulkan has no adapter for it";
/// A container gets NVIDIA's Vulkan driver only with the capability `graphics`, and by default has
/// only `compute` and `utility`.
pub(super) const REMEDY: &str = "start the container with NVIDIA_DRIVER_CAPABILITIES=all, and give it the \
    packages libvulkan1, libegl1 and libxext6; outside a container, install the Vulkan part of \
    NVIDIA's driver";

/// Whether a container was given an NVIDIA card, or the machine has the device file of one.
pub(super) fn is_in_sight() -> bool {
    let given = std::env::var("NVIDIA_VISIBLE_DEVICES").unwrap_or_default();
    !["", "void", "none"].contains(&given.trim()) || has_device_file(Path::new("/dev"))
}

/// The files of cards are numbered. Others, such as `nvidiactl`, belong to the driver.
fn has_device_file(folder: &Path) -> bool {
    let is_of_card =
        |name: &str| name.strip_prefix("nvidia").is_some_and(|rest| rest.parse::<u32>().is_ok());
    let mut files = folder.read_dir().into_iter().flatten().flatten();
    files.any(|file| is_of_card(&file.file_name().to_string_lossy()))
}

/// The UUID of the card at this PCI address, if the driver tells it.
pub(super) fn uuid(bus_address: &str) -> Option<String> {
    let file = format!("/proc/driver/nvidia/gpus/{bus_address}/information");
    uuid_in(&std::fs::read_to_string(file).ok()?)
}

fn uuid_in(information: &str) -> Option<String> {
    let uuid = information.lines().find_map(|line| line.strip_prefix("GPU UUID:"))?.trim();
    // The driver prints question marks until a program has opened the card.
    (!uuid.contains('?')).then(|| uuid.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_card_is_seen_by_its_device_file_and_named_by_its_uuid() {
        let folder = tempfile::tempdir().unwrap();
        for (name, is_seen) in [("nvidiactl", false), ("nvidia-uvm", false), ("nvidia3", true)] {
            std::fs::write(folder.path().join(name), "").unwrap();
            assert_eq!(has_device_file(folder.path()), is_seen, "{name}");
        }
        let information = |uuid| format!("Model: \t\t A card\nGPU UUID: \t {uuid}\nIRQ: \t 9\n");
        assert_eq!(uuid_in(&information("GPU-4f2a-11")).unwrap(), "GPU-4f2a-11");
        assert_eq!(uuid_in(&information("GPU-????-??")), None);
    }
}
