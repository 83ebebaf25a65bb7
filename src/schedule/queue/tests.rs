//! The queue under batches that finish in any order, or are given up.

mod simulated_device;

use rand_xoshiro::Xoshiro128PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use scldpc_engine::channel::Channel;
use scldpc_engine::counts::Outcome;

use super::*;
use crate::backend::{Backend, Maker};

/// At a point with period p, frames p - 1, 2p - 1 and so on fail.
const PERIODS: [u64; 5] = [1, 10, 100, 1000, 2];

fn fresh() -> Vec<PointResult> {
    let point = |curve, period: u64| PointResult::new(curve, Channel::Bec(1.0 / period as f64));
    (0..2).flat_map(|curve| PERIODS.map(|period| point(curve, period))).collect()
}

fn batch_of(assignment: &Assignment) -> Batch {
    let period = PERIODS[assignment.point];
    let outcome = |frame: u64| {
        Outcome::new([(frame % period == period - 1).into(), 0, 0], frame as u32, false)
    };
    let mut counts = assignment.no_counts();
    counts.add_outcomes(&Vec::from_iter(assignment.frames.clone().map(outcome)));
    Batch { counts, time: Duration::ZERO, maker: Maker::of(&Backend::Reference) }
}

/// Runs a queue whose batches finish in random order, or are given up.
fn shuffled_run(seed: u64, earlier: Vec<PointResult>, stop: Stop) -> Vec<PointResult> {
    let mut random = Xoshiro128PlusPlus::seed_from_u64(seed);
    let (workers, grain) = (1 + seed as usize % 9, 1 + seed % 70);
    let mut queue = Queue::new(earlier, PERIODS.len(), stop, Shard::WHOLE, workers);
    let mut workers = Vec::from_iter((0..workers).map(|_| (None, None::<Assignment>)));
    while !workers.is_empty() {
        let (curve, assignment) = workers.swap_remove(random.next_u32() as usize % workers.len());
        let done = assignment.and_then(|assignment| {
            if random.next_u32().is_multiple_of(5) {
                queue.receive(&assignment, None);
                return None;
            }
            let batch = batch_of(&assignment);
            Some((assignment, batch))
        });
        match queue.answer(WorkRequest {
            done,
            curve,
            grain,
            batch_time: Duration::from_secs(1),
            helper_except: None,
        }) {
            Reply::Prepare(curve) => workers.push((Some(curve), None)),
            Reply::Run(assignment) => workers.push((curve, Some(assignment))),
            Reply::Wait | Reply::Leave => {}
        }
    }
    queue.results()
}

#[test]
fn points_end_on_the_exact_frame_in_whatever_order_batches_finish() {
    let stop = Stop { frame_errors: Some(13), frames: Some(1001), ..Stop::default() };
    let (by_errors, by_frames) = (Some(StopReason::FrameErrors), Some(StopReason::Frames));
    let curve =
        [(13, 13, by_errors), (130, 13, by_errors), (1001, 10, by_frames), (1001, 1, by_frames)];
    for seed in 0..200 {
        let begun = Stop { frame_errors: Some(3), frames: Some(77), ..stop };
        let earlier = if seed % 2 == 0 { fresh() } else { shuffled_run(seed, fresh(), begun) };
        let results = shuffled_run(seed, earlier, Stop { bler: Some(0.005), ..stop });
        let counts = |r: &PointResult| (r.tally.frames, r.tally.frame_errors, r.stop_reason);
        assert_eq!(
            Vec::from_iter(results.iter().map(counts)),
            [curve, curve].concat(),
            "seed {seed}"
        );
        for (PointResult { tally, failures, .. }, period) in results.iter().zip(&PERIODS[..4]) {
            assert_eq!(tally.iterations, (0..tally.frames.into()).sum());
            let failed = (1..=tally.frame_errors).map(|count| count * period - 1);
            assert!(failures.iter().map(|failure| failure.frame).eq(failed), "seed {seed}");
        }
    }
}

#[test]
fn only_the_first_failures_are_kept() {
    let stop = Stop { frame_errors: Some(2500), frames: Some(3000), ..Stop::default() };
    let results = shuffled_run(4, fresh(), stop);
    assert_eq!(results[0].tally.frames, 2500);
    assert!(results[0].failures.iter().map(|failure| failure.frame).eq(0..1000));
}

#[test]
fn under_a_deadline_the_point_with_the_fewest_turns_is_next() {
    let next = |minutes: [u64; 5], frames: u64| {
        let mut earlier = fresh()[..5].to_vec();
        for (result, minutes) in earlier.iter_mut().zip(minutes) {
            (result.elapsed, result.tally.frames) = (Duration::from_secs(60 * minutes), frames);
        }
        let budget = Some(Duration::from_secs(8 * 3600));
        let stop = Stop { frames: None, budget, bler: Some(1e-6), ..Stop::default() };
        Queue::new(earlier, 5, stop, Shard::WHOLE, 1).next_task()
    };
    assert_eq!(next([3, 2, 2, 1, 1], 1000), Some(3));
    assert_eq!(next([2, 2, 2, 2, 2], 1000), Some(0));
    // Without an error in 1e8 frames, the first point is going to end the curve.
    assert_eq!(next([3, 2, 2, 1, 1], 100_000_000), Some(0));
}
