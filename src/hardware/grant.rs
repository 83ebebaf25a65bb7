//! The GPUs that this process may use. Vulkan shows all cards of a machine, whatever a cluster has
//! handed out.

use scldpc_core::{Control, remedy};

use super::{nvidia, slurm};
use crate::gpu::Adapter;
use crate::{Error, Result};

/// The variable by which CUDA programs are given their cards, within a Slurm job or not.
const CUDA_GRANT: &str = "CUDA_VISIBLE_DEVICES";

/// The list of cards that this process is confined to, if there is one.
pub(crate) fn grant() -> Option<String> {
    slurm::grant().or_else(|| std::env::var(CUDA_GRANT).ok())
}

impl Adapter {
    /// The hardware GPUs among [`Self::all`], each once. In a Slurm job, these are only the GPUs of
    /// this task. Elsewhere `CUDA_VISIBLE_DEVICES`, if it is set, picks among the NVIDIA cards.
    pub fn granted(available: &[Self]) -> Vec<Self> {
        let mut hardware = Self::select(available, "all").unwrap_or_default();
        hardware.retain(|adapter| !adapter.is_software());
        let Some(grant) = grant() else { return hardware };
        let in_job = slurm::grant().is_some();
        let (mut cards, others): (Vec<_>, _) = (hardware.into_iter())
            .partition(|adapter| if in_job { adapter.is_discrete() } else { adapter.is_nvidia() });
        cards.sort_by_key(Self::bus_address);
        let uuids = Vec::from_iter(cards.iter().map(|card| nvidia::uuid(&card.bus_address())));
        let named = named_in(&grant, &uuids, in_job).into_iter().map(|index| cards[index].clone());
        named.chain(others.into_iter().filter(|_| !in_job)).collect()
    }

    /// Returns the [granted](Self::granted) GPUs, or the software adapters of a machine that has no
    /// others. It fails rather than return none.
    pub fn granted_or_software(available: &[Self]) -> Result<Vec<Self>> {
        if available.iter().all(Self::is_software) {
            return Self::select(available, "all");
        }
        match Self::granted(available) {
            none if none.is_empty() => Err(none_granted()),
            granted => Ok(granted),
        }
    }
}

/// Says why a process may use none of the machine's GPUs.
fn none_granted() -> Error {
    let adapter = Control::argument("adapter");
    if slurm::grant().is_some() {
        return Error::input("Slurm has given this task none of the node's GPUs").remedy(remedy![
            "ask Slurm for one with `--gpus-per-task 1`, or name one with ",
            adapter
        ]);
    }
    Error::input(cuda_names_no_card())
        .remedy(remedy!["list a card there by its index or its UUID, or name one with ", adapter])
}

fn cuda_names_no_card() -> String {
    let grant = grant().unwrap_or_default();
    format!("{CUDA_GRANT} is `{}`, which names no card that Vulkan shows", grant.escape_debug())
}

/// Returns a warning if this process was meant to have an NVIDIA card, and cannot use one.
pub(crate) fn unreachable_card(available: &[Adapter]) -> Option<String> {
    let grant = std::env::var(CUDA_GRANT).ok();
    if !cfg!(feature = "gpu") || grant.as_deref().is_some_and(|grant| entries(grant).is_empty()) {
        None
    } else if !available.iter().any(Adapter::is_nvidia) {
        nvidia::is_in_sight().then(|| format!("{}\n  help: {}", nvidia::NO_ADAPTER, nvidia::REMEDY))
    } else {
        let has_card = Adapter::granted(available).iter().any(Adapter::is_nvidia);
        (grant.is_some() && !has_card).then(cuda_names_no_card)
    }
}

/// The entries of a list of cards. As in CUDA, a list ends at a negative index.
fn entries(grant: &str) -> Vec<&str> {
    let entries = grant.split(',').map(str::trim).take_while(|entry| !entry.starts_with('-'));
    entries.filter(|entry| !["", "NoDevFiles"].contains(entry)).collect()
}

/// Returns the indices of the cards that a list names, by index or by the start of a UUID. The
/// cards are given by their UUIDs where those are known, in their order on the bus.
fn named_in(grant: &str, uuids: &[Option<String>], in_job: bool) -> Vec<usize> {
    let entries = entries(grant);
    // If no more cards are visible than were granted, a control group hides the others. The entries
    // then do not matter, if they come from Slurm or are UUIDs that cannot be looked up.
    let are_unknown =
        entries.iter().all(|entry| entry.starts_with("GPU-")) && uuids.contains(&None);
    let is_named = |&index: &usize| {
        let has_uuid =
            |entry: &str| uuids[index].as_ref().is_some_and(|uuid| uuid.starts_with(entry));
        uuids.len() <= entries.len() && (in_job || are_unknown)
            || entries.iter().any(|entry| entry.parse() == Ok(index) || has_uuid(entry))
    };
    (0..uuids.len()).filter(is_named).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_cards_that_slurm_gave_are_used() {
        let of_four = |grant| named_in(grant, &[None, None, None, None], true);
        assert_eq!(of_four("1,3"), [1, 3]);
        assert!(["", "NoDevFiles", "GPU-4f2a"].iter().all(|grant| of_four(grant).is_empty()));
        assert!(["0", "2", "GPU-4f2a"].iter().all(|grant| named_in(grant, &[None], true) == [0]));
    }

    #[test]
    fn outside_a_job_the_list_means_what_it_means_to_cuda() {
        let cards = ["GPU-4f2a-11", "GPU-9c07-22", "GPU-e1d3-33"].map(|uuid| Some(uuid.into()));
        let of_three = |grant| named_in(grant, &cards, false);
        assert_eq!(of_three("2, 0"), [0, 2]);
        assert_eq!(of_three("GPU-9c07,GPU-e1d3-33"), [1, 2]);
        assert_eq!(of_three("1,-1,2"), [1]);
        assert!(
            ["", "-1", "3", "GPU-77", "MIG-4f2a"].iter().all(|grant| of_three(grant).is_empty())
        );
        assert!(named_in("1", &cards[..1], false).is_empty());
        assert_eq!(named_in("GPU-77", &[None], false), [0]);
    }
}
