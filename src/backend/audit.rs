//! Recomputes some of a GPU's frames on the CPU. With integers the two must agree exactly.

use std::ops::Range;
use std::time::{Duration, Instant};

use scldpc_core::{Control, remedy};
use scldpc_engine::backend::transfer::failed_frames;
use scldpc_engine::backend::{Engine, Stopwatch};
use scldpc_engine::counts::ListedFrame;
use scldpc_engine::experiment::OperatingPoint;

use crate::{Error, Result};

/// One frame in this many is recomputed, up to `LARGEST_SAMPLE` frames of a batch.
const SAMPLE: u64 = 1024;
const LARGEST_SAMPLE: u64 = 4096;
/// The most failed frames of a batch that are recomputed as well.
const MOST_FAILED: usize = 100;
/// Frames are recomputed only while the audit has taken less than this share of the GPU's time, so
/// that the GPU never waits for it.
const TIME_SHARE: f64 = 0.25;
/// The seconds that the audit may spend beyond its share, so that a short run is audited in full.
const HEAD_START: f64 = 1.0;

/// The frames of one batch that an audit may recompute, as the GPU has decoded them.
pub(super) struct Evidence {
    /// The frames that the GPU must list even if they are right.
    pub sample: Range<u64>,
    sampled: Vec<ListedFrame>,
    failed: Vec<ListedFrame>,
}

impl Evidence {
    pub fn new(frames: Range<u64>) -> Self {
        let count = frames.end - frames.start;
        let size = count.div_ceil(SAMPLE).min(LARGEST_SAMPLE);
        // Fibonacci hashing moves the sample from batch to batch, and so over the GPU's lanes.
        let scattered = frames.end.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        let first = frames.start + scattered % (count - size + 1);
        Self { sample: first..first + size, sampled: vec![], failed: vec![] }
    }

    /// Picks from the next listed frames of the batch.
    pub fn add(&mut self, listed: &[ListedFrame]) {
        let place = |frame: u64| listed.partition_point(|listed| listed.frame < frame);
        self.sampled.extend_from_slice(&listed[place(self.sample.start)..place(self.sample.end)]);
        self.failed.extend(failed_frames(listed, MOST_FAILED - self.failed.len()));
    }

    /// Returns the frames that are recomputed together: first the sample, and then the failed ones.
    fn groups(&self) -> Vec<&[ListedFrame]> {
        // Failed frames that lie close together share a vector, and cost no more than one of them.
        let failed = self.failed.chunk_by(|a, b| a.frame / 64 == b.frame / 64);
        std::iter::once(&self.sampled[..]).chain(failed).collect()
    }
}

pub(super) struct Auditor {
    cpu: Box<dyn Engine>,
    adapter: String,
    allowance: Allowance,
}

/// The time that an audit has left.
struct Allowance {
    seconds: f64,
    /// When time is short, the sample and the failed frames take turns at being audited first.
    is_sample_last: bool,
}

impl Allowance {
    const AT_FIRST: Self = Self { seconds: HEAD_START, is_sample_last: false };

    /// Adds the audit's share of a batch's time, and spends it on the `groups`. `audit` recomputes
    /// one group, and returns the time that it took.
    fn spend(
        &mut self,
        batch_time: Duration,
        mut groups: Vec<&[ListedFrame]>,
        mut audit: impl FnMut(&[ListedFrame]) -> Result<Duration>,
    ) -> Result<()> {
        self.seconds = self.seconds.min(HEAD_START) + TIME_SHARE * batch_time.as_secs_f64();
        groups.rotate_left(self.is_sample_last.into());
        self.is_sample_last ^= self.seconds > 0.0;
        for group in groups {
            if self.seconds > 0.0 {
                self.seconds -= audit(group)?.as_secs_f64();
            }
        }
        Ok(())
    }
}

impl Auditor {
    pub fn new(cpu: Box<dyn Engine>, adapter: String) -> Self {
        Self { cpu, adapter, allowance: Allowance::AT_FIRST }
    }

    /// Fails if the CPU decodes any frame that there is time for otherwise than the GPU did.
    pub fn audit(
        &mut self,
        point: &OperatingPoint,
        evidence: &Evidence,
        batch_time: Duration,
    ) -> Result<()> {
        self.allowance.spend(batch_time, evidence.groups(), |group| {
            let start = Instant::now();
            let Some((first, last)) = group.first().zip(group.last()) else {
                return Ok(Duration::ZERO);
            };
            let frames = first.frame..last.frame + 1;
            let expected = self.cpu.simulate(point, frames, &mut Stopwatch::default())?;
            for &ListedFrame { frame, outcome, .. } in group {
                let on_cpu = expected[(frame - first.frame) as usize];
                if outcome != on_cpu {
                    return Err(Error::failure(format!(
                        "frame {frame} has {outcome} on {}, and {on_cpu} on the CPU",
                        self.adapter
                    ))
                    .remedy(remedy![
                        "this GPU or its driver computes wrongly, so do not trust its earlier \
                         counts either; use ",
                        Control::CPU,
                        " and another ",
                        Control::OUT
                    ]));
                }
            }
            Ok(start.elapsed())
        })
    }
}

#[cfg(test)]
mod tests {
    use scldpc_engine::counts::Outcome;

    use super::*;

    /// Returns the evidence from a GPU that lists every frame, in two parts.
    fn evidence(frames: Range<u64>, fails: impl Fn(u64) -> bool) -> Evidence {
        let listed = Vec::from_iter(frames.clone().map(|frame| ListedFrame {
            frame,
            outcome: Outcome::new([fails(frame).into(), 0, 0], 0, false),
            ..ListedFrame::default()
        }));
        let mut evidence = Evidence::new(frames);
        listed.chunks(listed.len() / 2).for_each(|part| evidence.add(part));
        evidence
    }

    #[test]
    fn the_failed_frames_and_a_sample_are_audited() {
        let evidence = evidence(6400..10_496, |frame| [6403, 6409, 10_400].contains(&frame));
        let frames =
            |group: &&[ListedFrame]| Vec::from_iter(group.iter().map(|listed| listed.frame));
        let groups = Vec::from_iter(evidence.groups().iter().map(frames));
        let [sample, near, far] = &groups[..] else { panic!() };
        assert_eq!([&near[..], far], [&[6403, 6409][..], &[10_400]]);
        assert!(sample.len() == 4 && sample.iter().copied().eq(evidence.sample));
    }

    /// The card decodes 50,000 frames a second. The core decodes 500 a second, or 3 if they fail.
    #[test]
    fn the_audit_does_not_hold_up_a_card_that_is_a_hundred_times_a_core() {
        let (mut allowance, mut spent, mut audited) = (Allowance::AT_FIRST, 0.0, [0, 0]);
        let evidence = evidence(0..25_000, |frame| frame % 99 == 0);
        for _ in 0..400 {
            let audit = |group: &[ListedFrame]| {
                let is_sample = group.len() > 1;
                let seconds = if is_sample { 25.0 / 500.0 } else { 1.0 / 3.0 };
                spent += seconds;
                audited[usize::from(is_sample)] += 1;
                Ok(Duration::from_secs_f64(seconds))
            };
            allowance.spend(Duration::from_millis(500), evidence.groups(), audit).unwrap();
        }
        assert!(
            spent < 0.3 * 200.0 && audited.iter().all(|&count| count > 50),
            "{spent} {audited:?}"
        );
    }
}
