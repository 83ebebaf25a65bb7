// The graph, and the state of a workgroup's frames.
//
// `state` has room that fresh frames read in place of messages, and then for each workgroup:
//
//   │ ring of block columns │ its snapshot, in flooding │ messages, CPM by CPM │ scratch │
//   one slot   │ row 0: PACKS packs │ row 1: PACKS packs │ … │ row Z - 1: PACKS packs │
//
// Threads lie along the elements of a slot, so that neighbours touch neighbouring words.

// One block row. This mirrors `gpu::tables::Layer`.
struct Layer {
    first_edge: u32,
    degree: u32,
    first_message: u32,
    // No two layers from this one up to `end_independent` share a column.
    end_independent: u32,
}

// The number of elements in one block column, which has PLANES values for each element.
const LENGTH = CIRCULANT * PACKS;
const SLOT = PLANES * LENGTH;
const RING = COLUMN_SLOTS * SLOT;
const SEEN = u32(FLOODING) * RING;
const POSTERIORS = RING + SEEN;
const SCRATCH = POSTERIORS + MESSAGE_SLOTS * SLOT;

@group(0) @binding(4) var<storage, read> layers: array<Layer>;
@group(0) @binding(5) var<storage, read> edges: array<Edge>;
// The threads of a workgroup pass posteriors and messages to each other through this buffer.
@coherent @group(0) @binding(6) var<storage, read_write> state: array<Packed>;

// Where they fit, the posteriors spend each dispatch in workgroup memory.
var<workgroup> on_chip: array<Packed, max(u32(ON_CHIP) * POSTERIORS, 1u)>;

var<private> thread: u32;
var<private> workgroup_index: u32;

// Orders the threads' accesses to posteriors, and if asked those to messages and frames too.
fn synchronise(with_messages: bool) {
    // Without a circulant each thread has its frames to itself, unless layers run TOGETHER.
    if CIRCULANT > 1u || TOGETHER {
        if with_messages || !ON_CHIP {
            // A workgroup barrier does not order accesses to buffers, and this barrier does.
            storageBarrier();
        }
        // This barrier orders the accesses to `on_chip`.
        workgroupBarrier();
    }
}

fn state_at(at: u32) -> u32 {
    return SHARED_STATE + workgroup_index * STATE + at;
}

// This function and the next take a posterior in the form that the kernel computes with.
fn held_posterior(at: u32) -> Packed {
    if ON_CHIP {
        return on_chip[at];
    }
    return to_held(state[state_at(at)]);
}

fn hold_posterior(at: u32, value: Packed) {
    if ON_CHIP {
        on_chip[at] = value;
    } else {
        state[state_at(at)] = from_held(value);
    }
}

fn posterior(at: u32) -> Packed {
    return from_held(held_posterior(at));
}

fn set_posterior(at: u32, value: Packed) {
    hold_posterior(at, to_held(value));
}

// This function and the next return a place in the first plane.
fn message_at(layer: Layer, edge: u32, element: u32) -> u32 {
    return state_at(POSTERIORS + (layer.first_message + edge) * SLOT + element);
}

fn ring_at(column: u32, element: u32) -> u32 {
    return column % COLUMN_SLOTS * SLOT + element;
}

// Returns the index of an element's variable node in its frame.
fn variable_at(column: u32, element: u32) -> u32 {
    return column * CIRCULANT + element / PACKS;
}

// One check node in the four frames of a pack.
struct Node {
    layer: Layer,
    element: u32,
    // Columns before this one are decided: they send, and do not receive.
    first_open: u32,
    gate: Gate,
}

// Whether a frame can wait in its lane while others are updated.
const HAS_WAITING_FRAMES = !REFILLS_LANES || SKIPS_SETTLED;

// Returns what the kernel needs in order to update only these frames. Compilers leave such work
// inside a loop, so it is done ahead of the loop over the checks. Where no frame waits, an empty
// lane is updated like any other.
fn gate_for(live: Frames) -> Gate {
    return gate_of(select(ALL_FRAMES, live, HAS_WAITING_FRAMES));
}
