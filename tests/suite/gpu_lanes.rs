//! Batches with more frames than a GPU has lanes, and the sums that the GPU makes of them.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::time::Duration;

use scldpc::simulate::Backend;
use scldpc_engine::backend::Stopwatch;
use scldpc_engine::counts::BatchCounts;

use crate::conformance::CHAIN;
use crate::support::{cpu, gpu, outcomes, sweep, whole_gpu};

const TANNER: &str = "code.name = 'tanner-155-64'";

/// A software adapter runs four workgroups, so these frames refill each lane many times.
fn assert_refills_agree(backend: &Backend, code: &str, ebn0_db: f64, decoder: &str) {
    let config =
        format!("{code}\nchannel.ebn0_db = {ebn0_db}\ndecoder = {{ iterations = 9, {decoder} }}");
    let (sweep, frames) = (sweep(&config), 6..701);
    let expected = outcomes(&cpu(), &sweep, frames.clone());
    assert!(outcomes(backend, &sweep, frames) == expected, "{config}");
    let expected = expected.concat();
    let some_end_early = expected.iter().any(|outcome| outcome.iterations < 5);
    assert!(some_end_early && expected.iter().any(|outcome| !outcome.converged), "{config}");
}

#[test]
fn a_refilled_lane_keeps_nothing_of_its_last_frame_on_gpu() {
    for backend in [gpu(), whole_gpu()] {
        assert_refills_agree(backend, TANNER, 2.0, "skip_settled = [false, true]");
    }
    assert_refills_agree(gpu(), TANNER, 2.0, "precision = 'i16', soft_threshold = 1e-3");
    assert_refills_agree(whole_gpu(), TANNER, 2.5, "schedule = 'flooding', offset = 0.4");
    // This chain passes through the chip as a band, with four packs in a workgroup.
    let chain = CHAIN.replace("67", "19").replace("positions = 7", "positions = 40");
    assert_refills_agree(whole_gpu(), &chain, 3.5, "rule = 'min-star'");
}

/// The first code has checks of degree 22 and 23, which share a routine. The second has every
/// degree from 3 to 10, and the third is too heavy for any routine.
#[test]
#[ignore = "slow"]
fn long_and_mixed_checks_agree_in_halves_on_gpu() {
    for (code, ebn0_db, rules) in [
        (
            "construction = 'peg', length = 300, checks = 40, column_degrees = 3",
            4.0,
            "['min-sum', 'min-star']",
        ),
        ("name = '5g-nr-19200-3840', circulant = 4", 1.5, "['min-sum', 'min-star']"),
        ("construction = 'array', circulant = 43, rows = 3", 4.5, "'min-sum'"),
    ] {
        let code = format!("code = {{ {code} }}");
        assert_refills_agree(whole_gpu(), &code, ebn0_db, &format!("rule = {rules}"));
    }
}

#[test]
fn a_frame_in_floats_has_the_same_outcome_in_any_lane_on_gpu() {
    for alphabet in [2, 4] {
        let sweep = sweep(&format!(
            "{TANNER}\ncode.alphabet = {alphabet}\nchannel.ebn0_db = 1.5\n\
             decoder = {{ rule = 'sum-product', iterations = 9 }}"
        ));
        let mut executor = gpu().executor(&sweep.experiment, &sweep.curves[0].settings).unwrap();
        let mut simulate = |frames| executor.simulate(sweep.points[0], frames).unwrap();
        // No lane is refilled in a batch of 16 frames.
        let apart = Vec::from_iter((0..20).flat_map(|part| simulate(16 * part..16 * part + 16)));
        assert!(simulate(0..320) == apart && apart.iter().any(|outcome| !outcome.converged));
    }
}

fn counts(backend: &Backend, config: &str, frames: Range<u64>) -> BatchCounts {
    let (sweep, mut counts) = (sweep(config), BatchCounts::new(frames.start, u64::MAX));
    let mut executor = backend.executor(&sweep.experiment, &sweep.curves[0].settings).unwrap();
    executor.count(sweep.points[0], frames, &mut counts, &mut Stopwatch::default()).unwrap();
    counts
}

/// The batches start within a pack and span several stretches. In the second, the squares of the
/// iterations of a few right frames would overflow a word. The third is too wide for one row of a
/// grid.
#[test]
fn the_sums_up_to_each_failure_are_those_of_the_cpu_on_gpu() {
    let pair = "code = { shifts = [[0, 0]], circulant = 1 }";
    for (config, frames) in [
        (
            format!("{TANNER}\nchannel.ebn0_db = 3\ndecoder.iterations = 9"),
            (1 << 32) - 2001..(1 << 32) + 3000,
        ),
        (
            format!(
                "{pair}\nchannel.ebn0_db = 5\ndecoder = {{ iterations = 3000, early_stop = false }}"
            ),
            3..1100,
        ),
        (format!("{pair}\nchannel.ebn0_db = 8\ndecoder.iterations = 1"), 0..1 << 20),
    ] {
        let expected = counts(&cpu(), &config, frames.clone());
        assert!(counts(gpu(), &config, frames) == expected, "{config}");
        assert!(expected.failures.len() > 2, "{config}");
    }
}

#[test]
fn right_frames_do_not_come_back_to_the_host_on_gpu() {
    let sweep = sweep(&format!("{TANNER}\nchannel.ebn0_db = 7"));
    // The other tests must not add to the traffic of this device.
    let device = gpu().device().unwrap().adapter().open_with_default_limits().unwrap();
    let (curve, point, time) = (&sweep.curves[0], sweep.points[0], Duration::from_millis(700));
    let measured =
        sweep.measure(curve, point, &Backend::Gpu(device), NonZeroUsize::MIN, time).unwrap();
    let traffic = measured.gpu.unwrap();
    // A dispatch may cost the parameters and a header, and the audit a record in 1,024 frames.
    assert!(
        0.0 < traffic.host_bytes && traffic.host_bytes < 0.3 + 200.0 * traffic.dispatches,
        "{measured:?}"
    );
}
