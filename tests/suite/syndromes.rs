//! Decoding to a given syndrome.

use std::sync::Arc;

use scldpc::simulate::{Backend, Experiment};

use crate::support::{Folder, Random, code, decoders};

on_backends!(all: a_word_comes_back_from_its_syndrome);

fn a_word_comes_back_from_its_syndrome(backend: &Backend) {
    let mut random = Random::new(9);
    for (keys, decoder) in [
        ("name = 'tanner-155-64'", ""),
        ("name = 'rm-regular-10160'\npositions = 6", "window = 5\nstop_rule = 'reliable'"),
        ("name = 'tanner-155-64'\nalphabet = 4", "rule = 'sum-product'"),
    ] {
        let code = code(keys);
        let words = Vec::from_iter((0..5).map(|_| random.bits(code.bits())));
        let syndromes = Vec::from_iter(words.iter().map(|word| code.syndrome(word).unwrap()));
        let image = code.binary_image().unwrap();
        for (row, &bit) in syndromes[0].iter().enumerate() {
            assert_eq!(
                bit,
                image.matrix().row(row).filter(|&column| words[0][column]).count() % 2 == 1
            );
        }
        let noisy = |word: &Vec<bool>| {
            Vec::from_iter(
                (0..).zip(word).map(|(at, &bit)| if bit ^ (at % 53 == 7) { -3.0 } else { 3.0 }),
            )
        };
        let (settings, experiment) =
            (decoders(&code, decoder).remove(0), Arc::new(Experiment::new(code).unwrap()));
        let mut executor = backend.executor(&experiment, &settings).unwrap();
        let decoded = executor
            .decode_to_syndromes(&Vec::from_iter(words.iter().map(noisy)), &syndromes)
            .unwrap();
        for (frame, word) in decoded.iter().zip(&words) {
            assert!(
                frame.converged
                    && frame.posteriors.iter().map(|&llr| llr < 0.0).eq(word.iter().copied()),
                "{keys}"
            );
        }
    }
}

#[test]
fn the_commands_reconcile_a_key() {
    let (folder, key) = (Folder::new(), Random::new(2).bits(155));
    let line = |cell: &dyn Fn(usize) -> &'static str| Vec::from_iter((0..155).map(cell)).join(" ");
    folder.write("key.txt", line(&|at| if key[at] { "1" } else { "0" }));
    folder.write("llrs.txt", line(&|at| if key[at] ^ (at % 40 == 0) { "-3" } else { "3" }));
    folder.call("encode tanner-155-64 key.txt --syndrome --out s.npy").text();
    let found = folder.call("decode tanner-155-64 llrs.txt --syndrome s.npy").text();
    assert!(found.chars().filter(char::is_ascii_digit).map(|digit| digit == '1').eq(key));

    folder
        .write("odd.txt", format!("1{}", "0".repeat(92)))
        .write("two.txt", format!("{}\n", "0".repeat(93)).repeat(2));
    for (file, phrase) in
        [("odd.txt", "no word has this syndrome"), ("two.txt", "2 syndromes"), ("key.txt", "93")]
    {
        folder
            .call(&format!("decode tanner-155-64 llrs.txt --syndrome {file}"))
            .assert_refused(&[file, phrase]);
    }
}
