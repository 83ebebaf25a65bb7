// Posteriors are held as they are packed. Only halves.wgsl holds them in another form.

fn to_held(values: Packed) -> Packed {
    return values;
}

fn from_held(held: Packed) -> Packed {
    return held;
}
