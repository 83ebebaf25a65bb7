// The sum-product rule in likelihood ratios, as in `decode::simd::sum_product`.
//
//   o(u)     = exp(-|Q(u→c)|)             the odds that an input is wrong
//   a ⊞ b    = (a + b) / (1 + ab)         the odds that one of two is
//   |R(c→v)| = -ln(⊞ o(u) over all u ≠ v)
//
// An edge takes its own odds out of the total again, so that a check of any degree fits in
// registers. That cancels badly only for the weakest input, which is therefore kept apart. Under
// min*, the other edges leave their own odds in.

struct Check {
    is_odd: vec4<bool>,
    // The magnitude of the weakest input, its odds, and the combined odds of all other inputs.
    least: Values,
    weakest: Values,
    others: Values,
    is_live: vec4<bool>,
}

fn combine(a: Values, b: Values) -> Values {
    return (a + b) / (1.0 + a * b);
}

fn odds_of(magnitude: Values) -> Values {
    return exp(-min(magnitude, vec4(parameters.message_limit)));
}

fn open_check() -> Check {
    return Check(vec4(false), Values(3e38), ZERO, ZERO, vec4(false));
}

fn absorb_input(check: ptr<function, Check>, input: Values) {
    let odds = odds_of(abs(input));
    (*check).is_odd = (*check).is_odd != (input < ZERO);
    (*check).others = combine((*check).others, min((*check).weakest, odds));
    (*check).weakest = max((*check).weakest, odds);
    (*check).least = min((*check).least, abs(input));
}

fn close_check(check: ptr<function, Check>, gate: Gate) {
    (*check).is_live = is_in(gate.live);
}

fn magnitude_to(check: Check, magnitude: Values) -> Values {
    let own_odds = odds_of(magnitude);
    // The divisor vanishes only for an erasure. The weakest input is then an erasure too, and alone
    // determines the message.
    let without = saturate((check.others - own_odds) / max(1.0 - check.others * own_odds, Values(1e-30)));
    let rest = select(without, check.others, IS_MIN_STAR);
    let odds = select(combine(check.weakest, rest), check.others, magnitude == check.least);
    let magnitudes = max(-log(max(odds, vec4(exp(-parameters.message_limit)))) - NOISE, ZERO);
    return select(ZERO, magnitudes, check.is_live);
}
