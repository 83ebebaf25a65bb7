// The rule of min_sum.wgsl, for halves.wgsl.

struct Magnitudes {
    least: Halves,
    second: Halves,
}

fn no_magnitudes() -> Magnitudes {
    let limit = all_four(parameters.half_posterior_limit);
    return Magnitudes(limit, limit);
}

fn two_magnitudes(a: Halves, b: Halves) -> Magnitudes {
    return Magnitudes(min(a, b), max(a, b));
}

fn with_magnitude(so_far: Magnitudes, magnitude: Halves, exists: bool) -> Magnitudes {
    return Magnitudes(min(so_far.least, magnitude), min(so_far.second, max(so_far.least, magnitude)));
}

// Applies the integer formula of min-sum, in floats that hold it exactly. See
// `gpu::interface::Parameters::of`.
fn attenuate(magnitude: Halves) -> Halves {
    let reduced = floor(vec4<f32>(magnitude) * parameters.slope + parameters.start);
    var halves = bitcast<Halves>(vec2(pack2x16float(reduced.xy), pack2x16float(reduced.zw)));
    if HAS_OFFSET {
        halves = max(halves, Halves());
    }
    return min(halves, all_four(parameters.half_message_limit));
}

fn answer_to(magnitudes: Magnitudes) -> Answer {
    return Answer(magnitudes.least + 1.0h, attenuate(magnitudes.second), attenuate(magnitudes.least));
}
