// The sums of a variable node, for the rules that work on `Values`.

const NO_MESSAGE = Packed();

// The frames that an update may change, and those among them whose old messages count.
struct Gate {
    live: Frames,
    remembering: Frames,
}

fn gate_of(live: Frames) -> Gate {
    return Gate(live, live & ~lanes.fresh);
}

fn as_it_counts(stored: Packed, gate: Gate) -> Packed {
    return blend(NO_MESSAGE, stored, gate.remembering);
}

fn to_check(incoming: Incoming) -> Values {
    return unpack(incoming.posterior) - unpack(incoming.message);
}

fn absorb(check: ptr<function, Check>, incoming: Incoming) {
    if incoming.exists {
        absorb_input(check, to_check(incoming));
    }
}

fn opened_with(first: Incoming, second: Incoming) -> Check {
    var check = open_check();
    absorb(&check, first);
    absorb(&check, second);
    return check;
}

// Returns the new posterior and message of an edge, whose posterior is `now`. An integer posterior
// saturates, and the edge then keeps only what was really added.
fn to_variable(check: Check, incoming: Incoming, now: Packed, gate: Gate) -> Outgoing {
    let input = to_check(incoming);
    let magnitude = magnitude_to(check, abs(input));
    var message = select(magnitude, -magnitude, check.is_odd != (input < ZERO));
    var updated = unpack(now) + (message - unpack(incoming.message));
    if !IS_FLOAT {
        let rest = unpack(now) - unpack(incoming.message);
        let limit = Values(Scalar(parameters.posterior_limit));
        updated = clamp(rest + message, -limit, limit);
        message = updated - rest;
    }
    return Outgoing(pack(updated), select(pack(message), blend(incoming.stored, pack(message), gate.live), KEEPS_MESSAGES));
}
