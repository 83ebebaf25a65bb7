// The check node of min-sum and min* over any field, as in `decode::non_binary::integers`. A cost
// is minus a belief of logarithms.wgsl.
//
//   input      I(a) = P(a) + D(a), less its least value
//   message    C(a) = the cost, by the other inputs, that their symbols sum to a; at most M
//   posterior  P(a) = I(a) + C(a), less its least value m; at most L
//   kept       D(a) = I(a) + (M - m) - P(a)
//
// D has no small bound, so it is stored as 32 bits in DIGITS packs.

const DIGIT_BITS = 32u / DIGITS;
const DIGIT_MASK = Values((1i << DIGIT_BITS) - 1);
// The sums within a check saturate at this cost. It is `decode::Correction::largest_cost` for min*,
// and for min-sum it is above the limit of a posterior, where it changes no message.
const MOST_COST = select(DIGIT_MASK, Values(7i << (DIGIT_BITS - 4u)), IS_MIN_STAR);

// This thread's scratch memory holds sets of Q costs: the input of each edge, the sum of the inputs
// before each edge, a message, and two sets that take turns in holding the sum of the later inputs.
const BEFORE = MAX_DEGREE;
const MESSAGE = 2u * MAX_DEGREE;
const LATER = MESSAGE + 1u;

fn cost_at(index: u32, value: u32) -> u32 {
    return state_at(SCRATCH + (index * Q + value) * THREADS + thread);
}

fn cost(index: u32, value: u32) -> Values {
    return unpack(state[cost_at(index, value)]) & DIGIT_MASK;
}

fn set_cost(index: u32, value: u32, to: Values) {
    state[cost_at(index, value)] = pack(to);
}

fn kept_digit(at: u32, digit: u32) -> Values {
    return (unpack(state[digit_at(at, digit)]) & DIGIT_MASK) << vec4(digit * DIGIT_BITS);
}

fn keep_digit(at: u32, digit: u32, kept: Values, gate: Gate) {
    let place = &state[digit_at(at, digit)];
    *place = blend(*place, pack(kept >> vec4(digit * DIGIT_BITS)), gate);
}

// Returns P + D from the places of the two.
fn input_at(at: vec2<u32>) -> Values {
    var kept = kept_digit(at.y, 0u) | kept_digit(at.y, 1u);
    if DIGITS == 4u {
        kept |= kept_digit(at.y, 2u) | kept_digit(at.y, 3u);
    }
    return kept - unpack(posterior(at.x));
}

fn least_input(at: vec2<u32>) -> Values {
    var least = input_at(at);
    for (var value = 1u; value < Q; value++) {
        least = min(least, input_at(at + value * LENGTH));
    }
    return least;
}

// Returns the cost that one of two events happens, as `decode::Correction::either` does for min*.
fn either(a: Values, b: Values) -> Values {
    if !IS_MIN_STAR {
        return min(a, b);
    }
    let excess = (correction(ZERO) - correction(abs(a - b))) << vec4(parameters.correction_unit);
    return min(min(a, b) + excess, MOST_COST);
}

// Returns the cost that the first of two sets has this value, and that the two add up to `sum`.
fn way(sets: vec2<u32>, value: u32, sum: u32) -> Values {
    return min(cost(sets.x, value) + cost(sets.y, value ^ sum), MOST_COST);
}

// Joins the four ways from `first` on, or the only two in GF(2).
fn four_ways(sets: vec2<u32>, first: u32, sum: u32) -> Values {
    let pair = either(way(sets, first, sum), way(sets, first + 1u, sum));
    if Q == 2u {
        return pair;
    }
    return either(pair, either(way(sets, first + 2u, sum), way(sets, first + 3u, sum)));
}

// Writes the costs of the sum of two symbols. The ways to each sum are joined in pairs, then in
// pairs of pairs and so on.
fn add_symbols(sets: vec2<u32>, to: u32) {
    var least = MOST_COST;
    for (var sum = 0u; sum < Q; sum++) {
        var joined = four_ways(sets, 0u, sum);
        if Q > 4u {
            // Entry i holds 2^i groups of four ways that wait for as many more.
            var waiting: array<Values, SYMBOL_BITS>;
            waiting[0] = joined;
            for (var group = 1u; group < Q / 4u; group++) {
                joined = four_ways(sets, 4u * group, sum);
                let levels = countTrailingZeros(~group);
                for (var level = 0u; level < levels; level++) {
                    joined = either(waiting[level], joined);
                }
                waiting[levels] = joined;
            }
        }
        set_cost(to, sum, joined);
        least = min(least, joined);
    }
    if IS_MIN_STAR {
        for (var sum = 0u; sum < Q; sum++) {
            set_cost(to, sum, cost(to, sum) - least);
        }
    }
}

// Returns the set with the sum of the inputs before edge k, which is not the first.
fn before(k: u32) -> u32 {
    return select(BEFORE + k, 0u, k == 1u);
}

fn absorb(layer: Layer, k: u32, element: u32) {
    let edge = edge_of(layer, k, element);
    let at = vec2(SEEN + posterior_at(edge, element), message_at(layer, k, element));
    let least = least_input(at);
    var pair = vec2(0u);
    for (var turn = 0u; turn < Q; turn++) {
        set_cost(k, pair.y, min(input_at(at + pair.x * LENGTH) - least, MOST_COST));
        pair = next_pair(pair, edge.label);
    }
    if k > 1u {
        add_symbols(vec2(before(k - 1u), k - 1u), BEFORE + k);
    }
}

fn message_of(sum: Values) -> Values {
    if IS_MIN_STAR {
        return min(sum, Values(Scalar(parameters.message_limit)));
    }
    return attenuate(min(sum, Values(Scalar(parameters.posterior_limit))));
}

// Updates edge k from the set that holds the sum of the other inputs.
fn emit(node: Node, k: u32, others: u32) {
    let edge = edge_of(node.layer, k, node.element);
    let first = vec2(posterior_at(edge, node.element), message_at(node.layer, k, node.element));
    let least = least_input(first);
    let message_limit = Values(Scalar(parameters.message_limit));
    var least_sum = message_limit;
    var pair = vec2(0u);
    for (var turn = 0u; turn < Q; turn++) {
        let input = input_at(first + pair.x * LENGTH) - least;
        least_sum = min(least_sum, input + message_of(cost(others, pair.y)));
        pair = next_pair(pair, edge.label);
    }
    pair = vec2(0u);
    for (var turn = 0u; turn < Q; turn++) {
        let at = first + pair.x * LENGTH;
        let input = input_at(at) - least;
        let belief = saturated(least_sum - input - message_of(cost(others, pair.y)));
        let kept = input + (message_limit - least_sum) + belief;
        set_posterior(at.x, blend(posterior(at.x), pack(belief), node.gate));
        keep_digit(at.y, 0u, kept, node.gate);
        keep_digit(at.y, 1u, kept, node.gate);
        if DIGITS == 4u {
            keep_digit(at.y, 2u, kept, node.gate);
            keep_digit(at.y, 3u, kept, node.gate);
        }
        pair = next_pair(pair, edge.label);
    }
}

fn update_any_degree(node: Node) {
    let degree = node.layer.degree;
    for (var k = 0u; k < degree; k++) {
        absorb(node.layer, k, node.element);
    }
    // Without other inputs, a symbol is surely zero.
    var later = LATER;
    for (var value = 0u; value < select(0u, Q, degree == 1u); value++) {
        set_cost(later, value, select(MOST_COST, ZERO, value == 0u));
    }
    for (var done = 0u; done < degree; done++) {
        let k = degree - 1u - done;
        if edge_of(node.layer, k, node.element).column < node.first_open {
            break;
        }
        if done == 1u {
            later = k + 1u;
        } else if done > 1u {
            add_symbols(vec2(later, k + 1u), LATER + done % 2u);
            later = LATER + done % 2u;
        }
        var others = select(before(k), later, k == 0u);
        if k > 0u && done > 0u {
            add_symbols(vec2(others, later), MESSAGE);
            others = MESSAGE;
        }
        emit(node, k, others);
    }
}
