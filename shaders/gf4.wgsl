// The steps of fft_qspa.wgsl over GF(4), from which `gpu::unrolled` builds the update of a check
// without scratch memory.
//
// The first pass over the edges keeps the product of the spectra before each edge in registers. The
// second goes backwards, and computes each edge's spectrum again from the values that it has to
// read anyway. The messages of such a check lie in the order of the label times the symbol.

// The transform of four probabilities, scaled so that frequency 0 is 1, and without that frequency.
alias Spectrum = array<Values, 3>;
alias Four = array<Values, 4>;

const NO_SPECTRA = Spectrum(Values(1.0), Values(1.0), Values(1.0));

fn times(a: Spectrum, b: Spectrum) -> Spectrum {
    return Spectrum(a[0] * b[0], a[1] * b[1], a[2] * b[2]);
}

fn each_times(a: Four, b: Four) -> Four {
    return Four(a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]);
}

fn transformed(x: Four) -> Four {
    return Four((x[0] + x[1]) + (x[2] + x[3]), (x[0] - x[1]) + (x[2] - x[3]), (x[0] + x[1]) - (x[2] + x[3]), (x[0] - x[1]) - (x[2] - x[3]));
}

fn spectrum_of(inputs: Four) -> Spectrum {
    let spectrum = transformed(inputs);
    let scale = 1.0 / spectrum[0];
    return Spectrum(spectrum[1] * scale, spectrum[2] * scale, spectrum[3] * scale);
}

// Returns the places of the posteriors of the values that the label turns into 0, 1, 2 and 3.
fn planes_of(node: Node, k: u32) -> vec4<u32> {
    let edge = edge_of(node.layer, k, node.element);
    // The labels 2 and 3 are each other's inverse.
    let by_others = select(vec4(0u, 2u, 3u, 1u) * LENGTH, vec4(0u, 3u, 1u, 2u) * LENGTH, edge.label == 2u);
    return posterior_at(edge, node.element) + select(by_others, vec4(0u, 1u, 2u, 3u) * LENGTH, edge.label == 1u);
}

fn posteriors_at(at: vec4<u32>) -> Four {
    return Four(posterior(at.x), posterior(at.y), posterior(at.z), posterior(at.w));
}

fn messages_of(node: Node, k: u32) -> Four {
    let at = message_at(node.layer, k, node.element);
    return Four(state[at], state[at + LENGTH], state[at + 2u * LENGTH], state[at + 3u * LENGTH]);
}

fn receive(node: Node, k: u32) -> Spectrum {
    return spectrum_of(each_times(posteriors_at(SEEN + planes_of(node, k)), messages_of(node, k)));
}

// Whether the column of edge k is not decided yet.
fn is_open(node: Node, k: u32) -> bool {
    return !HAS_WINDOW || edge_of(node.layer, k, node.element).column >= node.first_open;
}

// Updates edge k from the product of all other edges' spectra, and returns the edge's own spectrum.
fn send(node: Node, k: u32, others: Spectrum) -> Spectrum {
    let at = planes_of(node, k);
    let old = posteriors_at(at);
    let kept = messages_of(node, k);
    let inputs = each_times(old, kept);
    let scale = 1.0 / max(max(inputs[0], inputs[1]), max(inputs[2], inputs[3]));
    let beliefs = transformed(Four(Values(1.0), others[0], others[1], others[2]));
    let message = message_at(node.layer, k, node.element);
    update_value(node, vec2(at.x, message), old[0], kept[0], inputs[0] * scale, beliefs[0]);
    update_value(node, vec2(at.y, message + LENGTH), old[1], kept[1], inputs[1] * scale, beliefs[1]);
    update_value(node, vec2(at.z, message + 2u * LENGTH), old[2], kept[2], inputs[2] * scale, beliefs[2]);
    update_value(node, vec2(at.w, message + 3u * LENGTH), old[3], kept[3], inputs[3] * scale, beliefs[3]);
    if FLOODING {
        return spectrum_of(each_times(posteriors_at(SEEN + at), kept));
    }
    return spectrum_of(inputs);
}
