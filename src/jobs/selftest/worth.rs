//! Measures how many cores of this machine a GPU is worth.

use std::num::NonZeroUsize;
use std::time::Duration;

use scldpc_core::progress::checkpoint;
use serde::Serialize;

use super::{SelfTest, speed, sweep_of};
use crate::backend::Backend;
use crate::jobs::built_in_workloads;
use crate::{Result, SimdLevel};

/// The batches of a card need some turns to grow, so it is timed this many times as long as a core.
const LONGER_ON_A_CARD: u32 = 6;
/// As in a run, one thread audits its batch while the other's batch decodes.
const HOST_THREADS: NonZeroUsize = NonZeroUsize::new(2).unwrap();

/// The speed of one GPU on one workload, beside that of one core.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GpuWorth {
    /// The name of a workload of `bench`, or `window`.
    pub workload: String,
    /// The title of the GPU.
    pub backend: String,
    /// The frames a second of one core.
    pub core_frames_per_second: f64,
    /// The frames a second of the GPU.
    pub gpu_frames_per_second: f64,
    /// The number of cores that would be as fast as the GPU.
    pub cores: f64,
}

/// Adds the worth of a GPU on each workload to the report. A core is timed for this `time`.
pub(super) fn measure(
    titled @ (title, gpu): &(String, Backend),
    time: Duration,
    report: &mut SelfTest,
    on_case: &mut dyn FnMut(&str),
) -> Result<()> {
    let mut sweeps = vec![];
    for (name, config) in built_in_workloads()? {
        sweeps.push((name, config.sweep(&mut vec![])?));
    }
    let window = "window = 12, stop_rule = 'reliable', iterations = 10";
    sweeps.push(("window".into(), sweep_of("name = 'rm-regular-10160'", "ebn0_db = 3", window)?));
    let is_software = gpu.device().is_some_and(|device| device.adapter().is_software());
    let gpu_time = if is_software { time } else { time.saturating_mul(LONGER_ON_A_CARD) };
    for (workload, sweep) in sweeps {
        checkpoint();
        on_case(&format!("the speed of {title} on {workload}"));
        let core_frames_per_second = speed(&sweep, &Backend::Cpu(SimdLevel::detect()?), time)?;
        let on_gpu = sweep.measure(&sweep.curves[0], sweep.points[0], gpu, HOST_THREADS, gpu_time);
        let Some(on_gpu) = report.checked(titled, &workload, on_gpu) else { continue };
        report.worth.push(GpuWorth {
            workload,
            backend: title.clone(),
            core_frames_per_second,
            gpu_frames_per_second: on_gpu.frames_per_second,
            cores: on_gpu.frames_per_second / core_frames_per_second,
        });
    }
    Ok(())
}
