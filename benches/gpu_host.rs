//! How many frames a second the host can take from a GPU, at several block error rates.
//!
//! The device is simulated: its records are made up front, in stretches that come in any order. The
//! time is that of one thread, which checks and orders the records, picks the failures to audit,
//! and adds up the counts.

use std::time::Instant;

use scldpc_engine::backend::transfer::{self, DECODED, Record, STRETCH};
use scldpc_engine::counts::{BatchCounts, RightFrames};

const STRETCHES: u32 = 1 << 14;
const FRAMES: u64 = STRETCHES as u64 * STRETCH as u64;
const BATCHES: u64 = 30;

/// Returns the records of a batch in which one frame in `period` fails.
fn records(period: u32) -> Vec<Record> {
    let mut records = vec![];
    for stretch in (0..STRETCHES).map(|place| place * 7919 % STRETCHES) {
        let (mut next, end) = (stretch * STRETCH, (stretch + 1) * STRETCH);
        for frame in (next..end).filter(|frame| frame.is_multiple_of(period) || frame + 1 == end) {
            let (right, errors) = (frame - next, u32::from(frame.is_multiple_of(period)));
            let before = RightFrames {
                frames: right,
                iterations: 2 * right,
                iteration_squares: 4 * right,
                max_iterations: 2,
            };
            let errors = [errors, errors, 0];
            records.push(Record { frame, iterations: 2, marks: DECODED, errors, before });
            next = frame + 1;
        }
    }
    records
}

fn main() {
    for period in [10_000_000, 10_000, 1000, 100] {
        let (records, mut counts) = (records(period), BatchCounts::new(0, 1000));
        let start = Instant::now();
        for first in (0..BATCHES).map(|batch| batch * FRAMES) {
            let listed = transfer::listed_frames(first..first + FRAMES, &records)
                .expect("the records cover the batch");
            std::hint::black_box(transfer::failed_frames(&listed, 100));
            counts.add_listed(&listed);
        }
        let pace = counts.tally.frames as f64 / start.elapsed().as_secs_f64();
        println!(
            "BLER {:.0e}: {pace:.1e} frames/s (target in a floor: 1e9)",
            counts.tally.bler().rate
        );
    }
}
