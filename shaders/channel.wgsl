// Sends codewords over the channel, and counts the errors that the decoder leaves.
// A thread follows one stream of one segment of one pack.

// The twin of `gpu::shader::Level`: a channel value and the last uniform that gives it.
struct Level {
    last: u32,
    value: f32,
}

// For each 64 frames and each symbol, one bit of each frame.
@group(0) @binding(3) var<storage, read> codewords: array<vec2<u32>>;
// PUNCTURED and COUNTED, for each symbol.
@group(0) @binding(4) var<storage, read> roles: array<u32>;
@group(0) @binding(5) var<storage, read> levels: array<Level>;

struct Stream {
    frame: u32,
    number: u32,
    first_symbol: u32,
    end_symbol: u32,
    // Where symbol 0 of this pack lies in `frames`.
    origin: u32,
}

fn stream_of(id: vec3<u32>) -> Stream {
    let pack = id.x % PACKS;
    let turn = id.x / PACKS % STREAMS;
    let group = id.x / PACKS / STREAMS;
    return Stream(
        4u * (group * PACKS + pack),
        id.y * STREAMS + turn,
        id.y * SEGMENT + turn,
        min((id.y + 1u) * SEGMENT, SYMBOLS),
        group * SYMBOLS * PACKS + pack,
    );
}

fn sent_ones(frame: u32, symbol: u32) -> vec4<bool> {
    let word = codewords[frame / 64u * SYMBOLS + symbol][frame / 32u % 2u];
    return (vec4(word >> (frame % 32u)) & vec4(1u, 2u, 4u, 8u)) != vec4(0u);
}

// The twin of `vector::math::normal_quantiles`.
fn normal_quantile(uniforms: Words) -> vec4<f32> {
    let twice_tail = (vec4<f32>(min(uniforms, ~uniforms)) + 0.5) / 2147483648.0;
    let x = sqrt(6.0 - log(twice_tail * (2.0 - twice_tail))) - 3.75;
    var terms = QUANTILE_TERMS;
    var sum = vec4(0.0);
    for (var term = QUANTILE_DEGREE; term >= 0; term--) {
        sum = sum * x + terms[term];
    }
    let magnitude = sum * (1.0 - twice_tail);
    return select(magnitude, -magnitude, uniforms < vec4(0x80000000u));
}

// The values of a sent 0: the twin of `channel::Sampler::llr`.
fn sample(uniforms: Words) -> Values {
    if parameters.levels == 0u {
        let llrs = parameters.mean + parameters.deviation * normal_quantile(uniforms);
        return Values(clamp(llrs, vec4(-parameters.channel_limit), vec4(parameters.channel_limit)));
    }
    var low = vec4(0u);
    for (var span = parameters.levels; span > 1u; span -= span / 2u) {
        let probe = low + (span / 2u - 1u);
        let last = vec4(levels[probe.x].last, levels[probe.y].last, levels[probe.z].last, levels[probe.w].last);
        low = select(low, probe + 1u, uniforms > last);
    }
    return Values(vec4(levels[low.x].value, levels[low.y].value, levels[low.z].value, levels[low.w].value));
}

// A loop, so that a driver which has cut this thread's loops short leaves marks missing.
fn mark(frame: u32, bit_errors: vec4<u32>) {
    for (var lane = 0u; lane < min(4u, parameters.frames - frame); lane++) {
        atomicAdd(&report.outcomes[frame + lane].bit_errors, bit_errors[lane]);
        atomicAdd(&report.outcomes[frame + lane].marks, 2u);
    }
}

@compute @workgroup_size(CHANNEL_THREADS)
fn transmit(@builtin(global_invocation_id) id: vec3<u32>) {
    let stream = stream_of(id);
    if stream.frame >= parameters.frames {
        return;
    }
    var state = first_state(stream.frame, stream.number);
    for (var symbol = stream.first_symbol; symbol < stream.end_symbol; symbol += STREAMS) {
        let llrs = sample(next_uniforms(&state));
        let received = select(llrs, -llrs, sent_ones(stream.frame, symbol));
        frames[stream.origin + symbol * PACKS] = pack(select(received, ZERO, (roles[symbol] & PUNCTURED) != 0u));
    }
    mark(stream.frame, vec4(0u));
}

// The twin of `Experiment::bit_errors`. It draws the uniforms again, to settle ties.
@compute @workgroup_size(CHANNEL_THREADS)
fn count(@builtin(global_invocation_id) id: vec3<u32>) {
    let stream = stream_of(id);
    if stream.frame >= parameters.frames {
        return;
    }
    var state = first_state(stream.frame, stream.number);
    var bit_errors = vec4(0u);
    for (var symbol = stream.first_symbol; symbol < stream.end_symbol; symbol += STREAMS) {
        let is_low = next_uniforms(&state) <= vec4(parameters.last_misleading);
        let is_punctured = (roles[symbol] & PUNCTURED) != 0u;
        let misled = (is_low & vec4(parameters.ever_misleading != 0u)) | vec4(is_punctured);
        let posteriors = unpack(frames[stream.origin + symbol * PACKS]);
        let is_wrong = select((posteriors < ZERO) != sent_ones(stream.frame, symbol), misled, posteriors == ZERO);
        bit_errors += vec4<u32>(is_wrong & vec4((roles[symbol] & COUNTED) != 0u));
    }
    mark(stream.frame, bit_errors);
}
