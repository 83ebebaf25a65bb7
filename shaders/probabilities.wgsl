// The beliefs of non_binary.wgsl as probabilities, of which the largest is about 1.

// No belief is below this one.
const IMPOSSIBLE = ZERO;
// What an edge keeps before its first message. It keeps the reciprocal of each message.
const NO_MESSAGE = Values(1.0);

fn admit(column: u32, element: u32) {
    let at = ring_at(column, element);
    let variable = variable_at(column, element);
    if HAS_SYMBOL_INPUT && parameters.has_symbol_input != 0u {
        for (var value = 0u; value < Q; value++) {
            let likelihood = exp(frame_values(FRAME_BITS + variable * Q + value));
            admit_posterior(at + value * LENGTH, max(likelihood, Values(LEAST_POSTERIOR)));
        }
        return;
    }
    // Each bit doubles the values that have a probability.
    admit_posterior(at, Values(1.0));
    for (var bit = 0u; bit < SYMBOL_BITS; bit++) {
        let llr = frame_values(variable * SYMBOL_BITS + bit);
        let against = select(exp(-abs(llr)), Values(1.0), llr == ZERO);
        for (var value = 0u; value < 1u << bit; value++) {
            let so_far = posterior(at + value * LENGTH);
            let unlikely = max(so_far * against, Values(LEAST_POSTERIOR));
            admit_posterior(at + value * LENGTH, select(so_far, unlikely, llr < ZERO));
            admit_posterior(at + (value + (1u << bit)) * LENGTH, select(unlikely, so_far, llr < ZERO));
        }
    }
}

fn is_tie(a: Values, b: Values) -> vec4<bool> {
    return min(a, b) >= max(a, b) * NEAR_TIE;
}

// Returns the LLR of a bit from the best beliefs with a 0 and with a 1 there.
fn llr_of(best_zero: Values, best_one: Values) -> Values {
    // A coarse logarithm must not change the sign.
    let magnitude = max(abs(log(best_zero / best_one)), Values(1.0 - NEAR_TIE));
    return select(select(magnitude, -magnitude, best_one > best_zero), ZERO, is_tie(best_zero, best_one));
}

// Returns the LLR that a decision is right.
fn certainty_of(column: u32, element: u32) -> vec4<f32> {
    let ranking = rank(ring_at(column, element), 1u);
    return max(log(ranking.best / ranking.rest), ZERO);
}
