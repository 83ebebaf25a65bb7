// Replaces variable_node.wgsl for 8-bit values, on an adapter that computes two half-precision
// floats (halves) at once.
//
// A half holds every integer up to 2048, and no value here is larger, so nothing is rounded. From
// 1024 on, the low bits of a half are those of the integer, so that masks do the conversions.
// Posteriors and messages are held as bytes with 128 added, and so become halves with BIAS added:
//
//   word     │ frame 3 │ frame 2 │ frame 1 │ frame 0 │
//   halves   │ 0x64  frame 2 │ 0x64  frame 0 │   and   │ 0x64  frame 3 │ 0x64  frame 1 │
//
// The way back from halves to bits costs instructions, so signs are numbers here and not bits.

alias Halves = vec4<f16>;

const BIAS = 1152.0h;
const SIGN_BITS = 0x80808080u;
const NO_MESSAGE = SIGN_BITS;
const LOW_BYTES = 0x00ff00ffu;
// Two halves of 1024, of 512 and of 1.
const FROM_1024 = 0x64006400u;
const FROM_512 = 0x60006000u;
const ONES = 0x3c003c00u;

fn widen_from(bytes: u32, exponents: u32) -> Halves {
    return bitcast<Halves>((vec2(bytes, bytes >> 8u) & vec2(LOW_BYTES)) | vec2(exponents));
}

fn widen(bytes: u32) -> Halves {
    return widen_from(bytes, FROM_1024);
}

// Every high byte is 0x64, so a sum and a difference take fewer instructions than masks.
fn narrow(halves: Halves) -> u32 {
    let pairs = bitcast<vec2<u32>>(halves);
    return (pairs.y << 8u) + pairs.x - 0x64646400u;
}

// Holding the posteriors as halves would take twice the workgroup memory, and save no instructions:
// a message is then no longer the plain difference of two words.
fn to_held(values: Packed) -> Packed {
    return values ^ SIGN_BITS;
}

fn from_held(held: Packed) -> Packed {
    return held ^ SIGN_BITS;
}

// Returns a constant that the host has given as a pair of equal halves.
fn all_four(pair: u32) -> Halves {
    return bitcast<Halves>(vec2(pair));
}

// The frames that an update may change, in the forms that it needs them.
struct Gate {
    // The bytes of the frames that may change, and of those among them whose old messages count.
    live: u32,
    remembering: u32,
    // NO_MESSAGE in the other bytes.
    forgotten: u32,
    // The halves 1 for the frames that may change, and 0 for the others.
    factors: vec2<u32>,
}

fn gate_of(live: Frames) -> Gate {
    let remembering = bytes_of(live & ~lanes.fresh);
    let factors = (vec2(live >> 7u, live >> 15u) & vec2(0x00010001u)) * (ONES >> 16u);
    return Gate(bytes_of(live), remembering, NO_MESSAGE & ~remembering, factors);
}

fn as_it_counts(stored: Packed, gate: Gate) -> Packed {
    return (stored & gate.remembering) | gate.forgotten;
}

// The input of a check node. Zero counts as positive.
struct Input {
    sign: Halves,
    magnitude: Halves,
}

// An edge that does not exist gets so low a message that its input is stronger than any other.
fn to_check(incoming: Incoming) -> Input {
    let input = widen(incoming.posterior) - widen_from(incoming.message, select(FROM_512, FROM_1024, incoming.exists));
    let sign = fma(saturate(input + 1.0h), Halves(2.0h), Halves(-1.0h));
    return Input(sign, input * sign);
}

// What a check node knows of its inputs.
struct Check {
    sign: Halves,
    magnitudes: Magnitudes,
    // Once the check is closed, an edge with a magnitude below `weak` gets `usual` plus `extra`,
    // and any other edge gets `usual`. Both include the sign of the check.
    weak: Halves,
    usual: Halves,
    extra: Halves,
}

fn open_check() -> Check {
    return Check(Halves(1.0h), no_magnitudes(), Halves(), Halves(), Halves());
}

fn opened_with(first: Incoming, second: Incoming) -> Check {
    let a = to_check(first);
    let b = to_check(second);
    return Check(a.sign * b.sign, two_magnitudes(a.magnitude, b.magnitude), Halves(), Halves(), Halves());
}

fn absorb(check: ptr<function, Check>, incoming: Incoming) {
    let input = to_check(incoming);
    (*check).sign *= input.sign;
    (*check).magnitudes = with_magnitude((*check).magnitudes, input.magnitude, incoming.exists);
}

// What a rule makes of the magnitudes: the message to the edges below `weak`, and to the others.
struct Answer {
    weak: Halves,
    to_weakest: Halves,
    to_others: Halves,
}

fn close_check(check: ptr<function, Check>, gate: Gate) {
    let answer = answer_to((*check).magnitudes);
    let factor = (*check).sign * bitcast<Halves>(gate.factors);
    (*check).weak = answer.weak;
    (*check).usual = answer.to_others * factor;
    (*check).extra = fma(answer.to_weakest, factor, -(*check).usual);
}

// Returns the new posterior and message of an edge, whose posterior is `now`. The posterior
// saturates, and the edge keeps only what was really added.
fn to_variable(check: Check, incoming: Incoming, now: Packed, gate: Gate) -> Outgoing {
    let input = to_check(incoming);
    // The message and the sum are taken times the sign of the input, until the last step.
    let message = fma(saturate(check.weak - input.magnitude), check.extra, check.usual);
    var rest = input.magnitude;
    if FLOODING {
        rest = (widen(now) - widen(incoming.message)) * input.sign;
    }
    let limit = all_four(parameters.half_posterior_limit);
    let sum = clamp(rest + message, -limit, limit);
    let updated = narrow(fma(sum, input.sign, Halves(BIAS)));
    // The message changes by as much as the posterior, so in a frame that waits it stays. No byte
    // of the result overflows, so the borrows and carries between the bytes of a word cancel.
    var old = incoming.message;
    if HAS_WINDOW {
        old = incoming.stored;
    } else if SKIPS_SETTLED {
        old = (incoming.message & gate.live) | (incoming.stored & ~gate.live);
    }
    return Outgoing(updated, old - now + updated);
}
