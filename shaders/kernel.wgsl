// The work on one check node or variable node of a binary code, as in `decode::simd::kernel`.
//
//   Q(v→c) = P(v) - R(c→v)                 `to_check`
//   R(c→v) = rule(Q(u→c) for all u ≠ v)    `absorb`, `close_check` and `to_variable`
//   P(v)   = Q(v→c) + R(c→v)
//
// In a frame that waits, both the old and the new R count as zero, which leaves P as it is.

// One CPM of H. This mirrors `gpu::tables::Edge`.
struct Edge {
    // Where the posterior of element 0 lies. Elements from `wrap` on wrap around to the start of
    // the slot.
    place: u32,
    wrap: u32,
    column: u32,
}

// What a check node finds on one edge.
struct Incoming {
    at: u32,
    // An unrolled routine also reads edges that a check with a lower degree does not have.
    exists: bool,
    is_open: bool,
    posterior: Packed,
    // The message as it is stored, and as it counts.
    stored: Packed,
    message: Packed,
}

struct Outgoing {
    posterior: Packed,
    message: Packed,
}

// Whether a frame that waits will be updated again. A frame that has stopped for good no longer
// needs its messages, so they may change.
const KEEPS_MESSAGES = HAS_WINDOW || SKIPS_SETTLED;

fn posterior_at(edge: Edge, element: u32) -> u32 {
    return edge.place + select(element, element - LENGTH, CIRCULANT > 1u && element >= edge.wrap);
}

fn admit(column: u32, element: u32) {
    admit_posterior(ring_at(column, element), frame_values(variable_at(column, element)));
}

fn decide(column: u32, element: u32) {
    set_frame_values(variable_at(column, element), posterior(ring_at(column, element)));
}

fn clear_messages(layer: Layer, element: u32) {
    for (var k = 0u; k < layer.degree; k++) {
        state[message_at(layer, k, element)] = NO_MESSAGE;
    }
}

// Reads edge k of a check. In place of an edge that does not exist it reads the first once more,
// which is harmless and spares the reads a branch.
fn receive(node: Node, k: u32, exists: bool) -> Incoming {
    let index = select(0u, k, exists);
    let edge = edges[node.layer.first_edge + index];
    let at = posterior_at(edge, node.element);
    // A pack of fresh frames reads the start of `state`, which stays in the cache.
    let is_all_fresh = !CLEARS_MESSAGES && lanes.fresh == ALL_FRAMES;
    let stored = state[select(message_at(node.layer, 0u, 0u), 0u, is_all_fresh) + node.element + index * LENGTH];
    let is_open = exists && (!HAS_WINDOW || edge.column >= node.first_open);
    return Incoming(at, exists, is_open, held_posterior(SEEN + at), stored, as_it_counts(stored, node.gate));
}

fn send(node: Node, k: u32, incoming: Incoming, check: Check) {
    if incoming.is_open {
        var now = incoming.posterior;
        if FLOODING {
            now = held_posterior(incoming.at);
        }
        let outgoing = to_variable(check, incoming, now, node.gate);
        hold_posterior(incoming.at, outgoing.posterior);
        state[message_at(node.layer, 0u, 0u) + node.element + k * LENGTH] = outgoing.message;
    }
}

// Updates one check node. `gpu::unrolled` writes this out without loops for the common degrees.
fn update_any_degree(node: Node) {
    var check = open_check();
    for (var k = 0u; k < node.layer.degree; k++) {
        absorb(&check, receive(node, k, true));
    }
    close_check(&check, node.gate);
    for (var k = 0u; k < node.layer.degree; k++) {
        send(node, k, receive(node, k, true), check);
    }
}

// The parity of the decisions on some edges of a check. Under a window, the check counts only if it
// involves one of the columns under test.
struct Parity {
    odd: Frames,
    untied: Frames,
    counts: bool,
}

const NO_EDGES = Parity(0u, ALL_FRAMES, false);

fn joined(a: Parity, b: Parity) -> Parity {
    return Parity(a.odd ^ b.odd, a.untied & b.untied, a.counts || b.counts);
}

// Returns the parity of edge k, or of no edge if it does not exist. Like `receive`, it then reads
// the first edge again, of which only the sign must not count twice.
fn parity_at(layer: Layer, k: u32, exists: bool, element: u32, columns: vec2<u32>) -> Parity {
    let edge = edges[layer.first_edge + select(0u, k, exists)];
    let value = posterior(posterior_at(edge, element));
    let is_among = !HAS_WINDOW || (columns.x <= edge.column && edge.column < columns.y);
    return Parity(select(0u, negative_frames(value), exists), nonzero_frames(value), is_among);
}

fn failing(parity: Parity) -> Frames {
    return select(0u, (parity.odd | ~parity.untied) & ALL_FRAMES, parity.counts);
}

// Returns the frames in which a check fails. `gpu::unrolled` writes this out without loops for the
// common degrees.
fn test_any_degree(layer: Layer, element: u32, columns: vec2<u32>) -> Frames {
    var parity = NO_EDGES;
    for (var k = 0u; k < layer.degree; k++) {
        parity = joined(parity, parity_at(layer, k, true, element, columns));
    }
    return failing(parity);
}

// Returns the LLR that a decision is right.
fn certainty_of(column: u32, element: u32) -> vec4<f32> {
    return vec4<f32>(abs(unpack(posterior(ring_at(column, element)))));
}
