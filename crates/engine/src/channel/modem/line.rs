//! Sixteen streams of random numbers side by side, with a symbol of some frame in each lane.
//!
//! A line is one vector of 16 lanes. With F interleaved frames it holds 16 / F consecutive symbols
//! of each frame, or one symbol of 16 frames if F is larger. `VectorNoise` uses the same order.

use fearless_simd::Simd;

use super::tuned::SYMBOL_SEGMENT;
use crate::channel::xoshiro::Xoshiro;
use crate::channel::{STREAMS, StreamKey};
use crate::vector::store;

pub(super) const LANES: usize = 16;
/// The most elements of a block: of the lines that one set of streams draws.
pub(super) const BLOCK: usize = SYMBOL_SEGMENT;

/// A value for each element of a block, line after line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Block<T>(pub [T; BLOCK]);

impl<T: Copy + Default> Default for Block<T> {
    fn default() -> Self {
        Self([T::default(); BLOCK])
    }
}

/// The symbols and frames that the 16 lanes of one vector hold.
#[derive(Clone, Copy)]
pub(super) struct SymbolLine {
    pub first_symbol: usize,
    pub first_frame: usize,
    /// F, the number of interleaved frames, which is a power of two.
    pub frames: usize,
}

impl SymbolLine {
    /// Lists the first line of each set of 16 streams.
    pub fn firsts(symbols: usize, frames: usize) -> impl Iterator<Item = Self> {
        (0..symbols).step_by(SYMBOL_SEGMENT).flat_map(move |start| {
            let line = move |lane| Self {
                first_symbol: start + lane / frames,
                first_frame: lane % frames,
                frames,
            };
            (0..STREAMS * frames).step_by(LANES).map(line)
        })
    }

    /// Starts the generators of a line from [`Self::firsts`], for the frames from `first` on.
    #[inline(always)]
    fn streams<S: Simd>(self, simd: S, key: StreamKey, first: u64) -> Xoshiro<S> {
        let stream = self.first_symbol / SYMBOL_SEGMENT * STREAMS + self.first_symbol % STREAMS;
        Xoshiro::new(
            simd,
            key,
            #[inline(always)]
            |lane| {
                (
                    first | self.frame(lane) as u64,
                    (stream + self.symbol(lane) - self.first_symbol) as u32,
                )
            },
        )
    }

    /// Counts this first line and the later lines that its streams draw, up to the end of the
    /// segment or of the frame's `symbols`.
    #[inline(always)]
    pub fn lines(self, symbols: usize) -> usize {
        let end = symbols.min((self.first_symbol + 1).next_multiple_of(SYMBOL_SEGMENT));
        end.saturating_sub(self.first_symbol).div_ceil(STREAMS)
    }

    /// Draws the next uniforms of a block, line by line. Each line takes one for each of the
    /// `rows`.
    #[inline(always)]
    pub fn draw<S: Simd>(
        self,
        simd: S,
        (key, first): (StreamKey, u64),
        lines: usize,
        rows: &mut [Block<u32>],
    ) {
        let mut random = self.streams(simd, key, first);
        for line in 0..lines.min(BLOCK / LANES) {
            for row in &mut *rows {
                store(random.next(), &mut row.0, line * LANES);
            }
        }
    }

    /// The symbol of an element of the block that starts with this line.
    #[inline(always)]
    pub fn symbol(self, element: usize) -> usize {
        self.first_symbol
            + element / LANES * STREAMS
            + ((element % LANES) >> self.frames.trailing_zeros())
    }

    /// The frame of such an element.
    #[inline(always)]
    pub fn frame(self, element: usize) -> usize {
        (self.first_frame + element % LANES) & (self.frames - 1)
    }
}
