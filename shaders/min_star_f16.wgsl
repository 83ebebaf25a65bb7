// The rule of min_star.wgsl, for halves.wgsl.

// A magnitude beyond the reach of f, so that a boxplus with it changes nothing.
const CERTAIN = 512.0h;

struct Magnitudes {
    least: Halves,
    // The boxplus of all magnitudes but the least.
    others: Halves,
}

// In 8 bits, f(x) is the number of four thresholds that exceed x, so it needs no table.
fn correction(argument: Halves) -> Halves {
    let ends = bitcast<Halves>(parameters.half_thresholds);
    return (saturate(ends.x - argument) + saturate(ends.y - argument))
        + (saturate(ends.z - argument) + saturate(ends.w - argument));
}

fn box_plus(a: Halves, b: Halves) -> Halves {
    let lesser = min(a, b);
    return max(lesser - correction(max(a, b) - lesser) + correction(a + b), Halves());
}

// The magnitude of an edge that does not exist stays beyond the reach of f.
fn clipped(magnitude: Halves, exists: bool) -> Halves {
    return min(magnitude, all_four(select(FROM_512, parameters.half_posterior_limit, exists)));
}

fn no_magnitudes() -> Magnitudes {
    return Magnitudes(Halves(CERTAIN), Halves(2.0h * CERTAIN));
}

fn two_magnitudes(a: Halves, b: Halves) -> Magnitudes {
    return Magnitudes(clipped(min(a, b), true), clipped(max(a, b), true));
}

fn with_magnitude(so_far: Magnitudes, unclipped: Halves, exists: bool) -> Magnitudes {
    let magnitude = clipped(unclipped, exists);
    return Magnitudes(min(so_far.least, magnitude), box_plus(so_far.others, max(so_far.least, magnitude)));
}

fn answer_to(magnitudes: Magnitudes) -> Answer {
    let limit = all_four(parameters.half_message_limit);
    // If even the least magnitude is clipped, every edge counts as the weakest.
    let is_clipped = saturate(magnitudes.least + 1.0h - all_four(parameters.half_posterior_limit));
    let weak = fma(is_clipped, Halves(CERTAIN), magnitudes.least + 1.0h);
    return Answer(weak, min(magnitudes.others, limit), min(box_plus(magnitudes.others, magnitudes.least), limit));
}
