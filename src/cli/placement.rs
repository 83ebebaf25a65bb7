//! Which of a node's GPUs and cores are this process's.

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
}
