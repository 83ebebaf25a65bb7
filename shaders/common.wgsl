// What all shaders share. The host puts the constants of a code, and one lanes_*.wgsl, in front of
// this file.
//
// A thread works on a pack of four frames. Element `pack * FRAME_VALUES + bit` of the buffer
// `frames` holds that bit of that pack. With HAS_SYMBOL_INPUT, the likelihood of each value of each
// symbol follows the bits.
//
// WGSL's memory model has two rules that the shaders rely on:
//
// - A write reaches another thread of the workgroup only through a barrier that both pass in
//   between: `workgroupBarrier` for workgroup memory, and `storageBarrier` for a buffer. Under
//   Vulkan the buffer must also be `@coherent`, which wgpu does not add by itself. A barrier is
//   needed just as much between a read and another thread's later write.
// - Within a dispatch, workgroups share nothing but atomics. The end of a dispatch makes all its
//   writes visible to the next, so the channel and the counting need no barriers.

alias Values = vec4<Scalar>;

const ZERO = Values();

// A set of the frames of a pack. Each frame is the top bit of one byte.
alias Frames = u32;

const EACH_FRAME = vec4(0x80u, 0x8000u, 0x800000u, 0x80000000u);
const ALL_FRAMES = 0x80808080u;

fn frames_where(holds: vec4<bool>) -> Frames {
    let bits = select(vec4(0u), EACH_FRAME, holds);
    return bits.x | bits.y | bits.z | bits.w;
}

fn is_in(some: Frames) -> vec4<bool> {
    return (vec4(some) & EACH_FRAME) != vec4(0u);
}

// What changes from one channel point or batch to the next. This mirrors
// `gpu::interface::Parameters`.
struct Parameters {
    key: vec4<u32>,
    model: u32,
    first_frame_low: u32,
    first_frame_high: u32,
    frames: u32,
    // If `ever_misleading`, uniforms up to this one are erased or received on the wrong side of
    // zero.
    last_misleading: u32,
    ever_misleading: u32,
    // How many levels the channel has, or 0 for a Gaussian LLR.
    levels: u32,
    mean: f32,
    deviation: f32,
    channel_limit: f32,
    message_limit: f32,
    posterior_limit: f32,
    scale: f32,
    offset: f32,
    factor: u32,
    half: u32,
    deduction: u32,
    shift: u32,
    entries_per_unit: f32,
    // The number of loop trips that one dispatch of the decoder may spend.
    work_budget: u32,
    // Whether the frames include symbol likelihoods. Frames of a user's own LLRs do not.
    has_symbol_input: u32,
    settled_from: f32,
    correction_spacing: u32,
    correction_unit: u32,
    correction: vec4<u32>,
    // The constants of halves.wgsl and its rules: four halves, and twice a pair of equal halves.
    half_thresholds: vec2<u32>,
    half_posterior_limit: u32,
    half_message_limit: u32,
    slope: f32,
    start: f32,
    // The host wants the outcome of each frame from `first_listed` up to `end_listed`.
    first_listed: u32,
    end_listed: u32,
    // How many passes over a stream each pack must have had.
    stream_passes: u32,
}

// What became of one frame. The host counts a frame only if it bears all marks, which a zeroed
// buffer does not.
struct Outcome {
    iterations: u32,
    // DECODED, plus 1 if the frame converged. The first frame of a pack gets 2 more for each pass
    // over each stream.
    marks: atomic<u32>,
    // The errors in bits, then in symbols for a non-binary code, and last in positions for a chain.
    errors: array<atomic<u32>, ERROR_COUNTS>,
}

struct Report {
    // HEARTBEAT for each workgroup and dispatch that ran all its loops to their end, and 1 for each
    // workgroup that has finished.
    progress: atomic<u32>,
    // The number of records that summary.wgsl has written.
    records: atomic<u32>,
    // The number of packs that the decoder's workgroups have taken.
    taken_packs: atomic<u32>,
    outcomes: array<Outcome>,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(2) var<storage, read_write> report: Report;

// Whether no loop has been cut short. A driver that has run out of loop trips takes this loop only
// once.
fn are_loops_whole() -> bool {
    var trips = 0u;
    while trips < min(parameters.work_budget + 2u, 4u) {
        trips++;
    }
    return trips > 1u;
}
