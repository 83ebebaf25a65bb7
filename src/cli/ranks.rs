//! What `run` does to stay in step with the other ranks of an MPI job, if there are any.

use std::num::NonZeroUsize;

use super::{mute, say, status_of};
use crate::Result;
use crate::cluster::Cluster;
use crate::schedule::all_cores;

pub(super) struct Ranks(pub Option<Cluster>);

impl Ranks {
    /// Without MPI in the build, launched processes can still run a shard each.
    pub fn join(has_shard: bool) -> Result<Self> {
        let is_wanted = Cluster::is_launched() && (cfg!(feature = "mpi") || !has_shard);
        let ranks = Self(is_wanted.then(Cluster::join).transpose()?);
        // Every rank would say the same of the config.
        mute(!ranks.is_leader());
        Ok(ranks)
    }

    pub fn is_leader(&self) -> bool {
        self.0.as_ref().is_none_or(|cluster| cluster.rank() == 0)
    }

    /// The cores of this process, divided among the ranks that may run on the same ones.
    pub fn own_cores(&self) -> NonZeroUsize {
        let Some(cluster) = &self.0 else { return all_cores() };
        let read = |path| std::fs::read_to_string(path).unwrap_or_default();
        let status = read("/proc/self/status");
        let cores =
            status.lines().find(|line| line.starts_with("Cpus_allowed:")).unwrap_or_default();
        let sharers = cluster
            .compare(&format!("{} {cores}", cluster.host()))
            .into_iter()
            .filter(|&same| same)
            .count();
        NonZeroUsize::new(all_cores().get() / sharers).unwrap_or(NonZeroUsize::MIN)
    }

    /// The exit status of all ranks together, which is 0 only if each one's is. An error comes
    /// before an interrupt, and only the first rank that has one reports it.
    pub fn settle(&self, result: Result<u8>) -> Result<u8> {
        let Some(cluster) = &self.0 else { return result };
        let statuses =
            cluster.gather(result.as_ref().map_or_else(status_of, |&status| status).into());
        let first =
            statuses.into_iter().enumerate().filter(|pair| pair.1 > 0).min_by_key(|pair| pair.1);
        mute(false);
        if let (Err(error), Some((rank, _))) = (result, first)
            && rank == cluster.rank()
        {
            say(format!("error: rank {rank}: {error}"));
        }
        // The launcher ends all ranks when one exits, so none may before the message is out.
        cluster.gather(0);
        Ok(first.map_or(0, |pair| pair.1 as u8))
    }
}
