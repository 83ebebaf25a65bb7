//! Measures how many cores of this machine a GPU is worth.

use std::time::Duration;

use scldpc_core::progress::checkpoint;
use scldpc_engine::backend::Stopwatch;
use scldpc_engine::counts::BatchCounts;
use serde::Serialize;

use super::{SelfTest, speed, sweep_of};
use crate::backend::Backend;
use crate::gpu::Program;
use crate::jobs::built_in_workloads;
use crate::sweep::Sweep;
use crate::{Result, SimdLevel};

/// A software adapter needs minutes for a few frames of a longer code, and is not timed on it.
const LONGEST_IN_SOFTWARE: usize = 20_000;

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

/// Adds the worth of a GPU on each workload to the report. Each measurement takes at least this
/// `time`.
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
    let Some(device) = gpu.device() else { return Ok(()) };
    if device.adapter().is_software() {
        sweeps.retain(|(_, sweep)| sweep.experiment.code().bits() <= LONGEST_IN_SOFTWARE);
    }
    for (workload, sweep) in sweeps {
        checkpoint();
        on_case(&format!("the speed of {title} on {workload}"));
        let core_frames_per_second = speed(&sweep, &Backend::Cpu(SimdLevel::detect()?), time)?;
        let frames =
            Program::new(device, &sweep.experiment, &sweep.curves[0].settings)?.filling_frames();
        let on_gpu = speed_when_full(&sweep, gpu, frames as u64, time);
        let Some(gpu_frames_per_second) = report.checked(titled, &workload, on_gpu) else {
            continue;
        };
        report.worth.push(GpuWorth {
            workload,
            backend: title.clone(),
            core_frames_per_second,
            gpu_frames_per_second,
            cores: gpu_frames_per_second / core_frames_per_second,
        });
    }
    Ok(())
}

/// Times one batch that takes at least `time`, and has at least the `frames` that fill the card. A
/// run would spend much of so short a time in growing its batches.
fn speed_when_full(sweep: &Sweep, gpu: &Backend, mut frames: u64, time: Duration) -> Result<f64> {
    let mut executor = gpu.executor(&sweep.experiment, &sweep.curves[0].settings)?;
    let mut timed = |frames: u64| -> Result<Duration> {
        let (before, mut counts) = (executor.device_time(), BatchCounts::new(0, 0));
        executor.count(sweep.points[0], 0..frames, &mut counts, &mut Stopwatch::default())?;
        Ok(executor.device_time().unwrap_or_default() - before.unwrap_or_default())
    };
    // The first batch of each size also pays for its buffers, and the very first for the shaders.
    loop {
        checkpoint();
        if timed(frames)? >= time
            && let again = timed(frames)?
            && again >= time
        {
            return Ok(frames as f64 / again.as_secs_f64());
        }
        frames *= 2;
    }
}
