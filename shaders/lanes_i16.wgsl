// Four frames of 16-bit values in two words, which one thread owns.

alias Scalar = i32;
alias Packed = vec2<u32>;

fn unpack(words: Packed) -> Values {
    return bitcast<Values>(words.xxyy << vec4(16u, 0u, 16u, 0u)) >> vec4(16u);
}

fn pack(values: Values) -> Packed {
    let halves = bitcast<vec4<u32>>(values) & vec4(0xffffu);
    return halves.xz | (halves.yw << vec2(16u));
}
