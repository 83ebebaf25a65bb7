//! Hashes of what determines the counts of a point, and of nothing else.
//!
//! Saved results are found by these, so what goes into them must never change. A new setting
//! enters only where it differs from the behaviour that came before it.

use sha2::{Digest, Sha256};

use super::Experiment;
use crate::channel::Channel;
use crate::code::Code;
use crate::decode::Settings;

/// Rises whenever some frame gets another outcome: other noise, rounding or order of updates.
const ARITHMETIC_VERSION: u32 = 1;

/// The first half of a SHA-256, in hexadecimal.
pub(crate) fn digest(bytes: impl AsRef<[u8]>) -> String {
    hexadecimal(Sha256::new_with_prefix(bytes))
}

fn hexadecimal(hasher: Sha256) -> String {
    hasher.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The same for any way to hold the same H.
pub(super) fn of_code(code: &Code) -> String {
    let (matrix, mut hasher, mut words) = (code.matrix(), Sha256::new(), vec![]);
    let mut add = |numbers: &mut dyn Iterator<Item = usize>| {
        words.clear();
        words.extend(numbers.map(|number| (number as u32).to_le()));
        words.sort_unstable_by_key(|&word| u32::from_le(word));
        hasher.update((words.len() as u32).to_le_bytes());
        hasher.update(bytemuck::cast_slice::<u32, u8>(&words));
    };
    add(&mut std::iter::once(matrix.columns()));
    add(&mut (0..matrix.columns()).filter(|&column| code.punctured()[column]));
    (0..matrix.rows()).for_each(|row| add(&mut matrix.row(row)));
    if let Some(labels) = code.labels() {
        hasher.update(labels.alphabet().polynomial().to_le_bytes());
        let terms = (0..matrix.rows()).flat_map(|row| labels.row(row));
        hasher.update(Vec::from_iter(terms.map(|term| term.label)));
    }
    if !code.doped().is_empty() {
        hasher.update(format!("doped {:?}", code.doped()));
    }
    if code.chain().is_some_and(|chain| !chain.terminated) {
        hasher.update("endless");
    }
    hexadecimal(hasher)
}

impl Experiment {
    /// Names the frames of a point: their data and noise, whatever decodes them.
    pub fn frames_hash(&self, channel: Channel) -> String {
        let ((model, key), value) = (channel.keys(), channel.value().to_bits());
        let (code, seed, source) = (self.code_hash(), self.seed, self.source.word());
        digest(format!("{ARITHMETIC_VERSION} {code} {seed} {source} {model} {key} {value}"))
    }

    /// Names the outcomes of a point's frames under a decoder.
    pub fn result_hash(&self, settings: &Settings, channel: Channel) -> String {
        let mut text = format!("{} {}", self.frames_hash(channel), self.errors_over.word());
        settings.keys().iter().for_each(|(key, value)| text += &format!(" {key}={value}"));
        if let Some(chain) = settings.window.and(self.code().chain()) {
            text += &format!(" position={}x{}", chain.rows, chain.columns);
        }
        digest(text)
    }
}
