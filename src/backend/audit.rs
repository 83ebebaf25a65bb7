//! Recomputes some of a GPU's frames on the CPU. With integers the two must agree exactly.

use std::ops::Range;

use super::engine::Engine;
use super::stopwatch::Stopwatch;
use crate::counts::Outcome;
use crate::decode::{Arithmetic, Decoded};
use crate::experiment::Point;
use crate::{Error, Result};

/// One frame in this many is recomputed, and at least one of each batch.
const SAMPLE: u64 = 1024;
/// So are the failed frames of a batch, up to this many. More would leave the GPU waiting.
const MOST_FAILED: usize = 100;

pub(super) struct Audited {
    pub gpu: Box<dyn Engine>,
    pub cpu: Box<dyn Engine>,
    pub adapter: String,
}

impl Engine for Audited {
    fn grain(&self) -> u64 {
        self.gpu.grain()
    }

    fn simulate(
        &mut self,
        point: &Point,
        frames: Range<u64>,
        clock: &mut Stopwatch,
    ) -> Result<Vec<Outcome>> {
        let outcomes = self.gpu.simulate(point, frames.clone(), clock)?;
        for audited in audited_ranges(frames.clone(), &outcomes) {
            for (frame, on_cpu) in
                audited.clone().zip(self.cpu.simulate(point, audited, &mut Stopwatch::default())?)
            {
                let on_gpu = outcomes[(frame - frames.start) as usize];
                if on_gpu != on_cpu {
                    return Err(Error::failure(format!(
                        "frame {frame} has {on_gpu} on {}, and {on_cpu} on the CPU",
                        self.adapter
                    ))
                    .remedy("this GPU or its driver computes wrongly, so do not trust its earlier counts either; use `--backend cpu` and another `--out`"));
                }
            }
        }
        Ok(outcomes)
    }

    fn decode(&mut self, arithmetic: &Arithmetic, frames: &[Vec<f32>]) -> Result<Vec<Decoded>> {
        self.gpu.decode(arithmetic, frames)
    }
}

fn audited_ranges(frames: Range<u64>, outcomes: &[Outcome]) -> Vec<Range<u64>> {
    let size = (outcomes.len() as u64).div_ceil(SAMPLE);
    // Fibonacci hashing moves the sample from batch to batch, and so over the GPU's lanes.
    let scattered = frames.end.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
    let first = frames.start + scattered % (outcomes.len() as u64 - size + 1);
    let failed = frames.zip(outcomes).filter(|(_, outcome)| outcome.bit_errors > 0);
    let failed = Vec::from_iter(failed.map(|(frame, _)| frame).take(MOST_FAILED));
    // Close neighbours share the lanes of a vector, and cost no more than one of them.
    let neighbours = failed.chunk_by(|a, b| a / 64 == b / 64);
    let ranges = neighbours.map(|frames| frames[0]..frames[frames.len() - 1] + 1);
    ranges.chain(std::iter::once(first..first + size)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_failed_frames_and_a_sample_are_audited() {
        let mut outcomes = vec![Outcome::default(); 4096];
        [3, 9, 4000].into_iter().for_each(|frame| outcomes[frame].bit_errors = 1);
        let [near, far, sample] = &audited_ranges(6400..10_496, &outcomes)[..] else { panic!() };
        assert_eq!([near, far], [&(6403..6410), &(10_400..10_401)]);
        assert!(6400 <= sample.start && sample.end == sample.start + 4 && sample.end <= 10_496);
    }
}
