// The scale and the offset of min-sum, as in `decode::Attenuation`.

fn attenuate(magnitude: Values) -> Values {
    if IS_FLOAT {
        return Values(max(vec4<f32>(magnitude) * parameters.scale - parameters.offset, vec4(0.0)));
    }
    let rounding = parameters.half + vec4<u32>(vec4<u32>(magnitude) >= vec4(STRONG));
    let scaled = vec4<u32>(magnitude) * parameters.factor + rounding;
    let reduced = (scaled - min(scaled, vec4(parameters.deduction))) >> vec4(parameters.shift);
    return min(Values(reduced), Values(Scalar(parameters.message_limit)));
}
