// The passes of FFT-QSPA over one block row or block column: the twin of `decode::non_binary`.
// A block column has a plane of probabilities for each of the Q values of a symbol.

const Q = PLANES;

// The twin of `gpu::shader::Term`. Each row of a CPM has its own.
struct Edge {
    // Of its symbol in the first plane, were there one pack.
    place: u32,
    column: u32,
    label: u32,
}

// The best value of a symbol, its probability, that of the second, and the sum of all but the best.
struct Ranking {
    choice: vec4<u32>,
    best: Values,
    second: Values,
    rest: Values,
}

var<private> beliefs: array<Values, Q>;

fn edge_of(layer: Layer, k: u32, element: u32) -> Edge {
    return edges[(layer.first_edge + k) * CIRCULANT + element / PACKS];
}

fn posterior_at(edge: Edge, element: u32) -> u32 {
    return edge.place * PACKS + element % PACKS;
}

// This thread's own room for Q values: the spectrum of each edge, then the product of those before
// each edge, then the product of those that have been emitted to.
fn scratch_at(index: u32, frequency: u32) -> u32 {
    return own_group * STATE + SCRATCH + (index * Q + frequency) * THREADS + thread;
}

fn times_alpha(value: u32) -> u32 {
    return (value << 1u) ^ select(0u, POLYNOMIAL, 2u * value >= Q);
}

// Walks through the values 0, 1, α, α², … in x, each with its product with a label in y.
fn next_pair(pair: vec2<u32>, label: u32) -> vec2<u32> {
    return select(vec2(times_alpha(pair.x), times_alpha(pair.y)), vec2(1u, label), pair.x == 0u);
}

// The Walsh-Hadamard transform of `beliefs`.
fn transform() {
    for (var span = 1u; span < Q; span *= 2u) {
        for (var pair = 0u; pair < Q / 2u; pair++) {
            let low = pair + (pair & ~(span - 1u));
            let a = beliefs[low];
            let b = beliefs[low + span];
            beliefs[low] = a + b;
            beliefs[low + span] = a - b;
        }
    }
}

fn admit(column: u32, element: u32) {
    beliefs[0] = Values(1.0);
    for (var bit = 0u; bit < SYMBOL_BITS; bit++) {
        let llr = frames[frame_at(column, element) + bit * PACKS];
        let against = select(exp(-abs(llr)), Values(1.0), llr == ZERO);
        for (var value = 0u; value < 1u << bit; value++) {
            let so_far = beliefs[value];
            let unlikely = max(so_far * against, Values(LEAST_POSTERIOR));
            beliefs[value] = select(so_far, unlikely, llr < ZERO);
            beliefs[value + (1u << bit)] = select(unlikely, so_far, llr < ZERO);
        }
    }
    for (var value = 0u; value < Q; value++) {
        set_posterior(ring_at(column, element) + value * LENGTH, beliefs[value]);
    }
}

fn is_tie(a: Values, b: Values) -> vec4<bool> {
    return min(a, b) >= max(a, b) * NEAR_TIE;
}

fn decide(column: u32, element: u32) {
    for (var bit = 0u; bit < SYMBOL_BITS; bit++) {
        var best = array(ZERO, ZERO);
        for (var value = 0u; value < Q; value++) {
            let side = (value >> bit) & 1u;
            best[side] = max(best[side], posterior(ring_at(column, element) + value * LENGTH));
        }
        // A coarse logarithm must not change the sign.
        let magnitude = max(abs(log(best[0] / best[1])), Values(1.0 - NEAR_TIE));
        let llr = select(magnitude, -magnitude, best[1] > best[0]);
        frames[frame_at(column, element) + bit * PACKS] = select(llr, ZERO, is_tie(best[0], best[1]));
    }
}

// An edge keeps the reciprocal of its message.
fn clear_messages(layer: Layer, element: u32) {
    for (var plane = 0u; plane < layer.degree * Q; plane++) {
        state[message_at(layer, 0u, element) + plane * LENGTH] = Values(1.0);
    }
}

fn absorb(layer: Layer, k: u32, element: u32) {
    let edge = edge_of(layer, k, element);
    var pair = vec2(0u);
    for (var turn = 0u; turn < Q; turn++) {
        let seen = posterior(SEEN + posterior_at(edge, element) + pair.x * LENGTH);
        beliefs[pair.y] = seen * state[message_at(layer, k, element) + pair.x * LENGTH];
        pair = next_pair(pair, edge.label);
    }
    transform();
    let scale = 1.0 / beliefs[0];
    for (var frequency = 0u; frequency < Q; frequency++) {
        var before = Values(1.0);
        if k > 0u {
            before = state[scratch_at(MAX_DEGREE + k - 1u, frequency)] * state[scratch_at(k - 1u, frequency)];
        }
        state[scratch_at(MAX_DEGREE + k, frequency)] = before;
        state[scratch_at(k, frequency)] = beliefs[frequency] * scale;
    }
}

fn emit(layer: Layer, k: u32, element: u32, live: vec4<bool>) {
    let edge = edge_of(layer, k, element);
    let own = posterior_at(edge, element);
    let message = message_at(layer, k, element);
    var largest = ZERO;
    for (var index = 0u; index < Q; index++) {
        let after = select(state[scratch_at(2u * MAX_DEGREE, index)], Values(1.0), k + 1u == layer.degree);
        state[scratch_at(2u * MAX_DEGREE, index)] = after * state[scratch_at(k, index)];
        beliefs[index] = state[scratch_at(MAX_DEGREE + k, index)] * after;
        largest = max(largest, posterior(own + index * LENGTH) * state[message + index * LENGTH]);
    }
    transform();
    let scale = 1.0 / largest;
    var pair = vec2(0u);
    for (var turn = 0u; turn < Q; turn++) {
        let plane = pair.x * LENGTH;
        let old = posterior(own + plane);
        let kept = state[message + plane];
        let input = old * kept * scale;
        let updated = max(input * max(beliefs[pair.y], Values(f32(Q) * LEAST_MESSAGE)), Values(LEAST_POSTERIOR));
        set_posterior(own + plane, select(old, updated, live));
        state[message + plane] = select(kept, input / updated, live);
        pair = next_pair(pair, edge.label);
    }
}

// Updates one check in the `live` frames. Columns before `first_open` are decided.
fn update_check(layer: Layer, element: u32, first_open: u32, live: vec4<bool>) {
    for (var k = 0u; k < layer.degree; k++) {
        absorb(layer, k, element);
    }
    for (var remaining = layer.degree; remaining > 0u; remaining--) {
        if edge_of(layer, remaining - 1u, element).column < first_open {
            break;
        }
        emit(layer, remaining - 1u, element, live);
    }
}

// Of the symbol at this place times a label.
fn rank(at: u32, label: u32) -> Ranking {
    var ranking = Ranking();
    var pair = vec2(0u);
    for (var turn = 0u; turn < Q; turn++) {
        let belief = posterior(at + pair.x * LENGTH);
        let loser = min(ranking.best, belief);
        let choice = select(ranking.choice, vec4(pair.y), belief > ranking.best);
        ranking = Ranking(choice, max(ranking.best, belief), max(ranking.second, loser), ranking.rest + loser);
        pair = next_pair(pair, label);
    }
    return ranking;
}

// Whether a check is unsatisfied, if it involves one of these columns.
fn violates(layer: Layer, element: u32, first_column: u32, end_column: u32) -> vec4<bool> {
    var syndrome = vec4(0u);
    var has_tie = vec4(false);
    var counts = false;
    for (var k = 0u; k < layer.degree; k++) {
        let edge = edge_of(layer, k, element);
        let ranking = rank(posterior_at(edge, element), edge.label);
        syndrome ^= ranking.choice;
        has_tie |= is_tie(ranking.best, ranking.second);
        counts |= first_column <= edge.column && edge.column < end_column;
    }
    return ((syndrome != vec4(0u)) | has_tie) & vec4(counts);
}

// The LLR that a decision is right.
fn certainty_of(column: u32, element: u32) -> vec4<f32> {
    let ranking = rank(ring_at(column, element), 1u);
    return max(log(ranking.best / ranking.rest), ZERO);
}
