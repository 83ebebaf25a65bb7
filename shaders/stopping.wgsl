// How the threads of a workgroup agree on which frames go on.

// One thread's view of its four frames.
struct Lanes {
    // The index of each lane's frame in the bank, and the iterations that it has had.
    frames: vec4<u32>,
    iterations: vec4<u32>,
    // This thread's sum of the weights of a soft stop rule. A frame may not stop if the sums of all
    // threads of its pack reach BUDGET.
    weights: vec4<u32>,
    // The frames that are known to fail the current test.
    failed: Frames,
    // The lanes that hold a frame, and among them those whose frame may still change.
    present: Frames,
    live: Frames,
    // The lanes that have not finished an iteration since they became free, and so have no
    // messages.
    fresh: Frames,
    converged: Frames,
    // The next frame of the pack that was taken last, or a multiple of 4 if all four are dealt.
    next_frame: u32,
}

var<private> lanes: Lanes;
var<workgroup> weight_sums: array<atomic<u32>, max(u32(WEIGHS_LLRS) * 4u * PACKS, 1u)>;
// The frames of each pack that have failed the test. Between two votes this only saves work, so it
// need not outlast a dispatch.
var<workgroup> failed_in_pack: array<atomic<u32>, PACKS>;
var<workgroup> frames_anywhere: atomic<u32>;

// Whether any of these frames could still pass. One failing check is enough to settle a frame.
fn may_pass(asked: Frames) -> bool {
    return (asked & ~atomicLoad(&failed_in_pack[thread % PACKS])) != 0u;
}

fn note_failures(failed: Frames) {
    if (failed & ~lanes.failed) != 0u {
        lanes.failed |= failed;
        atomicOr(&failed_in_pack[thread % PACKS], failed);
    }
}

// Combines the results of all threads, and returns the frames of this thread's pack that have
// failed the test.
fn vote() -> Frames {
    let pack = thread % PACKS;
    for (var lane = 0u; lane < u32(WEIGHS_LLRS) * 4u; lane++) {
        // The thread whose weight crosses the budget fails the frame, long before the sum can wrap.
        let weight = lanes.weights[lane];
        if weight > 0u && atomicAdd(&weight_sums[4u * pack + lane], weight) + weight >= BUDGET {
            lanes.failed |= 0x80u << (8u * lane);
        }
    }
    atomicOr(&failed_in_pack[pack], lanes.failed);
    // Atomics are relaxed, so only a barrier puts every thread's verdict ahead of the reads.
    workgroupBarrier();
    let failed = atomicLoad(&failed_in_pack[pack]);
    // This barrier keeps those reads ahead of the writes that clear the verdicts.
    workgroupBarrier();
    if thread < PACKS {
        atomicStore(&failed_in_pack[pack], 0u);
        for (var lane = 0u; lane < u32(WEIGHS_LLRS) * 4u; lane++) {
            atomicStore(&weight_sums[4u * pack + lane], 0u);
        }
    }
    // This barrier keeps the clearing ahead of the verdicts of the next test.
    workgroupBarrier();
    lanes.weights = vec4(0u);
    lanes.failed = 0u;
    return failed;
}

// Whether any pack of the workgroup names a frame. All threads of a pack must name the same ones.
fn holds_anywhere(some: Frames) -> bool {
    if thread == 0u {
        atomicStore(&frames_anywhere, 0u);
    }
    // This barrier keeps the clearing ahead of the other threads' writes.
    workgroupBarrier();
    if thread < PACKS {
        atomicOr(&frames_anywhere, some);
    }
    // The load has a barrier on either side, which puts it after those writes and ahead of the next
    // clearing.
    return workgroupUniformLoad(&frames_anywhere) != 0u;
}
