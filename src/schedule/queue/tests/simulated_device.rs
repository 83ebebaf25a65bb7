//! The queue and the pacing against simulated hardware, in simulated time.

use std::ops::Range;

use scldpc_engine::backend::transfer::{self, DECODED, Record, STRETCH};
use scldpc_engine::counts::{RightFrames, Tally};

use super::*;
use crate::schedule::pacing::Pacing;

/// The iterations of a right frame, and of a frame that fails.
const QUICK: u32 = 5;
const LIMIT: u32 = 100;

/// A device on which a batch takes `latency` for each `width` frames, in as many parts as `memory`
/// demands. A frame that fails holds up its batch until it has had all its iterations.
#[derive(Clone, Copy)]
struct SimulatedDevice {
    latency: f64,
    width: u64,
    memory: u64,
    /// The first frame that fails, and the distance from each such frame to the next.
    failures: [u64; 2],
    /// The host stalls for ten times the latency in the batch that has this frame.
    stall: u64,
}

const CORE: SimulatedDevice = SimulatedDevice {
    latency: 0.001,
    width: 1,
    memory: u64::MAX,
    failures: [u64::MAX; 2],
    stall: u64::MAX,
};
const CARD: SimulatedDevice = SimulatedDevice { latency: 0.26, width: 19_200, ..CORE };

impl SimulatedDevice {
    fn failed(self, frames: Range<u64>) -> impl Iterator<Item = u64> {
        let [first, period] = self.failures;
        let skipped = frames.start.saturating_sub(first).div_ceil(period);
        (first.saturating_add(skipped.saturating_mul(period))..frames.end).step_by(period as usize)
    }

    fn seconds(self, frames: Range<u64>) -> f64 {
        let count = frames.end - frames.start;
        let rounds = |frames: u64| frames.div_ceil(self.width) as f64;
        let parts = (count / self.memory) as f64;
        let stall = if frames.contains(&self.stall) { 10.0 } else { 0.0 };
        let tail = self.failed(frames).next().map_or(0, |_| LIMIT / QUICK - 1);
        let full = parts * rounds(self.memory.min(count)) + rounds(count % self.memory);
        self.latency * (full + stall + f64::from(tail))
    }

    /// Returns the records that summary.wgsl would write for these frames.
    fn records(self, frames: Range<u64>) -> Vec<Record> {
        let failed = Vec::from_iter(self.failed(frames.clone()));
        let ends = (frames.start + u64::from(STRETCH) - 1..frames.end).step_by(STRETCH as usize);
        let mut listed = Vec::from_iter(ends.chain(failed.clone()).chain([frames.end - 1]));
        listed.sort();
        listed.dedup();
        let mut next = frames.start;
        let record = |frame: u64| {
            let right = (frame - std::mem::replace(&mut next, frame + 1)) as u32;
            let fails = failed.binary_search(&frame).is_ok();
            Record {
                frame: (frame - frames.start) as u32,
                iterations: if fails { LIMIT } else { QUICK },
                marks: DECODED,
                errors: [fails.into(), fails.into(), 0],
                before: RightFrames {
                    frames: right,
                    iterations: right * QUICK,
                    iteration_squares: right * QUICK * QUICK,
                    max_iterations: QUICK,
                },
            }
        };
        listed.into_iter().map(record).collect()
    }

    fn batch(self, assignment: &Assignment) -> Batch {
        let (frames, mut counts) = (assignment.frames.clone(), assignment.no_counts());
        let records = self.records(frames.clone());
        counts.add_listed(&transfer::listed_frames(frames.clone(), &records).unwrap());
        let time = Duration::from_secs_f64(self.seconds(frames));
        Batch { counts, time, maker: Maker::of(&Backend::Reference) }
    }
}

/// How one point went.
struct Course {
    seconds: f64,
    frames_on_card: u64,
    requests: u64,
    tally: Tally,
}

/// Runs one point of this many frames.
fn run(cores: usize, card: Option<SimulatedDevice>, frames: u64) -> Course {
    let course = run_until(cores, card, Stop { frames: Some(frames), ..Stop::NEVER });
    assert_eq!(course.tally.frames, frames);
    course
}

fn run_until(cores: usize, card: Option<SimulatedDevice>, stop: Stop) -> Course {
    let mut queue = Queue::new(fresh()[..1].into(), 1, stop, Shard::WHOLE, cores.max(1));
    let (mut pacing, mut except) =
        (Pacing::new(Duration::from_millis(500)), (cores > 0).then(Vec::new));
    // When each worker next asks, whether it is the card, and what it hands in.
    let mut workers =
        Vec::from_iter((0..cores + card.iter().len()).map(|index| (0f64, index == cores, None)));
    let (mut seconds, mut frames_on_card, mut requests) = (0.0, 0, 0);
    while let Some(next) = (0..workers.len()).min_by(|&a, &b| workers[a].0.total_cmp(&workers[b].0))
    {
        let (now, is_card, done) = workers.swap_remove(next);
        if Option::is_some(&done) {
            seconds = now;
        }
        let (hardware, grain, batch_time, helper_except) = match card.filter(|_| is_card) {
            Some(card) => (card, 64, pacing.batch_time(), except.clone()),
            None => (CORE, 1, Duration::from_millis(200), None),
        };
        requests += 1;
        match queue.answer(WorkRequest { done, curve: Some(0), grain, batch_time, helper_except }) {
            Reply::Run(assignment) => {
                let batch = hardware.batch(&assignment);
                if is_card {
                    frames_on_card += batch.counts.tally.frames;
                    pacing.observe(&batch.counts.tally, batch.time);
                    if pacing.is_slower_than(assignment.usual_pace) && cores > 0 {
                        except = Some(vec![0]);
                    }
                }
                workers.push((now + batch.time.as_secs_f64(), is_card, Some((assignment, batch))));
            }
            Reply::Wait => workers.push((now + 0.1, is_card, None)),
            Reply::Prepare(_) | Reply::Leave => {}
        }
    }
    Course { seconds, frames_on_card, requests, tally: queue.results()[0].tally }
}

#[test]
fn batches_fill_a_card_whose_smallest_takes_over_half_a_second() {
    for (latency, memory) in [(0.52, u64::MAX), (0.52, 6000), (3.0, u64::MAX), (0.02, u64::MAX)] {
        let card = SimulatedDevice { latency, memory, ..CARD };
        let frames = (3000.0 / latency) as u64 * card.width.min(memory);
        let seconds = run(0, Some(card), frames).seconds;
        assert!(seconds < 1.3 * 3000.0, "{seconds} s with a latency of {latency}");
    }
}

/// The card can decode 74,000 frames a second. The failed frames are a single one in any of the
/// first batches, or come so often that every large batch has some.
#[test]
fn frames_that_take_all_their_iterations_neither_throttle_nor_dismiss_a_card() {
    let single = [0, 100, 300, 1000, 5000, 20_000, 100_000].map(|frame| [frame, u64::MAX]);
    for failures in single.into_iter().chain([[200, 10_000], [70, 1_000_000], [3000, 20_000_000]]) {
        for cores in [0, 4] {
            let course = run(cores, Some(SimulatedDevice { failures, ..CARD }), 200_000_000);
            let pace = course.frames_on_card as f64 / course.seconds;
            assert!(pace > 0.7 * 74_000.0, "{pace} frames/s with {failures:?} and {cores} cores");
        }
    }
}

#[test]
fn a_stall_of_the_host_does_not_throttle_a_card_for_good() {
    for stall in [0, 100, 300, 1000, 5000] {
        let card = SimulatedDevice { latency: 0.52, stall, ..CARD };
        let seconds = run(0, Some(card), 100_000_000).seconds;
        assert!(1e8 / seconds > 0.75 * 37_000.0, "{seconds} s with a stall at frame {stall}");
    }
}

#[test]
fn a_card_of_1e9_frames_a_second_needs_few_requests_and_ends_on_the_exact_frame() {
    let failures = [123_456_789, 400_000_003];
    let card = SimulatedDevice { latency: 1e-4, width: 100_000, failures, ..CARD };
    let course = run_until(0, Some(card), Stop { frame_errors: Some(12), ..Stop::NEVER });
    let Course { seconds, requests, tally, .. } = course;
    let frames = failures[0] + 11 * failures[1] + 1;
    let iterations = u128::from(QUICK) * u128::from(frames - 12) + 12 * u128::from(LIMIT);
    assert_eq!((tally.frames, tally.iterations), (frames, iterations));
    assert!(frames as f64 > 0.9e9 * seconds && requests < 30, "{requests} in {seconds} s");
}

#[test]
fn batches_stay_short_on_a_device_that_the_smallest_fills() {
    let mut pacing = Pacing::new(Duration::from_millis(500));
    for frames in [64, 256] {
        let mut batch = Tally::default();
        (batch.frames, batch.max_iterations) = (frames, QUICK);
        pacing.observe(&batch, Duration::from_millis(10 * frames));
    }
    assert_eq!(pacing.batch_time(), Duration::from_millis(500));
}

#[test]
fn a_helper_never_costs_time_and_a_fast_one_saves_it() {
    let integrated = SimulatedDevice { latency: 0.52, width: 256, memory: 4096, ..CARD };
    let discrete = SimulatedDevice { latency: 0.52, width: 52_000, memory: 200_000, ..CARD };
    for frames in [100, 20_000, 100_000, 10_000_000] {
        let alone = run(4, None, frames).seconds;
        let [slow, fast] = [integrated, discrete].map(|card| run(4, Some(card), frames));
        let (with_slow, with_fast) = (slow.seconds, fast.seconds);
        assert!(
            with_slow <= 1.001 * alone && with_fast <= 1.001 * alone,
            "{with_slow} {with_fast} {alone}"
        );
        assert!(slow.frames_on_card < 5000, "{}", slow.frames_on_card);
        assert!(frames < 10_000_000 || with_fast < alone / 18.0, "{with_fast} {alone}");
    }
}
