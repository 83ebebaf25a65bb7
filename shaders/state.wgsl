// The plan, and the state of a workgroup's frames. Threads are laid along the rows of the circulant.

// The twins of `decode::plan`.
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

// Elements of one block column, which has PLANES values for each.
const LENGTH = CIRCULANT * PACKS;
const SLOT = PLANES * LENGTH;
const RING = COLUMN_SLOTS * SLOT;
// Flooding keeps a second ring, with the posteriors of the previous iteration.
const SEEN = u32(FLOODING) * RING;
const POSTERIORS = RING + SEEN;
const SCRATCH = POSTERIORS + MESSAGE_SLOTS * SLOT;

@group(0) @binding(3) var<storage, read> steps: array<Step>;
@group(0) @binding(4) var<storage, read> layers: array<Layer>;
@group(0) @binding(5) var<storage, read> edges: array<Edge>;
@group(0) @binding(6) var<storage, read> soft_weights: array<u32>;
// STATE values for each workgroup: its posteriors, its messages, and any scratch.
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

// These two give the place in the first plane.
fn message_at(layer: Layer, edge: u32, element: u32) -> u32 {
    return own_group * STATE + POSTERIORS + (layer.first_message + edge) * SLOT + element;
}

fn ring_at(column: u32, element: u32) -> u32 {
    return column % COLUMN_SLOTS * SLOT + element;
}

// Where the first bit of an element lies in `frames`. Each further bit is PACKS on.
fn frame_at(column: u32, element: u32) -> u32 {
    let symbol = column * CIRCULANT + element / PACKS;
    return (own_group * FRAME_BITS + symbol * SYMBOL_BITS) * PACKS + element % PACKS;
}

fn take_snapshot(slot: u32, element: u32) {
    for (var plane = 0u; plane < PLANES; plane++) {
        let at = ring_at(slot, element) + plane * LENGTH;
        set_posterior(SEEN + at, posterior(at));
    }
}

// The twin of `decode::SoftStop`.
fn soft_weight(certainty: vec4<f32>) -> vec4<u32> {
    let entry = min(vec4<u32>(certainty * parameters.entries_per_unit), vec4(arrayLength(&soft_weights) - 1u));
    return vec4(soft_weights[entry.x], soft_weights[entry.y], soft_weights[entry.z], soft_weights[entry.w]);
}
