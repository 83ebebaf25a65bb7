// The beliefs of non_binary.wgsl as logarithms in quantiser steps. The best value of a symbol has
// 0.

// No belief is below this one.
const IMPOSSIBLE = Values(-(1i << 16u));
// What an edge keeps before its first message.
const NO_MESSAGE = ZERO;

fn saturated(belief: Values) -> Values {
    return max(belief, Values(-Scalar(parameters.posterior_limit)));
}

fn admit(column: u32, element: u32) {
    let at = ring_at(column, element);
    let variable = variable_at(column, element);
    if HAS_SYMBOL_INPUT && parameters.has_symbol_input != 0u {
        for (var value = 0u; value < Q; value++) {
            let likelihood = unpack(frame_values(FRAME_BITS + variable * Q + value));
            admit_posterior(at + value * LENGTH, pack(saturated(likelihood)));
        }
        return;
    }
    // Each bit doubles the values that have a belief.
    admit_posterior(at, pack(ZERO));
    for (var bit = 0u; bit < SYMBOL_BITS; bit++) {
        let llr = unpack(frame_values(variable * SYMBOL_BITS + bit));
        for (var value = 0u; value < 1u << bit; value++) {
            let so_far = unpack(posterior(at + value * LENGTH));
            admit_posterior(at + value * LENGTH, pack(saturated(so_far + min(llr, ZERO))));
            admit_posterior(at + (value + (1u << bit)) * LENGTH, pack(saturated(so_far - max(llr, ZERO))));
        }
    }
}

fn is_tie(a: Values, b: Values) -> vec4<bool> {
    return a == b;
}

// Returns the LLR of a bit from the best beliefs with a 0 and with a 1 there.
fn llr_of(best_zero: Values, best_one: Values) -> Values {
    return best_zero - best_one;
}

// Returns how far the best value leads the second.
fn certainty_of(column: u32, element: u32) -> vec4<f32> {
    let ranking = rank(ring_at(column, element), 1u);
    return vec4<f32>(ranking.best - ranking.second);
}
