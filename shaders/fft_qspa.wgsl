// The check node of FFT-QSPA over any field, as in `decode::non_binary`.
//
//   Q(v→c, a) = P(v, a) / R(c→v, a)
//   R(c→v, a) = W(the product of W(Q(u→c)) over all u ≠ v) at h(v)·a
//   P(v, a)   = Q(v→c, a) · R(c→v, a)
//
// W is the Walsh-Hadamard transform, and h the label of an edge.

// The Q values that are being transformed. If they do not fit the registers, they lie in the
// scratch memory instead.
var<private> beliefs: array<Values, select(1u, Q, BELIEFS_IN_REGISTERS)>;

fn belief(value: u32) -> Values {
    if BELIEFS_IN_REGISTERS {
        return beliefs[value];
    }
    return state[scratch_at(2u * MAX_DEGREE + 1u, value)];
}

fn set_belief(value: u32, to: Values) {
    if BELIEFS_IN_REGISTERS {
        beliefs[value] = to;
    } else {
        state[scratch_at(2u * MAX_DEGREE + 1u, value)] = to;
    }
}

// Returns a place in this thread's scratch memory, which holds sets of Q values: the spectrum of
// each edge, the product of the spectra before each edge, the product of the spectra whose edges
// have their messages, and perhaps the beliefs.
fn scratch_at(index: u32, frequency: u32) -> u32 {
    return state_at(SCRATCH + (index * Q + frequency) * THREADS + thread);
}

// Applies the Walsh-Hadamard transform to the beliefs. Taking two stages at a time halves the
// passes over them.
fn transform() {
    for (var span = 1u; 4u * span <= Q; span *= 4u) {
        for (var group = 0u; group < Q / 4u; group++) {
            let low = group + 3u * (group & ~(span - 1u));
            let a = belief(low);
            let b = belief(low + span);
            let c = belief(low + 2u * span);
            let d = belief(low + 3u * span);
            set_belief(low, (a + b) + (c + d));
            set_belief(low + span, (a - b) + (c - d));
            set_belief(low + 2u * span, (a + b) - (c + d));
            set_belief(low + 3u * span, (a - b) - (c - d));
        }
    }
    for (var low = 0u; low < SYMBOL_BITS % 2u * Q / 2u; low++) {
        let a = belief(low);
        let b = belief(low + Q / 2u);
        set_belief(low, a + b);
        set_belief(low + Q / 2u, a - b);
    }
}

fn absorb(layer: Layer, k: u32, element: u32) {
    let edge = edge_of(layer, k, element);
    var pair = vec2(0u);
    for (var turn = 0u; turn < Q; turn++) {
        let seen = posterior(SEEN + posterior_at(edge, element) + pair.x * LENGTH);
        set_belief(pair.y, seen * state[message_at(layer, k, element) + pair.x * LENGTH]);
        pair = next_pair(pair, edge.label);
    }
    transform();
    let scale = 1.0 / belief(0u);
    for (var frequency = 0u; frequency < Q; frequency++) {
        var before = Values(1.0);
        if k > 0u {
            before = state[scratch_at(MAX_DEGREE + k - 1u, frequency)] * state[scratch_at(k - 1u, frequency)];
        }
        state[scratch_at(MAX_DEGREE + k, frequency)] = before;
        state[scratch_at(k, frequency)] = belief(frequency) * scale;
    }
}

// Writes the posterior and the message of one value of an edge, to the two places in `at`.
fn update_value(node: Node, at: vec2<u32>, old: Values, kept: Values, input: Values, belief: Values) {
    let updated = max(input * max(belief, Values(f32(Q) * LEAST_MESSAGE)), Values(LEAST_POSTERIOR));
    set_posterior(at.x, blend(old, updated, node.gate));
    state[at.y] = blend(kept, input / updated, node.gate);
}

fn emit(node: Node, k: u32) {
    let layer = node.layer;
    let element = node.element;
    let edge = edge_of(layer, k, element);
    let at = posterior_at(edge, element);
    let message = message_at(layer, k, element);
    var largest = ZERO;
    for (var index = 0u; index < Q; index++) {
        let after = select(state[scratch_at(2u * MAX_DEGREE, index)], Values(1.0), k + 1u == layer.degree);
        state[scratch_at(2u * MAX_DEGREE, index)] = after * state[scratch_at(k, index)];
        set_belief(index, state[scratch_at(MAX_DEGREE + k, index)] * after);
        largest = max(largest, posterior(at + index * LENGTH) * state[message + index * LENGTH]);
    }
    transform();
    let scale = 1.0 / largest;
    var pair = vec2(0u);
    for (var turn = 0u; turn < Q; turn++) {
        let plane = pair.x * LENGTH;
        let old = posterior(at + plane);
        let kept = state[message + plane];
        update_value(node, vec2(at, message) + plane, old, kept, old * kept * scale, belief(pair.y));
        pair = next_pair(pair, edge.label);
    }
}

// Updates one check node. Over GF(4), `gpu::unrolled` replaces this for the common degrees.
fn update_any_degree(node: Node) {
    for (var k = 0u; k < node.layer.degree; k++) {
        absorb(node.layer, k, node.element);
    }
    for (var remaining = node.layer.degree; remaining > 0u; remaining--) {
        if edge_of(node.layer, remaining - 1u, node.element).column < node.first_open {
            break;
        }
        emit(node, remaining - 1u);
    }
}
