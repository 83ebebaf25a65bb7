// The sum-product rule in likelihood ratios: the twin of `decode::simd::sum_product`.

// The odds that the inputs so far hold an odd number of wrong ones.
alias Check = Values;

var<private> odds_before: array<Values, MAX_DEGREE>;

fn combine(a: Values, b: Values) -> Values {
    return (a + b) / (1.0 + a * b);
}

fn odds_of(magnitude: Values) -> Values {
    return exp(-min(magnitude, vec4(parameters.message_limit)));
}

fn open_check() -> Check {
    return ZERO;
}

fn absorb(check: ptr<function, Check>, edge: u32, magnitude: Values) {
    odds_before[edge] = *check;
    *check = combine(*check, odds_of(magnitude));
}

fn close_check(check: ptr<function, Check>) {
    *check = ZERO;
}

fn emit(check: ptr<function, Check>, edge: u32, magnitude: Values) -> Values {
    let odds = max(combine(odds_before[edge], *check), vec4(exp(-parameters.message_limit)));
    *check = combine(*check, odds_of(magnitude));
    return max(-log(odds) - NOISE, ZERO);
}
