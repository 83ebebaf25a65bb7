// The entry point of the decoder.
//
// Drivers reset a device that computes for seconds, and Mesa's silently ends loops after 65,535
// trips. So the decoder is a state machine that stops when its work budget is spent, and resumes in
// the next dispatch. Its phases are those of window.wgsl or of band.wgsl.

const START = 0u;
const DONE = 1u;

// The state of the state machine, which is the same in all threads of a workgroup.
struct Control {
    step: u32,
    iteration: u32,
    phase: u32,
    cursor: u32,
    end: u32,
}

struct Registers {
    lanes: Lanes,
    control: Control,
    // The frames in which layers are not settled. See settled.wgsl.
    unsettled: array<atomic<u32>, UNSETTLED_WORDS>,
}

// Each thread has its own record, but all threads of a pack share the words in `unsettled`.
@coherent @group(0) @binding(7) var<storage, read_write> registers: array<Registers>;

var<workgroup> shared_control: Control;

@compute @workgroup_size(THREADS)
fn decode(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) index: u32) {
    thread = index;
    workgroup_index = group.x;
    let saved = &registers[workgroup_index * THREADS + thread];
    // Some AMD drivers zero workgroup memory without a barrier after it. This barrier keeps their
    // zeros ahead of every write below.
    workgroupBarrier();
    if thread == 0u {
        shared_control = (*saved).control;
    }
    // The load has a barrier on either side, of which the first puts it after the write.
    var control = workgroupUniformLoad(&shared_control);
    if control.phase == DONE {
        beat(0u);
        return;
    }

    lanes = (*saved).lanes;
    if ON_CHIP && control.phase != START {
        for (var at = thread; at < POSTERIORS; at += THREADS) {
            on_chip[at] = to_held(state[state_at(at)]);
        }
    }
    // This barrier lets each thread read the posteriors that others have brought back.
    workgroupBarrier();
    var turns = parameters.work_budget / TURN_TRIPS;
    while turns > 0u && control.phase != DONE {
        if control.cursor < control.end {
            control.cursor = work(control, &turns);
        } else {
            control = next_phase(control);
            turns--;
        }
    }
    // This barrier lets each thread save the posteriors that others have written.
    workgroupBarrier();
    if ON_CHIP && control.phase != DONE {
        for (var at = thread; at < POSTERIORS; at += THREADS) {
            state[state_at(at)] = from_held(on_chip[at]);
        }
    }
    (*saved).lanes = lanes;
    (*saved).control = control;
    beat(u32(control.phase == DONE));
}

// Tells the host that the workgroup has run to its end, and with a 1 that it has just finished.
fn beat(has_finished: u32) {
    if are_loops_whole() && thread == 0u {
        atomicAdd(&report.progress, HEARTBEAT + has_finished);
    }
}
