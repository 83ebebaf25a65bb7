// Where a workgroup's frames come from, and where they go.
//
// A workgroup stays on the card until no frame is left. It has room for PACKS packs, each with four
// lanes. The threads of one pack take a whole pack of `frames` at a time, and deal its frames to
// their lanes as those become free. No other threads touch that part of `frames`.
//
// With REFILLS_LANES, a lane gets its next frame while the other three go on. Otherwise the four
// frames of a pack come and go together, and each keeps its place in the pack.

// Channel values, which the decoder replaces with posteriors as it decides them. One thread of a
// workgroup may write an element that another has read or written.
@coherent @group(0) @binding(1) var<storage, read_write> frames: array<Packed>;

// The first frame of the pack that each pack of the workgroup has just taken.
var<workgroup> taken: array<u32, PACKS>;

// The frames that have ended, and are still in their lanes.
fn leaving() -> Frames {
    return lanes.present & ~lanes.live;
}

fn report_outcomes(ended: Frames) {
    for (var lane = 0u; lane < 4u; lane++) {
        if thread < PACKS && is_in(ended)[lane] {
            let outcome = &report.outcomes[lanes.frames[lane]];
            (*outcome).iterations = lanes.iterations[lane];
            atomicAdd(&(*outcome).marks, DECODED + u32(is_in(lanes.converged)[lane]));
        }
    }
}

// Reports the frames that have ended, and gives new frames to their lanes. Returns whether the
// workgroup has any frame now.
fn refill() -> bool {
    let vacant = select(0u, ALL_FRAMES & ~lanes.live, REFILLS_LANES || lanes.live == 0u);
    report_outcomes(lanes.present & vacant);
    let in_stock = (4u - lanes.next_frame % 4u) % 4u;
    let may_take = lanes.next_frame < parameters.frames;
    if thread < PACKS && may_take && countOneBits(vacant) > in_stock {
        taken[thread] = 4u * atomicAdd(&report.taken_packs, 1u);
    }
    // This barrier lets the other threads of a pack read `taken`. The barriers in `holds_anywhere`
    // keep those reads ahead of the next write.
    workgroupBarrier();
    lanes.present &= ~vacant;
    for (var lane = 0u; lane < 4u; lane++) {
        if is_in(vacant)[lane] {
            deal(lane);
        }
    }
    lanes.iterations = select(lanes.iterations, vec4(0u), is_in(vacant));
    lanes.fresh = vacant;
    lanes.live |= lanes.present & vacant;
    lanes.converged = (lanes.converged & ~vacant) | lanes.live;
    return holds_anywhere(lanes.present);
}

// Gives the next frame to a lane. Even a lane that stays empty points into a pack that these
// threads have taken. All four lanes can so be read without a test, and hold values in range.
fn deal(lane: u32) {
    if lanes.next_frame % 4u == 0u {
        if lanes.next_frame < parameters.frames {
            lanes.next_frame = taken[thread % PACKS];
        }
        if lanes.next_frame >= parameters.frames {
            return;
        }
    }
    let is_lane = vec4(lane) == vec4(0u, 1u, 2u, 3u);
    lanes.frames = select(lanes.frames, vec4(lanes.next_frame), is_lane);
    lanes.present |= select(0u, 0x80u << (8u * lane), lanes.next_frame < parameters.frames);
    lanes.next_frame++;
}

// Returns where the value with this index lies in `frames`, for each lane.
fn places_of(index: u32) -> vec4<u32> {
    return lanes.frames / 4u * FRAME_VALUES + index;
}

// Returns one value of each lane's frame: a bit, or beyond the bits a symbol's likelihood.
fn frame_values(index: u32) -> Packed {
    let at = places_of(index);
    var values = frames[at.x];
    if REFILLS_LANES {
        let source = lanes.frames % 4u;
        values = with_lane(values, 0u, values, source.x);
        values = with_lane(values, 1u, frames[at.y], source.y);
        values = with_lane(values, 2u, frames[at.z], source.z);
        values = with_lane(values, 3u, frames[at.w], source.w);
    }
    return values;
}

// Writes one posterior of each frame that leaves.
fn set_frame_values(index: u32, values: Packed) {
    let at = places_of(index);
    if !REFILLS_LANES {
        frames[at.x] = values;
        return;
    }
    // All four elements are read first, so that the reads overlap. Lanes may share an element, and
    // then a later lane builds on the write of an earlier one.
    var old = array(frames[at.x], frames[at.y], frames[at.z], frames[at.w]);
    let first = leave(0u, at.x, old[0], values);
    let second = leave(1u, at.y, select(old[1], first, at.y == at.x), values);
    old[2] = select(select(old[2], first, at.z == at.x), second, at.z == at.y);
    let third = leave(2u, at.z, old[2], values);
    old[3] = select(select(old[3], first, at.w == at.x), second, at.w == at.y);
    leave(3u, at.w, select(old[3], third, at.w == at.z), values);
}

// Writes a lane's value into its element if its frame leaves, and returns what the element holds.
fn leave(lane: u32, at: u32, old: Packed, values: Packed) -> Packed {
    if !is_in(leaving())[lane] {
        return old;
    }
    let updated = with_lane(old, lanes.frames[lane] % 4u, values, lane);
    frames[at] = updated;
    return updated;
}

// Sets the posteriors of the frames that enter, and keeps those of the frames that go on.
fn admit_posterior(at: u32, values: Packed) {
    if REFILLS_LANES {
        set_posterior(at, blend(posterior(at), values, lanes.fresh));
    } else {
        set_posterior(at, values);
    }
}
