// Takes frames along the steps of a plan, as in `decode::simd::driver`. The whole graph is a window
// of one step.
//
// The cursor counts the elements of layers or of block columns. In a turn, each thread takes one.
// A turn stays within one layer, unless layers are so small that they run TOGETHER.

const ADMIT = 2u;
const CLEAR = 3u;
const SNAPSHOT = 4u;
const UPDATE = 5u;
const WEIGH = 6u;
const TEST = 7u;
const SETTLE = 8u;
const DECIDE = 9u;
// With SKIPS_SETTLED, every layer is presumed settled, and then each check can object.
const PRESUME = 10u;
const REVIEW = 11u;

// One step of the window. This mirrors `decode::plan::Step`.
struct Step {
    first_layer: u32,
    first_free_layer: u32,
    first_new_layer: u32,
    end_layer: u32,
    end_settled: u32,
    end_watched: u32,
    first_column: u32,
    end_decided: u32,
    first_new_column: u32,
    end_column: u32,
    iterations: u32,
}

@group(0) @binding(3) var<storage, read> steps: array<Step>;
@group(0) @binding(8) var<storage, read> soft_weights: array<u32>;

// A lower bound on the mean number of elements in a turn.
const PER_TURN = select(LENGTH / ((LENGTH + THREADS - 1u) / THREADS * PACKS) * PACKS, THREADS, TOGETHER);

// This thread's part in a turn.
struct Share {
    // The index of a layer or of a block column.
    index: u32,
    element: u32,
    exists: bool,
    // Where the next turn starts.
    next: u32,
}

fn share_at(cursor: u32, end: u32) -> Share {
    let index = select(cursor, cursor + thread, TOGETHER) / LENGTH;
    let next = min(cursor + THREADS, select(min((index + 1u) * LENGTH, end), end, TOGETHER));
    return Share(index, cursor + thread - index * LENGTH, cursor + thread < next, next);
}

// Works for at most `turns` turns, subtracts the turns that it has used, and returns the new
// cursor.
fn work(control: Control, turns: ptr<function, u32>) -> u32 {
    let step = steps[control.step];
    if control.phase == UPDATE {
        return update(control, step.first_column, turns);
    }
    let end = min(control.end, control.cursor + *turns * PER_TURN);
    *turns -= (end - control.cursor + PER_TURN - 1u) / PER_TURN;
    if control.phase == TEST || control.phase == SETTLE {
        test(control, step, end);
    } else {
        for (var cursor = control.cursor; cursor < end;) {
            let share = share_at(cursor, end);
            if share.exists {
                visit(control.phase, share.index, share.element);
            }
            cursor = share.next;
        }
    }
    synchronise(true);
    return end;
}

fn update(control: Control, first_open: u32, turns: ptr<function, u32>) -> u32 {
    var cursor = control.cursor;
    var gate = gate_for(lanes.live);
    for (; *turns > 0u && cursor < control.end; *turns -= 1u) {
        var end = control.end;
        if TOGETHER {
            end = min(end, layers[cursor / LENGTH].end_independent * LENGTH);
        }
        let share = share_at(cursor, end);
        let live = select(lanes.live, lanes.live & (unsettled(share.index) | lanes.fresh), SKIPS_SETTLED);
        if share.exists && live != 0u {
            if SKIPS_SETTLED {
                gate = gate_for(live);
            }
            update_check(Node(layers[share.index], share.element, first_open, gate));
        }
        synchronise(false);
        cursor = share.next;
    }
    synchronise(true);
    return cursor;
}

fn test(control: Control, step: Step, end: u32) {
    let is_settling = control.phase == SETTLE;
    let asked = select(lanes.live, lanes.converged, is_settling);
    // Under the target-syndrome rule, only the checks of the columns to be decided count.
    let columns = select(vec2(step.first_column, step.end_decided), vec2(0u, step.end_column), is_settling || WEIGHS_LLRS);
    for (var cursor = control.cursor; cursor < end && may_pass(asked);) {
        let share = share_at(cursor, end);
        if share.exists {
            note_failures(test_check(layers[share.index], share.element, columns));
        }
        cursor = share.next;
    }
}

// Does one element's work in a phase where no element depends on another.
fn visit(phase: u32, index: u32, element: u32) {
    if phase == ADMIT {
        if lanes.present != 0u && (!REFILLS_LANES || lanes.fresh != 0u) {
            admit(index, element);
        }
    } else if CLEARS_MESSAGES && phase == CLEAR {
        clear_messages(layers[index], element);
        set_unsettled(index, element, ALL_FRAMES);
    } else if SKIPS_SETTLED && phase == PRESUME {
        set_unsettled(index, element, 0u);
    } else if SKIPS_SETTLED && phase == REVIEW {
        review_check(index, element);
    } else if phase == DECIDE {
        if leaving() != 0u {
            decide(index, element);
        }
    } else if FLOODING && phase == SNAPSHOT {
        for (var plane = 0u; plane < PLANES; plane++) {
            let at = ring_at(index, element) + plane * LENGTH;
            hold_posterior(SEEN + at, held_posterior(at));
        }
    } else if WEIGHS_LLRS && may_pass(lanes.live) {
        lanes.weights = min(lanes.weights + soft_weight(certainty_of(index, element)), vec4(BUDGET));
        note_failures(frames_where(lanes.weights == vec4(BUDGET)));
    }
}

// Looks up the weight of each LLR, as `decode::SoftStop::weight` does.
fn soft_weight(certainty: vec4<f32>) -> vec4<u32> {
    let entry = min(vec4<u32>(certainty * parameters.entries_per_unit), vec4(arrayLength(&soft_weights) - 1u));
    return vec4(soft_weights[entry.x], soft_weights[entry.y], soft_weights[entry.z], soft_weights[entry.w]);
}

// Starts a phase on these layers or block columns.
fn enter(before: Control, phase: u32, first: u32, end: u32) -> Control {
    return Control(before.step, before.iteration, phase, first * LENGTH, end * LENGTH);
}

fn next_phase(ended: Control) -> Control {
    let step = steps[ended.step];
    var control = ended;
    switch ended.phase {
        case START, DECIDE: {
            if ended.phase == START || is_last_step(ended) {
                control = Control(0u, 0u, select(DONE, ADMIT, refill()), 0u, 0u);
            } else {
                control = Control(ended.step + 1u, 0u, ADMIT, 0u, 0u);
            }
            return enter(control, control.phase, steps[control.step].first_new_column, steps[control.step].end_column);
        }
        case ADMIT: {
            lanes.live = lanes.present;
            if CLEARS_MESSAGES {
                return enter(control, CLEAR, step.first_new_layer, step.end_layer);
            }
        }
        case SNAPSHOT: {
            return enter(control, UPDATE, step.first_layer, step.end_layer);
        }
        case UPDATE, PRESUME, REVIEW: {
            if SKIPS_SETTLED && ended.phase != REVIEW {
                return enter(control, select(REVIEW, PRESUME, ended.phase == UPDATE), step.first_layer, step.end_layer);
            }
            lanes.fresh = 0u;
            lanes.iterations += vec4<u32>(is_in(lanes.live));
            control.iteration++;
            if WEIGHS_LLRS {
                return enter(control, WEIGH, step.first_column, step.end_decided);
            } else if TESTS_CHECKS {
                return enter(control, TEST, step.first_layer, step.end_watched);
            }
        }
        case WEIGH: {
            return enter(control, TEST, step.first_layer, u32(TESTS_CHECKS) * step.end_watched);
        }
        case TEST: {
            lanes.live &= vote();
            // On the whole graph, the test of the checks has just said which frames have converged.
            let is_settled = !HAS_WINDOW && !WEIGHS_LLRS;
            let unconverged = select(0u, lanes.live, is_settled);
            if REFILLS_LANES {
                lanes.live &= frames_where(lanes.iterations < vec4(step.iterations));
                if !holds_anywhere(leaving()) {
                    return iterate(control, step);
                }
            } else if holds_anywhere(lanes.live) && control.iteration < step.iterations {
                return iterate(control, step);
            }
            lanes.converged &= ~unconverged;
            if is_settled {
                return leave_step(control, step);
            }
            return settle(control, step);
        }
        case SETTLE: {
            lanes.converged &= ~vote();
            return leave_step(control, step);
        }
        default: {}
    }
    if control.iteration < step.iterations {
        return iterate(control, step);
    }
    return settle(control, step);
}

fn is_last_step(control: Control) -> bool {
    return !HAS_WINDOW || control.step + 1u == arrayLength(&steps);
}

fn iterate(control: Control, step: Step) -> Control {
    if FLOODING {
        return enter(control, SNAPSHOT, 0u, COLUMN_SLOTS);
    }
    return enter(control, UPDATE, step.first_layer, step.end_layer);
}

// Starts the test of the checks whose variable nodes are all about to be decided.
fn settle(control: Control, step: Step) -> Control {
    if REFILLS_LANES {
        lanes.converged &= leaving();
    }
    return enter(control, SETTLE, step.first_layer, step.end_settled);
}

fn leave_step(control: Control, step: Step) -> Control {
    if !REFILLS_LANES {
        lanes.live = 0u;
    }
    // An endless chain stops with the rest of its last window undecided.
    return enter(control, DECIDE, step.first_column, select(step.end_decided, step.end_column, is_last_step(control)));
}
