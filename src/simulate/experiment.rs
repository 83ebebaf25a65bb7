//! What is sent and what is counted: the part of a simulation that all its curves share.

use std::sync::OnceLock;

use super::identity;
use crate::Result;
use crate::channel::{Channel, Key, Sampler};
use crate::code::Code;
use crate::decode::{Arithmetic, Settings};
use crate::encode::Encoder;
use crate::error::require;

/// The data in the frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// Random data, really encoded.
    Random,
    /// The all-zero codeword.
    Zero,
}

/// The symbols whose errors count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorsOver {
    /// The k information symbols.
    Information,
    /// Every code symbol, punctured ones too.
    Codeword,
}

impl Source {
    pub(super) fn word(self) -> &'static str {
        if self == Self::Random { "random" } else { "zero" }
    }
}

impl ErrorsOver {
    pub(super) fn word(self) -> &'static str {
        if self == Self::Information { "information" } else { "codeword" }
    }
}

/// A code with its encoder, and how its frames are made and judged.
#[derive(Clone, Debug)]
pub struct Experiment {
    code: Code,
    encoder: Encoder,
    is_information: Vec<bool>,
    rate: f64,
    code_hash: OnceLock<String>,
    /// With the channel point and the number of a frame, this fixes its data and noise.
    pub seed: u64,
    /// The data in the frames.
    pub source: Source,
    /// The symbols whose errors count.
    pub errors_over: ErrorsOver,
}

/// Everything that follows from one channel point for one decoder.
pub(super) struct Point {
    pub key: Key,
    pub sampler: Sampler,
    pub arithmetic: Arithmetic,
}

impl Experiment {
    /// Random data under seed 1, with errors counted over the information symbols.
    pub fn new(code: Code) -> Result<Self> {
        let encoder = Encoder::new(code.matrix())?;
        require!(
            encoder.dimension() > 0,
            "the code carries no data: the columns of H are independent, so k = 0",
            "H needs fewer independent rows than columns"
        );
        let rate = encoder.dimension() as f64 / code.transmitted() as f64;
        let (source, errors_over) = (Source::Random, ErrorsOver::Information);
        let mut is_information = vec![false; code.matrix().columns()];
        encoder.information().iter().for_each(|&column| is_information[column] = true);
        let code_hash = OnceLock::new();
        Ok(Self { code, encoder, is_information, rate, code_hash, seed: 1, source, errors_over })
    }

    /// The code.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// Its encoder.
    pub fn encoder(&self) -> &Encoder {
        &self.encoder
    }

    /// k over the number of symbols sent.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// How many symbols of a frame are counted.
    pub fn counted_symbols(&self) -> usize {
        match self.errors_over {
            ErrorsOver::Information => self.encoder.dimension(),
            ErrorsOver::Codeword => self.is_information.len(),
        }
    }

    pub(super) fn code_hash(&self) -> &str {
        self.code_hash.get_or_init(|| identity::of_code(&self.code))
    }

    /// The word that a frame sends, encoded the plain way.
    pub(super) fn codeword(&self, key: Key, frame: u64) -> Result<Vec<bool>> {
        let is_one = |word: u64| self.source == Source::Random && word >> (frame % 64) & 1 == 1;
        let data = key.data(frame / 64).take(self.encoder.dimension()).map(is_one);
        self.encoder.encode(&data.collect::<Vec<_>>())
    }

    pub(super) fn is_counted(&self, symbol: usize) -> bool {
        self.errors_over == ErrorsOver::Codeword || self.is_information[symbol]
    }

    pub(super) fn arithmetic(&self, settings: &Settings, channel: Channel) -> Result<Arithmetic> {
        Arithmetic::new(settings, &self.code, channel.check()?.llr_moments(self.rate))
    }

    pub(super) fn point(&self, settings: &Settings, channel: Channel) -> Result<Point> {
        let arithmetic = self.arithmetic(settings, channel)?;
        let sampler = Sampler::new(channel, self.rate, arithmetic.quantiser);
        Ok(Point { key: Key::new(self.seed, channel), sampler, arithmetic })
    }

    /// The wrong decisions of a frame, given rising symbols, each with its posterior and whether
    /// it was a 1. Symbols that are plainly right may be left out.
    ///
    /// A posterior of zero falls back on the sign of what was received before quantising. A
    /// symbol that was erased or never sent has no such sign, and is an error.
    pub(super) fn bit_errors(
        &self,
        point: &Point,
        frame: u64,
        symbols: impl Iterator<Item = (usize, f32, bool)>,
    ) -> u32 {
        let (mut errors, mut ties) = (0, vec![]);
        for (symbol, posterior, is_one) in symbols.filter(|symbol| self.is_counted(symbol.0)) {
            if posterior == 0.0 && !self.code.punctured()[symbol] {
                ties.push(symbol);
            } else if !(if is_one { posterior < 0.0 } else { posterior > 0.0 }) {
                errors += 1;
            }
        }
        let is_misleading = |&uniform: &u32| u64::from(uniform) < point.sampler.misleading;
        errors
            + point.key.uniforms_of(frame, &ties).into_iter().filter(is_misleading).count() as u32
    }
}
