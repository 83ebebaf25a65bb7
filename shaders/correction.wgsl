// The correction term of integer min*, f(x) = ln(1 + e^-x).

// Looks up f in the table of `decode::Correction`, whose 16 bytes lie in four words.
fn correction(argument: Values) -> Values {
    let entry = min(vec4<u32>(argument) >> vec4(parameters.correction_spacing), vec4(15u));
    let is_second = (entry & vec4(4u)) != vec4(0u);
    let low = select(parameters.correction.xxxx, parameters.correction.yyyy, is_second);
    let high = select(parameters.correction.zzzz, parameters.correction.wwww, is_second);
    return Values((select(low, high, entry > vec4(7u)) >> ((entry & vec4(3u)) * 8u)) & vec4(0xffu));
}
