// The min-sum rule, as in `decode::simd::min_sum`.
//
//   |R(c→v)| = attenuate(the least |Q(u→c)| over all u ≠ v)

struct Check {
    is_odd: vec4<bool>,
    least: Values,
    second: Values,
    // The message to every edge but the weakest. `second` becomes the message to the weakest edge.
    usual: Values,
}

fn open_check() -> Check {
    let limit = Values(Scalar(parameters.posterior_limit));
    return Check(vec4(false), limit, limit, limit);
}

fn absorb_input(check: ptr<function, Check>, input: Values) {
    (*check).is_odd = (*check).is_odd != (input < ZERO);
    (*check).second = min((*check).second, max((*check).least, abs(input)));
    (*check).least = min((*check).least, abs(input));
}

fn close_check(check: ptr<function, Check>, gate: Gate) {
    (*check).usual = select(ZERO, attenuate((*check).least), is_in(gate.live));
    (*check).second = select(ZERO, attenuate((*check).second), is_in(gate.live));
}

fn magnitude_to(check: Check, magnitude: Values) -> Values {
    return select(check.usual, check.second, magnitude == check.least);
}
