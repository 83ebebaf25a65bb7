// The variable nodes and the stop test of a non-binary code, as in `decode::non_binary`. A block
// column has a plane of beliefs for each of the Q values of a variable node. Whether a belief is a
// probability or a logarithm is up to probabilities.wgsl or logarithms.wgsl.

const Q = PLANES;

// One nonzero entry of H, so each row of a CPM has a separate one. This mirrors
// `gpu::tables::Term`.
struct Edge {
    // Where the symbol lies in the first plane, before multiplying by PACKS.
    place: u32,
    column: u32,
    label: u32,
}

// The best value of a symbol, its belief, the belief of the second best, and the sum of all beliefs
// but the best.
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

fn decide(column: u32, element: u32) {
    for (var bit = 0u; bit < SYMBOL_BITS; bit++) {
        var best_zero = IMPOSSIBLE;
        var best_one = IMPOSSIBLE;
        for (var pair = 0u; pair < Q / 2u; pair++) {
            let low = ring_at(column, element) + (pair + ((pair >> bit) << bit)) * LENGTH;
            best_zero = max(best_zero, unpack(posterior(low)));
            best_one = max(best_one, unpack(posterior(low + (LENGTH << bit))));
        }
        set_frame_values(variable_at(column, element) * SYMBOL_BITS + bit, pack(llr_of(best_zero, best_one)));
    }
}

// Returns where one digit of what an edge keeps lies, from the place of its lowest digit.
fn digit_at(at: u32, digit: u32) -> u32 {
    return at + digit * (MESSAGE_SLOTS / DIGITS) * SLOT;
}

fn clear_messages(layer: Layer, element: u32) {
    if REFILLS_LANES && (lanes.fresh & lanes.present) == 0u {
        return;
    }
    for (var plane = 0u; plane < layer.degree * Q * DIGITS; plane++) {
        let message = &state[digit_at(message_at(layer, 0u, element) + plane / DIGITS * LENGTH, plane % DIGITS)];
        if REFILLS_LANES {
            *message = blend(*message, pack(NO_MESSAGE), lanes.fresh);
        } else {
            *message = pack(NO_MESSAGE);
        }
    }
}

fn ranked(so_far: Ranking, at: u32, pair: vec2<u32>) -> Ranking {
    let belief = unpack(posterior(at + pair.x * LENGTH));
    let loser = min(so_far.best, belief);
    let choice = select(so_far.choice, vec4(pair.y), belief > so_far.best);
    return Ranking(choice, max(so_far.best, belief), max(so_far.second, loser), so_far.rest + loser);
}

// Ranks the values of the label times the symbol at this place. The first four values are taken
// without a loop, so that GF(4) needs none.
fn rank(at: u32, label: u32) -> Ranking {
    var pair = vec2(1u, label);
    var ranking = ranked(ranked(Ranking(vec4(0u), IMPOSSIBLE, IMPOSSIBLE, ZERO), at, vec2(0u)), at, pair);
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
