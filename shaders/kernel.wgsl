// The state of a workgroup's frames, and the passes over one block row or block column of it:
// the twin of `decode::simd::kernel`. Threads are laid along the rows of the circulant.

// The twins of `decode::plan`.
struct Edge {
    slot: u32,
    shift: u32,
    column: u32,
}

struct Layer {
    first_edge: u32,
    degree: u32,
    first_message: u32,
    first_column: u32,
}

struct Step {
    first_layer: u32,
    first_free_layer: u32,
    first_new_layer: u32,
    end_layer: u32,
    end_settled: u32,
    end_watched: u32,
    first_column: u32,
    end_decided: u32,
    first_new_column: u32,
    end_column: u32,
    iterations: u32,
}

// Elements of one block column.
const LENGTH = CIRCULANT * PACKS;
const RING = COLUMN_SLOTS * LENGTH;
// Flooding keeps a second ring, with the posteriors of the previous iteration.
const SEEN = u32(FLOODING) * RING;
const POSTERIORS = RING + SEEN;
const STATE = POSTERIORS + MESSAGE_SLOTS * LENGTH;

@group(0) @binding(3) var<storage, read> steps: array<Step>;
@group(0) @binding(4) var<storage, read> layers: array<Layer>;
@group(0) @binding(5) var<storage, read> edges: array<Edge>;
@group(0) @binding(6) var<storage, read> soft_weights: array<u32>;
// For each workgroup, its posteriors and then its messages.
@group(0) @binding(7) var<storage, read_write> state: array<Packed>;

// Where they fit, the posteriors spend each dispatch in workgroup memory.
var<workgroup> on_chip: array<Packed, max(u32(ON_CHIP) * POSTERIORS, 1u)>;

var<private> thread: u32;
var<private> own_group: u32;

// With circulant size 1 each thread has its frames to itself.
fn synchronise() {
    if CIRCULANT > 1u {
        if !ON_CHIP {
            storageBarrier();
        }
        workgroupBarrier();
    }
}

fn posterior(at: u32) -> Packed {
    if ON_CHIP {
        return on_chip[at];
    }
    return state[own_group * STATE + at];
}

fn set_posterior(at: u32, value: Packed) {
    if ON_CHIP {
        on_chip[at] = value;
    } else {
        state[own_group * STATE + at] = value;
    }
}

// The posterior that this element of a layer meets on an edge.
fn posterior_at(edge: Edge, element: u32) -> u32 {
    let turned = element + edge.shift * PACKS;
    return edge.slot * LENGTH + select(turned, turned - LENGTH, turned >= LENGTH);
}

fn message_at(layer: Layer, edge: u32, element: u32) -> u32 {
    return own_group * STATE + POSTERIORS + (layer.first_message + edge) * LENGTH + element;
}

fn ring_at(column: u32, element: u32) -> u32 {
    return column % COLUMN_SLOTS * LENGTH + element;
}

fn frame_at(column: u32, element: u32) -> u32 {
    return (own_group * BLOCK_COLUMNS + column) * LENGTH + element;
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

// The twin of `decode::SoftStop`.
fn soft_weight(column: u32, element: u32) -> vec4<u32> {
    let magnitude = vec4<f32>(abs(unpack(posterior(ring_at(column, element)))));
    let entry = min(vec4<u32>(magnitude * parameters.entries_per_unit), vec4(arrayLength(&soft_weights) - 1u));
    return vec4(soft_weights[entry.x], soft_weights[entry.y], soft_weights[entry.z], soft_weights[entry.w]);
}
