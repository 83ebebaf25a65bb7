//! Encodes the frames of a point in blocks, and lays their bits out for a back end.

use fearless_simd::dispatch;

use super::Experiment;
use crate::channel::Key;
use crate::vector::{Aligned, SimdLevel};

/// Words in a cell of a wide block: one cache line, for 512 frames.
const WIDE: usize = 8;
/// A code too long for this much memory encodes 64 frames at a time.
const MOST_WIDE_BYTES: usize = 1 << 23;

/// Serves groups of F frames. Bit `symbol * F + f` of a group is that symbol of its frame f.
pub(super) struct Codewords {
    level: SimdLevel,
    frames: usize,
    /// Words in a cell.
    width: usize,
    cells: Aligned<u64>,
    /// The point and the number of the block in `cells`.
    block: Option<(Key, u64)>,
}

impl Codewords {
    /// `frames` is F, a power of two up to 64.
    pub fn new(experiment: &Experiment, level: SimdLevel, frames: usize) -> Self {
        let cells = experiment.encoder().cells() + 64;
        let width = if cells * WIDE * 8 <= MOST_WIDE_BYTES { WIDE } else { 1 };
        Self { level, frames, width, cells: Aligned::zeroed(cells * width), block: None }
    }

    /// The words of one group.
    pub fn words(&self, experiment: &Experiment) -> usize {
        (experiment.code().matrix().columns() * self.frames).div_ceil(64)
    }

    /// The bits of the group that starts at `first_frame`, a multiple of F.
    pub fn fetch(&mut self, experiment: &Experiment, key: Key, first_frame: u64, bits: &mut [u64]) {
        let block_frames = 64 * self.width as u64;
        let (block, offset) = (first_frame / block_frames, (first_frame % block_frames) as usize);
        if self.block.replace((key, block)) != Some((key, block)) {
            match self.width {
                WIDE => self.encode::<WIDE>(experiment, key, block),
                _ => self.encode::<1>(experiment, key, block),
            }
        }
        let first = offset % 64 / self.frames * self.width + offset / 64;
        let words = self.cells[first..].iter().step_by(64 / self.frames * self.width);
        bits.iter_mut().zip(words).for_each(|(bits, &word)| *bits = word);
    }

    fn encode<const WORDS: usize>(&mut self, experiment: &Experiment, key: Key, block: u64) {
        let (encoder, (cells, _)) = (experiment.encoder(), self.cells.as_chunks_mut::<WORDS>());
        for (word, group) in (0..WORDS).zip(block * WORDS as u64..) {
            let data = key.data(group);
            encoder.information().iter().zip(data).for_each(|(&at, bits)| cells[at][word] = bits);
        }
        encoder.complete(self.level.level, cells);
        let symbols = experiment.code().matrix().columns().next_multiple_of(64);
        dispatch!(self.level.level, _ => transpose(&mut cells[..symbols], self.frames));
    }
}

/// Takes each run of 64 / F cells as a square of F-bit entries, and mirrors it in its diagonal.
/// A word then holds 64 / F symbols of F frames, where it held one symbol of 64.
#[inline(always)]
fn transpose<const WORDS: usize>(cells: &mut [[u64; WORDS]], frames: usize) {
    for square in cells.chunks_exact_mut(64 / frames) {
        let (mut bits, mut mask) = (32, u64::from(u32::MAX));
        while bits >= frames {
            for pair in square.chunks_exact_mut(2 * bits / frames) {
                let (upper, lower) = pair.split_at_mut(bits / frames);
                for (upper, lower) in
                    upper.as_flattened_mut().iter_mut().zip(lower.as_flattened_mut())
                {
                    let exchanged = (*upper >> bits ^ *lower) & mask;
                    (*upper, *lower) = (*upper ^ exchanged << bits, *lower ^ exchanged);
                }
            }
            bits /= 2;
            mask ^= mask << bits;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Channel;
    use crate::code::{Code, Matrix};

    #[test]
    fn every_layout_holds_the_encoded_data_of_its_frames() {
        let rows = (0..40).map(|row| [row, row + 41, 99 - row / 3]);
        let experiment = Experiment::new(Code::new(Matrix::from_rows(100, rows).unwrap())).unwrap();
        let (key, k) = (Key::new(3, Channel::Bsc(0.1)), experiment.encoder().dimension());
        for (frames, first) in [(1, 0), (1, 777), (4, 516), (16, 48), (64, 1 << 33)] {
            let mut codewords = Codewords::new(&experiment, SimdLevel::detect().unwrap(), frames);
            let mut bits = vec![0; codewords.words(&experiment)];
            codewords.fetch(&experiment, key, first, &mut bits);
            for (lane, frame) in (first..).take(frames).enumerate() {
                let data = key.data(frame / 64).take(k).map(|word| word >> (frame % 64) & 1 == 1);
                let expected = experiment.encoder().encode(&data.collect::<Vec<_>>()).unwrap();
                let places = (0..100).map(|symbol| symbol * frames + lane);
                assert_eq!(
                    Vec::from_iter(places.map(|at| bits[at / 64] >> (at % 64) & 1 == 1)),
                    expected
                );
                assert!(expected.contains(&true));
            }
        }
    }
}
