//! What is sent and what is counted: the part of a simulation that all its curves share.

use std::cell::LazyCell;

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

/// A code with its encoder, and how its frames are made and judged.
#[derive(Clone, Debug)]
pub struct Experiment {
    code: Code,
    encoder: Encoder,
    rate: f64,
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
        Ok(Self { code, encoder, rate, seed: 1, source, errors_over })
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
        self.counted().len()
    }

    pub(super) fn counted(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        let (count, information) = match self.errors_over {
            ErrorsOver::Information => (self.encoder.dimension(), self.encoder.information()),
            ErrorsOver::Codeword => (self.code.matrix().columns(), &[][..]),
        };
        (0..count).map(|index| information.get(index).copied().unwrap_or(index))
    }

    pub(super) fn arithmetic(&self, settings: &Settings, channel: Channel) -> Result<Arithmetic> {
        Arithmetic::new(settings, &self.code, channel.check()?.llr_moments(self.rate))
    }

    pub(super) fn point(&self, settings: &Settings, channel: Channel) -> Result<Point> {
        let arithmetic = self.arithmetic(settings, channel)?;
        let sampler = Sampler::new(channel, self.rate, arithmetic.quantiser);
        Ok(Point { key: Key::new(self.seed, channel), sampler, arithmetic })
    }

    /// The wrong decisions of a frame, given each symbol's posterior and whether it was a 1.
    ///
    /// A posterior of zero falls back on the sign of what was received before quantising. A
    /// symbol that was erased or never sent has no such sign, and is an error.
    pub(super) fn bit_errors(
        &self,
        point: &Point,
        frame: u64,
        posterior_and_sent: impl Fn(usize) -> (f32, bool),
    ) -> u32 {
        let uniforms = LazyCell::new(|| point.key.uniforms(frame, self.code.matrix().columns()));
        let is_wrong = |&symbol: &usize| match posterior_and_sent(symbol) {
            (0.0, _) => {
                self.code.punctured()[symbol]
                    || u64::from(uniforms[symbol]) < point.sampler.misleading
            }
            (posterior, true) => posterior.is_nan() || posterior > 0.0,
            (posterior, false) => posterior.is_nan() || posterior < 0.0,
        };
        self.counted().filter(is_wrong).count() as u32
    }
}
