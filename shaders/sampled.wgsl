// The noise for channel.wgsl where each bit passes through an independent channel and takes one
// uniform.

// A channel value and the last uniform that gives it. This mirrors `channel::Level`.
struct Level {
    last: u32,
    value: f32,
}

// The levels of the channel, after a guide that narrows the search among them. See
// `gpu::tables::guided_levels`.
struct Levels {
    // For each value of the top GUIDE_BITS of a uniform, the first level that it can give.
    guide: array<u32, (1u << GUIDE_BITS) + 1u>,
    all: array<Level>,
}

// This shares its binding with `wrong_positions`, since no entry point uses both.
@group(0) @binding(5) var<storage, read> levels: Levels;

// Returns the standard normal value of each uniform, as `vector::math::normal_quantiles` does.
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

// Returns the channel values of a sent 0, as `channel::Sampler::llr` does.
fn values_of_zero(stream: Stream, bit: u32, uniforms: Words) -> Values {
    if parameters.levels == 0u {
        let llrs = parameters.mean + parameters.deviation * normal_quantile(uniforms);
        return Values(clamp(llrs, vec4(-parameters.channel_limit), vec4(parameters.channel_limit)));
    }
    let top = uniforms >> vec4(32u - GUIDE_BITS);
    var low = guide_at(top);
    var high = guide_at(top + 1u);
    let all = &levels.all;
    while any(low < high) {
        let probe = (low + high) / 2u;
        let is_above = uniforms > vec4((*all)[probe.x].last, (*all)[probe.y].last, (*all)[probe.z].last, (*all)[probe.w].last);
        low = select(low, probe + 1u, is_above);
        high = select(probe, high, is_above);
    }
    return Values(vec4((*all)[low.x].value, (*all)[low.y].value, (*all)[low.z].value, (*all)[low.w].value));
}

fn guide_at(top: Words) -> Words {
    return vec4(levels.guide[top.x], levels.guide[top.y], levels.guide[top.z], levels.guide[top.w]);
}

fn is_misled(stream: Stream, bit: u32, uniforms: Words) -> vec4<bool> {
    return (uniforms <= vec4(parameters.last_misleading)) & vec4(parameters.ever_misleading != 0u);
}
