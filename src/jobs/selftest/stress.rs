//! Looks for races between the threads of a GPU.
//!
//! A race shows only if the waves of a workgroup drift apart, which takes a card so full that they
//! compete for its memory. The few frames of the other cases leave a card almost idle.

use std::ops::Range;

use rayon::prelude::*;
use scldpc_core::progress::checkpoint;
use scldpc_engine::backend::{Executor, Stopwatch};
use scldpc_engine::counts::{BatchCounts, Outcome};
use serde::Serialize;

use super::{SelfTest, sweep_of};
use crate::backend::Backend;
use crate::gpu::Program;
use crate::sweep::Sweep;
use crate::{Error, Result, SimdLevel};

/// Each case has a name, an Eb/N0 at which frames take very different times, and the keys of its
/// code and decoder. Together the cases have every way in which threads pass data to each other.
const CASES: [(&str, f64, &str, &str); 7] = [
    ("band of a chain", 1.6, "name = 'rm-regular-10160', positions = 24", "iterations = 15"),
    (
        "window on the chip",
        2.2,
        "name = 'rm-regular-10160', positions = 10",
        "window = 5, stop_rule = 'reliable', iterations = 5",
    ),
    ("lanes on the chip", 2.0, "name = 'peg-1008-504'", "iterations = 15"),
    (
        "lanes in device memory",
        1.0,
        "name = '5g-nr-19200-3840', circulant = 256",
        "precision = 'i16', iterations = 8",
    ),
    (
        "flooding, settled layers",
        2.0,
        "components = [[[1, 1]], [[1, 1]], [[1, 1]]], positions = 8, circulant = 301",
        "schedule = 'flooding', skip_settled = true, iterations = 12",
    ),
    ("sum-product", 2.0, "name = 'peg-1008-504'", "rule = 'sum-product', iterations = 10"),
    (
        "window over GF(4)",
        2.0,
        "name = 'rm-regular-10160-gf4', positions = 6",
        "rule = 'sum-product', window = 4, stop_rule = 'reliable', iterations = 4",
    ),
];
/// Each lane of a full card gets this many frames, so that it is refilled while others work.
const FRAMES_A_LANE: usize = 4;
/// The frames that one core decodes at a time.
const FRAMES_A_CORE: usize = 1024;

/// The result of one GPU on so many frames at once that races between its threads would show.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StressTest {
    /// What the case tries, in a few words.
    pub name: &'static str,
    /// The title of the GPU.
    pub backend: String,
    /// The frames that were decoded at once.
    pub frames: usize,
    /// Whether every frame had the outcome that it should, and the GPU's sums were right.
    pub passed: bool,
}

/// Adds the stress tests of a GPU to the report, and returns whether it passed them all.
pub(super) fn test(
    titled @ (title, gpu): &(String, Backend),
    report: &mut SelfTest,
    on_case: &mut dyn FnMut(&str),
) -> Result<bool> {
    let Some(device) = gpu.device() else { return Ok(true) };
    let mut passed_all = true;
    for (name, ebn0_db, code, decoder) in CASES {
        checkpoint();
        on_case(&format!("{title} under load: {name}"));
        let sweep = sweep_of(code, &format!("ebn0_db = {ebn0_db}"), decoder)?;
        let program = Program::new(device, &sweep.experiment, &sweep.curves[0].settings)?;
        let frames = FRAMES_A_LANE * program.filling_frames();
        let passed = report.checked(titled, name, compare(&sweep, gpu, 0..frames as u64)).is_some();
        report.stress.push(StressTest { name, backend: title.clone(), frames, passed });
        passed_all &= passed;
    }
    Ok(passed_all)
}

/// Fails unless the GPU decodes each frame as the CPU does, and sums the same frames rightly in a
/// second run. In floats the two round differently, so there the GPU must only repeat itself.
fn compare(sweep: &Sweep, gpu: &Backend, frames: Range<u64>) -> Result<()> {
    let (settings, point) = (&sweep.curves[0].settings, sweep.points[0]);
    let mut executor = gpu.executor(&sweep.experiment, settings)?;
    let found = executor.simulate(point, frames.clone())?;
    if settings.widths().is_some() {
        let mut pairs = frames.clone().zip(found.iter().zip(on_cpu(sweep, frames.clone())?));
        if let Some((frame, (found, expected))) =
            pairs.find(|(_, (found, expected))| *found != expected)
        {
            return Err(Error::failure(format!(
                "frame {frame} has {found}, and {expected} on the CPU"
            )));
        }
    }
    let [mut summed, mut expected] = [0; 2].map(|_| BatchCounts::new(frames.start, u64::MAX));
    expected.add_outcomes(&found);
    executor.count(point, frames, &mut summed, &mut Stopwatch::default())?;
    match summed == expected {
        true => Ok(()),
        false => Err(Error::failure("a second run of the same frames gave other counts")),
    }
}

fn on_cpu(sweep: &Sweep, frames: Range<u64>) -> Result<Vec<Outcome>> {
    let cpu = Backend::Cpu(SimdLevel::detect()?);
    let compiled = cpu.compile(&sweep.experiment, &sweep.curves[0].settings)?;
    let firsts = Vec::from_iter(frames.clone().step_by(FRAMES_A_CORE));
    let parts = firsts.into_par_iter().map_init(
        || Executor::new(compiled.clone()),
        |executor, first| {
            executor.simulate(sweep.points[0], first..frames.end.min(first + FRAMES_A_CORE as u64))
        },
    );
    Ok(parts.collect::<Result<Vec<_>>>()?.concat())
}
