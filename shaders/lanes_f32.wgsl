// Four frames of floats.

alias Scalar = f32;
alias Packed = vec4<f32>;

fn unpack(words: Packed) -> Values {
    return words;
}

fn pack(values: Values) -> Packed {
    return values;
}
