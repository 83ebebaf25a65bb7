// The noise for channel.wgsl where bits form symbols, as in `channel::modem::plain`.
//
// `demodulate` leaves an LLR in each slot of each symbol, and a code bit gets the sum of the LLRs
// in its slots.

// A quantiser for LLRs in fixed point. This mirrors `channel::modem::Rounding`.
struct Rounding {
    largest: u32,
    shift_before: u32,
    factor: u32,
    shift_after: u32,
    most_steps: u32,
    unit: f32,
}

// The constants of the modem at one channel point, as `gpu::modem::table` writes them.
struct Tuning {
    symbols: u32,
    length_bits: u32,
    amplitude: i32,
    roundings: array<Rounding, 2>,
    points: array<array<i32, 2>, POINTS>,
    corrections: array<i32, 2048>,
    // The quantiles of the noise, and then those of the faded amplitude.
    quantiles: array<i32, 4096>,
}

@group(0) @binding(6) var<storage, read> tuning: Tuning;
// Three lists in a row: the code bit of each slot, where the slots of each code bit start, and
// those slots in rising order.
@group(0) @binding(7) var<storage, read> mapping: array<u32>;
// For each pack and each slot, the LLR of a sent 0 in fixed point.
@group(0) @binding(8) var<storage, read_write> slot_llrs: array<Fixed>;

alias Fixed = vec4<i32>;
alias Point = array<Fixed, 2>;

fn quantiles_at(table: u32, uniforms: Words) -> Fixed {
    let tails = min(uniforms, ~uniforms);
    let exact = select(max(tails, vec4(1u)), tails & vec4(~127u), tails >= vec4(1u << 24u));
    let places = bitcast<Words>(vec4<f32>(exact)) - 0x3f800000u;
    let at = table + (((uniforms >> vec4(31u)) << vec4(10u)) | (places >> vec4(18u)));
    let nodes = &tuning.quantiles;
    let below = vec4((*nodes)[at.x], (*nodes)[at.y], (*nodes)[at.z], (*nodes)[at.w]);
    let above = vec4((*nodes)[at.x + 1u], (*nodes)[at.y + 1u], (*nodes)[at.z + 1u], (*nodes)[at.w + 1u]);
    return below + (((above - below) * Fixed((places >> vec4(8u)) & vec4(1023u)) + 512) >> vec4(10u));
}

fn noise(uniforms: Words) -> Fixed {
    let shift = NOISE_BITS - tuning.length_bits;
    return (quantiles_at(0u, uniforms) + (1 << (shift - 1u))) >> vec4(shift);
}

fn coordinates(labels: Words, axis: u32, amplitudes: Fixed) -> Fixed {
    let points = &tuning.points;
    let unit = vec4((*points)[labels.x][axis], (*points)[labels.y][axis], (*points)[labels.z][axis], (*points)[labels.w][axis]);
    return (amplitudes >> vec4(12u)) * unit + (((amplitudes & vec4(4095)) * unit + 2048) >> vec4(12u));
}

// Returns half the squared distance from the received value to the point of each label.
fn cost_of(labels: Words, received: Point, amplitudes: Fixed) -> Fixed {
    let real = min(abs(received[0] - coordinates(labels, 0u, amplitudes)), vec4(i32(MOST_DISTANCE)));
    var imaginary = Fixed();
    if IS_PLANAR {
        imaginary = min(abs(received[1] - coordinates(labels, 1u, amplitudes)), vec4(i32(MOST_DISTANCE)));
    }
    return (real * real + imaginary * imaginary) >> vec4(2u * tuning.length_bits + 1u - LLR_BITS);
}

fn combined(a: Fixed, b: Fixed) -> Fixed {
    if !IS_EXACT {
        return min(a, b);
    }
    let steps = min(abs(a - b) >> vec4(LLR_BITS - 8u), vec4(2047));
    let table = &tuning.corrections;
    return min(a, b) - vec4((*table)[steps.x], (*table)[steps.y], (*table)[steps.z], (*table)[steps.w]);
}

fn rounded(llrs: Fixed, rounding: Rounding) -> Values {
    let product = (min(Words(abs(llrs)), vec4(rounding.largest)) >> vec4(rounding.shift_before)) * rounding.factor;
    let steps = (product + (1u << (rounding.shift_after - 1u))) >> vec4(rounding.shift_after);
    let magnitude = Values(vec4<f32>(min(steps, vec4(rounding.most_steps))) * rounding.unit);
    return select(magnitude, ZERO - magnitude, llrs < Fixed());
}

// Writes the likelihoods of a symbol for the word that is sent, laid out as in
// `decode::symbol_input`.
fn put_likelihoods(stream: Stream, symbol: u32, labels: Words, received: Point, amplitudes: Fixed) {
    let first_bit = mapping[symbol * PART_BITS];
    var offsets = labels;
    for (var bit = 0u; bit < PART_BITS; bit++) {
        offsets ^= Words(sent_ones(stream.frame, first_bit + bit)) << vec4(bit);
    }
    var least = vec4(0x7fffffff);
    for (var label = 0u; label < POINTS; label++) {
        least = min(least, cost_of(vec4(label), received, amplitudes));
    }
    for (var value = 0u; value < POINTS; value++) {
        let likelihood = rounded(least - cost_of(vec4(value) ^ offsets, received, amplitudes), tuning.roundings[1]);
        frames[stream.origin + FRAME_BITS + first_bit / PART_BITS * POINTS + value] = pack(likelihood);
    }
}

@compute @workgroup_size(CHANNEL_THREADS)
fn demodulate(@builtin(global_invocation_id) id: vec3<u32>, @builtin(num_workgroups) grid: vec3<u32>) {
    let stream = stream_of(id, grid);
    if stream.frame >= parameters.frames {
        return;
    }
    var state = first_state(stream.frame, stream.number);
    let end = min((id.y + 1u) * SYMBOL_SEGMENT, tuning.symbols);
    for (var symbol = id.y * SYMBOL_SEGMENT + stream.number % STREAMS; symbol < end; symbol += STREAMS) {
        let all_labels = next_uniforms(&state);
        var amplitudes = vec4(tuning.amplitude);
        if FADES {
            amplitudes = quantiles_at(2048u, next_uniforms(&state));
        }
        for (var part = 0u; part < PARTS; part++) {
            let labels = (all_labels >> vec4(8u * part)) & vec4(POINTS - 1u);
            var received = Point(coordinates(labels, 0u, amplitudes) + noise(next_uniforms(&state)), Fixed());
            if IS_PLANAR {
                received[1] = coordinates(labels, 1u, amplitudes) + noise(next_uniforms(&state));
            }
            for (var bit = 0u; bit < PART_BITS; bit++) {
                var zero = cost_of(vec4(0u), received, amplitudes);
                var one = cost_of(vec4(1u << bit), received, amplitudes);
                for (var other = 1u; other < POINTS / 2u; other++) {
                    let label = other + ((other >> bit) << bit);
                    zero = combined(zero, cost_of(vec4(label), received, amplitudes));
                    one = combined(one, cost_of(vec4(label | (1u << bit)), received, amplitudes));
                }
                let llrs = select(one - zero, zero - one, (labels & vec4(1u << bit)) != vec4(0u));
                let slot = (symbol * PART_BITS + bit) * PARTS + part;
                slot_llrs[stream.frame / 4u * SLOTS + slot] = clamp(llrs, vec4(-i32(MOST_LLR)), vec4(i32(MOST_LLR)));
            }
            if HAS_SYMBOL_INPUT {
                put_likelihoods(stream, symbol, labels, received, amplitudes);
            }
        }
    }
    mark(stream);
}

// Returns the sum of a bit's LLRs over the transmissions so far.
fn sum_of_llrs(stream: Stream, bit: u32) -> Fixed {
    var sum = Fixed();
    for (var at = mapping[SLOTS + bit]; at < mapping[SLOTS + bit + 1u]; at++) {
        if mapping[at] < tuning.symbols * PARTS * PART_BITS {
            sum += slot_llrs[stream.frame / 4u * SLOTS + mapping[at]];
        }
    }
    return sum;
}

fn values_of_zero(stream: Stream, bit: u32, uniforms: Words) -> Values {
    return rounded(sum_of_llrs(stream, bit), tuning.roundings[0]);
}

fn is_misled(stream: Stream, bit: u32, uniforms: Words) -> vec4<bool> {
    return sum_of_llrs(stream, bit) <= Fixed();
}
