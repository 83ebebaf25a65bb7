// The variable nodes and the stop test of a non-binary code, as in `decode::non_binary`. A block
// column has a plane of probabilities for each of the Q values of a variable node.

const Q = PLANES;

// One nonzero entry of H, so each row of a CPM has a separate one. This mirrors
// `gpu::tables::Term`.
struct Edge {
    // Where the symbol lies in the first plane, before multiplying by PACKS.
    place: u32,
    column: u32,
    label: u32,
}

// The best value of a symbol, its probability, the probability of the second best, and the sum of
// all probabilities but the best.
struct Ranking {
    choice: vec4<u32>,
    best: Values,
    second: Values,
    rest: Values,
}

// The frames that an update may change.
alias Gate = Frames;

fn gate_of(live: Frames) -> Gate {
    return live;
}

fn edge_of(layer: Layer, k: u32, element: u32) -> Edge {
    return edges[(layer.first_edge + k) * CIRCULANT + element / PACKS];
}

fn posterior_at(edge: Edge, element: u32) -> u32 {
    return edge.place * PACKS + element % PACKS;
}

fn times_alpha(value: u32) -> u32 {
    return (value << 1u) ^ select(0u, POLYNOMIAL, 2u * value >= Q);
}

// Steps x through the values 0, 1, α, α², …, and keeps y at x times the label.
fn next_pair(pair: vec2<u32>, label: u32) -> vec2<u32> {
    return select(vec2(times_alpha(pair.x), times_alpha(pair.y)), vec2(1u, label), pair.x == 0u);
}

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

fn decide(column: u32, element: u32) {
    for (var bit = 0u; bit < SYMBOL_BITS; bit++) {
        var best_zero = ZERO;
        var best_one = ZERO;
        for (var pair = 0u; pair < Q / 2u; pair++) {
            let low = ring_at(column, element) + (pair + ((pair >> bit) << bit)) * LENGTH;
            best_zero = max(best_zero, posterior(low));
            best_one = max(best_one, posterior(low + (LENGTH << bit)));
        }
        // A coarse logarithm must not change the sign.
        let magnitude = max(abs(log(best_zero / best_one)), Values(1.0 - NEAR_TIE));
        let llr = select(magnitude, -magnitude, best_one > best_zero);
        let index = variable_at(column, element) * SYMBOL_BITS + bit;
        set_frame_values(index, select(llr, ZERO, is_tie(best_zero, best_one)));
    }
}

// Resets the messages of a check to 1. An edge keeps the reciprocal of its message.
fn clear_messages(layer: Layer, element: u32) {
    if REFILLS_LANES && (lanes.fresh & lanes.present) == 0u {
        return;
    }
    for (var plane = 0u; plane < layer.degree * Q; plane++) {
        let message = &state[message_at(layer, 0u, element) + plane * LENGTH];
        if REFILLS_LANES {
            *message = blend(*message, Values(1.0), lanes.fresh);
        } else {
            *message = Values(1.0);
        }
    }
}

fn ranked(so_far: Ranking, at: u32, pair: vec2<u32>) -> Ranking {
    let probability = posterior(at + pair.x * LENGTH);
    let loser = min(so_far.best, probability);
    let choice = select(so_far.choice, vec4(pair.y), probability > so_far.best);
    return Ranking(choice, max(so_far.best, probability), max(so_far.second, loser), so_far.rest + loser);
}

// Ranks the values of the label times the symbol at this place. The first four values are taken
// without a loop, so that GF(4) needs none.
fn rank(at: u32, label: u32) -> Ranking {
    var pair = vec2(1u, label);
    var ranking = ranked(ranked(Ranking(vec4(0u), ZERO, ZERO, ZERO), at, vec2(0u)), at, pair);
    if Q > 2u {
        let third = next_pair(pair, label);
        pair = next_pair(third, label);
        ranking = ranked(ranked(ranking, at, third), at, pair);
    }
    if Q > 4u {
        for (var turn = 4u; turn < Q; turn++) {
            pair = next_pair(pair, label);
            ranking = ranked(ranking, at, pair);
        }
    }
    return ranking;
}

// Returns the frames in which a check is unsatisfied, if it involves one of these columns.
fn test_any_degree(layer: Layer, element: u32, columns: vec2<u32>) -> Frames {
    var syndrome = vec4(0u);
    var has_tie = vec4(false);
    var counts = false;
    for (var k = 0u; k < layer.degree; k++) {
        let edge = edge_of(layer, k, element);
        let ranking = rank(posterior_at(edge, element), edge.label);
        syndrome ^= ranking.choice;
        has_tie |= is_tie(ranking.best, ranking.second);
        counts |= columns.x <= edge.column && edge.column < columns.y;
    }
    return select(0u, frames_where((syndrome != vec4(0u)) | has_tie), counts);
}

// Returns the LLR that a decision is right.
fn certainty_of(column: u32, element: u32) -> vec4<f32> {
    let ranking = rank(ring_at(column, element), 1u);
    return max(log(ranking.best / ranking.rest), ZERO);
}
