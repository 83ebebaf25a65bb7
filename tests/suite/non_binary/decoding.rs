//! The non-binary decoders against brute force, the binary decoders and closed forms.

use scldpc::code::{Alphabet, Code, Matrix};
use scldpc::simulate::Backend;

use super::accepts;
use crate::support::{
    Random, code, cpu, decode, decoders, outcomes, sweep, tallies, vector_levels,
};

on_backends!(all:
    sum_product_gives_the_marginals_of_a_tree,
    min_star_comes_close_to_the_marginals_of_a_tree,
    over_two_elements_sum_product_is_the_binary_decoder,
    any_channel_gives_finite_llrs_and_favours_no_codeword,
    without_decoding_the_ser_is_that_of_the_channel
);

/// The reference and every vector level. Only these back ends run every rule.
fn on_the_cpu() -> Vec<Backend> {
    [vec![Backend::Reference], vector_levels()].concat()
}

fn tree(order: usize, rows: &[&[usize]]) -> Code {
    let columns = rows.concat().into_iter().max().unwrap() + 1;
    let matrix = Matrix::from_rows(columns, rows.iter().map(|row| row.to_vec())).unwrap();
    let label = |row, column| 1 + ((5 * row + 2 * column) % (order - 1)) as u8;
    Code::new(matrix).with_labels(Alphabet::new(order, None).unwrap(), label).unwrap()
}

/// Returns the LLR of each bit from the marginals of its symbol. `join` combines the likelihoods of
/// codewords: a sum for sum-product, and a maximum for min-sum.
fn brute_force(code: &Code, llrs: &[f32], join: fn(f64, f64) -> f64) -> Vec<f64> {
    let (bits, columns) = (code.symbol_bits(), code.matrix().columns());
    let mut marginals = vec![vec![0.0; 1 << bits]; columns];
    for word in 0..1usize << llrs.len() {
        let symbols =
            Vec::from_iter((0..columns).map(|c| ((word >> (c * bits)) % (1 << bits)) as u8));
        if accepts(code, &symbols) {
            let cost: f32 = (0..llrs.len()).map(|bit| llrs[bit] * (word >> bit & 1) as f32).sum();
            for (marginal, symbol) in marginals.iter_mut().zip(symbols.into_iter().map(usize::from))
            {
                marginal[symbol] = join(marginal[symbol], f64::from(-cost).exp());
            }
        }
    }
    let best = |bit: usize, wanted| {
        let values = (0..1 << bits).filter(|value| value >> (bit % bits) & 1 == wanted);
        values.map(|value| marginals[bit / bits][value]).fold(0.0, f64::max)
    };
    (0..llrs.len()).map(|bit| (best(bit, 0) / best(bit, 1)).ln()).collect()
}

fn assert_close(found: &[f32], expected: impl IntoIterator<Item = f64>, context: &str) {
    let expected = Vec::from_iter(expected);
    let is_close = |(&a, b): (&f32, &f64)| (f64::from(a) - b).abs() < 2e-3;
    assert!(
        found.len() == expected.len() && found.iter().zip(&expected).all(is_close),
        "{context}: {found:?}\nexpected {expected:?}"
    );
}

fn assert_exact_on_trees(backend: &Backend, rule: &str, join: fn(f64, f64) -> f64) {
    let mut random = Random::new(3);
    for (code, schedule) in [
        (tree(4, &[&[0, 1, 2], &[2, 3, 4, 5], &[5, 6], &[2, 7, 8]]), "layered"),
        (tree(16, &[&[0, 1, 2], &[2, 3]]), "flooding"),
        (tree(64, &[&[0, 1, 2]]), "layered"),
    ] {
        let llrs = Vec::from_iter((0..code.bits()).map(|_| random.between(-1.5, 1.5)));
        let keys = format!("{rule}\nschedule = '{schedule}'\niterations = 5\nearly_stop = false");
        let decoded =
            decode(backend, &code, &decoders(&code, &keys)[0], std::slice::from_ref(&llrs));
        assert_close(
            &decoded[0].posteriors,
            brute_force(&code, &llrs, join),
            &format!("{backend}"),
        );
    }
}

fn sum_product_gives_the_marginals_of_a_tree(backend: &Backend) {
    assert_exact_on_trees(backend, "rule = 'sum-product'", |a, b| a + b);
}

/// A step of 0.02 leaves mostly the error of the table of corrections, which has 16 entries.
fn min_star_comes_close_to_the_marginals_of_a_tree(backend: &Backend) {
    let mut random = Random::new(3);
    for code in [tree(4, &[&[0, 1, 2], &[2, 3, 4, 5], &[5, 6]]), tree(16, &[&[0, 1, 2], &[2, 3]])] {
        let llrs = Vec::from_iter((0..code.bits()).map(|_| random.between(-2.5, 2.5)));
        let exact = brute_force(&code, &llrs, |a, b| a + b);
        let [min_star, min_sum] = ["rule = 'min-star'", "scale = 1"].map(|rule| {
            let keys = format!("{rule}\nprecision = 'i16'\nquantiser_step = 0.02\niterations = 5\nearly_stop = false");
            let decoded = decode(backend, &code, &decoders(&code, &keys)[0], std::slice::from_ref(&llrs));
            let errors = decoded[0].posteriors.iter().zip(&exact).map(|(&a, b)| (f64::from(a) - b).abs());
            errors.fold(0.0, f64::max)
        });
        assert!(min_star < 0.15 && min_sum > 2.0 * min_star, "{backend}: {min_star} and {min_sum}");
    }
}

#[test]
fn plain_min_sum_gives_the_likeliest_codewords_of_a_tree() {
    on_the_cpu().iter().for_each(|backend| assert_exact_on_trees(backend, "scale = 1", f64::max));
}

/// The check is x + y + z = 0 over GF(4). The four values of y cost 0, 1, 4 and 5, those of z cost
/// 0, 2, 6 and 8, and nothing is known of x.
#[test]
fn extended_min_sum_and_weighted_majority_follow_their_equations() {
    let places = Code::new(Matrix::from_rows(3, [[0, 1, 2]]).unwrap());
    let code = places.with_labels(Alphabet::new(4, None).unwrap(), |_, _| 1).unwrap();
    for (keys, expected) in [
        // The four values of y + z cost 0, 1, 4 and 5.
        ("scale = 1", [1.0, 4.0]),
        ("scale = 0.5\noffset = 0.25", [0.25, 1.75]),
        ("scale = 1\nlist_size = 2\nlist_offset = 0.5", [1.0, 1.5]),
        ("scale = 1\nlist_size = 1\nlist_offset = 3", [3.0, 3.0]),
        // The best value leads the second best by 1 for y, and by 2 for z.
        ("rule = 'weighted-majority'\nscale = 0.5", [0.5, 0.5]),
    ] {
        let settings = &decoders(&code, &format!("{keys}\niterations = 1"))[0];
        for backend in on_the_cpu() {
            let decoded = decode(&backend, &code, settings, &[vec![0.0, 0.0, 1.0, 4.0, 2.0, 6.0]]);
            assert_close(&decoded[0].posteriors[..2], expected, keys);
        }
    }
}

fn assert_like_binary(backend: &Backend, binary_keys: &str, keys: &str) {
    let binary = code("components = [[[1, 1]], [[1, 1]], [[1, 1]]]\npositions = 5\ncirculant = 31");
    let labelled = binary.clone().with_labels(Alphabet::new(2, None).unwrap(), |_, _| 1).unwrap();
    let mut random = Random::new(5);
    let frames = [Vec::from_iter((0..310).map(|_| random.between(-1.2, 2.0)))];
    for rest in ["iterations = 3", "iterations = 2\nwindow = 3\nschedule = 'flooding'"] {
        let expected = &decoders(&binary, &format!("{binary_keys}\n{rest}"))[0];
        let expected = decode(&Backend::Reference, &binary, expected, &frames).remove(0);
        let settings = &decoders(&labelled, &format!("{keys}\n{rest}"))[0];
        let found = decode(backend, &labelled, settings, &frames).remove(0);
        assert_eq!((found.iterations, found.converged), (expected.iterations, expected.converged));
        let expected = expected.posteriors.into_iter().map(f64::from);
        assert_close(&found.posteriors, expected, &format!("{backend}: {keys}"));
    }
}

fn over_two_elements_sum_product_is_the_binary_decoder(backend: &Backend) {
    assert_like_binary(backend, "rule = 'sum-product'", "rule = 'sum-product'");
}

#[test]
fn over_two_elements_the_other_rules_are_binary_min_sum() {
    for backend in on_the_cpu() {
        for precision in
            ["precision = 'f32'", "precision = 'i8'\nposterior_bits = 5\nchannel_bits = 5"]
        {
            assert_like_binary(&backend, precision, precision);
            assert_like_binary(
                &backend,
                precision,
                &format!("{precision}\nrule = 'weighted-majority'"),
            );
        }
    }
}

fn any_channel_gives_finite_llrs_and_favours_no_codeword(backend: &Backend) {
    let places = "construction = 'array', circulant = 7, rows = 5, alphabet = 8, puncture = [0]";
    let rules = match backend {
        Backend::Gpu(_) => "['sum-product', 'min-star']",
        _ => "['sum-product', 'min-star', 'min-sum', 'weighted-majority']",
    };
    let config = format!(
        "code = {{ {places} }}\ndecoder = {{ rule = {rules}, iterations = 30, early_stop = false }}"
    );
    let with_source = |source| {
        sweep(&format!("{config}\nchannel = {{ esn0_db = [-100, -4, 100], source = '{source}' }}"))
    };
    let with_data = outcomes(backend, &with_source("random"), 0..4);
    assert_eq!(with_data, outcomes(backend, &with_source("zero"), 0..4), "{backend}");
    for curve in with_data.chunks(3) {
        assert!(curve[0].iter().all(|outcome| outcome.bit_errors > 0), "{backend}");
        assert!(
            curve[2].iter().all(|outcome| outcome.bit_errors == 0 && outcome.converged),
            "{backend}"
        );
    }

    // These frames hold infinite LLRs that contradict the checks.
    let (sweep, mut random) = (with_source("zero"), Random::new(8));
    let extremes = [f32::INFINITY, f32::NEG_INFINITY, 1e30, -60.0, 1e-40, 0.0];
    let frames =
        [2, 6].map(|count| Vec::from_iter((0..147).map(|_| extremes[random.below(count)])));
    for curve in &sweep.curves {
        for decoded in decode(backend, sweep.experiment.code(), &curve.settings, &frames) {
            assert!(
                decoded.posteriors.iter().all(|llr| llr.is_finite()),
                "{backend}: {}",
                curve.label
            );
        }
    }
}

/// A symbol of 5 bits is wrong with probability 1 - 0.9^5. Some symbols straddle two segments of
/// the noise generator.
fn without_decoding_the_ser_is_that_of_the_channel(backend: &Backend) {
    let code = "code = { protograph = [[1, 1]], circulant = 450, alphabet = 32 }";
    let rest = "channel = { model = 'bsc', probability = 0.1 }\ndecoder = { rule = 'sum-product', iterations = 0 }";
    let tally = tallies(backend, &format!("errors_over = 'codeword'\n{code}\n{rest}"), 24)[0];
    let (ser, ber) = (tally.ser(900), tally.ber(4500));
    assert!(
        (ser.rate - 0.40951).abs() < 0.012 && (ber.rate - 0.1).abs() < 0.003,
        "{ser:?} {ber:?}"
    );
    assert!(ser.low < ser.rate && ser.rate < ser.high && ser.high - ser.low < 0.03);
}

/// Min-sum is exact on the erasure channel, so the two rules agree unless rounding in the transform
/// of sum-product breaks a tie.
#[test]
fn on_the_erasure_channel_sum_product_is_min_sum() {
    let sweep = sweep(
        "code = { protograph = [[2, 2]], circulant = 20, alphabet = 16 }\nchannel = { model = 'bec', probability = 0.42 }\ndecoder = { rule = ['sum-product', 'min-sum'], scale = 1 }",
    );
    let by_rule = outcomes(&cpu(), &sweep, 0..200);
    assert_eq!(by_rule[0], by_rule[1]);
    let failures = by_rule[0].iter().filter(|outcome| outcome.bit_errors > 0).count();
    assert!((20..180).contains(&failures), "{failures}");
}
