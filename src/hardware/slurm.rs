//! What Slurm has granted to this process. Vulkan shows a job all GPUs of its node, granted or not.

use crate::cluster::Cluster;

/// Slurm lists the GPUs of a task in these environment variables, by their order on the bus.
const GRANTS: [&str; 4] =
    ["CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES", "ZE_AFFINITY_MASK", "GPU_DEVICE_ORDINAL"];

/// The list of GPUs that Slurm has granted, which may be empty. `None` outside a job.
pub(crate) fn grant() -> Option<String> {
    std::env::var_os("SLURM_JOB_ID")?;
    Some(GRANTS.into_iter().find_map(|name| std::env::var(name).ok()).unwrap_or_default())
}

/// The number of tasks that `srun` has started, if there are several and no MPI joins them. Unless
/// each has a shard or a config of its own, they all do the same work.
pub(crate) fn unconnected_tasks() -> Option<u32> {
    let tasks = std::env::var("SLURM_STEP_NUM_TASKS").ok()?.parse().ok()?;
    let has_mpi = std::env::var_os("OMPI_COMM_WORLD_SIZE").is_some() || Cluster::is_launched();
    (tasks > 1 && !has_mpi).then_some(tasks)
}
