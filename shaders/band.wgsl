// Layered decoding of a whole chain, whose posteriors do not all fit in workgroup memory.
//
// The posteriors stay in `frames`, and in each iteration pass once through a ring that holds the
// band around the current layer. The stop test follows the updates, on the columns that they are
// done with:
//
//   block columns   … │ stored, and under test │ under update │ being loaded │ …

const SWEEP = 2u;

// The numbers of block columns loaded and stored, and of layers tested, once a turn is over. Turn t
// updates layer t - 2. This mirrors `gpu::band::Turn`.
struct Turn {
    loaded: u32,
    stored: u32,
    tested: u32,
}

@group(0) @binding(3) var<storage, read> band: array<Turn>;

// Works for at most `turns` turns, subtracts the turns that it has used, and returns the new
// cursor.
fn work(control: Control, turns: ptr<function, u32>) -> u32 {
    let end = min(control.end, control.cursor + *turns);
    *turns -= end - control.cursor;
    let gate = gate_for(lanes.live);
    for (var cursor = control.cursor; cursor < end; cursor++) {
        if thread < LENGTH && lanes.live != 0u {
            take_turn(cursor, gate);
        }
        // A thread reads in `on_chip` what others wrote in earlier turns. Its messages and its
        // elements of `frames` are its own, so the buffers need no barrier.
        workgroupBarrier();
    }
    return end;
}

fn take_turn(turn: u32, gate: Gate) {
    let before = band[turn - 1u];
    let after = band[turn];
    for (var column = before.loaded; column < after.loaded; column++) {
        admit(column, thread);
    }
    for (var column = before.stored; column < after.stored; column++) {
        decide(column, thread);
    }
    for (var layer = before.tested; layer < after.tested && may_pass(lanes.live); layer++) {
        note_failures(test_check(layers[layer], thread, vec2(0u)));
    }
    if turn >= 2u && turn < arrayLength(&layers) + 2u {
        update_check(Node(layers[turn - 2u], thread, 0u, gate));
    }
}

fn next_phase(ended: Control) -> Control {
    if ended.phase == SWEEP {
        let failed = vote();
        lanes.fresh = 0u;
        lanes.iterations += vec4<u32>(is_in(lanes.live));
        lanes.converged = (lanes.converged & ~lanes.live) | (lanes.live & ~failed);
        if TESTS_CHECKS {
            lanes.live &= failed;
        }
        lanes.live &= frames_where(lanes.iterations < vec4(ITERATIONS));
    }
    return Control(0u, 0u, select(DONE, SWEEP, refill()), 1u, arrayLength(&band));
}
