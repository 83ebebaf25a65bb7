//! What `run` does to stay in step with the other ranks of an MPI job, if there are any.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use scldpc_core::error::require;

use super::core_mask::{core_mask, cores_in, launcher_core_mask};
use super::interrupt::{GRACE, Interrupt};
use super::{mute, say, status_of, wording};
use crate::Result;
use crate::cluster::Cluster;
use crate::hardware::{DeviceShare, grant, slurm};
use crate::jobs::Runner;
use crate::schedule::{Update, all_cores};

/// The MPI job that this process is a rank of, or `None` if the process runs alone.
pub(super) struct Ranks(pub Option<Cluster>);

impl Ranks {
    /// Joins the MPI job if a launcher has started this process. In a build without MPI, each
    /// launched process can still run a shard of its own.
    pub fn join(has_shard: bool) -> Result<Self> {
        let tasks = slurm::unconnected_tasks().filter(|_| !has_shard).unwrap_or(1);
        require!(
            tasks <= 1,
            "srun has started {tasks} tasks without PMI, so each would run the whole sweep \
             on its own",
            "use `srun --mpi=pmix` and a build with `--features mpi`, or give each task its \
             `--shard`"
        );
        let is_wanted = Cluster::is_launched() && (cfg!(feature = "mpi") || !has_shard);
        let ranks = Self(is_wanted.then(Cluster::join).transpose()?);
        // Only rank 0 prints, since all ranks would print the same messages about the config.
        mute(!ranks.is_leader());
        Ok(ranks)
    }

    pub fn is_leader(&self) -> bool {
        self.0.as_ref().is_none_or(|cluster| cluster.rank() == 0)
    }

    /// Returns this rank's share of its cores, which other ranks may be allowed to run on too.
    pub fn cores(&self) -> NonZeroUsize {
        let sharers = self.place_among(&core_mask("self")).count;
        NonZeroUsize::new(all_cores().get() / sharers).unwrap_or(NonZeroUsize::MIN)
    }

    /// Warns if Open MPI has bound the ranks to so few cores that the rest of a node stays idle.
    pub fn warn_of_binding(&self, wanted_threads: Option<NonZeroUsize>) {
        let ranks = self.place_among("").count;
        let (bound, available) = (cores_in(&core_mask("self")), cores_in(&launcher_core_mask()));
        let is_limited = wanted_threads.is_none_or(|threads| threads.get() > bound);
        if is_limited
            && ranks * bound < available
            && std::env::var_os("OMPI_COMM_WORLD_SIZE").is_some()
        {
            say(format!(
                "warning: mpirun has bound this rank to {bound} of its node's {available} cores\n  \
                 add `--bind-to none` to mpirun, so that its threads can use the rest"
            ));
        }
    }

    /// Returns the place of this rank among the ranks of its node that were granted the same GPUs.
    pub fn gpu_share(&self) -> Option<DeviceShare> {
        self.0.as_ref().map(|_| self.place_among(&grant().unwrap_or_default()))
    }

    /// Returns the place of this rank among the ranks of its node that pass the same `text`. All
    /// ranks must call this together.
    fn place_among(&self, text: &str) -> DeviceShare {
        let Some(cluster) = &self.0 else { return DeviceShare::ALONE };
        let alike = cluster.compare(&format!("{} {text}", cluster.host()));
        let count = |ranks: &[bool]| ranks.iter().filter(|&&is_alike| is_alike).count();
        DeviceShare { index: count(&alike[..cluster.rank()]), count: count(&alike) }
    }

    /// Agrees on one exit status for all ranks, which is 0 only if every rank succeeded. An error
    /// takes precedence over an interrupt, and only one of the ranks that failed prints its error.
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
            say(format!("error: rank {rank}: {}", wording::of(&error)));
        }
        // The launcher ends all ranks when one exits, so all wait until the error is printed.
        cluster.gather(0);
        Ok(first.map_or(0, |pair| pair.1 as u8))
    }
}

/// Simulates the frames that rank 0 hands out. Every other rank spends a run in this function.
pub(super) fn follow(cluster: &Cluster, runner: &Runner) -> Result<()> {
    cluster.follow(&runner.sweep, &runner.pool, |Update { notices, .. }| {
        notices
            .iter()
            .for_each(|notice| say(format!("warning: rank {}: {notice}", cluster.rank())));
        match Interrupt::listen().age() {
            None => ControlFlow::Continue(()),
            // Rank 0 has saved the results by now, and may have exited.
            Some(age) if age >= 3 * GRACE => Interrupt::exit(),
            Some(_) => ControlFlow::Break(()),
        }
    })
}
