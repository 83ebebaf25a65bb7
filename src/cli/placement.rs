//! Which of a node's GPUs and cores are this process's.

use crate::gpu::Adapter;

/// Slurm lists the GPUs of a task in these, by their order on the bus.
const GRANTS: [&str; 4] =
    ["CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES", "ZE_AFFINITY_MASK", "GPU_DEVICE_ORDINAL"];

/// This process's place among those that may use the same GPUs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place {
    pub index: usize,
    pub count: usize,
}

impl Place {
    pub const ALONE: Self = Self { index: 0, count: 1 };

    /// Its part of some devices. Only more processes than devices have to share one.
    pub fn part_of<T>(self, devices: Vec<T>) -> Vec<T> {
        let parts = self.count.min(devices.len()).max(1);
        devices.into_iter().skip(self.index % parts).step_by(parts).collect()
    }
}

/// The list of GPUs that Slurm has granted, which may be empty. `None` outside a job.
pub(super) fn slurm_grant() -> Option<String> {
    std::env::var_os("SLURM_JOB_ID")?;
    Some(GRANTS.into_iter().find_map(|name| std::env::var(name).ok()).unwrap_or_default())
}

/// The hardware among these adapters that Slurm has not kept for others.
pub(super) fn granted_hardware(adapters: Vec<Adapter>) -> Vec<Adapter> {
    let hardware = adapters.into_iter().filter(|adapter| !adapter.is_software());
    let Some(grant) = slurm_grant() else { return hardware.collect() };
    let mut cards = Vec::from_iter(hardware.filter(Adapter::is_discrete));
    cards.sort_by_key(Adapter::bus_address);
    granted(cards, &grant)
}

fn granted<T>(cards: Vec<T>, grant: &str) -> Vec<T> {
    let entries = Vec::from_iter(
        grant.split(',').map(str::trim).filter(|entry| !["", "NoDevFiles"].contains(entry)),
    );
    // A control group then hides the other cards, whatever the numbers are.
    if cards.len() <= entries.len() {
        return cards;
    }
    let is_named =
        |&(index, _): &(usize, T)| entries.iter().any(|entry| entry.parse() == Ok(index));
    cards.into_iter().enumerate().filter(is_named).map(|(_, card)| card).collect()
}

/// The cores that a process may run on, as Linux's mask.
pub(super) fn core_mask(process: &str) -> String {
    status(process, "Cpus_allowed:").unwrap_or_default()
}

/// The same for the process that has started this one.
pub(super) fn launcher_core_mask() -> String {
    status("self", "PPid:").map_or(String::new(), |parent| core_mask(&parent))
}

pub(super) fn cores_in(mask: &str) -> usize {
    mask.chars()
        .filter_map(|digit| digit.to_digit(16))
        .map(|digit| digit.count_ones() as usize)
        .sum()
}

fn status(process: &str, key: &str) -> Option<String> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix(key)).map(|value| value.trim().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn processes_share_a_card_only_when_they_must() {
        let parts = |count, cards| {
            Vec::from_iter(
                (0..count).map(|index| Place { index, count }.part_of(Vec::from_iter(0..cards))),
            )
        };
        assert_eq!(parts(1, 3), [[0, 1, 2]]);
        assert_eq!(parts(2, 4), [[0, 2], [1, 3]]);
        assert_eq!(parts(3, 2), [[0], [1], [0]]);
        assert_eq!(parts(2, 0), [[0; 0]; 2]);
    }

    #[test]
    fn only_the_cards_that_slurm_gave_are_used() {
        let of_four = |grant| granted(vec!['a', 'b', 'c', 'd'], grant);
        assert_eq!(of_four("1,3"), ['b', 'd']);
        assert!(["", "NoDevFiles", "GPU-4f2a"].iter().all(|grant| of_four(grant).is_empty()));
        assert!(["0", "2", "GPU-4f2a"].iter().all(|grant| granted(vec!['c'], grant) == ['c']));
    }
}
