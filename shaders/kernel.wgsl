// The passes over one block row or block column of a binary code: the twin of
// `decode::simd::kernel`.

// The twin of `decode::plan::Edge`.
struct Edge {
    slot: u32,
    shift: u32,
    column: u32,
}

// The posterior that this element of a layer meets on an edge.
fn posterior_at(edge: Edge, element: u32) -> u32 {
    let turned = element + edge.shift * PACKS;
    return edge.slot * LENGTH + select(turned, turned - LENGTH, turned >= LENGTH);
}

fn admit(column: u32, element: u32) {
    set_posterior(ring_at(column, element), frames[frame_at(column, element)]);
}

fn decide(column: u32, element: u32) {
    frames[frame_at(column, element)] = posterior(ring_at(column, element));
}

fn clear_messages(layer: Layer, element: u32) {
    for (var k = 0u; k < layer.degree; k++) {
        state[message_at(layer, k, element)] = Packed();
    }
}

// Updates one check in the `live` frames. Columns before `first_open` are decided.
fn update_check(layer: Layer, element: u32, first_open: u32, live: vec4<bool>) {
    var check = open_check();
    var is_odd = vec4(false);
    for (var k = 0u; k < layer.degree; k++) {
        let seen = unpack(posterior(SEEN + posterior_at(edges[layer.first_edge + k], element)));
        let input = seen - unpack(state[message_at(layer, k, element)]);
        absorb(&check, k, abs(input));
        is_odd = is_odd != (input < ZERO);
    }
    close_check(&check);
    for (var remaining = layer.degree; remaining > 0u; remaining--) {
        let k = remaining - 1u;
        let edge = edges[layer.first_edge + k];
        if edge.column < first_open {
            break;
        }
        let at = posterior_at(edge, element);
        let old = unpack(state[message_at(layer, k, element)]);
        let input = unpack(posterior(SEEN + at)) - old;
        let magnitude = emit(&check, k, abs(input));
        let message = select(old, select(magnitude, -magnitude, is_odd != (input < ZERO)), live);
        let wanted = unpack(posterior(at)) + (message - old);
        let limit = Values(Scalar(parameters.posterior_limit));
        let updated = select(clamp(wanted, -limit, limit), wanted, IS_FLOAT);
        set_posterior(at, pack(updated));
        state[message_at(layer, k, element)] = pack(message - (wanted - updated));
    }
}

// Whether a check is unsatisfied, if it involves one of these columns.
fn violates(layer: Layer, element: u32, first_column: u32, end_column: u32) -> vec4<bool> {
    var is_odd = vec4(false);
    var has_tie = vec4(false);
    var counts = false;
    for (var k = 0u; k < layer.degree; k++) {
        let edge = edges[layer.first_edge + k];
        let values = unpack(posterior(posterior_at(edge, element)));
        is_odd = is_odd != (values < ZERO);
        has_tie |= values == ZERO;
        counts |= first_column <= edge.column && edge.column < end_column;
    }
    return (is_odd | has_tie) & vec4(counts);
}

// The LLR that a decision is right.
fn certainty_of(column: u32, element: u32) -> vec4<f32> {
    return vec4<f32>(abs(unpack(posterior(ring_at(column, element)))));
}
