//! Ordered statistics decoding against maximum likelihood, by brute force.

use scldpc::code::{Code, Matrix};
use scldpc::config::Config;
use scldpc::encode::Encoder;
use scldpc::simulate::Backend;

use crate::support::{Random, cpu, decode, decoders, outcomes, sweep, tallies};

/// Returns a code of length 20 and dimension 9 with one redundant check, and all its codewords.
fn small_code() -> (Code, Vec<Vec<bool>>) {
    let matrix = Random::new(4).matrix(11, 20, 7);
    let rows = (0..12).map(|row| Vec::from_iter(matrix.row(row % 11)));
    let code = Code::new(Matrix::from_rows(20, rows).unwrap());
    let encoder = Encoder::for_code(&code).unwrap();
    let data =
        |index: usize| Vec::from_iter((0..encoder.dimension()).map(|bit| index >> bit & 1 == 1));
    let words = (0..1 << encoder.dimension()).map(|index| encoder.encode(&data(index)).unwrap());
    (code, words.collect())
}

/// Returns the codewords of maximum likelihood, of which there are several in a tie.
fn likeliest<'a>(words: &'a [Vec<bool>], llrs: &[f32]) -> Vec<&'a Vec<bool>> {
    let cost = |word: &Vec<bool>| {
        word.iter().zip(llrs).map(|(&bit, &llr)| f64::from(bit) * f64::from(llr)).sum::<f64>()
    };
    let least = words.iter().map(cost).fold(f64::INFINITY, f64::min);
    words.iter().filter(|word| cost(word) == least).collect()
}

#[test]
fn a_rising_order_reaches_maximum_likelihood() {
    let ((code, words), mut random) = (small_code(), Random::new(9));
    let frames = Vec::from_iter(
        (0..300).map(|_| Vec::from_iter((0..20).map(|_| random.between(-2.0, 3.0)))),
    );
    let keys = "precision = 'f32'\niterations = [0, 1]\nrescue = 'osd'\nosd_order = [0, 1, 2, 9]";
    let misses = Vec::from_iter(decoders(&code, keys).iter().map(|settings| {
        let first_stage = decode(
            &cpu(),
            &code,
            &decoders(&code, &format!("precision = 'f32'\niterations = {}", settings.iterations))
                [0],
            &frames,
        );
        let decoded = decode(&cpu(), &code, settings, &frames);
        let misses = |&frame: &usize| {
            let word = Vec::from_iter(decoded[frame].posteriors.iter().map(|&llr| llr < 0.0));
            assert!(decoded[frame].converged && code.matrix().accepts(&word));
            likeliest(&words, &frames[frame]) != [&word]
        };
        (0..frames.len()).filter(|&frame| !first_stage[frame].converged).filter(misses).count()
    }));
    for misses in misses.chunks(4) {
        assert!(misses[0] > misses[1] && misses[1] >= misses[2] && misses[3] == 0, "{misses:?}");
    }
}

#[test]
fn equally_likely_codewords_are_a_failure() {
    let ((code, words), mut random) = (small_code(), Random::new(10));
    let frames = Vec::from_iter(
        (0..200).map(|_| Vec::from_iter((0..20).map(|_| random.below(5) as f32 - 1.0))),
    );
    let settings =
        &decoders(&code, "quantiser_step = 1\niterations = 0\nrescue = 'osd'\nosd_order = 9")[0];
    let is_unique = Vec::from_iter(frames.iter().map(|llrs| likeliest(&words, llrs).len() == 1));
    assert_eq!(
        Vec::from_iter(
            decode(&cpu(), &code, settings, &frames).iter().map(|frame| frame.converged)
        ),
        is_unique
    );
    assert!(is_unique.contains(&true) && is_unique.contains(&false));
}

#[test]
fn osd_corrects_failed_frames_and_favours_no_codeword() {
    for channel in
        ["ebn0_db = 2", "model = 'bec', probability = 0.5", "model = 'bsc', probability = 0.08"]
    {
        let config = |source: &str| {
            format!(
                "code.name = 'tanner-155-64'\nchannel = {{ {channel}, source = '{source}' }}\ndecoder = {{ rescue = ['none', 'osd'], iterations = 20 }}"
            )
        };
        let [plain, rescued] = &tallies(&cpu(), &config("random"), 400)[..] else { panic!() };
        assert!(
            3 * rescued.frame_errors < 2 * plain.frame_errors,
            "{channel}: {rescued:?} after {plain:?}"
        );
        let expected = outcomes(&Backend::Reference, &sweep(&config("zero")), 0..100);
        assert_eq!(outcomes(&cpu(), &sweep(&config("random")), 0..100), expected, "{channel}");
    }
}

#[test]
fn what_cannot_run_is_refused_with_a_remedy() {
    for (code, decoder, phrase) in [
        ("name = 'tanner-155-64'", "rescue = 'osd', osd_order = 9", "at most 6"),
        ("name = 'dvb-s2-64800-32400'", "rescue = 'osd'", "backtracking"),
        ("name = 'tanner-155-64'", "rule = 'min-star', quantiser_step = 0.05", "i16"),
        ("name = 'tanner-155-64', alphabet = 4", "rule = 'self-corrected'", "binary codes"),
        (
            "name = 'tanner-155-64', alphabet = 4",
            "rule = 'min-star', precision = 'f32'",
            "only in integers",
        ),
        ("name = 'tanner-155-64', alphabet = 4", "skip_settled = true", "non-binary"),
        ("name = 'tanner-155-64', alphabet = 4", "schedule = 'column-layered'", "non-binary"),
        ("name = 'tanner-155-64'", "skip_settled = true, soft_threshold = 1e-3", "reliable"),
        (
            "name = 'tanner-155-64'",
            "rule = 'self-corrected', schedule = 'column-layered'",
            "flooding",
        ),
    ] {
        let config = format!("code = {{ {code} }}\nchannel.ebn0_db = 2\ndecoder = {{ {decoder} }}");
        let error = Config::parse(&config).unwrap().sweep(&mut vec![]).unwrap_err().to_string();
        assert!(error.contains(phrase) && error.contains("config:3"), "{error}");
    }
}
