// Four frames of 8-bit values in one word, which one thread owns.

alias Scalar = i32;
alias Packed = u32;

fn unpack(word: Packed) -> Values {
    return bitcast<Values>(vec4(word) << vec4(24u, 16u, 8u, 0u)) >> vec4(24u);
}

fn pack(values: Values) -> Packed {
    let bytes = (bitcast<vec4<u32>>(values) & vec4(0xffu)) << vec4(0u, 8u, 16u, 24u);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

// This function and the next two work on all four bytes at once. The sets of frames that the first
// two return have arbitrary values in the lower bits of each byte.
fn negative_frames(word: Packed) -> Frames {
    return word;
}

fn nonzero_frames(word: Packed) -> Frames {
    return ((word & 0x7f7f7f7fu) + 0x7f7f7f7fu) | word;
}

fn blend(old: Packed, updated: Packed, live: Frames) -> Packed {
    return (updated & bytes_of(live)) | (old & ~bytes_of(live));
}

// Returns a mask of the whole bytes of these frames.
fn bytes_of(some: Frames) -> u32 {
    return some | (some - (some >> 7u));
}

// Returns `values` with one lane replaced by a lane of `source`.
fn with_lane(values: Packed, lane: u32, source: Packed, source_lane: u32) -> Packed {
    let mask = 0xffu << (8u * lane);
    return (((source >> (8u * source_lane)) << (8u * lane)) & mask) | (values & ~mask);
}
