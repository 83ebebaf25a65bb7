// Approximate min* in integers, as in `decode::simd::min_star`.
//
//   a ⊞ b    = min(a, b) - f(|a - b|) + f(a + b)
//   |R(c→v)| = the boxplus of all inputs, without the weakest if that is v's own

// A magnitude beyond the reach of f, so that a boxplus with it changes nothing.
const CERTAIN = 1i << 24u;

struct Check {
    is_odd: vec4<bool>,
    least: Values,
    // The boxplus of all inputs but the weakest. `close_check` sets `all` to that of all inputs.
    others: Values,
    all: Values,
}

fn box_plus(a: Values, b: Values) -> Values {
    let loss = (correction(abs(a - b)) - correction(a + b)) << vec4(parameters.correction_unit);
    return max(min(a, b) - loss, ZERO);
}

fn clipped(magnitude: Values) -> Values {
    return min(magnitude, Values(Scalar(parameters.posterior_limit)));
}

fn open_check() -> Check {
    return Check(vec4(false), Values(CERTAIN), Values(2 * CERTAIN), ZERO);
}

fn absorb_input(check: ptr<function, Check>, input: Values) {
    let magnitude = clipped(abs(input));
    (*check).is_odd = (*check).is_odd != (input < ZERO);
    (*check).others = box_plus((*check).others, max((*check).least, magnitude));
    (*check).least = min((*check).least, magnitude);
}

fn close_check(check: ptr<function, Check>, gate: Gate) {
    let limit = select(ZERO, Values(Scalar(parameters.message_limit)), is_in(gate.live));
    (*check).all = min(box_plus((*check).others, (*check).least), limit);
    (*check).others = min((*check).others, limit);
}

fn magnitude_to(check: Check, magnitude: Values) -> Values {
    return select(check.all, check.others, clipped(magnitude) == check.least);
}
