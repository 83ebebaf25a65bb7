// The tests and the blends that lanes_i8.wgsl does on a whole word, for the wider number types.

fn negative_frames(words: Packed) -> Frames {
    return frames_where(unpack(words) < ZERO);
}

fn nonzero_frames(words: Packed) -> Frames {
    return frames_where(unpack(words) != ZERO);
}

fn blend(old: Packed, updated: Packed, live: Frames) -> Packed {
    return pack(select(unpack(old), unpack(updated), is_in(live)));
}

fn with_lane(values: Packed, lane: u32, source: Packed, source_lane: u32) -> Packed {
    let is_replaced = vec4(lane) == vec4(0u, 1u, 2u, 3u);
    return pack(select(unpack(values), Values(unpack(source)[source_lane]), is_replaced));
}
