// Takes a workgroup's frames along the plan: the twin of `decode::simd::driver`.
//
// Drivers reset a device that computes for seconds, and Mesa's silently ends loops after 65,535
// trips. So this is a state machine that stops when its work budget is spent and resumes in the next
// dispatch. Each turn of it handles one block row or one block column.

const START = 0u;
const ADMIT = 1u;
const CLEAR = 2u;
const SNAPSHOT = 3u;
const UPDATE = 4u;
const WEIGH = 5u;
const TEST = 6u;
const SETTLE = 7u;
const DECIDE = 8u;
const DONE = 9u;

// The same in all threads of a workgroup.
struct Control {
    step: u32,
    iteration: u32,
    phase: u32,
    cursor: u32,
    end: u32,
}

// One thread's view of its four frames.
struct Lanes {
    iterations: vec4<u32>,
    // Evidence against stopping. BUDGET of it, summed over the threads of a pack, forbids a stop.
    doubt: vec4<u32>,
    // These two have a bit for each frame.
    live: u32,
    converged: u32,
}

struct Registers {
    lanes: Lanes,
    control: Control,
}

@group(0) @binding(8) var<storage, read_write> registers: array<Registers>;

var<private> lanes: Lanes;
var<workgroup> shared_control: Control;
var<workgroup> doubt_sums: array<atomic<u32>, 4u * PACKS>;
var<workgroup> doubted: array<atomic<u32>, PACKS>;
var<workgroup> any_live: atomic<u32>;
var<workgroup> shared_any_live: u32;

fn is_in(bits: u32) -> vec4<bool> {
    return (vec4(bits) & vec4(1u, 2u, 4u, 8u)) != vec4(0u);
}

fn first_frame() -> u32 {
    return 4u * (own_group * PACKS + thread % PACKS);
}

fn present() -> u32 {
    return (1u << min(4u, parameters.frames - min(parameters.frames, first_frame()))) - 1u;
}

// The frames of this thread's pack whose doubt has reached the budget.
fn vote() -> u32 {
    let own = thread % PACKS;
    for (var lane = 0u; lane < 4u; lane++) {
        // The thread that crosses the budget says so, long before the sum can wrap.
        let doubt = lanes.doubt[lane];
        if doubt > 0u && atomicAdd(&doubt_sums[4u * own + lane], doubt) + doubt >= BUDGET {
            atomicOr(&doubted[own], 1u << lane);
        }
    }
    workgroupBarrier();
    let result = atomicLoad(&doubted[own]);
    workgroupBarrier();
    if thread < PACKS {
        atomicStore(&doubted[own], 0u);
        for (var lane = 0u; lane < 4u; lane++) {
            atomicStore(&doubt_sums[4u * own + lane], 0u);
        }
    }
    workgroupBarrier();
    lanes.doubt = vec4(0u);
    return result;
}

fn is_any_live() -> bool {
    if thread < PACKS {
        atomicOr(&any_live, lanes.live);
    }
    workgroupBarrier();
    if thread == 0u {
        shared_any_live = atomicExchange(&any_live, 0u);
    }
    return workgroupUniformLoad(&shared_any_live) != 0u;
}

// Does this thread's share of the block row or column under the cursor.
fn work(control: Control, step: Step) {
    let layer = layers[min(control.cursor, arrayLength(&layers) - 1u)];
    let live = is_in(lanes.live);
    for (var element = thread; element < LENGTH; element += THREADS) {
        let is_open = lanes.doubt < vec4(BUDGET);
        switch control.phase {
            case ADMIT: {
                admit(control.cursor, element);
            }
            case CLEAR: {
                clear_messages(layer, element);
            }
            case SNAPSHOT: {
                take_snapshot(control.cursor, element);
            }
            case UPDATE: {
                if any(live) {
                    update_check(layer, element, step.first_column, live);
                }
            }
            case WEIGH: {
                if WEIGHS_LLRS {
                    lanes.doubt = min(lanes.doubt + soft_weight(certainty_of(control.cursor, element)), vec4(BUDGET));
                }
            }
            case TEST, SETTLE: {
                let is_test = control.phase == TEST;
                if any(is_open & select(is_in(lanes.converged), live, is_test)) {
                    // Under the target-syndrome rule, only the checks of the columns to be decided count.
                    let columns = select(vec2(0u, step.end_column), vec2(step.first_column, step.end_decided), is_test && !WEIGHS_LLRS);
                    let fails = violates(layer, element, columns.x, columns.y);
                    lanes.doubt = select(lanes.doubt, vec4(BUDGET), fails);
                }
            }
            default: {
                decide(control.cursor, element);
            }
        }
    }
}

// The phase after one that has reached its end.
fn advance(control: Control, step: Step) -> Control {
    let t = control.step;
    var iteration = control.iteration;
    switch control.phase {
        case START: {
            lanes.converged = present();
            return Control(0u, 0u, ADMIT, 0u, step.end_column);
        }
        case ADMIT: {
            lanes.live = present();
            return Control(t, 0u, CLEAR, step.first_new_layer, step.end_layer);
        }
        case SNAPSHOT: {
            return Control(t, iteration, UPDATE, step.first_layer, step.end_layer);
        }
        case UPDATE: {
            lanes.iterations += vec4<u32>(is_in(lanes.live));
            iteration++;
            if WEIGHS_LLRS {
                return Control(t, iteration, WEIGH, step.first_column, step.end_decided);
            } else if TESTS_CHECKS {
                return Control(t, iteration, TEST, step.first_layer, step.end_watched);
            }
        }
        case WEIGH: {
            return Control(t, iteration, TEST, step.first_layer, u32(TESTS_CHECKS) * step.end_watched);
        }
        case TEST: {
            lanes.live &= vote();
            if !is_any_live() {
                iteration = step.iterations;
            }
        }
        case SETTLE: {
            lanes.converged &= ~vote();
            // An endless chain stops with the rest of its last window undecided.
            let end = select(step.end_decided, step.end_column, t + 1u == arrayLength(&steps));
            return Control(t, 0u, DECIDE, step.first_column, end);
        }
        case DECIDE: {
            if t + 1u == arrayLength(&steps) {
                finish();
                return Control(t, 0u, DONE, 0u, 0u);
            }
            return Control(t + 1u, 0u, ADMIT, steps[t + 1u].first_new_column, steps[t + 1u].end_column);
        }
        default: {}
    }
    if iteration < step.iterations {
        return Control(t, iteration, SNAPSHOT, 0u, u32(FLOODING) * COLUMN_SLOTS);
    }
    return Control(t, 0u, SETTLE, step.first_layer, step.end_settled);
}

fn finish() {
    for (var lane = 0u; lane < 4u; lane++) {
        if thread < PACKS && is_in(present())[lane] {
            report.outcomes[first_frame() + lane].iterations = lanes.iterations[lane];
            atomicAdd(&report.outcomes[first_frame() + lane].marks, DECODED + u32(is_in(lanes.converged)[lane]));
        }
    }
    if thread == 0u {
        atomicAdd(&report.progress, 1u);
    }
}

// A driver that has run out of loop trips takes this loop only once.
fn are_loops_whole() -> bool {
    var trips = 0u;
    while trips < min(parameters.work_budget + 2u, 4u) {
        trips++;
    }
    return trips > 1u;
}

@compute @workgroup_size(THREADS)
fn decode(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) index: u32) {
    thread = index;
    own_group = group.x;
    let saved = &registers[own_group * THREADS + thread];
    lanes = (*saved).lanes;
    if thread == 0u {
        shared_control = (*saved).control;
    }
    var control = workgroupUniformLoad(&shared_control);

    if ON_CHIP && control.phase != START && control.phase != DONE {
        for (var at = thread; at < POSTERIORS; at += THREADS) {
            on_chip[at] = state[own_group * STATE + at];
        }
    }
    workgroupBarrier();
    for (var spent = 0u; spent < parameters.work_budget && control.phase != DONE; spent += TURN_TRIPS) {
        let step = steps[control.step];
        if control.cursor < control.end {
            work(control, step);
            control.cursor++;
            if control.phase == UPDATE || control.cursor == control.end {
                synchronise();
            }
        } else {
            control = advance(control, step);
        }
    }
    workgroupBarrier();
    if ON_CHIP && control.phase != DONE {
        for (var at = thread; at < POSTERIORS; at += THREADS) {
            state[own_group * STATE + at] = on_chip[at];
        }
    }

    *saved = Registers(lanes, control);
    if are_loops_whole() && thread == 0u {
        atomicAdd(&report.progress, HEARTBEAT);
    }
}
