// Sums the outcomes on the card, so that the host gets little more than the failed frames.
//
// A thread takes a STRETCH of consecutive frames. It writes a record for each frame that the host
// must see, with the sums of the right frames since the record before. The host thus knows the
// counts up to every failure, and can end a point on exactly that frame.

// This mirrors `counts::RightFrames`.
struct RightFrames {
    frames: u32,
    iterations: u32,
    iteration_squares: u32,
    max_iterations: u32,
}

// This mirrors `backend::transfer::Record`.
struct Record {
    frame: u32,
    iterations: u32,
    marks: u32,
    errors: array<u32, 3>,
    before: RightFrames,
}

@group(0) @binding(1) var<storage, read_write> records: array<Record>;

// A frame with more iterations is listed, so that the squares of a stretch fit in a word.
const MOST_SUMMED_ITERATIONS = 1024u;
const_assert MOST_SUMMED_ITERATIONS * MOST_SUMMED_ITERATIONS <= 0xffffffffu / STRETCH;

// Returns the marks of a frame, less those of the passes over its pack's streams.
fn marks_of(frame: u32) -> u32 {
    let of_streams = select(0u, 2u * parameters.stream_passes, frame % 4u == 0u);
    return atomicLoad(&report.outcomes[frame].marks) - of_streams;
}

fn errors_of(frame: u32, kind: u32) -> u32 {
    return atomicLoad(&report.outcomes[frame].errors[kind]);
}

// The first pack is always listed, because a batch may start in the middle of it.
fn is_listed(frame: u32, end: u32) -> bool {
    let is_wanted = frame < 4u || (parameters.first_listed <= frame && frame < parameters.end_listed);
    let is_usual = errors_of(frame, 0u) == 0u
        && (marks_of(frame) & ~1u) == DECODED
        && report.outcomes[frame].iterations <= MOST_SUMMED_ITERATIONS;
    return is_wanted || !is_usual || frame + 1u == end;
}

@compute @workgroup_size(CHANNEL_THREADS)
fn summarise(@builtin(global_invocation_id) id: vec3<u32>) {
    let first = id.x * STRETCH;
    let end = min(first + STRETCH, parameters.frames);
    var count = 0u;
    for (var frame = first; frame < end; frame++) {
        count += u32(is_listed(frame, end));
    }
    var at = atomicAdd(&report.records, count);
    var before = RightFrames();
    for (var frame = first; frame < end; frame++) {
        let iterations = report.outcomes[frame].iterations;
        if is_listed(frame, end) {
            let positions = select(0u, errors_of(frame, ERROR_COUNTS - 1u), POSITIONS > 0u);
            let errors = array(errors_of(frame, 0u), errors_of(frame, min(SYMBOL_BITS, 2u) - 1u), positions);
            records[at] = Record(frame, iterations, marks_of(frame), errors, before);
            at++;
            before = RightFrames();
        } else {
            before.frames++;
            before.iterations += iterations;
            before.iteration_squares += iterations * iterations;
            before.max_iterations = max(before.max_iterations, iterations);
        }
    }
}
