//! Looks for signs that a user's frames were misread, or were lost to the decoder's integers.
//!
//! Frames in another order or of the other sign just fail, as noisy frames do. So if most frames
//! fail, a few are decoded again under each other reading.

use scldpc_analysis::floor::{FEWEST_FOR_EVIDENCE, in_floats, is_majority};
use scldpc_core::code::BitOrder;
use scldpc_core::keys::Named;
use scldpc_core::remedy::Remedy;
use scldpc_core::{Control, remedy};
use scldpc_engine::channel::Interleaver;

use super::{DecodedFrames, FrameDecoder, FrameOptions, FrameOrder, INTERLEAVED, Values};
use crate::backend::Backend;
use crate::rounding::rounded_offset;
use crate::{Error, Result, SimdLevel};

/// The most failed frames that are decoded again.
const SAMPLE: usize = 32;
/// In a code with fewer parity bits, mere noise often decodes under another reading.
const LEAST_REDUNDANCY: usize = 24;
/// Floats mend up to half of the frames that fail in the waterfall, by luck alone.
const LEAST_SHARE_OF_FLOATS: f64 = 0.75;

/// Some of the frames that have failed.
struct Sample<'a> {
    frames: Vec<Vec<f32>>,
    received: Vec<Vec<f32>>,
    syndromes: Option<Vec<Vec<bool>>>,
    options: &'a FrameOptions,
}

impl FrameDecoder {
    /// Returns warnings, each with its remedy, about frames that [`Self::decode`] was given and
    /// what it made of them.
    pub fn doubts(
        &self,
        frames: &[Vec<f32>],
        syndromes: Option<&[Vec<bool>]>,
        options: &FrameOptions,
        decoded: &DecodedFrames,
    ) -> Result<Vec<Error>> {
        let mut doubts = Vec::from_iter(options.doubt());
        doubts.extend(options.values.is_none().then(|| Values::doubt_about_llrs(frames)).flatten());
        doubts.extend(self.doubt_about_known_bits(decoded));
        // Frames that come with their channel's moments have failed in a simulation of it.
        if options.moments.is_some() || frames.is_empty() {
            return Ok(doubts);
        }
        let step =
            || self.experiment.fitted_to(&self.settings, &decoded.received[0]).ok()?.quantiser.step;
        doubts.extend(rounded_offset(&self.settings, step).map(Error::input));

        let failed = decoded.failed();
        let sample = &failed[..failed.len().min(SAMPLE)];
        let sample = Sample {
            frames: picked(frames, sample),
            received: picked(&decoded.received, sample),
            syndromes: syndromes.map(|syndromes| picked(syndromes, sample)),
            options,
        };
        let redundancy = self.experiment.code().bits() - self.experiment.encoder().dimension();
        let is_suspect = 2 * failed.len() > frames.len() && redundancy >= LEAST_REDUNDANCY;
        let misreading = if is_suspect { self.misreading(&sample)? } else { None };
        match misreading {
            Some(doubt) => doubts.push(doubt),
            None => doubts.extend(self.doubt_about_integers(&sample)?),
        }
        Ok(doubts)
    }

    fn doubt_about_known_bits(&self, decoded: &DecodedFrames) -> Option<Error> {
        let code = self.experiment.code();
        let known = code.doped_bits();
        let bit =
            decoded.received.iter().find_map(|llrs| known.iter().find(|&&bit| llrs[bit] < 0.0))?;
        let column = bit / code.symbol_bits();
        let doubt =
            format!("a frame speaks for a 1 in the doped or filler column {column} (from 0)");
        Some(Error::input(doubt).remedy("the decoder takes such columns as 0, whatever their LLRs"))
    }

    /// Tries the other readings, and returns a doubt for the first under which most frames decode.
    fn misreading(&self, sample: &Sample) -> Result<Option<Error>> {
        let (code, options, total) = (self.experiment.code(), sample.options, sample.frames.len());
        let doubt = |count: usize, reading: &str, remedy: Remedy| {
            let finding =
                format!("{count} of {total} failed frames that were tried again decode {reading}");
            (2 * count > total).then(|| Error::input(finding).remedy(remedy))
        };
        let negate = |llrs: &Vec<f32>| Values::NegatedLlr.to_llrs(llrs, 0.0);
        let negated: Vec<_> = sample.received.iter().map(negate).collect::<Result<_>>()?;
        let count = sample.decoded_as_llrs(self, &negated)?;
        let remedy = options.values.unwrap_or_default().remedy_for_reversal();
        if let Some(doubt) = doubt(count, "with 0 and 1 exchanged", remedy) {
            return Ok(Some(doubt));
        }
        if code.symbol_bits() > 1 {
            let is_usual = code.bit_order() == BitOrder::default();
            let other = if is_usual { BitOrder::HighestFirst } else { BitOrder::default() };
            let count =
                sample.decoded_in(self, options.order(&code.clone().with_bit_order(other)))?;
            let remedy = remedy!["use ", Control::set("code", "bit_order", other.word())];
            if let Some(doubt) = doubt(count, "with the bits of each symbol reversed", remedy) {
                return Ok(Some(doubt));
            }
        }
        if options.modem.interleaver == Interleaver::None || options.with_punctured {
            return Ok(None);
        }
        let other = FrameOptions { interleaved: !options.interleaved, ..options.clone() };
        let count = sample.decoded_in(self, other.order(code))?;
        Ok(match options.interleaved {
            true => doubt(
                count,
                "in the order before the interleaver",
                remedy!["leave out ", INTERLEAVED],
            ),
            false => doubt(count, "in the order of the channel", remedy!["use ", INTERLEAVED]),
        })
    }

    /// Returns a doubt if far more of the failed frames decode in floats than luck explains.
    fn doubt_about_integers(&self, sample: &Sample) -> Result<Option<Error>> {
        let (floats, total) =
            (in_floats(&self.settings, self.experiment.code()), sample.frames.len());
        let can_run = |floats: &_| {
            total >= FEWEST_FOR_EVIDENCE
                && Backend::Reference.check(&self.experiment, floats).is_ok()
        };
        let Some(floats) = floats.filter(can_run) else { return Ok(None) };
        let cpu = Backend::Cpu(SimdLevel::detect()?);
        let floats = Self::new(self.experiment.clone(), floats, cpu, self.threads)?;
        let count = sample.decoded_as_llrs(&floats, &sample.received)?;
        let is_cause =
            is_majority(count, total) && count as f64 >= LEAST_SHARE_OF_FLOATS * total as f64;
        let mut remedy = remedy!["use ", Control::set("decoder", "precision", "f32")];
        if self.settings.quantiser_step.is_some() {
            remedy = remedy![
                remedy,
                ", or let the step follow each frame with ",
                Control::remove("decoder", "quantiser_step")
            ];
        }
        let finding =
            format!("the quantiser loses frames: {count} of {total} failed ones decode in floats");
        Ok(is_cause.then(|| Error::input(finding).remedy(remedy)))
    }
}

impl Sample<'_> {
    /// Counts the frames that decode if their bits are in this order. None do if the order does not
    /// fit their length.
    fn decoded_in(&self, decoder: &FrameDecoder, order: Result<FrameOrder>) -> Result<usize> {
        let Some(order) = order.ok().filter(|order| order.length() == self.frames[0].len()) else {
            return Ok(0);
        };
        let decoded =
            decoder.decode_in(order, &self.frames, self.syndromes.as_deref(), self.options)?;
        Ok(self.frames.len() - decoded.failed().len())
    }

    /// Counts the frames that decode from these LLRs, one for each bit of the codeword.
    fn decoded_as_llrs(&self, decoder: &FrameDecoder, llrs: &[Vec<f32>]) -> Result<usize> {
        let code = decoder.experiment.code();
        let (order, options) =
            (FrameOrder::of(code, (0..code.bits()).collect()), FrameOptions::default());
        Ok(llrs.len()
            - decoder.decode_in(order, llrs, self.syndromes.as_deref(), &options)?.failed().len())
    }
}

fn picked<T: Clone>(items: &[T], indices: &[usize]) -> Vec<T> {
    indices.iter().map(|&index| items[index].clone()).collect()
}
